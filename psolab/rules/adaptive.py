"""ADAPTIVE: equation (1), steered by what the swarm learns from its *elite*, the best pbests.

Their centre says where to go. Their covariance C says which way the valley runs, and how wide it
is. Before each move, with offsets measured from the centre of the move before:

    C <- C + b * (C - covariance of the worst positions)        unlearn
    C <- (1 - a) * C + a * (covariance of the elite)            learn

Measuring from the *old* centre stretches C along the way that the swarm is going, so a swarm on a
slope lengthens its steps where it would otherwise shrink to a halt. The shape of C is many numbers,
so a is low in many dimensions. Its overall size is one number, and is learned faster.

The combination is this course's own. Learning C, weighting by rank and unlearning come from CMA-ES.
Lesson 09 adds the parts one at a time, and credits each.
"""

import math

import numpy as np

from ..engine.arrays import Array, Indices
from ..engine.box import Box
from ..engine.running.feasible import comparable
from ..engine.running.move import Move
from ..engine.settings import learns
from .axes import Axes, stretch

#: The elite's share of the swarm, for each choice of the setting ``elite``.
ELITE_SHARES = {"equal": 0.25, "ranked": 0.4}
#: C is in effect an average over MEMORY * D**1.5 points: a larger matrix needs more.
MEMORY = 1.3
SIZE_RATE = 0.1
#: b, as a share of the rate of learning. Much more, and C collapses in a narrow valley.
UNLEARNING = 0.3
#: The most that one unlearning may take from any direction. Below 1, so no variance turns negative.
MOST_UNLEARNED = 0.7
#: With more variables than this, C keeps only its diagonal, and averages over 0.4 * D points.
MOST_AXES = 100
DIAGONAL_MEMORY = 0.4
#: The least spread of a whole-number variable. With less it would never round to a neighbour.
INTEGER_SPREAD = 0.2
#: With more variables than this, the widening at a constraint fades.
FEW_VARIABLES = 3
#: Values that differ by less than this share of their size are taken as equal.
SAME = 1e-13
TINY = 1e-300


class Adaptive:
    """The rule behind the settings from ``axes`` to ``widen``, ``rule`` apart."""

    elite = True

    def __init__(self) -> None:
        self.learned: Elite | None = None
        self.restarts: Restarts | None = None
        self.scatter: Array | None = None
        #: For each particle, the moves since its pbest last changed.
        self.ages = np.array(0)

    def prepare(self, move: Move) -> None:
        """Forget stale pbests. Then restart if the swarm is spent, or else learn from the elite."""
        settings = move.settings
        if self.learned is None and learns(settings):
            self.learned = knowing_nothing(move, move.x)
        if self.restarts is None and settings.restart:
            self.restarts = Restarts(starting_spread(move, move.x))

        if settings.forget:
            self.ages = np.where(move.improved, 0, self.ages + 1)
            stale = (self.ages >= settings.forget) & (move.pbest_ranks > 0)  # never the leader's
            move.replace_pbests(stale)
            self.ages[stale] = 0

        count = max(2, int(ELITE_SHARES[settings.elite] * len(move.x)))
        elite, learned = move.pbest_ranks.argsort()[:count], self.learned
        if self.restarts and not move.slack and self.restarts.due(move, elite):
            positions = self.restarts.draw(move)
            move.restart(positions)
            self.learned = learned and knowing_nothing(move, positions)
        elif learned:
            ranks = np.arange(1, len(elite) + 1)
            ranked = settings.elite == "ranked"
            weights = np.log((len(elite) + 0.5) / ranks) if ranked else np.ones(len(elite))
            if settings.unlearn:
                learned.unlearn(move.x[move.ranks.argsort()[::-1][:count]], weights)
            learned.learn(move.pbest[elite], weights)
            if settings.scatter:
                normal = move.rng.standard_normal(move.x.shape)
                self.scatter = settings.scatter * widening(move) * learned.shaped(normal)

    def __call__(self, move: Move) -> tuple[Array, Array, Array]:
        """Equation (1), with its own guide for each particle, and r1 and r2 along the axes."""
        settings, learned = move.settings, self.learned
        guide = learned.centre if learned and settings.guide == "centre" else move.guide
        move.aim_at(guide if self.scatter is None else guide + self.scatter)
        axes = learned.axes() if learned and settings.axes == "principal" else None
        cognitive = stretch(move.c1 * move.r1, move.pbest - move.x, axes)
        social = stretch(move.c2 * move.r2, move.guide - move.x, axes)
        return move.w * move.v, cognitive, social


class Elite:
    """The elite's centre, and its covariance C in units of the starting spread."""

    #: The deviation along each principal axis, once there has been something to learn from.
    _lengths: Array

    def __init__(self, move: Move, positions: Array) -> None:
        spread = starting_spread(move, positions)
        self._free = spread > 0
        self._unit = np.where(self._free, spread, 1.0)
        self._covariance = self._identity(len(spread))
        self._least_variance = np.full(len(spread), TINY)
        if (integers := move.integers) is not None:
            self._least_variance[integers] = (INTEGER_SPREAD / self._unit[integers]) ** 2
        self.centre = centre_of(positions, np.ones(len(positions)))

    def learn(self, elite: Array, weights: Array) -> None:
        """Move C towards the elite's covariance, and the centre to theirs."""
        seen, count = self._covariance_of(elite - self.centre, weights), worth(weights)
        a = count / (count + self._memory())
        self._keep((1 - a) * self._growth(seen) * self._covariance + a * seen)
        self.centre = centre_of(elite, weights)
        self._find_axes()

    def unlearn(self, worst: Array, weights: Array) -> None:
        """Narrow C in the directions that led to the worst positions."""
        if not hasattr(self, "_lengths"):
            return  # these positions are the start, which C did not choose
        # Only the directions count, or one wild miss would wipe out a whole axis.
        offsets, dimensions = worst - self.centre, self._free.sum()
        lengths = np.linalg.norm(self._in_deviations(offsets), axis=1, keepdims=True)
        seen = dimensions * self._covariance_of(offsets / np.maximum(lengths, TINY), weights)
        b = min(UNLEARNING * worth(weights) / self._memory(), MOST_UNLEARNED / dimensions)
        self._keep(self._covariance + b * (self._covariance - seen))

    def shaped(self, normal: Array) -> Array:
        """Standard normal rows, made into offsets that are spread as the elite is."""
        return (normal * self._lengths) @ self.back

    def axes(self) -> Axes | None:
        return Axes(self.onto, self.back)

    def _growth(self, seen: Array) -> float:
        """The factor on the size of C, judged by the variables that can still shrink."""
        variances = diagonal(self._covariance)
        ratios = (diagonal(seen) / variances)[self._free & (variances > self._least_variance)]
        return 1 + SIZE_RATE * (ratios.mean() - 1) if ratios.size else 1.0

    def _keep(self, covariance: Array) -> None:
        variances = diagonal(covariance)
        np.maximum(variances, self._least_variance, out=variances)
        if np.isfinite(covariance).all():
            self._covariance = covariance

    def _identity(self, dimensions: int) -> Array:
        return np.eye(dimensions)

    def _memory(self) -> float:
        return MEMORY * self._free.sum() ** 1.5

    def _covariance_of(self, offsets: Array, weights: Array) -> Array:
        rows = offsets / self._unit * np.sqrt(weights)[:, None]
        return rows.T @ rows / weights.sum()

    def _find_axes(self) -> None:
        # The axes are found with every variable scaled to a spread of 1. Otherwise a variable in
        # millions would drown one in millionths.
        spread = np.sqrt(diagonal(self._covariance))
        variances, directions = np.linalg.eigh(self._covariance / spread / spread[:, None])
        self._lengths = np.sqrt(np.abs(variances))
        scale = np.maximum(spread * self._unit, TINY)
        self.onto, self.back = directions / scale[:, None], directions.T * scale * self._free

    def _in_deviations(self, offsets: Array) -> Array:
        return offsets @ self.onto / self._lengths


class DiagonalElite(Elite):
    """Only each variable's own variance, so that a move costs about D operations a particle."""

    def shaped(self, normal: Array) -> Array:
        return normal * (self._lengths * self._free)

    def axes(self) -> None:
        return None

    def _identity(self, dimensions: int) -> Array:
        return np.ones(dimensions)

    def _memory(self) -> float:
        return DIAGONAL_MEMORY * self._free.sum()

    def _covariance_of(self, offsets: Array, weights: Array) -> Array:
        return weights @ (offsets / self._unit) ** 2 / weights.sum()

    def _find_axes(self) -> None:
        self._lengths = np.maximum(np.sqrt(self._covariance) * self._unit, TINY)

    def _in_deviations(self, offsets: Array) -> Array:
        return offsets / self._lengths


class Restarts:
    """Decides when a swarm is spent, and where it begins again. Only gbest is kept."""

    def __init__(self, spread: Array) -> None:
        self._reach = math.sqrt(3) * spread
        self._leading: tuple[float, float] | None = None
        self._idle_moves = 0

    def due(self, move: Move, elite: Indices) -> bool:
        """Asked once a move: is the whole elite equally good, or has its leader long been stuck?"""
        first, last = (
            comparable(move.pbest_violations[index], move.pbest_costs[index])
            for index in elite[[0, -1]]
        )
        self._idle_moves = self._idle_moves + 1 if first == self._leading else 0
        self._leading = first
        level = all(math.isclose(a, b, rel_tol=SAME) for a, b in zip(first, last, strict=True))
        return (level and len(elite) > 1) or self._idle_moves >= 50 + 5 * len(self._reach)

    def draw(self, move: Move) -> Array:
        """New positions: anywhere in the box, or with no box, round gbest as wide as the start."""
        self._leading = None
        shares = move.rng.random(move.x.shape)
        if move.low is None or move.high is None:
            return move.gbest + (2 * shares - 1) * self._reach
        return Box(move.low, move.high).scale(shares)


def widening(move: Move) -> float:
    """The factor on the scatter: up to 1.25, when half of the swarm is infeasible.

    Between two constraints the elite is cut off on both sides, and would shrink faster than it
    travels. That matters only with few variables, where C follows the elite closely.
    """
    if not move.settings.widen:
        return 1.0
    outside = np.count_nonzero(move.violations > move.slack) / len(move.x)
    return 1 + outside * (1 - outside) * min(1, FEW_VARIABLES / move.x.shape[1])


def knowing_nothing(move: Move, positions: Array) -> Elite:
    """An elite that knows only how these positions are spread."""
    return (Elite if positions.shape[1] <= MOST_AXES else DiagonalElite)(move, positions)


def starting_spread(move: Move, positions: Array) -> Array:
    """Each variable's own unit of length: how far apart the particles began. 0 if it is fixed."""
    extent, otherwise = np.ptp(positions, axis=0), np.maximum(np.abs(positions[0]), 1.0)
    if move.low is not None and move.high is not None:
        otherwise = move.high - move.low
    return np.where(extent > 0, extent, otherwise) / np.sqrt(12)  # a uniform spread's deviation


def centre_of(points: Array, weights: Array) -> Array:
    # Exact where all points agree, as a plain mean is not, so that a fixed variable stays fixed.
    return points[0] + (weights[:, None] * (points - points[0])).sum(axis=0) / weights.sum()


def worth(weights: Array) -> float:
    """How many points of equal weight would tell as much as these."""
    return weights.sum() ** 2 / (weights @ weights)


def diagonal(covariance: Array) -> Array:
    """The variances, as a view that can be written to."""
    return covariance.ravel()[:: len(covariance) + 1] if covariance.ndim == 2 else covariance
