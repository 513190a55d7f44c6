"""How far honest rounding can move each number of a table.

We cannot see how someone rounded between the numbers that they wrote down. So many copies of the
calculation are worked, each rounding in its own way, and a number follows from the ones before it
if it lies among what the copies get.
"""

from typing import Any, NamedTuple

import numpy as np

from ..engine.arrays import Array, Indices, Mask
from .expressions.tree import FUNCTIONS, Node, exactly, value_of
from .precision import Precision
from .problem import Problem
from .table import Cell, Table, decimals, is_bit, is_given, stands_for
from .working import Inputs, Working

# A way to round is what is added to the last place before the rest is dropped.
HAIR = 1e-6
KEEP, HALF_UP, HALF_DOWN, CUT = np.nan, 0.5 + HAIR, 0.5 - HAIR, HAIR
#: A program that cuts off makes 0.2899 of 0.29, which is a hair less in floating point.
CUT_SHORT, CUT_SHORT_FROM = -HAIR, 3
WAYS = np.array([KEEP, HALF_UP, HALF_DOWN, CUT, CUT, CUT_SHORT])


class Habit(NamedTuple):
    """One consistent way of working."""

    #: How each product inside a term is rounded, such as c1·r1 or x².
    factors: float
    #: How each term of a sum is rounded.
    terms: float
    #: How each number that belongs in the table is rounded. KEEP goes on from the calculator.
    cells: float


HABITS = [
    Habit(KEEP, KEEP, KEEP),
    *(
        habit
        for way in (HALF_UP, CUT)
        for habit in (Habit(KEEP, KEEP, way), Habit(KEEP, way, way), Habit(way, way, way))
    ),
]
#: Copies beyond those with a habit round each step in a way drawn at random.
COPIES = 192
#: The copies are a sample, so their range is widened by this share on each side.
MARGIN = 0.25
FEW = 8
#: The share of that range which is left when the steps keep one more decimal.
FINER = 0.07
#: Nobody takes π or a cosine to fewer decimals.
CALCULATOR_PLACES = 2
#: That of the Rosenbrock function.
LARGEST_COEFFICIENT = 100.0


def rounded(values: Array, places: int, ways: Array) -> Array:
    """Each value rounded in its own way."""
    if places < CUT_SHORT_FROM:
        ways = np.abs(ways)
    scale = 10.0**places
    size = np.maximum(np.floor(np.abs(values) * scale + ways), 0) / scale
    return np.where(np.isnan(ways), values, np.copysign(size, values))


class HandWorking(Working):
    """Rounds as it goes: the first copies by the given habits, and the rest at random."""

    def __init__(
        self, problem: Problem, table: Table, tolerance: float, habits: Array, copies: int
    ) -> None:
        super().__init__(problem, table, copies)
        self.tolerance = tolerance
        self.precision = Precision(problem, table)
        self._habits = dict(zip(Habit._fields, habits.T, strict=True))
        self._generator = np.random.default_rng(0)
        self._unruly = copies - len(habits)

    def ways(self, step: str) -> Array:
        drawn = WAYS[self._generator.integers(len(WAYS), size=self._unruly)]
        return np.concatenate([self._habits[step], drawn])

    def round(self, step: str, values: Array, places: int) -> Array:
        """Round one step on the way to a cell, which is (copies, …), or the same in all."""
        return rounded(values, places, self.ways(step)[:, None])

    def _places(self, quantity: str, count: int = 1) -> int:
        return min(map(self.precision.working, self._cells(quantity, count)))

    def terms(self, inputs: Inputs) -> tuple[Array, Array, Array]:
        places = self._places("v", self.problem.dimensions)

        def factor(values: Array, places: int = self.precision.inner(places)) -> Array:
            return self.round("factors", values, places)

        products = inputs._replace(
            w=factor(np.asarray(inputs.w)),
            c1=1.0,
            c2=1.0,
            r1=factor(inputs.c1 * factor(inputs.r1)),
            r2=factor(inputs.c2 * factor(inputs.r2)),
        )
        parts = super().terms(products)
        momentum, cognitive, social = (self.round("terms", term, places) for term in parts)
        return momentum, cognitive, social

    def chances(self, v: Array) -> Array:
        places = max(self._places("S(v)", self.problem.dimensions), CALCULATOR_PLACES)
        return 1 / (1 + self.round("factors", np.exp(-v), places))

    def evaluated(self, x: Array) -> Array:
        formula, places = self.problem.formula, self._places("f")
        if formula is None:
            if not self._unruly:
                return super().evaluated(x)
            # The steps inside f are unknown, so all that can be allowed for is its size.
            units = (2 * x.shape[1] + self._coefficients(x[0])) / (1 + 2 * MARGIN)
            return super().evaluated(x) + units * 10.0**-places * self.signs((len(x), 1))
        total = np.zeros((self.copies, 1))
        for sign, term in formula.tree.terms:
            total += sign * self._term(term, x[:, None], places)
        return total

    def _term(self, term: Node, x: Array, places: int) -> Array:
        """One term of a formula, rounding each step that a person would write down."""
        factors = self.precision.inner(places)
        # Deeper steps work on x, and keep the decimals that the student gave it.
        deeper = max(factors, self._places("x", self.problem.dimensions))

        def step(node: Node, parts: list[Any]) -> Any:
            value = self.operation(node, parts)
            if node.kind in ("number", "sum", "negative"):
                return value
            if node is term:
                return self.round("terms", value, places)
            kept = factors if any(node is part for part in term.parts) else deeper
            if node.kind == "constant" or node.kind in FUNCTIONS:
                kept = max(kept, CALCULATOR_PLACES)
            return self.round("factors", value, kept)

        return value_of(term, x, step)

    def operation(self, node: Node, parts: list[Any]) -> Any:
        """One step of a formula, before it is rounded."""
        return exactly(node, parts)

    def _coefficients(self, point: Array) -> float:
        """A rounded square may be multiplied afterwards. The curvature of f says by how much."""
        steps = np.eye(len(point)) / 2
        left, middle, right = (Working.evaluated(self, point + k * steps) for k in (-1, 0, 1))
        return min(float(np.nansum(2 * np.abs(left - 2 * middle + right))), LARGEST_COEFFICIENT)

    def signs(self, shape: tuple[int, ...]) -> Array:
        """-1, 0 or 1 at random, and 0 in the copies that have a habit."""
        signs = self._generator.integers(-1, 2, size=shape).astype(float)
        signs[: self.copies - self._unruly] = 0
        return signs

    def window(self, cell: Cell) -> tuple[float, float]:
        """The values that would be written as this cell is."""
        written = self.table[cell]
        low, high = stands_for(written)
        hair = 10.0 ** -decimals(written) * (HAIR if decimals(written) >= CUT_SHORT_FROM else 0)
        value = float(written)
        return min(low - hair, value - self.tolerance), max(high + hair, value + self.tolerance)

    def distance(self, cell: Cell, values: Array) -> Array:
        """How far each value is from being written as this cell is."""
        low, high = self.window(cell)
        return np.nan_to_num(np.maximum(np.maximum(low - values, values - high), 0), nan=np.inf)

    def after_wall(self, cell: Cell) -> Mask:
        """The copies in which this cell is the velocity that a wall leaves behind."""
        if cell.quantity != "v" or cell.iteration == self.problem.first_iteration:
            return np.zeros(self.copies, dtype=bool)
        reached = Working.advanced(self, self.x[self.particle], self.new_v)
        x, v = (part[:, cell.component - 1] for part in self.walled(reached, self.new_v))
        fits = (v != self.new_v[:, cell.component - 1]) & (self.distance(cell, v) == 0)
        position = cell._replace(quantity="x")
        return fits & (self.distance(position, x) == 0) if position in self.table else fits

    def carry(self, cell: Cell, computed: Array) -> Array:
        if is_bit(cell, self.problem):
            return super().carry(cell, computed)
        ways = self.ways("cells")
        if cell not in self.table:
            return rounded(computed, self.precision.working(cell), ways)
        # Some people go on from the number they wrote, others from the one in the calculator.
        unrounded = np.clip(computed, *stands_for(self.table[cell]))
        return np.where(np.isnan(ways) & ~np.isnan(unrounded), unrounded, float(self.table[cell]))


class RoundedWorking(HandWorking):
    """Works from the table's own numbers, and collects the cells that do not follow from them."""

    def __init__(self, problem: Problem, table: Table, tolerance: float = 0.0) -> None:
        super().__init__(problem, table, tolerance, np.array(HABITS), COPIES)
        self.does_not_follow: set[Cell] = set()
        #: Velocities that were written as the wall left them, which is as good.
        self.written_after_wall: set[Cell] = set()

    def improves(self, new: Array, old: Array) -> Mask:
        return super().improves(self._tipped(new), old)

    def bits(self, chances: Array, r3: Array) -> Array:
        # The first copy does not round. Where it meets r3 exactly, as at v = 0, nor would anyone.
        return super().bits(np.where(chances[0] == r3, r3, chances), r3)

    def lowest(self, costs: Array) -> Indices:
        return super().lowest(self._tipped(costs.T).T)

    def _tipped(self, values: Array) -> Array:
        """Values that rounding has made equal may have been told apart on the calculator."""
        return values + 1e-11 * np.maximum(1, np.abs(values)) * self.signs(values.shape)

    def carry(self, cell: Cell, computed: Array) -> Array:
        if cell not in self.table or self._follows(cell, computed):
            return super().carry(cell, computed)
        if self.after_wall(cell).any():
            self.written_after_wall.add(cell)
            return rounded(computed, self.precision.working(cell), self.ways("cells"))
        self.does_not_follow.add(cell)
        if is_bit(cell, self.problem):
            return super().carry(cell, computed)
        unit = 10.0 ** -self.precision.working(cell)
        carried = float(self.table[cell]) + unit * self.signs(computed.shape)
        moved = cell.quantity == "x" and cell.iteration > self.problem.first_iteration
        if moved and cell._replace(quantity="v") not in self.table:
            # The slip may have been in the velocity, which is not written down.
            shift = (carried - computed) / (self.problem.settings.learning_rate or 1)
            self.v[self.particle][::2, cell.component - 1] += shift[::2]
        return carried

    def _follows(self, cell: Cell, computed: Array) -> bool:
        values = np.sort(computed[np.isfinite(computed)])
        if len(values) == 0:
            return False
        gaps, apart = np.diff(values), 4 * 10.0 ** -self.precision.working(cell)
        if self._is_worked_from_written(cell):
            # 10·cos(…) moves in steps of ten units, and no rounding lands between two of them.
            # Keeping one more decimal lands within a small part of the whole range.
            groups = np.split(values, np.flatnonzero(gaps > apart) + 1)
            groups.append(computed[0] + (values[-1] - values[0]) * FINER * np.array([-1, 1]))
        else:
            # A choice that could go either way parts the copies, and nothing between them follows.
            wide = gaps > max(0.7 * (values[-1] - values[0]), apart)
            groups = np.split(values, np.flatnonzero(wide) + 1)
        low, high = self.window(cell)
        # The first velocity comes from given numbers, and a few outcomes are all that there are.
        first = cell.quantity == "v" and cell.iteration == self.problem.first_iteration + 1
        sampled = not first or np.count_nonzero(gaps > HAIR * apart) > FEW
        margins = (sampled * MARGIN * (group[-1] - group[0]) for group in groups)
        return any(
            low <= group[-1] + margin and group[0] - margin <= high
            for group, margin in zip(groups, margins, strict=True)
        )

    def _is_worked_from_written(self, cell: Cell) -> bool:
        """Whether this is a value of a known formula, at a point that is there to be read."""
        if cell.quantity != "f" or self.problem.formula is None:
            return False
        point = self._cells("x", self.problem.dimensions)
        return all(x in self.table or is_given(x, self.problem) for x in point)
