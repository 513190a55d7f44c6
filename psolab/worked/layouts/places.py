"""The cells of a problem's table that an entry may stand for."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from ...files.numbers import Notation
from ..problem import Problem
from ..table import SWARM, SWARM_QUANTITIES, VECTORS, Cell, Table, decimals, exact_values
from .asides import SETTINGS, TERMS
from .entries import Entries, Entry
from .labels import FROM_ZERO, START, Label
from .senses import SHIFTS, Column, Sense, Senses


class Number(NamedTuple):
    """One number of an entry, in the cell that a reading gives it."""

    entry: int
    position: int
    cell: Cell
    written: Decimal


@dataclass
class Placed:
    """The table that one reading gives."""

    table: Table = field(default_factory=dict)
    numbers: list[Number] = field(default_factory=list)
    #: Why entries do not fit this problem.
    misfits: list[str] = field(default_factory=list)
    #: The headings of entries whose particle cannot be told.
    unplaced: list[str] = field(default_factory=list)


class MisfitError(ValueError):
    """In this reading, the problem has no place for an entry."""


class Places:
    def __init__(self, found: Entries, problem: Problem, decimal_mark: str) -> None:
        self.entries, self._counts, self._problem = found.entries, found.counts, problem
        self.exact = exact_values(problem)
        texts = (text for entry in self.entries for text in (*entry.value.numbers, *entry.point))
        notation = Notation(texts, decimal_mark)
        self.numbers = [_read(entry, entry.value.numbers, notation) for entry in self.entries]
        self._points = [_read(entry, entry.point, notation) for entry in self.entries]
        labels = [entry.label for entry in self.entries]
        senses = Senses(found, problem)
        self.columns, self.has_y = list(senses.columns()), senses.has_y
        #: Whether any entry has a numbered iteration. If none has, its block is its iteration.
        self.numbered = any(label.iteration not in (None, START) for label in labels) or any(
            "iteration" in column.senses[0].counts for column in self.columns
        )

    def place(self, start: int, senses: dict[Column, Sense]) -> Placed:
        """The table, if the start is numbered so, and each column is taken in this sense."""
        placed = Placed()
        labels = [
            self._resolved(entry, senses[column])
            for entry, column in zip(self.entries, self.columns, strict=True)
        ]
        labels = _from_one(labels, "particle", self._problem.particles)
        labels = _from_one(labels, "component", self._problem.dimensions)
        now, states = 0, []
        for entry, label in zip(self.entries, labels, strict=True):
            if label.iteration not in (None, START):
                now = label.iteration - start
            elif not self.numbered and not any("iteration" in s.counts for s in senses.values()):
                now = entry.block - start
            elif label.iteration == START:
                now = int(label.timing == "new")
            states.append(now)
        # A value at a point goes last, since the points say whose it is.
        for index in sorted(range(len(labels)), key=lambda index: bool(self._points[index])):
            entry, sense = self.entries[index], senses[self.columns[index]]
            try:
                cells = self._cells(index, labels[index], sense, states[index], start, placed)
            except MisfitError as error:
                placed.misfits.append(str(error))
                continue
            for position, cell in cells:
                number = Number(index, position, cell, self.numbers[index][position])
                self._write(placed, number)
        return placed

    def _resolved(self, entry: Entry, sense: Sense) -> Label:
        label = entry.label
        parts = dict(zip(sense.counts, label.indices, strict=False))
        parts.pop("row", None)
        if parts.get("particle") == 0:
            parts["particle"] = FROM_ZERO
        return replace(label, **parts)  # type: ignore[arg-type]

    def _cells(
        self, index: int, label: Label, sense: Sense, state: int, start: int, placed: Placed
    ) -> list[tuple[int, Cell]]:
        """The cell for each of an entry's numbers."""
        entry, problem, quantity = self.entries[index], self._problem, sense.quantity
        count, where = len(self.numbers[index]), entry.where
        if quantity in SETTINGS:
            # Whose it is, as far as the labels say. 0 is anyone's.
            particle = label.particle if count in (1, problem.dimensions) else None
            whole = particle and count == problem.dimensions
            return [
                (n, Cell(0, quantity, particle or 0, n + 1 if whole else label.component or 0))
                for n in range(count)
            ]
        shifted = 0 if sense.timing == "start" else max(state + SHIFTS[sense.timing], 0)
        if state < 0 or shifted > problem.moves:
            raise MisfitError(
                f"{where.get('iteration', where['number'])}: {state + start} is not an iteration "
                f"of this problem. They run from {start}, the start, to {start + problem.moves}."
            )
        iteration = problem.first_iteration + shifted
        components = [1]
        if quantity in VECTORS or quantity in TERMS:
            letter = label.letter if self.has_y or label.letter != 1 else None
            named = label.component if label.component is not None else letter
            components = [*range(1, problem.dimensions + 1)] if named is None else [named]
        particles = [SWARM] if quantity in SWARM_QUANTITIES else []
        if not particles and label.particle is not None:
            particles = [label.particle]
        elif not particles and count == problem.particles * len(components):
            particles = [*range(1, problem.particles + 1)]
        elif self._points[index]:
            there = self._particles_at(self._points[index], iteration, placed.table)
            placed.unplaced += [entry.heading] * (not there)
            return [(0, Cell(iteration, quantity, particle)) for particle in there]
        elif not particles and self._counts[entry.block, entry.label] != problem.particles:
            placed.unplaced.append(entry.heading)
            return []
        cells = [
            Cell(iteration, quantity, *at)
            for at in product(particles or [entry.place + 1], components)
        ]
        if len(cells) != count or not 1 <= components[-1] <= problem.dimensions:
            raise MisfitError(
                f"{where['number']}: this problem has {problem.dimensions} dimension(s). Is it the "
                "right problem? A vector goes in brackets, or in a column for each component."
                + " Bits that are run together need their leading zeros."
                * problem.binary
            )
        if not 0 <= cells[0].particle <= problem.particles:
            raise MisfitError(
                f"{where.get('particle', where['number'])}: {max(cells[0].particle, 0)} is not a "
                f"particle of this problem. Write a number from 1 to {problem.particles}, or "
                "'swarm' for the row of gbest."
            )
        if cells[0] not in self.exact and not self.is_aside(cells[0]):
            whose = "swarm row" if cells[0].particle == SWARM else "start"
            raise MisfitError(
                f"{where['number']}: the {whose} has no such number. Move or remove it."
            )
        return list(enumerate(cells))

    def is_aside(self, cell: Cell) -> bool:
        """Whether a number is no cell of this problem's table, though it may well be written."""
        unknown = self._problem.f is None and cell.quantity not in ("v", "S(v)", "x+v", "x")
        return cell.quantity in (*SETTINGS, *TERMS) or (unknown and cell not in self.exact)

    def _particles_at(self, point: list[Decimal], iteration: int, table: Table) -> list[int]:
        def is_there(particle: int) -> bool:
            cells = (Cell(iteration, "x", particle, d + 1) for d in range(len(point)))
            return all(
                abs(float(table.get(cell, self.exact[cell])) - float(x))
                < 10.0 ** -max(decimals(x), 2)
                for cell, x in zip(cells, point, strict=True)
            )

        particles = range(1, self._problem.particles + 1)
        return list(filter(is_there, particles)) if len(point) == self._problem.dimensions else []

    def _write(self, placed: Placed, number: Number) -> None:
        """A number may be given twice, even to fewer decimals, but not differently."""
        entry, cell, written = self.entries[number.entry], number.cell, number.written
        if self.is_aside(cell):
            placed.numbers.append(number)
            return
        earlier = placed.table.setdefault(cell, written)
        coarse, fine = sorted([earlier, written], key=decimals)
        rounds = decimals(fine) > decimals(coarse) > 0 and abs(fine - coarse) < 10.0 ** -decimals(
            coarse
        )
        if earlier == written or rounds:
            placed.table[cell] = fine
            placed.numbers.append(number)
        else:
            placed.misfits.append(
                f"{entry.where['number']}: an earlier row or column gives "
                f"{cell.describe(self._problem.dimensions)} as {earlier}, and this one as "
                f"{written}. Keep one of them."
            )


def _read(entry: Entry, texts: tuple[str, ...], notation: Notation) -> list[Decimal]:
    try:
        return [number for text in texts if (number := notation.read(text)) is not None]
    except ValueError as error:
        raise ValueError(f"{entry.where['number']}: {error}") from None


def _from_one(labels: list[Label], part: str, count: int) -> list[Label]:
    """Particles and components may be counted from 0, if all of them are there to show it."""
    zero = FROM_ZERO if part == "particle" else 0
    numbers = {getattr(label, part) for label in labels} - {None} - ({SWARM} if zero else set())
    if numbers != {zero, *range(1, count)}:
        return labels
    return [
        replace(label, **{part: max(getattr(label, part), 0) + 1})
        if getattr(label, part) in numbers
        else label
        for label in labels
    ]
