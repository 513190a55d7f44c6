"""Student versions: the public ones, and a term's own."""

import hmac
import json
import re
import secrets
import tempfile
from pathlib import Path

from ..assignments.work import PUBLIC
from ..files.writing import write_files
from ..practice.folders import read_secret
from .course import Course
from .records import json_text, read_json


def derived(secret: str, *labels: str) -> str:
    """A code that gives away neither the secret nor the code for any other labels."""
    return hmac.new(secret.encode(), json.dumps(labels).encode(), "sha256").hexdigest()[:16]


def release(course: Course, term: str, out: Path, secret_file: Path | None = None) -> list[Path]:
    """Write a copy of the course with this term's numbers, and return the notebooks to hand out.

    Students' notebooks hold one code derived from the secret. The hidden tests draw their inputs
    from another, which only the sources hold.
    """
    target, files = Course(out.resolve()), dict[Path, str | bytes]()
    kept, notice = target.root / "secret.txt", target.root / "release.json"
    if not term.strip():
        raise ValueError("Name the term, such as 2027-spring.")
    if secret_file is None and not kept.exists():
        if notice.exists():
            raise ValueError(f"{out} was released with a --secret-file. Pass that file again.")
        files[kept] = (secret := secrets.token_hex(16)) + "\n"
    else:
        secret = read_secret(secret_file or kept)
    this = {"term": term, "check": derived(secret, term)}
    if notice.exists() and read_json(notice) != this:
        raise ValueError(f"{out} holds the release of another term or secret. Use a new folder.")
    files[notice] = json_text(this)
    for name in course.assignments:
        if course.release_of(name) != PUBLIC:
            raise ValueError(f"{course.root} is itself a release. Start from instructor/.")
    for place, content in course.files(*course.assignments).items():
        if place.suffix == ".ipynb":
            for word in "release", "seed":
                code = derived(secret, term, place.stem, word)
                stamp = rf"""({word}=(?:\\"|')){PUBLIC}""".encode()
                content = re.sub(stamp, rf"\g<1>{code}".encode(), content)
        files[target.root / place] = content
    write_files(files)
    for name in course.assignments:
        target.generate(name)
    return [target.notebook("release", name) for name in course.assignments]


def student_versions(course: Course) -> dict[str, str]:
    """The text of each assignment's student version, by file name."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        copy = Course(Path(scratch).resolve())
        files = course.files(*course.assignments)
        write_files({copy.root / place: content for place, content in files.items()})
        for name in course.assignments:
            copy.generate(name)
        paths = [copy.notebook("release", name) for name in course.assignments]
        return {path.name: path.read_text(encoding="utf-8") for path in paths}
