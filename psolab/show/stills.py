"""The picture that stands in for a widget wherever no kernel is running."""

from typing import Any

import ipywidgets as widgets
from IPython.display import display

from .pictures import Picture, caption

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
#: The key of a view in an output's metadata. It holds its format, its name and its description.
VIEW, VIEW_FORMAT = "psolab", 1
# A saved widget without its kernel is drawn as "model not found". This hides that.
HIDE_DEAD_WIDGET = (
    "<style>.jp-OutputArea-child:has(.psolab-still) + .jp-OutputArea-child"
    ":has(.lm-Panel, .jupyter-widgets):not(:has(.psolab-live)) {display:none}</style>"
)


def view_of(widget: Any) -> dict[str, Any]:
    """What an output holds to show a widget. ipywidgets 7, which Colab has, cannot be asked."""
    return {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}


def display_with_still(widget: Any, picture: Picture, view: dict[str, Any] | None = None) -> None:
    """Show a widget, and keep its picture in the notebook.

    They are two outputs, because JupyterLab would choose the widget from one even after its kernel
    had gone. For as long as the widget lives, it hides the picture. ``view`` is stored with the
    picture, so that the exported site can show the same controls without a kernel.
    """
    style = widgets.HTML(layout={"display": "none"})
    live = widgets.VBox([style, widget])
    live.add_class("psolab-live")
    mark = f'data-widget="{live.model_id}"'
    style.value = f"<style>[{mark}], .jp-OutputArea-child:has([{mark}]) {{display:none}}</style>"
    still = f'<div class="psolab-still" {mark}>{picture.html()}{caption("use its controls")}</div>'
    data, metadata = picture.bundle(**{"text/html": still + HIDE_DEAD_WIDGET})
    display(data, metadata=metadata | ({VIEW: view} if view else {}), raw=True)
    display({WIDGET_VIEW: view_of(live)}, raw=True)
