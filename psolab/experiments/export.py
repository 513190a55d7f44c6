"""Saving an experiment as a tidy table."""

from os import PathLike
from typing import Any

from ..files import write_csv

FORMAT = 1


class Exportable:
    """Gives ``to_csv`` to a class with a ``table``."""

    def table(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_csv(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write :meth:`table`, with the format's version in a last column."""
        columns = self.table()
        rows = ([*row, FORMAT] for row in zip(*columns.values(), strict=True))
        write_csv(path, [[*columns, "format"], *rows], overwrite=overwrite)
