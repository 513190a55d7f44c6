"""Numbers that books print beside a table: the settings, and the terms of each velocity."""

from decimal import Decimal

import numpy as np

from ...engine.arrays import Array
from ..problem import Problem
from ..table import Cell, Table, decimals
from ..working import Inputs, Working

SETTINGS = ("w", "c1", "c2", "r1", "r2", "r3")
#: gbest as it stands after each particle's row.
SO_FAR = "gbest so far"
TERMS = ("momentum", "cognitive", "social", "pbest-x", "gbest-x", SO_FAR)


class Expected(Working):
    """What every number should be, given the table's earlier ones, terms included."""

    def __init__(self, problem: Problem, table: Table) -> None:
        super().__init__(problem, table)
        self.work()

    def terms(self, inputs: Inputs) -> tuple[Array, Array, Array]:
        terms = super().terms(inputs)
        arrows = (*terms, inputs.pbest - inputs.x, inputs.gbest - inputs.x)
        for name, arrow in zip(TERMS, arrows, strict=False):
            self._write(name, arrow)
        return terms

    def _move(self, move: int) -> None:
        super()._move(move)
        self._write(SO_FAR, self.latest[:, :-1])

    def gives(self, cell: Cell, written: Decimal) -> bool:
        problem, settings = self.problem, self.problem.settings
        if cell.quantity in problem.draws:
            own = (
                slice(k - 1, k) if k > 0 else slice(None) for k in (cell.particle, cell.component)
            )
            return is_close(written, problem.draws[cell.quantity][:, *own], 0.51)
        if cell.quantity in SETTINGS:
            stated = {"w": problem.history.inertia, "c1": settings.c1, "c2": settings.c2}
            return is_close(written, np.asarray(stated[cell.quantity]), 0.51)
        return is_close(written, self.computed.get(cell, np.nan))


def is_close(written: Decimal, values: Array | float, units: float = 0.95) -> bool:
    """Whether a number is near any of the values. This tells readings apart, and is no verdict."""
    reach = units * 10.0 ** -max(decimals(written), 1) + 2e-4 * abs(float(written))
    return bool(np.any(np.abs(np.asarray(values) - float(written)) <= reach))
