"""A stored output as the site shows it: live where it can be, with a still for paper."""

from base64 import b64decode
from html import escape
from typing import Any

from ..show.folding import FOLD
from ..show.pages import SHARED, Player, page
from ..show.pictures import Picture
from ..show.stills import VIEW, VIEW_FORMAT, WIDGET_VIEW

PLAYER = '<div class="psolab-player"'


def prepare(output: Any, unfolded: bool) -> None:
    """Change one output in place."""
    data, metadata = output.get("data", {}), output.get("metadata", {})
    data.pop(WIDGET_VIEW, None)
    if "text/html" not in data:
        return
    html, view = data["text/html"], metadata.pop(VIEW, {})
    if "image/png" in data:
        still = Picture(b64decode(data["image/png"]), metadata.get("image/png", {}).get("alt", ""))
        # A view that a newer psolab stored stays a picture.
        if view.get("format") == VIEW_FORMAT and view.get("name") in SHARED:
            html = Player(page(view["name"], view), still).html()
        paper = f'<img class="paper" src="data:image/png;base64,{data["image/png"]}"'
        html = html.replace(PLAYER, f'{paper} alt="{escape(still.alt)}">{PLAYER}', 1)
    data["text/html"] = html.replace(FOLD, f"{FOLD} open") if unfolded else html
