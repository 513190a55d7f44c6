"""What a swarm remembers: each particle's best point, and the best of them all.

    pbest <- x          if f(x) is better than f(pbest)         (3)
    gbest <- pbest      if f(pbest) is better than f(gbest)     (4)

"Better" is strict: a tie keeps the older point. The engine always minimizes a *cost*, which is
f, or -f when maximizing. A cost of NaN is worse than any number, infinity included.
"""

import numpy as np

from .arrays import Array, Layout, Mask


def is_better(new: Array, old: Array) -> Mask:
    """Where ``new`` is strictly better than ``old``."""
    return (new < old) | (np.isnan(old) & ~np.isnan(new))


class Bests:
    """pbest and gbest with their costs. A cost of NaN means that there is no best yet."""

    def __init__(self, positions: Array, layout: Layout) -> None:
        self.pbest = positions.copy(order="K")
        self.pbest_costs = np.full(positions.shape[:-1], np.nan)
        self.gbest = positions[0].copy(order="K")
        self.gbest_cost = np.full(layout.run_shape, np.nan)
        self._each_run = layout.each_run
        # Once every particle has a best, a plain ``<`` is right and much quicker.
        self._complete = False

    def standing(self) -> Array:
        """A number for each pbest, lower for better and never NaN."""
        if self._complete:
            return self.pbest_costs
        order = np.argsort(self.pbest_costs, axis=0, kind="stable")
        return np.argsort(order, axis=0).astype(float)

    def remember(self, who: slice, positions: Array, costs: Array) -> None:
        """Apply equations (3) and (4) to the particles that have just been evaluated."""
        pbest_costs = self.pbest_costs[who]
        improved = costs < pbest_costs if self._complete else is_better(costs, pbest_costs)
        np.copyto(self.pbest[who], positions, where=improved[..., None])
        np.copyto(pbest_costs, costs, where=improved)
        if not self._complete:
            self._complete = not np.isnan(self.pbest_costs).any()

        leader = (self.standing().argmin(axis=0), *self._each_run)
        cost = self.pbest_costs[leader]
        if self._each_run:
            record = is_better(cost, self.gbest_cost)
            np.copyto(self.gbest, self.pbest[leader], where=record[:, None])
            self.gbest_cost = np.where(record, cost, self.gbest_cost)
        elif not (cost >= self.gbest_cost or cost != cost):
            # One assignment, so that an interrupt cannot part a point from its cost.
            self.gbest, self.gbest_cost = self.pbest[leader].copy(), cost
