"""Run lessons and store their outputs: ``python tools/refresh.py [NOTEBOOK ...]``.

Nothing that varies between runs or machines is stored, so a diff shows only what changed.
"""

import re
import sys
import time
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

from psolab._paths import NOTEBOOKS
from psolab.course.copying import fingerprint
from psolab.course.trust import seal_of
from psolab.show.stills import WIDGET_VIEW

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
KEPT_CELL_METADATA = ("psolab", "slideshow", "tags")
#: The code of a cell with one of these tags is collapsed to its first line.
COLLAPSED = {"setup", "check", "output-only"}


def tidy(notebook: Any) -> None:
    """Drop everything that belongs to one run, and refuse stored warnings."""
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata = {
            key: cell.metadata[key] for key in KEPT_CELL_METADATA if key in cell.metadata
        }
        if COLLAPSED & set(cell.metadata.get("tags", [])):
            cell.metadata["jupyter"] = {"source_hidden": True}
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise SystemExit(f"Cell {cell.id} wrote a warning:\n{output.text}")
            # A widget is of no use without its kernel. Its still stays.
            data = output.get("data", {})
            data.pop(WIDGET_VIEW, None)
            if "text/html" in data:
                data["text/html"] = re.sub(r'data-widget="\w+"', "data-widget", data["text/html"])
        if "outputs" in cell:  # a widget or a progress bar leaves an empty output
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    started = time.perf_counter()
    NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    seconds = time.perf_counter() - started
    tidy(notebook)
    text = nbformat.writes(notebook) + "\n"
    path.write_text(text, encoding="utf-8", newline="\n")
    if path.resolve().parent == NOTEBOOKS:
        seal_of(path).write_text(fingerprint(text.encode()) + "\n", newline="\n")
    print(f"{path.name}: {seconds:.1f} s, {len(text.encode()) / 1000:.0f} kB")


if __name__ == "__main__":
    for lesson in [Path(name) for name in sys.argv[1:]] or sorted(NOTEBOOKS.glob("*.ipynb")):
        refresh(lesson)
