import ast
import subprocess
import tomllib

import nbformat
import pytest
from packaging.requirements import Requirement

from psolab._paths import COURSE, NOTEBOOKS
from psolab.cli import main
from tools.elsewhere import COLAB

URL = "https://github.com/a-lecturer/pso-course"


@pytest.fixture
def lessons(tmp_path):
    folder = tmp_path / "lessons"
    (folder / "assignments").mkdir(parents=True)
    for name in "00_start_here.ipynb", "assignments/a1_by_hand.ipynb", "bibliography.md":
        (folder / name).write_bytes((NOTEBOOKS / name).read_bytes())
    (tmp_path / "clone/.git").mkdir(parents=True)
    return folder


def write(lessons, url=URL, *options):
    out = lessons.parent / "clone/for students"
    return main(["colab", url, "--out", str(out), "--lessons", str(lessons), *options]), out


def test_no_requirement_would_replace_one_of_colabs():
    needs = tomllib.loads((COURSE / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    pinned = [need for need in map(Requirement, needs) if need.name in COLAB]
    assert len(pinned) == 5 and all(COLAB[need.name] in need.specifier for need in pinned)


def test_each_copy_installs_from_the_instructors_repository_and_links_within_it(
    lessons, monkeypatch
):
    status, out = write(lessons, f"{URL}.git/", "--ref", "2027-spring")
    home = "a-lecturer/pso-course/blob/2027-spring/for%20students/"
    assert status == 0 and f"github/{home}assignments/a1_by_hand.ipynb" in (
        out / "README.md"
    ).read_text("utf-8")
    for name in "00_start_here.ipynb", "assignments/a1_by_hand.ipynb":
        copy, original = nbformat.read(out / name, 4), nbformat.read(lessons / name, 4)
        nbformat.validate(copy)
        install = copy.cells.pop(1).source
        assert repr(f"psolab @ git+{URL}.git@2027-spring") in install
        monkeypatch.setattr(subprocess, "run", None)
        exec(install, {})  # psolab is here, as it is in grading, so pip is not called
        for ours, theirs in zip(copy.cells, original.cells, strict=True):
            if ours.cell_type == "code":
                assert ast.dump(ast.parse(ours.source)) == ast.dump(ast.parse(theirs.source))
    text = (out / "00_start_here.ipynb").read_text("utf-8")
    assert f"(https://colab.research.google.com/github/{home}numpy_primer.ipynb)" in text
    assert f"(https://github.com/{home}bibliography.md)" in text


def test_a_release_takes_the_place_of_the_public_assignments_and_edits_are_kept(lessons, tmp_path):
    _, out = write(lessons)
    (out / "00_start_here.ipynb").write_text("my own")
    handout = tmp_path / "spring/release/a1_by_hand/a1_by_hand.ipynb"
    handout.parent.mkdir(parents=True)
    public = (lessons / "assignments/a1_by_hand.ipynb").read_text("utf-8")
    handout.write_text(public.replace("public", "this term"), "utf-8")
    assert write(lessons, URL, "--course", str(tmp_path / "spring"))[0] == 0
    assert "this term" in (out / "assignments/a1_by_hand.ipynb").read_text("utf-8")
    assert (out / "00_start_here.ipynb").read_text() == "my own"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["https://me:token@github.com/me/course"], "token"),
        (["git@github.com:me/course.git"], "https address"),
        ([f"{URL}/tree/main"], "--ref"),
        ([f"{URL} --index-url x"], "https address"),
        ([URL, "--ref", "a b"], "branch"),
        ([URL, "--course", "nowhere"], "psolab release"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(lessons, arguments, words, capsys):
    status, out = write(lessons, *arguments)
    assert status == 2 and words in capsys.readouterr().err and not out.exists()
