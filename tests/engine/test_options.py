import pickle

import numpy as np
import pytest
from scipy import stats

import psolab
from psolab import Settings, Swarm, maximize, minimize
from psolab.functions import sphere
from psolab.inertia import Damped, Linear

BOX = [(-5, 5)] * 2


@pytest.mark.parametrize(
    ("schedule", "expected"),
    [
        (0.5, [0.5] * 4),
        (Damped(0.8, 0.5), [0.8, 0.4, 0.2, 0.1]),
        (Linear(0.9, 0.3), [0.9, 0.7, 0.5, 0.3]),
        (Linear(0.9, 0.5, "t/T"), [0.8, 0.7, 0.6, 0.5]),
    ],
)
@pytest.mark.parametrize("budget", [{"iterations": 4}, {"max_evaluations": 170}])
def test_inertia_schedules(schedule, expected, budget):
    result = minimize(sphere, BOX, Settings(inertia=schedule), record=True, **budget)
    assert result.history.inertia == pytest.approx(expected)


def test_linear_inertia_stays_at_its_end():
    assert [Linear(0.9, 0.4)(move, 1) for move in (1, 2, 9)] == pytest.approx([0.9, 0.4, 0.4])


def test_constriction():
    chosen = Settings.constricted(2.05, 2.05, particles=5)
    assert (chosen.inertia, chosen.c1) == pytest.approx((0.729844, 1.496180), abs=5e-7)
    assert psolab.constriction(k=0.5) == chosen.inertia / 2
    with pytest.raises(ValueError, match="above 4"):
        psolab.constriction(2, 2)


def test_the_default_is_the_constriction_preset_and_settings_survive_pickling():
    assert Settings() == psolab.presets.CONSTRICTION
    chosen = Settings(inertia=Linear(), velocity_limit=[1, 2])
    assert pickle.loads(pickle.dumps(chosen)) == chosen
    assert eval(repr(chosen)) == chosen


def test_one_random_number_for_each_particle_goes_down_the_rows():
    swarm = Swarm(sphere, positions=[[1, 2], [3, 4]], record=True)
    swarm.step(r1=0.25, r2=[0.1, 0.9])
    assert swarm.history.r1.tolist() == [[[0.25, 0.25], [0.25, 0.25]]]
    assert swarm.history.r2.tolist() == [[[0.1, 0.1], [0.9, 0.9]]]


def test_drawn_random_numbers_are_uniform_and_all_different():
    history = minimize(sphere, BOX, seed=1, iterations=20, record=True).history
    drawn = np.ravel([history.r1, history.r2])
    assert len(set(drawn)) == 2 * 20 * 30 * 2
    assert stats.kstest(drawn, "uniform").pvalue > 0.001


@pytest.mark.parametrize(
    ("options", "name", "distribution"),
    [
        ({}, "positions", stats.uniform(-8, 20)),
        ({"start": "normal"}, "positions", stats.norm()),
        ({"start_velocity": "uniform"}, "velocities", stats.uniform(-20, 40)),
        ({"start_velocity": "halfway"}, "velocities", stats.triang(0.5, -10, 20)),
    ],
)
def test_starts(options, name, distribution):
    swarm = Swarm(sphere, [(-8, 12)], Settings(particles=4000, **options), seed=1, vectorized=True)
    assert stats.kstest(getattr(swarm, name).ravel(), distribution.cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("walls", "x", "v"),
    [("stop", 10, 0), ("clip", 10, 4), ("reflect", 7, -4), ("wrap", 3, 4), ("none", 13, 4)],
)
def test_walls_change_only_the_component_that_left(walls, x, v):
    chosen = Settings(inertia=1, walls=walls)
    swarm = Swarm(sphere, [(0, 10)] * 2, chosen, positions=[[9, 5]], velocities=[[4, 1]])
    swarm.step()
    assert (swarm.positions.tolist(), swarm.velocities.tolist()) == ([[x, 6]], [[v, 1]])


def test_resampling_draws_the_component_that_left_afresh():
    start = {"positions": [[9, 5]] * 500, "velocities": [[4, 1]] * 500}
    swarm = Swarm(sphere, [(0, 10)] * 2, Settings(inertia=1, walls="resample"), seed=1, **start)
    swarm.step()
    assert stats.kstest(swarm.positions[:, 0], stats.uniform(0, 10).cdf).pvalue > 0.001
    assert (swarm.positions[:, 1] == 6).all()


def test_a_tie_keeps_the_older_best():
    swarm = Swarm(sphere, settings=Settings(inertia=1), positions=[3, 1], velocities=[-4, -2])
    swarm.step(0, 0)
    assert (swarm.pbest.tolist(), swarm.gbest.tolist()) == ([[-1], [1]], [1])


@pytest.mark.parametrize("update", ["synchronous", "asynchronous"])
def test_the_recorded_parts_add_up_to_each_move(update):
    chosen = Settings(update=update, velocity_limit=[1, 2], walls="clip", learning_rate=0.5)
    history = minimize(sphere, BOX, chosen, seed=1, iterations=9, record=True).history
    total = history.momentum + history.cognitive + history.social
    assert np.array_equal(np.clip(total, [-1, -2], [1, 2]), history.move_velocities)
    moved = np.clip(history.positions[:-1] + 0.5 * history.move_velocities, -5, 5)
    assert np.array_equal(moved, history.positions[1:])
    assert np.allclose(
        history.social, 1.4962 * history.r2 * (history.guides - history.positions[:-1])
    )


def test_budgets():
    assert minimize(sphere, BOX, vectorized=True).nit == 200
    assert minimize(sphere, BOX, iterations=0, record=True).history.momentum.shape == (0, 30, 2)
    assert minimize(sphere, BOX, max_evaluations=9e3, vectorized=True).nfev == 9000
    assert minimize(sphere, BOX, max_evaluations=900, iterations=3).reason == "iterations"
    assert minimize(sphere, BOX, max_evaluations=90, iterations=3).reason == "max_evaluations"


def test_a_target_stops_at_the_first_move_that_meets_it():
    result = maximize(lambda x: 5 - sphere(x), BOX, target=4.999, seed=1, record=True)
    assert result.success and result.history.gbest_values[-2] < 4.999 <= result.fun
    missed = minimize(sphere, BOX, target=-1, iterations=5)
    assert not missed.success and "not reached" in missed.message


def test_patience_counts_moves_since_the_last_improvement():
    result = minimize(lambda x: np.floor(10 * sphere(x)), BOX, patience=7, seed=1, record=True)
    best = result.history.gbest_values
    assert result.reason == "patience" and best[-9] > best[-8] == best[-1]


def test_a_callback_sees_every_move_and_can_stop_the_run():
    seen = []

    def callback(swarm):
        seen.append(swarm.nit)
        return swarm.nit == 4

    assert minimize(sphere, BOX, callback=callback).reason == "callback"
    assert seen == [1, 2, 3, 4]
    assert minimize(sphere, BOX, callback=lambda swarm: next(iter([]))).nit == 1
    assert minimize(sphere, BOX, callback=lambda swarm: 12, iterations=3).nit == 3


def test_args_reach_the_objective_and_a_generator_is_a_seed():
    def f(x, centre):
        return sphere(x - centre)

    result = minimize(f, BOX, args=(2,), seed=np.random.default_rng(5))
    assert result.x == pytest.approx([2, 2])
    assert result.fun == minimize(f, BOX, args=2, seed=5).fun


def test_swarms_and_results_show_as_tables():
    swarm = Swarm(sphere, positions=[[1, 2], [3, 4]])
    assert repr(swarm).splitlines()[2].split() == "1 (1, 2) (0, 0) 5 (1, 2) 5".split()  # noqa: SIM905
    assert swarm._repr_html_().count("<tr>") == 3
    assert "… 960 more" in repr(Swarm(sphere, BOX, Settings(particles=1000)))
    assert "Finished 3 iterations" in minimize(sphere, BOX, iterations=3)._repr_html_()
