"""An objective sampled on a grid, and drawn as a curve or a contour map."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from .._colours import GREY
from ..engine.arrays import Array
from ..engine.objective import Objective
from ..functions import Landscape

# Pale, so that particles and coloured arrows stand out. The lightest ground is the best.
GROUND = LinearSegmentedColormap.from_list("ground", ["#FFFEF5", "#D6DEE6", "#A3B4C6"])
CURVE_POINTS, MAP_POINTS, LEVELS = 900, 150, 8
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def axis_name(coordinate: int) -> str:
    return f"x{coordinate}".translate(SUBSCRIPTS)


def sample(f: Callable[..., Any], points: Array) -> Array:
    """f at each row, with NaN for infinity. f may be written for a point or for a batch."""
    with np.errstate(all="ignore"):
        try:
            values = Objective(f, vectorized=isinstance(f, Landscape))(points)
        except Exception as error:
            try:
                values = Objective(f, vectorized=True)(points)
            except Exception:
                raise error from None
    return np.where(np.isfinite(values), values, np.nan)


class Terrain:
    """f over ``window``, which is one (low, high) row or two.

    In more dimensions it is a slice: ``axes`` are the two that vary, through the point ``through``.
    """

    def __init__(
        self,
        f: Callable[..., Any],
        window: Array,
        maximize: bool = False,
        through: Array | None = None,
        axes: tuple[int, ...] = (0, 1),
    ) -> None:
        self.maximize = maximize
        count = CURVE_POINTS if len(window) == 1 else MAP_POINTS
        self.grid = np.meshgrid(*(np.linspace(low, high, count) for low, high in window))
        base = np.zeros(len(window)) if through is None else through
        points = np.tile(base, (self.grid[0].size, 1))
        for axis, values in zip(axes, self.grid, strict=False):
            points[:, axis] = values.ravel()
        self.values = sample(f, points).reshape(self.grid[0].shape)

    def draw(self, ax: Axes) -> None:
        if len(self.grid) == 1:
            ax.plot(self.grid[0], self.values, "-", color=GREY, linewidth=1.6, zorder=0)
            return
        costs = -self.values if self.maximize else self.values
        if np.isnan(costs).all():
            return
        # Levels by rank, closer together near the best, suit an objective of any scale.
        levels = np.unique(np.nanquantile(costs, np.linspace(0, 1, LEVELS + 1) ** 2))
        if len(levels) > 1:
            colours = GROUND(np.linspace(0, 1, len(levels) - 1))
            ax.contourf(*self.grid, costs, levels, colors=colours, zorder=0)
