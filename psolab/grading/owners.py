"""Whose file is it? The file's name decides, and the id typed inside only where that is silent."""

import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from ..files.roster import Student, id_key
from .inbox import Upload, is_notebook_name

CANVAS = re.compile(r"(?P<name>[^_]*(?:_[^\d_]+)*?)_(?:LATE_|late_)?(?P<id>\d+)_\d+_.+")
MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_file(?:_.*)?")
COPY = re.compile(r"(?i)( ?\(\d+\)|-Copy\d+|( -)? copy( \d+)?)+$")
TYPED = re.compile(r"""(?m)^STUDENT_ID\s*=\s*(?:"([^"\n]*)"|'([^'\n]*)'|([\w@.-]*\w))""")


@dataclass(frozen=True)
class Owner:
    """``checkable`` is false if all we have is a site's own number, which students do not type."""

    student: Student
    on_roster: bool = False
    checkable: bool = True


def typed_id(notebook: Any) -> str:
    sources = [cell.source for cell in notebook.cells] if notebook else []
    typed = ["".join(groups).strip() for source in sources for groups in TYPED.findall(source)]
    return next((text for text in reversed(typed) if text and text.isprintable()), "")


def ids_of(student: Student) -> set[str]:
    return set(map(id_key, (student.id, *student.other_ids)))


def _name_key(name: str) -> str:
    return " ".join(sorted(re.findall(r"\w+", id_key(name))))


class Owners:
    """Finds each upload's student, on the roster if there is one."""

    def __init__(self, roster: list[Student], uploads: list[Upload], names: list[str]) -> None:
        self._assignments = names
        self._stems = Counter(upload.stem for upload in uploads)
        matches: dict[str, set[Student]] = defaultdict(set)
        for student in roster:
            for key in *ids_of(student), id_key(student.file_name), f"\n{_name_key(student.name)}":
                matches[key].add(student)
        self._roster = {key: found.pop() for key, found in matches.items() if len(found) == 1}
        self._roster |= {id_key(student.id): student for student in roster}

    def _listed(self, *ids: str) -> Owner | None:
        found = (self._roster.get(key if key[:1] == "\n" else id_key(key)) for key in ids if key)
        return next((Owner(student, on_roster=True) for student in found if student), None)

    def of(self, upload: Upload) -> Owner | None:
        """None for a file that is neither a notebook nor anybody's."""
        stem = unicodedata.normalize("NFC", COPY.sub("", upload.stem).strip() or upload.stem)
        folders, typed = upload.path.parts[:-1], typed_id(upload.notebook)
        if moodle := next(filter(None, map(MOODLE.fullmatch, (*folders, stem))), None):
            name, number = moodle["name"], moodle["id"]
            return self._listed(f"Participant {number}", f"\n{_name_key(name)}") or (
                self._by_site(number, name, typed)
            )
        if owner := self._listed(upload.stem, stem):
            return owner
        if id_key(stem) != id_key(typed) and (canvas := CANVAS.fullmatch(stem)):
            number = canvas["id"]
            return self._listed(number) or self._by_site(number, canvas["name"], typed)
        if owner := self._listed(*reversed(folders), *re.split(r"[\s_-]+", stem)):
            return owner
        if not is_notebook_name(upload.path):
            return None
        return self._unlisted(upload, stem, typed)

    def _by_site(self, number: str, name: str, typed: str) -> Owner:
        # A roster without the site's numbers leaves only the typed id to go by.
        return self._listed(typed) or Owner(Student(number, name), checkable=False)

    def _unlisted(self, upload: Upload, stem: str, typed: str) -> Owner:
        folders = [part for part in upload.path.parts[:-1] if part not in self._assignments]
        in_name = re.search(rf"(?i)(?<![^\s_-]){re.escape(typed)}(?![^\s_-])", stem)
        if typed and (in_name or id_key(typed) in map(id_key, folders)):
            return self._listed(typed) or Owner(Student(typed))
        says_nothing = any(
            name.lower() in stem.lower() for name in (*self._assignments, "untitled")
        )
        if folders and (self._stems[upload.stem] > 1 or upload.path.parent.name == stem):
            return Owner(Student(folders[-1]))
        return self._listed(typed) or Owner(Student(typed if says_nothing and typed else stem))
