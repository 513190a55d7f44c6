"""``psolab.pareto`` beside pymoo's NSGA-II, in one run. Needs the ``benchmark`` extra.

Both get pymoo's vectorized problems, 25,000 evaluations and a front of 100. The hypervolume is of
the front scaled so that the true one fills the unit box, up to the point of all ones. The figures
are medians over the seeds, and the two methods take turns, so that a busy machine slows both.
"""

import argparse
import time
from collections.abc import Callable
from typing import Any

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import psolab

EVALUATIONS = 25_000


class Moved(Problem):  # type: ignore[misc]
    """A problem whose best points are off the walls and off the centre, and perhaps rotated.

    Only the variables that measure the distance from the front change. Each is best at ``best``.
    """

    def __init__(self, original: Any, best: float, rotated: bool = False) -> None:
        super().__init__(original.n_var, original.n_obj, xl=original.xl, xu=original.xu)
        self._original, self._best, self._first = original, best, original.n_obj - 1
        low, high = original.xl[self._first :], original.xu[self._first :]
        generator = np.random.default_rng(0)
        shares = 0.5 + generator.choice([-1, 1], len(low)) * generator.uniform(0.1, 0.35, len(low))
        self._optimum, self._on_wall = low + shares * (high - low), best == low[0]
        turn = np.linalg.qr(generator.standard_normal((len(low), len(low))))[0]
        self._turn = turn if rotated else np.eye(len(low))

    def _evaluate(self, x: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        offsets = (x[:, self._first :] - self._optimum) @ self._turn
        distances = self._best + (np.abs(offsets) if self._on_wall else offsets)
        self._original._evaluate(np.hstack([x[:, : self._first], distances]), out)


def problems() -> dict[str, tuple[Any, Any]]:
    """Each with points that span its true front."""
    named = {f"ZDT{number}": get_problem(f"zdt{number}") for number in (1, 2, 3, 4, 6)}
    spanned = {name: (problem, problem.pareto_front()) for name, problem in named.items()}
    spanned["DTLZ2"] = get_problem("dtlz2", n_var=10, n_obj=3), np.eye(3)
    moved = ("ZDT1", 0, False), ("ZDT4", 0, False), ("ZDT1", 0, True), ("DTLZ2", 0.5, False)
    for name, best, rotated in moved:
        problem, front = spanned[name]
        spanned[f"{name}, moved{' and rotated' * rotated}"] = Moved(problem, best, rotated), front
    return spanned


def swarm(problem: Any, seed: int) -> Any:
    bounds = np.column_stack([problem.xl, problem.xu])
    options: dict[str, Any] = {"max_evaluations": EVALUATIONS, "seed": seed, "vectorized": True}
    return psolab.pareto(problem.evaluate, bounds, **options).fun


def nsga2(problem: Any, seed: int) -> Any:
    return minimize(problem, NSGA2(pop_size=100), ("n_eval", EVALUATIONS), seed=seed).F


def measured(method: Callable[[Any, int], Any], problem: Any, true: Any, seed: int) -> list[float]:
    began = time.perf_counter()
    front = method(problem, seed)
    seconds = time.perf_counter() - began
    unit = (front - true.min(axis=0)) / np.ptp(true, axis=0)
    return [moocore.hypervolume(unit, ref=np.ones(unit.shape[1])), seconds]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="how many")
    seeds = range(1, parser.parse_args().seeds + 1)
    print("| | psolab | its worst seed | NSGA-II | times as fast |\n|---|---|---|---|---|")
    for name, (problem, true) in problems().items():
        runs = np.array([[measured(m, problem, true, s) for m in (swarm, nsga2)] for s in seeds])
        (ours, our_time), (theirs, their_time) = np.median(runs, axis=0)
        cells = [f"{volume:.4f}" for volume in (ours, runs[:, 0, 0].min(), theirs)]
        print(f"| {name} | {' | '.join(cells)} | {their_time / our_time:.1f} |", flush=True)


if __name__ == "__main__":
    main()
