"""The slips that people make, each replayed to see whether it gives their number."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from ..engine.arrays import Array, Indices, Mask
from ..engine.settings import inertia_at
from .expressions.tree import TRIGONOMETRIC, Node
from .problem import Problem
from .rounding import HABITS, HandWorking, rounded
from .table import Cell, Table
from .working import Inputs

#: Where several give the same numbers, the earlier is taken to be the likelier.
SLIPS = {
    "wall_forgotten": "the wall was forgotten",
    "limit_forgotten": "the velocity limit was forgotten",
    "wall_velocity": "the velocity was not treated as the wall rule says, after meeting the wall",
    "bit_backwards": "the comparison was turned round: the bit was set to 1 when r3 > S(v)",
    "sigmoid_sign": "a sign: S(v) was taken as 1/(1 + e^v), not 1/(1 + e^−v)",
    "bit_by_half": "S(v) was rounded, where it should be compared with r3",
    "bit_flipped": "the bit was flipped when r3 < S(v), where it should be set to 1",
    "inertia_left_out": "the inertia was left out: v was not multiplied by w",
    "r_swapped": "r1 and r2 were swapped",
    "old_velocity": "the old velocity was used for the move",
    "pbest_overwritten": "pbest was overwritten by a worse point",
    "wrong_direction": "minimizing and maximizing were mixed up",
    "gbest_mid_sweep": "gbest was updated mid-sweep, before every particle had moved",
    "gbest_late": "gbest was not updated after each particle's move",
    "social_sign": "a sign: x − gbest was used for gbest − x",
    "cognitive_sign": "a sign: x − pbest was used for pbest − x",
    "both_signs": "a sign: both differences were taken backwards, x − pbest and x − gbest",
    "momentum_sign": "a sign: the momentum w·v has the wrong one",
    "move_sign": "a sign: the move was x − v, not x + v",
    "square_sign": "a sign: the square of a negative number was taken as negative",
    "degrees": "the calculator was set to degrees, not radians",
    "short_pi": "π was taken as 3.14, which is too rough here",
    "momentum_left_out": "the inertia term w·v was left out altogether",
    "cognitive_left_out": "the cognitive term was left out",
    "social_left_out": "the social term was left out",
    "c_swapped": "c1 and c2 were swapped",
    "bests_swapped": "pbest and gbest were swapped",
    "old_random_numbers": "r1 and r2 of the move before were used",
    "old_inertia": "w of the move before was used",
    "learning_rate_forgotten": "the whole velocity was added, without the learning rate",
    "pbest_not_updated": "pbest was not updated, though the new point is better",
    "gbest_from_positions": "gbest was chosen from the current positions, not from the pbests",
    "gbest_not_updated": "gbest was not updated, though a better point was found",
    "lost_sign": "a sign: the size of the number is right, but its sign is not",
}
#: Whoever makes one of these makes it in every row. The others are often a lapse in one.
MISUNDERSTANDINGS = ("wrong_direction", "square_sign", "degrees", "short_pi")
BINARY_SLIPS = ("bit_backwards", "sigmoid_sign", "bit_by_half", "bit_flipped")
NUMBERS = {slip: number for number, slip in enumerate(SLIPS)}
#: Rows that are tried one by one. A very large problem gets fewer, to bound time and memory.
MOST_ROWS, BUDGET = 40, 8000


class Guess(NamedTuple):
    """A slip and where it was made. None stands for every iteration, or every particle."""

    slip: str
    iteration: int | None = None
    particle: int | None = None


def guesses_for(problem: Problem, wrong: Collection[Cell]) -> list[Guess]:
    """No slip at all, then each slip in each place that could lead to the wrong cells."""
    iterations = range(problem.first_iteration, max(cell.iteration for cell in wrong) + 1)
    most = min(MOST_ROWS, max(2, BUDGET // problem.r1.size))
    rows = [*dict.fromkeys((cell.iteration, cell.particle) for cell in wrong)][: most // 2]
    rows += [(i, p) for i in reversed(iterations) for p in range(problem.particles + 1)]
    places: list[tuple[int | None, int | None]] = [*list(dict.fromkeys(rows))[:most]]
    places += [*dict.fromkeys((iteration, None) for iteration, _ in places), (None, None)]
    slips = [slip for slip in SLIPS if problem.binary or slip not in BINARY_SLIPS]
    return [Guess(""), *(Guess(slip, *place) for slip in slips for place in places)]


class Replay(HandWorking):
    """Works from the table's own numbers, with one copy for each guess and habit of rounding."""

    def __init__(
        self, problem: Problem, table: Table, tolerance: float, guesses: list[Guess]
    ) -> None:
        habits = np.tile(HABITS, (len(guesses), 1))
        super().__init__(problem, table, tolerance, habits, len(habits))
        #: For each written cell, whether each guess gives it.
        self.gives: dict[Cell, Mask] = {}
        plan = [
            [NUMBERS.get(guess.slip, -1), *(-1 if at is None else at for at in guess[1:])]
            for guess in guesses
        ]
        self._slip, self._iteration, self._particle = np.repeat(plan, len(HABITS), axis=0).T
        self._row, self._here = (-1, -1), self._slip

    def note(self, cell: Cell, computed: Array) -> None:
        """There are too many copies to keep, and ``gives`` says what matters."""

    def made(self, slip: str) -> Mask:
        """The copies that make this slip in this row, (copies, 1)."""
        if self._row != (self.iteration, self.particle):
            self._row = self.iteration, self.particle
            here = (self._iteration < 0) | (self._iteration == self.iteration)
            here &= (self._particle < 0) | (self._particle == self.particle)
            self._here = np.where(here, self._slip, -1)[:, None]
        return self._here == NUMBERS[slip]

    def inputs(self, move: int) -> Inputs:
        right, problem, before = super().inputs(move), self.problem, max(move - 1, 0)

        def swapped(slip: str, *pair: Array | float) -> tuple[Array, Array]:
            made = self.made(slip)
            return np.where(made, pair[1], pair[0]), np.where(made, pair[0], pair[1])

        gbest = np.where(self.made("gbest_mid_sweep"), self.latest[:, :-1], right.gbest)
        gbest = np.where(self.made("gbest_late"), self.gbest[:, :-1], gbest)
        old_w = inertia_at(problem.settings, before + 1, problem.planned_moves)
        w = np.where(self.made("old_inertia"), old_w, right.w)
        stale = self.made("old_random_numbers")
        r1 = np.where(stale, problem.r1[before, self.particle - 1], right.r1)
        r2 = np.where(stale, problem.r2[before, self.particle - 1], right.r2)
        return Inputs(
            right.x,
            right.v,
            *swapped("bests_swapped", right.pbest, gbest),
            np.where(self.made("inertia_left_out"), 1.0, w),
            *swapped("c_swapped", right.c1, right.c2),
            *swapped("r_swapped", r1, r2),
        )

    def terms(self, inputs: Inputs) -> tuple[Array, Array, Array]:
        terms = []
        for name, term in zip(
            ("momentum", "cognitive", "social"), super().terms(inputs), strict=True
        ):
            flipped = self.made(f"{name}_sign") | (self.made("both_signs") & (name != "momentum"))
            terms.append(np.where(self.made(f"{name}_left_out"), 0, np.where(flipped, -term, term)))
        return terms[0], terms[1], terms[2]

    def limited(self, v: Array) -> Array:
        return np.where(self.made("limit_forgotten"), v, super().limited(v))

    def advanced(self, x: Array, v: Array) -> Array:
        v = np.where(self.made("old_velocity"), self.v[self.particle], v)
        v = np.where(self.made("move_sign"), -v, v)
        return np.where(self.made("learning_rate_forgotten"), x + v, super().advanced(x, v))

    def chances(self, v: Array) -> Array:
        v = np.where(self.made("old_velocity"), self.v[self.particle], v)
        return super().chances(np.where(self.made("sigmoid_sign"), -v, v))

    def bits(self, chances: Array, r3: Array) -> Array:
        bits = super().bits(chances, np.where(self.made("bit_by_half"), 0.5, r3))
        bits = np.where(self.made("bit_flipped"), abs(self.x[self.particle] - bits), bits)
        return np.where(self.made("bit_backwards"), 1 - bits, bits)

    def walled(self, x: Array, v: Array) -> tuple[Array, Array]:
        inside, after = super().walled(x, v)
        other = np.where(inside != x, 0, v) if self.problem.settings.walls == "clip" else v
        after = np.where(self.made("wall_velocity"), other, after)
        forgotten = self.made("wall_forgotten")
        return np.where(forgotten, x, inside), np.where(forgotten, v, after)

    def operation(self, node: Node, parts: list[Any]) -> Any:
        if node.kind in TRIGONOMETRIC:
            parts = [np.where(self.made("degrees"), np.radians(parts[0]), parts[0])]
        value = super().operation(node, parts)
        if node.text == "π":
            return np.where(self.made("short_pi"), 3.14, value)
        if node.kind == "power" and node.parts[1].value == 2:
            return np.where(self.made("square_sign") & (parts[0] < 0), -value, value)
        return value

    def improves(self, new: Array, old: Array) -> Mask:
        right, backwards = super().improves(new, old), super().improves(old, new)
        improves = np.where(self.made("wrong_direction"), backwards, right)
        return (improves | self.made("pbest_overwritten")) & ~self.made("pbest_not_updated")

    def gbest_options(self) -> tuple[Array, Indices]:
        options, _ = super().gbest_options()
        current = np.array([np.hstack([self.x[who], self.values[who]]) for who in self.x])
        forgetful = self.made("gbest_from_positions")
        options[1:] = np.where(forgetful, current, options[1:])
        costs = self.sign * options[..., -1]
        costs = np.where(self.made("wrong_direction")[:, 0], -costs, costs)
        costs[0, forgetful[:, 0]] = np.nan
        kept = self.made("gbest_not_updated")[:, 0] & ~np.isnan(costs[0])
        return options, np.where(kept, 0, self.lowest(costs))

    def carry(self, cell: Cell, computed: Array) -> Array:
        if cell not in self.table:
            return super().carry(cell, computed)
        by_guess = computed.reshape(-1, len(HABITS))
        places = self.precision.working(cell)
        # Other habits lie near ours. The cap is for habits that part ways at a near-tie.
        reach = np.minimum(np.ptp(by_guess, axis=1) / 2, 3 * 10.0**-places)
        after_wall = self.after_wall(cell)
        distances = np.where(after_wall, 0, self.distance(cell, computed))
        lost_sign = self.made("lost_sign")[:, 0]
        distances[lost_sign] = np.minimum(
            distances[lost_sign], self.distance(cell, -computed[lost_sign])
        )
        self.gives[cell] = distances.reshape(by_guess.shape).min(axis=1) <= np.nan_to_num(reach)
        unwritten = rounded(computed, places, self.ways("cells"))
        return np.where(after_wall, unwritten, super().carry(cell, computed))


def plainly_following(problem: Problem, table: Table) -> set[Cell]:
    """The cells that follow with no slip, by one of the consistent habits of rounding."""
    replay = Replay(problem, table, 0.0, [Guess("")])
    replay.work()
    return {cell for cell, (given,) in replay.gives.items() if given}
