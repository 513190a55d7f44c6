"""Saving an experiment as a tidy table."""

import csv
from os import PathLike
from pathlib import Path
from typing import Any

FORMAT = 1


class Exportable:
    """Gives ``to_csv`` to a class with a ``table``."""

    def table(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write :meth:`table`, with the format's version in a last column."""
        columns = self.table()
        with Path(path).open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow([*columns, "format"])
            writer.writerows([*row, FORMAT] for row in zip(*columns.values(), strict=True))
