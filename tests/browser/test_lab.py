"""The lessons in a real JupyterLab."""

import nbformat
from playwright.sync_api import expect

from psolab._paths import NOTEBOOKS
from psolab.course.copying import copy_course
from tools.browser import command, jupyter_lab, open_notebook

expect.set_options(timeout=60_000)


def run_all(page, lab, name):
    open_notebook(page, lab, name)
    command(page, "notebook:run-all-cells")
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)


def scroll_to(page, name, code):
    cells = nbformat.read(NOTEBOOKS / name, 4).cells
    index = next(
        i for i, cell in enumerate(cells) if cell.cell_type == "code" and code in cell.source
    )
    page.evaluate("index => jupyterapp.shell.currentWidget.content.scrollToItem(index)", index)
    return page.locator(f".jp-Cell[data-windowed-list-index='{index}']")


def control(card, label):
    return card.locator(".widget-hslider, .widget-dropdown").filter(
        has=card.page.get_by_text(label, exact=True)
    )


def changes_picture(card, action):
    before = card.locator("img").get_attribute("src")
    action()
    expect(card.locator("img")).not_to_have_attribute("src", before)


def is_a_still_that_says_so(cell):
    image = cell.locator(".jp-OutputArea img")
    expect(image).to_be_visible()
    assert image.evaluate("image => image.naturalWidth") > 400
    expect(cell.get_by_text("Run → Run All Cells")).to_be_visible()
    expect(cell.get_by_text("model not found")).to_be_hidden()


def test_on_first_opening_the_players_work_unless_the_lesson_was_changed(page, tmp_path):
    first, changed = "00_start_here.ipynb", "02_two_dimensions.ipynb"
    course = tmp_path / "course"
    list(copy_course(course))
    notebook = nbformat.read(course / changed, 4)
    notebook.cells[0].source += " A note of my own."
    nbformat.write(notebook, course / changed)
    with jupyter_lab(["psolab", "lab", str(course)], tmp_path) as address:
        page.goto(address)
        expect(page.get_by_role("heading", name="00 · Start here")).to_be_visible()
        expect(page.get_by_text("Set-up: run this first")).to_be_visible()
        expect(page.get_by_text("ModuleNotFoundError").first).to_be_hidden()
        flock = scroll_to(page, first, "show.flock(")
        expect(flock.frame_locator("iframe").locator("#play")).to_be_visible()
        expect(flock.get_by_text("still picture")).to_have_count(0)
        answer = page.locator(".jp-MarkdownCell details").filter(has_text="no bird leads")
        expect(answer.locator("p")).to_be_hidden()
        answer.locator("summary").click()
        expect(answer.locator("p")).to_be_visible()
        player = scroll_to(page, first, "show.play(").frame_locator("iframe")
        player.locator("#play").click()
        expect(player.locator("#move")).not_to_contain_text("move 0 ")
        is_a_still_that_says_so(scroll_to(page, first, "show.playground("))

        open_notebook(page, address, changed)
        cell = scroll_to(page, changed, "show.play(")
        is_a_still_that_says_so(cell)
        expect(cell.locator("iframe")).to_have_count(0)


def test_widgets_work_and_then_show_their_pictures_after_save_shutdown_and_reopening(page, lab):
    name, widgets = "01_maximize_a_parabola.ipynb", ("show.inspector(", "practice.worksheet(")
    run_all(page, lab, name)
    for code in widgets:
        cell = scroll_to(page, name, code)
        expect(cell.locator(".psolab-live")).to_be_visible()
        expect(cell.get_by_text("still picture")).to_be_hidden()
    result = scroll_to(page, name, "show.folded(").locator("details")
    expect(result.locator("pre").first).to_be_hidden()
    the_inspector_holds_the_result_back_until_a_click(page, name)
    command(page, "docmanager:save")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")

    open_notebook(page, lab, name)
    for code in widgets:
        cell = scroll_to(page, name, code)
        expect(cell.get_by_text("model not found")).to_have_count(
            1
        )  # the widget is saved, and dead
        is_a_still_that_says_so(cell)
    player = scroll_to(page, name, "show.play(").frame_locator("iframe")
    expect(player.locator("#move")).to_have_text("move 0 of 3")


def test_the_player_and_the_playground(page, lab):
    name = "00_start_here.ipynb"
    run_all(page, lab, name)
    player = scroll_to(page, name, "show.play(").frame_locator("iframe")
    player.locator("#scrub").fill("12")
    page.keyboard.press("ArrowRight")
    expect(player.locator("#move")).to_have_text("move 13 of 80")

    card = scroll_to(page, name, "show.playground(").locator(".psolab-card")
    for label, key, code in [
        ("w", "ArrowRight", "inertia=0.74"),
        ("particles", "ArrowLeft", "particles=19"),
        ("velocity limit", "Home", "velocity_limit=0.1"),
    ]:
        handle = control(card, label).locator(".noUi-handle")
        changes_picture(card, lambda handle=handle, key=key: handle.press(key))
        expect(card.locator("code")).to_contain_text(code)
    for label, option in ("function", "ackley"), ("topology", "ring"):
        menu = control(card, label).locator("select")
        changes_picture(card, lambda menu=menu, option=option: menu.select_option(option))
        expect(card.locator("code")).to_contain_text(option)


def the_inspector_holds_the_result_back_until_a_click(page, name):
    card = scroll_to(page, name, "show.inspector(").locator(".psolab-card")
    expect(card).to_contain_text("0.7 × (−0.3292)")
    expect(card).not_to_contain_text("−0.1919")
    changes_picture(card, card.get_by_role("button", name="Show the result").click)
    expect(card).to_contain_text("= −0.1919")
    expect(card).to_contain_text("pbest stays")
    changes_picture(card, lambda: control(card, "particle").locator("select").select_option("2"))
    expect(card).to_contain_text("0.7 × 0.3185")
    expect(card).to_contain_text("v = their sum = ?")

    # On a projector with the side bar open, and the longest numbers, no line wraps or is cut off.
    page.evaluate("jupyterapp.shell.activateById('filebrowser')")
    control(card, "particle").locator("select").select_option("3")
    control(card, "iteration").locator("select").select_option("3")
    expect(card).to_contain_text("0.7 × 0.8137")
    card.get_by_role("button", name="Show the result").click()
    expect(card).to_contain_text("pbest changes")
    equation = card.locator(".psolab-equation")
    assert equation.evaluate("box => box.scrollWidth <= box.clientWidth")
    assert all(row.bounding_box()["height"] < 35 for row in equation.locator("tr").all())
    table, room = card.locator("table").last.bounding_box(), card.bounding_box()
    assert table["x"] + table["width"] <= room["x"] + room["width"]


def test_the_stability_plane_answers_its_sliders(page, lab):
    name = "06_stability.ipynb"
    run_all(page, lab, name)
    card = scroll_to(page, name, "show.stability_explorer(").locator(".psolab-card")
    expect(card).to_contain_text("Stable:")
    changes_picture(card, lambda: control(card, "c1 + c2").locator(".noUi-handle").press("End"))
    expect(card).to_contain_text("not even the mean")
