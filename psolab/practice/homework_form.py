"""Check my homework: any book's problem and table, typed into a form."""

from typing import Any

from .._colours import INK
from ..worked import Problem
from ..worked.formulas import Formula, objective_from
from .drafts import Draft
from .forms import STYLE, Form, said
from .marking import check
from .pages import Solution
from .report import Report
from .typed_problem import FIELDS, typed_problem

#: The fields, row by row, under their headings.
SECTIONS = {
    "The question": [
        ["formula"],
        ["goal", "inertia", "c1", "c2"],
        ["positions", "velocities"],
        ["r1", "r2"],
    ],
    "Only if the question has them": [
        ["pbest", "gbest"],
        ["moves", "velocity_limit"],
        ["bounds", "walls", "update"],
        ["r3"],
    ],
    "Your answer": [["table"]],
}
LINES = {"r1": 2, "r2": 2, "r3": 2, "table": 7}
BUTTONS = ("Check my table", "Show the full working")


class Homework(Form):
    """Fields for a problem and a table, and buttons for the verdict and the working."""

    def __init__(self, name: str) -> None:
        import ipywidgets as widgets

        super().__init__()
        #: The widget of each field. Its ``value`` is the text in it.
        self.fields: dict[str, Any] = {field: self._field(field) for field in FIELDS}
        self._typeset = widgets.HTML(layout={"margin": "0 0 0 6.5em"})
        self.fields["formula"].observe(lambda _: self._show_formula(), "value")
        for field in self.fields.values():
            field.observe(lambda _: self._say(""), "value")  # an old verdict would mislead
        self._remember(Draft("homework", str(name)), self.fields)
        children = [widgets.HTML(f"{STYLE}<h3 style='margin:0'>Check my homework</h3>")]
        for heading, rows in SECTIONS.items():
            children.append(widgets.HTML(f"<b>{heading}</b>"))
            for row in rows:
                children.append(widgets.HBox([self.fields[field] for field in row]))
                children += [self._typeset] * (row == ["formula"])
        buttons = [widgets.Button(description=text, layout={"width": "14em"}) for text in BUTTONS]
        buttons[0].button_style = "primary"
        buttons[0].on_click(lambda _: self._answer(self.check))
        buttons[1].on_click(lambda _: self._answer(lambda: Solution(self.problem)))
        self.widget = widgets.VBox(
            [*children, widgets.HBox(buttons), self._message], layout={"max_width": "64em"}
        ).add_class("psolab-form")

    @staticmethod
    def _field(name: str) -> Any:
        import ipywidgets as widgets

        label, hint = FIELDS[name]
        options: dict[str, Any] = {
            "description": label,
            "style": {"description_width": "6em"},
            "layout": {"width": "auto", "flex": "1 1 0", "min_width": "0"},
        }
        if isinstance(hint, dict):
            return widgets.Dropdown(options=list(hint), **options)
        if name in LINES:
            return widgets.Textarea(placeholder=hint, rows=LINES[name], **options)
        return widgets.Text(placeholder=hint, **options)

    @property
    def problem(self) -> Problem:
        """The problem in the fields."""
        return typed_problem({name: field.value for name, field in self.fields.items()})

    def check(self) -> Report:
        """Check the table in the last field."""
        problem, table = self.problem, self.fields["table"].value
        if not table.strip():
            raise ValueError(f"Paste your table first, or press {BUTTONS[1]!r}.")
        return check(problem, f"{table}\n")

    def _show_formula(self) -> None:
        typed = self.fields["formula"].value
        try:
            f = objective_from(typed) if typed.strip() else ""
        except ValueError as error:
            self._typeset.value = said(str(error))
        else:
            self._typeset.value = f._repr_html_() if isinstance(f, Formula) else str(f)

    def _answer(self, work: Any) -> None:
        try:
            answer = work()
        except (ValueError, TypeError, OverflowError) as error:
            self._say(f"Nothing was worked out. {error}")
            return
        asked = "<p><b>The question, as it was read</b></p>" + self.problem._grid()._repr_html_()
        self._message.value = answer._repr_html_() + asked * isinstance(answer, Report)

    def __repr__(self) -> str:
        return (
            "The form 'Check my homework', with fields for the formula, the settings, the start, "
            "the random numbers and your table."
        )

    def _drawn(self) -> tuple[Any, str]:
        from matplotlib.figure import Figure
        from matplotlib.patches import Rectangle

        figure = Figure((9.6, 5.05), dpi=90, facecolor="white")
        axes = figure.add_axes((0.01, 0.01, 0.98, 0.98), xlim=(0, 1), ylim=(18.8, 0))
        axes.set_axis_off()

        def write(x: float, y: float, text: str, **style: Any) -> None:
            style = {"va": "top", "fontsize": 9, "color": INK, **style}
            axes.text(x, y + 0.25, text, parse_math=False, **style)

        def box(x: float, y: float, width: float, height: float, colour: str) -> None:
            axes.add_patch(Rectangle((x, y), width, height, facecolor=colour, edgecolor="0.6"))

        write(0, 0, "Check my homework", weight="bold", fontsize=12)
        y = 1.2
        for heading, rows in SECTIONS.items():
            write(0, y, heading, weight="bold")
            y += 1
            for row in rows:
                height = 0.4 + 0.55 * min(LINES.get(row[0], 1), 5)
                for column, name in enumerate(row):
                    (label, hint), x = FIELDS[name], column / len(row) + 0.09
                    write(x - 0.006, y, label, ha="right")
                    box(x, y, 1 / len(row) - 0.092, height, "white")
                    shown = hint if isinstance(hint, str) else next(iter(hint))
                    write(x + 0.006, y, shown, color="0.4", fontsize=8)
                y += height + 0.2
        for column, text in enumerate(BUTTONS):
            box(0.2 * column, y, 0.19, 1, "0.9")
            write(0.2 * column + 0.095, y, text, ha="center")
        return figure, repr(self)


def homework(name: str = "homework") -> Homework:
    """A form for any book's problem. What you type is kept, apart for each ``name``."""
    return Homework(name)
