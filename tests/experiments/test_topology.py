import numpy as np
import pytest

import psolab
from psolab.engine import topology
from psolab.functions import sphere


def test_neighbours_go_by_index():
    assert set(topology.ring(6)[0]) == {5, 0, 1}
    assert set(topology.von_neumann(16)[5]) == {5, 4, 6, 1, 9}


@pytest.mark.parametrize("runs", [(), (4,)])
def test_informants_are_the_reverse_of_listeners(runs):
    listeners = np.random.default_rng(0).integers(7, size=(7, 3, *runs))
    table = topology.informants_of(listeners, tuple(np.arange(size) for size in runs))
    for run in np.ndindex(runs):
        for particle in range(7):
            speakers = {other for other in range(7) if particle in listeners[other, :, *run]}
            assert set(table[particle, :, *run]) == speakers | {particle}


@pytest.mark.parametrize("improving", [False, True])
def test_random_links_are_redrawn_only_after_a_move_without_progress(improving):
    calls = iter(range(10**6))

    def f(x):
        return sphere(x) - (1000 * (next(calls) // 20) if improving else 0)

    still = psolab.Settings(topology="random", learning_rate=0)
    history = psolab.minimize(
        f, None, still, positions=np.arange(20), iterations=5, seed=1, record=True
    ).history
    assert (history.guides[1:] == history.guides[0]).all() == improving
