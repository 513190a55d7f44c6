"""Two small widgets for the experiments: the stability plane, and many runs behind a slider."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np

from .. import stability
from .._colours import GREY, INK, SERIES
from ..engine.settings import Settings
from ..experiments.repeat import repeat
from ..experiments.sweep import Sweep
from .live import Live, Stage, coefficient_sliders, image, slider, slider_values
from .pages import SEEDS
from .pictures import course_style, data_url, new_figure, rendered
from .statistics_plots import convergence
from .theory_plots import Marks, cognitive_share, stability_plane

MOVES, PARTICLES = 50, 20


class StabilityExplorer(Live):
    """Made by :func:`stability_explorer`."""

    def __init__(self, sweep: Sweep | None, marks: Marks | None, floor: float | None) -> None:
        with course_style():
            drawn = new_figure(9.6, 4.2)
            plane, path = drawn.subplots(1, 2, width_ratios=[3, 2], gridspec_kw={"wspace": 0.08})
            stability_plane(sweep, marks=marks, floor=floor, ax=plane)
            look: Any = {"color": SERIES[3], "markeredgecolor": "white", "markersize": 17}
            (self._point,) = plane.plot([], [], "P", **look)
            (self._others,) = path.plot([], [], "-", color=GREY, linewidth=0.7, alpha=0.4)
            (self._one,) = path.plot([], [], "-", color=INK)
            path.set(xlim=(0, MOVES), ylim=(-4, 4), xlabel="moves", ylabel="offset from the bests")
            self._stage = Stage(drawn, [self._point, self._others, self._one])
        self._axes = {"plane": plane, "path": path}
        self._share = cognitive_share(sweep)
        (left, right), (_, top) = np.round([plane.get_xlim(), plane.get_ylim()], 1)
        controls = {
            "inertia": slider("w", 0.5, left, right),
            "pull": slider("c1 + c2", 2.5, 0, top),
            "seed": slider("seed", 1, 0, SEEDS - 1, 1),
        }
        self.picture, self.report = image(), widgets.HTML()
        alt = (
            "The plane of w and c1 + c2 with the mean and variance limits, and beside it the paths "
            "of lone particles at the point marked with a cross."
        )
        super().__init__(controls, [self.picture, self.report], alt)

    def refresh(self) -> None:
        w, pull, seed = slider_values(self.controls).values()
        c1, c2 = self._share * pull, (1 - self._share) * pull
        paths = stability.paths(w, c1, c2, MOVES, PARTICLES, seed).clip(-1e3, 1e3)
        moves = np.append(np.arange(MOVES + 1), np.nan)  # NaN lifts the pen
        self._point.set_data([w], [pull])
        self._others.set_data(np.tile(moves, PARTICLES), np.pad(paths, ((0, 1), (0, 0))).T.ravel())
        self._one.set_data(moves[:-1], paths[:, 0])
        self.picture.value = self._stage.frame()
        verdict = escape(stability.reading(w, c1, c2))
        self.report.value = f"<p>With c1 = {c1:.3g} and c2 = {c2:.3g}. {verdict}</p>"

    def poster(self) -> bytes:
        return self._stage.frame(small=True)

    def for_browser(self) -> tuple[str, dict[str, Any]]:
        description: dict[str, Any] = {"moves": MOVES, "particles": PARTICLES, "share": self._share}
        for name, ax in self._axes.items():
            left, bottom, width, height = np.round(ax.bbox.bounds, 1).tolist()
            box = [left, self._stage.figure.bbox.height - bottom - height, width, height]
            description[name] = {
                "box": box,
                "limits": np.array([ax.get_xlim(), ax.get_ylim()]).tolist(),
            }
        backdrop = data_url(self._stage.backdrop())
        return "stability", description | {"colour": SERIES[3], "backdrop": backdrop}


class StatisticsExplorer(Live):
    """Made by :func:`statistics_explorer`. ``runs`` are the runs on show."""

    def __init__(self, f: Callable[..., Any], bounds: Any, options: dict[str, Any]) -> None:
        self._repeat = lambda settings: repeat(f, bounds, settings=settings, **options)
        self._default = self._repeat(Settings())
        self.picture, self.report = image("80%"), widgets.HTML()
        alt = "The median and middle half of many runs, for your setting and for the default."
        controls = coefficient_sliders()
        controls["inertia"].value = 0.5
        super().__init__(controls, [self.picture, self.report], alt)

    def refresh(self) -> None:
        self.runs = self._repeat(Settings(**slider_values(self.controls)))
        with course_style():
            drawn = new_figure(7.7, 3.8)
            yours = "yours: w = {inertia:g}, c1 = {c1:g}, c2 = {c2:g}".format(
                **slider_values(self.controls)
            )
            convergence({"default": self._default, yours: self.runs}, ax=drawn.subplots())
            self.picture.value = rendered(drawn)
        facts = "; ".join(f"{name} {text}" for name, text in self.runs.summary().items())
        usual = f"The default's median is {self._default.summary()['median']}."
        self.report.value = f"<p>Yours, over {len(self.runs)} runs: {escape(facts)}. {usual}</p>"

    def poster(self) -> bytes:
        return bytes(self.picture.value)


def stability_explorer(
    sweep: Sweep | None = None, *, marks: Marks | None = None, floor: float | None = None
) -> StabilityExplorer:
    """:func:`stability_plane`, with sliders that show lone particles' paths at any point of it."""
    return StabilityExplorer(sweep, marks, floor)


def statistics_explorer(f: Callable[..., Any], bounds: Any, **options: Any) -> StatisticsExplorer:
    """Sliders for w, c1 and c2, each move of which calls :func:`psolab.repeat` with ``options``."""
    return StatisticsExplorer(f, bounds, {"seed": 1, "progress": False, **options})
