"""A lesson's slides, which its cells hold in their metadata. docs/teaching.md has the format.

Each slide is turned into ordinary cells with slide types, which is all that nbconvert needs.
"""

import copy
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

KEY, FORMAT = "psolab", 1
CLICK = "{click}"
#: What is taken from the notebook, which part of it, and from which cell if not this one.
QUOTATION = re.compile(
    r"\{(output|code|formula|table|picture)(?: (\d+)(?:-(\d+))?)?(?: of ([\w-]+))?\}"
)
PATTERNS = {
    "formula": r"(?s)\$\$.+?\$\$",
    "table": r"(?m)(?:^\|.*\n?)+|<table(?s:.+?)</table>",
    "picture": r"<img [^>]+>|!\[.*?\]\(.+?\)",
}


def slides_of(cell: Any) -> list[dict[str, Any]]:
    """Any mistake is a ValueError, since a slide that quietly went wrong would do so in class."""
    stored = cell.metadata.get(KEY, {})
    if stored.get("format", FORMAT) != FORMAT:
        raise ValueError(f"its slides have format {stored['format']}. Upgrade psolab")
    _require_keys(stored, {"format", "slides"})
    slides = list(stored.get("slides", []))
    for slide in slides:
        _require_keys(slide, {"heading", "body", "say", "minutes"})
        if not isinstance(slide.get("minutes", 0), int | float):
            raise ValueError("minutes must be a number, with no quotes")
    return slides


def _require_keys(given: dict[str, Any], known: set[str]) -> None:
    if unknown := given.keys() - known:
        raise ValueError(f"{min(unknown)!r} is not one of {', '.join(sorted(known))}")


def _text(item: str) -> Any:
    if re.search("[\b\f\r]|\t[a-z]", item):
        raise ValueError(f"in JSON every backslash is doubled, and one in {item!r} is not")
    if re.fullmatch(r"\s*\{[\w -]*\}\s*", item) or CLICK in item:
        raise ValueError(
            f"{item!r} is not understood. {CLICK}, {{output}} and the like are each a whole item"
        )
    return new_markdown_cell(item)


def deck_cells(cells: list[Any]) -> Iterator[Any]:
    """The cells of the deck. One that holds no slides goes by its own slide type."""
    by_id = {cell.get("id"): cell for cell in cells}
    for number, cell in enumerate(cells, start=1):
        try:
            slides = slides_of(cell)
            made = [part for slide in slides for part in _cells_of(slide, cell, by_id)]
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            why = (
                error if isinstance(error, ValueError) else "each needs a heading and a list, body"
            )
            raise ValueError(f"the slides of cell {number} cannot be made: {why}.") from None
        yield from made or [cell]


def _cells_of(slide: dict[str, Any], own: Any, by_id: dict[str, Any]) -> Iterator[Any]:
    def typed(cell: Any, kind: str) -> Any:
        cell.metadata["slideshow"] = {"slide_type": kind}
        return cell

    is_title = own.source.startswith(f"# {slide['heading']}")
    yield typed(new_markdown_cell(f"{'#' if is_title else '##'} {slide['heading']}"), "slide")
    minutes = f"**{slide['minutes']:g} min.** " if "minutes" in slide else ""
    yield typed(new_markdown_cell(minutes + slide.get("say", "")), "notes")
    kind = "-"
    for item in [body] if isinstance(body := slide["body"], str) else body:
        if item == CLICK:
            kind = "fragment"
            continue
        quotation = QUOTATION.fullmatch(item)
        yield typed(_quoted(quotation, own, by_id) if quotation else _text(item), kind)
        kind = "-"


def _quoted(quotation: re.Match[str], own: Any, by_id: dict[str, Any]) -> Any:
    what, first, last, identifier = quotation.groups()
    if (cell := by_id.get(identifier) if identifier else own) is None:
        raise ValueError(f"{quotation[0]} names no cell of this notebook")
    outputs = cell.get("outputs", [])
    if what in PATTERNS:
        shown = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
        parts = re.findall(PATTERNS[what], shown or cell.source)
        first = first or "1"
    else:
        parts = cell.source.splitlines() if what == "code" else outputs
    chosen = parts[int(first) - 1 : int(last or first)] if first else parts
    if not chosen:
        raise ValueError(f"{quotation[0]} finds nothing in the cell as it was saved")
    if what in PATTERNS and shown:
        what, chosen = "output", [new_output("display_data", {"text/html": "".join(chosen)})]
    if what == "output":
        return new_code_cell(outputs=copy.deepcopy(chosen), metadata={"tags": ["output-only"]})
    if what == "code":
        return new_code_cell(textwrap.dedent("\n".join(chosen)))
    return new_markdown_cell("\n\n".join(chosen), attachments=cell.get("attachments", {}))
