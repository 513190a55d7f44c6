"""From a file's bytes to its text, in whichever encoding it was saved."""

import codecs
import re
from os import PathLike
from pathlib import Path
from typing import TypeAlias

File: TypeAlias = str | PathLike[str]

MEGABYTE = 1_000_000
# UTF-32 comes first, because its mark starts with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]
#: Western text has no long runs of accented letters, and no symbols inside its words.
NOT_WESTERN = re.compile(r"[À-ÿ]{3}|[^\x00-\x7f]{4}|[a-z][£¥³¹¿¾¼][a-z]")


def read_bytes(path: File, limit: int) -> bytes:
    """A file's bytes. No more than ``limit`` are ever read."""
    path = Path(path)
    if path.is_dir():
        raise ValueError(f"{path} is a folder. Name a file in it.")
    if not path.exists():
        raise FileNotFoundError(f"There is no file {path}. Check its name and folder.")
    with path.open("rb") as file:
        data = file.read(limit + 1)
    if len(data) > limit:
        raise ValueError(
            f"{path.name} is larger than the limit of {limit / MEGABYTE:g} MB. "
            "Check that it is the right file, or remove what is not needed."
        )
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed."""
    marked = next((codec for mark, codec in MARKS.items() if data.startswith(mark)), None)
    start = data[:400]
    if not marked and not encoding and start.count(0) > len(start) / 4:
        marked = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    guess = None
    try:
        try:
            text = data.decode(marked or encoding or "utf-8")
        except UnicodeDecodeError:
            if marked or encoding or _is_damaged_utf8(data):
                raise
            guess = _code_page(data)
            text = data.decode(guess)
    except LookupError:
        raise ValueError(f"The encoding {encoding!r} is not known. Try cp1252.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"{name}, line {line}: this is not {error.encoding} text. Save the file as UTF-8."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if re.search(r"[\x00-\x08]", text):
        raise ValueError(f"{name} is not a text file. Save it as UTF-8 text.")
    # Text copied from a web page may bring its code fence along. The lines keep their numbers.
    return re.sub(r"(?m)^```[a-z]*(?=\r?$)", "", text), guess


def _is_damaged_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", errors="replace")
    return len(re.findall(r"[^\x00-\x7f\ufffd]", text)) > 2 * text.count("\ufffd")


def _code_page(data: bytes) -> str:
    western = data.decode("cp1252", errors="replace")
    if "\ufffd" not in western and not NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "cp1252"
