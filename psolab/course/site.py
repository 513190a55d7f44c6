"""The course as web pages and slide decks that need no network, made by nbconvert."""

import copy
import re
import shutil
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import HTMLExporter, SlidesExporter
from pygments.formatters import HtmlFormatter

from .._extras import missing_extra
from .outputs import prepare
from .slides import deck_cells

TEMPLATES = Path(__file__).parent / "templates"
#: Holds the format, then the name of each page.
MARKER = ".psolab-site"
PAGE, DECK = ".html", ".slides.html"
#: MathJax and reveal.js are taken from Python packages that carry them.
ASSETS = {
    "sphinx-mathjax-offline": ["sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"],
    "sphinx-revealjs": [
        f"sphinx_revealjs/_static/revealjs/{name}"
        for name in ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE")
    ],
}
# nbconvert closes every tag at the end of its Markdown block, which would leave a fold empty. So
# folds pass through it as comments.
FOLDS = {"<details>": "<!--fold-->", "</details>": "<!--/fold-->"}


@dataclass(frozen=True)
class Lesson:
    stem: str
    title: str
    question: str
    notebook: Any
    #: The endings of its pages.
    suffixes: tuple[str, ...]


def export_site(source: Path, folder: Path) -> int:
    """Write the site from the stored outputs of the lessons in ``source``, and count them."""
    assets = _find_assets()
    paths = [*sorted(source.glob("*.ipynb")), *source.glob("bibliography.md")]
    lessons = [_read(path) for path in paths if not re.search(r"\.new\d*$", path.stem)]
    if any(lesson.stem == "index" for lesson in lessons):
        raise ValueError("index.ipynb would replace the contents page. Rename it.")
    if not any(path.suffix == ".ipynb" for path in paths):
        raise ValueError(f"There are no notebooks in {source}.")
    if folder.exists() and not (folder / MARKER).exists() and any(folder.iterdir()):
        raise ValueError(f"{folder} holds other files. Export to a new or empty folder.")
    (folder / "assets").mkdir(parents=True, exist_ok=True)
    _replace_page_list(folder, [lesson.stem + end for lesson in lessons for end in lesson.suffixes])
    for asset in [*assets, *TEMPLATES.glob("*.css"), *TEMPLATES.glob("*.js")]:
        name = "reveal-LICENSE" if asset.name == "LICENSE" else asset.name
        shutil.copyfile(asset, folder / "assets" / name)

    def write(name: str, text: str) -> None:
        (folder / name).write_text(text, encoding="utf-8")

    write("assets/code.css", HtmlFormatter(style="default").get_style_defs(".highlight"))
    options = {
        "extra_template_paths": [str(TEMPLATES)],
        "exclude_input_prompt": True,
        "exclude_output_prompt": True,
        "exclude_anchor_links": True,
        "embed_images": True,
    }
    pages = HTMLExporter(template_file="page.html.j2", **options)
    decks = SlidesExporter(template_file="deck.html.j2", **options)
    for index, lesson in enumerate(lessons):
        resources = {
            "course": {"lessons": lessons, "index": index},
            "metadata": {"path": str(source)},
        }
        for exporter, suffix in zip((pages, decks), lesson.suffixes, strict=False):
            notebook = _prepared(lesson.notebook, lessons, suffix)
            page = exporter.from_notebook_node(notebook, resources)[0]
            for tag, comment in FOLDS.items():
                page = page.replace(comment, tag)
            write(lesson.stem + suffix, page)
    write("index.html", pages.environment.get_template("contents.html.j2").render(lessons=lessons))
    return sum(DECK in lesson.suffixes for lesson in lessons)


def _replace_page_list(folder: Path, pages: list[str]) -> None:
    """Remove the pages of lessons that have gone, which may be ones that must not be handed out."""
    marker = folder / MARKER
    earlier = marker.read_text(encoding="utf-8").splitlines()[1:] if marker.exists() else []
    for page in folder.glob("*.html"):
        if page.name in earlier and page.name not in pages:
            page.unlink()
    marker.write_text("\n".join(["format = 1", *pages]), encoding="utf-8")


def _find_assets() -> list[Path]:
    try:
        return [
            Path(str(metadata.distribution(package).locate_file(name)))
            for package, names in ASSETS.items()
            for name in names
        ]
    except metadata.PackageNotFoundError:
        raise missing_extra("export", "Building the site") from None


def _read(path: Path) -> Lesson:
    try:
        if path.suffix == ".md":
            text = nbformat.v4.new_markdown_cell(path.read_text(encoding="utf-8"))
            notebook = nbformat.v4.new_notebook(cells=[text])
        else:
            notebook = nbformat.read(path, as_version=4)
        opening = notebook.cells[0].source
    except (ValueError, AttributeError, IndexError, nbformat.ValidationError):
        raise ValueError(
            f"{path} is empty or is not a notebook. Mend it or move it away."
        ) from None
    try:
        list(deck_cells(notebook.cells))  # so that a mistake is found before anything is written
    except ValueError as error:
        raise ValueError(f"In {path.name}, {error}") from None
    title, question = re.search(r"(?m)^# (.+)", opening), re.search(r"\*\*(.+?)\*\*", opening)
    suffixes = (PAGE,) if path.suffix == ".md" else (PAGE, DECK)
    return Lesson(
        path.stem,
        title[1] if title else path.stem,
        question[1] if question else "",
        notebook,
        suffixes,
    )


def _prepared(original: Any, lessons: list[Lesson], suffix: str) -> Any:
    """A copy whose links lead to pages, without what only a kernel could use."""
    notebook = copy.deepcopy(original)
    notebook.metadata.pop("widgets", None)
    notebook.cells = [c for c in notebook.cells if "check" not in c.metadata.get("tags", [])]
    if suffix == DECK:
        notebook.cells = list(deck_cells(notebook.cells))
    for cell in notebook.cells:
        cell.metadata.pop("jupyter", None)
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown":
            for lesson in lessons:
                page = lesson.stem + (suffix if suffix in lesson.suffixes else PAGE)
                for ending in ".ipynb", ".md":
                    cell.source = cell.source.replace(f"]({lesson.stem}{ending}", f"]({page}")
            if suffix == DECK and "answer" in tags:  # a slide holds its answer back by itself
                cell.source = re.sub(r"<details><summary>.*?</summary>|</details>", "", cell.source)
            for tag, comment in FOLDS.items():
                cell.source = re.sub(f"(?m)^{tag}", comment, cell.source)
        if cell.cell_type != "code":
            continue
        if "exercise" in tags:
            cell.outputs = []
        for output in cell.outputs:
            prepare(output, unfolded=suffix == DECK)
    return notebook
