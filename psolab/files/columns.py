"""Reading a data set: columns of numbers, by name."""

import numpy as np

from ..engine.arrays import Array
from .numbers import is_number
from .sheet import header_with, read_sheet
from .text import File


def read_columns(
    path: File,
    *names: str,
    allow_gaps: bool = False,
    encoding: str | None = None,
    worksheet: str | None = None,
) -> dict[str, Array]:
    """The named columns of a CSV or .xlsx file. With no names, every column that holds numbers.

    An empty cell is an error that names its place, or NaN with ``allow_gaps=True``.
    """
    find = header_with(*([name] for name in names)) if names else _header_above_numbers
    needs = f"the columns {', '.join(names)}" if names else "a name for each column of numbers"
    sheet = read_sheet(path, find, needs, encoding=encoding, worksheet=worksheet)
    wanted = names or [
        heading
        for column, heading in enumerate(sheet.header)
        if heading and any(is_number(row.cells[column]) for row in sheet.rows)
    ]
    columns = [column for name in wanted if (column := sheet.column(name)) is not None]
    if not sheet.rows:
        raise ValueError(f"{sheet.name} has no rows under its header.")
    numbers = sheet.numbers(columns)
    for row, values in zip(sheet.rows, numbers, strict=True):
        if None in values and not allow_gaps:
            raise ValueError(
                f"{sheet.where(row, columns[values.index(None)])} has no number. "
                "Fill it in, remove the row, or pass allow_gaps=True to get NaN."
            )
    return dict(zip(wanted, np.array(numbers, dtype=float).T.copy(), strict=True))


def _header_above_numbers(rows: list[list[str]]) -> int | None:
    """The first row of words that is as wide as the numbers under it. A title is narrower."""
    words: list[int] = []
    for index, row in enumerate(rows):
        if not any(map(is_number, row)):
            words.append(index)
        elif wide := [above for above in words if len(rows[above]) >= len(row)]:
            if len(row) == 1 and any(len(later) > 1 for later in rows[index:]):
                continue  # a year under a title
            return wide[-1] if len(row) == 1 else wide[0]
    return words[-1] if words and words[-1] < len(rows) - 1 else None
