"""How far honest rounding can move each number of a table.

We cannot see how someone rounded between the numbers that they wrote down. So many copies of the
calculation are worked, each rounding in its own way, and a number follows from the ones before it
if it lies among what the copies get.
"""

import numpy as np

from ..engine.arrays import Array
from .problem import Problem
from .table import Cell, Table, decimals, stands_for
from .working import Working

COPIES = 64
#: These are chosen from among earlier numbers, so a value between two choices does not follow.
CHOSEN = ("pbest", "f(pbest)", "gbest", "f(gbest)")


def working_decimals(table: Table) -> int:
    """The precision of the working. Not the median: spreadsheets drop trailing zeros."""
    places = sorted(map(decimals, table.values()))
    return places[3 * len(places) // 4] if places else 0


class RoundedWorking(Working):
    """Works from the table's own numbers, and collects the cells that do not follow from them."""

    def __init__(self, problem: Problem, table: Table, tolerance: float = 0.0) -> None:
        super().__init__(problem, COPIES)
        self.table = table
        self.tolerance = tolerance
        self.does_not_follow: set[Cell] = set()
        self._unit = 10.0 ** -working_decimals(table)
        self._generator = np.random.default_rng(0)

    def carry(self, cell: Cell, computed: Array) -> Array:
        slack = self._unit * self._roundings(cell)
        blurred = computed + slack * self._generator.choice([-1.0, 1.0], self.copies)
        if cell not in self.table:
            return blurred
        written = float(self.table[cell])
        low, high = stands_for(self.table[cell])
        # Some people go on from the number they wrote, others from the one in the calculator.
        unrounded = np.clip(blurred, low, high)
        low = min(low - slack, written - self.tolerance)
        high = max(high + slack, written + self.tolerance)
        if cell.quantity in CHOSEN:
            follows = ((low <= computed) & (computed <= high)).any()
        else:
            follows = low <= computed.max() and computed.min() <= high
        if not follows:
            self.does_not_follow.add(cell)
            unrounded = written + self._unit * self._generator.choice([-1.0, 1.0], self.copies)
        return np.where(self._generator.random(self.copies) < 0.5, written, unrounded)

    def _roundings(self, cell: Cell) -> int:
        """How many rounded terms go into a cell."""
        if cell.quantity == "f":
            return self.problem.dimensions
        if cell.iteration == self.problem.first_iteration:
            return 0  # the start is given
        return {"v": 3, "x+v": int(self.problem.settings.learning_rate != 1)}.get(cell.quantity, 0)
