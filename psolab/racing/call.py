"""``race``: several rules on several functions, on equal terms."""

import reprlib
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from .. import presets
from ..engine.arrays import Array, Seed
from ..engine.box import read_bounds
from ..engine.inputs import checks
from ..engine.inputs.start import Start
from ..engine.running.stopping import plan_moves
from ..engine.settings import SETTING_NAMES, Settings, name_of
from ..experiments.repeat import repeat
from ..experiments.runs import Runs
from ..functions import Landscape, suite
from .standings import Race

EVALUATIONS_PER_DIMENSION = 1000
#: A known minimum counts as reached within this, so that rounding error wins no ranks.
SOLVED = 1e-8


@checks.explain_unknown_options(SETTING_NAMES)
def race(
    rules: Mapping[str, Any] | Iterable[Any],
    functions: Mapping[str, Any] | Iterable[Any] | None = None,
    bounds: Any = None,
    *,
    dimensions: int | None = None,
    runs: int = 15,
    max_evaluations: int | None = None,
    seed: Seed = None,
    vectorized: bool = False,
    workers: Any = None,
    progress: bool | None = None,
) -> Race:
    """Minimize every function with every rule, and rank the rules. It shows as a table and a plot.

    rules
        ``{"name": rule, ...}``, or a list. Each is a :class:`Settings`, or a rule to use with the
        default settings. The first is the one that the others are tested against.
    functions
        Likewise. Each is a function of a point, or a pair ``(f, bounds)``. Those of
        :mod:`psolab.functions` bring their own box. None means ``functions.suite``.
    bounds, dimensions
        The box of every function that is not given with one. Or else the number of variables, 10.
    runs, max_evaluations
        For each rule on each function. The default budget is 1,000 for each variable.
    vectorized
        Whether your own functions take a batch.

    An interrupt keeps the functions that every rule had finished. An exception carries the same as
    its ``psolab_result``.
    """
    generator, count = checks.generator_from(seed), checks.count("runs", runs, 2)
    contestants = {name: _settings(name, rule) for name, rule in _named("rules", rules).items()}
    if len(contestants) < 2:
        raise ValueError("A race needs two rules or more. Add presets.CONSTRICTION as a baseline.")
    size = 10 if dimensions is None else checks.count("dimensions", dimensions)
    if bounds is not None:
        size = len(read_bounds(bounds).low)
        if dimensions not in (None, size):
            raise ValueError(f"bounds has {size} pair(s), but dimensions is {dimensions}.")
    given = suite(size, generator) if functions is None else _named("functions", functions)
    arenas = {name: _arena(name, f, bounds, size) for name, f in given.items()}
    budgets = {
        name: EVALUATIONS_PER_DIMENSION * len(box) if max_evaluations is None else max_evaluations
        for name, (_, box) in arenas.items()
    }
    # Before any run, so that a mistake is not found an hour later.
    moves = {
        (arena, name): plan_moves(None, budgets[arena], Start(box, settings).particles)
        for arena, (_, box) in arenas.items()
        for name, settings in contestants.items()
    }

    finished: dict[str, dict[str, Runs]] = {}

    def standings() -> Race:
        done = {name: arenas[name] for name in finished}
        floors = [
            f.minimum + SOLVED if isinstance(f, Landscape) else -np.inf for f, _ in done.values()
        ]
        notes = _cautions(done) + ["It was cut short."] * (len(done) < len(arenas))
        notes += [
            f"{name} evaluates nothing outside the box, so it may use less than the budget."
            for name, settings in contestants.items()
            if getattr(settings.rule, "inside_only", False)
        ]
        return Race(finished, np.array(floors), tuple(budgets[name] for name in done), tuple(notes))

    for arena, (f, box) in arenas.items():
        # Every rule gets the same seed, so that adding one changes nothing for the others.
        options: dict[str, Any] = {"seed": generator.integers(2**63), "progress": progress}
        options |= {"vectorized": vectorized or isinstance(f, Landscape), "workers": workers}
        row = {}
        try:
            for name, settings in contestants.items():
                row[name] = repeat(
                    f, box, count, settings, max_evaluations=budgets[arena], **options
                )
                if (len(row[name]), row[name].nit) != (count, moves[arena, name]):
                    raise KeyboardInterrupt  # repeat kept a part, which would not be a fair entry
        except KeyboardInterrupt:
            if not finished:
                raise
            print(f"psolab: The race keeps {len(finished)} whole function(s).", file=sys.stderr)
            break
        except Exception as error:
            error.add_note(f"That was {name!r} on {arena!r}.")
            if vars(error).pop("psolab_result", None) is not None:  # a part of one entry
                error.__notes__ = [note for note in error.__notes__ if "psolab_result" not in note]
            if finished:
                vars(error)["psolab_result"] = standings()
                error.add_note(f"{len(finished)} whole function(s) are kept, as its psolab_result.")
            raise
        finished[arena] = row
    return standings()


def _named(what: str, given: Any) -> dict[str, Any]:
    if isinstance(given, str) or not isinstance(given, Iterable) or not (entries := list(given)):
        raise TypeError(f"{what} must be a list, or a dict by name, not {reprlib.repr(given)}.")
    pairs = given.items() if isinstance(given, Mapping) else ((_name(e), e) for e in entries)
    named: dict[str, Any] = {}
    for name, entry in pairs:
        named[f"{name} ({len(named) + 1})" if str(name) in named else str(name)] = entry
    return named


def _name(entry: Any) -> str:
    if isinstance(entry, Settings):
        known = (name for name in presets.__all__ if getattr(presets, name) == entry)
        return next(known, repr(entry))
    return name_of(entry[0] if isinstance(entry, tuple) and entry else entry)


def _settings(name: str, rule: Any) -> Settings:
    if not (isinstance(rule, Settings) or callable(rule)):
        raise TypeError(f"rules[{name!r}] must be a Settings or a rule, not {reprlib.repr(rule)}.")
    return rule if isinstance(rule, Settings) else Settings(rule=rule)


def _arena(name: str, f: Any, bounds: Any, size: int) -> tuple[Callable[..., Any], Array]:
    if isinstance(f, tuple | list) and len(f) == 2:
        f, bounds = f
    if not callable(f):
        raise TypeError(f"functions[{name!r}] must be f or (f, bounds), not {reprlib.repr(f)}.")
    if bounds is None and not isinstance(f, Landscape):
        raise ValueError(f"{name!r} has no box. Pass bounds=..., or give it as (f, bounds).")
    box = read_bounds(f.bounds(size) if bounds is None else bounds).pairs
    if isinstance(f, Landscape):
        optimum = f.optimum(len(box))
        if ((optimum < box[:, 0]) | (optimum > box[:, 1])).any():
            raise ValueError(f"The optimum of {name!r} is outside its box. Shift it less.")
    return f, box


def _cautions(arenas: Mapping[str, tuple[Any, Array]]) -> list[str]:
    """The two usual ways to flatter a rule, where the functions are ours and so can be seen."""
    ours = {name: pair for name, pair in arenas.items() if isinstance(pair[0], Landscape)}
    central = [
        name
        for name, (f, box) in ours.items()
        if (abs(f.optimum(len(box)) - box.mean(axis=1)) <= 0.02 * np.ptp(box, axis=1)).all()
    ]
    notes = []
    if central:
        notes.append(f"The optimum is at or near the centre in {', '.join(central)}: shift it.")
    if len(ours) == len(arenas) and all(f._rotation is None for f, _ in ours.values()):
        notes.append("No function is rotated, which flatters a rule that works along the axes.")
    return notes
