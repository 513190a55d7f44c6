"""From uploads to one record for each student, with all that can be told without running them."""

import hashlib
import json
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from ..files.roster import Student, id_key
from . import statuses
from .cells import ID_CELL, name_of, rebuilt
from .course import stamp_of
from .inbox import Upload
from .owners import Owner, Owners, ids_of, typed_id
from .records import Record


@dataclass
class Intake:
    """``notebooks`` holds what there is to run, by record key. ``ignored`` names other files."""

    records: list[Record] = field(default_factory=list)
    notebooks: dict[str, Any] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)


def take_in(
    released: Any,
    uploads: list[Upload],
    roster: list[Student],
    accepted: dict[str, str | None],
    names: list[str],
) -> Intake:
    """Sort out the uploads for the ``released`` notebook, one of the assignments in ``names``.

    ``accepted`` maps a student to the wrong id that they may use, or to None for any.
    """
    intake = Intake()
    owners, groups = Owners(roster, uploads, names), dict[str, tuple[Owner, list[Upload]]]()
    for upload in uploads:
        if owner := owners.of(upload):
            groups.setdefault(id_key(owner.student.id), (owner, []))[1].append(upload)
        else:
            intake.ignored.append(f"{upload.path} (not a notebook)")
    unchecked = []
    for owner, files in groups.values():
        record = Record(owner.student.id, owner.student.name)
        intake.records.append(record)
        if roster and not owner.on_roster:
            record.flags[statuses.NOT_ON_ROSTER] = "Nobody on the roster matches this file."
        notebook = _choose(record, files, released)
        if notebook is not None:
            intake.notebooks[record.key] = notebook
            _inspect(record, notebook, released)
            _check_id(record, owner, typed_id(notebook), accepted)
            unchecked += [] if owner.checkable else [record]
    uses = Counter(id_key(record.numbers_for) for record in intake.records)
    for record in unchecked:
        if uses[id_key(record.numbers_for)] > 1:
            reason = f"Another notebook also has the id {record.numbers_for}."
            record.flags[statuses.WRONG_ID] = reason
    for student in roster:
        if id_key(student.id) not in groups:
            flags = {statuses.MISSING: "No file was handed in."}
            intake.records.append(Record(student.id, student.name, flags=flags))
    return intake


def _flaw(upload: Upload, released: Any) -> tuple[str, str] | None:
    if upload.flaw:
        return upload.flaw
    ours, theirs, name = stamp_of(released), stamp_of(upload.notebook), upload.path.name
    assert ours is not None
    if theirs is None:
        # The cell with the stamp may have been deleted. The title then still tells.
        if any(cell.source == released.cells[0].source for cell in upload.notebook.cells):
            return None
        return statuses.WRONG_ASSIGNMENT, f"{name} is not a copy of {ours[0]}."
    if theirs[0] != ours[0]:
        return statuses.WRONG_ASSIGNMENT, f"{name} is a copy of {theirs[0]}."
    if theirs[1] != ours[1]:
        return statuses.WRONG_RELEASE, f"{name} is from release {theirs[1]}, not {ours[1]}."
    return None


def _choose(record: Record, files: list[Upload], released: Any) -> Any:
    """The newest file that can be graded."""

    def rank(upload: Upload) -> tuple[Any, ...]:
        # In a download all dates may be alike. A later copy then has a higher number in its name.
        numbers = list(map(int, re.findall(r"[0-9]{1,20}", str(upload.path))))
        return not _flaw(upload, released), bool(upload.notebook), upload.modified, numbers

    chosen = max(files, key=rank)
    record.file = str(chosen.path)
    others = [str(u.path) for u in files if u is not chosen and ".ipynb" in u.path.name.lower()]
    if others:
        reason = f"{chosen.path} was used, and not {', '.join(others)}."
        record.flags[statuses.TWO_FILES] = reason
    if flaw := _flaw(chosen, released):
        record.flags[flaw[0]] = flaw[1]
        return None
    return chosen.notebook


def _inspect(record: Record, notebook: Any, released: Any) -> None:
    def work_in(cells: list[Any]) -> list[str]:
        return [cell.source for cell in cells if name_of(cell) != ID_CELL]

    whole, lost = rebuilt(notebook, released)
    cells = [(cell.cell_type, cell.source) for cell in whole.cells]
    record.digest = hashlib.sha256(json.dumps(cells).encode()).hexdigest()
    if stamp_of(notebook) is None:
        lost.append("the cell that names the release")
    if lost:
        reason = f"Not found in the notebook: {', '.join(lost)}."
        record.flags[statuses.CELLS_MISSING] = reason
    elif work_in(whole.cells) == work_in(released.cells):
        record.flags[statuses.BLANK] = "No question was attempted."


def _check_id(record: Record, owner: Owner, typed: str, accepted: dict[str, str | None]) -> None:
    allowed = accepted.get(id_key(record.student), "")
    if typed and (id_key(typed) in ids_of(owner.student) or not owner.checkable):
        record.numbers_for = typed
    elif typed and allowed in (None, typed):
        record.numbers_for = record.accepted_id = typed
    else:
        record.numbers_for = record.student
        if statuses.BLANK not in record.flags:
            said = f"has the id {typed}" if typed else "has no id"
            reason = f"The notebook {said}. It was marked with the numbers for {record.student}."
            record.flags[statuses.WRONG_ID] = reason
