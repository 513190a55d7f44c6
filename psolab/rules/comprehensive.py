"""Comprehensive learning (CLPSO), from Liang, Qin, Suganthan and Baskar (2006).

    v <- w*v + c1*r1*(exemplar - x)

There is no gbest. Each variable of a particle's *exemplar* comes from some particle's pbest: its
own, or else the better of two others. It keeps those teachers until it stops improving.
"""

import numpy as np

from ..engine.arrays import Array, Indices
from ..engine.running.move import Move

#: New teachers are chosen after so many moves in a row with no better pbest.
REFRESHING_GAP = 7
#: The velocity limit, as a share of the box's width.
LIMIT = 0.2


class ComprehensiveLearning:
    """``teachers[i, d]`` is the particle from whose pbest particle i takes variable d."""

    #: A particle that leaves the box is not evaluated. Its exemplar draws it back.
    inside_only = True

    def __init__(self) -> None:
        self.teachers: Indices = np.zeros(0, dtype=np.intp)
        self.idle: Indices = np.zeros(0, dtype=np.intp)

    def prepare(self, move: Move) -> None:
        if self.teachers.size:
            self.idle = np.where(move.improved, 0, self.idle + 1)
        else:
            self.teachers = np.zeros(move.x.shape, dtype=np.intp)
            self.idle = np.full(len(move.x), REFRESHING_GAP)
        stale = np.flatnonzero(self.idle >= REFRESHING_GAP)
        if stale.size:
            self.teachers[stale], self.idle[stale] = choose_teachers(move, stale), 0

    def __call__(self, move: Move) -> Array:
        exemplars = move.pbest[self.teachers, np.arange(move.x.shape[1])]
        move.aim_at(exemplars)
        v = move.w * move.v + move.c1 * move.r1 * (exemplars - move.x)
        limit = np.inf if move.low is None or move.high is None else LIMIT * (move.high - move.low)
        return np.minimum(np.maximum(v, -limit), limit)


def choose_teachers(move: Move, learners: Indices) -> Indices:
    """A row of teachers for each of these particles."""
    (particles, dimensions), own = move.x.shape, learners[:, None]
    # From 0.05 for the first particle to 0.5 for the last, so that some stay put and some roam.
    chance = 0.05 + 0.45 * np.expm1(10 * own / max(particles - 1, 1)) / np.expm1(10)
    draws = move.rng.random((3, len(learners), dimensions))
    # At least one variable is borrowed: the one with the lowest draw, which is any at random.
    borrowed = (draws[0] < chance) | (draws[0] == draws[0].min(axis=1, keepdims=True))
    one, other = (own + 1 + (draws[1:] * (particles - 1)).astype(int)) % particles  # not itself
    winners = np.where(move.pbest_ranks[one] < move.pbest_ranks[other], one, other)
    return np.where(borrowed, winners, own)
