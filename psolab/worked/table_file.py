"""Reading a table of hand-worked numbers. The format is described in docs/formats.md."""

import csv
from decimal import Decimal
from os import PathLike
from pathlib import Path

from .problem import Problem
from .table import SWARM, Table, exact_values


def read_table(path: str | PathLike[str], problem: Problem) -> Table:
    """The numbers in a table file. Empty cells are left out."""
    cells = {
        (cell.iteration, cell.particle, cell.column(problem.dimensions)): cell
        for cell in exact_values(problem)
    }
    table: Table = {}
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        for line, row in enumerate(csv.DictReader(file), start=2):
            iteration, particle = row.pop("iteration"), row.pop("particle")
            for column, text in row.items():
                if not text:
                    continue
                try:
                    number = SWARM if particle == "swarm" else int(particle)
                    table[cells[int(iteration), number, column]] = Decimal(text)
                except (KeyError, ValueError, ArithmeticError):
                    raise ValueError(
                        f"{Path(path).name}, row {line}, column {column}: {text!r} is not a "
                        "number that belongs in this problem's table."
                    ) from None
    return table
