import hashlib

import numpy as np
import pytest

from psolab import practice, worked
from psolab.worked.problem_file import problem_text

GOLDEN = {
    1: "28e541546933095f",
    2: "df72d534e249da74",
    3: "e41feac60a44fce4",
    4: "cfd6222f4ee55f40",
}


@pytest.mark.parametrize("level", GOLDEN)
def test_problems_never_change(level):
    text = "".join(problem_text(practice.problem(f"s{index:03}", level)) for index in range(10))
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == GOLDEN[level]


def test_what_picks_the_problem():
    def start(*arguments, **options):
        return tuple(practice.problem(*arguments, **options).positions.ravel())

    assert start("s001") == start(" S001 ") == (3.1, 0.1, -3.6)
    assert start("s001", secret="a long phrase") == (-1.4, -0.3, 1.5)
    assert len({start("007"), start(7), start(7, number=2), start(7, secret="x")}) == 4


@pytest.mark.parametrize("level", GOLDEN)
def test_each_problem_is_worth_doing(level):
    for student in range(25):
        history = practice.problem(student, level).history
        assert np.abs(history.values[1:] - history.pbest_values[:-1]).min() > 0.09
        assert history.gbest_values[-1] != history.gbest_values[0]
        assert (history.r1 != history.r2).all()
        if level > 1:
            assert history.cognitive.any()
            assert (history.pbest != history.positions).any()
        if level == 4:
            assert (np.abs(history.positions) == 4).any()


@pytest.mark.parametrize(
    "options", [{"student": " "}, {"student": None}, {"level": 5}, {"number": 0}, {"secret": ""}]
)
def test_bad_arguments(options):
    with pytest.raises((TypeError, ValueError), match=next(iter(options))):
        practice.problem(**{"student": "s001", **options})


@pytest.mark.parametrize("name", "ABC")
def test_a_written_problem_reads_back(name, tmp_path):
    practice.write(name, tmp_path)
    again = worked.read_problem(tmp_path / "problem.toml")
    assert (again.history.values == worked.source(name).problem.history.values).all()
    assert practice.check(again, tmp_path / "solution.csv").right


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"quadratic"', "\"__import__('os').getcwd()\"", "is not known"),
        ("format = 1", "format = 2", "Upgrade psolab"),
        ("inertia = 0.9", "inertia = 0,9", "line 12.*with a point"),
        ("inertia = 0.9", "inertia = 1e300", "problem.toml: "),
        ("[3.1,", "[" * 5000, "nested too deeply"),
        ("[3.1,", "[" + "1," * 3000, "past the limit"),
        ("format = 1", "#" * 1_000_001, "limit of 1 MB"),
    ],
    ids=range(7),
)
def test_a_bad_problem_file(tmp_path, old, new, words):
    path = tmp_path / "problem.toml"
    path.write_text(problem_text(practice.problem("s001")).replace(old, new), "utf-8")
    with pytest.raises(ValueError, match=words):
        worked.read_problem(path)


def test_a_problem_file_from_a_word_processor(tmp_path):
    text = problem_text(practice.problem("s001")).replace('"maximize"', "“Maximise”")
    (tmp_path / "p.toml").write_bytes(text.replace("-", "−").replace("\n", "\r").encode("utf-16"))
    assert repr(worked.read_problem(tmp_path / "p.toml")) == repr(practice.problem("s001"))
