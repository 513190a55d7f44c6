"""The plot that goes with a race's table."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from .._colours import GREY, INK
from ..engine.arrays import Array
from .pictures import Picture, axes_or_new, course_style, literal, new_figure, rendered


def ranks(rules: Sequence[str], places: Array, ax: Axes | None) -> Axes:
    """``places`` is (functions, rules). The best mean rank is at the top."""
    ax, means = axes_or_new(ax), places.mean(axis=0)
    order = means.argsort(kind="stable")
    for row, own in enumerate(places.T[order]):
        for rank, count in zip(*np.unique(own, return_counts=True), strict=True):
            offsets = (np.arange(count) - (count - 1) / 2) * min(0.17, 0.7 / count)
            ax.plot([rank] * count, row + offsets, "o", color=GREY, markersize=4.5)
        ax.plot([own.min(), own.max()], [row, row], "-", color=GREY, linewidth=0.8)
        ax.plot(own.mean(), row, "D", color="none", markeredgecolor=INK, markersize=11, mew=2)
    ax.set_yticks(range(len(rules)), [literal(rules[index][:40]) for index in order])
    ax.set(xticks=range(1, len(rules) + 1), ylim=(len(rules) - 0.5, -0.5))
    ax.set(xlim=(0.7, len(rules) + 0.3), xlabel="rank, 1 is best (● one function, ◇ the mean)")
    return ax


def picture(rules: Sequence[str], places: Array) -> Picture:
    with course_style():
        drawn = new_figure(7.5, 1 + 0.45 * len(rules))
        ranks(rules, places, drawn.subplots())
        return Picture(rendered(drawn), "Each rule's rank on every function, and its mean rank.")
