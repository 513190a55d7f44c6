"""The fully informed swarm, from Mendes, Kennedy and Neves (2004).

    v <- w*v + the mean over the neighbours k of (c1 + c2) * r_k * (pbest_k - x)

Every neighbour pulls, and not only the best one. As in the paper's "U" topologies, a particle is
not its own neighbour.
"""

import numpy as np

from ..engine.arrays import Array
from ..engine.running.move import Move


def fully_informed(move: Move) -> dict[str, Array]:
    """Each link between two particles has random numbers of its own, in place of r1 and r2."""
    hears = move.neighbours.copy()
    np.fill_diagonal(hears, hears.sum(axis=1) == 1)  # with nobody else, it listens to itself
    listeners, speakers = hears.nonzero()
    arrows = move.pbest[speakers] - move.x[listeners]
    pulls = (move.c1 + move.c2) * move.rng.random(arrows.shape) * arrows
    counts = hears.sum(axis=1)
    totals = np.add.reduceat(pulls, counts.cumsum() - counts)  # over each particle's own links
    return {"momentum": move.w * move.v, "social": totals / counts[:, None]}
