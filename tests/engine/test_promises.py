"""What holds for every run."""

import logging
import pickle
import random
import tracemalloc
import warnings

import numpy as np
import pytest
from engine_helpers import ANY_SETTINGS, Spy
from hypothesis import given, settings
from hypothesis import strategies as st

import psolab
from psolab import Settings, Swarm, functions, maximize, minimize
from psolab.engine.settings import CHOICES

BOX = [(-5, 5)] * 2


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(ANY_SETTINGS, st.integers(0, 999), st.integers(9, 150), st.integers(0, 9), st.booleans())
def test_every_run_keeps_its_books(chosen, seed, budget, more_dimensions, upwards):
    bounds = np.array([(-0.3, 0.7), (2.0, 2.0), *[(-5, 40)] * more_dimensions])
    spy, optimize = Spy(functions.rastrigin), maximize if upwards else minimize
    options = {"seed": seed, "max_evaluations": budget, "record": True}
    result = optimize(spy, bounds, chosen, **options)
    points = np.array(spy.points)
    assert functions.rastrigin(result.x) == result.fun == (max if upwards else min)(spy.values)
    assert budget - chosen.particles < result.nfev == len(points) <= budget
    assert (np.diff(result.history.gbest_values) * (-1 if upwards else 1) <= 0).all()
    assert (points[:, 1] == 2).all()
    if chosen.walls != "none":
        assert ((bounds[:, 0] <= points) & (points <= bounds[:, 1])).all()
    batched = optimize(functions.rastrigin, bounds, chosen, vectorized=True, **options)
    assert np.array_equal(batched.history.positions, result.history.positions)
    assert batched.fun == result.fun


@pytest.mark.parametrize("topology", CHOICES["topology"])
@pytest.mark.parametrize("optimize", [minimize, maximize])
def test_nan_never_becomes_a_best(optimize, topology):
    def f(x):
        return np.sqrt(x[0] - 3) + x[1] ** 2

    result = optimize(f, BOX, Settings(topology=topology), seed=1, record=True)
    assert np.isnan(result.history.values[0]).any()
    assert result.success and result.x[0] >= 3 and f(result.x) == result.fun
    assert np.isfinite(result.history.gbest_values).all()


def test_a_swarm_that_starts_on_nan_takes_the_first_number_it_meets():
    swarm = Swarm(lambda x: np.inf if x[0] > 1 else np.nan, positions=[0, 0], velocities=[0, 2])
    assert np.isnan(swarm.gbest_value)
    swarm.step()
    assert swarm.gbest_value == np.inf and swarm.gbest[0] > 1


@pytest.mark.parametrize(
    ("value", "words"), [(np.nan, "NaN at all"), (np.inf, "inf or NaN"), (-np.inf, "no finite opt")]
)
def test_no_finite_value_is_a_failure_that_says_why(value, words):
    result = minimize(lambda x: value, BOX, iterations=5)
    assert not result.success and words in result.message


@pytest.mark.parametrize(
    ("walls", "inertia"), [("none", 3), ("none", 1.2), ("clip", 1e9), ("wrap", 50), ("reflect", 50)]
)
def test_a_diverging_swarm_ends_with_a_message(walls, inertia):
    spy = Spy(functions.rosenbrock)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = minimize(spy, BOX, Settings(inertia=inertia, walls=walls), seed=1)
    assert (result.success, result.reason) == (False, "diverged")
    assert "Lower the inertia" in result.message
    assert np.isfinite(spy.points).all() and result.fun == min(spy.values)


def test_a_swarm_stepped_by_hand_says_when_it_diverges():
    swarm = Swarm(functions.sphere, BOX, Settings(inertia=1e30, walls="none"), seed=1)
    with pytest.raises(OverflowError, match="diverged"):
        for _ in range(10):
            swarm.step()
    assert functions.sphere(swarm.gbest) == swarm.gbest_value


def test_nothing_outside_the_run_is_touched(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def world():
        legacy = np.random.get_state()  # noqa: NPY002
        return pickle.dumps((legacy, random.getstate(), np.geterr())), [*logging.root.handlers]

    arrays = {"bounds": np.array(BOX, float), "positions": np.eye(2), "velocities": np.eye(2)}
    before = world(), pickle.dumps(arrays)
    minimize(functions.sphere, **arrays)
    assert (world(), pickle.dumps(arrays)) == before
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("vectorized", [False, True])
def test_an_objective_that_alters_its_argument_does_no_harm(vectorized):
    def vandal(x):
        value = functions.sphere(x)
        x[...] = 99
        return value

    expected = minimize(functions.sphere, BOX, seed=1, iterations=20)
    result = minimize(vandal, BOX, seed=1, iterations=20, vectorized=vectorized)
    assert (result.x == expected.x).all()


def test_arrays_taken_from_a_swarm_are_the_callers_own():
    swarm, twin = (Swarm(functions.sphere, BOX, seed=1) for _ in range(2))
    for name in "positions", "velocities", "values", "pbest", "pbest_values", "gbest":
        getattr(swarm, name)[...] = -99
    swarm.step()
    twin.step()
    assert repr(swarm) == repr(twin)


@pytest.mark.parametrize("update", CHOICES["update"])
@pytest.mark.parametrize("stop_at", [1, 17, 30, 59, 100])
def test_an_interrupt_loses_nothing(stop_at, update, capsys):
    spy = Spy(functions.sphere, stop_at)
    result = maximize(spy, BOX, Settings(update=update), seed=2, record=True)
    assert (result.reason, result.success, result.nfev) == ("interrupted", False, stop_at)
    assert functions.sphere(result.x) == result.fun == max(spy.values)
    assert result.history is None if stop_at < 30 else result.history.moves == result.nit
    assert "Interrupted" in capsys.readouterr().err


def test_an_interrupted_step_keeps_its_best_and_can_be_followed_by_another():
    spy = Spy(functions.sphere, stop_at=55)
    swarm = Swarm(spy, BOX, seed=1, record=True)
    with pytest.raises(KeyboardInterrupt):
        swarm.step()
    assert swarm.gbest_value == min(spy.values)
    spy.stop_at = None
    swarm.step()
    assert swarm.history.moves == swarm.nit == 1


def test_an_exception_arrives_with_its_point_and_the_best_so_far():
    spy = Spy(functions.sphere, 45, ZeroDivisionError)
    with pytest.raises(ZeroDivisionError) as caught:
        minimize(spy, BOX, seed=1)
    assert str(spy.last.tolist()) in caught.value.__notes__[0]
    assert caught.value.psolab_result.fun == min(spy.values)


def test_memory_does_not_grow_without_record():
    def peak(iterations):
        tracemalloc.start()
        minimize(functions.sphere, BOX, iterations=iterations, vectorized=True, seed=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(3000)  # fills NumPy's and Python's own caches
    assert peak(3000) < peak(30) + 8 * 3000 / 2


@pytest.mark.parametrize(
    ("preset", "expected"),
    [
        ("CONSTRICTION", [0.7642143368524356, 0.5938088375064245, 0.3589148436707115]),
        ("SPSO_2006", [1.0477283916725577, 1.0959493218690675, 1.1914999999120042]),
    ],
)
def test_seeded_runs_of_the_presets_never_change(preset, expected):
    chosen = getattr(psolab.presets, preset)
    result = minimize(functions.rosenbrock, [(-5, 5)] * 3, chosen, seed=1, iterations=40)
    assert result.x.tolist() == pytest.approx(expected, rel=1e-12)


def test_a_step_that_is_cut_short_is_undone_so_the_history_adds_up():
    spy = Spy(functions.sphere, stop_at=35)
    swarm = Swarm(spy, BOX, Settings(walls="none"), seed=1, record=True)
    before = swarm.positions
    with pytest.raises(KeyboardInterrupt):
        swarm.step()
    assert np.array_equal(swarm.positions, before)
    spy.stop_at = None
    swarm.step()
    assert np.array_equal(before + swarm.history.move_velocities[0], swarm.positions)


def test_a_swarm_whose_start_is_cut_short_hands_over_its_best():
    spy = Spy(functions.sphere, stop_at=7)
    with pytest.raises(KeyboardInterrupt) as caught:
        Swarm(spy, BOX, seed=1)
    assert caught.value.psolab_result.fun == min(spy.values)


def test_patience_ends_a_run_that_keeps_restarting_on_an_equality():
    line = {"type": "eq", "fun": lambda x: x[0] + x[1] - 1}
    result = minimize(
        functions.sphere, BOX, psolab.presets.ADAPTIVE, constraints=line, patience=60, seed=1
    )
    assert result.reason == "patience"
