"""What a run remembers about each student, so that the next can take up from there."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from ..files.roster import Student
from ..files.writing import write_files
from .statuses import Flags

FORMAT = 1


def read_json(path: Path) -> dict[str, Any]:
    """One of our own JSON files, without its format number."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        version = content.pop("format")
    except (ValueError, KeyError, AttributeError, TypeError):
        raise ValueError(f"{path} is damaged. Restore it, or use a new --out folder.") from None
    if version != FORMAT:
        raise ValueError(f"{path} has format {version}, which needs a newer psolab. Upgrade it.")
    return content


def json_text(content: dict[str, Any]) -> str:
    return json.dumps({"format": FORMAT, **content}, indent=1) + "\n"


@dataclass
class Record:
    """One row of the class.

    ``numbers_for`` is the id whose numbers count, and is empty if there is nothing to run.
    ``digest`` identifies the notebook, and ``graded_with`` all that its finished run depended on.
    """

    student: str
    name: str = ""
    file: str = ""
    numbers_for: str = ""
    digest: str = ""
    graded_with: str = ""
    replaced: bool = False
    accepted_id: str = ""
    flags: Flags = field(default_factory=dict)

    @property
    def key(self) -> str:
        """The student's name in nbgrader, and in file names."""
        return Student(self.student).file_name

    def save(self, course: Path, assignment: str) -> None:
        path = self.path(course, assignment, self.key)
        write_files({path: json_text(asdict(self))}, overwrite=True)

    @staticmethod
    def path(course: Path, assignment: str, key: str) -> Path:
        return course / "records" / assignment / f"{key}.json"

    @classmethod
    def read(cls, course: Path, assignment: str, key: str) -> Self | None:
        path = cls.path(course, assignment, key)
        return cls(**read_json(path)) if path.exists() else None

    @classmethod
    def read_all(cls, course: Path, assignment: str) -> list[Self]:
        paths = sorted((course / "records" / assignment).glob("*.json"))
        return [cls(**read_json(path)) for path in paths]
