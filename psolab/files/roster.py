"""Reading a class list, including the gradebook exports of Canvas and Moodle."""

import hashlib
import re
import unicodedata
import warnings
from dataclasses import dataclass

from .sheet import Row, Sheet, header_with, key, read_sheet
from .text import File
from .writing import unguarded

#: In order of preference. Canvas has "ID", its own number, which also names its downloads.
ID_HEADINGS = ("id", "student id", "id number", "student number", "sis user id", "user id")
#: These identify a student where a roster has no id, or leaves that column empty.
OTHER_HEADINGS = ("sis login id", "username", "login", "identifier", "email address", "email")
NAME_HEADINGS = ("name", "full name", "student name", "student")
RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Student:
    """One row of a roster. ``other_ids`` holds what its other identifying columns say."""

    id: str
    name: str = ""
    other_ids: tuple[str, ...] = ()

    @property
    def file_name(self) -> str:
        """The id if that is a safe name on every system, or else a safe and distinct stand-in."""
        safe = re.sub(r"[^A-Za-z0-9_@.-]", "_", self.id)[:60].strip(".-")
        if safe == self.id and not RESERVED_ON_WINDOWS.fullmatch(safe):
            return safe
        digest = hashlib.sha256(self.id.encode()).hexdigest()[:8]
        return f"{safe.replace('.', '_') or 'id'}-{digest}"


def id_key(student: str) -> str:
    """An id as it is compared: case and the spaces around it do not count."""
    return unicodedata.normalize("NFC", student.strip().casefold())


def read_roster(
    path: File, *, id_column: str | None = None, encoding: str | None = None
) -> list[Student]:
    """The students in a CSV or .xlsx file. Ids are text, and so keep their leading zeros."""
    headings = [id_column] if id_column else [*ID_HEADINGS, *OTHER_HEADINGS, "student"]
    needs = f"a column called {id_column or 'id'!r}"
    sheet = read_sheet(path, header_with(headings), needs, encoding=encoding)
    rows = [row for row in sheet.rows if not _is_canvas_extra(sheet, row)]
    filled = _filled_columns(sheet, rows, headings)
    if not filled:
        raise ValueError(f"{sheet.name} lists no students. Put an id in each row under the header.")
    column = filled[0]
    others = _filled_columns(sheet, rows, [*ID_HEADINGS, *OTHER_HEADINGS])
    others = [other for other in others if other != column]
    names = [name for name in _filled_columns(sheet, rows, NAME_HEADINGS) if name != column][:1]
    names = names or [
        *_filled_columns(sheet, rows, ("first name", "given name"))[:1],
        *_filled_columns(sheet, rows, ("last name", "surname", "family name"))[:1],
    ]
    students, seen = [], dict[str, int]()
    for row in rows:
        student = _id(sheet, row, column)
        if (first := seen.setdefault(id_key(student), row.number)) != row.number:
            raise ValueError(
                f"{sheet.where(row, column)}: {student!r} is also in row {first}. Remove one."
            )
        name = " ".join(" ".join(_text(row, part) for part in names).split())
        students.append(
            Student(student, name, tuple(filter(None, (_text(row, c) for c in others))))
        )
    _warn_of_guess(sheet, rows, [column, *names])
    return students


def _text(row: Row, column: int) -> str:
    return unicodedata.normalize("NFC", unguarded(row.cells[column]))


def _filled_columns(
    sheet: Sheet, rows: list[Row], headings: tuple[str, ...] | list[str]
) -> list[int]:
    columns = (sheet.column(heading) for heading in headings)
    return [c for c in columns if c is not None and any(row.cells[c] for row in rows)]


def _is_canvas_extra(sheet: Sheet, row: Row) -> bool:
    """Canvas adds rows of its own under the header, and a test student at the end."""
    if key(sheet.header[0]) != "student" or sheet.column("section") is None:
        return False
    no_id = not any(row.cells[1:2])
    return key(row.cells[0]) in (("", "pointspossible") if no_id else ("student,test",))


def _id(sheet: Sheet, row: Row, column: int) -> str:
    student, where = _text(row, column), sheet.where(row, column)
    if not student:
        raise ValueError(f"{where} is empty. Fill it in, or name another column of ids.")
    if not student.isprintable():
        raise ValueError(f"{where}: {student!r} has a hidden character in it. Type it again.")
    if re.fullmatch(r"[0-9][.,][0-9]+[eE]\+[0-9]+", student):
        raise ValueError(
            f"{where}: a spreadsheet has shortened this id to {student}. "
            "Export the roster again, with that column formatted as text."
        )
    return student


def _warn_of_guess(sheet: Sheet, rows: list[Row], columns: list[int]) -> None:
    doubtful = ((row, c) for row in rows for c in columns if not row.cells[c].isascii())
    if sheet.guessed_encoding and (first := next(doubtful, None)):
        row, column = first
        warnings.warn(
            f"{sheet.where(row, column)} was read as {row.cells[column]!r}, taking the file to be "
            f"{sheet.guessed_encoding}. If that is wrong, save it as UTF-8 or name its encoding.",
            stacklevel=3,
        )
