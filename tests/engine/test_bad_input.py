from decimal import Decimal

import numpy as np
import pytest
from scipy.optimize import Bounds

import psolab
from psolab import Settings, Swarm, minimize
from psolab.functions import sphere

BOX = [(-5, 5)] * 2


@pytest.mark.parametrize(
    ("f", "vectorized", "words"),
    [
        (lambda x: x**2, False, r"shape \(2,\).*one number"),
        (lambda x: None, False, "None.*return statement"),
        (lambda x: None, True, "None.*return statement"),
        (lambda x: [None] * len(x), True, "None"),
        (lambda x: 1j, False, "complex.*real part"),
        (lambda x: np.complex128(1), False, "complex"),
        (lambda x: x[:, 0] + 0j, True, "complex"),
        (lambda x: "3.0", False, "a str"),
        (lambda x: (1.0, x), False, "different shapes"),
        (lambda x: {"loss": 1}, False, "a dict"),
        (lambda x: np.sum(x**2), True, "a single number.*axis=1"),
        (lambda x: x**2, True, r"must return shape \(30,\).*shape \(30, 2\)"),
        (lambda x: x[0] ** 2 + x[1] ** 2, True, "vectorized=False"),
        (3.0, False, "must be a function"),
    ],
)
def test_a_wrong_objective_is_named(f, vectorized, words):
    with pytest.raises((TypeError, ValueError), match=words):
        minimize(f, BOX, vectorized=vectorized)


def test_the_wrong_axis_is_caught_even_when_its_shape_is_right():
    with pytest.raises(ValueError, match="axis=1"):
        minimize(lambda x: np.sum(x**2, axis=0), [(-1, 1)] * 30, vectorized=True)


@pytest.mark.parametrize("kind", [int, np.float32, Decimal, np.array, lambda value: [value]])
def test_any_real_number_will_do(kind):
    assert minimize(lambda x: kind(3), BOX, iterations=1).fun == 3


@pytest.mark.parametrize("vectorized", [False, True])
def test_one_variable_may_be_used_whole(vectorized):
    result = psolab.maximize(lambda x: 1 + 2 * x - x**2, [(-5, 5)], vectorized=vectorized, seed=1)
    assert result.x == pytest.approx([1], abs=1e-6)


@pytest.mark.parametrize(
    ("bounds", "words"),
    [
        ([(0, 1), (5, -5)], r"bounds\[1\] is reversed.*\(-5, 5\)"),
        ([(0, np.nan)], r"bounds\[0\]\[1\] is nan"),
        ([(-np.inf, 1)], "is -inf.*bounds=None"),
        ([(None, 1)], "is None"),
        ([(-1e308, 1e308)], "too wide"),
        (([0, 0, 0], [1, 1, 1]), r"zip\(lows, highs\)"),
        (([-5, -5], [5, 5]), r"fix both variables.*zip"),
        ((np.zeros(2), np.ones(2)), "zip"),
        ((-5, 5), r"\[\(-5, 5\)\]"),
        ([], "one .* pair for each variable"),
        ([(0, 1), (0,)], "equal length"),
        ([("0", "1")], "real numbers"),
        (None, "nowhere to start"),
    ],
)
def test_wrong_bounds_are_named(bounds, words):
    with pytest.raises(ValueError, match=words):
        minimize(sphere, bounds)


@pytest.mark.parametrize("bounds", [Bounds([1, 2], [3, 4]), zip([1, 2], [3, 4], strict=True)])
def test_other_spellings_of_bounds(bounds):
    assert minimize(sphere, bounds, seed=1).x.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"positions": [[0, 0], [0, 6]]}, r"positions\[1\]\[1\] = 6.0 is outside"),
        ({"positions": [1, 2]}, "flat list means particles in one dimension"),
        ({"positions": [[0, np.nan]]}, "is nan"),
        ({"positions": []}, "one row for each particle"),
        ({"positions": [[0, 0]], "velocities": [[1, 1]] * 2}, "velocities has shape"),
        ({"maxiter": 3}, "Did you mean 'iterations'"),
        ({"itertions": 3}, "Did you mean 'iterations'"),
        ({"c1": 2}, r"Settings\(c1="),
        ({"w": 2}, r"Settings\(inertia="),
        ({"zzz": 2}, "Its options are"),
        ({"iterations": -1}, "at least 0"),
        ({"iterations": 2.5}, "whole number"),
        ({"max_evaluations": 7}, "particles=7"),
        ({"target": np.nan}, "finite"),
        ({"patience": 0}, "at least 1"),
        ({"seed": "one"}, "seed must be"),
        ({"seed": -1}, "seed must be"),
        ({"callback": 3}, "callback must be"),
        ({"settings": {"c1": 2}}, "psolab.Settings"),
        ({"settings": Settings(velocity_limit=[1, 2, 3])}, "3 entries for 2"),
        ({"settings": Settings(inertia=psolab.inertia.Linear()), "target": 0}, "iterations="),
        ({"settings": Settings(inertia=lambda move, moves: None)}, "inertia for move 1"),
    ],
)
def test_wrong_options_are_named(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        minimize(sphere, BOX, **options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"intertia": 1}, "Did you mean 'inertia'"),
        ({"walls": "reflective"}, "Did you mean 'reflect'"),
        ({"topology": "star"}, "Choose from 'global'"),
        ({"update": "async"}, "asynchronous"),
        ({"particles": 0}, "at least 1"),
        ({"particles": True}, "must be a number"),
        ({"c1": -1}, "at least 0"),
        ({"c2": "2"}, "must be a number"),
        ({"inertia": np.nan}, "finite"),
        ({"inertia": (0.9, 0.4)}, "Linear"),
        ({"learning_rate": 1.5}, "from 0 to 1"),
        ({"velocity_limit": 0}, "above 0"),
        ({"velocity_limit": (-7, 7)}, "one size for each dimension"),
    ],
)
def test_wrong_settings_are_named(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        Settings(**options)


@pytest.mark.parametrize(("r2", "words"), [([0.1, 0.2], "has shape"), (1.5, "between 0 and 1")])
def test_wrong_random_numbers_leave_the_swarm_as_it_was(r2, words):
    swarm = Swarm(sphere, BOX, seed=1)
    before = swarm.positions
    with pytest.raises(ValueError, match=words):
        swarm.step(0.5, r2)
    assert (swarm.positions == before).all()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"settings": Settings(particles=10**12)}, "fewer particles"),
        ({"iterations": 10**11, "record": True}, "record=False"),
    ],
)
def test_what_cannot_fit_is_refused_before_any_evaluation(options, words):
    with pytest.raises(MemoryError, match=words):
        minimize(lambda x: pytest.fail("evaluated"), BOX, **options)


@pytest.mark.parametrize("bounds", [[[-5, -5], [5, 5]], (np.array([-5, -3]), np.array([5, 7]))])
def test_bounds_that_may_be_lows_and_highs_get_a_warning(bounds):
    with pytest.warns(UserWarning, match="zip"):
        minimize(sphere, bounds, iterations=1)


def test_a_word_is_not_taken_for_true():
    with pytest.raises(TypeError, match="maximize must be True or False"):
        Swarm(sphere, BOX, maximize="no")
