"""Tidy tables, shown as HTML in a notebook and as plain text anywhere else."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._grid import Grid, number_text, point_text
from ..experiments.runs import Runs, summary_grid


def table(columns: Mapping[str, Iterable[Any]], caption: str = "", digits: int = 5) -> Grid:
    """A table from its columns by name, with numbers to so many significant digits."""
    cells = {name: [_text(value, digits) for value in column] for name, column in columns.items()}
    lengths = {name: len(column) for name, column in cells.items()}
    if len(set(lengths.values())) != 1:
        raise ValueError(f"A table needs columns of one length, but these have {lengths}.")
    return Grid([str(name) for name in cells], list(zip(*cells.values(), strict=True)), caption)


def summary(experiments: Mapping[Any, Runs], caption: str = "") -> Grid:
    """The headline statistics of several results of ``repeat``, by name."""
    return summary_grid([""], {(name,): runs for name, runs in experiments.items()}, caption)


def _text(value: Any, digits: int) -> str:
    if isinstance(value, np.ndarray):
        return point_text(value.ravel(), digits)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return number_text(value, digits) if isinstance(value, float) else str(value)
