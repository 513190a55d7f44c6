"""The wheel, unpacked away from the checkout. tools/elsewhere.py tries clean environments."""

import os
import re
import subprocess
import sys
import zipfile
from importlib import metadata

import nbformat
import pytest

from psolab._paths import COURSE, NOTEBOOKS
from psolab.cli import main
from psolab.course.copying import course_notebooks


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=COURSE, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def test_the_wheel_holds_the_data_and_no_solutions(installed):
    assert (installed / "psolab/_bundled/data/source_d/rosenbrock_log.csv").exists()
    assert not list(installed.rglob("instructor"))
    for notebook in installed.rglob("*.ipynb"):
        assert not re.search(b"BEGIN SOLUTION|BEGIN HIDDEN", notebook.read_bytes())


def test_the_installed_course_is_copied_and_runs_from_another_folder(installed, tmp_path):
    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(installed)}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert str(installed) in python("-c", "from psolab._paths import DATA; print(DATA)")
    python("-m", "psolab", "init", "mine")
    assert course_notebooks(tmp_path / "mine") == course_notebooks(NOTEBOOKS)
    lesson = "mine/03_walls_and_ripples.ipynb"
    assert " passed" in python("-m", "pytest", "--nbval-lax", "--nbval-current-env", lesson)


@pytest.mark.parametrize("name", course_notebooks(NOTEBOOKS), ids=str)
def test_a_kernel_without_psolab_is_told_how_to_mend_that(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "psolab", None)
    first = next(c for c in nbformat.read(NOTEBOOKS / name, 4).cells if c.cell_type == "code")
    with pytest.raises(ModuleNotFoundError, match="%pip install LOCATION"):
        exec(first.source, {})


def test_a_missing_extra_gives_the_command_that_installs_it(tmp_path, monkeypatch, capsys):
    def missing(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "distribution", missing)
    assert main(["export", str(tmp_path / "site")]) == 2
    assert f"{COURSE}[export]" in capsys.readouterr().err
    assert not (tmp_path / "site").exists()


def test_export_leaves_a_folder_of_other_files_alone(tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine")
    assert main(["export", str(tmp_path)]) == 2
    assert "holds other files" in capsys.readouterr().err
    assert (tmp_path / "index.html").read_text() == "mine"


def test_exporting_again_drops_lessons_that_have_gone(tmp_path):
    for name in "kept", "solutions", "kept.new":
        cell = nbformat.v4.new_markdown_cell(f"# <i>{name}")
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / f"{name}.ipynb")
    export = ["export", str(tmp_path / "site"), "--lessons", str(tmp_path)]
    assert main(export) == 0
    (tmp_path / "solutions.ipynb").unlink()
    assert main(export) == 0
    pages = {page.name for page in (tmp_path / "site").glob("*.html")}
    assert pages == {"index.html", "kept.html", "kept.slides.html"}
    assert "&lt;i&gt;kept" in (tmp_path / "site/index.html").read_text(encoding="utf-8")
