import tracemalloc

import numpy as np
import pytest
from engine_helpers import Spy
from scipy.stats import ortho_group

import psolab
from psolab import Settings, Swarm, minimize
from psolab.functions import rastrigin, sphere
from psolab.presets import ADAPTIVE, CONSTRICTION

BOX = [(-5, 5)] * 2
TURN = ortho_group.rvs(5, random_state=1)


def valley(x):
    return ((x - 1) @ TURN) ** 2 @ np.logspace(0, 6, 5)


def median(f, bounds, settings, **options):
    return psolab.repeat(f, bounds, 5, settings, seed=1, vectorized=True, **options).median


def test_principal_axes_mend_the_rotated_valley_where_the_textbook_stalls():
    textbook, turned, adaptive = (
        median(valley, [(-5, 5)] * 5, settings, max_evaluations=10_000)
        for settings in (CONSTRICTION, Settings(axes="principal"), ADAPTIVE)
    )
    assert textbook > 0.1 and turned < 1e-3 and adaptive < 1e-8


@pytest.mark.parametrize("dimensions", [5, 101])
def test_the_pulls_follow_the_documented_formulas(dimensions):
    def f(x):
        return (x - 1) ** 2 @ np.arange(1, dimensions + 1) + x.sum() ** 2

    def covariance_of(offsets):
        seen = sum(
            weight * np.outer(row, row) for weight, row in zip(weights, offsets, strict=True)
        )
        return seen if dimensions <= 100 else np.diag(np.diag(seen))

    box = [(-5, 5)] * dimensions
    history = minimize(f, box, ADAPTIVE, seed=1, iterations=12, record=True).history
    weights = np.log(14.5) - np.log(np.arange(1, 15))
    weights /= weights.sum()
    count, memory = 1 / (weights @ weights), 1.3 * 5**1.5 if dimensions == 5 else 0.4 * 101
    a, b = count / (count + memory), min(0.3 * count / memory, 0.7 / dimensions)
    pbest, values, ages, forgotten = history.positions[0].copy(), np.full(36, np.inf), 0, 0
    centre, covariance = pbest.mean(axis=0), np.diag(np.ptp(pbest, axis=0) ** 2 / 12)
    normals = []
    for move in range(12):
        x, now = history.positions[move], history.values[move]
        ages = np.where(now < values, 0, ages + 1)
        stale = (ages >= 3) & (values > min(values.min(), now.min()))
        renewed, forgotten = (now < values) | stale, forgotten + stale.sum()
        pbest[renewed], values[renewed], ages[renewed] = x[renewed], now[renewed], 0
        if move:
            worst = x[np.argsort(-now)[:14]] - centre
            squares = np.sum(worst * np.linalg.solve(covariance, worst.T).T, axis=1)
            worst *= np.sqrt(dimensions / squares)[:, None]
            covariance += b * (covariance - covariance_of(worst))
        elite = pbest[np.argsort(values)[:14]]
        seen = covariance_of(elite - centre)
        covariance *= 0.9 + 0.1 * np.mean(np.diag(seen) / np.diag(covariance))
        covariance = (1 - a) * covariance + a * seen
        centre, spread = weights @ elite, np.sqrt(np.diag(covariance))
        variances, axes = np.linalg.eigh(covariance / np.outer(spread, spread))
        axes = axes if dimensions <= 100 else np.eye(dimensions)
        for pull, factors, aim in [
            (history.cognitive, ADAPTIVE.c1 * history.r1[move], pbest),
            (history.social, ADAPTIVE.c2 * history.r2[move], history.guides[move]),
        ]:
            expected = (factors * ((aim - x) / spread @ axes)) @ axes.T * spread
            np.testing.assert_allclose(pull[move], expected, atol=1e-7)
        normals.append((history.guides[move] - centre) / spread @ axes / np.sqrt(variances))
    assert forgotten > 0
    assert np.sqrt(np.mean(np.square(normals))) == pytest.approx(ADAPTIVE.scatter, rel=0.05)


def test_forgetting_loses_neither_the_leader_nor_the_result():
    spy = Spy(rastrigin)
    result = minimize(spy, BOX, Settings(forget=2), seed=1, iterations=30, record=True)
    values = result.history.pbest_values
    assert (np.diff(values, axis=0) > 0).any() and (np.diff(values.min(axis=1)) <= 0).all()
    assert result.fun == min(spy.values) == rastrigin(result.x)


@pytest.mark.parametrize("dimensions", [2, 10])
def test_unlearning_does_not_collapse_on_the_discus(dimensions):
    def discus(x):
        return sphere(x - 1) + 1e6 * (x - 1).mean(axis=1) ** 2 * dimensions

    box, settings = [(-5, 5)] * dimensions, ADAPTIVE.replace(restart=False)
    assert median(discus, box, settings, max_evaluations=2000 * dimensions, target=1e-8) <= 1e-8


def test_a_covariance_as_thin_as_rounding_error_does_no_harm():
    def crease(x):
        return abs(x[:, 0] - x[:, 1] + 0.1) + 1e-6 * (x[:, 0] - 1) ** 2

    settings = ADAPTIVE.replace(restart=False)
    result = minimize(crease, BOX, settings, seed=1, iterations=300, vectorized=True)
    assert result.x == pytest.approx([1, 1.1], abs=1e-2)


@pytest.mark.parametrize(
    "changes",
    [
        {"axes": "coordinate"},
        {"guide": "best"},
        {"guide": "best", "topology": "ring"},
        {"restart": False},
        {"particles": 8},
    ],
    ids=str,
)
def test_each_part_can_be_changed_and_the_rest_still_works(changes):
    options = {"max_evaluations": 8000, "target": 1e-6, "seed": 1}
    changed, usual = (
        minimize(lambda x: sphere(x - 2), [(-5, 5)] * 3, settings, **options)
        for settings in (ADAPTIVE.replace(**changes), ADAPTIVE)
    )
    assert changed.reason == "target"
    assert (changed.fun == usual.fun) == ("restart" in changes)


def test_scatter_spreads_the_guides_in_proportion():
    def offsets(scatter):
        swarm = Swarm(sphere, BOX, Settings(scatter=scatter), seed=1, record=True)
        swarm.step()
        return swarm.history.guides[0] - swarm.history.gbest[0]

    assert not offsets(0).any() and offsets(1).std() > 1
    assert offsets(0.5) == pytest.approx(offsets(1) / 2)


@pytest.mark.parametrize(
    ("dimensions", "infeasible", "factor"),
    [(2, 0, 1), (2, 4, 1.25), (2, 2, 1.1875), (2, 8, 1), (6, 4, 1.125)],
)
def test_the_scatter_widens_only_astride_a_constraint(dimensions, infeasible, factor):
    start = np.random.default_rng(1).random((8, dimensions))
    start[:, 0] = np.arange(8)

    def offsets(widen):
        options = {"positions": start, "constraints": lambda x: infeasible - 0.5 - x[0]}
        swarm = Swarm(
            sphere, None, Settings(scatter=1, widen=widen), seed=1, record=True, **options
        )
        swarm.step()
        return swarm.history.guides[0] - swarm.history.gbest[0]

    assert offsets(True) == pytest.approx(factor * offsets(False))


@pytest.mark.parametrize("update", ["synchronous", "asynchronous"])
@pytest.mark.parametrize("settings", [ADAPTIVE.replace(particles=12), Settings(12, restart=True)])
def test_restarts_keep_the_best_and_the_record_adds_up(settings, update):
    spy = Spy(lambda x: 1000 + rastrigin(x))
    chosen = settings.replace(update=update, walls="clip")
    result = minimize(spy, BOX, chosen, seed=1, iterations=300, record=True)
    history = result.history
    assert result.fun == min(spy.values) and result.nfev == len(spy.values) == 12 * 301
    assert (np.diff(history.gbest_values) <= 0).all()
    total = history.momentum + history.cognitive + history.social
    assert np.array_equal(total, history.move_velocities)
    assert np.allclose(np.clip(history.positions[:-1] + total, -5, 5), history.positions[1:])
    after = np.flatnonzero(history.restarts)[0] + 1
    assert np.array_equal(history.pbest[after], history.positions[after])
    assert history.positions[after].std() > 1
    assert not np.isclose(history.guides[after], history.gbest[after]).all(axis=1).any()


def test_restarts_escape_local_minima():
    def f(x):
        return 1 + rastrigin(x)

    once, again = (
        psolab.repeat(f, BOX, 10, Settings(6, restart=on), iterations=1500, seed=1, vectorized=True)
        for on in (False, True)
    )
    assert (again.fun < 1.001).sum() >= (once.fun < 1.001).sum() + 3


def test_an_interrupted_restart_loses_nothing_and_can_go_on():
    spy = Spy(lambda x: np.floor(sphere(x) / 20), stop_at=ADAPTIVE.particles + 3)
    swarm = Swarm(spy, BOX, ADAPTIVE, seed=1, record=True)
    with pytest.raises(KeyboardInterrupt):
        swarm.step()
    spy.stop_at = None
    swarm.step()
    assert swarm.history.restarts.tolist() == [True] and swarm.gbest_value == min(spy.values)


@pytest.mark.parametrize("scales", [[1e-9, 1, 1e9, 1e3, 1e-3], [1e-200, 1e200, 1, 1, 1]])
def test_the_units_of_the_variables_do_not_matter(scales):
    bounds = np.outer(scales, [-3, 20])
    assert median(lambda x: valley(x / scales), bounds, ADAPTIVE, max_evaluations=10_000) < 1e-8


@pytest.mark.parametrize(("dimensions", "budget"), [(1, 3000), (120, 40_000)])
def test_few_and_many_dimensions(dimensions, budget):
    options = {"max_evaluations": budget, "target": 1e-4, "seed": 1, "vectorized": True}
    assert minimize(lambda x: sphere(x - 2), [(-5, 5)] * dimensions, ADAPTIVE, **options).success


@pytest.mark.parametrize("spread", [0, 1])
def test_without_bounds_it_travels_far_from_its_start(spread):
    start = spread * np.random.default_rng(1).random((30, 3))
    result = minimize(lambda x: sphere(x - 1000), None, ADAPTIVE, positions=start, seed=1)
    assert result.x == pytest.approx([1000] * 3)


def test_an_endless_slope_ends_with_a_message():
    result = minimize(np.sum, None, ADAPTIVE, positions=np.eye(20, 2), seed=1, iterations=3000)
    assert result.reason == "diverged" and np.isfinite(result.x).all()


def test_boxbod_reaches_its_certified_value():
    days, demand = np.array([1, 2, 3, 5, 7, 10]), np.array([109, 149, 149, 191, 213, 224])

    def squares(b):
        return np.sum((demand - b[:, :1] * (1 - np.exp(-b[:, 1:] * days))) ** 2, axis=1)

    runs = psolab.repeat(squares, [(0, 1000), (0, 10)], 10, ADAPTIVE, seed=1, vectorized=True)
    assert runs.fun == pytest.approx([1168.0088766] * 10, abs=5e-8)


def test_repeat_and_sweep_make_the_runs_that_minimize_makes():
    options = {"settings": ADAPTIVE, "iterations": 20, "vectorized": True}
    generator = np.random.default_rng(1)
    alone = [minimize(sphere, BOX, seed=generator, **options).fun for _ in range(3)]
    assert psolab.repeat(sphere, BOX, 3, seed=1, **options).fun.tolist() == alone
    vary = {"inertia": [ADAPTIVE.inertia, 0.9], "restart": [True, False]}
    swept = psolab.sweep(sphere, BOX, vary, 3, seed=1, **options)
    assert swept[ADAPTIVE.inertia, True].fun.tolist() == alone
    assert swept[0.9, True].median > max(alone)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"guide": "center"}, "Did you mean 'centre'"),
        ({"guide": "centre", "topology": "ring"}, "would do nothing"),
        ({"scatter": -1}, "at least 0"),
        ({"restart": "no"}, "True or False"),
        ({"elite": "rank"}, "Did you mean 'ranked'"),
        ({"forget": 1.5}, "whole number"),
        ({"unlearn": 0.3}, "True or False"),
        ({"widen": 1.2}, "True or False"),
    ],
)
def test_wrong_settings_are_named(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        Settings(**options)


def test_many_dimensions_need_no_matrix_and_keep_fixed_and_whole_variables():
    dimensions = 3000
    bounds, whole = [(2, 2)] + [(-5, 5)] * (dimensions - 1), np.arange(dimensions) == 1
    tracemalloc.start()
    result = minimize(sphere, bounds, ADAPTIVE, integrality=whole, iterations=5, seed=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * dimensions**2 / 2
    assert result.x[0] == 2 and result.x[1].is_integer()
