"""The README and docs/: their Python runs, their commands parse, and their links lead somewhere."""

import doctest
import importlib
import re
import shlex
from pathlib import Path

import pytest

import psolab
from psolab import cli

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_the_python_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for block in blocks(page, "python"):
        exec(block, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_parse_and_links_lead_somewhere(page, monkeypatch):
    for command in cli.COMMANDS:
        monkeypatch.setattr(command, "run", lambda options: 0)
    for line in re.findall(r"(?m)^psolab (.*)", "".join(blocks(page, "sh"))):
        assert cli.main(shlex.split(line, comments=True)) == 0
    prose = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("module", ["psolab", "psolab.functions", "psolab.practice"])
def test_docstring_examples(module):
    outcome = doctest.testmod(importlib.import_module(module))
    assert outcome.attempted and not outcome.failed


def test_the_api_page_names_everything_public():
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    parts = "assignments exercises files functions grading inertia practice presets show"
    parts += " stability worked"
    modules = [psolab, *(importlib.import_module(f"psolab.{part}") for part in parts.split())]
    public = [name for module in modules for name in module.__all__]
    assert [name for name in public if not re.search(rf"[`.]{name}\b", text)] == []


def test_the_errata_page_matches_the_data():
    from psolab import worked
    from psolab.worked.sources import erratum_cell

    text = (ROOT / "docs/errata.md").read_text(encoding="utf-8")
    sources = [worked.source(name) for name in "ABCDE"]
    rows = [
        f"| {erratum_cell(erratum).describe(source.problem.dimensions)} "
        + "| {printed} | {exact} | {kind} | {note} |".format(**erratum)
        for source in sources
        for erratum in source.errata
    ]
    assert re.findall(r"(?m)^\| iteration .*", text) == rows
    assert all(remark in text for source in sources for remark in source.remarks)
