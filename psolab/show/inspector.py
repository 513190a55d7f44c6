"""The step inspector: one particle's move, with the numbers filled in."""

import json
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np

from .._grid import Grid
from ..engine.arrays import Array
from .live import Live, image
from .pages import json_numbers
from .pictures import course_style, new_figure, rendered
from .scene import Scene, guide_name, numbered, require_a_move
from .step_story import StepStory, readable
from .swarm_plots import draw_move, points_of_move

MOST_TABLE_ROWS = 6
#: Moves × particles × dimensions. A larger run is only a still on the exported site.
MOST_STORED_STEPS = 200
QUESTION = "What are the new v and x? Will pbest change? Will gbest?"


class Inspector(Live):
    """Made by :func:`inspector`."""

    def __init__(
        self, scene: Scene, first_iteration: int, start: dict[str, int], hide: bool
    ) -> None:
        self._scene, self._first_iteration, self._hide = scene, first_iteration, hide
        history = scene.history
        ranges = {
            "iteration": range(first_iteration + 1, first_iteration + history.moves + 1),
            "particle": range(1, scene.particles + 1),
            "component": range(1, history.positions.shape[-1] + 1),
        }
        controls = {
            name: widgets.Dropdown(
                options=choices,
                value=numbered(name, start[name], choices[0], choices[-1]),
                description=name,
                disabled=len(choices) == 1,
            )
            for name, choices in ranges.items()
        }
        controls["answer"] = widgets.ToggleButton(not hide)
        for name in ranges:  # before Live's own observers, so that no answer flashes past
            controls[name].observe(lambda _: self._cover(), "value")
        # Where room is short the picture shrinks, and the table stays whole.
        whole = {"width": "min-content", "min_width": "48%", "flex": "none"}
        self.equation, self.details = widgets.HTML(), widgets.HTML(layout=whole)
        self.picture = image("52%")
        self.picture.layout.min_width = "0"
        alt = (
            f"Step inspector: the update of particle {start['particle']} in iteration "
            f"{start['iteration']}, with its numbers filled in and "
            + ("the result held back." if hide else "its three arrows head to tail.")
        )
        super().__init__(controls, [self.equation, widgets.HBox([self.picture, self.details])], alt)

    def _cover(self) -> None:
        if self._hide:
            self.controls["answer"].value = False

    def _story(self) -> StepStory:
        state = self.controls["iteration"].value - self._first_iteration - 1
        index, component = (self.controls[name].value - 1 for name in ("particle", "component"))
        return StepStory(self._scene.history, state, index, component)

    def refresh(self) -> None:
        story, answer = self._story(), self.controls["answer"].value
        self.controls["answer"].description = "Hide the result" if answer else "Show the result"
        self.equation.value = _equation_html(story, answer)
        sentences = story.reasons() if answer else [QUESTION]
        self.details.value = self._table(story, answer)._repr_html_() + "".join(
            f"<p>{escape(sentence)}</p>" for sentence in sentences
        )
        with course_style():
            drawn = new_figure(5.4, 3.2)
            draw_move(drawn.subplots(), self._scene, story.index, story.state, answer)
            self.picture.value = rendered(drawn)

    def _table(self, story: StepStory, answer: bool) -> Grid:
        header, *rows = self._state(story.state + answer, self.controls["component"].value - 1)
        first = max(0, min(story.index - 2, len(rows) - MOST_TABLE_ROWS))
        chosen = {(story.index - first, c): "background:#FBF3B5" for c in range(len(header))}
        caption = f"{'After' if answer else 'Before'} the move"
        return Grid(header, rows[first : first + MOST_TABLE_ROWS], caption, chosen)

    def _state(self, state: int, component: int) -> list[list[str]]:
        """A header, and a row for each particle."""
        history, suffix = self._scene.history, component + 1 if self._scene.flat else ""
        columns: dict[str, Array] = {
            f"v{suffix}": history.velocities[state, :, component],
            f"x{suffix}": history.positions[state, :, component],
            "f(x)": history.values[state],
            f"pbest{suffix}": history.pbest[state, :, component],
            "f(pbest)": history.pbest_values[state],
        }
        rows = enumerate(zip(*columns.values(), strict=True), start=1)
        return [["", *columns], *([str(number), *map(readable, row)] for number, row in rows)]

    def for_browser(self) -> tuple[str, dict[str, Any]] | None:
        """Every step, worked out now, unless that would bloat the notebook."""
        scene, history = self._scene, self._scene.history
        moves, particles, dimensions = history.r1.shape
        if history.r1.size > MOST_STORED_STEPS:
            return None
        steps = [[self._step(state, index) for index in range(particles)] for state in range(moves)]
        windows = np.array([step["window"] for row in steps for step in row])
        scene.look_at(np.column_stack([windows[..., 0].min(axis=0), windows[..., 1].max(axis=0)]))
        ground: dict[str, Any] = {}
        if scene.terrain and scene.flat:
            with course_style():
                ground["ground"] = {
                    "picture": scene.ground_picture(),
                    "limits": scene.limits.tolist(),
                }
        elif scene.terrain:
            ground["curve"] = _rounded(
                np.column_stack([scene.terrain.grid[0], scene.terrain.values])
            )
        tables = [[self._state(s, d) for d in range(dimensions)] for s in range(moves + 1)]
        # As one string, which a stored notebook keeps on one line.
        stored = json.dumps({"steps": steps, "tables": tables, **ground}, ensure_ascii=False)
        return "inspector", {
            "stored": stored,
            "parts": list(scene.colours.items()),
            "flat": scene.flat,
            "labels": scene.labels,
            "guide": guide_name(history),
            "first": self._first_iteration,
            "hide": bool(self._hide),
        }

    def _step(self, state: int, index: int) -> dict[str, Any]:
        """Each list of two is without the result, and with it."""
        history = self._scene.history
        points, chain, window = points_of_move(self._scene, index, state)
        stories = [StepStory(history, state, index, d) for d in range(history.r1.shape[-1])]
        return {
            "points": _rounded(points),
            "chain": _rounded(chain),
            "window": _rounded(window),
            "reasons": [[QUESTION], stories[0].reasons()],
            "components": [
                [{"terms": _term_rows(s, a), "outcome": _outcome(s, a)} for a in (False, True)]
                for s in stories
            ],
        }

    def poster(self) -> bytes:
        """What is on show, so a result that is held back is not in it."""
        story, answer = self._story(), self.controls["answer"].value
        where = f"Iteration {self.controls['iteration'].value}, particle {story.index + 1}"
        if self._scene.flat:
            where += f", component {self.controls['component'].value}"
        with course_style():
            drawn = new_figure(9.6, 5.4, layout="none")
            drawn.text(0.03, 0.95, where, weight="bold")
            rows = _term_rows(story, answer)
            for line, (colour, texts) in enumerate(rows):
                for text, across in zip(texts, (0.03, 0.16, 0.36, 0.82), strict=True):
                    drawn.text(
                        across, 0.895 - min(0.05, 0.15 / len(rows)) * line, text, color=colour
                    )
            drawn.text(0.03, 0.735, ";   ".join(_outcome(story, answer)), wrap=True, va="center")
            drawn.text(0.03, 0.02, "\n".join(story.reasons() if answer else [QUESTION]))
            ax = drawn.add_axes((0.1, 0.21, 0.6, 0.47))
            draw_move(ax, self._scene, story.index, story.state, answer)
            return rendered(drawn)


def _rounded(values: Array) -> Any:
    return json_numbers(np.vectorize(lambda value: float(f"{value:.8g}"))(values))


def _term_rows(story: StepStory, answer: bool) -> list[tuple[str, list[str]]]:
    """A line for each term, with its colour. Side by side they would not fit a projector."""
    return [
        (story.colours[name], [name, formula, f"= {numbers}", f"= {value if answer else '?'}"])
        for name, formula, numbers, value in story.terms()
    ]


def _outcome(story: StepStory, answer: bool) -> list[str]:
    return story.outcome() if answer else ["v = their sum = ?", "x = x + v = ?"]


def _equation_html(story: StepStory, answer: bool) -> str:
    rows = "".join(
        f'<tr style="color:{colour}">{"".join(f"<td>{escape(text)}</td>" for text in texts)}</tr>'
        for colour, texts in _term_rows(story, answer)
    )
    outcome = "; ".join(
        f'<span style="display:inline-block">{text}</span>' for text in _outcome(story, answer)
    )
    return (
        '<div class="psolab-equation" style="font-weight:600;overflow-x:auto">'
        f'<table style="white-space:nowrap">{rows}</table><p>{outcome}</p></div>'
    )


def inspector(
    run: Any,
    f: Callable[..., Any] | None = None,
    *,
    iteration: int | None = None,
    particle: int = 1,
    component: int = 1,
    hide: bool = False,
) -> Inspector:
    """Look into any move of a worked example or a recorded run.

    With ``hide=True`` each move's result is held back until a click, so a class can answer first.
    """
    scene, first = Scene(run, f), getattr(run, "first_iteration", 0)
    require_a_move(scene.history)
    iteration = first + 1 if iteration is None else iteration
    start = {"iteration": iteration, "particle": particle, "component": component}
    return Inspector(scene, first, start, hide)
