"""Reading ``bounds``, and the mistakes that people make with it."""

import reprlib
import warnings
from typing import Any

import numpy as np

from ..arrays import Array
from . import checks

FORM = "bounds must be one (low, high) pair for each variable, such as [(-5, 5), (0, 1)]"
FROM_COLUMNS = "This looks like (lows, highs): pass list(zip(lows, highs)) instead."


def read_pairs(bounds: Any) -> Array:
    """Checked (low, high) rows from pairs, or from a ``scipy.optimize.Bounds``."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    elif isinstance(bounds, zip):
        bounds = list(bounds)
    try:
        pairs = checks.finite_array("bounds", bounds)
    except ValueError as error:
        raise ValueError(
            f"{error} For a search without walls, give minimize bounds=None and starting positions."
        ) from None
    _check_shape(pairs, bounds)
    for variable, (low, high) in enumerate(pairs.tolist()):
        if low > high:
            raise ValueError(
                f"bounds[{variable}] is reversed: its low, {low:g}, is above its high, {high:g}. "
                f"Write ({high:g}, {low:g})."
            )
        if high - low > 1e300:
            raise ValueError(f"bounds[{variable}] is too wide for floating point. Narrow it.")
    return pairs


def _check_shape(pairs: Array, bounds: Any) -> None:
    if pairs.shape == (2,):
        pair = f"({pairs[0]:g}, {pairs[1]:g})"
        raise ValueError(f"{FORM}. Write [{pair}] for one variable, or [{pair}] * D for D.")
    if pairs.ndim != 2 or pairs.shape[1] != 2 or len(pairs) == 0:
        mend = f" {FROM_COLUMNS}" if pairs.ndim == 2 and len(pairs) == 2 else ""
        raise ValueError(f"{FORM}, not {reprlib.repr(bounds)}.{mend}")
    # ([-5, -5], [5, 5]) has the right shape, but as pairs it would fix both variables.
    if len(pairs) != 2 or not (pairs[0] < pairs[1]).all():
        return
    both_fixed = (pairs[:, 0] == pairs[:, 1]).all()
    columns = isinstance(bounds, tuple) and not isinstance(bounds[0], tuple)
    if columns and both_fixed:
        raise ValueError(f"{FORM}. As pairs, {bounds} would fix both variables. {FROM_COLUMNS}")
    list_of_pairs = isinstance(bounds, list) and isinstance(bounds[0], tuple)
    if (both_fixed and not list_of_pairs) or (columns and isinstance(bounds[0], np.ndarray)):
        first, second = map(tuple, pairs.tolist())
        read = f"bounds is read as one pair for each variable, {first} and {second}."
        warnings.warn(f"{read} {FROM_COLUMNS}", stacklevel=2)
