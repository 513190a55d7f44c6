"""Each written number with its labels: those of its column, its row and its block."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from ...files.numbers import is_nothing
from ...files.sheet import Row
from ..problem import Problem
from ..problem_file import require_format
from ..table import SWARM
from .headings import column_labels, is_header, joined, row_label
from .labels import START, Label, Labels, folded
from .statements import Statement
from .values import Value, numbers_in, value_in
from .words import DESCRIBING

FORMAT = 1


@dataclass
class Entry:
    """What one cell holds, and all that the words around it say."""

    label: Label
    value: Value
    #: The words that name its quantity.
    heading: str
    #: Where it stands, and where its iteration and particle do, for messages.
    where: dict[str, str]
    #: The point of a value that is written f(2.3).
    point: tuple[str, ...] = ()
    #: With no iteration in its labels: how often the same labels have come round before.
    block: int = 0
    #: With no particle in its labels: its place among the entries of its block that have the same.
    place: int = 0
    #: The bare numbers in the name of its row.
    row: tuple[int, ...] = ()


class Entries:
    """Goes down the rows once. ``not_understood`` names the numbers that no label explains."""

    def __init__(self, rows: list[Row | Statement], name: str, problem: Problem, labels: Labels):
        self.entries: list[Entry] = []
        self.not_understood: dict[str, None] = {}
        self.unread_lines: list[int] = []
        #: Whether the table states its format, and so uses each heading in the released sense.
        self.has_format = False
        self._name, self._problem, self._labels = name, problem, labels
        self._header: list[str] = []
        self._columns: list[Label | None] = []
        self._under_header = False
        #: The titles in force, outermost first, by the part of a label that each sets.
        self._titles: dict[str, Label] = {}
        self._title_where: dict[str, str] = {}
        self._above: dict[int, str] = {}
        self._block = 0
        self._row_indices: tuple[int, ...] = ()
        #: How often each label has come in each block.
        self.counts: Counter[tuple[int, Label]] = Counter()
        for row in rows:
            self._row_indices = ()
            if isinstance(row, Statement):
                self._statement(row)
            elif is_header(row.cells, labels, self.has_header):
                self._header = joined(self._header * self._under_header, row.cells, labels)
                self._columns, self._under_header = column_labels(self._header, labels), True
                continue
            elif (title := self._title_in(row.cells)) is not None:
                self._title(row.number, title)
            else:
                self._row(row)
            self._under_header = False

    @property
    def has_header(self) -> bool:
        return bool(self._header)

    def _title_in(self, cells: list[str]) -> str | None:
        filled = [cell for cell in cells if cell]
        opening = self._labels.read(filled[0])
        if len(filled) == 2 and opening and opening.axis and filled[1].isdecimal():
            return " ".join(filled)
        if all(self._labels.value(cell) is None for cell in filled) and (
            len(filled) == 1 or not self._header
        ):
            return ", ".join(filled)
        return None

    def _title(self, number: int, text: str) -> None:
        label = self._labels.title(text)
        digits = "[0-9]" if label == Label() else "[0-9][.,][0-9]"
        if self.entries and re.search(digits, text) and not text.startswith("# "):
            numbers = re.findall(r"(?<![\w.,])-?[0-9]+(?:[.,][0-9]+)?", text)
            if len(numbers) > max(1, len(re.findall(r"[^\W\d]{2,}", text))) and "=" not in text:
                self.not_understood[f"row {number}"] = None
            else:
                self.unread_lines.append(number)
        parts = {
            "iteration": Label(iteration=label.iteration),
            "particle": Label(particle=label.particle),
            "quantity": replace(label, iteration=None, particle=None),
        }
        for part, title in parts.items():
            if title != Label() and (part != "quantity" or title.names_a_quantity):
                # A new title ends those inside it.
                inside = (
                    list(self._titles)[list(self._titles).index(part) + 1 :]
                    if part in self._titles
                    else []
                )
                for inner in inside + ["quantity"] * (part != "quantity"):
                    self._titles.pop(inner, None)
                self._titles[part] = title
                self._title_where[part] = f"{self._name}, row {number}"
                self._above.clear()

    def _titled(self, label: Label) -> Label:
        """A label with what the titles add. Under "Velocities" x is a component, but not so f."""
        for part, title in reversed(self._titles.items()):
            if part != "quantity" or not label.names_a_quantity:
                label = label.within(title)
            elif title.kind in ("", "v", "x"):
                label = label.within(replace(title, timing=""))
        return label

    def _row(self, row: Row) -> None:
        if not self._header:
            self._bare_row(row)
            return
        header, columns, cells = self._header, self._columns, row.cells
        if len(cells) == len(header) + 1 and self._labels.value(cells[0]) is None:
            header, columns = ["", *header], [None, *columns]  # its corner was left out
        where = dict(self._title_where)
        own, names = Label(), list[str]()
        results: list[tuple[Label, Value, str, str]] = []
        for column, cell in enumerate(cells + [""] * min(len(header) - len(cells), 50)):
            heading, label = (header[column], columns[column]) if header[column:] else ("", None)
            here = f"{self._name}, row {row.number}, column {heading[:40] or column + 1}"
            value, said = self._labels.value(cell), self._labels.read(cell)
            if label and label.axis == "format":
                self._check_format(cell, here)
            elif (label and label.axis) or (column == 0 and (not heading or (said and not label))):
                axis = label.axis if label else "index"
                if not cell and not (own.names_a_quantity or own.particle == SWARM):
                    cell = self._above.get(column, "")  # a merged cell
                self._above[column] = cell
                if (found := row_label(cell, axis, here, self._labels)) is None:
                    self._unknown_row(cells, row.number)
                    return
                own, names = found.within(own), names + [cell] * found.names_a_quantity
                where |= dict.fromkeys(
                    ["iteration", "particle"] if axis == "index" else [axis], here
                )
            elif value is None and said and not results and not (label and label.owner):
                own, names = said.within(own), names + [cell] * said.names_a_quantity
            elif label is None:
                self._unknown_cell(value, heading, here, column >= len(header), cell)
            elif value is None and not (label.owner and _is_remark(cell, said)):
                raise ValueError(f"{here}: {_not_a_number(cell)}")
            else:
                results.append((label, value or Value(), heading, here))
        self._row_indices = own.indices
        for label, value, heading, here in results:
            if own.owner and own.kind in ("", "value") and label.kind == "v":
                label = Label()  # gbest, written wherever there was room
            whole = label.within(own) if not own.owner else _of_best(own, label)
            self._add(self._titled(whole), value, " ".join(names) or heading, where, here)

    def _bare_row(self, row: Row) -> None:
        """With no header, a row may still name itself, or stand under a title that names it."""
        label, numbers = Label(), tuple[str, ...]()
        for cell in filter(None, row.cells):
            if value := self._labels.value(cell):
                numbers += value.numbers
            elif said := self._labels.read(cell):
                label = said.within(label)
            elif self.entries:
                self._unknown_row(row.cells, row.number)
                return
        label = self._titled(label)
        if label.names_a_quantity:
            here = f"{self._name}, row {row.number}"
            heading = row.cells[0] if self._labels.read(row.cells[0]) else label.kind or label.owner
            self._add(label, Value(numbers), heading or "x", self._title_where, here)
        elif self.entries or len(numbers) > 1:  # one number above the table is a date, or the like
            self._unknown_row(row.cells, row.number)

    def _statement(self, line: Statement) -> None:
        opening = self._labels.title(line.opening)
        if opening.iteration not in (None, START):
            self._title(line.number, f"iteration {opening.iteration}")
        here = f"{self._name}, row {line.number}"
        titled = replace(self._titled(Label()), kind="", owner="", timing="", letter=None)
        outer = replace(opening, kind="", owner="").within(titled)
        described = best = (self._labels.read(line.opening) or Label()).owner
        for name, text in line.results:
            label, point = self._named(name)
            value = value_in(f"{name} = {text}")
            if re.fullmatch(DESCRIBING, folded(name)):
                continue
            if value is None and re.search(r"[^\W\d]", text):  # a formula, or "P2"
                self.unread_lines += [line.number] * bool(self.entries)
            elif value is None or not (label and label.names_a_quantity):
                self.not_understood[f"row {line.number}"] = None
            else:
                # After "gbest:" all describes it, and after any best so does a value.
                if not label.owner and not label.indices and (described or "f" in label.kind):
                    label = replace(label, owner=described or best)
                best = label.owner
                self._add(label.within(outer), value, name, self._title_where, here, point)

    def _named(self, name: str) -> tuple[Label | None, tuple[str, ...]]:
        """The label of a result, and the point of one that is called f(2.3)."""
        at = re.fullmatch(r"f ?(\([^a-z]*\))", folded(name))
        point = numbers_in(at[1]) if at else ()
        return (Label("f"), point) if point else (self._labels.read(name), ())

    def _add(
        self,
        label: Label,
        value: Value,
        heading: str,
        where: dict[str, str],
        here: str,
        point: tuple[str, ...] = (),
    ) -> None:
        if not label.names_a_quantity:
            if value.numbers:
                self.not_understood[heading] = None
            return
        if value.beside and label.owner:  # 1.5 (2.25) is a best and its value
            label = replace(label, kind="x")
        problem = self._problem
        if problem.binary and label.kind in ("", "x") and label.component is None:
            value = value._replace(numbers=_bits_apart(value.numbers, problem.dimensions))
        components = int(problem.dimensions > 1 and len(value.numbers) < 2)
        one_each = label.particle is None and len(label.indices) <= components
        one_each &= len(value.numbers) <= (1 if "f" in label.kind else problem.dimensions)
        if self.counts[self._block, label] == (problem.particles if one_each else 1):
            self._block += 1
        place = self.counts[self._block, label]
        self.counts[self._block, label] += 1
        if value.numbers:
            where = {**where, "number": here}
            self.entries.append(
                Entry(label, value, heading, where, point, self._block, place, self._row_indices)
            )
        if value.beside and label.owner:
            worth = Label("f", label.owner, label.timing, label.iteration, label.particle)
            self._add(worth, Value((value.beside,)), f"({heading})", where, here)
        elif value.beside:
            self.not_understood[f"the brackets in {heading}"] = None

    def _unknown_row(self, cells: list[str], number: int) -> None:
        if any((value := self._labels.value(cell)) and value.numbers for cell in cells):
            self.not_understood[f"row {number} ({cells[0][:30]})"] = None

    def _unknown_cell(
        self, value: Value | None, heading: str, where: str, beyond: bool, cell: str
    ) -> None:
        if beyond and value and value.numbers:
            raise ValueError(
                f"{where}: {cell[:40]!r} has no heading. Give it one or remove it. If a number has "
                "a comma in it, put it in double quotes, or separate the columns with semicolons."
            )
        # A number with a unit, or arithmetic with no result, is a number too.
        if (value and value.numbers) or re.match(r"\W*[0-9]", cell):
            self.not_understood[heading[:40] or where.rpartition(", ")[2]] = None

    def _check_format(self, cell: str, where: str) -> None:
        self.has_format = True
        try:
            version = FORMAT if is_nothing(cell) else float(cell.replace(",", "."))
            require_format({"format": version}, FORMAT)
        except ValueError as error:
            raise ValueError(f"{where}: {error}") from None


def _bits_apart(numbers: tuple[str, ...], count: int) -> tuple[str, ...]:
    """Bits are often run together, as in 1011."""
    strings = all(re.fullmatch(rf"[01]{{{count}}}", number.strip()) for number in numbers)
    return tuple("".join(map(str.strip, numbers))) if strings else numbers


def _of_best(row: Label, column: Label) -> Label:
    """In the row of a best, the column of x holds its point, and that of f its value."""
    return replace(column, owner="", timing="").within(row)


def _is_remark(cell: str, said: Label | None) -> bool:
    """Under a best, "same", "yes" or "P2" is no number, and no slip either."""
    return not re.search("[0-9]", cell) or bool(said and said.particle)


def _not_a_number(cell: str) -> str:
    mend = "Write one plain number, such as -1.25, or a vector, such as (1, 2)."
    if cell.startswith("="):
        mend = "Write its result, or open the file in a spreadsheet and save it again."
    return f"{cell[:40]!r} is not a number. {mend}"
