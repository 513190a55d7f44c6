"""A player for anything that is dots and lines in two plots: a growing front, or a tour."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._colours import GREY, INK, SERIES
from .._grid import axis_name, number_text
from ..engine.arrays import Array
from ..engine.inputs import checks
from ..fronts.front import Front
from .animation import evenly_chosen
from .pages import Player, page, ticks
from .pictures import Picture, course_style, literal, new_figure, rendered
from .scene import best_so_far, history_of, numbered, padded

#: A point travels as two 16-bit numbers, in which this is the length of an axis.
UNIT = 10_000
BYTES_PER_POINT = 4 * 4 / 3
MOST_FRAMES = 61


class Layer(NamedTuple):
    """Points, (k, 2), for each frame."""

    frames: Sequence[Array]
    colour: str
    size: float
    name: str = ""
    joined: bool = False


class Panel(NamedTuple):
    labels: Sequence[str]
    limits: Array
    titles: Sequence[str]
    layers: Sequence[Layer]
    keeps_shape: bool = False


def limits_of(points: Array, margin: float = 0.06) -> Array:
    """Axes that hold all the finite points."""
    finite = points[np.isfinite(points).all(axis=1)]
    columns = finite.T if len(finite) else np.zeros((2, 1))
    return np.array([padded(column.min(), column.max(), margin) for column in columns])


def film(panels: list[Panel], states: list[int], alt: str, note: str, hide: bool) -> Player:
    """Its still shows the last frame, or with ``hide`` the first."""
    packed: list[Array] = []
    described, count = [], 0
    for panel in panels:
        (low, high), layers = panel.limits.T, []
        for layer in panel.layers:
            places = []
            for points in layer.frames:
                shares = (points[np.isfinite(points).all(axis=1)] - low) / (high - low)
                packed.append((UNIT * shares.clip(-2, 3)).round())
                places.append((count, len(shares)))
                count += len(shares)
            layers.append(layer._asdict() | {"frames": places})
        axes = {"limits": panel.limits.tolist(), "ticks": [ticks(*pair) for pair in panel.limits]}
        described.append(
            panel._asdict() | axes | {"layers": layers, "keepsShape": panel.keeps_shape}
        )
    description = {"panels": described, "states": states, "note": note, "unit": UNIT}
    numbers = np.concatenate(packed).astype("<i2").tobytes()
    poster = Picture(_still(panels, 0 if hide else -1), f"{alt} ({note}.)" if note else alt)
    return Player(page("film", description, numbers), poster)


def _still(panels: list[Panel], frame: int) -> bytes:
    with course_style():
        drawn = new_figure(9.6, 4.4)
        for ax, (labels, limits, titles, layers, keeps_shape) in zip(
            drawn.subplots(1, 2), panels, strict=True
        ):
            for frames, colour, size, name, joined in layers:
                look = {"linewidth": size} if joined else {"markersize": 1.5 * size, "mew": 0}
                ax.plot(*frames[frame].T, "-" if joined else "o", color=colour, label=name, **look)
            ax.set(xlabel=labels[0], ylabel=labels[1], xlim=limits[0], ylim=limits[1])
            ax.set(title=literal(titles[frame]), aspect="equal" if keeps_shape else "auto")
            if any(layer.name for layer in layers):
                ax.legend(loc="upper right", handletextpad=0.1)
        return rendered(drawn)


def _thinned(moves: int, points: int, max_bytes: int) -> tuple[list[int], list[str]]:
    frames = int(np.clip(max_bytes / (points * BYTES_PER_POINT), 2, MOST_FRAMES))
    states = evenly_chosen(moves, frames)
    return states, [f"Thinned: 1 move in {states[1]} is shown"] if len(states) <= moves else []


def play_front(
    front: Front, coordinates: Sequence[int], title: str, alt: str, max_bytes: int, hide: bool
) -> Player:
    """The swarm among its variables, beside the front among the first two objectives."""
    if (history := front.history) is None:
        raise ValueError("This run kept no history. Run it again with record=True.")
    (length, particles, dimensions), objectives = history.positions.shape, history.values.shape[-1]
    if objectives < 2 or not len(front):
        raise ValueError("The player needs a front with at least one point, and two objectives.")
    states, notes = _thinned(length - 1, 2 * (particles + len(front)), max_bytes)
    notes += [f"2 of {dimensions} coordinates"] * (dimensions > 2)
    notes += [f"2 of {objectives} objectives"] * (objectives > 2)
    axes = [numbered("A coordinate", c, 1, dimensions) - 1 for c in coordinates[:dimensions]]
    fronts = [history.fronts[state] for state in states]

    def panel(project: Callable[[Array, Array], Array], labels: list[str], titles: Any) -> Panel:
        swarm = [project(history.positions[state], history.values[state]) for state in states]
        best = [project(x, values) if len(x) else np.zeros((0, 2)) for x, values, _ in fronts]
        layers = [Layer(swarm, GREY, 3, "particle"), Layer(best, SERIES[3], 4, "front")]
        return Panel(labels, limits_of(np.concatenate(best)), titles, layers)

    # With one variable, the page's second axis is the first objective.
    left = panel(
        lambda x, values: np.hstack([x[:, axes], values])[:, :2],
        [*(axis_name(axis + 1) for axis in axes), "f₁"][:2],
        [title or "the variables"] * len(states),
    )
    left.limits[: len(axes)] = [padded(*pair) for pair in history.bounds[axes]]
    sizes = [
        "no feasible point yet" if violations.any() else f"the objectives: {len(x)} on the front"
        for x, _, violations in fronts
    ]
    right = panel(lambda _, values: values[:, :2], ["f₁", "f₂"], sizes)
    alt = alt or f"Player for {states[-1]} moves of a swarm, beside the front that it has found."
    return film([left, right], states, alt, "; ".join(notes), hide)


def tour(
    run: Any,
    cities: ArrayLike,
    *,
    order: Callable[[Array], ArrayLike] | None = None,
    labels: Sequence[str] = ("x", "y"),
    hide: bool = False,
) -> Player:
    """Play the best tour so far, beside its length. ``cities`` is (k, 2), as they are drawn.

    ``order`` turns a point into the cities' indices. By default the point holds random keys.
    """
    history, places = history_of(run), checks.finite_array("cities", cities)
    if places.ndim != 2 or places.shape[1] != 2:
        raise ValueError(f"cities needs a row of two numbers for each, not shape {places.shape}.")
    lengths = best_so_far(history)
    # Only the moves that shortened the tour, since in the others there is nothing to see.
    news = np.union1d(np.flatnonzero(np.diff(lengths)) + 1, [0, history.moves])
    states = news[evenly_chosen(len(news) - 1, MOST_FRAMES)].tolist()
    bests = history.gbest[states]
    routes = [np.asarray(order(x)) for x in bests] if order else bests.argsort(kind="stable")
    if any(sorted(route.tolist()) != list(range(len(places))) for route in routes):
        raise ValueError(f"order must give each of the {len(places)} cities once, counted from 0.")
    path = Layer([places[[*route, route[0]]] for route in routes], SERIES[3], 2.5, joined=True)
    stops = Layer([places] * len(states), INK, 4.5)
    titles = [f"length {number_text(length)}" for length in lengths[states]]
    corners = np.column_stack([np.repeat(states, 2)[1:], np.repeat(lengths[states], 2)[:-1]])
    curve = Layer([corners[: 2 * k + 1] for k in range(len(states))], INK, 2.5, joined=True)
    panels = [
        Panel([literal(label) for label in labels], limits_of(places, 0.14), titles, [path, stops]),
        Panel(["moves", "shortest so far"], limits_of(corners), [""] * len(states), [curve]),
    ]
    alt = f"Player for the best tour of {len(places)} cities so far, beside its length."
    return film(panels, states, alt, "Only moves that shortened the tour are shown", hide)
