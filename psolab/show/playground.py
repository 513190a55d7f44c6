"""The playground: change a setting, and see the run that it gives."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from .. import functions, stability
from .._colours import INK
from .._grid import number_text, point_text
from ..engine.arrays import Array
from ..engine.box import read_bounds
from ..engine.calls.optimize import maximize as run_maximize
from ..engine.calls.optimize import minimize as run_minimize
from ..engine.inputs import checks
from ..engine.running.history import History
from ..engine.running.result import Result
from ..engine.settings import CHOICES, Settings, adapts, require_settings, swarm_size
from .live import Live, Stage, coefficient_sliders, image, slider, slider_values
from .pages import SEEDS
from .pictures import course_style, new_figure
from .scene import Scene, best_so_far, history_of
from .statistics_plots import curve_heights, power_text
from .swarm_plots import GBEST, PARTICLE
from .terrain import GROUND, LEVELS

#: Small enough for the ripples and the valley to be seen.
BUILT_IN_BOUNDS = [(-5, 5), (-5, 5)]
OWN = "your function"
#: Drawing takes time by the length of line, and more paths than this are only a blot.
MOST_PATHS = 30


class ProgressCurve:
    """A convergence curve that is quick to redraw: its log scale is worked out here."""

    def __init__(self, ax: Axes, moves: int) -> None:
        self.ax = ax
        (self.line,) = ax.plot([], [], "-", color=INK)
        ax.set(xlim=(0, moves), xlabel="moves", ylabel="best f so far")
        self.show(np.array([1e-100, 1.0]))  # wide labels, for the layout

    def show(self, values: Array) -> None:
        heights, limits, logarithmic = curve_heights(values)
        self.line.set_data(np.arange(len(heights)), heights)
        self.ax.set_ylim(limits)
        self.ax.yaxis.set_major_locator(MaxNLocator(4, integer=logarithmic))
        label = power_text if logarithmic else number_text
        self.ax.yaxis.set_major_formatter(FuncFormatter(lambda y, _: label(y)))


class Board:
    """One function's map and curve, on which any of its runs can be drawn."""

    def __init__(self, scene: Scene, moves: int) -> None:
        drawn = new_figure(9.6, 3.2)
        ground, progress = drawn.subplots(1, 2)
        scene.draw_ground(ground)
        (self._paths,) = ground.plot([], [], "-", color="#555555", linewidth=0.4)
        (self._best,) = ground.plot([], [], linestyle="none", label="gbest", **GBEST)
        (self._ends,) = ground.plot([], [], linestyle="none", label="particle", **PARTICLE)
        place: Any = {"loc": "upper left", "bbox_to_anchor": (1, 1)} if scene.flat else {}
        ground.legend(frameon=False, handletextpad=0.1, **place)
        self._curve = ProgressCurve(progress, moves)
        moving = self._paths, self._ends, self._best, self._curve.line, progress.yaxis
        self.stage = Stage(drawn, moving)

    def show(self, history: History) -> None:
        scene = Scene(history)
        tracks = scene.points[:, :MOST_PATHS]
        broken = np.concatenate([tracks, np.full_like(tracks[:1], np.nan)])  # NaN lifts the pen
        self._paths.set_data(*broken.swapaxes(0, 1).reshape(-1, 2).T)
        self._ends.set_data(*scene.points[-1].T)
        self._best.set_data(*scene.gbest[-1:].T)
        self._curve.show(best_so_far(history))


class Playground(Live):
    """Made by :func:`playground`. ``result`` is the run on show, and ``code`` reproduces it."""

    def __init__(
        self,
        f: Any,
        bounds: Any,
        maximize: bool,
        run_options: dict[str, Any],
        settings: Settings | None = None,
    ) -> None:
        own = f not in functions.BY_NAME.values()
        self._choices = {**({OWN: f} if own else {}), **functions.BY_NAME}
        self._bounds, self._maximize, self._run_options = bounds, maximize, run_options
        self._boards: dict[str, Board] = {}
        self._board: Board | None = None
        self.result: Result | None = None
        self.code = ""
        width = float(read_bounds(bounds).width.max())
        limits = [float(f"{share * width:.2g}") for share in (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1)]
        controls = {
            **coefficient_sliders(),
            "particles": slider("particles", 20, 1, 100, 1),
            "velocity_limit": widgets.SelectionSlider(
                options=[*((f"{size:g}", size) for size in limits if size), ("none", "none")],
                value="none",
                description="velocity limit",
            ),
            "seed": slider("seed", 1, 0, SEEDS - 1, 1),
            "function": widgets.Dropdown(
                options=[*self._choices], value=OWN if own else f.name, description="function"
            ),
            **{
                name: widgets.Dropdown(options=CHOICES[name], description=name)
                for name in ("walls", "topology")
            },
        }
        self._settings = require_settings(settings)
        if settings is not None:
            _start_from(settings, controls, len(bounds))
        self.picture, self.report = image(), widgets.HTML()
        alt = "Playground: the paths of a swarm over its landscape, and the best value by move."
        super().__init__(controls, [self.picture, self.report], alt)

    def refresh(self) -> None:
        values = slider_values(self.controls)
        name, seed = values.pop("function"), values.pop("seed")
        if values.get("velocity_limit") == "none":
            values["velocity_limit"] = None
        f = self._choices[name]
        options = {**self._run_options, "seed": seed}
        options["vectorized"] = options["vectorized"] if name == OWN else True
        optimize = run_maximize if self._maximize else run_minimize
        try:
            settings = self._settings.replace(**values)
            self.code = self._code(optimize.__name__, name, settings, options)
            self.result = optimize(f, self._bounds, settings, record=True, **options)
            self._draw(name, history_of(self.result))
            reading = ""
            if "inertia" in values and not adapts(settings):  # the theory is the textbook rule's
                reading = stability.reading(values["inertia"], settings.c1, settings.c2)
            text = f"<p>{escape(self._outcome(self.result))}<br>{reading}</p>"
        except Exception as error:  # an exception in a widget's callback is shown nowhere
            self.result = self._board = None
            failure = " ".join(
                [f"{type(error).__name__}: {error}.", *getattr(error, "__notes__", [])]
            )
            culprit = "objective" if self._settings.rule is None else "run"
            text = f'<p role="alert"><b>The {culprit} failed.</b> {escape(failure)}</p>'
        self.picture.layout.display = None if self._board else "none"
        text += f"<code>{escape(self.code)}</code>"
        self.report.value = f'<div class="tex2jax_ignore mathjax_ignore">{text}</div>'

    def _draw(self, name: str, history: History) -> None:
        with course_style():
            if name not in self._boards:
                view = self._bounds[:2]
                scene = Scene(history, self._choices[name], view=view)
                self._boards[name] = Board(scene, self._run_options["iterations"])
            self._board = self._boards[name]
            self._board.show(history)
            self.picture.value = self._board.stage.frame()

    def _outcome(self, result: Result) -> str:
        found = f"Best f = {number_text(result.fun, 3)} at {point_text(result.x, 3)}."
        return found if result.success else f"{found} {result.message}"

    def _code(self, call: str, name: str, settings: Settings, options: dict[str, Any]) -> str:
        own_name = getattr(self._choices[name], "__name__", "")
        function = own_name if own_name.isidentifier() else "f"
        function = function if name == OWN else f"psolab.functions.{name}"
        box = ", ".join(str(tuple(pair)) for pair in self._bounds.tolist())
        needed = {k: v for k, v in options.items() if k != "vectorized" or (v and name == OWN)}
        keywords = ", ".join(f"{key}={value}" for key, value in needed.items())
        return f"psolab.{call}({function}, [{box}], psolab.{settings!r}, {keywords})"

    def poster(self) -> bytes:
        with course_style():
            return (self._board.stage if self._board else _failure_stage()).frame(small=True)

    def for_browser(self) -> tuple[str, dict[str, Any]] | None:
        """The browser knows only the built-in functions in a plane, and the settings on show."""
        hidden = {
            name: value
            for name, value in vars(self._settings).items()
            if name not in self.controls and value != getattr(Settings, name)
        }
        widths = np.ptp(self._bounds, axis=1)
        if hidden or OWN in self._choices or self._maximize or len(widths) != 2 or not widths.all():
            return None
        return "playground", {
            "bounds": self._bounds.tolist(),
            "moves": self._run_options["iterations"],
            "shades": GROUND(np.linspace(0, 1, LEVELS), bytes=True).tolist(),
            "mostPaths": MOST_PATHS,
        }


def _start_from(settings: Settings, controls: dict[str, Any], dimensions: int) -> None:
    """Set the controls to these settings. One that cannot show its setting is taken away."""
    for name, value in (vars(settings) | {"particles": swarm_size(settings, dimensions)}).items():
        if name not in controls or value is None:
            continue
        control = controls[name]
        if (
            callable(value)
            or name == "velocity_limit"
            or (name == "topology" and settings.guide == "centre")
        ):
            del controls[name]
            continue
        if not isinstance(value, str):
            control.min, control.max = min(control.min, value), max(control.max, value)
        control.value = value


def _failure_stage() -> Stage:
    drawn = new_figure(9.6, 0.6)
    drawn.text(0.02, 0.4, "The objective failed. Run this cell to see its error.")
    return Stage(drawn, [])


def playground(
    f: Callable[..., Any] = functions.rastrigin,
    bounds: Any = None,
    *,
    maximize: bool = False,
    vectorized: bool = False,
    iterations: int = 50,
    settings: Settings | None = None,
) -> Playground:
    """Sliders for the settings, over a test function or your own ``f`` with its ``bounds``.

    The sliders start from ``settings``, which also gives what has no slider, such as a rule.
    """
    if isinstance(f, str):
        checks.choice("f", f, functions.BY_NAME)
        f = functions.BY_NAME[f]
    if bounds is None and not isinstance(f, functions.Landscape):
        raise ValueError("Give your function's bounds too: playground(f, [(low, high), ...]).")
    options = {"iterations": checks.count("iterations", iterations), "vectorized": vectorized}
    box = read_bounds(BUILT_IN_BOUNDS if bounds is None else bounds)
    return Playground(f, box.pairs, maximize, options, settings)
