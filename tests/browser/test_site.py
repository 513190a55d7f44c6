"""The exported site, opened from files with every outside request blocked."""

import re
from urllib.parse import urlsplit
from urllib.request import url2pathname

import nbformat
import pytest
from playwright.sync_api import expect

from psolab._paths import NOTEBOOKS
from psolab.cli import main

LESSONS = sorted(NOTEBOOKS.glob("*.ipynb"))
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
LIVE = re.compile(r"show\.(play|tour|flock|inspector|playground|stability_explorer)\(")
MEASURE_SLIDES = """() => Reveal.getHorizontalSlides().map((_, index) => {
  Reveal.slide(index, 0, -1);
  const slide = Reveal.getCurrentSlide(), all = selector => [...slide.querySelectorAll(selector)];
  const shown = selector => all(selector).filter(part => part.clientWidth);
  const words = part => part.innerText.match(/\\S*[a-z]{2}\\S*/gi)?.length ?? 0;
  const sum = numbers => numbers.reduce((one, other) => one + other, 0);
  all('.fragment').forEach(part => Object.assign(part.style, { transition: 'none' }));
  const clicks = all('.fragment').filter(part => getComputedStyle(part).opacity === '0').length;
  Reveal.slide(index, 0, 99);
  const outside = box => box.top < 0 || box.left < 0 || box.right > 1280 || box.bottom > 700;
  return {
    heading: slide.firstElementChild.querySelector('h1, h2')?.innerText,
    notes: slide.querySelector('aside.notes')?.textContent.trim(),
    text: slide.innerText,
    words: sum(shown('.jp-MarkdownOutput').map(words)),
    lines: sum(shown('.highlight pre').map(code => code.innerText.trim().split('\\n').length)),
    clicks,
    shrunk: slide.style.getPropertyValue('--fit') < 1,
    clipped: shown('pre, table, img, iframe, svg, p, li, .jp-OutputArea').some(part =>
      outside(part.getBoundingClientRect()) || part.scrollWidth > part.clientWidth + 2),
  };
})"""
CLIPPED_ON_PAPER = """() => [...document.querySelectorAll('pre, table, img, mjx-container')]
  .filter(part => part.checkVisibility())
  .filter(part => part.getBoundingClientRect().right > innerWidth + 1
    || part.matches('pre') && part.scrollWidth > part.clientWidth + 1)
  .map(part => part.outerHTML.slice(0, 200))"""


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    built = tmp_path_factory.mktemp("site") / "built"
    assert main(["export", str(built)]) == 0
    return built.rename(built.with_name("on a stick"))


@pytest.fixture
def visit(page, site):
    problems = []
    page.on("pageerror", lambda error: problems.append(error))
    page.on("requestfailed", lambda request: problems.append(request.url))
    yield lambda name: page.goto((site / name).as_uri())
    assert problems == []


def open_deck(page, visit, name):
    visit(f"{name}.slides.html")
    page.wait_for_function("Reveal.isReady()")


def assert_responds(view):
    """Use its first control, as a reader would. The picture must change."""
    view.scroll_into_view_if_needed()
    inside = view.content_frame
    canvas, control = inside.locator("canvas"), inside.locator("#answer, [type=range], #scatter")
    before = canvas.evaluate("canvas => canvas.toDataURL()")
    control.first.press("End" if control.first.get_attribute("type") == "range" else "Enter")
    assert canvas.evaluate("canvas => canvas.toDataURL()") != before


@each_lesson
def test_a_page_on_a_screen_on_a_phone_and_on_paper(page, visit, site, path):
    cells = nbformat.read(path, 4).cells
    visit(f"{path.stem}.html")
    page.evaluate("MathJax.startup.promise")
    formulas = sum(cell.source.count("$$") for cell in cells if cell.cell_type == "markdown") // 2
    expect(page.locator("mjx-container[display] > svg")).to_have_count(formulas)
    expect(page.locator("[data-mjx-error]")).to_have_count(0)
    assert page.evaluate("[...document.images].every(image => image.naturalWidth && image.alt)")
    for link in page.evaluate("[...document.links].map(link => link.href)"):
        assert (site / url2pathname(urlsplit(link).path)).is_file()
    assert "# Check:" not in page.locator("main").text_content()

    # Whatever the markup: all that a reader sees of these cells is their summaries.
    folded = [c for c in cells if {"answer", "solution"} & set(c.metadata.get("tags", []))]
    assert len(folded) >= 4 or path.stem == "numpy_primer"
    seen = page.locator(".celltag_answer, .celltag_solution").all_inner_texts
    summaries = [" ".join(re.findall("<summary>(.*?)</summary>", cell.source)) for cell in folded]
    assert [" ".join(text.split()) for text in seen()] == summaries
    page.evaluate("document.querySelectorAll('main summary').forEach(fold => fold.click())")
    assert all(len(text) > len(shut) + 20 for text, shut in zip(seen(), summaries, strict=True))

    for view in page.locator("iframe").all():
        assert_responds(view)
    wanted = [c for c in cells if c.cell_type == "code" and LIVE.search(c.source)]
    assert page.locator("iframe").count() == sum("rule=" not in cell.source for cell in wanted)

    for width in 1280, 360:
        page.set_viewport_size({"width": width, "height": 720})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.set_viewport_size({"width": 672, "height": 720})  # A4, less its margins
    page.emulate_media(media="print")
    assert page.evaluate(CLIPPED_ON_PAPER) == []


@each_lesson
def test_every_slide_has_a_heading_and_notes_shows_no_assertion_and_fits(page, visit, path):
    open_deck(page, visit, path.stem)
    slides = page.evaluate(MEASURE_SLIDES)
    assert 12 < len(slides) < 25
    for number, slide in enumerate(slides):
        assert slide["heading"] and re.match(r"[\d.]+ min\. \w", slide["notes"]), slide
        assert not re.search(r"assert|np\.testing|\.confirm\(|\{click\}", slide["text"]), slide
        assert slide["words"] <= 55 and slide["lines"] <= 12, slide
        assert not slide["clipped"] and not slide["shrunk"], slide
        assert slide["clicks"] or not slide["heading"].startswith("Your turn"), slide
        if page.locator(f".slides > section:nth-child({number + 1}) iframe").count():
            page.evaluate("number => Reveal.slide(number, 0, 99)", number)
            assert_responds(page.locator("section.present iframe"))


def test_a_handout_leaves_the_solutions_out_or_gathers_them_at_the_end(page, visit):
    visit("02_two_dimensions.html")
    solutions, folds = page.locator(".celltag_solution pre"), page.locator(".psolab-folded").count()
    for wanted in False, True:
        page.emulate_media(media="screen")
        page.locator("#solutions").set_checked(wanted)
        page.emulate_media(media="print")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert {code.is_visible() for code in solutions.all()} == {wanted}
        assert page.locator(".gathered .celltag_solution pre").count() == wanted * solutions.count()
        expect(page.locator(".gathered .celltag_answer p").first).to_be_visible()
        assert ("Hint" in page.locator("main").inner_text()) == wanted
        assert page.locator(".gathered .psolab-folded").count() == folds > 0
        expect(page.locator("img.paper").first).to_be_visible()
        page.evaluate("dispatchEvent(new Event('afterprint'))")
    page.emulate_media(media="screen")
    assert not any(code.is_visible() for code in solutions.all())


def test_a_deck_prints_a_slide_to_a_sheet(page, visit):
    open_deck(page, visit, "02_two_dimensions")
    sheets = re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))
    assert len(sheets) == page.evaluate("Reveal.getHorizontalSlides().length")


def test_on_a_phone_a_wide_table_scrolls_and_a_figure_is_enlarged(page, visit):
    page.set_viewport_size({"width": 360, "height": 720})
    visit("01_maximize_a_parabola.html")
    tables = page.locator("main table")
    assert tables.evaluate_all(
        "all => all.some(table => (table.scrollLeft = 50, table.scrollLeft))"
    )
    page.locator(".jp-OutputArea img:visible").first.click()
    assert page.locator("dialog img").bounding_box()["width"] > 2 * 360
    page.get_by_role("button", name="Close").click()
    expect(page.locator("dialog")).to_have_count(0)


def test_a_credit_leads_to_the_bibliography(page, visit):
    visit("00_start_here.html")
    page.get_by_role("link", name="Reynolds (1987)").first.click()
    expect(page.locator("main")).to_contain_text("Flocks, herds and schools")


def test_the_contents_lead_to_slides_whose_player_plays_and_heeds_a_clicker(page, visit):
    visit("index.html")
    page.get_by_role("link", name="slides").first.click()
    page.wait_for_function("window.Reveal?.isReady()")
    for _ in range(40):
        if page.locator("section.present iframe[srcdoc*=scrub]").count():
            break
        page.keyboard.press("ArrowRight")
    player = page.frame_locator("section.present iframe")
    player.locator("#play").click()
    expect(player.locator("#move")).not_to_contain_text("move 0 ")
    place = page.evaluate("JSON.stringify(Reveal.getIndices())")
    page.keyboard.press("PageDown")
    page.wait_for_function("place => JSON.stringify(Reveal.getIndices()) !== place", arg=place)
    page.keyboard.press("PageDown")  # past the answer, to a slide with no view
    page.wait_for_function("document.activeElement === document.body")
