"""The widgets' callbacks, driven directly."""

import numpy as np
import pytest

import psolab
from psolab import show, worked
from psolab.functions import sphere


def text_of(inspector):
    return inspector.equation.value + inspector.details.value


@pytest.mark.parametrize(
    ("source", "where", "phrases"),
    [
        ("A", {"iteration": 4, "particle": 2}, ["= −1.2990", "pbest stays", "particle 3"]),
        ("B", {"component": 2}, ["2 × 0.91 × (1.3202 − 4.8030)", "v = −5.6400", "gbest changes"]),
        ("C", {"particle": 2}, ["= 5.0749", "the wall gives 2.0000"]),
        ("C", {"particle": 1}, ["by only 4e-15"]),
    ],
)
def test_the_inspector_fills_in_the_numbers(source, where, phrases):
    inspector = show.inspector(worked.source(source).problem)
    for name, value in where.items():
        inspector.controls[name].value = value
    assert [phrase for phrase in phrases if phrase not in text_of(inspector)] == []


def test_the_inspector_tells_of_a_limit_and_a_wall_that_stops():
    settings = psolab.Settings(inertia=1, velocity_limit=2)
    swarm = psolab.Swarm(sphere, [(0, 1)], settings, positions=[0.5], velocities=[3], record=True)
    swarm.step()
    assert "limited to 2.0000" in text_of(show.inspector(swarm))
    assert "1.0000 and v = 0.0000" in text_of(show.inspector(swarm))


def valley(x):
    return float(np.sum((x - 0.3) ** 2))


@pytest.mark.parametrize(
    "arguments", [(), ("ackley",), (valley, [(-1, 2)]), (valley, [(-1, 2), (0, 0.1), (3, 4)])]
)
def test_the_playgrounds_line_of_python_reproduces_its_run(arguments):
    playground = show.playground(*arguments)
    before = playground.picture.value
    changes = {"inertia": 0.1 + 0.2, "c2": 2, "particles": 7, "walls": "wrap", "topology": "random"}
    changes["velocity_limit"] = playground.controls["velocity_limit"].options[3][1]
    for name, value in {**changes, "seed": 5}.items():
        playground.controls[name].value = value
    again = eval(playground.code)
    assert (again.fun, again.nfev) == (playground.result.fun, 7 * 51)
    assert playground.picture.value != before


def test_a_failing_objective_shows_its_error_and_the_playground_recovers():
    def broken(x):
        raise RuntimeError("<i>no licence</i>")

    playground = show.playground(broken, [(0, 1)] * 2)
    assert "RuntimeError: &lt;i&gt;no licence" in playground.report.value
    assert playground._repr_mimebundle_()[0]["image/png"]
    playground.controls["function"].value = "sphere"
    assert "Best f" in playground.report.value and playground.picture.layout.display is None


def test_the_statistics_explorer_repeats_the_chosen_setting():
    explorer = show.statistics_explorer(sphere, [(-1, 1)], runs=9, iterations=5, vectorized=True)
    explorer.controls["c1"].value = 2.5
    assert (explorer.runs.settings.c1, len(explorer.runs)) == (2.5, 9)
