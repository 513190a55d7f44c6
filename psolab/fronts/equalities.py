"""Putting particles onto the equality constraints, by Newton's method.

One swarm can close in on one point of an equality. It cannot do so for a hundred points of a front
at once, and so would leave most of the front infeasible. This calls the constraints, and never f.
"""

from collections.abc import Sequence

import numpy as np

from ..engine.arrays import Array, Mask
from ..engine.box import Box
from ..engine.inputs.constraints import Constraint

MOST_STEPS = 8
#: The step by which a slope is measured, as a share of the box.
NUDGE = 1e-7


def onto_equalities(x: Array, equalities: Sequence[Constraint], box: Box, free: Mask) -> Array:
    """New points near ``x``, (n, D), changed only in the ``free`` variables."""

    def misses(points: Array) -> Array:
        return np.hstack([equality.misses(points) for equality in equalities])

    x, movable, off = x.copy(), np.tile(free, (len(x), 1)), np.arange(len(x))
    for _ in range(MOST_STEPS):
        missed = misses(x[off])
        size = abs(missed).max(axis=1)
        still = np.isfinite(size) & (size > equalities[0].tolerance / 2)
        off, missed = off[still], missed[still]
        if not off.size:
            break
        slopes = np.zeros((*missed.shape, x.shape[1]))
        for d in np.flatnonzero(free):
            nudged = x[off]
            inwards = np.where(nudged[:, d] < box.low[d] + box.width[d] / 2, NUDGE, -NUDGE)
            nudged[:, d] += inwards * box.width[d]
            slopes[..., d] = (misses(nudged) - missed) / inwards[:, None]
        slopes = np.where(np.isfinite(slopes) & movable[off, None], slopes, 0)
        aims = x[off] - (np.linalg.pinv(slopes) @ missed[..., None])[..., 0] * box.width
        x[off] = aims.clip(box.low, box.high)
        movable[off] &= x[off] == aims  # one that has met a wall leaves the rest to the others
    return x
