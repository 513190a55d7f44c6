"""The course's five sources, and the checks that hold the lessons to their numbers."""

import tomllib
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._grid import Grid
from .._paths import DATA
from ..engine.arrays import Array
from ..engine.inputs import checks
from .comparison import Comparison, compare
from .problem import Problem
from .problem_file import read_problem, require_format
from .table import SWARM, Cell, Table, fixed, rounds_to
from .table_file import read_table

FORMAT = 1
LETTERS = {"mahanty": "a", "handout": "b", "arya": "c", "lab_report": "d", "class_notes": "e"}


class DocumentedNumberError(AssertionError):
    """A derived number is not what data/ documents."""


class Source:
    """One folder of data/: a credit, figures, errata, and any worked problem and its table."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        text = (folder / "source.toml").read_text(encoding="utf-8")
        self._document = tomllib.loads(text, parse_float=Decimal)
        require_format(self._document, FORMAT)
        self.title: str = self._document["title"]
        self.credit: str = self._document["credit"]
        #: How far a printed number may be from the exact one and still agree.
        self.tolerance = float(self._document.get("tolerance", 0))
        self.errata: list[dict[str, Any]] = self._document.get("errata", [])
        #: Mistakes in the source's words, which no table holds.
        self.remarks: list[str] = self._document.get("remarks", [])

    def __repr__(self) -> str:
        return f"{self.title}. {self.credit}"

    @cached_property
    def problem(self) -> Problem:
        """The inputs of the source's worked example."""
        if not (self.folder / "problem.toml").exists():
            raise ValueError(f"This source has no hand-worked example: {self.title}.")
        return read_problem(self.folder / "problem.toml")

    @cached_property
    def printed(self) -> Table:
        """The table as the source prints it, mistakes included."""
        return read_table(self.folder / "printed.csv", self.problem)

    def columns(self, name: str) -> dict[str, Array]:
        """A CSV file of numbers in the source's folder, by column."""
        rows = np.genfromtxt(self.folder / name, delimiter=",", names=True, encoding="utf-8")
        return {column: np.array(rows[column], dtype=float) for column in rows.dtype.names or ()}

    def figure(self, name: str) -> Any:
        """A documented number, or an array of them."""
        figure = self._figure(name).astype(float)
        return figure if figure.ndim else float(figure)

    def confirm(self, **derived: ArrayLike) -> Grid:
        """Show derived numbers beside the documented ones. Raise unless they round to them."""
        rows = []
        for name, values in derived.items():
            documented, values = self._figure(name).ravel(), np.ravel(values).astype(float)
            if len(values) != len(documented) or not all(map(rounds_to, values, documented)):
                raise DocumentedNumberError(
                    f"{name} is documented as {', '.join(map(str, documented))} in "
                    f"{self.folder.name}, but came out as {', '.join(map(str, values))}."
                )
            shown = ", ".join(map(_written_like, values, documented))
            rows.append((name.replace("_", " "), ", ".join(map(_plain, documented)), shown))
        return Grid(("", "documented", "derived"), rows)

    def compare(self) -> Comparison:
        """Printed beside derived. Raises unless the differences are exactly the errata."""
        comparison = compare(self.problem, self.printed, self.tolerance)
        if complaints := list(self._against_errata(comparison)):
            heading = f"The table and the errata in {self.folder.name} disagree:"
            raise DocumentedNumberError("\n- ".join([heading, *complaints]))
        return comparison

    def _against_errata(self, comparison: Comparison) -> Iterator[str]:
        listed = {erratum_cell(erratum): erratum for erratum in self.errata}
        for finding in comparison.differences:
            found = (
                f"{finding.cell.describe(self.problem.dimensions)}: printed {finding.written}, "
                f"derived {finding.exact:.6f} ({finding.kind})"
            )
            erratum = listed.pop(finding.cell, None)
            if erratum is None:
                yield f"{found} is not in the errata."
            elif (erratum["printed"], erratum["kind"]) != (finding.written, finding.kind) or (
                not rounds_to(finding.exact, Decimal(erratum["exact"]))
            ):
                yield found + " is listed as {printed}, {exact} ({kind}).".format(**erratum)
        for cell in listed:
            yield f"{cell.describe(self.problem.dimensions)} is in the errata, but does not differ."

    def _figure(self, name: str) -> Any:
        figures = self._document.get("figures", {})
        checks.choice("figure", name, figures)
        return np.vectorize(Decimal, otypes=[object])(np.array(figures[name], dtype=object))


def erratum_cell(erratum: dict[str, Any]) -> Cell:
    """The cell that an erratum is about."""
    particle, component = erratum.get("particle", SWARM), erratum.get("component", 1)
    return Cell(erratum["iteration"], erratum["quantity"], particle, component)


def _plain(documented: Decimal) -> str:
    return _written_like(float(documented), documented)


def _written_like(value: float, documented: Decimal) -> str:
    _, digits, exponent = documented.as_tuple()
    if 0 < abs(documented) < Decimal("0.0001"):
        return f"{value:.{len(digits) - 1}e}"
    return fixed(value, max(0, -int(exponent)))


def source(name: str) -> Source:
    """A teaching text, or another folder of data/, such as "spring" or "burma14".

    The texts are "mahanty", "handout", "arya", "lab_report" and "class_notes", or "A" to "E".
    """
    name = str(name).lower()
    known = sorted(folder.name.removeprefix("source_") for folder in DATA.glob("source_*"))
    checks.choice("source", name, [*LETTERS, *known])
    return Source(DATA / f"source_{LETTERS.get(name, name)}")
