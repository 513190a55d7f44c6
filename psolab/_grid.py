"""A small table that shows itself as HTML in a notebook and as plain text anywhere else.

It uses the standard library alone, so every layer may return one.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape

MOST_ROWS = 40
MOST_COMPONENTS = 6
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def number_text(value: float, digits: int = 6) -> str:
    """A number to so many significant digits, never as "-0"."""
    return f"{value + 0.0:.{digits}g}"


def axis_name(coordinate: int) -> str:
    """The name of a coordinate, such as x₁."""
    return f"x{coordinate}".translate(SUBSCRIPTS)


def point_text(point: Iterable[float], digits: int = 6) -> str:
    """A point as "(1, 2)", one coordinate bare, and a long one shortened."""
    parts = [number_text(value, digits) for value in point]
    if len(parts) > MOST_COMPONENTS:
        parts = [*parts[:3], f"… {len(parts) - 4} more …", parts[-1]]
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"


@dataclass(frozen=True, repr=False)
class Grid:
    """Rows under a header. Everything in it is text, and is escaped in HTML.

    ``styles`` maps (row, column) to CSS for that cell. Rows past ``most_rows`` are left out.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    caption: str = ""
    styles: Mapping[tuple[int, int], str] = field(default_factory=dict)
    most_rows: int | None = MOST_ROWS

    def _shown(self) -> list[list[str]]:
        rows = [
            [number_text(cell) if isinstance(cell, float) else str(cell) for cell in row]
            for row in self.rows[: self.most_rows]
        ]
        if hidden := len(self.rows) - len(rows):
            rows.append([f"… {hidden} more", *[""] * (len(rows[0]) - 1)])
        return rows

    def _is_prose(self, column: int, rows: list[list[str]]) -> bool:
        cells = [row[column] for row in rows if row[column]]
        return 2 * sum(cell[0].isalpha() for cell in cells) > len(cells)

    def __repr__(self) -> str:
        rows = self._shown()
        lines = [list(self.header), *rows] if self.header else rows
        formats = [
            f"{'<' if self._is_prose(index, rows) else '>'}{max(map(len, column))}"
            for index, column in enumerate(zip(*lines, strict=True))
        ]
        text = ["  ".join(map(format, line, formats)).rstrip() for line in lines]
        return "\n".join([self.caption, *text] if self.caption else text)

    def _repr_html_(self) -> str:
        rows = self._shown()
        columns = len(self.header or rows[0]) if self.header or rows else 0
        sides = ["left" if self._is_prose(index, rows) else "right" for index in range(columns)]

        def line(tag: str, index: int, cells: Sequence[str]) -> str:
            parts = []
            for column, cell in enumerate(cells):
                style = f"text-align:{sides[column]};{self.styles.get((index, column), '')}"
                parts.append(f'<{tag} style="{escape(style)}">{escape(cell)}</{tag}>')
            return f"<tr>{''.join(parts)}</tr>"

        caption = f"<p>{escape(self.caption)}</p>" if self.caption else ""
        head = f"<thead>{line('th', -1, self.header)}</thead>" if self.header else ""
        body = "".join(line("td", index, row) for index, row in enumerate(rows))
        # The classes stop MathJax from reading a user's dollar signs as formulas.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore">{caption}'
            f'<table style="margin-left:0;font-size:1em;table-layout:auto">'
            f"{head}<tbody>{body}</tbody></table></div>"
        )


class ShownAsGrid:
    """Gives a class both displays from its ``_grid`` method."""

    def _grid(self) -> Grid:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self._grid())

    def _repr_html_(self) -> str:
        return self._grid()._repr_html_()
