import math

import numpy as np
import pytest
from scipy.optimize import rosen

from psolab import functions

ALL = list(functions.BY_NAME.values())
VARIANTS = [lambda f: f, lambda f: f.shifted(0.7), lambda f: f.shifted(np.arange(9) / 9).rotated(9)]


def test_values_match_the_textbook_formulas():
    a, b = point = 0.3, -1.7
    cosines = math.cos(2 * math.pi * a) + math.cos(2 * math.pi * b)
    squares = a * a + b * b
    expected = {
        "sphere": squares,
        "rosenbrock": rosen(point),
        "rastrigin": 20 + squares - 10 * cosines,
        "ackley": 20 + math.e - 20 * math.exp(-0.2 * (squares / 2) ** 0.5) - math.exp(cosines / 2),
        "griewank": 1 + squares / 4000 - math.cos(a) * math.cos(b / 2**0.5),
    }
    assert {f.name: f(point) for f in ALL} == pytest.approx(expected)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("plain", ALL, ids=str)
def test_the_optimum_is_known_and_a_batch_is_its_points(plain, variant):
    f = variant(plain)
    points = np.random.default_rng(0).uniform(*f.bounds(9)[0], (50, 9))
    assert f(f.optimum(9)) == f.minimum < f(points).min()
    assert f(points).tolist() == [f(point) for point in points]


def test_rotation_turns_the_landscape_anticlockwise_about_its_optimum():
    turned = functions.rosenbrock.rotated(degrees=90)
    assert turned([1, 3]) == pytest.approx(functions.rosenbrock([3, 1]))
    assert functions.sphere.rotated(5, seed=3)(np.arange(5)) == pytest.approx(30)
    assert functions.rastrigin.rotated(5, seed=3)(np.arange(5)) != pytest.approx(30)


def test_wrong_dimensions_are_named():
    with pytest.raises(ValueError, match="rosenbrock must be at least 2"):
        functions.rosenbrock([1])
    with pytest.raises(ValueError, match="has 2 dimensions, not 3"):
        functions.sphere.shifted([1, 2])([0, 0, 0])


def test_fitness_reverses_the_order_of_values():
    assert functions.fitness([3, 0, -1, -2]).tolist() == [0.25, 1, 2, 3]
