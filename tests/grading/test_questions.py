"""The assignments: their student versions, and what their hidden tests accept and reject."""

import ast
import re

import nbformat
import numpy as np
import pytest
from generated_class import INSTRUCTOR, cell_of, submission
from grading_helpers import A1, A2, A3, A4, changed, displayed, marked, run, solution
from nbgrader.utils import is_grade

from psolab import assignments, practice
from psolab._paths import NOTEBOOKS
from psolab.grading.cells import is_test
from psolab.grading.course import Course
from psolab.grading.release import student_versions

COURSE = Course(INSTRUCTOR)
each_assignment = pytest.mark.parametrize("name", COURSE.assignments)


@pytest.fixture
def shown():
    with displayed() as outputs:
        yield outputs


def points(name, question, answer):
    return marked(name, question, answer)[0]


def first_code(notebook):
    return next(cell.source for cell in notebook.cells if cell.cell_type == "code")


def test_the_student_versions_are_in_step_with_their_sources():
    stored = (NOTEBOOKS / "assignments").glob("*.ipynb")
    stored = {path.name: nbformat.read(path, 4) for path in stored}
    made = {name: nbformat.reads(text, 4) for name, text in student_versions(COURSE).items()}
    assert stored == made, "Run python tools/assignments.py"
    assert len(stored) >= 4


@each_assignment
def test_a_student_version_gives_nothing_away_and_states_its_points(name):
    notebook = nbformat.read(NOTEBOOKS / "assignments" / f"{name}.ipynb", 4)
    text = "\n".join(cell.source for cell in notebook.cells)
    assert not re.search(r"SOLUTION|HIDDEN|\.mark\(|seed=\"|1 point:|#:", text)
    worth = [cell.metadata.nbgrader.points for cell in notebook.cells if is_grade(cell)]
    assert list(map(int, re.findall(r"\((\d+) points?\)", text))) == worth
    assert f"There are {sum(worth)} points" in text
    guard = first_code(notebook).partition("from None")[0]
    assert "This kernel has no psolab" in guard
    for lesson in NOTEBOOKS.glob("01*.ipynb"):
        assert guard in first_code(nbformat.read(lesson, 4))


@each_assignment
def test_an_untouched_version_runs_calmly_anywhere_and_earns_0(name, shown, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = nbformat.read(NOTEBOOKS / "assignments" / f"{name}.ipynb", 4)
    answers = run(notebook)
    # The faulty program of the bug hunt is the one answer that starts out wrong, not blank.
    assert [f.status for f in shown if f.status != "unattempted"] == ["wrong"] * (name == A3)
    assert {assignments.mark(name, c.id, answers) for c in notebook.cells if is_test(c)} == {0}


@each_assignment
def test_the_solutions_pass_every_test_with_another_students_numbers(name, shown):
    notebook = submission(name, "s042")
    answers = run(notebook)
    assert {feedback.status for feedback in shown} == {"right"}
    for cell in filter(is_test, notebook.cells):
        assert assignments.mark(name, cell.id, answers) == cell.metadata.nbgrader.points


BORROWED = """
from psolab import minimize as renamed
def pso(f, dimensions, particles, moves, rng):
    task = psolab.Settings(particles, psolab.inertia.Linear(), 2, 2, walls="none")
    x, v = rng.normal(size=(particles, dimensions)), rng.uniform(-1, 1, (particles, dimensions))
    run = renamed(f, None, task, positions=x, velocities=v, iterations=moves, seed=rng, record=True)
    return run.x, run.history.pbest_values.min(axis=1)
"""
RANDOM_SEARCH = """
def pso(f, dimensions, particles, moves, rng):
    points = rng.normal(size=(moves + 1, particles, dimensions))
    values = np.array([f(x) for x in points])
    best = points.reshape(-1, dimensions)[values.argmin()]
    return best, np.minimum.accumulate(values.min(axis=1))
"""
SWARM = solution(A2, "q2")


@pytest.mark.parametrize(
    ("name", "question", "answer", "expected"),
    [
        # Constants, and psolab doing the work.
        (A2, "q1", "def rosenbrock(x): return 0", 0),
        (A2, "q1", "from psolab.functions import rosenbrock", 0),
        (A2, "q2", "def pso(f, d, n, moves, rng): return np.zeros(d), [0.0] * (moves + 1)", 0),
        (A2, "q2", BORROWED, 0),
        (A2, "q3", "def asynchronous_move(f, x, v, p, values, *rest): return x, v, p, values", 0),
        (A2, "q4", "def summarize(curves, target): return 0.5, 1.5", 0),
        (A2, "q5", "sphere_median, rosenbrock_median = 0.0, float('nan')", 0),
        (A3, "q1", "stop = wrap = lambda x, v, low, high: (x, v)", 0),
        (A3, "q3", "def ripple_pso(*_): return 1.950519, -0.95026", 0),
        (A3, "q4", "def respects_walls(program): return True", 0),
        (A3, "q4", "def respects_walls(program): return False", 0),
        (A3, "q5", "reflect_share = wrap_share = 1.0", 0),
        (A4, "q1", "from psolab.stability import variance_limit as pull_limit", 0),
        (A4, "q2", "def lone_particles(*_): return 3, 3", 0),
        (A4, "q3", "def moves_needed(*_): return np.inf", 0),
        (A4, "q4", "my_limit, verdicts = 4, ['settles'] * 5", 0),
        (A4, "q6", "def median_interval(values, rng): return np.percentile(values, [25, 75])", 0),
        (A2, "q2", RANDOM_SEARCH, 1),
        (A2, "q2", changed(SWARM, " + 2 * r1 * (pbest - x) + 2 * r2 * (gbest - x)", ""), 3),
        (A4, "q1", "def pull_limit(w, share): return 24 * (1 - w * w) / (7 - 5 * w)", 1),
        # Separate slips cost separately.
        (A2, "q2", changed(SWARM, "0.9, 0.4", "0.9, 0.5", "2 * r2", "1.5 * r2"), 5),
        (A2, "q2", changed(SWARM, "2 * r1", "1.5 * r1", "gbest = pbest[", "gbest = x["), 5),
        (A2, "q3", changed(solution(A2, "q3"), "2 * r1", "r1", "rate * ", ""), 1),
    ],
    ids=lambda value: str(value).strip()[:24],
)
def test_answers_earn_what_they_should(name, question, answer, expected):
    assert points(name, question, answer) == expected


MENDS = [
    ("1 / (1 + np.abs(values))", "-values"),
    ("0.2 + (0.9 - 0.2)", "0.9 + (0.2 - 0.9)"),
    ("r1 = r2 = rng.random(len(x))", "r2, r1 = rng.random((2, len(x)))"),
    ("np.minimum(v, limit)", "v.clip(-limit, limit)"),
    ("x = x + v", "x = np.clip(x + v, low, high)"),
    ("fitness(previous)", "fitness(pbest_values)"),
]


@pytest.mark.parametrize("chosen", range(6))
def test_each_fault_of_the_bug_hunt_is_worth_one_point_whatever_else_is_mended(chosen):
    faulty = others = cell_of(submission(A3, "s007", ()), "q3-answer").source
    for mend in MENDS[:chosen] + MENDS[chosen + 1 :]:
        others = others.replace(*mend)
    assert points(A3, "q3", faulty.replace(*MENDS[chosen])) == 1
    assert points(A3, "q3", others) == 5


def test_a_slip_by_hand_costs_once_and_a_gap_costs_its_share(shown):
    right = run(submission(A1, "s007", ["q1"]))
    problem, table = right["line"], right["line_table"]
    velocities = problem.velocities.copy()
    velocities[0] += 0.5 / problem.settings.inertia  # so the first v is out by 0.5
    slipped = type(problem)(
        problem.f,
        settings=problem.settings,
        positions=problem.positions,
        velocities=velocities,
        moves=list(zip(problem.r1, problem.r2, strict=True)),
        maximize=problem.maximize,
    )
    carried = right["worked_rows"](slipped)
    assert len(practice.check(problem, assignments.table_cells(problem, carried)).errors) > 4
    earned, advice = marked(A1, "q1", f"line_table = {carried}")
    assert earned == 4 and "iteration 1, particle 1, v" in advice
    gaps = table | {(2, "swarm"): ["?", None], (2, 3): [1.0]}
    assert points(A1, "q1", f"line_table = {gaps}") == round(5 * 38 / 45, 2)
    zeros = {label: [0] * len(row) for label, row in table.items()}
    assert points(A1, "q1", f"line_table = {zeros}") == 0
    borrowed = run(submission(A1, "s008", ["q1"]))["line_table"]
    assert points(A1, "q1", f"line_table = {borrowed}") == 0


@pytest.mark.parametrize(("decimals", "first"), [(1, 0), (3, 1), (1, 2), (2, 3)])
def test_coarse_rounding_costs_one_point_in_the_whole_assignment(decimals, first, shown):
    names = run(submission(A1, "s042"))
    answers = [
        ["line_table"],
        ["plane_table"],
        ["lowest", "highest"],
        ["r2_to_stay", "r2_to_gbest"],
    ]
    for name in (name for question in answers[first:] for name in question):
        if isinstance(exact := names[name], dict):
            names[name] = {label: np.round(row, decimals) for label, row in exact.items()}
        else:
            names[name] = round(exact, decimals)
    assert sum(assignments.mark(A1, f"q{number}", names) for number in (1, 2, 3, 4)) == 15
    assert sum("fewer than four decimals" in str(output) for output in shown[-4:]) == 1


def test_numbers_that_follow_from_a_faulty_function_cost_nothing_more():
    timid = changed(SWARM, "2 * r", "1.2 * r")
    measure = """
rng = np.random.default_rng(0)
sphere_median, rosenbrock_median = (
    np.median([pso(f, my_dimensions, my_particles, my_moves, rng)[1][-1] for _ in range(25)])
    for f in (sphere, psolab.functions.rosenbrock)
)
"""
    assert points(A2, "q5", timid + measure) == 2
    assert points(A2, "q5", timid + measure + SWARM) < 2
    faulty = "def pull_limit(w, share): return 20 * (1 - w * w) / (7 - 5 * w)\n"
    predict = changed(solution(A4, "q4"), "psolab.stability.variance_limit", "pull_limit")
    assert points(A4, "q4", faulty + predict) == 2


def test_advice_never_repeats_what_a_function_was_given():
    answer = "def rosenbrock(x): raise ValueError(f'I was given {x}')"
    earned, advice = marked(A2, "q1", answer)
    assert earned == 0 and "raised ValueError at line 1" in advice and "given" not in advice


def test_the_package_for_students_never_imports_the_grader():
    for path in (INSTRUCTOR.parent / "psolab" / "assignments").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not re.search("grad|psutil", ast.unparse(node))
