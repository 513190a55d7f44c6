"""What the views are given: the right numbers, for the textbook rule and for any other."""

import base64
import html
import json
import re

import numpy as np
import pytest

import psolab
from psolab import Settings, show
from psolab.functions import sphere
from psolab.show.scene import Scene
from psolab.show.step_story import StepStory

BOX = [(-5, 5)] * 2


def kicked(move):
    return {"social": move.guide - move.x, "<kick>": move.r1 - 0.5}


def placed(move):
    return move.to(move.rng.normal(move.guide))


def recorded(rule, bounds=BOX):
    return psolab.minimize(
        sphere, bounds, Settings(5, rule=rule), iterations=6, seed=1, record=True
    )


@pytest.mark.parametrize("rule", [None, kicked, placed])
def test_the_player_gets_positions_then_pbests_then_each_part(rule, tmp_path):
    history = recorded(rule).history
    show.play(history).save(tmp_path / "player.html")
    page = html.unescape((tmp_path / "player.html").read_text(encoding="utf-8"))
    described, numbers = (
        base64.b64decode(re.search(f"data:application/{kind};base64,([A-Za-z0-9+/=]*)", page)[1])
        for kind in ("json", "octet-stream")
    )
    panel = json.loads(described)["panels"][0]
    low, high = np.transpose(panel["limits"])
    fields = np.frombuffer(numbers, "<f4").reshape(7, 5, -1, 2) * (high - low)
    assert [name for name, _ in panel["parts"]] == list(history.parts) and "<kick>" not in page
    assert np.allclose(fields[:, :, 0] + low, history.positions, atol=1e-5)
    assert np.allclose(fields[:, :, 1] + low, history.pbest, atol=1e-5)
    assert np.allclose(fields[:-1, :, 2:], np.stack([*history.parts.values()], axis=2), atol=1e-5)
    assert not np.allclose(history.positions, history.pbest)


def test_the_map_is_a_slice_through_the_final_gbest():
    result, hidden = recorded(None, [(-5, 5)] * 3), set()

    def f(x):
        hidden.update(np.ravel(x[..., 2]))
        return sphere(x)

    assert Scene(result, f).terrain and hidden == {result.x[2]} != {result.history.gbest[0, 2]}


def test_the_story_of_a_rules_move_claims_no_formula():
    history = recorded(kicked).history
    story = StepStory(history, 1, 2, 0)
    assert [(term.name, term.formula) for term in story.terms()] == [
        ("social", "kicked(move)"),
        ("<kick>", "kicked(move)"),
    ]
    assert "limited" not in story.outcome()[0]
    assert "&lt;kick&gt;" in show.inspector(history).equation.value
    assert "the rule sets x" in StepStory(recorded(placed).history, 1, 2, 0).outcome()[1]


@pytest.mark.parametrize("settings", [Settings(7, 1.5, rule=kicked), psolab.presets.ADAPTIVE])
def test_the_playground_starts_from_given_settings(settings):
    ground = show.playground(sphere, iterations=3, settings=settings)
    assert ground.result.history.settings == settings
    ground.controls["particles"].value = 9
    ground.refresh()
    assert ground.result.history.settings == settings.replace(particles=9)
