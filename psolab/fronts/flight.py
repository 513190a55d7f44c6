"""One move towards a front.

Each particle takes its guide from the archive, the less crowded of two members, and flies by
equations (1) and (2). That much is SMPSO, from Nebro et al. (2009). Its mutation is replaced by our
own, which does not rely on an optimum at a wall or at the centre: half of the particles jump to a
blend of their guide and another member, with a variable or two changed.
"""

from collections.abc import Sequence

import numpy as np

from ..engine.arrays import Array
from ..engine.box import Box
from ..engine.flight import EVERYONE, Flight
from ..engine.inputs.constraints import Constraint
from ..engine.inputs.start import Start
from .archive import FrontBests
from .dominance import crowding
from .equalities import onto_equalities
from .objectives import stacked

JUMPING = 0.5
#: The share of changes that are the gap between two pbests, which shrinks as the swarm settles.
BY_A_GAP = 0.5
#: The others are normal, with a spread of 2% to 60% of the box, and let it leave a false front.
SPREADS = np.log10(0.02), np.log10(0.6)
#: The chance of one more change. It takes two to move along a constraint. Elsewhere one is best.
ANOTHER = 0.25


class FrontFlight(Flight):
    bests: FrontBests

    def __init__(
        self,
        start: Start,
        generator: np.random.Generator,
        moves: int | None,
        constraints: Sequence[Constraint],
        size: int,
    ) -> None:
        super().__init__(start, generator, moves)
        self.bests = FrontBests(self.points(EVERYONE), size)
        self._equalities = [each for each in constraints if each.has_equality]
        self._another = ANOTHER if constraints else 0
        self.layout.blocks = [EVERYONE]
        self.runaways, self._objectives = None, 0  # the walls and the jumps hold the swarm in

    def fly(self) -> Array:
        points, box, integers = super().fly(), self.start.box, self.start.integers
        if self._equalities and box:
            free = (box.width > 0) & (True if integers is None else ~integers)
            self.positions[:, free] = onto_equalities(points, self._equalities, box, free)[:, free]
        return self.points(EVERYONE)

    def remember(self, costs: Array) -> None:
        if any(score is not None for score in costs):
            scores = stacked(costs, self._objectives)
            self._objectives = scores.shape[1] - 1
            super().remember(scores)

    def begin_move(self) -> None:
        super().begin_move()
        # One r1 and r2 for all of a particle's variables, so that it can follow a slanting front.
        self.r[...] = self.r[..., :1]
        if leaders := self.bests.front:
            room = crowding(leaders.values)
            one, other = self.generator.integers(len(room), size=(2, len(self.positions)))
            self._guides = leaders.x[np.where(room[one] > room[other], one, other)]

    def guides(self, who: slice) -> Array:
        return self._guides[who]

    def move(self, who: slice) -> None:
        box, x, rng = self.start.box, self.positions, self.generator
        assert box is not None and self.walls is not None
        if not (leaders := self.bests.front):  # nothing has had a value yet, so look elsewhere
            x[...] = box.scale(rng.random(x.shape))
            return
        super().move(who)

        # A particle that is on its guide would only waste an evaluation.
        idle = (self.points(EVERYONE) == self._guides).all(axis=1)
        jumping = np.flatnonzero(idle | (rng.random(len(x)) < JUMPING))
        others = leaders.x[rng.integers(len(leaders.x), size=len(jumping))]
        blends = np.where(rng.random(others.shape) < 0.5, self._guides[jumping], others)
        changing = np.arange(len(jumping))
        while changing.size:
            blends[changing] = self._changed(blends[changing], box)
            changing = changing[rng.random(changing.size) < self._another]
        x[jumping] = blends.clip(box.low, box.high)

    def _changed(self, points: Array, box: Box) -> Array:
        """The same points, each with one variable changed."""
        rng, pbest, count = self.generator, self.bests.pbest, len(points)
        variables = rng.choice(np.flatnonzero(box.width) if box.width.any() else [0], count)
        normal = rng.normal(0, box.width[variables] * 10 ** rng.uniform(*SPREADS, count))
        one, other = pbest[rng.integers(len(pbest), size=(2, count)), variables]
        changes = np.where(rng.random(count) < BY_A_GAP, one - other, normal)
        old = points[np.arange(count), variables]
        if self.start.integers is not None:
            # A step of less than 1 would be rounded away, and so would one into a wall.
            steps = np.copysign(np.maximum(abs(changes), 1), normal)
            blocked = (old + steps < box.low[variables]) | (old + steps > box.high[variables])
            changes = np.where(
                self.start.integers[variables], np.where(blocked, -steps, steps), changes
            )
        points[np.arange(count), variables] = old + changes
        return points
