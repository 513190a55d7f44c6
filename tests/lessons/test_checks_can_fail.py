"""A copy of the project, with one thing changed, must fail under nbval."""

import os
import shutil
import subprocess
import sys

import pytest

from psolab._paths import COURSE


@pytest.mark.parametrize(
    ("lesson", "file", "old", "new", "complaint"),
    [
        ("01", "data/source_a/printed.csv", "0.8136", "0.8142", "is not in the errata"),
        ("02", "data/source_b/source.toml", "value = 2.5197", "value = 2.5198", "is documented as"),
        ("02", "tests/lessons/claims/02_two_dimensions.py", "(x > 0)", "(x > 3)", "one quarter"),
        ("04", "data/source_d/rosenbrock_log.csv", "0.07915", "0.07917", "AssertionError"),
        (
            "01",
            "psolab/engine/rule.py",
            "r1 * (pbest - x)",
            "r1 * (x - pbest)",
            "not in the errata",
        ),
    ],
)
def test_a_changed_number_or_sign_fails_a_lesson(tmp_path, lesson, file, old, new, complaint):
    for folder in "psolab", "data", "notebooks", "tools", "tests/lessons":
        shutil.copytree(COURSE / folder, tmp_path / folder)
    shutil.copy(COURSE / "tests/lesson_helpers.py", tmp_path / "tests")
    text = (tmp_path / file).read_text(encoding="utf-8")
    assert old in text
    (tmp_path / file).write_text(text.replace(old, new), encoding="utf-8")
    # The lax mode ignores stored outputs, so only the lesson's own checks can fail it.
    options = ["--nbval-lax", "--nbval-current-env", "-x", "--color=no"]
    options += ["-p", "conftest"] * file.startswith("tests")
    paths = os.pathsep.join(map(str, [tmp_path, tmp_path / "tests/lessons"]))
    outcome = subprocess.run(
        [sys.executable, "-m", "pytest", *options, *(tmp_path / "notebooks").glob(f"{lesson}*")],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": paths, "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert outcome.returncode == 1 and complaint in outcome.stdout, outcome.stdout
