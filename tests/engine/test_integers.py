import numpy as np
import pytest
from engine_helpers import Spy
from scipy import stats

from psolab import Settings, Swarm, minimize
from psolab.engine.settings import CHOICES
from psolab.functions import sphere
from psolab.presets import ADAPTIVE


@pytest.mark.parametrize("bounds", [(0.5, 3.5), (1, 3), (0.01, 3.2)])
def test_each_whole_number_is_equally_likely_at_the_start(bounds):
    spy = Spy(sphere)
    Swarm(spy, [bounds], Settings(particles=3000), integrality=[True], seed=1)
    numbers, counts = np.unique(spy.points, return_counts=True)
    assert numbers.tolist() == [1, 2, 3] and stats.chisquare(counts).pvalue > 0.001


@pytest.mark.parametrize("walls", sorted(set(CHOICES["walls"]) - {"none"}))
def test_a_particle_on_a_wall_is_not_rounded_out_of_the_bounds(walls):
    spy, wild = Spy(sphere), Settings(inertia=1.1, walls=walls)
    start = {"positions": [0.5, 3.5], "velocities": [-9, 9]}
    minimize(spy, [(0.5, 3.5)], wild, integrality=True, seed=1, iterations=40, **start)
    assert set(np.ravel(spy.points)) <= {1, 2, 3}


@pytest.mark.parametrize("settings", [Settings(), ADAPTIVE])
@pytest.mark.parametrize("start", [{"bounds": [(-9, 9)] * 3}, {"positions": 9 * np.eye(30, 3) - 4}])
def test_whole_and_real_variables_mix(settings, start):
    def f(x):
        return sphere(x - [2.3, 0.6, -0.2])

    result = minimize(f, settings=settings, integrality=[True, False, True], seed=1, **start)
    assert result.x == pytest.approx([2, 0.6, 0], abs=1e-5) and f(result.x) == result.fun
    assert not np.signbit(result.x[2])


@pytest.mark.parametrize(
    ("integrality", "words"),
    [
        ([True] * 3, "each of the 2"),
        ([0, 2], "True or False"),
        ("yes", "True or False"),
        ([False, True], r"bounds\[1\].*no whole number"),
    ],
)
def test_wrong_integrality_is_named(integrality, words):
    with pytest.raises(ValueError, match=words):
        minimize(sphere, [(0, 5), (0.2, 0.8)], integrality=integrality)
