"""Reading and writing ``problem.toml``. The format is described in docs/formats.md."""

import dataclasses
import json
import tomllib
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from .. import inertia
from ..engine.inputs import checks
from ..engine.settings import DEFAULT, SETTING_NAMES, Settings
from ..files.text import MEGABYTE, File, decode, read_bytes
from ..rules.binary import Binary
from .formulas import NAMED, Formula, Quadratic, name_of, objective_from
from .problem import Problem

FORMAT = 1
SIZE_LIMIT = MEGABYTE
#: Particles × dimensions × moves. Far more than anyone works by hand.
MOST_NUMBERS = 2000
REQUIRED = ("format", "settings", "start", "moves")
OPTIONAL = ("title", "goal", "objective", "bounds", "first_iteration", "planned_moves")
START = ("positions", "velocities", "pbest", "gbest")


@dataclasses.dataclass(frozen=True)
class Listed:
    """An inertia for each move, as some books list them."""

    weights: tuple[float, ...]

    def __call__(self, move: int, moves: int) -> float:
        return self.weights[min(move, len(self.weights)) - 1]


SCHEDULES: dict[str, Callable[..., Any]] = {"linear": inertia.Linear, "damped": inertia.Damped}


#: What a word processor makes of quotes, minus signs and spaces.
TYPOGRAPHY = str.maketrans("“”‘’−–\u00a0", "\"\"''-- ")


def read_problem(path: File) -> Problem:
    """The problem in a TOML file. Anything wrong with it is a ValueError that names the file."""
    name = Path(path).name
    text, _ = decode(read_bytes(path, SIZE_LIMIT), name)
    try:
        return problem_from(_parse("\n".join(text.replace("\r\n", "\n").split("\r"))))
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name}: {error}") from None
    except RecursionError:
        raise ValueError(f"{name}: its brackets are nested too deeply.") from None


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        try:
            return tomllib.loads(text.translate(TYPOGRAPHY))
        except tomllib.TOMLDecodeError:
            raise ValueError(
                f"{error}. A problem file is TOML: numbers are written like 0.5, with a point "
                "and a digit before it, and words go in double quotes."
            ) from None


def problem_text(problem: Problem) -> str | None:
    """The problem as a file, or None if its objective or its inertia is Python code."""
    f, given = problem.f, problem.settings.inertia
    w: Any = list(given.weights) if isinstance(given, Listed) else given
    objective: dict[str, Any] = {"kind": name_of(f)}
    if isinstance(f, Quadratic):
        objective = {"kind": "quadratic", **vars(f)}
    elif isinstance(f, Formula):
        objective = {"formula": f.typed}
    schedule = next((name for name, made in SCHEDULES.items() if made is type(w)), None)
    if (f is not None and not any(objective.values())) or (callable(w) and not schedule):
        return None
    settings = {
        name: value
        for name in SETTING_NAMES
        if (value := getattr(problem.settings, name)) != getattr(DEFAULT, name)
        or name in ("inertia", "c1", "c2")
        or (name == "walls" and problem.bounds is not None)
    }
    settings |= {"rule": "binary"} if problem.binary else {}
    settings["inertia"] = {"schedule": schedule, **vars(w)} if schedule else w

    def rows(array: Any) -> Any:
        return (array[..., 0] if problem.dimensions == 1 else array).tolist()

    start = {name: getattr(problem, name) for name in START}

    top = {
        "format": FORMAT,
        "title": problem.title or None,
        "goal": "maximize" if problem.maximize else "minimize",
        "bounds": None if problem.bounds is None else problem.bounds.tolist(),
        "first_iteration": problem.first_iteration or None,
        "planned_moves": problem.planned_moves if problem.planned_moves > problem.moves else None,
    }
    sections: list[tuple[str, dict[str, Any]]] = [
        ("", top),
        ("[objective]\n", objective),
        ("[settings]\n", settings),
        ("[start]\n", {name: rows(array) for name, array in start.items() if array is not None}),
    ]
    for move in range(problem.moves):
        sections.append(("[[moves]]\n", {name: rows(r[move]) for name, r in problem.draws.items()}))
    return "\n".join(
        heading + "".join(f"{name} = {_toml(v)}\n" for name, v in values.items() if v is not None)
        for heading, values in sections
        if f is not None or values is not objective
    )


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{name} = {_toml(part)}' for name, part in value.items())} }}"
    return json.dumps(value, ensure_ascii=False)  # JSON's strings, numbers and lists are TOML too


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
    _section("The file", document, ("goal",) if "objective" in document else (), None)
    goal = str(document.get("goal", "minimize")).strip().lower().replace("mise", "mize")
    checks.choice("goal", goal, ("minimize", "maximize"))
    start = _section("[start]", document["start"], START[:1], START[1:])
    if not isinstance(document["moves"], list):
        raise ValueError("Give each move a [[moves]] section, with double brackets.")
    settings = _settings(document["settings"], len(document["moves"]))
    draws = ("r1", "r2", "r3") if settings.rule else ("r1", "r2")
    moves = [_section("[[moves]]", move, draws) for move in document["moves"]]
    if checks.finite_array("positions", start["positions"]).size * len(moves) > MOST_NUMBERS:
        raise ValueError(
            f"Particles × dimensions × moves is past the limit of {MOST_NUMBERS}. Use fewer."
        )
    problem = Problem(
        _objective(document["objective"]) if "objective" in document else None,
        document.get("bounds"),
        settings,
        **start,
        moves=[[move[name] for name in draws] for move in moves],
        maximize=goal == "maximize",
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
    _ = problem.history  # so that a problem which cannot be worked is refused here, by name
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
    if isinstance(section, dict) and "formula" in section:
        section = _section("[objective]", section, ("formula",), ("kind",))["formula"]
    if isinstance(section, str):
        return objective_from(section)
    if not isinstance(section, dict) or "kind" not in section:
        raise ValueError('[objective] needs a line such as formula = "x^2 + 1", or a kind.')
    kind = section["kind"]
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


def _settings(section: Any, moves: int) -> Settings:
    options = dict(_section("[settings]", section, ("inertia", "c1", "c2"), None))
    if isinstance(options["inertia"], dict):
        schedule = dict(_section("inertia", options["inertia"], ("schedule",), None))
        checks.choice("schedule", schedule["schedule"], SCHEDULES)
        options["inertia"] = SCHEDULES[schedule.pop("schedule")](**schedule)
    elif isinstance(options["inertia"], list):
        weights = checks.finite_array("inertia", options["inertia"])
        if weights.shape != (moves,):
            raise ValueError(f"inertia must be one number, or one for each of {moves} move(s).")
        options["inertia"] = Listed(tuple(weights.tolist()))
    if "rule" in options:
        checks.choice("rule", options["rule"], ("binary",))
        options["rule"] = Binary
    return Settings(**options)
