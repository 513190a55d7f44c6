"""Wrong answers are named, and right ones pass in any style."""

import inspect
import random

import numpy as np
import pytest

from psolab.exercises import CATALOGUE, check


def with_arrays(f, x, v, low, high, moves, w, c1, c2, rng):
    pbest = x.copy()
    pbest_values = np.array([f(point) for point in x])
    gbest = pbest[pbest_values.argmin()].copy()
    for _ in range(moves):
        r1 = rng.random(x.shape)
        r2 = rng.random(x.shape)
        v = w * v + c1 * r1 * (pbest - x) + c2 * r2 * (gbest - x)
        x += v
        np.clip(x, low, high, out=x)
        values = np.array([f(point) for point in x])
        better = values < pbest_values
        pbest[better] = x[better]
        pbest_values[better] = values[better]
        gbest = pbest[np.argmin(pbest_values)].copy()
    return gbest, f(gbest)


def with_lists_asynchronously(f, x, v, low, high, moves, w, c1, c2, rng):
    draw = random.Random(1).random
    x, v = x.tolist(), v.tolist()
    pbest = [row[:] for row in x]
    gbest = min(pbest, key=f)
    for _ in range(moves):
        for i in reversed(range(len(x))):
            for d in range(len(x[i])):
                pulls = c2 * draw() * (gbest[d] - x[i][d]) + c1 * draw() * (pbest[i][d] - x[i][d])
                v[i][d] = w * v[i][d] + pulls
                x[i][d] += v[i][d]
                if not low <= x[i][d] <= high:
                    x[i][d], v[i][d] = max(low, min(high, x[i][d])), 0
            if f(x[i]) < f(pbest[i]):
                pbest[i] = x[i][:]
            gbest = min(gbest, pbest[i], key=f)
    return gbest, f(gbest)


def mutated(function, old, new):
    source, names = inspect.getsource(function), {"np": np, "random": random}
    assert old in source
    exec(source.replace(old, new), names)
    return names[function.__name__]


@pytest.mark.parametrize(
    "answer",
    [
        with_arrays,
        with_lists_asynchronously,
        mutated(with_arrays, "np.array([f(point) for point in x])", "f(x)"),
        mutated(with_arrays, "rng.random(x.shape)", "rng.uniform(0, 1, x.shape[::-1]).T"),
    ],
)
def test_any_correct_style_passes(answer):
    assert check("whole-pso", answer).status == "right"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("pbest = x.copy()", "pbest = x", "shares memory with the position"),
        ("values < pbest_values", "values < np.inf", "overwritten by worse"),
        ("r1 = rng.random(x.shape)", "r1 = rng.random((len(x), 1))", "r1 for all dimensions"),
        ("r2 = rng.random(x.shape)", "r2 = rng.random()", "r2 for all dimensions"),
        ("r2 = rng.random(x.shape)", "r2 = rng.random(x.shape[1])", "All particles share one r2"),
        ("r1 = rng.random(x.shape)", "r1 = rng.random(x.shape[1])", "All particles share one r1"),
        ("r2 = rng.random(x.shape)", "r2 = r1", "r1 is reused as r2"),
        ("r1 = rng.", "r1 = np.random.default_rng(0).", "drawn once and reused"),
        ("r1 = rng.random(x.shape)", "r1 = rng.standard_normal(x.shape)", "in [0, 1]"),
        ("pbest[np.argmin(pbest_values)]", "x[np.argmin(values)]", "current positions"),
        ("np.clip(x, low, high, out=x)", "pass", "wall is missing"),
        ("w * v", "v", "multiplied by w"),
        ("(gbest - x)", "(x - gbest)", "points away from gbest"),
        ("(gbest - x)", "(pbest - x)", "Nobody is pulled"),
        ("c1 * r1", "r1", "Not yet"),
        ("pbest[better] = x[better]", "pass", "pbest is not updated"),
        ("pbest_values[better] = values[better]", "pass", "store its value too"),
        ("return gbest, f(gbest)", "return x[0], values[0]", "not the lowest"),
        ("return gbest, f(gbest)", "return gbest", "Return two things"),
        ("return gbest, f(gbest)", "pass", "return statement"),
        ("for _ in range(moves)", "for _ in iter(int, 1)", "without end"),
        ("x += v", "x += speed", "NameError"),
    ],
)
def test_the_classic_bugs_are_named(old, new, words, monkeypatch):
    monkeypatch.setattr("psolab.exercises.probes.MOST_CALLS", 500)
    feedback = check("whole-pso", mutated(with_arrays, old, new))
    assert feedback.status == "wrong" and words in feedback.message


def velocity_with(r1, r2):
    def answer(x, v, pbest, gbest, rng):
        first = r1(rng, x)
        return v + 2 * first * (pbest - x) + 2 * (r2(rng, x) if r2 else first) * (gbest - x)

    return answer


def each(rng, x):
    return rng.random(x.shape)


def aliasing(x, values, pbest, pbest_values):
    pbest = list(pbest)
    for i in np.flatnonzero(values < pbest_values):
        pbest[i], pbest_values[i] = x[i], values[i]
    return pbest, pbest_values, pbest[pbest_values.argmin()]


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        ("count-evaluations", 480, "starting positions"),
        ("count-evaluations", "492", "made of numbers"),
        ("biggest-box", 5 / 3, "best cut"),
        ("fifth-iteration", (0.4610, -2.6297), "new velocity, not the old"),
        ("fifth-iteration", (0.2226, -1.0764), "cognitive term is missing"),
        ("fifth-iteration", (0.46, -0.84), "more decimals"),
        ("fifth-iteration", 0.4610, "2 number(s)"),
        (
            "new-velocity",
            lambda x, v, p, g, w, a, b, r, s: w * v + r * (a * (p - x) + b * (g - x)),
            "reused",
        ),
        ("random-velocity", velocity_with(each, None), "reused as r2"),
        ("random-velocity", velocity_with(each, lambda rng, x: rng.random()), "all dimensions"),
        ("update-bests", aliasing, "pbest shares memory"),
        (
            "update-bests",
            mutated(aliasing, "pbest[pbest_values.", "x[values."),
            "current positions",
        ),
        ("update-bests", mutated(aliasing, "<", "<="), "tie"),
        ("reflect", lambda x, v, low, high: (x, v), "wall is missing"),
        ("limit-speed", lambda v, limit: v * min(1, limit / np.linalg.norm(v)) * 2, "should give"),
        ("inertia-midway", 0.55, "t/T"),
        ("strongest-pull", 3.84, "half of it"),
        ("win-share", lambda a, b: np.mean(a[:, None] < b), "half a win"),
    ],
)
def test_slips_are_named(exercise, answer, words):
    feedback = check(exercise, answer)
    assert feedback.status == "wrong" and words in feedback.message


@pytest.mark.parametrize("exercise", CATALOGUE)
def test_no_check_accepts_nonsense_or_raises(exercise):
    for answer in -12345.0, float("nan"), lambda *_: 0.123, lambda *_: "<b>", lambda: 1, None, {}:
        feedback = check(exercise, answer)
        assert feedback.status == "wrong" and "<b>" not in feedback._repr_html_()


def task_program(f, moves, c1, c2, rng):
    x, v = rng.standard_normal((15, 2)), rng.uniform(-1, 1, (15, 2))
    pbest, pbest_values = x.copy(), np.array([f(point) for point in x])
    for move in range(1, moves + 1):
        gbest, (r1, r2) = pbest[pbest_values.argmin()], rng.random((2, 15, 2))
        v = (0.9 - 0.5 * move / moves) * v + c1 * r1 * (pbest - x) + c2 * r2 * (gbest - x)
        x += v
        values = np.array([f(point) for point in x])
        better = values < pbest_values
        pbest[better], pbest_values[better] = x[better], values[better]
    return pbest[pbest_values.argmin()], pbest_values.min()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("rng.standard_normal((15, 2))", "np.full((15, 2), 5.0)", "all start at one point"),
        ("(0.9 - 0.5 * move / moves)", "0.5", "w does not fall"),
        ("x.copy()", "x", "shares memory"),
        ("values < pbest_values", "(values < pbest_values) | (pbest_values == -1)", "−1"),
    ],
)
def test_each_fault_of_the_bug_hunt_is_found_by_itself(old, new, words):
    assert check("mended-program", task_program).status == "right"
    message = check("mended-program", mutated(task_program, old, new)).message
    assert "1 fault(s)" in message and words in message


def test_the_order_of_a_list_of_particles_does_not_matter():
    assert check("zero-start", [3, 2]).status == "right"
