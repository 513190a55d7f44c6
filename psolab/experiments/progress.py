"""A progress bar that appears only for long work, and leaves nothing in a saved notebook."""

import io
import sys
import time
from typing import Any

PATIENCE_SECONDS = 1.5


class Progress:
    """Counts work done. ``wanted`` is True, False, or None for "if it takes a while"."""

    def __init__(self, total: int, wanted: bool | None) -> None:
        self._total = total
        self._done = 0
        delay = {True: 0.0, None: PATIENCE_SECONDS, False: float("inf")}[wanted]
        self._due = time.monotonic() + delay
        self._bar: Any = None

    def advance(self, work: int) -> None:
        self._done += work
        if self._bar is not None:
            self._bar.update(work)
        elif time.monotonic() >= self._due:
            from tqdm import tqdm

            self._bar = tqdm(
                total=self._total,
                initial=self._done,
                leave=False,
                file=NotebookLine() if in_notebook() else sys.stderr,
                ncols=70,
                ascii=False if in_notebook() else None,
                bar_format="{percentage:3.0f}%|{bar}| {remaining} left",
            )

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class NotebookLine(io.TextIOBase):
    """One line of output that each write replaces.

    tqdm's own notebook bar is a widget, which a saved notebook later shows as an error.
    """

    def __init__(self) -> None:
        from IPython.display import DisplayHandle, publish_display_data

        self._publish = publish_display_data
        self._transient = {"display_id": DisplayHandle().display_id}
        self._publish({}, transient=self._transient)

    def write(self, text: str) -> int:
        if text:
            line = {"text/plain": text.strip()} if text.strip() else {}
            self._publish(line, transient=self._transient, update=True)
        return len(text)
