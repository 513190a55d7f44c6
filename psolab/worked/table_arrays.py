"""A table from arrays or lists, as a notebook has them."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from ..engine.inputs import checks
from ..files.numbers import Notation
from .precision import FINEST
from .problem import Problem
from .table import (
    PARTICLE_QUANTITIES,
    SWARM,
    SWARM_QUANTITIES,
    VECTORS,
    Cell,
    Table,
    exact_values,
)

NAMES = {name: name for name in PARTICLE_QUANTITIES + SWARM_QUANTITIES} | {
    "velocities": "v",
    "positions": "x",
    "sigmoid": "S(v)",
    "values": "f",
    "pbest_values": "f(pbest)",
    "gbest_value": "f(gbest)",
    "gbest_values": "f(gbest)",
}


def table_from(problem: Problem, given: Mapping[Any, Any], iteration: int | None = None) -> Table:
    """A table from arrays by name, or from numbers by cell. None and NaN are gaps.

    An array holds one entry for each move, or for the start and each move. With ``iteration``,
    it holds that iteration alone.
    """
    known, entries = exact_values(problem), {}
    for name, values in given.items():
        if isinstance(name, tuple):
            entries[Cell(*name)] = values
        else:
            checks.choice("array", name, NAMES)
            entries |= _spread(problem, name, values, iteration)
    notation = Notation((entry for entry in entries.values() if isinstance(entry, str)), ",")
    table: Table = {}
    for cell, entry in entries.items():
        try:
            number = _number(entry, notation)
            if number is not None and cell not in known:
                raise ValueError("this problem's table has no such cell.")
        except ValueError as error:
            raise ValueError(f"{cell.describe(problem.dimensions)}: {error}") from None
        if number is not None:
            table[cell] = number
    return table


def _number(entry: Any, notation: Notation) -> Decimal | None:
    if entry is None or entry is Ellipsis:
        return None
    if isinstance(entry, float | np.floating) and np.isfinite(entry):
        return Decimal(f"{round(float(str(entry)), FINEST):.{FINEST}g}")
    return notation.read(str(entry))


def _spread(problem: Problem, name: str, values: Any, iteration: int | None) -> dict[Cell, Any]:
    quantity, first, moves = NAMES[name], problem.first_iteration, problem.moves
    rows = 1 if quantity in SWARM_QUANTITIES else problem.particles
    columns = problem.dimensions if quantity in VECTORS else 1
    if iteration is None:
        spans = [range(first + 1, first + moves + 1), range(first, first + moves + 1)]
    else:
        checks.number("iteration", iteration, first, first + moves)
        spans = [range(checks.count("iteration", iteration, 0), int(iteration) + 1)]
    if isinstance(values, np.ndarray) and values.dtype == np.float32:
        values = np.round(values.astype(float), 4)  # its later digits are noise
    array = np.array(values, dtype=object)

    def squeezed(shape: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(size for size in shape if size != 1)

    for span in spans:
        if squeezed(array.shape) == squeezed((len(span), rows, columns)):
            return {
                Cell(span[t], quantity, SWARM if quantity in SWARM_QUANTITIES else i + 1, d + 1): x
                for (t, i, d), x in np.ndenumerate(array.reshape(len(span), rows, columns))
            }
    shapes = " or ".join(str(squeezed((len(span), rows, columns))) for span in spans)
    mend = " For one iteration alone, pass iteration=... too." if iteration is None else ""
    raise ValueError(
        f"{name} has shape {array.shape}, but should have shape {shapes}: by iteration, then "
        f"particle, then dimension. Put None where a number is missing.{mend}"
    )
