from concurrent.futures import ThreadPoolExecutor

import moocore
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.optimize import LinearConstraint, NonlinearConstraint

from psolab import Settings, pareto, show
from psolab.fronts.dominance import crowding, undominated
from psolab.presets import ADAPTIVE, PARETO

BOX, SMALL = [(-5, 5)] * 2, PARETO.replace(particles=20)


def two_towns(x):
    """The front is the road between them: the square roots of its values add up to 5."""
    return np.stack([((x - town) ** 2).sum(axis=-1) for town in ([-1, -2], [2, 2])], axis=-1)


def zdt(x, power):
    behind = 1 + 9 * abs(x[:, 1:] - 0.27).mean(axis=1)
    return x[:, 0], behind * (1 - (x[:, 0] / behind) ** power)


def dtlz2(x, objectives):
    angles, behind = x[:, : objectives - 1] * np.pi / 2, x[:, objectives - 1 :] - 0.7
    cosines = np.cumprod(np.column_stack([np.ones(len(x)), np.cos(angles)]), axis=1)
    on_sphere = cosines * np.column_stack([np.sin(angles), np.ones(len(x))])
    return (1 + (behind**2).sum(axis=1, keepdims=True)) * on_sphere


@settings(max_examples=60, deadline=None)
@given(arrays(float, st.tuples(st.integers(1, 12), st.integers(2, 4)), elements=st.integers(0, 3)))
def test_dominance_agrees_with_moocore_on_ties_and_repeats(values):
    ours, theirs = values[undominated(values)], values[moocore.is_nondominated(values)]
    assert sorted(ours.tolist()) == sorted(theirs.tolist())


def test_crowding_by_hand():
    bicycles = np.array([[7, 12], [2, 16], [10, 8], [4, 13]], dtype=float)
    assert crowding(bicycles).tolist() == [6 / 8 + 5 / 8, np.inf, np.inf, 5 / 8 + 4 / 8]


@pytest.mark.parametrize(("power", "whole"), [(0.5, 2 / 3), (2, 1 / 3)])
def test_convex_and_concave_fronts_off_the_walls_and_the_centre(power, whole):
    front = pareto(zdt, [(0, 1)] * 8, args=power, max_evaluations=10_050, seed=1, vectorized=True)
    assert whole - 0.01 < front.hypervolume([1, 1]) < whole
    assert (front.nfev, len(front), front.success) == (10_000, 100, True)
    assert np.array_equal(np.transpose(zdt(front.x, power)), front.fun)
    assert (np.diff(front.fun[:, 0]) > 0).all() and (np.diff(front.fun[:, 1]) < 0).all()


@pytest.mark.parametrize("objectives", [3, 5])
def test_more_objectives_reach_and_cover_the_sphere(objectives):
    front = pareto(dtlz2, [(0, 1)] * 9, args=objectives, iterations=60, seed=1, vectorized=True)
    assert np.median(np.linalg.norm(front.fun, axis=1)) < 1.02 and front.fun.max(axis=0).min() > 0.9
    assert moocore.is_nondominated(front.fun).all()


def test_every_way_of_evaluating_gives_the_same_front_in_any_units():
    def towns(x):  # here, so that it travels to a worker whole
        return np.stack([((x - town) ** 2).sum(axis=-1) for town in (-1, 2)], axis=-1)

    def run(f=towns, **options):
        return pareto(
            f, BOX, SMALL, iterations=6, seed=2, constraints=lambda x: -x[..., 0], **options
        ).x

    with ThreadPoolExecutor(2) as pool:
        others = [run(workers=pool), run(workers=pool.map, vectorized=True), run(workers=2)]
    others += [run(vectorized=True), run(lambda x: towns(x) * [2.0**-70, 2.0**900])]
    assert all(np.array_equal(run(), other) for other in others)


def test_constraints_whole_numbers_and_fixed_variables():
    def f(x):
        return two_towns(x[:2])

    options = {"integrality": [True, True, False], "constraints": lambda x: x[0] - x[1]}
    front = pareto(f, [*BOX, (3, 3)], SMALL, iterations=40, seed=1, **options)
    grid = np.array([(a, b) for a in range(-5, 6) for b in range(a, 6)])
    exact = two_towns(grid)[moocore.is_nondominated(two_towns(grid))]
    assert front.fun.tolist() == sorted(exact.tolist()) and (front.x[:, 2] == 3).all()


def test_a_front_along_an_equality():
    on_circle = NonlinearConstraint(lambda x: x @ x, 1, 1)
    front = pareto(lambda x: x, BOX, SMALL, constraints=on_circle, iterations=40, seed=1)
    assert abs((front.x**2).sum(axis=1) - 1).max() <= 1e-4
    assert front.hypervolume([0, 0]) > 0.97 * np.pi / 4


def test_shares_that_must_add_up_to_one():
    returns = np.arange(1.0, 6)
    whole = LinearConstraint([np.ones(5), np.eye(5)[4]], [1, 0], [1, 0.6])
    options = {"constraints": whole, "iterations": 100, "seed": 1, "vectorized": True}
    front = pareto(lambda x: (x**2 @ returns**2, -x @ returns), [(0, 1)] * 5, **options)
    least_risk, most_return = 1 / np.sum(returns**-2), 0.6 * 5 + 0.4 * 4
    assert front.fun.min(axis=0) == pytest.approx([least_risk, -most_return], rel=0.03)
    assert len(front) > 50 and abs(front.x.sum(axis=1) - 1).max() <= 1e-4


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_points_without_a_value_never_count(bad):
    front = pareto(
        lambda x: (x[0], -x[0] if x[1] > 4.9 else bad), BOX, SMALL, iterations=30, seed=1
    )
    assert len(front) > 20 and (front.x[:, 1] > 4.9).all()
    never = pareto(lambda x: (x[0], bad), BOX, SMALL, iterations=2, seed=1)
    assert (never.success, never.x.shape, never.fun.shape) == (False, (0, 2), (0, 2))
    assert "finite value" in repr(never) and never.hypervolume([1, 1]) == 0


def test_with_no_feasible_point_it_says_so():
    front = pareto(two_towns, BOX, SMALL, constraints=lambda x: 6 - x[0], iterations=20, seed=1)
    assert (front.success, front.violation) == (False, 1) and "No feasible" in front.message


@pytest.mark.parametrize("stop_at", [1, 7, 95])
@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_interrupt_or_an_error_keeps_every_answer_so_far(error, stop_at):
    seen = []

    def f(x):
        if len(seen) + 1 == stop_at:
            raise error
        seen.append(two_towns(x))
        return seen[-1]

    try:
        front = pareto(f, BOX, SMALL, seed=1)
    except ZeroDivisionError as raised:
        front = raised.psolab_result
        assert "called at x = [" in raised.__notes__[0]
    best = np.array(seen)[moocore.is_nondominated(seen)].tolist() if seen else []
    assert front.fun.tolist() == sorted(best) and (front.nfev, front.success) == (len(seen), False)
    assert front.reason == ("error" if error is ZeroDivisionError else "interrupted")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"f": 3}, "must be a function"),
        ({"f": lambda x: x[0]}, "psolab.minimize"),
        ({"f": lambda x: None}, "returned None"),
        ({"f": lambda x: (1, "2")}, "a number for each objective"),
        ({"f": lambda x: (1j, 2)}, "complex"),
        ({"f": lambda x: [0.0] * (2 + int(x[0] > 0))}, "2 and 3 numbers"),
        (
            {"f": lambda x: two_towns(x).T, "vectorized": True, "settings": Settings(2)},
            "column_stack",
        ),
        ({"f": lambda x: x[:, 0], "vectorized": True}, "column_stack"),
        ({"bounds": None}, "needs bounds"),
        ({"bounds": [(1, 0)]}, "bounds"),
        ({"settings": ADAPTIVE}, "presets.PARETO"),
        ({"front_size": 0}, "at least 1"),
        ({"max_evaluations": 5}, "cannot even"),
        ({"particles": 5}, "That is a setting"),
        ({"maxfev": 500}, "max_evaluations"),
        ({"constraints": lambda x: x[0] > 0}, "True or False"),
        ({"seed": -1}, "seed"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_bad_input_is_named(changes, words):
    with pytest.raises((TypeError, ValueError), match=words):
        pareto(**{"f": two_towns, "bounds": BOX, "iterations": 2, "seed": 1} | changes)


def test_a_front_is_saved_and_played_only_if_it_was_recorded(tmp_path):
    front = pareto(two_towns, BOX, SMALL, iterations=3, seed=1, front_size=5)
    front.to_csv(tmp_path / "front.csv")
    saved = np.genfromtxt(tmp_path / "front.csv", delimiter=",", skip_header=1)
    assert np.array_equal(saved, np.column_stack([front.fun, front.x, np.ones(5)]))
    with pytest.raises(ValueError, match="record=True"):
        show.play(front)


def test_a_knapsack_with_two_kinds_of_worth_against_trying_every_bag():
    masses, *worths = np.random.default_rng(0).integers(5, 50, (3, 16))
    worths, bags = np.transpose(worths), np.arange(2**16)[:, None] >> np.arange(16) & 1
    best = moocore.hypervolume(-bags[bags @ masses <= masses.sum() / 2] @ worths, ref=[0, 0])
    options = {"constraints": lambda x: x @ masses - masses.sum() / 2, "integrality": True}
    options |= {"iterations": 60, "vectorized": True}
    for seed in range(3):
        front = pareto(lambda x: -x @ worths, [(0, 1)] * 16, seed=seed, **options)
        assert front.hypervolume([0, 0]) > 0.99 * best


def test_no_stretch_of_a_front_along_several_constraints_is_lost():
    """The OSY problem. Losing either end leaves a hypervolume below 12,000, of about 16,700."""

    def f(x):
        return -((x[:, :5] - [2, 2, 1, 4, 1]) ** 2) @ [25, 1, 1, 1, 1], (x**2).sum(axis=1)

    def limits(x):
        a, b, c, d, e, g = x.T
        lines = [2 - a - b, a + b - 6, b - a - 2, a - 3 * b - 2]
        return np.column_stack([*lines, (c - 3) ** 2 + d - 4, 4 - (e - 3) ** 2 - g])

    box = [(0, 10), (0, 10), (1, 5), (0, 6), (1, 5), (0, 10)]
    options = {"constraints": limits, "max_evaluations": 25_000, "vectorized": True}
    volumes = [pareto(f, box, seed=seed, **options).hypervolume([0, 80]) for seed in range(12)]
    assert min(volumes) > 15_000
