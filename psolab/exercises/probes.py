"""Examining a whole PSO from the outside, by the points at which it calls f.

Each probe is a tiny problem in which one term acts alone. Only the order in which *new* points
appear is used, so loops, arrays, repeated evaluations and any order of drawing all pass.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..engine.arrays import Array
from ..functions import sphere
from .feedback import Wrong, call
from .judging import as_numbers

ONE_FOR_ALL_DIMENSIONS = "One random number serves as {} for all dimensions. Draw one for each."
ONE_FOR_ALL_PARTICLES = "All particles share one {}. Draw one for each particle and dimension."
R1_REUSED = "r1 is reused as r2. Draw the two separately."
PBEST_FOLLOWS = (
    "The cognitive term is always zero, so pbest is moving with the particle. Either it shares "
    "memory with the position (copy it), or it is overwritten by worse points."
)
MOST_CALLS = 200_000
#: Many dimensions give many random numbers from a single move.
DIMENSIONS = 400


def all_alike(values: Array) -> bool:
    return bool(np.ptp(values) < 1e-9)


class Watcher:
    """An objective that notes each new point. ``score(point, order)`` gives a new point's value."""

    def __init__(self, score: Callable[[Array, int], float]) -> None:
        self._score = score
        self._calls = 0
        self.values: dict[tuple[float, ...], float] = {}

    def __call__(self, x: Any) -> Any:
        points = np.asarray(x, dtype=float)
        if points.ndim > 1:
            return np.array([self(point) for point in points])
        self._calls += 1
        if self._calls > MOST_CALLS:
            raise Wrong("It calls f without end. Stop after the given number of moves.")
        key = tuple(points.tolist())
        if key not in self.values:
            self.values[key] = float(self._score(points, len(self.values)))
        return self.values[key]

    @property
    def points(self) -> Array:
        return np.array(list(self.values))

    def require_best(self, returned: Any) -> None:
        """The function must return the best point that it saw, and that point's value."""
        numbers = as_numbers(returned)
        if not self.values or len(numbers) != self.points.shape[1] + 1:
            raise Wrong("Return two things: gbest, and f at gbest.")
        point, value = tuple(numbers[:-1].tolist()), numbers[-1]
        if value != min(self.values.values()):
            raise Wrong("The value returned is not the lowest that f gave during the run.")
        if self.values.get(point) != value:
            raise Wrong("The point returned does not have the value returned. Copy gbest.")


def ever_worse(point: Array, order: int) -> float:
    """The first point stays the best for ever."""
    return order


class SwarmProbe:
    """Examines ``pso(f, x, v, low, high, moves, w, c1, c2, rng) -> (gbest, value)``."""

    def __init__(self, pso: Any) -> None:
        self._pso = pso

    def run(
        self,
        starts: list[tuple[float, float]],
        moves: int,
        coefficients: tuple[float, float, float],
        score: Callable[[Array, int], float] = ever_worse,
        wall: float = 100.0,
        new_points: int | None = None,
    ) -> Array:
        """The new points of a run. Each particle starts with one (x, v) in all dimensions."""
        x, v = (np.repeat(column[:, None], DIMENSIONS, 1) for column in np.array(starts, float).T)
        self.watcher, generator = Watcher(score), np.random.default_rng(0)
        arguments = x, v, -wall, wall, moves, *coefficients, generator
        self.returned = call(self._pso, self.watcher, *arguments)
        if new_points is not None and len(self.watcher.values) < new_points:
            raise Wrong("Evaluate the start, and then every particle after each of the moves.")
        return self.watcher.points

    def check(self) -> None:
        self._momentum()
        self._walls()
        self._lone_pull("r1", (1, 1, 0), PBEST_FOLLOWS)
        self._lone_pull(
            "r2",
            (1, 0, 1),
            "gbest is not remembered. It is taken from the current positions, or shares memory "
            "with one. It should be a copy of the best point so far.",
        )
        self._both_pulls()
        self._followers()
        self._new_bests()
        starts = [(x, 0.1) for x in (3.0, -2.0, 1.0, 4.0)]
        for moves, w in (8, 0.7), (3, 1.0):
            self.run(starts, moves, (w, 1.5, 1.5), lambda point, _: sphere(point - 0.5) - 1e4)
            self.watcher.require_best(self.returned)

    def _momentum(self) -> None:
        path = self.run([(0, 8)], 3, (0.5, 0, 0), new_points=4)[:, 0].tolist()
        slips = {
            "The old velocity must be multiplied by w.": [0, 8, 16, 24],
            "The move uses the old velocity. Update v first.": [0, 8, 12, 14],
            "The new velocity is not kept for the next move.": [0, 4, 8, 12],
        }
        if path != [0, 4, 6, 7]:
            other = f"With x = 0, v = 8, w = 0.5 and no pull, x goes to 4, 6, 7, not {path[1:]}."
            raise Wrong(next((name for name, got in slips.items() if got == path), other))

    def _walls(self) -> None:
        points = self.run([(0.5, 3), (-0.5, -3)], 1, (1, 0, 0), wall=1.0)
        if np.abs(points).max() > 1:
            raise Wrong("A wall is missing: f was called outside the bounds. Clip x before f.")
        if not {-1.0, 1.0} <= set(points[:, 0]):
            raise Wrong("A component that leaves the bounds should be put on the wall.")

    def _lone_pull(self, name: str, coefficients: tuple[float, float, float], absent: str) -> None:
        # The bests stay at 0, so the second step is 1 - r and the third shows a second r.
        _, first, second, third, *_ = self.run([(0, 1)], 3, coefficients, new_points=4)
        factors = 1 - (second - first)
        if np.allclose(factors, 0):
            raise Wrong(absent)
        self._require_uniform(name, factors)
        if np.allclose(factors, (2 * second - first - third) / second):
            raise Wrong(f"{name} is drawn once and reused. Draw it afresh in every move.")

    def _require_uniform(self, name: str, factors: Array) -> None:
        best = {"r1": "pbest", "r2": "gbest"}[name]
        if factors.max() <= 0:
            raise Wrong(f"The pull points away from {best}. It is {best} − x.")
        if all_alike(factors):
            raise Wrong(ONE_FOR_ALL_DIMENSIONS.format(name))
        if factors.min() < -1e-9 or factors.max() > 1 + 1e-9 or abs(factors.mean() - 0.5) > 0.08:
            raise Wrong(
                f"The pull should be c{name[1]}·{name}·({best} − x), with {name} in [0, 1]."
            )

    def _both_pulls(self) -> None:
        _, first, second, *_ = self.run([(0, 1)], 2, (1, 1, 1), new_points=3)
        # r1 + r2 has variance 1/6 if they are independent, and 1/3 if they are one number.
        if np.var(second - first) > 1 / 4:
            raise Wrong(R1_REUSED)

    def _followers(self) -> None:
        def by_height(point: Array, order: int) -> float:
            return abs(point[0])

        points = self.run([(1, 0), (0, 0), (1, 0)], 1, (1, 0, 2), by_height)
        if len(points) == 2:
            raise Wrong("Nobody is pulled to the best particle. Is gbest the lowest of the pbests?")
        if len(points) == 3:
            raise Wrong(ONE_FOR_ALL_PARTICLES.format("r2"))
        self._require_uniform("r2", (1 - points[2]) / 2)
        if len(self.run([(0, 1), (0, 1)], 2, (1, 1, 0))) < 4:
            raise Wrong(ONE_FOR_ALL_PARTICLES.format("r1"))
        _, first, second, *_ = self.run([(0, 1)], 2, (1, 0.5, 0), new_points=3)
        self._require_uniform("r1", 2 * (1 - (second - first)))

    def _new_bests(self) -> None:
        # The values 5, 1, 3 tell the best so far from the start's and from the latest.
        def scores(point: Array, order: int) -> float:
            return {0: 5, 1: 1}.get(order, 3)

        for name, coefficients in ("pbest", (1, 1, 0)), ("gbest", (1, 0, 1)):
            _, _, second, third, *_ = self.run([(0, 1)], 3, coefficients, scores, new_points=4)
            if not np.allclose(second, 2):
                raise Wrong(f"{name} is not updated when a particle finds a better point.")
            if np.allclose(third, 3):
                raise Wrong(
                    f"After an improvement, {name} follows the particle to worse points. Store a "
                    "copy of the position, and store its value too."
                )
