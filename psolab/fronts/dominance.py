"""Which of two points is better, and which of many is most crowded. Lower is always better."""

import numpy as np

from ..engine.arrays import Array, Indices, Mask


def dominates(one: Array, other: Array) -> Mask:
    """Where ``one`` is no worse in any objective, and better in some. Objectives come last."""
    return np.logical_and((one <= other).all(axis=-1), (one < other).any(axis=-1))


def undominated(values: Array) -> Mask:
    """The rows that no other row dominates. Of equal rows, only the first."""
    no_worse = np.ones((len(values), len(values)), dtype=bool)
    for objective in values.T:
        no_worse &= objective[:, None] <= objective
    earlier = np.tri(len(values), k=-1, dtype=bool).T
    return ~(no_worse & (earlier | ~no_worse.T)).any(axis=0)


def scaled(values: Array) -> Array:
    """Each objective from 0 to 1, so that its units do not matter."""
    low, high = values.min(axis=0) / 2, values.max(axis=0) / 2  # halves cannot overflow
    return (values / 2 - low) / np.where(high > low, high - low, 1.0)


def crowding(values: Array) -> Array:
    """The crowding distance of Deb et al. (2002): the gaps between each row's two neighbours."""
    room = np.zeros(len(values))
    for objective in scaled(values).T:
        order = objective.argsort(kind="stable")
        room[order[1:-1]] += objective[order[2:]] - objective[order[:-2]]
        room[order[[0, -1]]] = np.inf
    return room


def thinned(values: Array, size: int) -> Indices:
    """Which ``size`` rows of a front to keep, so that they cover it evenly."""
    kept = np.arange(len(values))
    if len(kept) > size and values.shape[1] > 2:
        return _least_redundant(values, size)
    while len(kept) > size:
        # A few at a time, because each one that goes gives its neighbours room.
        going = max(1, (len(kept) - size) // 3)
        kept = np.delete(kept, crowding(values[kept]).argsort(kind="stable")[:going])
    return kept


def _least_redundant(values: Array, size: int) -> Indices:
    """Drop the row that another comes nearest to dominating, and repeat: after Li et al. (2014).

    Beyond two objectives, a row's neighbours in one objective are seldom near it, so the crowding
    distance says little.
    """
    lead = np.zeros((len(values), len(values)))
    for objective in scaled(values).T:
        lead += np.maximum(objective - objective[:, None], 0) ** 2
    np.fill_diagonal(lead, np.inf)
    kept = np.ones(len(values), dtype=bool)
    for _ in range(len(values) - size):
        row = lead.argmin() // len(values)
        kept[row], lead[row], lead[:, row] = False, np.inf, np.inf
    return np.flatnonzero(kept)
