"""A flight whose equation (1) is a rule from the settings. ``psolab.rules`` has the contract."""

import copy
import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ...rules.adaptive import Adaptive
from ..arrays import Array, Mask
from ..flight import EVERYONE, Flight
from ..inputs.integers import rounded
from ..inputs.start import Start
from ..inputs.values import real_numbers
from ..rule import advance
from ..settings import name_of
from .feasible import FeasibleBests
from .history import PARTS
from .move import READ_ONLY, Move, Placed, frozen


def fresh(rule: Any) -> Any:
    """The rule as one run uses it. No state passes from one run to the next."""
    if isinstance(rule.func if isinstance(rule, partial) else rule, type):
        try:
            return rule()
        except TypeError as error:
            error.add_note("A rule's class is made with no arguments. Or pass an instance of it.")
            raise
    return rule if keeper(rule) is None else copy.deepcopy(rule)


def keeper(rule: Any) -> Any:
    """The object whose attributes are a rule's state. A plain function has none."""
    owner = rule.__self__ if inspect.ismethod(rule) else rule
    return None if inspect.isroutine(owner) or isinstance(owner, partial | type) else owner


class RuledFlight(Flight):
    """A single run. The rule always sees the whole swarm, and those whose turn it is obey it."""

    def __init__(
        self, start: Start, generator: np.random.Generator, planned_moves: int | None = None
    ) -> None:
        super().__init__(start, generator, planned_moves)
        settings, box = start.settings, start.box
        self.rule = fresh(Adaptive if settings.rule is None else settings.rule)
        self.name = f"The rule {name_of(settings.rule or Adaptive)}"
        self.layout.blocks = [EVERYONE]
        self.improved = np.ones(start.particles, dtype=bool)
        #: Where the particles jump to, if this move is a restart.
        self.jump: Array | None = None
        #: Whether pbests have been given up, so that none of them need be gbest.
        self.moved_on = False
        self._preparing = False
        self._inside_only = box is not None and getattr(self.rule, "inside_only", False)
        #: The attributes of a Move that never change.
        self.constants = {
            "c1": settings.c1,
            "c2": settings.c2,
            "rng": generator,
            "settings": settings,
            "planned_moves": planned_moves,
            "low": box and frozen(box.low),
            "high": box and frozen(box.high),
            "integers": start.integers,
        }

    def begin_move(self) -> None:
        super().begin_move()
        # A restart that was cut short is made again.
        if self.jump is None and hasattr(self.rule, "prepare"):
            self.who, self._preparing = EVERYONE, True
            try:
                self._consult(self.rule.prepare, Move(self))
            finally:
                self._preparing = False

    def move(self, who: slice) -> None:
        x, v = self.positions[who], self.velocities[who]
        if self.jump is not None:
            to = self.jump[who]
            if self.recorder:
                self.recorder.note_flight(who, to, {"momentum": to - x}, to - x, "restarts")
            x[...], v[...] = to, 0.0
            return
        move = Move(self)
        answer, placed = self._consult(self.rule, move), None
        if isinstance(answer, Placed):
            placed = self._checked("positions", answer.positions)
            answer = placed - self.positions if answer.velocity is None else answer.velocity
        parts = {name: self._checked(repr(name), part)[who] for name, part in _named(answer)}
        first, *others = parts.values()
        v[...] = sum(others, first)
        self.limit(v)
        if self.recorder:
            kind = None if placed is None else "placed"
            self.recorder.note_flight(who, move.guide[who], parts, v, kind)
        if placed is None:
            advance(x, v, self.settings.learning_rate)
        else:
            x[...] = placed[who]
        if self.walls:
            self.walls.apply(x, v)

    def guides(self, who: slice) -> Array:
        if self.moved_on and not self.neighbourhoods:
            # gbest would pull the swarm back to a place that it is meant to leave.
            return self.bests.pbest[self.bests.standing().argmin()]
        return super().guides(who)

    def fly(self) -> Array:
        points = super().fly()
        return points[self._inside()] if self._inside_only else points

    def remember(self, costs: Array) -> None:
        if self._inside_only:
            given, inside = costs, self._inside()
            costs = np.full((len(inside), *given.shape[1:]), np.nan)
            costs[inside] = given
        bests, who = self.bests, self.who
        kept = [a[who] for a in (bests.pbest_costs, bests.pbest_violations) if a is not None]
        before = np.array(kept)
        super().remember(costs)
        self.improved[who] = (before != kept).any(axis=0) & ~np.isnan(kept[0])

    def end_move(self) -> None:
        self.jump = None
        super().end_move()

    def neighbours(self) -> Mask:
        particles = len(self.positions)
        hears = np.full((particles, particles), self.neighbourhoods is None)
        if self.neighbourhoods:
            np.put_along_axis(hears, self.neighbourhoods.informants, True, axis=1)
        return hears

    def restart(self, positions: Any) -> None:
        self._give_up_pbests("restart")
        jump = self._checked("a restart", positions)
        bests, integers = self.bests, self.start.integers
        if self.walls:
            self.walls.apply(jump, np.zeros_like(jump))
        bests.pbest[...] = jump if integers is None else rounded(jump, integers)
        bests.pbest_costs[...], bests.complete, self.jump = np.nan, False, jump
        if isinstance(bests, FeasibleBests):
            bests.pbest_violations[...], bests.slack_moves = np.inf, 0

    def replace_pbests(self, which: Any) -> None:
        self._give_up_pbests("replace_pbests")
        bests, chosen = self.bests, np.zeros(len(self.positions), dtype=bool)
        chosen[which] = True
        chosen &= ~np.isnan(bests.costs)
        bests.pbest[chosen] = self.points(EVERYONE)[chosen]
        bests.pbest_costs[chosen] = bests.costs[chosen]
        if isinstance(bests, FeasibleBests):
            bests.pbest_violations[chosen] = bests.violations[chosen]

    def _give_up_pbests(self, method: str) -> None:
        if not self._preparing:
            raise RuntimeError(f"Call move.{method} from the rule's prepare(self, move).")
        self.moved_on = True

    def _inside(self) -> Mask:
        """Which of those that flew are evaluated. All are at the start."""
        x, box = self.positions[self.who], self.start.box
        assert box is not None
        return np.logical_or(((box.low <= x) & (x <= box.high)).all(axis=1), not self.started)

    def _consult(self, method: Callable[[Move], Any], move: Move) -> Any:
        try:
            return method(move)
        except Exception as error:
            if isinstance(error, ValueError | AttributeError) and "read-only" in str(error):
                raise ValueError(f"{self.name} {READ_ONLY}") from error
            error.add_note(
                f"{self.name} was called for move {move.number}, with one argument: move."
            )
            raise

    def _checked(self, what: str, given: Any) -> Array:
        """One of the rule's answers, as a new (n, D) array of finite numbers."""
        shape = self.positions.shape
        if type(given) is np.ndarray and given.dtype == float:
            array = given.copy()
        else:
            array = real_numbers(given, self.name, f"an array of shape {shape}, like move.x")
        if array.shape != shape:
            raise ValueError(
                f"{self.name} returned shape {array.shape} as {what}, but must return shape "
                f"{shape}, like move.x: a row for each particle, and a column for each variable."
            )
        if not np.isfinite(array).all():
            where = tuple(np.argwhere(~np.isfinite(array))[0].tolist())
            raise ValueError(
                f"{self.name} returned {'NaN' if np.isnan(array[where]) else array[where]} as "
                f"{what} at index {where} in move {self.moves + 1}. Look for a division by zero, "
                "such as by the distance from a particle to its own best."
            )
        return array


def _named(answer: Any) -> list[tuple[str, Any]]:
    """The parts of a rule's answer, with their names."""
    if hasattr(answer, "_asdict"):
        answer = answer._asdict()
    elif isinstance(answer, tuple) and len(answer) == 3 and all(np.ndim(p) == 2 for p in answer):
        answer = dict(zip(PARTS, answer, strict=True))
    if isinstance(answer, Mapping) and answer:
        return [(str(name), part) for name, part in answer.items()]
    return [("velocity", answer)]
