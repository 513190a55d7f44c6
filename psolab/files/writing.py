"""Writing files: text stays text, and nobody's work is overwritten."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from .text import File

#: A spreadsheet takes text that starts like this for a formula. An apostrophe stops that.
FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r])")


def unguarded(text: str) -> str:
    """Text as it was before it was guarded against being run, here or by a gradebook."""
    if quoted := re.fullmatch(r'="([^"]*)"', text):
        return quoted[1]
    return (
        text[1:] if text.startswith("'") and (FORMULA.match(text) or text[1:].isdigit()) else text
    )


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Rows as CSV. Pass numbers as numbers: the *text* "-1" is guarded like any other."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    # Excel needs the mark to read UTF-8, and other programs are better off without it.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def write_csv(path: File, rows: Iterable[Iterable[object]], *, overwrite: bool = False) -> None:
    """Write rows, the header first, so that a spreadsheet shows text like =1+1 as text."""
    write_files({Path(path): csv_text(rows)}, overwrite=overwrite)


def write_files(texts: Mapping[Path, str], *, overwrite: bool = False) -> None:
    """Write the files, or none of them if one is there already with something else in it."""
    contents = {path: text.encode() for path, text in texts.items()}
    for path, content in contents.items():
        if path.is_dir() or (not overwrite and path.exists() and path.read_bytes() != content):
            raise FileExistsError(
                f"{path} is there already, with something else in it, so nothing was written. "
                "Choose another place, or move it away."
            )
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        # By way of a second file, so that an interruption cannot leave half of one.
        partial = path.with_name(f".{path.name}.partial")
        partial.write_bytes(content)
        partial.replace(path)
