"""Constraints, and how far a point is from meeting them.

A point's *violation* is the sum of the amounts by which it misses each constraint. It is feasible
when that is 0. SciPy's constraint objects are known by their attributes, so SciPy is not imported.
"""

import reprlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from . import checks
from .values import real_numbers

EQUALITY_TOLERANCE = 1e-4
FORMS = (
    "a function g that means g(x) <= 0, or SciPy's LinearConstraint, NonlinearConstraint, Bounds "
    "or {'type': ..., 'fun': ...}"
)


def total_excess(values: Array, low: Any = -np.inf, high: Any = 0.0) -> Array:
    """For each row, the sum of the amounts by which it lies outside [low, high]. NaN gives inf."""
    with np.errstate(invalid="ignore", over="ignore"):
        excess = np.where(values > high, values - high, np.where(values < low, low - values, 0.0))
        excess[np.isnan(values)] = np.inf
        # Added from left to right, so that a point gets the same bits alone and in a batch.
        return np.cumsum(excess, axis=1)[:, -1] if excess.size else np.zeros(len(values))


class Constraint:
    """``low <= g(x) <= high``, where g returns one number or several."""

    tolerance = EQUALITY_TOLERANCE

    def __init__(self, name: str, g: Callable[[Array], Any], batched: bool = False) -> None:
        self.name, self.g, self.batched = name, g, batched
        self.low, self.high = np.array([-np.inf]), np.array([0.0])
        self.has_equality = False

    def set_limits(self, low: Any, high: Any, tolerance: float) -> None:
        """Take SciPy's ``lb`` and ``ub``. Where they are equal, leave ``tolerance`` either side."""
        try:
            low, high = np.array(np.broadcast_arrays(np.ravel(low), np.ravel(high)), dtype=float)
        except (TypeError, ValueError):
            raise ValueError(f"{self.name} needs numbers of one length as lb and ub.") from None
        if not (low <= high).all():
            raise ValueError(
                f"{self.name} can never be met: lb is {low} and ub is {high}. Give lb <= ub, with "
                "-np.inf or np.inf for an open side."
            )
        margin = np.where(low == high, tolerance, 0.0)
        self.low, self.high = low - margin, high + margin
        self.has_equality, self.tolerance = bool((low == high).any()), tolerance

    def violations(self, points: Array) -> Array:
        """How far each of the (n, D) points is from meeting this constraint."""
        if self.batched:
            return total_excess(self._of_batch(points))
        return total_excess(np.array([self._at(point) for point in points]), self.low, self.high)

    def misses(self, points: Array) -> Array:
        """For each point, by how much g is above each of its equalities."""
        values = np.array([self._at(point) for point in points])
        equal = np.isclose(self.high - self.low, 2 * self.tolerance, rtol=1e-3, atol=0)
        return np.where(equal, values - (self.low + self.high) / 2, 0.0)

    def _call(self, x: Array) -> Array:
        try:
            returned = self.g(x.copy())
            refuse_truth(self.name, returned)
            return real_numbers(returned, self.name)
        except Exception as error:
            where = x.tolist() if x.ndim == 1 else np.array2string(x, threshold=20)
            how = "at x =" if x.ndim == 1 else "with vectorized=True, one point in each row:"
            error.add_note(f"{self.name} was called {how} {where}.")
            raise

    def _at(self, point: Array) -> Array:
        values = self._call(point).ravel()
        if len(self.low) not in (1, len(values)):
            raise ValueError(
                f"{self.name} gave {len(values)} number(s), but its lb and ub have "
                f"{len(self.low)}. Give one limit for all, or one for each."
            )
        return values

    def _of_batch(self, points: Array) -> Array:
        values = self._call(points)
        if values.ndim not in (1, 2) or len(values) != len(points):
            raise ValueError(
                f"With vectorized=True {self.name} gets an array of shape {points.shape}, one "
                f"point in each row, and must return a number or a row for each. It returned shape "
                f"{values.shape}. Use X[:, 0] for the first variable, and np.column_stack to join."
            )
        return values.reshape(len(points), -1)


def refuse_truth(name: str, values: Any) -> None:
    """True would count as 1, a violation: the reverse of what ``x > 0`` means."""
    if _is_truth(values):
        raise TypeError(
            f"{name} gave True or False. Give a number that is at most 0 where the constraint "
            "holds: for a <= b, that is a - b."
        )


def _is_truth(returned: Any) -> bool:
    if isinstance(returned, list | tuple):
        return any(map(_is_truth, returned))
    return isinstance(returned, bool) or getattr(returned, "dtype", None) == np.bool_


def read_constraints(
    given: Any, dimensions: int, vectorized: bool, tolerance: float
) -> list[Constraint]:
    """Checked constraints from one, or from a list. Only plain functions are ever vectorized."""
    tolerance = checks.number("equality_tolerance", tolerance, 0)
    if given is None:
        return []
    several = isinstance(given, Iterable) and not isinstance(given, Mapping | str)
    return [
        _read_one(f"constraints[{index}]", one, dimensions, vectorized, tolerance)
        for index, one in enumerate(given if several else [given])
    ]


def _read_one(
    name: str, given: Any, dimensions: int, vectorized: bool, tolerance: float
) -> Constraint:
    if isinstance(given, Constraint):
        return given
    if callable(given):
        return Constraint(name, given, vectorized)
    if isinstance(given, Mapping) and callable(given.get("fun")):
        checks.choice(f"{name}['type']", given.get("type"), ("eq", "ineq"))
        constraint = Constraint(name, _WithArguments(given["fun"], given.get("args", ())))
        constraint.set_limits(0, 0 if given["type"] == "eq" else np.inf, tolerance)
        return constraint
    if not (hasattr(given, "lb") and hasattr(given, "ub")):
        raise TypeError(f"{name} must be {FORMS}, not {reprlib.repr(given)}.")
    if np.any(getattr(given, "keep_feasible", False)):
        raise ValueError(
            f"{name} has keep_feasible=True, but a swarm also evaluates infeasible points. Leave "
            "it out, and let the objective return NaN where it has no value."
        )
    g = getattr(given, "fun", np.asarray)
    if hasattr(given, "A"):
        if given.A.shape[1] != dimensions:
            raise ValueError(
                f"{name} has a matrix with {given.A.shape[1]} column(s) for {dimensions} "
                "variable(s). Give it one column for each."
            )
        g = given.A.dot
    constraint = Constraint(name, g)
    constraint.set_limits(given.lb, given.ub, tolerance)
    return constraint


class _WithArguments:
    """``g(x, *args)`` as a function of x. Unlike a lambda, it can be pickled."""

    def __init__(self, g: Callable[..., Any], args: Any) -> None:
        self.g, self.args = g, args

    def __call__(self, x: Array) -> Any:
        return self.g(x, *self.args)
