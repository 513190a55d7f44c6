"""Slides that a lecturer writes into a cell's metadata."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from psolab.course.site import export_site
from psolab.course.slides import deck_cells


def lesson(*body, **stored):
    html = '<p>Both</p><table><tr><td>7</td></tr></table><img src="a.png">'
    outputs = [new_output("stream", text="one"), new_output("display_data", {"text/html": html})]
    slides = {"format": 1, "slides": [{"heading": "A point", "body": list(body), "minutes": 2}]}
    return [
        new_markdown_cell("# Mine\n\n$$a$$ and $$b$$\n\n| x |\n|---|\n| 1 |\n\nEnd", id="text"),
        new_code_cell(
            "if x:\n    y = 1\n    z = 2", outputs=outputs, metadata={"psolab": slides | stored}
        ),
    ]


def test_a_slide_quotes_its_cell_and_others_and_waits_for_clicks():
    body = (
        "{code 2-3}",
        "{click}",
        "{formula 2 of text}",
        "{table of text}",
        "{output 1}",
        "{table}",
    )
    plain, *made = deck_cells(lesson(*body))
    assert plain.id == "text"
    assert [(cell.metadata.slideshow["slide_type"], cell.source.strip()) for cell in made[:5]] == [
        ("slide", "## A point"),
        ("notes", "**2 min.**"),
        ("-", "y = 1\nz = 2"),
        ("fragment", "$$b$$"),
        ("-", "| x |\n|---|\n| 1 |"),
    ]
    assert [output.text for output in made[5].outputs] == ["one"]
    assert made[6].outputs[0].data["text/html"] == "<table><tr><td>7</td></tr></table>"


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (lesson("{output 3}"), "finds nothing"),
        (lesson("{code of gone}"), "names no cell"),
        (lesson("{ouput}"), "not understood"),
        (lesson("It is {click} 42"), "whole item"),
        (lesson("$\frac{1}{2}$"), "backslash"),
        (lesson(slide=[]), "'slide' is not one of"),
        (lesson(slides=[{"heading": "A", "body": [], "notes": ""}]), "'notes' is not one of"),
        (lesson(slides=[{"heading": "A", "body": [], "minutes": "2 min"}]), "must be a number"),
        (lesson(format=2), "Upgrade psolab"),
        (lesson(format=2, theme="dark"), "Upgrade psolab"),
        (lesson(slides=[{"body": []}]), "heading"),
        (lesson(slides="all"), "heading"),
    ],
)
def test_a_mistake_is_named_before_anything_is_written(tmp_path, cells, cause):
    nbformat.write(new_notebook(cells=cells), tmp_path / "mine.ipynb")
    with pytest.raises(ValueError, match=f"mine.ipynb, the slides of cell 2 .*{cause}"):
        export_site(tmp_path, tmp_path / "site")
    assert not (tmp_path / "site").exists()
