"""ADAPTIVE and its peers on the 24 noiseless BBOB functions. Needs the ``benchmark`` extra.

A run has 2000 * D evaluations in the box [-5, 5]^D. Its score is the share of 51 targets, from 1e2
down to 1e-8 above the optimum, that it reaches. The table gives the mean over functions, instances
and seeds, plus or minus two standard errors, and in brackets the number of runs on each function.
"""

import argparse
import json
import tempfile
from collections.abc import Callable
from contextlib import chdir, suppress
from functools import partial
from pathlib import Path
from typing import Any

import ioh
import numpy as np

import psolab
from psolab.presets import ADAPTIVE, CONSTRICTION

FUNCTIONS = range(1, 25)
TARGETS = np.logspace(2, -8, 51)
EVALUATIONS_PER_DIMENSION = 2000
EDGE = 5.0


class Finished(Exception):
    """The budget is spent, or the last target is reached."""


class Trial:
    """One problem. It keeps the score itself, so every optimizer is held to the same budget."""

    def __init__(self, function: int, instance: int, dimensions: int) -> None:
        self._problem = ioh.get_problem(function, instance, dimensions)
        self.dimensions = dimensions
        self.budget = self._left = EVALUATIONS_PER_DIMENSION * dimensions
        self.low, self.high = np.full(dimensions, -EDGE), np.full(dimensions, EDGE)
        self.bounds: Any = [(-EDGE, EDGE)] * dimensions
        self.error = np.inf

    def batch(self, points: Any) -> Any:
        values = np.array(self._problem(np.asarray(points)))
        self.error = min(self.error, values[: self._left].min() - self._problem.optimum.y)
        self._left -= len(values)
        if self._left <= 0 or self.error <= TARGETS[-1]:
            raise Finished
        return values

    def one(self, point: Any) -> float:
        return float(self.batch([point])[0])


Optimizer = Callable[[Trial, int], None]


def swarm(settings: psolab.Settings, trial: Trial, seed: int) -> None:
    psolab.minimize(
        trial.batch, trial.bounds, settings, iterations=trial.budget, seed=seed, vectorized=True
    )


def scikit_opt(trial: Trial, seed: int) -> None:
    """Its defaults."""
    from sko.PSO import PSO
    from sko.tools import set_run_mode

    def f(points: Any) -> Any:
        return trial.batch(points)

    set_run_mode(f, "vectorization")
    np.random.seed(seed)  # noqa: NPY002
    PSO(f, n_dim=trial.dimensions, max_iter=trial.budget, lb=trial.low, ub=trial.high).run()


def pyswarms(trial: Trial, seed: int) -> None:
    """It has no defaults, so these are the coefficients of its own examples."""
    from pyswarms.single import GlobalBestPSO

    np.random.seed(seed)  # noqa: NPY002
    options = {"c1": 0.5, "c2": 0.3, "w": 0.9}
    optimizer = GlobalBestPSO(30, trial.dimensions, options, bounds=(trial.low, trial.high))
    optimizer.optimize(trial.batch, iters=trial.budget, verbose=False)


def pygmo_pso(trial: Trial, seed: int) -> None:
    """Its defaults, with 30 particles."""
    import pygmo

    class Problem:
        def fitness(self, point: Any) -> list[float]:
            return [trial.one(point)]

        def get_bounds(self) -> tuple[Any, Any]:
            return trial.low, trial.high

    population = pygmo.population(Problem(), 30, seed=seed)
    pygmo.algorithm(pygmo.pso(gen=trial.budget, seed=seed)).evolve(population)


def differential_evolution(trial: Trial, seed: int) -> None:
    """Its defaults, with no polish and no early stop."""
    from scipy.optimize import differential_evolution

    differential_evolution(
        trial.one, trial.bounds, maxiter=trial.budget, tol=0, polish=False, seed=seed
    )


def cma_es(trial: Trial, seed: int, bounded: bool = True) -> None:
    """pycma's defaults. It restarts from a random point, doubling the population each time.

    Without its bound handling it may leave the box, where these functions still have values.
    """
    import cma

    generator = np.random.default_rng(seed)
    population = 4 + int(3 * np.log(trial.dimensions))
    while True:
        options: dict[str, Any] = {"popsize": population, "verbose": -9}
        options["seed"] = int(generator.integers(1, 2**31))
        if bounded:
            options["bounds"] = [-EDGE, EDGE]
        strategy = cma.CMAEvolutionStrategy(generator.uniform(-4, 4, trial.dimensions), 2, options)
        while not strategy.stop():
            points = strategy.ask()
            strategy.tell(points, trial.batch(points).tolist())
        population *= 2


PEERS: dict[str, Optimizer] = {
    "scikit-opt PSO": scikit_opt,
    "pyswarms": pyswarms,
    "CONSTRICTION": partial(swarm, CONSTRICTION),
    "pygmo PSO": pygmo_pso,
    "SciPy differential evolution": differential_evolution,
    "ADAPTIVE": partial(swarm, ADAPTIVE),
    "CMA-ES with restarts": cma_es,
    "CMA-ES with restarts, no bounds": partial(cma_es, bounded=False),
}


def without(name: str) -> Optimizer:
    if name == "momentum and pbest":
        return partial(swarm, ADAPTIVE.replace(inertia=0, c1=0))
    return partial(swarm, ADAPTIVE.replace(**{name: getattr(CONSTRICTION, name)}))


IDEAS = "axes", "guide", "scatter", "restart", "elite", "forget", "unlearn", "momentum and pbest"
ABLATIONS = {f"ADAPTIVE without {name}": without(name) for name in IDEAS}
OPTIMIZERS = PEERS | ABLATIONS


class Errors:
    """How far above the optimum each run ended. With a file, no run is made twice."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        lines = path.read_text().splitlines() if path and path.exists() else []
        self._known = {tuple(run): error for *run, error in map(json.loads, lines)}

    def of(self, name: str, dimensions: int, function: int, instance: int, seed: int) -> float:
        run = name, dimensions, function, instance, seed
        if run not in self._known:
            trial = Trial(function, instance, dimensions)
            own_seed = np.random.SeedSequence([seed, function, instance]).generate_state(1)[0]
            with suppress(Finished):
                OPTIMIZERS[name](trial, int(own_seed))
            self._known[run] = float(trial.error)
            if self._path:
                with self._path.open("a") as file:
                    print(json.dumps([*run, self._known[run]]), file=file)
        return self._known[run]


def summary(errors: Any) -> str:
    """Of a row of errors for each repeat. The functions are fixed, so only the repeats vary."""
    scores = np.mean(np.array(errors)[..., None] <= TARGETS, axis=-1)
    if len(scores) == 1:
        return f"{scores.mean():.2f} (1)"
    standard_error = np.sqrt(scores.var(axis=0, ddof=1).mean() / scores.size)
    return f"{scores.mean():.3f} ± {2 * standard_error:.3f} ({len(scores)})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dimensions", type=int, nargs="+", default=[5, 10, 20, 40])
    parser.add_argument("--instances", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--seeds", type=int, default=1, help="how many on each instance")
    parser.add_argument("--only", nargs="+", choices=OPTIMIZERS, default=PEERS, metavar="NAME")
    parser.add_argument("--ideas", action="store_true", help="ADAPTIVE without each of its ideas")
    parser.add_argument(
        "--cache",
        type=lambda name: Path(name).resolve(),
        help="a file that keeps each finished run. Delete it when an optimizer changes",
    )
    asked = parser.parse_args()
    errors = Errors(asked.cache)
    repeats = [(i, seed) for i in asked.instances for seed in range(1, asked.seeds + 1)]

    print("| |", " | ".join(f"D = {dimensions}" for dimensions in asked.dimensions), "|")
    print("|---" * (1 + len(asked.dimensions)) + "|")
    # pyswarms writes a log file wherever it is run, and keeps it open.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, chdir(folder):
        for name in ["ADAPTIVE", *ABLATIONS] if asked.ideas else asked.only:
            cells = [
                summary([[errors.of(name, d, f, *repeat) for f in FUNCTIONS] for repeat in repeats])
                for d in asked.dimensions
            ]
            print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
