"""Checks on single arguments, with errors that name the cause and the mend."""

import difflib
import functools
import inspect
import math
import numbers
import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, ParamSpec, TypeVar

import numpy as np

from ..arrays import Array, Seed

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")

# What other optimizers call the same things.
OTHER_NAMES = {
    "w": "inertia",
    "omega": "inertia",
    "n_particles": "particles",
    "swarmsize": "particles",
    "swarm_size": "particles",
    "popsize": "particles",
    "vmax": "velocity_limit",
    "v_max": "velocity_limit",
    "velocity_clamp": "velocity_limit",
    "lr": "learning_rate",
    "maxiter": "iterations",
    "max_iter": "iterations",
    "iters": "iterations",
    "maxfev": "max_evaluations",
    "random_state": "seed",
    "rng": "seed",
    "n_jobs": "workers",
    "n_processes": "workers",
    "guess": "x0",
    "initial_guess": "x0",
    "tol": "tolerance",
    "ftol": "tolerance",
    "ftol_iter": "patience",
    "timeout": "time_limit",
    "max_time": "time_limit",
    "verbose": "progress",
    "init_pos": "positions",
}
ONLY_IN_MINIMIZE = ("target", "patience", "tolerance", "time_limit", "checkpoint", "callback")


def nearest_name(name: object, known: Iterable[str]) -> str | None:
    """The known name that was most likely meant, if any."""
    known = list(known)
    if OTHER_NAMES.get(str(name)) in known:
        return OTHER_NAMES[str(name)]
    return next(iter(difflib.get_close_matches(str(name).lower(), known, n=1)), None)


def choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is not one of ``choices``."""
    if isinstance(value, str) and value in choices:
        return
    nearest = nearest_name(value, choices)
    guess = f" Did you mean {nearest!r}?" if nearest else ""
    listed = ", ".join(map(repr, choices))
    raise ValueError(f"{name}={reprlib.repr(value)} is not known.{guess} Choose from {listed}.")


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite real number from ``low`` to ``high``."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {reprlib.repr(value)}.")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value}.")
    if not low <= float(value) <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise ValueError(f"{name} must be {allowed}, not {value}.")
    return float(value)


def flag(name: str, value: object) -> bool:
    """True or False, and nothing that merely behaves like them."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {reprlib.repr(value)}.")
    return bool(value)


def positive(name: str, value: object) -> float:
    """A finite number above zero."""
    checked = number(name, value)
    if checked <= 0:
        raise ValueError(f"{name} must be above 0, not {value}.")
    return checked


def count(name: str, value: object, low: int = 1) -> int:
    """A whole number of at least ``low``. A whole float such as 1e4 will do."""
    if not number(name, value, low).is_integer():
        raise ValueError(f"{name} must be a whole number, not {value}.")
    return int(value)  # type: ignore[call-overload, no-any-return]


def finite_array(name: str, values: object) -> Array:
    """A float copy of ``values``, all finite."""
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iufO":
            raise TypeError(given.dtype)
        array = np.array(given, dtype=float, order="C")
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be real numbers in rows of equal length, not {reprlib.repr(values)}."
        ) from None
    if not np.isfinite(array).all():
        where = tuple(np.argwhere(~np.isfinite(array))[0])
        index = "".join(f"[{position}]" for position in where)
        raise ValueError(f"{name}{index} is {given[where]}. Give a finite number there.")
    return array


def generator_from(seed: Seed) -> np.random.Generator:
    """A generator of our own, or the caller's: never NumPy's global one."""
    try:
        if isinstance(seed, int | np.integer | np.random.SeedSequence):
            return np.random.Generator(np.random.PCG64(seed))  # NumPy's default may change
        return np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise type(error)(
            "seed must be a whole number from 0 up, a numpy Generator or None, "
            f"not {reprlib.repr(seed)}."
        ) from None


def known_options(
    owner: str, given: Mapping[str, Any], known: Collection[str], settings: Collection[str] = ()
) -> None:
    """Refuse an unknown keyword, and say what was likely meant."""
    for name in given:
        if name not in known:
            raise TypeError(f"{owner} has no option {name!r}. {advice(name, known, settings)}")


def advice(name: str, known: Collection[str], settings: Collection[str]) -> str:
    """What to write in place of an unknown keyword."""
    nearest = nearest_name(name, [*known, *settings, *(ONLY_IN_MINIMIZE if settings else ())])
    if nearest is None:
        return f"Its options are {', '.join(known)}."
    if nearest in known:
        return f"Did you mean {nearest!r}?"
    if nearest in ONLY_IN_MINIMIZE:
        return f"Only minimize and maximize take {nearest}."
    return f"That is a setting: pass settings=psolab.Settings({nearest}=...)."


def explain_unknown_options(
    settings: Collection[str],
) -> Callable[[Callable[Parameters, Returned]], Callable[Parameters, Returned]]:
    """Decorate a function so that a wrong keyword gets advice as well as a TypeError."""

    def decorate(function: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
        known = [name for name in inspect.signature(function).parameters if name != "self"]
        owner = function.__qualname__.removesuffix(".__init__")

        @functools.wraps(function)
        def checked(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Returned:
            known_options(owner, kwargs, known, settings)
            return function(*args, **kwargs)

        return checked

    return decorate
