"""What the forms share: their look, their memory, and a picture for when no kernel runs."""

import io
from collections.abc import Mapping
from html import escape
from typing import Any

from .drafts import Draft

# JupyterLab styles tables only in rendered HTML, and widgets do not count as that.
STYLE = """<style>
.psolab-form .widget-html-content{line-height:1.5;min-width:0} .psolab-form p{margin:.5em 0}
.psolab-form table{border-collapse:collapse}
.psolab-form td,.psolab-form th{padding:.1em .7em;border-bottom:1px solid rgba(128,128,128,.3)}
.psolab-form input:disabled{opacity:1!important;border-color:transparent}
.psolab-form textarea{font-family:monospace;white-space:pre}
.psolab-boxes input{text-align:right;padding:0 4px!important;min-width:0}
</style>"""


def said(text: str) -> str:
    """A message as HTML. Its later lines may point into a formula, so they keep their spaces."""
    first, _, rest = text.partition("\n")
    below = f'<pre style="white-space:pre-wrap">{escape(rest)}</pre>' if rest else ""
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(first)}</p>{below}</div>'


class Form:
    """A widget with a line for messages, whose fields are kept as they are typed."""

    widget: Any

    def __init__(self) -> None:
        import ipywidgets as widgets

        self._message = widgets.HTML()

    def _say(self, text: str) -> None:
        self._message.value = said(text)

    def _remember(self, draft: Draft, fields: Mapping[str, Any]) -> None:
        """Fill the fields in as they were left, and keep each change from now on."""

        def keep(name: str, text: str) -> None:
            try:
                draft.keep(name, text)
            except (ValueError, OSError) as error:
                self._say(f"What you type will be lost when this cell is run again: {error}")

        try:
            kept = draft.read()
        except (ValueError, OSError) as error:
            kept = {}
            self._say(f"What you typed before cannot be read: {error}")
        for name, field in fields.items():
            if name in kept and kept[name] in getattr(field, "options", [kept[name]]):
                field.value = kept[name]
            field.observe(lambda change, name=name: keep(name, change.new), "value")

    def _drawn(self) -> tuple[Any, str]:
        """A figure of the empty form, and its alt text."""
        raise NotImplementedError

    def _still(self) -> Any:
        from ..show.pictures import Picture

        (figure, alt), png = self._drawn(), io.BytesIO()
        figure.savefig(png, format="png", facecolor="white", metadata={"Software": None})
        return Picture(png.getvalue(), alt)

    def _ipython_display_(self) -> None:
        from ..show.stills import display_with_still

        display_with_still(self.widget, self._still())

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        from ..show.stills import WIDGET_VIEW, view_of

        return self._still().bundle(**{WIDGET_VIEW: view_of(self.widget), "text/plain": repr(self)})
