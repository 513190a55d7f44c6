"""Calling the user's function, counting the calls, and checking what comes back."""

import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from .arrays import Array


class Objective:
    """Turns points into costs: f, or -f when maximizing. f only ever sees copies."""

    def __init__(
        self, f: Callable[..., Any], vectorized: bool, args: Any = (), maximize: bool = False
    ) -> None:
        if not callable(f):
            raise TypeError(
                f"The objective must be a function, not {reprlib.repr(f)}. "
                "Pass f itself, without calling it."
            )
        self.f = f
        self.vectorized = vectorized
        self.args = args if isinstance(args, tuple) else (args,)
        self.sign = -1.0 if maximize else 1.0
        self.evaluations = 0
        #: The points and costs of a batch that was cut short, with NaN where f never answered.
        self.unfinished: tuple[Array, Array] | None = None

    def __call__(self, points: Array) -> Array:
        """The cost of each point. ``points`` is ``(n, D)`` or ``(n, runs, D)``."""
        if points.ndim > 2:
            return self(points.reshape(-1, points.shape[-1])).reshape(points.shape[:-1])
        if not self.vectorized:
            values = self._one_by_one(points)
        elif self.evaluations == 0 and len(points) == points.shape[1] > 1:
            # With as many particles as dimensions, a sum along the wrong axis has the right
            # shape. Splitting the first batch exposes it at no extra evaluation.
            values = np.concatenate([self._at_once(points[:-1]), self._at_once(points[-1:])])
        else:
            values = self._at_once(points)
        return values if self.sign > 0 else -values

    def _one_by_one(self, points: Array) -> Array:
        f, args = self.f, self.args
        values: list[float] = []
        try:
            for point in points.copy():
                value = f(point, *args)
                values.append(value if isinstance(value, float) else one_number(value))
        except BaseException as error:
            missing = [np.nan] * (len(points) - len(values))
            self.unfinished = points, self.sign * np.array(values + missing)
            if missing and isinstance(error, Exception):
                error.add_note(f"The objective was called at x = {points[len(values)].tolist()}.")
            raise
        finally:
            self.evaluations += len(values)
        return np.array(values)

    def _at_once(self, points: Array) -> Array:
        try:
            values = self.f(points.copy(order="K"), *self.args)
        except Exception as error:
            error.add_note(
                f"With vectorized=True the objective was called with an array of shape "
                f"{points.shape}, one point in each row:\n{np.array2string(points, threshold=20)}"
            )
            raise
        self.evaluations += len(points)
        if type(values) is np.ndarray and values.dtype == float and values.shape == (len(points),):
            return values.copy()  # f may write to its array again
        return one_number_each(values, points.shape)


def one_number(value: Any) -> float:
    """What f returned for a point, as a float."""
    values = _real_numbers(value)
    if values.size != 1:
        raise ValueError(
            f"The objective returned shape {values.shape} for one point, but must return one "
            "number. Add the parts up, or pass vectorized=True if it takes a batch of points."
        )
    return float(values.item())


def one_number_each(returned: Any, shape: tuple[int, ...]) -> Array:
    """What f returned for a batch of that shape, as one float for each row."""
    values = _real_numbers(returned)
    if values.shape == shape[:1] or (values.shape == shape and shape[1] == 1):
        return values.reshape(-1)
    got = "a single number" if values.ndim == 0 else f"shape {values.shape}"
    raise ValueError(
        f"With vectorized=True the objective gets an array of shape {shape}, one point in each "
        f"row, and must return shape ({shape[0]},). It returned {got}. Work along axis=1, as in "
        "np.sum(X**2, axis=1), or pass vectorized=False to get one point at a time."
    )


def _real_numbers(returned: Any) -> Array:
    try:
        values = np.asarray(returned)
    except ValueError:
        values = np.array("ragged")
    if values.dtype.kind == "O" and any(value is None for value in values.flat):
        raise TypeError("The objective returned None, not a number. Is a return statement missing?")
    if values.dtype.kind == "c":
        raise TypeError(
            "The objective returned a complex number, and those have no order. "
            "Return its real part, or abs() of it."
        )
    number_like = values.dtype.kind == "O" and all(hasattr(v, "__float__") for v in values.flat)
    if values.dtype.kind not in "biuf" and not number_like:
        raise TypeError(
            f"The objective returned {reprlib.repr(returned)}, a {type(returned).__name__}. "
            "Make it return one real number for each point."
        )
    values = values.astype(float)
    if isinstance(returned, np.ndarray) and hasattr(returned, "mask"):
        return np.where(returned.mask, np.nan, values)
    return values
