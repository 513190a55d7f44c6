"""A worked example: an objective, a start, and the random numbers of each move."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._grid import Grid, ShownAsGrid, number_text, point_text
from ..engine.arrays import Array
from ..engine.calls.swarm import Swarm, random_factors
from ..engine.inputs import checks
from ..engine.inputs.start import Start
from ..engine.running.history import History
from ..engine.settings import Settings, adapts, require_settings
from ..rules.binary import Binary
from .formulas import Formula, as_formula, objective_from

WALL_WORDS = {
    "stop": "a component that leaves them is put on the wall, and its velocity set to 0",
    "clip": "a component that leaves them is put on the wall, and keeps its velocity",
    "reflect": "a component that leaves them bounces back, and its velocity changes sign",
    "wrap": "a component that leaves them comes in at the far side",
    "rebound": "a component that leaves them is put on the wall, and its velocity times −0.5",
    "none": "particles may leave them",
}


class Problem(ShownAsGrid):
    """Everything that a hand calculation starts from.

    ``f`` is a typed formula such as ``"-x^2 + 5x + 20"``, or a function of one point. ``moves``
    holds an ``(r1, r2)`` pair for each move, in any form that :meth:`Swarm.step` takes.
    ``first_iteration`` is the number that the tables give the start. ``planned_moves`` is the T
    of an inertia schedule, where that is more than the moves given.

    A problem that begins part-way through a run gives ``pbest`` and ``gbest``. Then ``f`` may be
    None, and the bests stay as they are given.

    With settings from ``presets.BINARY`` the positions are bits, and each move is ``(r1, r2, r3)``.
    """

    def __init__(
        self,
        f: Callable[..., Any] | str | None,
        bounds: Any = None,
        settings: Settings | None = None,
        *,
        positions: ArrayLike,
        velocities: ArrayLike | None = None,
        pbest: ArrayLike | None = None,
        gbest: ArrayLike | None = None,
        moves: Sequence[Sequence[ArrayLike]],
        maximize: bool = False,
        first_iteration: int = 0,
        planned_moves: int | None = None,
        title: str = "",
    ) -> None:
        if f is None and gbest is None:
            raise ValueError("With no objective, the problem must give gbest, and usually pbest.")
        self.f: Any = objective_from(f) if isinstance(f, str) else f
        self.settings = require_settings(settings)
        if self.settings.topology != "global" or self.settings.walls not in WALL_WORDS:
            raise ValueError(
                "A worked example has topology='global', and a wall rule other than 'resample', "
                "which would need random numbers of its own."
            )
        #: Whether equation (2) gives way to that of binary PSO.
        self.binary = self.settings.rule is Binary
        if adapts(self.settings) and not self.binary:
            raise ValueError(
                "A worked example follows the textbook rule, or that of presets.BINARY. Leave "
                "rule, axes, guide, scatter and restart out of its settings."
            )
        start = Start(None if self.binary else bounds, self.settings, positions, velocities)
        if start.positions is None:
            raise ValueError("A worked example needs its starting positions.")
        self.bounds = start.box.pairs if start.box else None
        self.positions: Array = start.positions
        self.velocities: Array = np.zeros_like(start.positions)
        if start.velocities is not None:
            self.velocities = start.velocities
        self.particles, self.dimensions = shape = self.positions.shape
        #: The bests that the problem gives, if it does.
        self.pbest = None if pbest is None else _points("pbest", pbest, shape)
        self.gbest = None if gbest is None else _points("gbest", gbest, shape[1:])
        if f is None and pbest is None:
            self.pbest = self.positions
        if self.binary:
            _require_bits(bounds=bounds, positions=positions, pbest=pbest, gbest=gbest)
        draws = 2 + self.binary
        if len(moves) == 0 or any(not hasattr(m, "__len__") or len(m) != draws for m in moves):
            form = "(r1, r2) pair for each move: [(0.3, 0.8), ...]"
            if self.binary:
                form = "(r1, r2, r3) for each move, where a bit becomes 1 if r3 < S(v)"
            raise ValueError(f"moves must hold one {form}.")
        #: Each (moves, n, D), however they were given. Only a binary problem has an r3.
        self.r1, self.r2, *third = (
            np.array(
                [
                    _factors(f"r{which + 1} of move {number}", pair[which], shape)
                    for number, pair in enumerate(moves, start=1)
                ]
            )
            for which in range(draws)
        )
        self.r3 = third[0] if third else None
        #: How many moves there are.
        self.moves = len(moves)
        self.maximize = maximize
        self.first_iteration = checks.count("first_iteration", first_iteration, 0)
        planned = self.moves if planned_moves is None else planned_moves
        self.planned_moves = checks.count("planned_moves", planned, self.moves)
        self.title = title
        if isinstance(self.f, Formula):
            self._require_values()

    def _require_values(self) -> None:
        self.f(self.positions)  # says so if the dimensions differ
        for points in self.history.positions, self.history.pbest, self.history.gbest:
            for point in points[~np.isfinite(self.f(points))][:1]:
                raise ValueError(
                    f"f = {self.f} is too large, or has no value, at {point_text(point)}, which "
                    "this problem comes to. Check the formula, the start and the bounds."
                )

    @property
    def draws(self) -> dict[str, Array]:
        """The random numbers by name."""
        return {"r1": self.r1, "r2": self.r2} | ({} if self.r3 is None else {"r3": self.r3})

    @cached_property
    def formula(self) -> Formula | None:
        """The steps of f, where they are known."""
        return as_formula(self.f, self.dimensions)

    def swarm(self) -> Swarm:
        """A recording swarm at the start, for stepping by hand."""
        swarm = Swarm(
            _no_value if self.f is None else self.f,
            self.bounds,
            self.settings.replace(rule=Binary(self.r3)) if self.binary else self.settings,
            positions=self.positions,
            velocities=self.velocities,
            maximize=self.maximize,
            iterations=self.planned_moves,
            record=True,
        )
        if self.pbest is not None or self.gbest is not None:
            swarm._recall(self.pbest, self.gbest)
        return swarm

    @cached_property
    def history(self) -> History:
        """The problem worked by the engine, at full precision."""
        swarm = self.swarm()
        for r1, r2 in zip(self.r1, self.r2, strict=True):
            swarm.step(r1, r2)
        history = swarm.history
        assert history is not None
        return history

    def statement(self) -> list[str]:
        """The task and its rules, a sentence for each."""
        settings = self.settings
        name = getattr(self.f, "__name__", None)
        goal = f"{'Maximize' if self.maximize else 'Minimize'} f"
        sentences = [f"{goal} = {name or self.f}." if name not in ("f", "<lambda>") else f"{goal}."]
        if self.f is None:
            sentences = ["No objective is given, so pbest and gbest stay as they are."]
        if self.gbest is not None:
            sentences.append(f"So far gbest = {point_text(self.gbest, 10)}.")
        weights = dict.fromkeys(number_text(w) for w in self.history.inertia)
        sentences.append(
            f"w = {', then '.join(weights)}, c1 = {settings.c1:g}, c2 = {settings.c2:g}."
        )
        if self.bounds is not None:
            box = " × ".join(f"[{low:g}, {high:g}]" for low, high in self.bounds)
            sentences.append(f"The bounds are {box}: {WALL_WORDS[settings.walls]}.")
        if settings.velocity_limit is not None:
            limit = point_text(np.atleast_1d(settings.velocity_limit))
            sentences.append(f"Each velocity component is limited to ±{limit}.")
        if settings.speed_limit is not None:
            sentences.append(f"A velocity's length is limited to {settings.speed_limit:g}.")
        if self.binary:
            sentences.append("A bit becomes 1 if r3 < S(v) = 1/(1 + e^−v), and 0 otherwise.")
        elif settings.learning_rate != 1:
            sentences.append(f"A move is x + {settings.learning_rate:g}·v.")
        if settings.update == "asynchronous":
            sentences.append("gbest is updated after each particle's move.")
        return sentences

    def _grid(self) -> Grid:
        header, columns = ["particle", "x", "v"], [self.positions, self.velocities]
        if self.pbest is not None:
            header, columns = [*header, "pbest"], [*columns, self.pbest]
        reused = all((drawn == drawn[0]).all() for drawn in self.draws.values())
        for move in range(1 if reused else self.moves):
            header += [name if reused else f"{name}, move {move + 1}" for name in self.draws]
            columns += [drawn[move] for drawn in self.draws.values()]
        rows = [
            (index + 1, *(point_text(column[index], 10) for column in columns))
            for index in range(self.particles)
        ]
        return Grid(header, rows, " ".join(self.statement()))

    def typeset(self) -> str:
        """A typed formula as it was understood, in HTML. Empty for any other objective."""
        return f"<p>{self.f._repr_html_()}</p>" if isinstance(self.f, Formula) else ""

    def _repr_html_(self) -> str:
        return self.typeset() + super()._repr_html_()


def _no_value(point: Array) -> float:
    return np.nan  # which is never better than a best


def _require_bits(**given: Any) -> None:
    for name, values in given.items():
        if values is not None and not np.isin(checks.finite_array(name, values), (0, 1)).all():
            raise ValueError(f"In a binary problem, {name} may hold only 0 and 1.")


def _points(name: str, given: ArrayLike, shape: tuple[int, ...]) -> Array:
    points = checks.finite_array(name, given)
    if np.squeeze(points).shape != tuple(size for size in shape if size != 1):
        raise ValueError(
            f"{name} has shape {points.shape}, but the positions call for {shape}. A flat list of "
            "positions is particles in one dimension; one particle in two is [[x1, x2]]."
        )
    return points.reshape(shape)


def _factors(name: str, given: ArrayLike, shape: tuple[int, ...]) -> Array:
    """Books also give one random number for each dimension, which all particles share."""
    factors, (particles, dimensions) = checks.finite_array(name, given), shape
    if factors.shape == (1, dimensions) or factors.shape == (dimensions,) != (particles,):
        factors = np.broadcast_to(factors, shape)
    return random_factors(name, factors, shape)
