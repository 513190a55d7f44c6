"""What a rule is given."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Array, Indices, Mask
from ..settings import Settings
from .feasible import FeasibleBests

#: New velocities, (n, D), or named parts that add up to them.
Velocity: TypeAlias = Array | Mapping[str, Array]
READ_ONLY = (
    "tried to change what it was given, but the move is read-only. Make a new array, as in "
    "v = move.v * 0.5, or take a .copy(), and return the result."
)


class Placed(NamedTuple):
    """Made by :meth:`Move.to`."""

    positions: ArrayLike
    velocity: Velocity | None


def frozen(array: ArrayLike) -> NDArray[Any]:
    """A read-only copy, which a rule may keep for a later move."""
    copy = np.array(array)
    copy.flags.writeable = False
    return copy


def _for_everyone(points: ArrayLike, flight: Any) -> Array:
    rows = np.empty(flight.positions.shape)
    rows[...] = points  # several times as quick as np.broadcast_to
    return rows


def _array(fetch: Callable[[Any], ArrayLike], meaning: str) -> Any:
    """An attribute that is only copied from the flight if the rule asks for it."""
    attribute = cached_property(lambda move: frozen(fetch(move._flight)))
    attribute.__doc__ = meaning
    return attribute


def _ranks(standing: Array) -> Indices:
    return standing.argsort(kind="stable").argsort()


def _present_ranks(flight: Any) -> Indices:
    bests = flight.bests
    if isinstance(bests, FeasibleBests):
        return _ranks(bests.places(bests.costs, bests.violations))
    return _ranks(bests.costs)


def _or_zeros(violations: Array | None, flight: Any) -> Array:
    return np.zeros(len(flight.positions)) if violations is None else violations


class Move:
    """The whole swarm as a move begins: n particles in D dimensions. Nothing here can be changed.

    A *cost* is f, or -f when maximizing, so lower is always better. A *rank* counts from 0 for the
    best, and takes NaN and constraints into account: compare particles by their ranks.
    """

    x: Array = _array(lambda flight: flight.positions, "The positions, (n, D).")
    v: Array = _array(lambda flight: flight.velocities, "The velocities, (n, D).")
    pbest: Array = _array(lambda flight: flight.bests.pbest, "Each particle's best point, (n, D).")
    guide: Array = _array(
        lambda flight: _for_everyone(flight.guides(slice(None)), flight),
        "The best pbest that each particle hears of, (n, D).",
    )
    r1: Array = _array(lambda flight: flight.r[0], "Uniform numbers from [0, 1), (n, D).")
    r2: Array = _array(lambda flight: flight.r[1], "More of them, (n, D).")
    gbest: Array = _array(lambda flight: flight.bests.gbest, "The best point ever seen, (D,).")
    costs: Array = _array(lambda flight: flight.bests.costs, "The cost at x, (n,).")
    pbest_costs: Array = _array(lambda flight: flight.bests.pbest_costs, "The cost at pbest, (n,).")
    violations: Array = _array(
        lambda flight: _or_zeros(flight.bests.violations, flight), "The violation at x, (n,)."
    )
    pbest_violations: Array = _array(
        lambda flight: _or_zeros(flight.bests.pbest_violations, flight), "That at pbest, (n,)."
    )
    ranks: Indices = _array(_present_ranks, "The rank of each x, (n,).")
    pbest_ranks: Indices = _array(
        lambda flight: _ranks(flight.bests.standing()), "The rank of each pbest, (n,)."
    )
    improved: Mask = _array(
        lambda flight: flight.improved, "Whose last flight bettered their pbest, (n,)."
    )
    neighbours: Mask = _array(
        lambda flight: flight.neighbours(), "Row i marks whom i hears of, itself too, (n, n)."
    )

    w: float
    c1: float
    c2: float
    #: The run's own generator. Draw from no other, or the seed will not repeat the run.
    rng: np.random.Generator
    settings: Settings
    #: This move's number, from 1, and how many are planned. None if the run has no budget.
    number: int
    planned_moves: int | None
    #: The particles that take this answer: all, or one if the update is asynchronous.
    moving: slice
    #: The walls, (D,) each, or None without bounds.
    low: Array | None
    high: Array | None
    #: Which variables are whole numbers, (D,), or None if none is.
    integers: Mask | None
    #: The violation that pbests still overlook, while an equality is being approached.
    slack: float
    _flight: Any

    def __init__(self, flight: Any) -> None:
        vars(self).update(
            flight.constants,
            _flight=flight,
            w=float(flight.w),
            number=flight.moves + 1,
            moving=flight.who,
            slack=flight.bests.slack,
        )

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"move.{name} is read-only")

    def aim_at(self, points: ArrayLike) -> None:
        """Make these points, (n, D) or (D,), the ``guide``, here and in the history."""
        vars(self)["guide"] = frozen(_for_everyone(points, self._flight))

    def to(self, positions: ArrayLike, velocity: Velocity | None = None) -> Placed:
        """Return this to set the positions. The velocity is the step taken, unless you give one."""
        return Placed(positions, velocity)

    def restart(self, positions: ArrayLike) -> None:
        """From ``prepare``: make this move a jump to ``positions``, keeping only gbest."""
        self._flight.restart(positions)

    def replace_pbests(self, which: ArrayLike) -> None:
        """From ``prepare``: these particles' pbests become their present positions. gbest stays."""
        self._flight.replace_pbests(which)
        for name in "pbest", "pbest_costs", "pbest_violations", "pbest_ranks", "guide":
            vars(self).pop(name, None)
