"""Still pictures of one run. Each draws on ``ax``, or on new axes, and returns them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch
from matplotlib.patheffects import withStroke

from .._colours import GOLD, GREY, INK
from .._grid import axis_name
from ..engine.arrays import Array
from ..engine.box import read_bounds
from .pictures import axes_or_new
from .scene import Scene, guide_name, label_axes, numbered, padded, require_a_move
from .terrain import Terrain, sample

Objective = Callable[..., Any]

PARTICLE: Any = {"marker": "o", "color": INK, "markeredgecolor": "white", "markersize": 8}
PBEST: Any = {"marker": "D", "color": "none", "markeredgecolor": INK, "markersize": 8}
GBEST: Any = {"marker": "*", "color": GOLD, "markeredgecolor": INK, "markersize": 19}
HALO = [withStroke(linewidth=3, foreground="white")]
MOST_NUMBERED = 10


def mark(ax: Axes, points: Array, look: dict[str, Any], label: str = "") -> None:
    ax.plot(*np.reshape(points, (-1, 2)).T, linestyle="none", label=label, **look)


def landscape(f: Objective, bounds: Any, *, maximize: bool = False, ax: Axes | None = None) -> Axes:
    """The curve of f in one dimension, or its contour map in two, lightest where f is best."""
    window = read_bounds(bounds).pairs
    if len(window) > 2:
        raise ValueError(f"A landscape has one or two dimensions, not {len(window)}.")
    ax = axes_or_new(ax)
    Terrain(f, window, maximize).draw(ax)
    if len(window) == 1:
        ax.set(xlabel="x", ylabel="f(x)")
    else:
        label_axes(ax, [axis_name(1), axis_name(2)], window, flat=True)
    return ax


def swarm(
    run: Any,
    f: Objective | None = None,
    *,
    after: int | None = None,
    trail: int = 0,
    coordinates: Sequence[int] = (1, 2),
    view: Any = None,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """The particles, pbests and gbest ``after`` so many moves, with a ``trail`` of past moves."""
    scene = Scene(run, f, coordinates, view)
    last = scene.history.moves
    ax = axes_or_new(ax)
    scene.draw_ground(ax)
    draw_state(ax, scene, last if after is None else numbered("after", after, 0, last), trail)
    if legend:
        draw_legend(ax)
    if scene.note:
        ax.set_title(scene.note, fontsize="small")
    return ax


def paths(run: Any, f: Objective | None = None, **options: Any) -> Axes:
    """Every particle's whole path. The options are those of :func:`swarm`."""
    return swarm(run, f, **{"trail": 2**62, **options})


def draw_legend(ax: Axes) -> None:
    ax.legend(handletextpad=0.2, borderpad=0.3, labelspacing=0.3, markerscale=0.85, loc="best")


def draw_state(ax: Axes, scene: Scene, state: int, trail: int) -> None:
    if trail and state:
        tracks = scene.points[max(0, state - trail) : state + 1].swapaxes(0, 1)
        strength = 0.6 if scene.particles <= MOST_NUMBERED else 0.3
        lines = LineCollection(list(tracks), colors=INK, linewidths=0.8, alpha=strength, zorder=1)
        ax.add_collection(lines, autolim=False)
    mark(ax, scene.points[state], PARTICLE | {"zorder": 4}, "particle")
    mark(ax, scene.pbest[state], PBEST, "pbest")
    crowded = scene.particles > MOST_NUMBERED
    mark(ax, scene.gbest[state], GBEST | {"zorder": 5 if crowded else 3}, "gbest")
    if not crowded:
        _number_particles(ax, scene, state)


def _number_particles(ax: Axes, scene: Scene, state: int) -> None:
    """Neighbours share a label, since labels on top of each other cannot be read."""
    points = scene.points[state]
    places = points / (scene.limits[:, 1] - scene.limits[:, 0])
    groups: dict[int, list[str]] = {}
    for index, place in enumerate(places):
        first = next((g for g in groups if np.abs(places[g] - place).max() < 0.035), index)
        groups.setdefault(first, []).append(str(index + 1))
    for first, numbers in groups.items():
        if len(numbers) == 2:
            pair = sorted(numbers, key=lambda number: points[int(number) - 1, 0])
            for number, side, shift in zip(pair, ("right", "left"), (-7, 7), strict=True):
                _label(ax, number, points[int(number) - 1], (shift, 9), ha=side)
        elif len(numbers) <= 3:
            # Above and to the left, unless that would leave the axes.
            across, up = places[first] - scene.limits[:, 0] / np.ptp(scene.limits, axis=1)
            side, shift = ("left", 8) if across < 0.1 else ("right", -8)
            _label(ax, ",".join(numbers), points[first], (shift, -4 if up > 0.9 else 7), ha=side)


def _label(ax: Axes, text: str, point: Array, offset: tuple[int, int], **look: Any) -> None:
    place = (float(point[0]), float(point[1]))
    ax.annotate(text, place, offset, textcoords="offset points", path_effects=HALO, **look)


def arrows(
    run: Any,
    f: Objective | None = None,
    *,
    particle: int = 1,
    move: int = 1,
    coordinates: Sequence[int] = (1, 2),
    ax: Axes | None = None,
) -> Axes:
    """One particle's move: its momentum, cognitive and social arrows, head to tail."""
    scene = Scene(run, f, coordinates)
    require_a_move(scene.history)
    index = numbered("particle", particle, 1, scene.particles) - 1
    ax = axes_or_new(ax)
    draw_move(ax, scene, index, numbered("move", move, 1, scene.history.moves) - 1)
    return ax


def points_of_move(scene: Scene, index: int, state: int) -> tuple[Array, Array, Array]:
    """x before and after, pbest and the guide; the corners of the arrows; a window round them."""
    old, new = scene.points[state : state + 2, index]
    guide = scene.history.guides[state, index]
    pbest, gbest = scene.pbest[state, index], _guide_on_page(scene, guide)
    chain = old + np.cumsum([np.zeros(2), *scene.parts[state, index]], axis=0)
    points = np.array([old, new, pbest, gbest])
    return points, chain, _window_round(np.concatenate([points, chain])[:, : len(scene.axes)])


def draw_move(ax: Axes, scene: Scene, index: int, state: int, answer: bool = True) -> None:
    """The move out of ``state``. Without the ``answer``, only what it starts from."""
    (old, new, pbest, gbest), chain, window = points_of_move(scene, index, state)
    scene.look_at(window)
    scene.draw_ground(ax)
    mark(ax, old, PARTICLE | {"color": "white", "markeredgecolor": INK, "zorder": 6}, "x before")
    mark(ax, pbest, PBEST | {"markersize": 12}, "pbest")
    mark(ax, gbest, GBEST, guide_name(scene.history))
    tails, heads = chain[:-1], chain[1:]
    if not scene.flat:
        # One row for each arrow under the curve, since all three lie along the same line.
        low, high = scene.limits[1]
        rows = low - (high - low) * np.linspace(0.06, 0.34, len(tails))
        ax.set_ylim(low - (high - low) * 0.45, high)
        tails, heads = np.column_stack([tails[:, 0], rows]), np.column_stack([heads[:, 0], rows])
        if answer:
            guides = [[old, tails[0]], *zip(heads, tails[1:], strict=False), [heads[-1], new]]
            ax.add_collection(LineCollection(guides, colors=GREY, linestyles=":"), autolim=False)
    if answer:
        mark(ax, new, PARTICLE | {"markersize": 10, "zorder": 4}, "x after")
        for (name, colour), tail, head in zip(scene.colours.items(), tails, heads, strict=True):
            _arrow(ax, tail, head, colour, name if (tail != head).any() else f"{name} (zero)")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, handlelength=1.2)


def _arrow(ax: Axes, tail: Array, head: Array, colour: str, label: str) -> None:
    ax.plot([], [], "-", color=colour, linewidth=4, label=label)
    if (tail != head).any():
        look: Any = {"arrowstyle": "-|>", "mutation_scale": 17, "shrinkA": 0, "shrinkB": 0}
        ends: Any = tuple(tail), tuple(head)
        ax.add_artist(FancyArrowPatch(*ends, color=colour, linewidth=3, zorder=5, **look))


def _guide_on_page(scene: Scene, guide: Array) -> Array:
    if scene.flat:
        return guide[list(scene.axes)]
    if scene.f is not None:
        return np.append(guide, sample(scene.f, guide[None]))
    pbests = scene.pbest.reshape(-1, 2)  # without f, the nearest pbest gives its height
    return np.append(guide, pbests[np.abs(pbests[:, 0] - guide).argmin(), 1])


def _window_round(shown: Array) -> Array:
    centres, halves = (shown.min(axis=0) + shown.max(axis=0)) / 2, np.ptp(shown, axis=0) / 2
    proportions = np.array([1.3, 1.0])[: len(centres)]
    halves = proportions * (halves / proportions).max()
    ends = zip(centres - halves, centres + halves, strict=True)
    return np.array([padded(low, high) for low, high in ends])
