import numpy as np
import pytest
from engine_helpers import ANY_SETTINGS, Spy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from psolab import Swarm, maximize, minimize
from psolab.functions import sphere
from psolab.presets import ADAPTIVE, CONSTRICTION, SPSO_2006

BOX = [(-5, 5)] * 2


def at_least_two(x):
    return 2 - x[..., 0] - x[..., 1]


@pytest.mark.parametrize(
    "constraints",
    [
        at_least_two,
        [lambda x: x[0] - 4, at_least_two],
        lambda x: [x[0] - 4, 2 - x[0] - x[1]],
        LinearConstraint([[1, 1]], 2, np.inf),
        LinearConstraint(sparse.csr_array([[1, 1], [1, 0]]), [2, -9], [9, 9]),
        NonlinearConstraint(lambda x: x[0] + x[1], 2, 7),
        Bounds([1, 1], [3, 3]),
        {"type": "ineq", "fun": lambda x, least: x[0] + x[1] - least, "args": (2,)},
    ],
)
def test_every_spelling_finds_the_constrained_minimum(constraints):
    result = minimize(sphere, BOX, ADAPTIVE, constraints=constraints, seed=1, iterations=70)
    assert result.success and result.violation == 0 and result.x.sum() >= 2
    assert result.x == pytest.approx([1, 1], abs=1e-2)


@pytest.mark.parametrize("options", [{}, {"equality_tolerance": 0.1}])
@pytest.mark.parametrize(
    "line", [LinearConstraint([1, 1], 2, 2), {"type": "eq", "fun": at_least_two}]
)
def test_an_equality_is_met_to_its_tolerance(line, options):
    tolerance = options.get("equality_tolerance", 1e-4)
    result = minimize(sphere, BOX, ADAPTIVE, constraints=line, seed=1, **options)
    assert result.success and result.violation == 0
    assert result.fun == pytest.approx((2 - tolerance) ** 2 / 2, abs=1e-7)


@pytest.mark.parametrize("preset", [CONSTRICTION, ADAPTIVE])
def test_a_swarm_travels_along_a_curved_equality_and_still_reports_strictly(preset):
    circle = NonlinearConstraint(sphere, 1, 1)
    for seed in range(3):
        spy = Spy(np.sum)
        result = minimize(spy, BOX, preset, constraints=circle, seed=seed, patience=30)
        assert result.fun == pytest.approx(-np.sqrt(2), abs=2e-3)
        feasible = np.abs(sphere(np.array(spy.points)) - 1) <= 1e-4
        assert result.fun == pytest.approx(np.array(spy.values)[feasible].min(), abs=1e-9)


def test_nothing_feasible_is_a_failure_that_reports_the_nearest_point():
    out_of_reach = [lambda x: 7 - x[0], lambda x: x[1] + 6]
    result = minimize(sphere, BOX, constraints=out_of_reach, seed=1, iterations=30, target=99)
    assert (result.success, result.violation, result.x.tolist()) == (False, 3, [5, -5])
    assert result.nit == 30, "an infeasible point must not meet the target"
    assert "No feasible point" in result.message and "missed by" in repr(result)


def test_patience_counts_a_smaller_violation_as_progress():
    options = {"constraints": lambda x: 1 + sphere(x), "patience": 15, "iterations": 40}
    assert minimize(lambda x: 0, BOX, seed=1, **options).nit == 40


@pytest.mark.parametrize("preset", [CONSTRICTION, SPSO_2006, ADAPTIVE])
def test_nan_is_neither_feasible_nor_a_best(preset):
    options = {"settings": preset, "seed": 1, "iterations": 30}
    result = minimize(sphere, BOX, constraints=lambda x: -np.sqrt(x[0] - 1), **options)
    assert result.success and result.x[0] >= 1
    result = minimize(lambda x: np.sqrt(-x[0]), BOX, constraints=lambda x: 1 - x[0], **options)
    assert not result.success and result.violation >= 1 and np.isfinite(result.fun)
    result = minimize(sphere, BOX, constraints=lambda x: np.nan, **options)
    assert not result.success and "constraint was NaN" in result.message
    result = minimize(lambda x: np.nan, BOX, constraints=at_least_two, **options)
    assert not result.success and "NaN at all" in result.message


def steps(x):
    return np.floor(sphere(x) / 20)  # plateaus bring ties and restarts


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(ANY_SETTINGS, st.integers(0, 999), st.integers(9, 120), st.booleans())
def test_every_constrained_run_with_integers_keeps_its_books(chosen, seed, budget, upwards):
    bounds = np.array([(-2.5, 3.5), (-5, 5), (2, 2), (0.3, 0.3)])
    spy, optimize, sign = Spy(steps), maximize if upwards else minimize, -1 if upwards else 1
    options = {"seed": seed, "max_evaluations": budget, "record": True}
    options |= {"constraints": at_least_two, "integrality": [1, 0, 1, 0]}
    result = optimize(spy, bounds, chosen, **options)
    points, history = np.array(spy.points), result.history
    scores = zip(np.maximum(at_least_two(points), 0), sign * np.array(spy.values), strict=True)
    assert (result.violation, sign * result.fun) == min(scores)
    assert (steps(result.x), max(at_least_two(result.x), 0)) == (result.fun, result.violation)
    assert result.nfev == len(points) <= budget
    bests = list(zip(history.gbest_violations, sign * history.gbest_values, strict=True))
    assert bests == sorted(bests, reverse=True)
    assert np.array_equal(steps(history.pbest), history.pbest_values)
    assert (points[:, 0] % 1 == 0).all() and (points[:, 2:] == [2, 0.3]).all()
    if chosen.walls != "none":
        assert ((bounds[:, 0] <= points) & (points <= bounds[:, 1])).all()
    batched = optimize(steps, bounds, chosen, vectorized=True, **options)
    assert np.array_equal(batched.history.positions, history.positions)


@pytest.mark.parametrize("stop_at", [7, 30, 47])
def test_an_interrupt_keeps_the_best_feasible_point(stop_at):
    spy = Spy(sphere, stop_at)
    result = minimize(spy, BOX, constraints=at_least_two, seed=1)
    assert result.nfev == stop_at
    assert result.fun == min(sphere(x) for x in spy.points if at_least_two(x) <= 0)


def test_a_swarm_shows_its_violations_and_a_constraint_cannot_alter_it():
    def vandal(x):
        value = at_least_two(x)
        x[...] = 99
        return value

    swarm = Swarm(sphere, positions=[[0, 0], [1, 0.5]], constraints=vandal)
    assert (swarm.violations.tolist(), swarm.values.tolist()) == ([2, 0.5], [0, 1.25])
    assert swarm.gbest_violation == 0.5 and "violation 0.5" in repr(swarm)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"constraints": "x > 0"}, r"constraints\[0\] must be a function"),
        ({"constraints": [at_least_two, 3]}, r"constraints\[1\] must be"),
        ({"constraints": lambda x: x[0] > 0}, "True or False.*a - b"),
        ({"constraints": lambda x: [x[0] > 0, x[1]]}, "True or False"),
        ({"constraints": lambda x: None}, r"constraints\[0\] returned None"),
        ({"constraints": lambda x: 1j}, "complex"),
        ({"constraints": lambda x: x[0] + x[1], "vectorized": True}, r"X\[:, 0\]"),
        ({"constraints": LinearConstraint([1, 1, 1], 0, 1)}, "3 column"),
        ({"constraints": NonlinearConstraint(sphere, 2, 1)}, "never be met"),
        ({"constraints": NonlinearConstraint(sphere, [0, 0], [1, 1])}, "gave 1 number"),
        ({"constraints": NonlinearConstraint(sphere, 0, 1, keep_feasible=True)}, "keep_feasible"),
        ({"constraints": {"type": "less", "fun": sphere}}, "'eq', 'ineq'"),
        ({"equality_tolerance": -1}, "at least 0"),
        ({"constraints": lambda x: float("a")}, r"constraints\[0\] was called at x = \["),
    ],
)
def test_wrong_constraints_are_named(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        minimize(sphere, BOX, **options)


def test_the_spring_design():
    def weight(x):
        wire, coil, turns = x.T
        return (turns + 2) * coil * wire**2

    def limits(x):
        wire, coil, turns = x.T
        shear = (4 * coil**2 - wire * coil) / (12566 * (coil * wire**3 - wire**4))
        return np.transpose(
            [
                1 - coil**3 * turns / (71785 * wire**4),
                shear + 1 / (5108 * wire**2) - 1,
                1 - 140.45 * wire / (coil**2 * turns),
                (wire + coil) / 1.5 - 1,
            ]
        )

    bounds = [(0.05, 2), (0.25, 1.3), (2, 15)]
    options = {
        "constraints": limits,
        "max_evaluations": 30_000,
        "target": 0.012666,
        "vectorized": True,
    }
    results = [minimize(weight, bounds, ADAPTIVE, seed=seed, **options) for seed in range(20)]
    assert all(result.success and (limits(result.x[None]) <= 0).all() for result in results)
    assert [result.fun for result in results] == pytest.approx([0.012665] * 20, abs=1e-6)


def test_a_knapsack_is_packed_as_well_as_it_can_be():
    exact = 0
    for seed in range(10):
        weights, worths = np.random.default_rng(seed).integers(5, 60, (2, 20))
        room = weights.sum() // 2
        best = np.zeros(room + 1)
        for weight, worth in zip(weights, worths, strict=True):
            best[weight:] = np.maximum(best[weight:], best[:-weight] + worth)
        result = maximize(
            worths.__rmatmul__,
            [(0, 1)] * 20,
            ADAPTIVE,
            constraints=lambda x, weights=weights, room=room: x @ weights - room,
            integrality=True,
            vectorized=True,
            seed=seed,
        )
        assert set(result.x) == {0, 1} and result.x @ weights <= room
        exact += result.fun == best[room]
    assert exact >= 9
