"""Calling a function that returns several objectives, and checking what comes back."""

from typing import Any

import numpy as np

from ..engine.arrays import Array
from ..engine.inputs.objective import Objective
from ..engine.inputs.values import real_numbers

ONE_ONLY = "For a single objective, use psolab.minimize."


class Objectives(Objective):
    """A score is one object: the array of a point's values, followed by its violation.

    That lets the engine hand out and gather scores before anyone knows how long they are.
    """

    def __call__(self, points: Array) -> Array:
        if not self.vectorized:
            return self._in_parts(points, range(len(points) + 1))
        # A batch of one point exposes rows and columns that are mixed up.
        edges = {0, len(points)} | ({len(points) - 1} if self.evaluations == 0 else set())
        return self._in_parts(points, sorted(edges))

    def no_scores(self, count: int) -> Array:
        return np.full(count, None)

    def score(self, points: Array) -> Array:
        rows = self._of_batch(points) if self.vectorized else map(self._of_point, points)
        violations = sum((c.violations(points) for c in self.constraints), np.zeros(len(points)))
        scores = np.fromiter(np.column_stack([list(rows), violations]), object, len(points))
        self.evaluations += len(points)
        if self.report:
            self.report(len(points))
        return scores

    def _call(self, x: Array) -> Any:
        try:
            return self.f(x.copy(), *self.args)
        except Exception as error:
            where = x.tolist() if x.ndim == 1 else np.array2string(x, threshold=20)
            how = "at x =" if x.ndim == 1 else "with vectorized=True, one point in each row:"
            error.add_note(f"The objective was called {how} {where}.")
            raise

    def _of_point(self, point: Array) -> Array:
        values = real_numbers(self._call(point), wanted="a number for each objective")
        if values.ndim == 0 or values.size == 0 or values.size != max(values.shape):
            got = f"shape {values.shape}" if values.ndim else "a single number"
            raise ValueError(
                f"The objective returned {got} for one point, but must return a number for each "
                f"objective, as in: return cost, weight. {ONE_ONLY}"
            )
        return values.ravel()

    def _of_batch(self, points: Array) -> Array:
        returned = self._call(points)
        values = real_numbers(returned, wanted="a row of numbers for each point")
        if isinstance(returned, tuple):  # return f1, f2
            values = values.T
        if values.ndim != 2 or len(values) != len(points) or values.size == 0:
            raise ValueError(
                f"With vectorized=True the objective gets an array of shape {points.shape}, one "
                f"point in each row, and must return shape ({len(points)}, objectives). It "
                f"returned shape {values.shape}. Use np.column_stack([f1, f2]), or pass "
                f"vectorized=False to get one point at a time. {ONE_ONLY}"
            )
        return values


def stacked(scores: Array, objectives: int) -> Array:
    """Scores as one table, with NaN where f never answered. ``objectives`` is the count, or 0."""
    counts = {len(score) - 1 for score in scores if score is not None} | ({objectives} - {0})
    if len(counts) > 1:
        raise ValueError(
            f"The objective returned {' and '.join(map(str, sorted(counts)))} numbers at different "
            "points. Return as many at every point, with NaN for any that has no value."
        )
    missing = np.full(max(counts) + 1, np.nan)
    return np.array([missing if score is None else score for score in scores])
