import pickle

import numpy as np
import pytest

from psolab import AskTell, Settings, maximize
from psolab.functions import rastrigin, sphere
from psolab.presets import ADAPTIVE, CONSTRICTION, SPSO_2006

BOX = [(-5, 5)] * 2


@pytest.mark.parametrize("settings", [CONSTRICTION, SPSO_2006, ADAPTIVE])
@pytest.mark.parametrize("measured", [False, True])
def test_it_makes_the_run_that_maximize_makes_even_if_pickled_at_every_turn(settings, measured):
    options = {"seed": 1, "record": True, "integrality": [True, False]}
    expected = maximize(rastrigin, BOX, settings, iterations=6, constraints=np.sum, **options)
    swarm = AskTell(BOX, settings, maximize=True, constraints=() if measured else np.sum, **options)
    while swarm.nit < 6:
        points = swarm.ask()
        swarm = pickle.loads(pickle.dumps(swarm))
        swarm.tell(rastrigin(points), points.sum(axis=1) if measured else None)
        swarm = pickle.loads(pickle.dumps(swarm))
    result = swarm.result()
    assert np.array_equal(result.history.positions, expected.history.positions)
    assert (result.fun, result.nfev, result.success) == (expected.fun, expected.nfev, True)


def test_asking_twice_gives_the_same_points_and_they_are_the_callers_own():
    swarm = AskTell(BOX, seed=1)
    for _ in range(2):
        points = swarm.ask()
        swarm.ask()[...] = 99
        assert np.array_equal(swarm.ask(), points)
        swarm.tell(sphere(points))
    assert sphere(swarm.gbest) == swarm.gbest_value


def test_a_failed_measurement_never_becomes_a_best():
    swarm = AskTell(positions=[1, 2])
    swarm.ask()
    swarm.tell([np.nan, np.nan])
    assert not swarm.result().success
    swarm.ask()
    swarm.tell([np.nan, 4])
    assert swarm.result().fun == 4


@pytest.mark.parametrize(
    ("told", "words"),
    [
        (([1],), "gave 2 point"),
        (([[1, 2], [3, 4]],), "one number for each"),
        (([1, None],), "nan"),
        ((["1", "2"],), "real numbers"),
        (([1, 2], [1, 2, 3]), "constraint_values has shape"),
        (([1, 2], [True, False]), "True or False"),
    ],
)
def test_a_wrong_tell_is_named_and_can_be_made_again(told, words):
    swarm = AskTell(positions=[1, 2])
    swarm.ask()
    with pytest.raises((TypeError, ValueError), match=words):
        swarm.tell(*told)
    swarm.tell([5, 3])
    assert (swarm.nfev, swarm.gbest.tolist()) == (2, [2])


def test_calls_out_of_order_are_named():
    swarm = AskTell(positions=[1, 2])
    for too_soon in swarm.result, lambda: swarm.tell([1, 2]):
        with pytest.raises(RuntimeError, match=r"ask\(\)"):
            too_soon()
    swarm.tell(sphere(swarm.ask()), [0, 0])
    with pytest.raises(ValueError, match="every time or never"):
        swarm.tell(sphere(swarm.ask()))


def test_divergence_is_reported():
    swarm = AskTell(BOX, Settings(inertia=1e30, walls="none"), seed=1)
    with pytest.raises(OverflowError, match="diverged"):
        for _ in range(10):
            swarm.tell(sphere(swarm.ask()))
    assert swarm.result().reason == "diverged"
