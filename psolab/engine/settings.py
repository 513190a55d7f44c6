"""Everything that defines one variant of the algorithm."""

import dataclasses
import inspect
import math
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any, Self

import numpy as np

from ..inertia import Schedule
from .inputs import checks

CHOICES = {
    "topology": ("global", "ring", "von_neumann", "random"),
    "walls": ("stop", "clip", "reflect", "wrap", "resample", "none", "rebound"),
    "update": ("synchronous", "asynchronous"),
    "start": ("uniform", "normal"),
    "start_velocity": ("zero", "uniform", "halfway", "whole_way"),
    "axes": ("coordinate", "principal"),
    "guide": ("best", "centre"),
    "elite": ("equal", "ranked"),
}
#: The settings that only a rule with ``elite = True`` carries out.
ELITE_SETTINGS = ("axes", "guide", "scatter", "restart", "elite", "forget", "unlearn", "widen")


def constriction(phi1: float = 2.05, phi2: float = 2.05, k: float = 1.0) -> float:
    """The constriction factor chi = 2k / |2 - phi - sqrt(phi^2 - 4 phi)|, phi = phi1 + phi2."""
    phi = checks.number("phi1", phi1, 0) + checks.number("phi2", phi2, 0)
    if phi <= 4:
        raise ValueError(f"Constriction needs phi1 + phi2 above 4, not {phi:g}. Try 2.05 each.")
    return 2 * checks.number("k", k, 0, 1) / abs(2 - phi - math.sqrt(phi * phi - 4 * phi))


@dataclass(frozen=True, repr=False)
class Settings:
    """The swarm's size, coefficients and rules. Use :meth:`replace` to vary one.

    particles
        The swarm's size. None means floor(10 + 2 sqrt(D)). Given positions override it.
    inertia
        w: a number, or a schedule from :mod:`psolab.inertia`.
    c1, c2
        The strength of the pull to pbest, and to gbest.
    topology
        Whose bests a particle hears of: "global", "ring", "von_neumann" or "random".
    walls
        What happens to a component that leaves the bounds. "stop": it is put on the wall and its
        velocity zeroed. "clip": the same, but the velocity is kept. "reflect": it bounces.
        "wrap": it comes in at the far side. "resample": it is drawn afresh. "none": it flies on.
        "rebound": it is put on the wall, and turns back at half its speed.
    velocity_limit
        A cap on each velocity component: one number, or one for each dimension.
    learning_rate
        The share of the velocity that a move takes, from 0 to 1.
    update
        "synchronous": all move, then bests change. "asynchronous": bests change after each.
    speed_limit
        A cap on the velocity's length, which keeps its direction.
    start
        "uniform" in the bounds, or standard "normal".
    start_velocity
        "zero", "uniform" in plus or minus the box's width, or "halfway" or the "whole_way" to a
        random point.
    axes
        r1 and r2 act along the "coordinate" axes, or along the "principal" axes of the elite.
    guide
        The social pull is to the "best" pbest that a particle hears of, or the elite's "centre".
    scatter
        Each particle aims at its own random point round the guide. The points are spread as the
        elite is, times this number. With 0 all aim at the guide itself.
    restart
        Whether a swarm that has collapsed or stalled starts afresh, keeping only gbest.
    rule
        A function or class that replaces equation (1): see :mod:`psolab.rules`. None is the
        textbook's.
    elite
        "equal": the best quarter of the pbests. "ranked": the best 40%, and the better count more.
    forget
        A pbest that has not improved for this many moves becomes its particle's position, unless
        it is the best one. With 0 none does.
    unlearn
        Whether the elite's spread also narrows in the directions of the worst positions.
    widen
        Whether the scatter grows while the swarm lies astride the edge of the feasible region.
    """

    particles: int | None = 30
    inertia: float | Schedule = 0.7298
    c1: float = 1.4962
    c2: float = 1.4962
    topology: str = "global"
    walls: str = "stop"
    velocity_limit: float | Sequence[float] | None = None
    learning_rate: float = 1.0
    update: str = "synchronous"
    speed_limit: float | None = None
    start: str = "uniform"
    start_velocity: str = "zero"
    axes: str = "coordinate"
    guide: str = "best"
    scatter: float = 0.0
    restart: bool = False
    rule: Callable[..., Any] | None = None
    elite: str = "equal"
    forget: int = 0
    unlearn: bool = False
    widen: bool = False

    def __new__(cls, *args: Any, **options: Any) -> Self:
        checks.known_options("Settings", options, SETTING_NAMES)
        return super().__new__(cls)

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            checks.choice(name, getattr(self, name), choices)
        checked: dict[str, Any] = {
            "c1": checks.number("c1", self.c1, 0),
            "c2": checks.number("c2", self.c2, 0),
            "learning_rate": checks.number("learning_rate", self.learning_rate, 0, 1),
            "scatter": checks.number("scatter", self.scatter, 0),
            "restart": checks.flag("restart", self.restart),
            "forget": checks.count("forget", self.forget, 0),
            "unlearn": checks.flag("unlearn", self.unlearn),
            "widen": checks.flag("widen", self.widen),
        }
        if self.guide == "centre" and self.topology != "global":
            raise ValueError(
                f"guide='centre' listens to the whole swarm, so topology={self.topology!r} would "
                "do nothing. Use guide='best' with it, or topology='global'."
            )
        if self.particles is not None:
            checked["particles"] = checks.count("particles", self.particles)
        if isinstance(self.inertia, tuple | list):
            raise TypeError(
                "inertia must be a number or a schedule. For one that goes from a first value to "
                "a last, use psolab.inertia.Linear(first, last)."
            )
        if not callable(self.inertia):
            checked["inertia"] = checks.number("inertia", self.inertia)
        if self.speed_limit is not None:
            checked["speed_limit"] = checks.positive("speed_limit", self.speed_limit)
        if isinstance(self.velocity_limit, np.ndarray):
            object.__setattr__(self, "velocity_limit", self.velocity_limit.tolist())
        if isinstance(self.velocity_limit, tuple | list):
            checked["velocity_limit"] = tuple(
                checks.positive("velocity_limit (one size for each dimension)", limit)
                for limit in self.velocity_limit
            )
        elif self.velocity_limit is not None:
            checked["velocity_limit"] = checks.positive("velocity_limit", self.velocity_limit)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.rule is not None:
            self._check_rule()

    def _check_rule(self) -> None:
        rule = self.rule
        if not callable(rule) or (isinstance(rule, type) and "__call__" not in dir(rule)):
            raise TypeError(
                "rule must be a function of the move, or a class with __call__(self, move), not "
                f"{reprlib.repr(rule)}. Pass it without calling it, or take a preset's .rule."
            )
        for name in ELITE_SETTINGS:
            if getattr(self, name) != getattr(Settings, name) and not getattr(rule, "elite", False):
                raise ValueError(
                    f"The rule {name_of(rule)} would ignore {name}={getattr(self, name)!r}, which "
                    "is a part of ADAPTIVE's rule. Leave one of the two out."
                )

    @classmethod
    def constricted(
        cls, phi1: float = 2.05, phi2: float = 2.05, k: float = 1.0, **others: Any
    ) -> Self:
        """Settings with w = chi, c1 = chi * phi1 and c2 = chi * phi2."""
        chi = constriction(phi1, phi2, k)
        return cls(inertia=chi, c1=chi * phi1, c2=chi * phi2, **others)

    def replace(self, **changes: Any) -> Self:
        """A copy with some settings changed."""
        return dataclasses.replace(self, **changes)

    def __repr__(self) -> str:
        changed = (
            f"{field.name}={_typed(getattr(self, field.name))}"
            for field in dataclasses.fields(self)
            if getattr(self, field.name) != field.default
        )
        return f"Settings({', '.join(changed)})"


SETTING_NAMES = tuple(field.name for field in dataclasses.fields(Settings))
DEFAULT = Settings()


def name_of(value: object) -> str:
    """A function or class by its name, with any numbers that it was made with. Never an address."""
    if isinstance(value, partial):
        name, made_with = name_of(value.func), value.keywords
    elif type(value).__repr__ is object.__repr__:
        name, taken = type(value).__name__, inspect.signature(type(value).__init__).parameters
        made_with = {key: getattr(value, key, None) for key in taken}
    else:
        return getattr(value, "__name__", None) or repr(value)
    shown = [f"{key}={item}" for key, item in made_with.items() if isinstance(item, Real)]
    return f"{name}({', '.join(shown)})" if shown else name


def _typed(value: object) -> str:
    module = getattr(value, "__module__", "")
    return (
        f"{module}.{name_of(value)}" if str(module).startswith("psolab.rules") else name_of(value)
    )


def require_settings(settings: object) -> Settings:
    """``settings`` itself, or the default for None."""
    if settings is None:
        return DEFAULT
    if not isinstance(settings, Settings):
        raise TypeError(
            f"settings must be a psolab.Settings, not {reprlib.repr(settings)}. "
            "Write settings=psolab.Settings(c1=2, ...) or take one from psolab.presets."
        )
    return settings


def learns(settings: Settings) -> bool:
    """Whether these settings need the elite's centre or axes."""
    return settings.axes == "principal" or settings.guide == "centre" or settings.scatter > 0


def adapts(settings: Settings) -> bool:
    """Whether a rule other than the textbook's moves the swarm."""
    return settings.rule is not None or learns(settings) or settings.restart or settings.forget > 0


def swarm_size(settings: Settings, dimensions: int) -> int:
    """How many particles these settings ask for."""
    return settings.particles or int(10 + 2 * math.sqrt(dimensions))


def inertia_at(settings: Settings, move: int, moves: int | None) -> float:
    """w for one move, counted from 1."""
    if callable(settings.inertia):
        return checks.number(f"The inertia for move {move}", settings.inertia(move, moves))
    return settings.inertia
