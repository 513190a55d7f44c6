"""A problem from the texts in the homework form's fields."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..engine.arrays import Array
from ..files.numbers import DASHES
from ..worked.formulas import Formula, objective_from
from ..worked.problem import Problem
from ..worked.problem_file import FORMAT, MOST_NUMBERS, problem_from


class Field(NamedTuple):
    label: str
    #: An example, shown while it is empty. Or the choices, each with what a problem file calls it.
    hint: str | dict[str, str]


WALLS = {
    "stop there, and keep v": "clip",
    "stop there, and set v to 0": "stop",
    "bounce back": "reflect",
    "come in at the far side": "wrap",
    "fly on": "none",
}
UPDATES = {"after all have moved": "synchronous", "after each particle": "asynchronous"}
FIELDS = {
    "formula": Field("f =", "x1^2 - x1*x2 + 2x1   (empty if your question has none)"),
    "goal": Field("goal", {"minimize": "minimize", "maximize": "maximize"}),
    "inertia": Field("w", "0.7"),
    "c1": Field("c1", "1.5"),
    "c2": Field("c2", "2"),
    "positions": Field("positions", "4, -1, 2   or   (4, 2), (-1, 1)"),
    "velocities": Field("velocities", "all 0 if empty"),
    "r1": Field("r1", "one number, or one for each particle;\na line for each move if they change"),
    "r2": Field("r2", "as for r1"),
    "r3": Field(
        "r3", "binary PSO only: for each bit of each particle, the number that S(v) must beat"
    ),
    "moves": Field("moves", "one for each line of r1"),
    "pbest": Field("pbest", "as for positions"),
    "gbest": Field("gbest", "6   or   (5, 5)"),
    "bounds": Field("bounds", "none, or -5, 5"),
    "walls": Field("at a bound", WALLS),
    "velocity_limit": Field("v limit", "none, or 4"),
    "update": Field("new gbest", UPDATES),
    "table": Field(
        "your table",
        "Paste it as it is. For example:\n\n"
        "particle   new v   new x   f\n1          -2.5    1.5     2.25",
    ),
}
BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
NAMED = r"[^\W\d]\w* *="  # as in x1 = 4, x2 = -1
BITS = re.compile(r"(?<![\w.])[01]{2,}(?![\w.])")
#: What stands between two bounds, as in "-5 <= x <= 5", or between two pairs of them.
BETWEEN = r"[<≤]=?[^<≤]*[<≤]=?|\bto\b|\.\.+|[×x]"
NEEDED = ("inertia", "c1", "c2", "positions", "r1", "r2")
#: These hold no negative numbers and no points, so 0,5 can only be a half.
SMALL = ("inertia", "c1", "c2", "r1", "r2", "r3")


def typed_problem(texts: Mapping[str, str]) -> Problem:
    """Anything wrong is a ValueError that names its field."""
    typed = {name: text.strip() for name, text in texts.items() if text.strip()}
    if missing := [FIELDS[name].label for name in NEEDED if name not in typed]:
        hint = " If your book has no w, it is 1." * ("w" in missing)
        raise ValueError(f"Fill in {', '.join(missing)}.{hint}")
    if "r3" in typed:
        for name in typed.keys() & {"positions", "pbest", "gbest"}:
            if re.search("[2-9]", re.sub(NAMED, " ", typed[name])):
                raise ValueError(f"{name}: with r3 this is binary PSO, so write only 0 and 1.")
            typed[name] = BITS.sub(lambda bits: f"({', '.join(bits[0])})", typed[name])
    elif re.search(r"(?<![\w.,+-])0[01]+(?![\w.])", typed["positions"]):
        raise ValueError("The positions look like bits. For binary PSO, fill in r3 too.")
    document: dict[str, Any] = {"format": FORMAT, "goal": typed["goal"]}
    dimensions = None
    if "formula" in typed:
        f = objective_from(typed["formula"])
        document["objective"] = typed["formula"]
        dimensions = len(f.variables) if isinstance(f, Formula) else None
    elif "gbest" in typed:
        dimensions = _numbers("gbest", typed["gbest"]).size
    positions = _points("positions", typed["positions"], dimensions)
    start = {
        name: _points(name, typed[name], positions.shape[1])
        for name in ("positions", "velocities", "pbest", "gbest")
        if name in typed and (name != "velocities" or typed[name] != "0")
    }
    if "bounds" in typed:
        pairs = _points("bounds", re.sub(BETWEEN, " , ", typed["bounds"]), 2)
        document["bounds"] = pairs.repeat(positions.shape[1] if len(pairs) == 1 else 1, 0).tolist()
    settings: dict[str, Any] = {
        name: _numbers(name, typed[name].lstrip("±")).squeeze().tolist()
        for name in ("inertia", "c1", "c2", "velocity_limit")
        if name in typed
    }
    if isinstance(limit := settings.get("velocity_limit"), list) and limit == [
        -limit[-1],
        limit[-1],
    ]:
        settings["velocity_limit"] = limit[-1]
    settings |= {"walls": WALLS[typed["walls"]], "update": UPDATES[typed["update"]]}
    if "r3" in typed:
        settings["rule"] = "binary"
    moves = _moves(typed, np.size(settings["inertia"]), positions.shape)
    return problem_from({**document, "settings": settings, "start": start, "moves": moves})


def _moves(typed: Mapping[str, str], weights: int, shape: tuple[int, ...]) -> list[dict[str, Any]]:
    lines = {
        name: [_numbers(name, line) for line in typed[name].splitlines() if line.strip()]
        for name in ("r1", "r2")
    }
    if "r3" in typed:
        lines["r3"] = _for_each_bit(typed["r3"], shape)
    count = typed.get("moves", str(max(weights, *map(len, lines.values()))))
    if not (count.isdecimal() and len(count) < 9 and 0 < int(count) <= MOST_NUMBERS):
        raise ValueError(f"moves must be a whole number from 1 to {MOST_NUMBERS}.")
    for name, given in lines.items():
        if len(given) not in (1, int(count)):
            raise ValueError(
                f"{name} has {len(given)} lines for {count} move(s). Give it one line for each "
                "move, or one for all."
            )

    def factors(name: str, move: int) -> Any:
        line = lines[name][move % len(lines[name])]
        if line.size == 1:
            return line.item()
        if line.size not in (*shape, np.prod(shape)):
            raise ValueError(
                f"{name} has {line.size} numbers on a line, for {shape[0]} particle(s). Give one "
                "number or one for each particle, and start a new line for each move."
            )
        return line.reshape(shape) if line.size == np.prod(shape) else line

    return [{name: factors(name, move) for name in lines} for move in range(int(count))]


def _for_each_bit(text: str, shape: tuple[int, ...]) -> list[Array]:
    """Move by move. Books give a line to a particle as often as to a move, so lines say nothing."""
    rows = [_numbers("r3", line).ravel() for line in text.splitlines() if line.strip()]
    numbers, bits = np.concatenate(rows), int(np.prod(shape))
    if numbers.size > 1 and numbers.size % bits:
        raise ValueError(
            f"r3 has {numbers.size} numbers, and each move needs {bits}: one for a bit."
        )
    return list(numbers.reshape(-1, min(bits, numbers.size)))


def _points(name: str, text: str, dimensions: int | None) -> Array:
    """A row for each point. A flat list is one point if it can be, or else points on a line."""
    numbers = _numbers(name, text)
    if numbers.ndim == 1:
        return numbers[None] if len(numbers) == dimensions else numbers[:, None]
    return numbers.T if dimensions == 1 == len(numbers) else numbers


def _numbers(name: str, text: str) -> Array:
    """A flat list, or rows: one for each pair of brackets, line, or part between semicolons."""
    label, text = FIELDS[name].label, text.translate(DASHES | str.maketrans("{}", "[]"))
    text = re.sub(NAMED, " ", text)
    if "." not in text and re.search(r"[0-9],[0-9]", text):
        if name in SMALL:
            text = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)
        elif re.search(r"[0-9],? +-?[0-9]", text):
            raise ValueError(f"{label}: write decimals with a point, and vectors in brackets.")
    rows = BRACKETED.findall(text)
    if rows and (stray := re.search(r"[^\s,;()\[\]]+", BRACKETED.sub(" ", text))):
        raise ValueError(f"{label}: {stray[0][:20]!r} stands outside the brackets. Remove it.")
    if len(rows) < 2:
        rows = re.split(r"[;\n]", rows[0] if rows else text)
    words = (re.findall(r"[^\s,;]+", row) for row in rows)
    table = [[_number(label, word) for word in row] for row in words if row]
    if len(set(map(len, table))) != 1:
        raise ValueError(f"{label}: give each particle as many numbers as the others.")
    # [1, 2, 3] is a list, and (1, 2) is a point.
    points = len(table) > 1 or "(" in text or text.count("[") > 1
    return np.array(table) if points and len(table[0]) > 1 else np.ravel(table)


def _number(label: str, word: str) -> float:
    if not re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", word):
        raise ValueError(f"{label}: {word[:20]!r} is not a number.")
    return float(word)
