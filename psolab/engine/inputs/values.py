"""Checking what a user's function returns."""

import reprlib
from typing import Any

import numpy as np

from ..arrays import Array


def one_number(value: Any) -> float:
    """What f returned for a point, as a float."""
    values = real_numbers(value)
    if values.size != 1:
        raise ValueError(
            f"The objective returned shape {values.shape} for one point, but must return one "
            "number. Add the parts up, or pass vectorized=True if it takes a batch of points."
        )
    return float(values.item())


def one_number_each(returned: Any, shape: tuple[int, ...]) -> Array:
    """What f returned for a batch of that shape, as one float for each row."""
    values = real_numbers(returned)
    if values.shape == shape[:1] or (values.shape == shape and shape[1] == 1):
        return values.reshape(-1)
    got = "a single number" if values.ndim == 0 else f"shape {values.shape}"
    raise ValueError(
        f"With vectorized=True the objective gets an array of shape {shape}, one point in each "
        f"row, and must return shape ({shape[0]},). It returned {got}. Work along axis=1, as in "
        "np.sum(X**2, axis=1), or pass vectorized=False to get one point at a time."
    )


def real_numbers(
    returned: Any, who: str = "The objective", wanted: str = "one real number for each point"
) -> Array:
    """What ``who`` returned, as a new float array."""
    try:
        values = np.asarray(returned)
    except ValueError:
        raise TypeError(
            f"{who} returned parts of different shapes: {reprlib.repr(returned)}. "
            f"Make it return {wanted}."
        ) from None
    if values.dtype.kind == "O" and any(value is None for value in values.flat):
        raise TypeError(f"{who} returned None, not a number. Is a return statement missing?")
    if values.dtype.kind == "c":
        raise TypeError(
            f"{who} returned a complex number, and those have no order. "
            "Return its real part, or abs() of it."
        )
    number_like = values.dtype.kind == "O" and all(hasattr(v, "__float__") for v in values.flat)
    if values.dtype.kind not in "biuf" and not number_like:
        raise TypeError(
            f"{who} returned {reprlib.repr(returned)}, a {type(returned).__name__}. "
            f"Make it return {wanted}."
        )
    values = values.astype(float)
    if isinstance(returned, np.ndarray) and hasattr(returned, "mask"):
        return np.where(returned.mask, np.nan, values)
    return values
