"""The cells of a hand-worked table, and what a written number stands for."""

import re
from decimal import Decimal
from typing import NamedTuple, TypeAlias

import numpy as np

from ..engine.arrays import Array
from ..functions import fitness
from ..rules.binary import sigmoid
from .problem import Problem

#: In the order in which they are worked out. "v" is the velocity that the move uses: after any
#: limit, and before any wall changes it. A binary problem has "S(v)" in place of "x+v".
PARTICLE_QUANTITIES = ("v", "S(v)", "x+v", "x", "f", "fitness", "pbest", "f(pbest)")
SWARM_QUANTITIES = ("gbest", "f(gbest)", "fitness(gbest)")
VECTORS = ("v", "S(v)", "x+v", "x", "pbest", "gbest")
#: The particle number of gbest and its values.
SWARM = 0


class Cell(NamedTuple):
    """One number's place. Particles and components count from 1. A scalar has component 1."""

    iteration: int
    quantity: str
    particle: int
    component: int = 1

    def column(self, dimensions: int) -> str:
        """The heading of its column: "v" in one dimension, "v2" in more."""
        if dimensions == 1 or self.quantity not in VECTORS:
            return self.quantity
        return re.sub(r"[a-z]+", rf"\g<0>{self.component}", self.quantity)

    def describe(self, dimensions: int) -> str:
        whose = "" if self.particle == SWARM else f", particle {self.particle}"
        return f"iteration {self.iteration}{whose}, {self.column(dimensions)}"


#: Decimal keeps the trailing zeros, which tell how finely a number was written.
Table: TypeAlias = dict[Cell, Decimal]


def column_order(cell: Cell) -> tuple[int, ...]:
    """Sorts cells as they are met by someone who finishes one column before the next."""
    quantity = (PARTICLE_QUANTITIES + SWARM_QUANTITIES).index(cell.quantity)
    return cell.iteration, quantity, cell.particle, cell.component


def reading_order(cell: Cell) -> tuple[int, ...]:
    """Sorts cells row by row. In both orders a number comes after those that it is worked from."""
    return cell.iteration, cell.particle == SWARM, cell.particle, *column_order(cell)


def is_given(cell: Cell, problem: Problem) -> bool:
    """Whether the problem states this number."""
    bests = {"pbest": problem.pbest, "gbest": problem.gbest}
    stated = cell.quantity in ("v", "x") or bests.get(cell.quantity) is not None
    return cell.iteration == problem.first_iteration and stated


def is_bit(cell: Cell, problem: Problem) -> bool:
    """Whether this number is exactly 0 or 1, so that rounding has no part in it."""
    return problem.binary and cell.quantity in ("x", "pbest", "gbest")


def usual_cells(problem: Problem) -> list[Cell]:
    """The cells of a full table, in reading order. x+v and the fitness columns are extras."""
    usual = ("v", "S(v)", "x", "f", "pbest", "f(pbest)", "gbest", "f(gbest)")
    return sorted((c for c in exact_values(problem) if c.quantity in usual), key=reading_order)


def decimals(written: Decimal) -> int:
    """How many decimal places a number was written with."""
    return max(0, -int(written.as_tuple().exponent))


def stands_for(written: Decimal) -> tuple[float, float]:
    """The range of values that give ``written`` when rounded, or when cut off."""
    value, unit = float(written), 10.0 ** -decimals(written)
    noise = 1e-12 * max(1.0, abs(value))
    rounded, cut_off = unit / 2 + noise, unit * (1 - 1e-7)
    away = max(rounded, cut_off) if decimals(written) else rounded  # nobody makes 2 of 2.9
    return value - (rounded if value > 0 else away), value + (rounded if value < 0 else away)


def rounds_to(value: float, written: Decimal) -> bool:
    """Whether ``value`` rounds to ``written`` at the last digit that was written."""
    half_unit = 10.0 ** int(written.as_tuple().exponent) / 2
    return abs(value - float(written)) <= half_unit * (1 + 1e-9) + 1e-15 * abs(value)


def fixed(value: float, places: int = 4) -> str:
    """A number to so many decimal places, never as "-0.0000"."""
    return f"{round(value, places) + 0.0:.{places}f}"


def exact_values(problem: Problem) -> dict[Cell, float]:
    """Every cell that a table of this problem can have, from the engine's replay."""
    history = problem.history
    steps = problem.settings.learning_rate * history.move_velocities
    cells: dict[Cell, float] = {}
    for state in range(len(history)):
        between = {}
        if state and problem.binary:
            between["S(v)"] = sigmoid(history.move_velocities[state - 1])
        elif state:
            between["x+v"] = history.positions[state - 1] + steps[state - 1]
        arrays: dict[str, Array] = {
            "v": history.move_velocities[state - 1] if state else history.velocities[0],
            **between,
            "x": history.positions[state],
            "f": history.values[state],
            "fitness": fitness(history.values[state]),
            "pbest": history.pbest[state],
            "f(pbest)": history.pbest_values[state],
            "gbest": history.gbest[state],
            "f(gbest)": history.gbest_values[state],
            "fitness(gbest)": fitness(history.gbest_values[state]),
        }
        if problem.f is None:  # then there are no values, and no new bests
            known = ("v", *between, "x") if state else VECTORS
            arrays = {name: array for name, array in arrays.items() if name in known}
        for quantity, array in arrays.items():
            of_swarm = quantity in SWARM_QUANTITIES
            rows = np.reshape(array, (1 if of_swarm else problem.particles, -1))
            for (row, column), value in np.ndenumerate(rows):
                particle = SWARM if of_swarm else row + 1
                cell = Cell(problem.first_iteration + state, quantity, particle, column + 1)
                cells[cell] = float(value)
    return cells
