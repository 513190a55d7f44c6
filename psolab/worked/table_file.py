"""Reading and writing a table of hand-worked numbers. The format is in docs/formats.md."""

import re
from collections.abc import Iterable
from decimal import Decimal

from ..files.numbers import is_nothing, is_number
from ..files.sheet import Row, Sheet, header_with, key, read_sheet
from ..files.text import File
from .problem import Problem
from .problem_file import require_format
from .table import SWARM, Cell, Table, column_order, exact_values, reading_order

FORMAT = 1
ITERATION, PARTICLE = ("iteration", "iter"), ("particle",)
OTHER_WORDS = {"velocity": "v", "position": "x", "f(x)": "f", "value": "f"}
OTHER_WORDS |= {"fpbest": "f(pbest)", "fgbest": "f(gbest)"}


def read_table(path: File, problem: Problem) -> Table:
    """The numbers in a table file. Empty cells are left out."""
    return read_table_and_extras(path, problem)[0]


def read_table_and_extras(path: File, problem: Problem) -> tuple[Table, list[str]]:
    """The table, and the headings of any other columns that have something in them."""
    needs = "the columns 'iteration' and 'particle'"
    sheet = read_sheet(path, header_with(ITERATION, PARTICLE), needs)
    _check_format(sheet)
    cells = exact_values(problem)
    columns, extras = _columns(sheet, cells, problem.dimensions)
    table: Table = {}
    iteration = None
    for row, numbers in zip(sheet.rows, sheet.numbers(list(columns)), strict=True):
        iteration = _iteration(sheet, row, problem, iteration)
        for (column, kind), number in zip(columns.items(), numbers, strict=True):
            if number is None:
                continue
            where = sheet.where(row, column)
            if iteration is None:
                raise ValueError(f"{where}: this row has no iteration. Fill it in.")
            particle = SWARM if kind.particle == SWARM else _particle(sheet, row, problem)
            cell = kind._replace(iteration=iteration, particle=particle)
            if cell not in cells:
                whose = "swarm row" if particle == SWARM else "start"
                raise ValueError(f"{where}: the {whose} has no such number. Move or remove it.")
            if table.setdefault(cell, number) != number:
                raise ValueError(
                    f"{where}: an earlier row gives {cell.describe(problem.dimensions)} as "
                    f"{table[cell]}, and this one as {number}. Keep one of them."
                )
    return table, extras


def _check_format(sheet: Sheet) -> None:
    if (column := sheet.column("format")) is None:
        return
    for row, (version,) in zip(sheet.rows, sheet.numbers([column]), strict=True):
        try:
            require_format({"format": FORMAT if version is None else float(version)}, FORMAT)
        except ValueError as error:
            raise ValueError(f"{sheet.where(row, column)}: {error}") from None


def _columns(
    sheet: Sheet, cells: Iterable[Cell], dimensions: int
) -> tuple[dict[int, Cell], list[str]]:
    """A cell of the kind that each column holds, and the headings that are not ours."""
    kinds = {cell.column(dimensions): cell for cell in cells}
    if dimensions == 1:
        kinds |= {cell.column(2): cell for cell in cells}
    columns: dict[int, Cell] = {}
    extras = []
    for column, heading in enumerate(sheet.header):
        word = key(heading).rstrip("0123456789")
        name = OTHER_WORDS.get(word, word) + key(heading)[len(word) :]
        texts = [row.cells[column] for row in sheet.rows if not is_nothing(row.cells[column])]
        if name in kinds:
            if kinds[name] in columns.values():
                raise ValueError(f"{sheet.name} has two columns for {name}. Remove one.")
            columns[column] = kinds[name]
        elif texts and re.fullmatch(r"(v|x|pbest|gbest)[0-9]*", name):
            raise ValueError(
                f"{sheet.name}, column {heading}: this problem has {dimensions} dimension(s). "
                f"Is it the right problem? Its columns are {', '.join(kinds)}."
            )
        elif any(map(is_number, texts)) and name not in (*ITERATION, *PARTICLE, "format"):
            extras.append(heading or f"number {column + 1}")
    return columns, extras


def _whole_number(text: str) -> int | None:
    match = re.fullmatch(r"(?:p|particle)?([0-9]{1,9})(?:[.,]0*)?", key(text))
    return int(match[1]) if match and not text.startswith("-") else None


def _iteration(sheet: Sheet, row: Row, problem: Problem, above: int | None) -> int | None:
    column = sheet.column(*ITERATION)
    assert column is not None
    text, first = row.cells[column], problem.first_iteration
    if not text or (not is_number(text) and sum(map(bool, row.cells)) == 1):
        return above  # a merged cell, or a remark on a row of its own
    number = first if key(text) == "start" else _whole_number(text)
    if number is None or not first <= number <= first + problem.moves:
        raise ValueError(
            f"{sheet.where(row, column)}: {text[:40]!r} is not an iteration of this problem. "
            f"They run from {first}, the start, to {first + problem.moves}."
        )
    return number


def _particle(sheet: Sheet, row: Row, problem: Problem) -> int:
    column = sheet.column(*PARTICLE)
    assert column is not None
    text = row.cells[column]
    if key(text) == "swarm":
        return SWARM
    number = _whole_number(text)
    if number is None or not 1 <= number <= problem.particles:
        raise ValueError(
            f"{sheet.where(row, column)}: {text[:40]!r} is not a particle of this problem. "
            f"Write a number from 1 to {problem.particles}, or 'swarm' for the row of gbest."
        )
    return number


def table_rows(
    problem: Problem, cells: list[Cell], table: Table
) -> list[list[str | int | Decimal]]:
    """The rows of a table file that has room for ``cells``, the header first."""
    kinds = sorted({Cell(0, c.quantity, 0, c.component) for c in cells}, key=column_order)
    rows: list[list[str | int | Decimal]] = [
        ["iteration", "particle", *(kind.column(problem.dimensions) for kind in kinds)]
    ]
    places = dict.fromkeys((c.iteration, c.particle) for c in sorted(cells, key=reading_order))
    for iteration, particle in places:
        row = (kind._replace(iteration=iteration, particle=particle) for kind in kinds)
        rows.append([iteration, particle or "swarm", *(table.get(cell, "") for cell in row)])
    return rows
