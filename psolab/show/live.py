"""What the widgets share: a white card, a stored picture, and quick redrawing."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, cast

import ipywidgets as widgets
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from .pictures import Picture, pixels, png
from .stills import VIEW_FORMAT, WIDGET_VIEW, display_with_still, view_of

# One white card in both themes, in type that can be read from the back of a room.
CARD_STYLE = """<style>
.psolab-card { background: white; color: #1a1a1a; padding: 6px 10px; max-width: 980px;
  color-scheme: light; font-size: 17px;
  --jp-widgets-font-size: 17px; --jp-widgets-color: #1a1a1a; --jp-widgets-label-color: #1a1a1a;
  --jp-widgets-readout-color: #1a1a1a; --jp-widgets-input-color: #1a1a1a;
  --jp-widgets-input-background-color: white; --jp-ui-font-color1: #1a1a1a;
  --jp-widgets-slider-handle-background-color: white; --jp-widgets-input-border-color: #767676;
  --jp-widgets-slider-handle-border-color: #1a1a1a;
  --jp-layout-color1: white; --jp-layout-color2: #e8e8e8; --jp-layout-color3: #b5b5b5; }
.psolab-card .widget-html-content { line-height: 1.35; min-width: 0 }
.psolab-card .widget-readout { min-width: 48px }
.psolab-card td, .psolab-card th { padding: 0 7px }
.psolab-card table { border-collapse: collapse }
.psolab-card p { margin: 3px 0 }
.psolab-card code { font-size: 15px; white-space: pre-wrap }
</style>"""


class Live:
    """Controls, and a view that :meth:`refresh` redraws whenever one of them changes.

    The output carries a picture beside the widget, for a page that has no kernel. A browser sends
    a slider's next value only when the last one has been dealt with, so no backlog can build.
    """

    def __init__(self, controls: dict[str, Any], below: Sequence[Any], alt: str) -> None:
        #: The ipywidgets controls by name. Setting a ``value`` redraws the view.
        self.controls = controls
        self.alt = alt
        for control in controls.values():
            control.style.description_width = "initial"
            control.layout.width = "auto"
            control.observe(lambda _: self.refresh(), "value")
        columns = len(controls) if len(controls) <= 4 else 3
        grid = {"grid_template_columns": f"repeat({columns}, 1fr)", "grid_gap": "0 18px"}
        style = widgets.HTML(CARD_STYLE, layout={"display": "none"})
        self.widget = widgets.VBox(
            [style, widgets.GridBox([*controls.values()], layout=grid), *below]
        )
        self.widget.add_class("psolab-card")
        self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def poster(self) -> bytes:
        raise NotImplementedError

    def for_browser(self) -> tuple[str, dict[str, Any]] | None:
        """The name and description of a view in ``web/`` that does the same, if there is one."""
        return None

    def view(self) -> dict[str, Any] | None:
        """That view with the present controls, as it is stored beside the still."""
        if not (same := self.for_browser()):
            return None
        controls = [_described(*pair) for pair in self.controls.items() if pair[0] != "answer"]
        return {"format": VIEW_FORMAT, "name": same[0], **same[1], "controls": controls}

    def _ipython_display_(self) -> None:
        display_with_still(self.widget, Picture(self.poster(), self.alt), self.view())

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return Picture(self.poster(), self.alt).bundle(**{WIDGET_VIEW: view_of(self.widget)})

    def __repr__(self) -> str:
        return self.alt


def _described(name: str, control: Any) -> dict[str, Any]:
    described = {"name": name, "label": control.description, "value": control.value}
    if hasattr(control, "min"):
        return described | {"range": [control.min, control.max, control.step]}
    options = [option[1] if isinstance(option, tuple) else option for option in control.options]
    return described | {"options": options, "ordered": isinstance(control, widgets.SelectionSlider)}


def slider(name: str, value: float, low: float, high: float, step: float = 0.01) -> Any:
    if step == 1:
        return widgets.IntSlider(value, min=low, max=high, description=name)
    return widgets.FloatSlider(value, min=low, max=high, step=step, description=name)


def image(width: str = "100%") -> Any:
    return widgets.Image(format="png", layout={"width": width, "object_fit": "contain"})


def coefficient_sliders() -> dict[str, Any]:
    return {
        "inertia": slider("w", 0.73, 0, 1.2),
        "c1": slider("c1", 1.5, 0, 4),
        "c2": slider("c2", 1.5, 0, 4),
    }


def slider_values(controls: dict[str, Any]) -> dict[str, Any]:
    """The controls' values, without the float noise that a slider's steps gather."""
    return {
        name: round(control.value, 10) if isinstance(control.value, float) else control.value
        for name, control in controls.items()
    }


class Stage:
    """A figure whose fixed parts are drawn once. Each frame draws only the ``moving`` artists."""

    def __init__(self, drawn: Figure, moving: Iterable[Artist]) -> None:
        self.figure, self._moving = drawn, list(moving)
        self._canvas = cast(Any, drawn.canvas)
        self._canvas.draw()  # the layout must leave room for the moving parts
        drawn.set_layout_engine("none")
        self._with_moving(lambda artist: artist.set_visible(False))
        self._canvas.draw()
        self._backdrop = self._canvas.copy_from_bbox(drawn.bbox)
        self._with_moving(lambda artist: artist.set_visible(True))

    def frame(self, small: bool = False) -> bytes:
        self._canvas.restore_region(self._backdrop)
        self._with_moving(self.figure.draw_artist)
        return png(pixels(self.figure), small)

    def backdrop(self) -> bytes:
        """The fixed parts alone."""
        self._canvas.restore_region(self._backdrop)
        return png(pixels(self.figure))

    def _with_moving(self, action: Callable[[Artist], object]) -> None:
        for artist in self._moving:
            action(artist)
