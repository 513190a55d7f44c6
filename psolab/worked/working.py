"""A problem worked through cell by cell, as a person does it.

The engine's replay says what each number should be. This says what it should be *given the numbers
already written*, right or wrong. It uses the engine's rule, limits and walls. A subclass may
change any step, and may replace each number before the next is worked from it.
"""

from typing import NamedTuple

import numpy as np

from ..engine import rule
from ..engine.arrays import Array, Coefficient, Indices, Mask
from ..engine.bests import is_better
from ..engine.box import read_bounds
from ..engine.inputs.values import one_number
from ..engine.settings import inertia_at
from ..engine.walls import Walls
from ..functions import fitness
from ..rules.binary import sigmoid
from .problem import Problem
from .table import SWARM, Cell, Table, decimals


class Inputs(NamedTuple):
    """What goes into one particle's new velocity, in the order of ``rule.velocity_parts``."""

    x: Array
    v: Array
    pbest: Array
    gbest: Array
    w: Coefficient
    c1: Coefficient
    c2: Coefficient
    r1: Array
    r2: Array


class Working:
    """Several copies of one calculation, side by side, done a row of the table at a time.

    A point is (copies, D) and a value is (copies, 1). A *best* is a point with its value in one
    more column. The numbers in ``table`` are carried on in place of the computed ones.
    """

    def __init__(self, problem: Problem, table: Table, copies: int = 1) -> None:
        self.problem = problem
        self.table = table
        self.copies = copies
        self.sign = -1.0 if problem.maximize else 1.0
        #: The row being worked.
        self.iteration, self.particle = problem.first_iteration, 1
        #: What each cell came to in each copy, before ``carry``, in the order of working.
        self.computed: dict[Cell, Array] = {}
        self.x: dict[int, Array] = {}
        self.v: dict[int, Array] = {}
        self.values: dict[int, Array] = {}
        self.pbest: dict[int, Array] = {}
        #: gbest as the last iteration left it, and the best that this one has seen so far.
        self.gbest = self.latest = np.full((copies, problem.dimensions + 1), np.nan)
        self._walls = None
        if problem.bounds is not None and problem.settings.walls != "none":
            box = read_bounds(problem.bounds)
            self._walls = Walls(problem.settings.walls, box, np.random.default_rng(0))

    def work(self) -> dict[Cell, Array]:
        """Go through the whole table, and return ``computed``."""
        with np.errstate(all="ignore"):
            for state in range(self.problem.moves + 1):
                self.iteration = self.problem.first_iteration + state
                for particle in range(1, self.problem.particles + 1):
                    self.particle = particle
                    self._move(state - 1) if state else self._start()
                self.particle = SWARM
                if state or self.problem.gbest is None:
                    self.gbest = self._choose("gbest", *self.gbest_options())
                else:
                    self.gbest = self._given("gbest", self.problem.gbest)
                self.latest = self.gbest
                self._write("fitness(gbest)", fitness(self.gbest[:, -1:]))
        return self.computed

    # The steps that a subclass may change.

    def note(self, cell: Cell, computed: Array) -> None:
        self.computed[cell] = computed

    def carry(self, cell: Cell, computed: Array) -> Array:
        """The number that later cells are worked from, in each copy."""
        return np.full(self.copies, float(self.table[cell])) if cell in self.table else computed

    def inputs(self, move: int) -> Inputs:
        problem, settings, who = self.problem, self.problem.settings, self.particle
        guide = self.latest if settings.update == "asynchronous" else self.gbest
        return Inputs(
            self.x[who],
            self.v[who],
            self.pbest[who][:, :-1],
            guide[:, :-1],
            inertia_at(settings, move + 1, problem.planned_moves),
            settings.c1,
            settings.c2,
            problem.r1[move, who - 1],
            problem.r2[move, who - 1],
        )

    def terms(self, inputs: Inputs) -> tuple[Array, Array, Array]:
        return rule.velocity_parts(*inputs)

    def limited(self, v: Array) -> Array:
        settings, v = self.problem.settings, v.copy()
        limit = None if settings.velocity_limit is None else np.array(settings.velocity_limit)
        rule.limit_velocity(v, limit, settings.speed_limit)
        return v

    def advanced(self, x: Array, v: Array) -> Array:
        x = x.copy()
        rule.advance(x, v, self.problem.settings.learning_rate)
        return x

    def chances(self, v: Array) -> Array:
        return sigmoid(v)

    def bits(self, chances: Array, r3: Array) -> Array:
        return (r3 < chances).astype(float)

    def walled(self, x: Array, v: Array) -> tuple[Array, Array]:
        x, v = x.copy(), v.copy()
        if self._walls:
            self._walls.apply(x, v)
        return x, v

    def evaluated(self, x: Array) -> Array:
        if self.problem.f is None:
            return np.full((len(x), 1), np.nan)
        if self.problem.formula:
            return self.problem.f(x)[:, None]
        points, where = np.unique(x, axis=0, return_inverse=True)
        return np.array([self._value_at(point) for point in points])[where.reshape(-1, 1)]

    def improves(self, new: Array, old: Array) -> Mask:
        """Whether the particle's new value replaces its pbest, (copies, 1)."""
        return is_better(self.sign * new, self.sign * old)

    def gbest_options(self) -> tuple[Array, Indices]:
        """The bests that gbest is chosen from, and the choice. The old gbest wins a tie."""
        options = np.array([self.gbest, *self.pbest.values()])
        return options, self.lowest(self.sign * options[..., -1])

    def lowest(self, costs: Array) -> Indices:
        return np.argsort(costs, axis=0, kind="stable")[0]

    # The order of the steps.

    def _start(self) -> None:
        who, problem = self.particle, self.problem
        self.v[who] = self._write("v", np.tile(problem.velocities[who - 1], (self.copies, 1)))
        self.x[who] = self._write("x", np.tile(problem.positions[who - 1], (self.copies, 1)))
        here = self._land()
        if problem.pbest is None:
            self.pbest[who] = self._choose("pbest", here[None], np.zeros(self.copies, int))
        else:
            self.pbest[who] = self._given("pbest", problem.pbest[who - 1])

    def _given(self, best: str, point: Array) -> Array:
        points = self._write(best, np.tile(point, (self.copies, 1)))
        return np.hstack([points, self._write(f"f({best})", self.evaluated(points))])

    def _move(self, move: int) -> None:
        who = self.particle
        momentum, cognitive, social = self.terms(self.inputs(move))
        self.new_v = self.limited(momentum + cognitive + social)
        self.new_v = self._write("v", self.new_v)
        if self.problem.r3 is None:
            reached = self._write("x+v", self.advanced(self.x[who], self.new_v))
        else:
            chances = self._write("S(v)", self.chances(self.new_v))
            reached = self.bits(chances, self.problem.r3[move, who - 1])
        x, self.v[who] = self.walled(reached, self.new_v)
        self.x[who] = self._write("x", x)
        old, new = self.pbest[who], self._land()
        choice = self.improves(new[:, -1:], old[:, -1:])[:, 0].astype(int)
        self.pbest[who] = best = self._choose("pbest", np.array([old, new]), choice)
        record = is_better(self.sign * best[:, -1:], self.sign * self.latest[:, -1:])
        self.latest = np.where(record, best, self.latest)

    def _land(self) -> Array:
        who = self.particle
        self.values[who] = self._write("f", self.evaluated(self.x[who]))
        self._write("fitness", fitness(self.values[who]))
        return np.hstack([self.x[who], self.values[who]])

    def _value_at(self, point: Array) -> float:
        try:
            return one_number(self.problem.f(point.copy()))
        except Exception:
            return np.nan  # outside f's domain; a fault at a right point stops the engine's replay

    def _choose(self, best: str, options: Array, choice: Indices) -> Array:
        """Write a best. Once the table shows another choice, the rest goes with that choice."""
        cells = [*self._cells(best, self.problem.dimensions), *self._cells(f"f({best})", 1)]
        copies = np.arange(self.copies)
        shown = self._shown_choice(cells, options, choice)
        chosen = options[shown, copies]
        ruled = options[choice, copies]
        for column, cell in enumerate(cells):
            computed = ruled[:, column].copy()
            self.note(cell, computed)
            if cell in self.table:
                differs = np.abs(ruled - chosen)[:, column] > 10.0 ** -decimals(self.table[cell])
                ruled = np.where(differs[:, None], options[shown, copies], ruled)
                chosen[:, column] = self.carry(cell, computed)
        return chosen

    def _shown_choice(self, cells: list[Cell], options: Array, choice: Indices) -> Indices:
        """The option that the written numbers clearly are, or else ``choice``."""
        columns = [column for column, cell in enumerate(cells) if cell in self.table]
        if not columns:
            return choice
        written = [self.table[cells[column]] for column in columns]
        units = sum(10.0 ** -decimals(number) for number in written)
        distances = np.abs(options[..., columns] - np.array(written, dtype=float)).sum(axis=-1)
        distances[np.isnan(distances)] = np.inf
        nearest, ruled = distances.min(axis=0), distances[choice, np.arange(self.copies)]
        clear = (ruled > nearest + units) & (nearest <= np.maximum(units, ruled / 10))
        return np.where(clear, distances.argmin(axis=0), choice)

    def _cells(self, quantity: str, count: int) -> list[Cell]:
        return [Cell(self.iteration, quantity, self.particle, index + 1) for index in range(count)]

    def _write(self, quantity: str, values: Array) -> Array:
        """Note what each cell came to, and return the numbers that are carried on."""
        carried = np.empty_like(values)
        for column, cell in enumerate(self._cells(quantity, values.shape[1])):
            self.note(cell, values[:, column])
            carried[:, column] = self.carry(cell, values[:, column])
        return carried
