"""Putting a search together from the parts that its options call for."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..flight import EVERYONE, Flight
from ..inputs import capacity, checks
from ..inputs.constraints import read_constraints
from ..inputs.objective import Objective
from ..inputs.start import Start
from ..search import Search
from ..settings import adapts
from .feasible import FeasibleBests
from .history import Recorder
from .quick import ManyBests, PlainFlight, QuickFlight
from .ruled import RuledFlight
from .stopping import plan_moves

#: A call's arguments by name. Every way in uses the same names.
Given = Mapping[str, Any]


def start_from(given: Given) -> Start:
    names = "bounds", "settings", "positions", "velocities", "integrality", "x0"
    return Start(*(given[name] for name in names))


def objective_from(given: Given, start: Start, kind: type[Objective] = Objective) -> Objective:
    """No worker starts until it is called."""
    vectorized, workers = given["vectorized"], given["workers"]
    constraints = read_constraints(
        given["constraints"], start.dimensions, vectorized, given["equality_tolerance"]
    )
    serial = kind(given["f"], vectorized, given["args"], given["maximize"], constraints)
    if workers is None or (type(workers) is int and workers == 1):
        return serial
    from .workers import ParallelObjective  # here, so that a serial run never loads loky

    objective = ParallelObjective(workers, serial)
    if start.settings.update == "asynchronous" and "runs" not in given:
        warnings.warn(
            "With update='asynchronous' each particle waits for the one before, so workers cannot "
            "speed it up. Use settings.replace(update='synchronous').",
            stacklevel=2,
        )
    return objective


def one_search(
    start: Start, objective: Objective, seed: Any, planned_moves: int | None, record: bool = False
) -> Search:
    """A single run."""
    capacity.require_room(start, planned_moves if record else None)
    kind: type[Flight] = Flight
    if adapts(start.settings):
        kind = RuledFlight
    elif not record:
        kind = (
            PlainFlight if PlainFlight.suits(start) and not objective.constraints else QuickFlight
        )
    flight = kind(start, checks.generator_from(seed), planned_moves)
    if objective.constraints:
        flight.bests = FeasibleBests(flight.points(EVERYONE), objective.equalities, planned_moves)
    if record:
        flight.recorder = Recorder(start, objective.sign, planned_moves)
    return Search(flight, objective)


def stepped_search(given: Given) -> Search:
    """A single run that its owner moves, so ``iterations`` is only a plan."""
    start = start_from(given)
    planned = plan_moves(given["iterations"], None, start.particles)
    return one_search(start, objective_from(given, start), given["seed"], planned, given["record"])


def many_searches(
    start: Start, objective: Objective, generator: np.random.Generator, moves: int, runs: int
) -> Search:
    """Independent runs of the textbook swarm, which share ``(n, runs, D)`` arrays."""
    flight = QuickFlight(start, generator, moves, runs)
    flight.bests = ManyBests(flight.points(EVERYONE))
    return Search(flight, objective)
