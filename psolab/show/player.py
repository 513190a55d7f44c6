"""The player: a recorded run that the browser draws, with no kernel and no network.

This file packs the numbers. ``web/player.js`` draws them.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._colours import PARTS, SERIES
from .._grid import number_text
from ..engine.inputs import checks
from ..fronts.front import Front
from .animation import TRAIL, evenly_chosen, still
from .film import play_front
from .pages import Player, json_numbers, page, ticks
from .pictures import Picture, course_style, rendered
from .scene import Scene, best_so_far, keeps_shape, numbered, padded
from .statistics_plots import curve_heights, power_text
from .swarm_plots import draw_state

#: x, pbest or an arrow, as a float32 pair in base64.
BYTES_PER_PAIR = 2 * 4 * 4 / 3
#: The move's number, gbest, its value and its place on the curve, as JSON in base64.
BYTES_PER_FRAME = 110
FEWEST_FRAMES = 21
#: Early, while the particles can still be told apart.
POSTER_MOVE = 8


def play(
    run: Any,
    f: Callable[..., Any] | None = None,
    *,
    title: str = "",
    particle: int | None = None,
    coordinates: Sequence[int] = (1, 2),
    view: Any = None,
    alt: str = "",
    max_bytes: int = 500_000,
    hide: bool = False,
) -> Player:
    """Play a recorded run, or two side by side: ``{"one title": run, "another": run}``.

    ``f`` is drawn underneath, which calls it some thousands of times. ``particle`` starts with
    that particle's arrows showing. ``view`` is the (low, high) of each axis. If the numbers would
    take more than ``max_bytes``, moves and then particles are left out, and the player says so.
    With ``hide=True`` neither the still nor the curve shows what is to come.

    The result of :func:`psolab.pareto` is played beside its growing front, with no map.
    """
    max_bytes = checks.count("max_bytes", max_bytes, 10_000)
    if isinstance(run, Front):
        return play_front(run, coordinates, title, alt, max_bytes, hide)
    if isinstance(run, list | tuple):
        run = {f"run {number}": each for number, each in enumerate(run, start=1)}
    runs = run if isinstance(run, Mapping) else {title or getattr(run, "title", ""): run}
    if len(runs) not in (1, 2):
        raise ValueError(f"A player shows one run or two, not {len(runs)}.")
    titles = [str(name) for name in runs]
    scenes = [Scene(each, f, coordinates, view) for each in runs.values()]
    states, shown, notes = _thin(scenes, max_bytes)
    notes += dict.fromkeys(scene.note for scene in scenes if scene.note)
    if particle is not None:
        numbered("particle", particle, 1, min(shown, scenes[0].particles))

    with course_style():
        poster = still(scenes, titles)
        for ax, scene in zip(poster.axes, scenes, strict=False):
            state = 0 if hide else min(POSTER_MOVE, scene.history.moves)
            draw_state(ax, scene, state, trail=2 if scene.flat else 0)
            when = f"after move {state}" if state else "at the start"
            ax.set_title(f"{ax.get_title()}\n{when}".strip())
        if hide:
            progress = poster.axes[-1]
            for curve in progress.lines:
                curve.set_visible(False)
            middle: Any = {"ha": "center", "transform": progress.transAxes}
            progress.text(0.5, 0.5, "drawn as\nit plays", **middle)
        poster.legend(
            *poster.axes[0].get_legend_handles_labels(),
            loc="outside lower left",
            ncols=3,
            frameon=False,
        )
        described = " and ".join(filter(None, titles)) or "a swarm"
        alt = alt or f"Player for {described}: {states[-1]} moves, beside the best value so far."
        picture = Picture(rendered(poster), " ".join([alt, *(f"({note}.)" for note in notes)]))
        panels = [_panel(*pair, states, shown) for pair in zip(scenes, titles, strict=True)]
    description = {
        "panels": panels,
        "states": states,
        "progress": _progress(scenes, states) | {"hide": bool(hide)},
        "note": "; ".join(notes),
        "particle": particle,
        "trail": TRAIL,
        "colours": {"parts": PARTS, "series": SERIES},
    }
    numbers = b"".join(_pack(scene, states, shown) for scene in scenes)
    return Player(page("player", description, numbers), picture)


def _thin(scenes: list[Scene], max_bytes: int) -> tuple[list[int], int, list[str]]:
    """The states and the number of particles that fit, and what to say about it."""
    moves = max(scene.history.moves for scene in scenes)
    particles = max(scene.particles for scene in scenes)
    room = max_bytes / len(scenes)
    point = BYTES_PER_PAIR * (2 + max(len(scene.colours) for scene in scenes))
    frames = max(FEWEST_FRAMES, int(room / (particles * point + BYTES_PER_FRAME)))
    states = evenly_chosen(moves, frames)
    shown = min(particles, max(1, int((room / len(states) - BYTES_PER_FRAME) / point)))
    notes = [f"Thinned: 1 move in {states[1]} is shown"] if len(states) <= moves else []
    if shown < particles:
        notes.append(f"Thinned: {shown:,} of {particles:,} particles are shown")
    return states, shown, notes


def _pack(scene: Scene, states: list[int], shown: int) -> bytes:
    """(frames, particles, 2 + parts, 2): position, pbest, and the arrows of the next move."""
    kept = np.minimum(states, scene.history.moves)
    parts = np.concatenate([scene.parts, np.zeros((1, *scene.parts.shape[1:]))])[kept, :shown]
    places = [array[kept, :shown, None] for array in (scene.points, scene.pbest)]
    # As shares of the axes, since float32 could not place 1,700,000,001 beside 1,700,000,002.
    low, high = scene.limits.T
    shares = np.concatenate([*(place - low for place in places), parts], axis=2) / (high - low)
    return shares.clip(-1e30, 1e30).astype("<f4").tobytes()


def _panel(scene: Scene, title: str, states: list[int], shown: int) -> dict[str, Any]:
    kept = np.minimum(states, scene.history.moves)
    # Far from zero, ticks count from a round number that the axis label names.
    origins = [
        ticks(low, high)[0][0] if abs(low) > 1e3 * (high - low) else 0 for low, high in scene.limits
    ]
    violations = scene.history.gbest_violations
    infeasible = np.zeros(len(kept), dtype=bool) if violations is None else violations[kept] > 0
    return {
        "title": title,
        "ground": scene.ground_picture(),
        "flat": scene.flat,
        "parts": list(scene.colours.items()),
        "keepsShape": keeps_shape(scene.limits, scene.flat),
        "labels": [
            f"{label} − {origin:.15g}".replace("− -", "+ ") if origin else label
            for label, origin in zip(scene.labels, origins, strict=True)
        ],
        "limits": scene.limits.tolist(),
        "ticks": [
            ticks(low, high, origin=origin)
            for (low, high), origin in zip(scene.limits, origins, strict=True)
        ],
        "particles": min(shown, scene.particles),
        "moves": scene.history.moves,
        "gbest": json_numbers(scene.gbest[kept]),
        "best": [
            number_text(value, 5) + (" (infeasible)" if broken else "")
            for value, broken in zip(scene.history.gbest_values[kept], infeasible, strict=True)
        ],
    }


def _progress(scenes: list[Scene], states: list[int]) -> dict[str, Any]:
    """The convergence curves, as powers of ten if that suits them."""
    curves = np.array([best_so_far(s.history)[np.minimum(states, s.history.moves)] for s in scenes])
    curves, heights, logarithmic = curve_heights(curves)
    across = padded(0, max(1, states[-1]), 0.02)
    marks = ticks(*heights, whole=logarithmic)
    if logarithmic:
        marks = [(power, power_text(power)) for power, _ in marks]
    return {
        "curves": json_numbers(curves),
        "labels": ["moves", "best f so far"],
        "limits": [across, heights],
        "ticks": [ticks(*across, whole=True), marks],
    }
