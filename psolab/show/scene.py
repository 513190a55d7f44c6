"""A recorded run laid flat on the page: x against f(x), or one coordinate against another."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._colours import PARTS, SERIES
from .._grid import axis_name
from ..engine.arrays import Array
from ..engine.box import read_bounds
from ..engine.inputs import checks
from ..engine.running.history import History
from ..engine.settings import adapts
from .pictures import data_url, new_figure, rendered
from .terrain import Terrain, drawable

MARGIN = 0.04


def history_of(run: Any) -> History:
    """The history of a result, a swarm or a worked example."""
    if isinstance(run, History):
        return run
    if not hasattr(run, "history"):
        raise TypeError(
            f"Expected a result, a swarm or a worked example, not {type(run).__name__}."
        )
    if run.history is None:
        raise ValueError("This run kept no history. Run it again with record=True.")
    return run.history


def best_so_far(history: History) -> Array:
    """f(gbest) in each state, with a gap for as long as gbest breaks a constraint."""
    values = drawable(history.gbest_values)
    violations = history.gbest_violations
    return values if violations is None else np.where(violations > 0, np.nan, values)


def guide_name(history: History) -> str:
    """What the social term pulls towards: "gbest", or a "guide" of the particle's own."""
    return (
        "gbest"
        if history.settings.topology == "global" and not adapts(history.settings)
        else "guide"
    )


def part_colours(history: History) -> dict[str, str]:
    """A colour for each part of a move. The textbook's three always keep theirs."""
    spare = cycle([SERIES[3], SERIES[5], SERIES[1], SERIES[4], SERIES[2]])  # darkest first
    return {name: PARTS.get(name) or next(spare) for name in history.parts}


def numbered(name: str, number: int, first: int, last: int) -> int:
    """A checked particle, move or coordinate number."""
    if not first <= checks.count(name, number, -(2**62)) <= last:
        raise ValueError(f"{name} must be from {first} to {last}, not {number}.")
    return int(number)


def require_a_move(history: History) -> None:
    if history.moves == 0:
        raise ValueError("This run has made no move yet. Call step() first.")


def padded(low: float, high: float, margin: float = MARGIN) -> tuple[float, float]:
    room = margin * (high - low) if high - low > 1e-12 * abs(high) else 0.5 * max(1, abs(high))
    return float(low - room), float(high + room)


def label_axes(ax: Axes, labels: Sequence[str], limits: Array, flat: bool) -> None:
    ax.set(xlabel=labels[0], ylabel=labels[1], xlim=tuple(limits[0]), ylim=tuple(limits[1]))
    if keeps_shape(limits, flat):
        ax.set_aspect("equal")


def keeps_shape(limits: Array, flat: bool) -> bool:
    """Whether to draw both axes to one scale, so that arrows keep their angles."""
    width, height = limits[:, 1] - limits[:, 0]
    return flat and bool(1 / 3 < width / height < 3)


class Scene:
    """``points``, ``pbest`` and ``gbest`` of every state, and each move's ``parts``, in 2-D."""

    def __init__(
        self,
        run: Any,
        f: Callable[..., Any] | None = None,
        coordinates: Sequence[int] = (1, 2),
        view: Any = None,
    ) -> None:
        self.history = history = history_of(run)
        self.f = f or getattr(run, "f", None)
        _, self.particles, dimensions = history.positions.shape
        #: False in one dimension, where the page's second axis is f(x).
        self.flat = dimensions > 1
        self.axes: tuple[int, ...] = (0,)
        self.labels = ["x", "f(x)"]
        if self.flat:
            self.axes = tuple(numbered("A coordinate", c, 1, dimensions) - 1 for c in coordinates)
            if len(self.axes) != 2 or self.axes[0] == self.axes[1]:
                raise ValueError(f"coordinates must be two different numbers, not {coordinates}.")
            self.labels = [axis_name(axis + 1) for axis in self.axes]
        self.points = self._on_page(history.positions, history.values)
        self.pbest = self._on_page(history.pbest, history.pbest_values)
        self.gbest = self._on_page(history.gbest, history.gbest_values)
        #: (T, n, parts, 2). In one dimension the arrows are level.
        self.parts = np.stack([self._on_page(part, 0) for part in history.parts.values()], axis=2)
        self.colours = part_colours(history)

        self.walls = None
        if history.bounds is not None and history.settings.walls != "none":
            self.walls = history.bounds[list(self.axes)]
        self.look_at(self._natural_window() if view is None else self._read_view(view))

    def look_at(self, window: Array) -> None:
        """Choose the part of the search space that is drawn."""
        self._window = np.array([padded(*pair) for pair in window])
        vars(self).pop("terrain", None)

    @cached_property
    def terrain(self) -> Terrain | None:
        """f over the window. That is thousands of calls, so it waits until it is needed."""
        if self.f is None:
            return None
        ground, run = self._window, self.history
        if self.walls is not None:  # f may be undefined beyond them
            ground = np.clip(ground, self.walls[:, :1], self.walls[:, 1:])
        return Terrain(self.f, ground, run.maximize, run.gbest[-1], self.axes, run.integers)

    @property
    def limits(self) -> Array:
        """The (low, high) of the page's two axes."""
        if self.flat:
            return self._window
        (low, high), (x, values) = self._window[0], self.points.reshape(-1, 2).T
        heights = values[(low <= x) & (x <= high)]
        heights = np.append(heights, self.terrain.values if self.terrain else [])
        heights = heights[np.isfinite(heights)] if np.isfinite(heights).any() else np.zeros(1)
        return np.array([(low, high), padded(heights.min(), heights.max(), 0.1)])

    @property
    def note(self) -> str:
        """What a reader must know about a picture of more than two dimensions."""
        dimensions = self.history.positions.shape[-1]
        sliced = "; the map is a slice through the final gbest" if self.terrain else ""
        return f"2 of {dimensions} coordinates{sliced}" if dimensions > 2 else ""

    def draw_ground(self, ax: Axes) -> None:
        if self.terrain:
            self.terrain.draw(ax)
        if self.walls is not None and not self.flat:
            for wall in self.walls[0]:
                ax.axvline(wall, color="#B0B0B0", linewidth=3, linestyle="-", zorder=0)
        label_axes(ax, self.labels, self.limits, self.flat)

    def ground_picture(self) -> str:
        """The ground alone, filling a picture, as a URL that the browser can draw."""
        ground = new_figure(5.4, 4.2, layout="none")
        ax = ground.add_axes((0, 0, 1, 1))
        self.draw_ground(ax)
        ax.set_aspect("auto")
        ax.set_axis_off()
        return data_url(rendered(ground))

    def _on_page(self, points: Array, values: Array | float) -> Array:
        if self.flat:
            return points[..., list(self.axes)]
        return np.stack(np.broadcast_arrays(points[..., 0], drawable(np.asarray(values))), axis=-1)

    def _natural_window(self) -> Array:
        if self.walls is not None:
            return self.walls
        # Always the start and the bests. Strays only while they leave those large enough to see.
        count = len(self.axes)
        core = np.concatenate([self.points[0], self.gbest])[:, :count]
        if self.history.bounds is not None:
            core = np.concatenate([core, self.history.bounds[list(self.axes)].T])
        reach = np.ptp(core, axis=0).max() / 4 or np.inf
        everything = np.concatenate([core, self.points.reshape(-1, 2)[:, :count]])
        near = np.clip(everything, core.min(axis=0) - reach, core.max(axis=0) + reach)
        return np.column_stack([near.min(axis=0), near.max(axis=0)])

    def _read_view(self, view: Any) -> Array:
        window = read_bounds(view).pairs
        if len(window) != len(self.axes):
            raise ValueError(f"view needs {len(self.axes)} (low, high) pair(s), one for each axis.")
        return window
