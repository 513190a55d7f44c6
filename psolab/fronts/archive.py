"""What a swarm with several objectives remembers: a pbest for each particle, and the front."""

from typing import NamedTuple

import numpy as np

from ..engine.arrays import Array
from ..engine.bests import Bests
from .dominance import dominates, thinned, undominated


class Archive(NamedTuple):
    """Points, none of which dominates another. Until one is feasible, the nearest to it."""

    x: Array
    values: Array
    violations: Array

    def joined(self, new: "Archive", size: int) -> "Archive":
        """The best ``size`` of both."""
        x, values, violations = map(np.concatenate, zip(self, new, strict=True)) if self else new
        if not len(x):
            return new
        kept = np.flatnonzero(violations == violations.min())
        kept = kept[undominated(values[kept])]
        kept = kept[thinned(values[kept], size)]
        return Archive(x[kept], values[kept], violations[kept])

    def __bool__(self) -> bool:
        return len(self.x) > 0


class FrontBests(Bests):
    """Feasibility first, then dominance. A point with a value that is not finite never counts."""

    pbest_violations: Array

    def __init__(self, points: Array, size: int) -> None:
        super().__init__(points)
        self.size, self.pbest_violations = size, np.full(len(points), np.inf)
        self.front = Archive(points[:0], np.zeros((0, 0)), np.zeros(0))

    def remember(self, who: slice, points: Array, scores: Array) -> None:
        """``scores`` has a row for every particle: its values, then its violation."""
        self.costs, violations = scores[:, :-1], scores[:, -1]
        counted = np.isfinite(self.costs).all(axis=1)
        if not self.front:
            self.pbest_costs = np.full_like(self.costs, np.inf)
        arrivals = Archive(points[counted], self.costs[counted], violations[counted])
        self.front = self.front.joined(arrivals, self.size)

        # Equation (3). Where neither point dominates, the newer wins.
        new, old = violations, self.pbest_violations
        kept = np.where(new == old, dominates(self.pbest_costs, self.costs), old < new)
        replaced = counted & ~kept
        self.pbest[replaced], self.pbest_costs[replaced] = points[replaced], self.costs[replaced]
        self.pbest_violations[replaced] = violations[replaced]
