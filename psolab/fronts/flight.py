"""One move towards a front.

Each particle takes its guide from the archive, the less crowded of two members, and flies by
equations (1) and (2). That much is SMPSO, from Nebro et al. (2009). Its mutation is replaced by our
own, which does not rely on an optimum at a wall or at the centre: half of the particles jump to a
blend of their guide and another member, with one variable changed.
"""

from collections.abc import Sequence

import numpy as np

from ..engine.arrays import Array, Indices
from ..engine.flight import EVERYONE, Flight
from ..engine.inputs.constraints import Constraint
from ..engine.inputs.start import Start
from .archive import FrontBests
from .dominance import crowding
from .equalities import onto_equalities
from .objectives import stacked

JUMPING = 0.5
#: The share of changes that are the gap between two pbests, which shrinks as the swarm settles.
BY_A_GAP = 0.4
#: The others are normal, with a spread of 2% to 20% of the box, and let it leave a false front.
SPREADS = np.log10(0.02), np.log10(0.2)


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

        jumping = np.flatnonzero(rng.random(len(x)) < JUMPING)
        others = leaders.x[rng.integers(len(leaders.x), size=len(jumping))]
        blends = np.where(rng.random(others.shape) < 0.5, self._guides[jumping], others)
        variables, changes = self._changes(len(jumping), box.width)
        blends[np.arange(len(jumping)), variables] += changes
        x[jumping] = blends.clip(box.low, box.high)

    def _changes(self, count: int, width: Array) -> tuple[Indices, Array]:
        """For each jump, the variable that changes, and by how much."""
        rng, pbest = self.generator, self.bests.pbest
        variables = rng.choice(np.flatnonzero(width) if width.any() else [0], count)
        spread = width[variables] * 10 ** rng.uniform(*SPREADS, count)
        if self.start.integers is not None:  # a smaller change would be rounded away
            spread = np.maximum(spread, self.start.integers[variables])
        one, other = pbest[rng.integers(len(pbest), size=(2, count)), variables]
        return variables, np.where(rng.random(count) < BY_A_GAP, one - other, rng.normal(0, spread))
