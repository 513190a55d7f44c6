"""Figures in the course's style, as small PNGs with alt text. No global setting is changed."""

import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .._colours import SERIES
from .folding import Folded

DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
STYLE: Any = {
    "font.size": 13,
    "axes.titlesize": 14,
    "legend.fontsize": 12,
    "legend.framealpha": 0.9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=SERIES, linestyle=DASHES),
    "lines.linewidth": 2,
}


@contextmanager
def course_style() -> Iterator[None]:
    """The course's look on a white page, whatever style the notebook has chosen."""
    families = ("axes", "figure", "font", "grid", "legend", "text", "xtick", "ytick")
    plain: Any = {
        name: value for name, value in mpl.rcParamsDefault.items() if name.startswith(families)
    }
    with mpl.rc_context(plain | STYLE):
        yield


def new_figure(width: float, height: float, **options: Any) -> Figure:
    """A figure that pyplot does not know of, so it is never shown twice. 100 pixels an inch."""
    made = Figure((width, height), dpi=100, **{"layout": "compressed", **options})
    FigureCanvasAgg(made)
    return made


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def literal(text: object) -> str:
    """A user's text, so that matplotlib does not read its dollar signs as a formula."""
    return str(text).replace("$", r"\$")


def pixels(drawn: Figure) -> Image.Image:
    """What is on the figure's canvas now."""
    canvas: Any = drawn.canvas
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def png(image: Image.Image, small: bool = True) -> bytes:
    """Encode for size, with a palette, or else for speed."""
    buffer = io.BytesIO()
    if small:
        _with_palette(image).save(buffer, "PNG")
    else:
        image.save(buffer, "PNG", compress_level=1)
    return buffer.getvalue()


def _with_palette(image: Image.Image) -> Image.Image:
    """Each of Pillow's methods alone would tint either the large areas or the small marks."""
    methods = Image.Quantize.MEDIANCUT, Image.Quantize.FASTOCTREE
    palette = np.concatenate([image.quantize(128, way).getpalette() or [] for way in methods])
    choices = palette.reshape(-1, 3).astype(np.int32)
    packed = np.asarray(image.convert("RGBA")).view(np.uint32).ravel()
    colours, places = np.unique(packed, return_inverse=True)
    channels = colours.view(np.uint8).reshape(-1, 4)[:, :3].astype(np.int32)
    nearest = ((choices**2).sum(axis=1) - 2 * channels @ choices.T).argmin(axis=1)
    indexed = Image.frombytes("P", image.size, nearest.astype(np.uint8)[places].tobytes())
    indexed.putpalette(palette.tolist())
    return indexed


def rendered(drawn: Figure) -> bytes:
    drawn.canvas.draw()
    return png(pixels(drawn))


def data_url(content: bytes, kind: str = "image/png") -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def caption(action: str) -> str:
    """What a still says about bringing it to life."""
    return (
        '<p class="psolab-caption" style="font-size:.9em;font-style:italic">'
        f"This is a still picture. To {action}, choose Run → Run All Cells in Jupyter.</p>"
    )


class Picture:
    """A PNG and its alt text. JupyterLab only gives alt text to an image inside HTML."""

    def __init__(self, content: bytes, alt: str) -> None:
        self.content, self.alt = content, alt

    def html(self) -> str:
        source = data_url(self.content)
        return f'<img src="{source}" alt="{escape(self.alt)}" style="max-width:100%">'

    def bundle(self, **others: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data = {
            "text/plain": self.alt,
            "text/html": self.html(),
            "image/png": base64.b64encode(self.content).decode(),
        }
        return data | others, {"image/png": {"alt": self.alt}}

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return self.bundle()


@contextmanager
def figure(
    alt: str,
    columns: int = 1,
    rows: int = 1,
    size: tuple[float, float] | None = None,
    *,
    folded: bool = False,
    **subplot_options: Any,
) -> Iterator[Any]:
    """Axes to draw on, shown with their alt text when the ``with`` block ends.

    With ``folded=True`` the figure waits behind a click, so that the reader can predict it first.

    with show.figure("A bowl.") as ax:
        show.landscape(sphere, [(-5, 5)] * 2, ax=ax)
    """
    with course_style():
        drawn = new_figure(*(size or (7.5 if columns == 1 else 9.6, 4.0 if rows == 1 else 5.4)))
        yield drawn.subplots(rows, columns, **subplot_options)
        picture = Picture(rendered(drawn), alt)
        display(Folded([picture]) if folded else picture)
