"""Choosing the reading of a table that its numbers bear out, and saying which that was."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from ..problem import Problem
from ..table import VECTORS, Table
from .asides import SETTINGS, SO_FAR, Expected, is_close
from .entries import Entries
from .labels import START
from .places import Number, Placed, Places
from .senses import Column, Sense

#: A table with no iterations is tried at so many of them.
MOST_STARTS = 12
MEANINGS = {
    "fitness": "the transform 1/(1 + f), or 1 + |f| below 0",
    "fitness(gbest)": "the transform of f(gbest)",
    "x+v": "x + v before any wall",
}
TIMINGS = {"old": " before the move", "ahead": " for the next move", "start": " at the start"}


@dataclass(frozen=True)
class Reading:
    """A table, and how it was read."""

    table: Table
    #: The number that the table gives the start.
    start: int
    account: str = ""
    #: Why the table cannot be called right, whatever its cells hold.
    doubts: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


class Trial(NamedTuple):
    start: int
    senses: dict[Column, Sense]
    placed: Placed
    #: The numbers that are near what they should be, by entry and position.
    agreeing: frozenset[tuple[int, int]]
    #: A point for each cell that follows from the table's own numbers, and two if it is exact.
    score: int


def best_reading(found: Entries, name: str, problem: Problem, decimal_mark: str) -> Reading:
    return _Chooser(found, name, problem, decimal_mark).reading()


class _Chooser:
    """The likeliest reading stands, unless another makes more of the numbers agree."""

    def __init__(self, found: Entries, name: str, problem: Problem, decimal_mark: str) -> None:
        self._found, self._name, self._problem = found, name, problem
        self._places = places = Places(found, problem, decimal_mark)
        self._sizes: Counter[Column] = Counter()
        for column, numbers in zip(places.columns, places.numbers, strict=True):
            self._sizes[column] += len(numbers)
        #: A table in psolab's own layout has a meaning where its numbers leave two.
        self._own_layout = all(
            entry.label.iteration is not None
            and (entry.label.particle is not None or entry.label.owner == "gbest")
            and not entry.label.timing
            for entry in places.entries
        )
        self._rivals: list[tuple[Trial, str]] = []

    def reading(self) -> Reading:
        usual, *others = self._starts()
        best = self._best_from(usual)
        for start in others if len(best.agreeing) < self._sizes.total() else []:
            trial = self._best_from(start)
            # One number can agree by chance, and so can a few of many.
            enough = 1 + self._places.numbered if best.placed.misfits else self._sizes.total() / 2
            if trial.score > best.score and len(trial.agreeing) >= enough:
                best, trial = trial, best
            self._rivals.append((trial, "Number the iterations, and call the start 'start'."))
        for misfit in best.placed.misfits:
            raise ValueError(misfit)
        self._ask_if_undecided(best)
        numbered = self._places.numbered and best.start >= 0
        return Reading(
            best.placed.table,
            best.start if numbered else self._problem.first_iteration,
            self._account(best),
            tuple(self._doubts(best)),
            tuple(self._notes()),
        )

    def _starts(self) -> list[int]:
        """The numbers that the table may give the start, likeliest first."""
        first, labels = self._problem.first_iteration, [e.label for e in self._places.entries]
        if not self._places.numbered:
            moves = [-move for move in range(1, min(self._problem.moves, MOST_STARTS) + 1)]
            titled = any(label.iteration == START for label in labels)
            return [0, *moves] if titled else [moves[0], 0, *moves[1:]]
        if self._found.has_format:
            return [first]
        # "t = 0" may head the move that leaves the start.
        return [*dict.fromkeys([first, 0, 1]), *[-1] * any(lab.timing == "new" for lab in labels)]

    def _try(self, start: int, senses: dict[Column, Sense]) -> Trial:
        placed, exact = self._places.place(start, senses), self._places.exact
        expected = Expected(self._problem, placed.table)
        agreeing, points = set(), {}
        for entry, position, cell, written in placed.numbers:
            is_exact = cell in exact and is_close(written, exact[cell])
            if is_exact or expected.gives(cell, written):
                agreeing.add((entry, position))
                points[cell] = 1 + is_exact
        return Trial(start, senses, placed, frozenset(agreeing), sum(points.values()))

    def _within(self, trial: Trial, column: Column) -> int:
        return sum(self._places.columns[entry] == column for entry, _ in trial.agreeing)

    def _best_from(self, start: int) -> Trial:
        best = self._try(start, {column: column.senses[0] for column in self._sizes})
        for column, size in self._sizes.items():
            for sense in column.senses[1:] if self._within(best, column) < size else ():
                trial = self._try(start, {**best.senses, column: sense})
                if self._is_better(trial, best, column):
                    best, trial = trial, best
                self._rivals.append((trial, _hint(column, sense)))
        return best

    def _is_better(self, trial: Trial, best: Trial, column: Column) -> bool:
        """Whether another sense of a column has earned its place."""
        agreeing = self._within(trial, column)
        if any("fitness" in sense.quantity for sense in column.senses[:2]):
            # Both senses are usual. If all the numbers are wrong, the nearer one was meant.
            if not agreeing and not self._within(best, column):
                return self._distance(trial, column) < self._distance(best, column) / 4
            return trial.score > best.score
        mends = len(trial.placed.misfits) < len(best.placed.misfits)
        if trial.senses[column].quantity == SO_FAR:
            return mends
        earned = agreeing > (0 if mends else self._sizes[column] / 2)
        return trial.score > best.score and earned and not self._is_too_bold(trial, column)

    def _numbers(self, trial: Trial, column: Column) -> list[Number]:
        return [n for n in trial.placed.numbers if self._places.columns[n.entry] == column]

    def _distance(self, trial: Trial, column: Column) -> float:
        exact, numbers = self._places.exact, self._numbers(trial, column)
        return sum(abs(float(n.written) - exact.get(n.cell, 0)) for n in numbers) or math.inf

    def _is_too_bold(self, trial: Trial, column: Column) -> bool:
        """Old positions beside new velocities, just once, may as well be a move left undone."""
        iterations = {number.cell.iteration for number in self._numbers(trial, column)}
        return trial.senses[column].timing == "ahead" and len(iterations) < 2

    def _ask_if_undecided(self, best: Trial) -> None:
        for rival, hint in [] if self._own_layout else self._rivals:
            as_good = rival.score >= best.score and not rival.placed.misfits
            running = any(sense.quantity == SO_FAR for sense in rival.senses.values())
            if as_good and not running and rival.agreeing != best.agreeing:
                if any(sense.timing == "ahead" for sense in rival.senses.values()):
                    hint = "If the positions are those before the move, head them 'old x'."
                raise ValueError(
                    f"{self._name} can be read in two ways, with different verdicts. Which is "
                    f"meant?\n(a) {self._account(best)}\n(b) {self._account(rival)}\n{hint}"
                )

    def _account(self, trial: Trial) -> str:
        places, first = self._places, self._problem.first_iteration
        meant: dict[str, None] = {}
        for entry, column in zip(places.entries, places.columns, strict=True):
            sense = trial.senses[column]
            words = MEANINGS.get(sense.quantity, sense.quantity)
            if entry.label.letter and places.has_y and sense.quantity in VECTORS:
                words += str(entry.label.letter)
            words += TIMINGS.get(sense.timing, "")
            counts = [name for name in sense.counts if name != "row"]
            if "#" in column.heading and counts and counts != ["component"]:
                meant[f"{column.heading!r} as {words}, numbered by {' and '.join(counts)}"] = None
            elif not entry.point and words != column.heading.replace("#", "").lower():
                meant[f"{column.heading.replace('#', '')!r} as {words}"] = None
        cells = trial.placed.table
        moves = sorted({cell.iteration - first for cell in cells})
        parts = ["the start"] * (0 in moves) + [f"move {move}" for move in moves if move]
        if len(parts) > 3:
            parts = [f"{parts[0]} to {parts[-1]}"]
        count = len({cell.particle for cell in cells} - {0})
        account = f"{counted(len(cells), 'number')} of {counted(count, 'particle')}"
        account += f", for {' and '.join(parts)}" * bool(parts)
        if places.numbered and trial.start != first:
            account += f", with the first move numbered {trial.start + 1}"
        return "; ".join([account, *list(meant)[:12]]) + "."

    def _doubts(self, trial: Trial) -> list[str]:
        places, doubts = self._places, []
        if unknown := list(self._found.not_understood):
            doubts.append(
                f"These numbers were not understood, and so not checked: {_listed(unknown)}. Head "
                "them v, x, f, pbest, f(pbest), gbest or f(gbest), or take them out."
            )
        if unplaced := trial.placed.unplaced:
            doubts.append(f"Which particle is meant in {_listed(unplaced)}? Name it, as in P1.")
        differing: dict[str, list[str]] = {}
        for number in trial.placed.numbers:
            if places.is_aside(number.cell) and number[:2] not in trial.agreeing:
                why = "do not follow from the numbers before them"
                if number.cell.quantity in SETTINGS:
                    why = "are not those of the problem"
                elif self._problem.f is None and re.search("best|f", number.cell.quantity):
                    why = "cannot be checked without an objective"
                differing.setdefault(why, []).append(places.entries[number.entry].heading)
        doubts += [f"Numbers under {_listed(names)} {why}." for why, names in differing.items()]
        return doubts

    def _notes(self) -> list[str]:
        rows = [str(number) for number in self._found.unread_lines]
        return [f"Taken as remarks, and not checked: row {_listed(rows)}."] if rows else []


def _hint(column: Column, sense: Sense) -> str:
    """How to head a column so that it has only one sense."""
    usual = column.senses[0]
    if sense.timing != usual.timing:
        return f"Put 'old' or 'new' before the heading {column.heading!r}."
    if sense.counts != usual.counts:
        return "Give the particles and the iterations a column each."
    if "fitness" in sense.quantity + usual.quantity:
        return f"If {column.heading!r} is f itself, call it f. If not, add a column for f."
    return f"Head the column {column.heading!r} more fully, as in 'pbest position' or 'f(pbest)'."


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _listed(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return ", ".join(names[:8]) + (f" and {len(names) - 8} more" if names[8:] else "")
