import json
import shutil

import pytest

from psolab._paths import NOTEBOOKS
from psolab.cli import main
from psolab.course.copying import RECORD, copy_course

LESSON = "01_maximize_a_parabola.ipynb"


@pytest.fixture
def release(tmp_path):
    return shutil.copytree(NOTEBOOKS, tmp_path / "release")


@pytest.fixture
def mine(tmp_path, release):
    list(copy_course(tmp_path / "mine", release))
    return tmp_path / "mine"


def test_init_copies_every_notebook_and_a_second_time_does_nothing(tmp_path, capsys):
    assert main(["init", str(tmp_path / "a b")]) == 0
    assert (tmp_path / "a b" / LESSON).read_bytes() == (NOTEBOOKS / LESSON).read_bytes()
    (tmp_path / "a b" / LESSON).write_text("my work")
    assert list(copy_course(tmp_path / "a b")) == []
    assert (tmp_path / "a b" / LESSON).read_text() == "my work"


def test_a_changed_lesson_arrives_beside_the_students_work_once(mine, release):
    (mine / LESSON).write_text("my work")
    for version, beside in ("second", ".new"), ("third", ".new2"):
        (release / LESSON).write_text(version)
        assert len(list(copy_course(mine, release))) == 1
        arrived = mine / LESSON.replace(".ipynb", f"{beside}.ipynb")
        assert arrived.read_text() == version
        arrived.write_text("more of my work")
        assert list(copy_course(mine, release)) == []
    assert (mine / LESSON).read_text() == "my work"
    assert [path.read_text() for path in mine.glob("*.new*")] == ["more of my work"] * 2


def test_an_untouched_lesson_is_updated_in_place(mine, release):
    (release / LESSON).write_text("second")
    list(copy_course(mine, release))
    assert (mine / LESSON).read_text() == "second" and not list(mine.glob("*.new*"))


@pytest.mark.parametrize("record", ["", "[]", '{"format": 1}'])
def test_a_damaged_record_costs_no_work(mine, release, record):
    (mine / LESSON).write_text("my work")
    (mine / RECORD).write_text(record)
    list(copy_course(mine, release))
    assert (mine / LESSON).read_text() == "my work"


def test_a_newer_record_or_a_file_is_refused(mine, capsys):
    (mine / RECORD).write_text(json.dumps({"format": 2}))
    assert main(["init", str(mine)]) == main(["init", str(mine / LESSON)]) == 2
    errors = capsys.readouterr().err
    assert "newer psolab" in errors and "is a file" in errors


@pytest.mark.parametrize("arguments", ["mine --port 9", "--no-browser mine", "--port 9 mine"])
def test_lab_copies_the_course_to_its_folder_and_opens_it(arguments, tmp_path, monkeypatch):
    started = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("jupyterlab.labapp.main", started.extend)
    assert main(["lab", *arguments.split()]) == 0
    assert (tmp_path / "mine" / LESSON).exists()
    assert (
        f"--ServerApp.root_dir={(tmp_path / 'mine').resolve()}" in started and "mine" not in started
    )
