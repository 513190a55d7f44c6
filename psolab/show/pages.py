"""Views that the browser draws, with no kernel and no network. Their files are in ``web/``."""

import json
from html import escape
from os import PathLike
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from .._grid import number_text
from ..engine.inputs.checks import generator_from
from .pictures import Picture, caption, data_url

WEB = Path(__file__).parent / "web"
#: What each view needs, besides drawing.js and its own two files.
SHARED = {
    "flock": (),
    "player": ("transport",),
    "film": ("transport",),
    "inspector": ("controls",),
    "playground": ("controls", "swarm"),
    "stability": ("controls", "swarm"),
}
SEEDS = 100


class Player:
    """Shows itself in a notebook. Where scripts cannot run, its poster stands in."""

    def __init__(self, page: str, poster: Picture) -> None:
        self._page, self._poster = page, poster

    def save(self, path: str | PathLike[str]) -> None:
        """Write the player as one HTML file."""
        head = (
            '<!doctype html><html lang="en"><meta charset="utf-8"><title>A particle swarm</title>'
        )
        advice = "<p>This is a still picture. To play it, use a browser that allows JavaScript.</p>"
        body = self.html("max-width:165vh;margin:auto", advice)
        Path(path).write_text(head + body, encoding="utf-8")

    def html(self, style: str = "max-width:960px", advice: str = caption("play it")) -> str:
        # The frame shows itself from its own handler, so without scripts only the poster is seen.
        swap = "this.style.display='block';this.parentNode.querySelector('div')?.remove()"
        return (
            f'<div class="psolab-player" style="{style}">'
            f"<div>{self._poster.html()}{advice}</div>"
            f'<iframe title="{escape(self._poster.alt)}" sandbox="allow-scripts" onload="{swap}" '
            'style="display:none;width:100%;aspect-ratio:960/520;border:0;background:white" '
            f'srcdoc="{escape(self._page)}"></iframe></div>'
        )

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return self._poster.bundle(**{"text/html": self.html()})

    def __repr__(self) -> str:
        return self._poster.alt


def page(view: str, description: dict[str, Any], numbers: bytes = b"") -> str:
    """One view as a whole page."""
    names = "drawing", *SHARED[view], view
    if "swarm" in names:
        description = description | {"seeds": [_start_of(seed) for seed in range(SEEDS)]}

    def joined(suffix: str) -> str:
        files = (WEB / f"{name}{suffix}" for name in names)
        return "".join(file.read_text(encoding="utf-8") for file in files if file.exists())

    # In base64, nothing that a user wrote can be read as HTML or as script.
    return Template((WEB / "page.html").read_text(encoding="utf-8")).substitute(
        body=joined(".html"),
        script=joined(".js"),
        description=data_url(json.dumps(description, allow_nan=False).encode(), "application/json"),
        numbers=data_url(numbers, "application/octet-stream"),
    )


def _start_of(seed: int) -> list[str]:
    state = generator_from(seed).bit_generator.state["state"]
    return [f"{state[name]:032x}" for name in ("state", "inc")]


def ticks(
    low: float, high: float, whole: bool = False, origin: float = 0
) -> list[tuple[float, str]]:
    places = MaxNLocator(6, integer=whole, steps=[1, 2, 5, 10]).tick_values(low, high)
    return [
        (float(place), number_text(place - origin, 5)) for place in places if low <= place <= high
    ]


def json_numbers(values: Any) -> Any:
    """JSON has no NaN or infinity, so those become null."""
    return np.where(np.isfinite(values), values, np.array(None)).tolist()
