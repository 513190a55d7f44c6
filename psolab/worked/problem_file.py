"""Reading ``problem.toml``. The format is described in docs/formats.md."""

import tomllib
from collections.abc import Callable, Collection
from os import PathLike
from pathlib import Path
from typing import Any

from .. import inertia
from ..engine import checks
from ..engine.settings import Settings
from .formulas import NAMED, Quadratic
from .problem import Problem

FORMAT = 1
REQUIRED = ("format", "goal", "objective", "settings", "start", "moves")
OPTIONAL = ("title", "bounds", "first_iteration", "planned_moves")
SCHEDULES: dict[str, Callable[..., Any]] = {"linear": inertia.Linear, "damped": inertia.Damped}


def read_problem(path: str | PathLike[str]) -> Problem:
    """The problem in a TOML file. Anything wrong with it is a ValueError that names the file."""
    try:
        return problem_from(tomllib.loads(Path(path).read_text(encoding="utf-8-sig")))
    except (TypeError, ValueError) as error:
        raise ValueError(f"{Path(path).name}: {error}") from None


def require_format(document: dict[str, Any], newest: int) -> None:
    """Refuse a file whose format this release does not know."""
    if "format" not in document:
        raise ValueError(f"The line 'format = {newest}' is missing from the top of the file.")
    if checks.count("format", document["format"]) > newest:
        raise ValueError(
            f"The file has format {document['format']}, and this psolab reads up to format "
            f"{newest}. Upgrade psolab."
        )


def problem_from(document: dict[str, Any]) -> Problem:
    """The problem that a parsed file describes."""
    require_format(document, FORMAT)
    _section("The file", document, REQUIRED, OPTIONAL)
    checks.choice("goal", document["goal"], ("minimize", "maximize"))
    start = _section("[start]", document["start"], ("positions",), ("velocities",))
    if not isinstance(document["moves"], list):
        raise ValueError("Give each move a [[moves]] section, with double brackets.")
    moves = [_section("[[moves]]", move, ("r1", "r2")) for move in document["moves"]]
    problem = Problem(
        _objective(document["objective"]),
        document.get("bounds"),
        _settings(document["settings"]),
        positions=start["positions"],
        velocities=start.get("velocities"),
        moves=[(move["r1"], move["r2"]) for move in moves],
        maximize=document["goal"] == "maximize",
        first_iteration=document.get("first_iteration", 0),
        planned_moves=document.get("planned_moves"),
        title=str(document.get("title", "")),
    )
    f = problem.f
    if isinstance(f, Quadratic) and {len(f.linear), len(f.square)} != {problem.dimensions}:
        raise ValueError(
            f"[objective] needs {problem.dimensions} number(s) in each of linear and square, "
            "one for each dimension of the positions."
        )
    return problem


def _section(
    name: str, section: Any, required: Collection[str], optional: Collection[str] | None = ()
) -> dict[str, Any]:
    if not isinstance(section, dict):
        raise ValueError(f"{name} must be a section with {', '.join(required)}.")
    if optional is not None:
        checks.known_options(name, section, [*required, *optional])
    for key in required:
        if key not in section:
            raise ValueError(f"{name} has no {key!r}. Add it.")
    return section


def _objective(section: Any) -> Callable[..., Any]:
    kind = _section("[objective]", section, ("kind",), None)["kind"]
    checks.choice("kind", kind, ("quadratic", *NAMED))
    if kind in NAMED:
        _section("[objective]", section, ("kind",))
        return NAMED[kind]
    _section("[objective]", section, ("kind", "constant", "linear", "square"))
    linear, square = (
        tuple(checks.finite_array(name, section[name]).ravel().tolist())
        for name in ("linear", "square")
    )
    return Quadratic(checks.number("constant", section["constant"]), linear, square)


def _settings(section: Any) -> Settings:
    options = dict(_section("[settings]", section, ("inertia", "c1", "c2"), None))
    if isinstance(options["inertia"], dict):
        schedule = dict(_section("inertia", options["inertia"], ("schedule",), None))
        checks.choice("schedule", schedule["schedule"], SCHEDULES)
        options["inertia"] = SCHEDULES[schedule.pop("schedule")](**schedule)
    return Settings(**options)
