"""``pareto``: the way in."""

import sys
from collections.abc import Callable
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..engine.arrays import Array, Seed
from ..engine.flight import EVERYONE
from ..engine.inputs import capacity, checks
from ..engine.inputs.constraints import EQUALITY_TOLERANCE
from ..engine.inputs.objective import Objective
from ..engine.running.assembly import objective_from, start_from
from ..engine.running.progress import Progress
from ..engine.running.stopping import Ending, Stopping
from ..engine.search import Search
from ..engine.settings import SETTING_NAMES, Settings, adapts, require_settings
from ..presets import PARETO
from .archive import Archive
from .flight import FrontFlight
from .front import Front, FrontHistory
from .objectives import Objectives


@checks.explain_unknown_options(SETTING_NAMES)
def pareto(
    f: Callable[..., Any],
    bounds: Any,
    settings: Settings = PARETO,
    *,
    iterations: int | None = None,
    max_evaluations: int | None = None,
    time_limit: float | None = None,
    front_size: int = 100,
    seed: Seed = None,
    vectorized: bool = False,
    x0: ArrayLike | None = None,
    positions: ArrayLike | None = None,
    velocities: ArrayLike | None = None,
    args: Any = (),
    record: bool = False,
    constraints: Any = (),
    equality_tolerance: float = EQUALITY_TOLERANCE,
    integrality: ArrayLike | None = None,
    workers: Any = None,
    progress: bool | None = False,
) -> Front:
    """Find the best trade-offs between several objectives, all minimized.

    ``f(point, *args)`` returns a number for each objective. With ``vectorized=True`` it takes an
    (n, D) array and returns (n, objectives), or a tuple of columns. To maximize one, negate it.
    ``front_size`` is the most points to keep. Change ``settings`` from ``presets.PARETO``, as in
    ``PARETO.replace(particles=40)``. The other arguments are those of :func:`minimize`.

    An interrupt returns the front so far. An exception from ``f`` reaches you with that as its
    ``psolab_result``.
    """
    given = locals() | {"maximize": False, "settings": _suitable(settings)}
    if bounds is None:
        raise ValueError("pareto needs bounds=[(low, high), ...], one pair for each variable.")
    start, size = start_from(given), checks.count("front_size", front_size)
    objective = objective_from(given, start, Objectives)
    stopping = Stopping(start.particles, iterations, max_evaluations, None, None, None, time_limit)
    moves = stopping.planned_moves
    capacity.require_room(start, moves if record else None)
    pairs = (start.particles + min(size, start.particles * ((moves or 0) + 1))) ** 2
    capacity.require_memory(24 * pairs, "Comparing so many points", "Use fewer particles.")
    flight = FrontFlight(start, checks.generator_from(seed), moves, objective.constraints, size)
    search = FrontSearch(flight, objective, checks.flag("record", record))
    bar = Progress(None if moves is None else start.particles * (moves + 1), progress)
    objective.report = bar.advance

    def reason_to_stop() -> Ending | None:
        bar.remark = f"{len(flight.bests.front.x)} on the front"
        search.note_state()
        return stopping.check(search)

    try:
        with closing(objective), closing(bar), search.guarded():
            ending = search.run(reason_to_stop)
    except KeyboardInterrupt:
        message = f"Interrupted after {flight.moves} moves. This is the front so far."
        print(f"psolab: {message}", file=sys.stderr)
        ending = Ending("interrupted", False, message)
    except Exception as error:
        failed = Ending("error", False, f"Stopped by a {type(error).__name__}.")
        vars(error)["psolab_result"] = search.result(failed)
        raise
    return search.result(ending)


def _suitable(given: Settings | None) -> Settings:
    settings = PARETO if given is None else require_settings(given)
    plain = (settings.topology, settings.update) == ("global", "synchronous")
    if adapts(settings) or not plain or settings.walls == "none":
        raise ValueError(
            "pareto has guides and a rule of its own, and needs walls, so it cannot use "
            f"{settings!r}. Start from presets.PARETO, as in PARETO.replace(particles=40)."
        )
    return settings


class FrontSearch(Search):
    """The engine's loop, keeping the states that the player needs if they are wanted."""

    flight: FrontFlight

    def __init__(self, flight: FrontFlight, objective: Objective, record: bool) -> None:
        super().__init__(flight, objective)
        self._states: list[tuple[Array, Array, Archive]] | None = [] if record else None

    def note_state(self) -> None:
        if self._states is not None:
            bests = self.flight.bests
            self._states.append((self.flight.points(EVERYONE).copy(), bests.costs, bests.front))

    def result(self, ending: Ending) -> Front:
        (x, values, violations), box = self.flight.bests.front, self.flight.start.box
        violation, fault, history = float(violations.max(initial=0)), "", None
        if violation:
            fault = (
                f"No feasible point was found: x is the nearest, with a violation of "
                f"{violation:.3g}. Check that the constraints can all be met inside the bounds. "
            )
        elif not len(x) and self.objective.evaluations:
            fault = "No point had a finite value in every objective. Check f at one point. "
        if self._states and box:
            positions, seen, fronts = zip(*self._states, strict=True)
            history = FrontHistory(np.array(positions), np.array(seen), list(fronts), box.pairs)
        order = np.lexsort(values.T[::-1]) if len(x) else slice(0)
        return Front(
            x=x[order],
            fun=values[order],
            nfev=self.objective.evaluations,
            nit=self.flight.moves,
            success=ending.success and not fault,
            message=fault + ending.message,
            reason=ending.reason,
            history=history,
            violation=violation,
        )
