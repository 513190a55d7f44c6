import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import psolab
from psolab import show, worked
from psolab._colours import PARTS
from psolab.functions import sphere

BOX = [(-5, 5)] * 2
RUN = psolab.minimize(sphere, BOX, iterations=12, seed=1, record=True)


@pytest.fixture
def ax():
    return Figure().subplots()


def drawn(ax, label):
    return next(line.get_xydata() for line in ax.lines if line.get_label() == label)


@pytest.mark.parametrize("f", [None, lambda x: float(x @ x), lambda x: np.sum(x**2, axis=1)])
def test_a_swarm_is_drawn_where_it_was(ax, f):
    assert show.swarm(RUN, f, after=3, ax=ax) is ax
    assert np.array_equal(drawn(ax, "particle"), RUN.history.positions[3])
    assert np.array_equal(drawn(ax, "pbest"), RUN.history.pbest[3])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x₁", "x₂")


def test_the_arrows_run_head_to_tail_from_the_old_position_to_the_new(ax):
    show.arrows(RUN, sphere, particle=2, move=5, ax=ax)
    (start, first), (second_tail, second), (third_tail, end) = (a._posA_posB for a in ax.patches)
    assert (first, second) == (second_tail, third_tail)
    assert np.allclose([start, end], RUN.history.positions[4:6, 1])
    assert [matplotlib.colors.to_hex(a.get_edgecolor()).upper() for a in ax.patches] == [
        *PARTS.values()
    ]


def test_f_is_never_drawn_outside_the_walls(ax):
    seen = []
    show.swarm(RUN, lambda x: seen.append(abs(x).max()) or 0.0, ax=ax)
    assert max(seen) == 5


def test_bands_and_heat_maps_show_the_statistics(ax):
    swept = psolab.sweep(
        sphere, BOX, {"walls": ["stop", "wrap"], "c1": [0.5, 1, 3]}, 9, iterations=4
    )
    show.convergence(swept["wrap", 1], ax=ax)
    assert np.allclose(ax.lines[0].get_ydata(), np.median(swept["wrap", 1].curves, axis=0))
    mesh = show.heat_map(swept, ax=Figure().subplots()).collections[0]
    assert np.array_equal(mesh.get_array().reshape(3, 2), swept.medians.T)


@pytest.mark.parametrize("moves", [5, 202])
def test_a_gif_has_a_frame_for_each_move_or_is_thinned(tmp_path, moves, monkeypatch):
    monkeypatch.setattr("psolab.show.animation.MOST_GIF_FRAMES", 6)
    result = psolab.minimize(sphere, BOX, iterations=moves, seed=1, record=True)
    show.gif(result, tmp_path / "run.gif", sphere, title="$x^")
    with Image.open(tmp_path / "run.gif") as image:
        assert image.n_frames == 6


def test_a_long_run_is_thinned_to_fit():
    large = psolab.minimize(
        sphere, BOX, psolab.Settings(particles=2000), iterations=60, vectorized=True, record=True
    )
    data, _ = show.play(large, sphere)._repr_mimebundle_()
    assert sum(map(len, data.values())) < 800_000
    assert "1 move in 3" in data["text/plain"] and "of 2,000 particles" in data["text/plain"]


def test_matplotlibs_settings_are_left_alone():
    before = dict.copy(matplotlib.rcParams)
    show.play(RUN)
    show.inspector(worked.source("B").problem)
    with show.figure("empty"):
        pass
    assert dict.copy(matplotlib.rcParams) == before


def test_users_text_stays_text():
    hostile = "<b>$x^</b>"
    assert "<b>" not in show.table({hostile: [hostile]}, hostile)._repr_html_()
    assert "<b>" not in show.play(RUN, title=hostile)._repr_mimebundle_()[0]["text/html"]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: show.play(psolab.minimize(sphere, BOX, iterations=1)), "record=True"),
        (lambda: show.play(sphere), "Expected a result"),
        (lambda: show.play([RUN] * 3), "one run or two"),
        (lambda: show.play(RUN, coordinates=(0, 1)), "from 1 to 2"),
        (lambda: show.arrows(RUN, particle=31), "particle must be from 1 to 30"),
        (lambda: show.inspector(RUN, iteration=13), "iteration must be from 1 to 12"),
        (lambda: show.playground(lambda x: 0), "bounds too"),
        (lambda: show.table({"a": [1], "b": []}), "one length"),
    ],
)
def test_wrong_requests_are_named(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


def test_the_ground_is_drawn_where_f_fails_at_a_point_or_takes_only_whole_numbers(ax):
    def f(x):
        return {0: 3, 1: 1, 2: 2}[x[0]] + 1 / float(x[1])

    settings = psolab.Settings(walls="reflect")
    run = psolab.minimize(
        f, [(0, 2), (0, 1)], settings, integrality=[1, 0], iterations=3, seed=1, record=True
    )
    assert show.swarm(run, f, ax=ax).collections


def test_an_infeasible_best_is_left_out_of_the_curve(ax):
    options = {"positions": [[0, 0], [1, 1]], "velocities": [[0, 0], [3, 0]], "iterations": 1}
    run = psolab.minimize(sphere, BOX, constraints=lambda x: 3 - x[0], record=True, **options)
    first, last = show.convergence(run, ax=ax).lines[0].get_ydata()
    assert np.isnan(first) and last == run.fun


def test_a_guide_that_is_not_gbest_is_not_called_so(ax):
    run = psolab.minimize(sphere, [(1, 5)], psolab.presets.ADAPTIVE, iterations=2, record=True)
    guide = run.history.guides[1, 0]
    assert drawn(show.arrows(run, sphere, move=2, ax=ax), "guide").tolist() == [
        [guide[0], sphere(guide)]
    ]


def test_failed_runs_are_the_worst_also_when_maximizing(ax):
    pair, options = psolab.Settings(particles=2), {"iterations": 0, "maximize": True, "seed": 1}
    runs = psolab.repeat(lambda x: np.sqrt(x[0]), BOX, 101, pair, **options)
    assert show.spread(runs, ax=ax).lines[-1].get_xdata() == [runs.median]
