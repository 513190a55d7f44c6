"""A problem worked through cell by cell, as a person does it.

The engine's replay says what each number should be. This says what it should be *given the numbers
already written*, right or wrong. It uses the engine's rule, limits and walls, and lets a subclass
replace each number before the next is worked from it.
"""

from collections.abc import Sequence

import numpy as np

from ..engine import rule
from ..engine.arrays import Array, Mask
from ..engine.bests import is_better
from ..engine.box import read_bounds
from ..engine.objective import Objective
from ..engine.settings import inertia_at
from ..engine.walls import Walls
from ..functions import fitness
from .problem import Problem
from .table import SWARM, SWARM_QUANTITIES, Cell


class Working:
    """Several copies of one calculation, side by side. Arrays are (n, copies, D) or (n, copies)."""

    def __init__(self, problem: Problem, copies: int = 1) -> None:
        self.problem = problem
        self.copies = copies
        self.sign = -1.0 if problem.maximize else 1.0
        self.iteration = problem.first_iteration
        #: What each cell came to in each copy, before ``carry``, in the order of working.
        self.computed: dict[Cell, Array] = {}
        self._objective = Objective(problem.f, vectorized=False)
        self._walls = None
        if problem.bounds is not None and problem.settings.walls != "none":
            box = read_bounds(problem.bounds)
            self._walls = Walls(problem.settings.walls, box, np.random.default_rng(0))

    def carry(self, cell: Cell, computed: Array) -> Array:
        """The number that later cells are worked from, in each copy."""
        return computed

    def work(self) -> dict[Cell, Array]:
        """Go through the whole table, and return ``computed``."""
        problem = self.problem
        everyone = list(range(problem.particles))
        one_by_one = problem.settings.update == "asynchronous"
        with np.errstate(all="ignore"):
            self._start(everyone)
            for move in range(problem.moves):
                self.iteration += 1
                for who in [[index] for index in everyone] if one_by_one else [everyone]:
                    self._move(move, who)
                    self._choose_gbest(write=who[-1] == everyone[-1])
        return self.computed

    def _start(self, everyone: list[int]) -> None:
        self.v, self.x = (
            self._write(name, everyone, np.repeat(given[:, None], self.copies, axis=1))
            for name, given in (("v", self.problem.velocities), ("x", self.problem.positions))
        )
        values = self._evaluate(everyone)
        self.pbest = self._write("pbest", everyone, self.x.copy())
        self.pbest_values = self._write("f(pbest)", everyone, values)
        self.gbest, self.gbest_value = self.pbest[0].copy(), np.full(self.copies, np.nan)
        self._choose_gbest(write=True)

    def _move(self, move: int, who: list[int]) -> None:
        problem, settings = self.problem, self.problem.settings
        w = inertia_at(settings, move + 1, problem.planned_moves)
        r1, r2 = problem.r1[move, who, None], problem.r2[move, who, None]
        x, v = self.x[who], self.v[who]
        momentum, cognitive, social = rule.velocity_parts(
            x, v, self.pbest[who], self.gbest, w, settings.c1, settings.c2, r1, r2
        )
        v = momentum + cognitive + social
        limit = None if settings.velocity_limit is None else np.array(settings.velocity_limit)
        rule.limit_velocity(v, limit, settings.speed_limit)
        v = self._write("v", who, v)
        rule.advance(x, v, settings.learning_rate)
        x = self._write("x+v", who, x)
        if self._walls:
            self._walls.apply(x, v)
        self.x[who], self.v[who] = self._write("x", who, x), v

        values = self._evaluate(who)
        options = np.array([self.pbest[who], self.x[who]])
        option_values = np.array([self.pbest_values[who], values])
        choice = self._improves(values, self.pbest_values[who]).astype(int)
        self.pbest[who], self.pbest_values[who] = self._choose(
            "pbest", who, options, option_values, choice
        )

    def _evaluate(self, who: list[int]) -> Array:
        values = self._write("f", who, self._objective(self.x[who]))
        self._write("fitness", who, fitness(values))
        return values

    def _improves(self, new: Array, old: Array) -> Mask:
        return is_better(self.sign * new, self.sign * old)

    def _choose_gbest(self, write: bool) -> None:
        # The old gbest comes first, so that it wins a tie.
        options = np.array([self.gbest, *self.pbest])[:, None]
        option_values = np.array([self.gbest_value, *self.pbest_values])[:, None]
        choice = np.argsort(self.sign * option_values, axis=0, kind="stable")[0]
        (self.gbest,), (self.gbest_value,) = self._choose(
            "gbest", [0] if write else [], options, option_values, choice
        )
        if write:
            self._write("fitness(gbest)", [0], fitness(self.gbest_value[None]))

    def _choose(
        self, best: str, who: list[int], options: Array, option_values: Array, choice: Array
    ) -> tuple[Array, Array]:
        """Write a best and its value. The value goes with whichever point was written."""
        chosen = np.take_along_axis(options, choice[None, ..., None].astype(int), axis=0)[0]
        point = self._write(best, who, chosen.copy())
        distances = np.abs(options - point).sum(axis=-1)
        distances[np.isnan(option_values)] = np.inf
        changed = np.abs(chosen - point).sum(axis=-1) > distances.min(axis=0)
        choice = np.where(changed, distances.argmin(axis=0), choice)
        value = np.take_along_axis(option_values, choice[None].astype(int), axis=0)[0]
        return point, self._write(f"f({best})", who, value)

    def _write(self, quantity: str, who: Sequence[int], values: Array) -> Array:
        """Note what each cell came to, and put in its place the number that is carried on."""
        components = values if values.ndim == 3 else values[..., None]
        for row, index in enumerate(who):
            particle = SWARM if quantity in SWARM_QUANTITIES else index + 1
            for column in range(components.shape[-1]):
                cell = Cell(self.iteration, quantity, particle, column + 1)
                self.computed[cell] = components[row, :, column].copy()
                components[row, :, column] = self.carry(cell, self.computed[cell])
        return values
