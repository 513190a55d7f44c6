"""What a heading, a row's name or a title says about the numbers under it."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from ...files.numbers import is_number
from ..formulas import Formula
from ..problem import Problem
from ..table import SWARM
from .values import Value, plain, value_in
from .words import (
    DIMENSION,
    ITERATION,
    ORDINALS,
    PARTICLE,
    SETTINGS,
    SIGMOID,
    TERMS,
    THIRD_DRAW,
    WORDS,
)

LONGEST = 100
#: The iteration of a row that is called "start" or "initial".
START = -1
#: Particle 0 of a table that counts from 0. Our own 0 is the swarm.
FROM_ZERO = -1
PATTERNS = {meaning: re.compile(pattern) for meaning, pattern in WORDS.items()}
NUMBERED = {
    "iteration": rf"{ITERATION}|t|k|step|move",
    "particle": rf"{PARTICLE}|p|i",
    "component": rf"{DIMENSION}|d",
}
#: Two words for one quantity, as in "fitness value" or "f at the new position": the first wins.
KINDS = [
    "w",
    "momentum",
    "cognitive",
    "social",
    "inertia",
    "f",
    "fitness",
    "x+v",
    "S(v)",
    "v",
    "x",
    "value",
]


@dataclass(frozen=True)
class Label:
    """Each part is empty or None where the words are silent."""

    kind: str = ""
    #: "pbest", "gbest", or "best" for either.
    owner: str = ""
    timing: str = ""
    iteration: int | None = None
    particle: int | None = None
    component: int | None = None
    #: The coordinate of a letter such as y. Plain x may as well be the whole point.
    letter: int | None = None
    #: Numbers that do not say what they count, such as those of x1(2).
    indices: tuple[int, ...] = ()
    #: For the heading of a column of labels: what they are.
    axis: str = ""

    @property
    def names_a_quantity(self) -> bool:
        return bool(self.kind or self.owner or self.letter)

    def within(self, outer: "Label") -> "Label":
        """This label, with what it leaves out taken from another."""
        mine = {part: value for part, value in vars(self).items() if value not in ("", None, ())}
        return replace(outer, **{**mine, "indices": outer.indices + self.indices, "axis": ""})


class Labels:
    """Reads labels for one problem, whose formula names the coordinates."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._letters: dict[str, int] = {"x": 1, "y": 2, "z": 3}
        self._names_of_f = {name for name, d in self._letters.items() if d > problem.dimensions}
        if isinstance(problem.f, Formula):
            self._names_of_f.add(problem.f.name)
            for coordinate, name in reversed(list(enumerate(problem.f.variables, start=1))):
                self._letters[name[0]] = coordinate
        self.read = cache(self._read)

    def _read(self, heading: str) -> Label | None:
        """The label, or None unless every word of it is understood."""
        if len(heading) > LONGEST:
            return None
        text = folded(heading)
        # "x = x + v" and "f (x² + 1)" say how the number was worked out.
        shorter = re.sub(r"\s*\((?![^)]*(?!all|sin|cos|exp)\b[a-z]{3}).*\)$", "", text)
        for attempt in text, text.partition("=")[0], shorter:
            if (label := self._whole(attempt)) and (attempt == text or label.names_a_quantity):
                return label
        return Label("f") if self._is_the_objective(heading) else None

    def value(self, cell: str) -> Value | None:
        """The numbers in a cell, unless it is a label such as "t = 1"."""
        return value_in(cell) if is_number(cell) or not self.read(cell) else None

    def title(self, line: str) -> Label:
        """What a line of prose says of the rows below it."""
        line = re.sub(r"(?i)^\W*step \d+\W+(?=\w)", "", line)  # of the method, not of the swarm
        if (label := self.read(line.strip(" :.-#"))) and not label.axis and not label.indices:
            alone = label.timing == "start" and label.iteration is None
            return replace(label, iteration=START, timing="") if alone else label
        text, found = _with_ordinals(folded(line[: 3 * LONGEST])), dict[str, Any]()
        for part, words in ("iteration", rf"{ITERATION}|t(?= ?=)"), ("particle", PARTICLE):
            numbers = set(re.findall(rf"\b(?:{words})[ #=:]*([0-9]{{1,9}})\b(?![.,][0-9])", text))
            if len(numbers) == 1:
                found[part] = int(numbers.pop())
        if not found and re.search(r"\b(initial[a-z]*|start(ing)?)\b", text):
            found["iteration"] = START
        return Label(**found)

    def are_numbered_headings(self, cells: list[str]) -> bool:
        """Whether a row is a header such as "particle 1 2 3"."""
        corner = [cell for cell in cells if not cell.isdecimal()]
        numbers = [int(cell[:9]) for cell in cells[len(corner) :] if cell.isdecimal()]
        counting = len(numbers) == len(cells) - len(corner) > 1 and numbers[0] < 2
        named = all(not cell or (self.read(cell) or Label()).axis for cell in corner[:5])
        return bool(corner) and named and counting and bool((np.diff(numbers) == 1).all())

    def _whole(self, text: str) -> Label | None:
        tight = re.sub(r"[\s*·×_]|(?<![a-z])i\b", "", text)
        for kind, pattern in TERMS.items():
            if re.fullmatch(pattern, tight):
                return Label(kind)
        parts: dict[str, Any] = {}
        text = self._take_phrases(_with_ordinals(text), parts)
        if re.search(r"[^\w\s()\[\],.:;?#/^-]|[0-9]\.[0-9]|(?<![\w)])-[0-9]|^[a-z]\^[0-9]", text):
            return None
        meanings: list[str] = []
        for word in re.findall(r"[^\W\d_]+|#", text):
            if (found := self._meanings(word)) is None:
                return None
            meanings += found
        indices = tuple(int(digits) for digits in re.findall(r"[0-9]{1,9}", text))
        if len(indices) == 1 and max(self._problem.positions.shape) < 10 < indices[0] < 100:
            indices = divmod(indices[0], 10) if self._problem.dimensions > 1 else indices  # x12
        label = _combined(meanings, parts, indices)
        return label if label and label != Label(indices=indices) else None

    def _take_phrases(self, text: str, parts: dict[str, Any]) -> str:
        """Note the parts that take more than one word, and return the rest."""
        text = re.sub(r"\b[tkn] ?\+ ?1|'(?!s\b)", " new ", text)
        text = re.sub(r"\b[tkn] ?- ?1", " old ", text).replace("'s", " ")
        text = re.sub(r"\bx_?([0-9]*) ?\+ ?v_?\1", r" xplusv \1", text)
        text = re.sub(r"\b(?:swarm|social) best", "gbest", text.replace("_", " "))
        text = re.sub(r"\bx ?\^?\*", "best x", text)
        text = re.sub(r"\bs[lr]?\.? ?no\b", "no", text)
        text = re.sub(
            r"[(\[] ?[a-z]{1,2} ?[0-9]?(?: ?, ?[a-z]{1,2} ?[0-9]?)+ ?[)\]]", " ", text
        )  # (x, y)
        settings = SETTINGS
        if self._problem.binary:
            text = re.sub("bit ?string", "position", text)
            text, settings = re.sub(SIGMOID, "sigmoid ", text), SETTINGS | {"r3": THIRD_DRAW}
        for kind, pattern in settings.items():
            text, count = re.subn(rf"\b(?:{pattern.replace('_', ' ')})(?![a-z])", " ", text)
            if count:
                parts["kind"] = "?" if "kind" in parts else kind
        for part, words in NUMBERED.items():
            if found := re.search(rf"\b(?:{words})[ #=:.-]*([0-9]{{1,9}})(?![.,]?[0-9])", text):
                parts[part] = int(found[1]) or (FROM_ZERO if part == "particle" else 0)
                text = text.replace(found[0], " ", 1)
        return text

    def _meanings(self, word: str, most: int = 3) -> list[str] | None:
        """The meaning of a word, or of the few that were run together in it, as in "vxnew"."""
        if word in self._names_of_f:
            return ["kind f"]
        known = [meaning for meaning, pattern in PATTERNS.items() if pattern.fullmatch(word)]
        if word in self._letters and not (known and known[0].startswith(("kind", "owner"))):
            return [f"letter {self._letters[word]}"]
        if known:
            return known[:1]
        for cut in range(min(len(word) - 1, 12) if most > 1 else 0, 0, -1):
            first, rest = self._meanings(word[:cut], 1), self._meanings(word[cut:], most - 1)
            # "fpbest" and "vy" are two words, but "fix" and "void" are not.
            if first and rest and first != [""] and first[0] != rest[0]:
                weak = sum(meaning.startswith("axis") or not meaning for meaning in first + rest)
                if not weak or (len(word) == 2 and word[1] in "ijd") or first[0] == "axis particle":
                    return first + rest
        return None

    def _is_the_objective(self, heading: str) -> bool:
        if self._problem.formula is None:
            return False
        points = self._problem.positions + np.array([0, 0.37, -1.3])[:, None, None]
        try:
            return bool(np.allclose(Formula(heading)(points), self._problem.f(points)))
        except ValueError:
            return False


def folded(text: str) -> str:
    """Lower case, with no accents, and with raised and lowered characters on the line."""
    text = re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", plain(text))
    text = unicodedata.normalize("NFKD", text.replace("′", "'").replace("’", "'")).casefold()
    text = "".join(mark for mark in text if not unicodedata.combining(mark))
    return " ".join(text.replace("ω", "w").replace("−", "-").split())


def _with_ordinals(text: str) -> str:
    def numbered(found: re.Match[str]) -> str:
        return f"{found[3]} {found[2] or ORDINALS.index(found[1]) + 1}"

    ordinal = rf"\b(?:({'|'.join(ORDINALS)})|([0-9]+)(?:st|nd|rd|th))"
    return re.sub(rf"{ordinal} ({ITERATION}|{PARTICLE}|move)\b", numbered, text)


def _combined(meanings: list[str], parts: dict[str, Any], indices: tuple[int, ...]) -> Label | None:
    def said(part: str) -> list[str]:
        return list(dict.fromkeys(m.split()[1] for m in meanings if m.startswith(f"{part} ")))

    kinds = sorted(said("kind"), key=KINDS.index)
    owners = [owner for owner in said("owner") if owner != "best"] or said("owner")
    timings, letters = said("timing"), said("letter")
    clash = "v" in kinds and bool({"x", "f", "fitness"} & set(kinds) or owners)
    if clash or len(owners) > 1 or parts.get("kind") == "?" or ("kind" in parts and kinds):
        return None
    if "swarm" in meanings:
        parts["particle"] = SWARM
    label = Label(
        **{"kind": "".join(kinds[:1]), **parts},
        owner="".join(owners),
        timing="".join(timings[:1]),
        letter=int(letters[-1]) if letters else None,
        indices=indices,
    )
    if label.kind in ("f", "fitness"):  # the x of f(x) is no coordinate
        label = replace(label, letter=None)
    if label == Label() and (axes := said("axis")):
        named = [axis for axis in axes if axis != "index"]
        return Label(axis=named[0] if len(named) == 1 else "index")
    return label
