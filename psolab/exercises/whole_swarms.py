"""The exercises of lessons 03 and 04."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..engine import rule
from ..engine.arrays import Array
from ..engine.box import read_bounds
from ..engine.settings import Settings
from ..engine.walls import Walls
from ..experiments.repeat import repeat
from ..functions import fitness, rosenbrock, sphere
from ..inertia import Linear
from ..worked import source
from .feedback import Check, Wrong, call
from .judging import RIGHT, as_numbers, function, numbers, share
from .probes import PBEST_FOLLOWS, SwarmProbe, Watcher, ever_worse


def inertia_midway() -> dict[str, Any]:
    return {
        RIGHT: Linear(0.9, 0.2)(50, 100),
        "That uses t/T. Source C uses (t − 1)/(T − 1).": Linear(0.9, 0.2, "t/T")(50, 100),
        "That is move 51. Move 50 is 49 steps from the first.": Linear(0.9, 0.2)(51, 100),
        "That falls to 0.4. Source C's w falls to 0.2.": Linear(0.9, 0.4)(50, 100),
    }


def _wall(name: str, turns: bool = True) -> Callable[..., tuple[float, float]]:
    def meet(x: float, v: float, low: float, high: float) -> tuple[float, float]:
        position, velocity = np.array([[x]]), np.array([[v]])
        Walls(name, read_bounds([(low, high)]), np.random.default_rng(0)).apply(position, velocity)
        return position.item(), velocity.item() if turns else v

    return meet


def wall_cases(_: np.random.Generator) -> list[tuple[Any, ...]]:
    return [
        (2.5, 3.0, -1.0, 2.0),
        (-1.75, -2.0, -1.0, 2.0),
        (0.5, 1.0, -1.0, 2.0),
        (11.0, 4.0, 3.0, 9.0),
    ]


def two_particles() -> dict[str, Any]:
    problem = source("C").problem
    chosen = problem.settings.replace(particles=2, start_velocity="uniform")
    runs = repeat(problem.f, problem.bounds, 5000, chosen, iterations=100, seed=0, vectorized=True)
    rate = runs.success_rate(-0.95).rate
    return {RIGHT: rate, "That is the share that failed.": 1 - rate}


def log_improvements() -> dict[str, Any]:
    log = source("D").columns("rosenbrock_log.csv")
    changes = np.count_nonzero(np.diff(log["x"]))
    return {RIGHT: changes, "Row 0 has no row before it, so it does not count.": changes + 1}


def limit_speed(v: Array, limit: float) -> Array:
    limited = v.copy()
    rule.limit_velocity(limited, None, limit)
    return limited


def speed_cases(_: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    for v, limit in ([12, -16], 10), ([3, 4], 10), ([0, 0], 10), ([2, 3, -6], 3.5):
        yield np.array(v, dtype=float), float(limit)


def large_swarm() -> dict[str, Any]:
    chosen = Settings(300, Linear(), 2, 2, walls="none", speed_limit=10, start="normal")
    runs = repeat(
        rosenbrock,
        [(-5, 5)] * 2,
        1500,
        chosen,
        iterations=50,
        seed=0,
        vectorized=True,
        progress=False,
    )
    return {RIGHT: runs.success_rate(source("D").figure("log_best_value")).rate}


def mended_program(answer: Any) -> None:
    """Examines ``program(f, moves, c1, c2, rng)``, and reports every fault that is left."""

    def run(score: Callable[[Array, int], float], moves: int, c1: float) -> tuple[Watcher, Any]:
        watcher = Watcher(score)
        return watcher, call(answer, watcher, moves, c1, 0.0, np.random.default_rng(0))

    faults = []
    coasting = run(ever_worse, 6, 0.0)[0].points
    particles = len(run(ever_worse, 7, 0.0)[0].points) - len(coasting)
    start = coasting[: max(0, len(coasting) - 6 * particles)]
    if len(start) == 0 or particles < 2:
        raise Wrong("Keep the program's shape: evaluate the start, then every particle each move.")
    if len(start) < particles:
        faults.append("The particles all start at one point.")
    elif not (0.5 < start.std() < 1.6 and abs(start.mean()) < 0.8):
        faults.append("The start is not a standard normal draw.")
    steps = np.diff(coasting[len(start) :: particles, 0])
    weights = steps[1:] / steps[:-1]  # those of moves 3 to 6
    wanted = [
        [Linear(0.9, 0.4, way)(move, 6) for move in range(3, 7)] for way in ("t/T", "(t-1)/(T-1)")
    ]
    if not any(len(weights) == 4 and np.allclose(weights, schedule) for schedule in wanted):
        faults.append("w does not fall in a straight line from 0.9 to 0.4.")

    # The best is the start, and in a second run the first move, to see both ways of setting pbest.
    def first_move_best(point: Array, order: int) -> float:
        return 0 if len(start) <= order < len(start) + particles else 1

    for score in ever_worse, first_move_best:
        if np.array_equal(run(score, 6, 1.0)[0].points, coasting):
            faults.append(PBEST_FOLLOWS)
            break
    watcher, returned = run(lambda point, order: -1 if order == 0 else 1 + sphere(point), 3, 1.0)
    if as_numbers(returned)[-1] != -1:
        faults.append("When f gives −1, the program forgets that best.")
    if faults:
        raise Wrong(f"{len(faults)} fault(s) left. {' '.join(faults)}")
    watcher.require_best(returned)


EXERCISES: dict[str, Check] = {
    "fitness": function(
        lambda value: fitness(value),
        lambda _: [(3.0,), (0.0,), (-0.5,), (-2.0,), (0.25,)],
        {
            "A negative f needs the other branch, 1 + |f|.": lambda f: 1 / (1 + f),
            "Below zero the fitness must keep rising: 1 + |f|.": lambda f: 1 / (1 + abs(f)),
        },
    ),
    "inertia-midway": numbers(inertia_midway),
    "reflect": function(
        _wall("reflect"),
        wall_cases,
        {
            "The position is right, but a bounce also reverses v.": _wall("reflect", turns=False),
            "That puts x on the wall. It should come back by as much as it overshot.": _wall(
                "clip"
            ),
            "The wall is missing: x is still outside.": lambda x, v, low, high: (x, v),
        },
    ),
    "two-particles": share(two_particles),
    "whole-pso": lambda answer: SwarmProbe(answer).check(),
    "mended-program": mended_program,
    "log-improvements": numbers(log_improvements),
    "limit-speed": function(
        limit_speed,
        speed_cases,
        {"That cuts each component, which turns v. Scale it.": lambda v, top: v.clip(-top, top)},
    ),
    "large-swarm": share(large_swarm),
}
