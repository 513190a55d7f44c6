"""What a swarm remembers: each particle's best point, and the best of them all.

    pbest <- x          if f(x) is better than f(pbest)         (3)
    gbest <- pbest      if f(pbest) is better than f(gbest)     (4)

"Better" is strict: a tie keeps the older point. The engine always minimizes a *cost*, which is
f, or -f when maximizing. A cost of NaN is worse than any number, infinity included.

With constraints, feasibility comes first: the smaller violation is better, and the cost only
decides between equal violations, such as two of 0. A point whose cost is NaN still never counts.
"""

import math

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
        #: None until a point has come with a violation. Only a single run has constraints.
        self.pbest_violations: Array | None = None
        self.gbest_violation = 0.0
        #: Among pbests, a violation up to this counts as none. See ``slack.py``.
        self.slack = 0.0
        self._each_run = layout.each_run
        # Once every particle has a best, a plain ``<`` is right and much quicker.
        self._complete = False

    def standing(self) -> Array:
        """A number for each pbest, lower for better and never NaN."""
        if self._complete:
            return self.pbest_costs
        if self.pbest_violations is not None:
            return _places(self._beyond_slack(self.pbest_violations), self.pbest_costs)
        order = np.argsort(self.pbest_costs, axis=0, kind="stable")
        return np.argsort(order, axis=0).astype(float)

    def score_of(self, particle: int) -> tuple[float, float]:
        """One pbest as (violation, cost), a pair that compares as the points do."""
        violation = 0.0 if self.pbest_violations is None else self.pbest_violations[particle]
        return _comparable(violation, self.pbest_costs[particle])

    @property
    def gbest_score(self) -> tuple[float, float]:
        """gbest in the same form."""
        return _comparable(self.gbest_violation, float(self.gbest_cost))

    def forget_pbests(self) -> None:
        """Let the next point of each particle be its pbest, whatever came before."""
        self._complete = False
        self.pbest_costs.fill(np.nan)
        if self.pbest_violations is not None:
            self.pbest_violations.fill(np.inf)

    def remember(self, who: slice, positions: Array, costs: Array) -> None:
        """Apply equations (3) and (4) to the particles that have just been evaluated."""
        pbest_costs = self.pbest_costs[who]
        improved = costs < pbest_costs if self._complete else is_better(costs, pbest_costs)
        np.copyto(self.pbest[who], positions, where=improved[..., None])
        np.fmin(pbest_costs, costs, out=pbest_costs)
        if not self._complete:
            self._complete = not np.isnan(self.pbest_costs).any()

        if self._each_run:
            lowest = np.fmin.reduce(self.pbest_costs, axis=0)
            runs = np.flatnonzero(is_better(lowest, self.gbest_cost))
            self.gbest[runs] = self.pbest[self.standing()[:, runs].argmin(axis=0), runs]
            self.gbest_cost = np.fmin(self.gbest_cost, lowest)
            return
        leader = self.standing().argmin()
        cost = self.pbest_costs[leader]
        if not (cost >= self.gbest_cost or cost != cost):
            # One assignment, so that an interrupt cannot part a point from its cost.
            self.gbest, self.gbest_cost = self.pbest[leader].copy(), cost

    def remember_feasible_first(
        self, who: slice, positions: Array, costs: Array, violations: Array
    ) -> None:
        """Equations (3) and (4) for a run with constraints."""
        if self.pbest_violations is None:
            self.pbest_violations = np.full_like(self.pbest_costs, np.inf)
            self.gbest_violation = math.inf
        old_costs, old_violations = self.pbest_costs[who], self.pbest_violations[who]
        new, old = self._beyond_slack(violations), self._beyond_slack(old_violations)
        improved = np.where(new == old, is_better(costs, old_costs), (new < old) & ~np.isnan(costs))
        self.pbest[who][improved] = positions[improved]
        old_costs[improved], old_violations[improved] = costs[improved], violations[improved]

        best = np.lexsort((costs, violations, np.isnan(costs)))[0]
        cost, violation = costs[best], float(violations[best])
        first = np.isnan(self.gbest_cost) and not np.isnan(cost)
        if first or _comparable(violation, cost) < self.gbest_score:
            point = positions[best].copy()
            self.gbest, self.gbest_cost, self.gbest_violation = point, cost, violation

    def _beyond_slack(self, violations: Array) -> Array:
        return np.where(violations > self.slack, violations, 0.0)


def _comparable(violation: float, cost: float) -> tuple[float, float]:
    return (math.inf, math.inf) if math.isnan(cost) else (float(violation), float(cost))


def _places(violations: Array, costs: Array) -> Array:
    """Each point's place in the order of violation, then cost. Equal points share a place."""
    order = np.lexsort((costs, violations))
    violations, costs = violations[order], costs[order]
    places = np.zeros(len(order))
    places[order[1:]] = np.cumsum((violations[1:] != violations[:-1]) | (costs[1:] != costs[:-1]))
    return places
