"""Assignment 5 is held to what the others are: any right style passes, and a slip costs a point."""

import re

import pytest
from grading_helpers import A5, changed, marked, solution

FULL = {"q1": 5, "q2": 2, "q3": 4, "q5": 2, "q6": 2}
RULE, HARNESS = solution(A5, "q1"), solution(A5, "q3")
BEFORE = {"q5": f"{RULE}\n{HARNESS}\n"}
OWN = "\nmy_settings = psolab.Settings(rule=my_rule)"
HOPELESS = """
def my_rule(move):  # flees from the best, and loses to everything
    return move.w * move.v - move.r1 * (move.guide - move.x) + (move.r2 - 0.5)
"""
WITH_MEMORY = """
class my_rule:
    def __init__(self):
        self.heat = 1.0
    def prepare(self, move):
        self.heat *= 0.9 if move.improved.any() else 1.1
    def __call__(self, move):
        kick = self.heat * move.rng.standard_normal(move.x.shape) * (move.high - move.low) / 50
        return {**psolab.rules.textbook(move), "kick": kick}
my_settings = psolab.Settings(rule=my_rule, particles=12, topology="ring", walls="reflect")
"""
IN_LOOPS = """
def my_rule(move):
    places = move.x.tolist()
    for i in range(len(places)):
        a, b = move.rng.choice(len(places), 2, replace=False)
        for d in range(len(places[i])):
            places[i][d] = move.guide[i, d] + 0.7 * (move.pbest[a, d] - move.pbest[b, d])
    return move.to(places)
"""
WHEN_STALLED = """
class my_rule:
    idle = 0
    def __call__(self, move):
        self.idle = 0 if move.improved[move.pbest_ranks.argmin()] else self.idle + 1
        kick = move.rng.normal(size=move.x.shape) * (self.idle % 16 == 15)
        return sum(psolab.rules.textbook(move).values()) + kick
"""
LATER = """
def my_rule(move):
    if move.number <= 25:
        return psolab.rules.textbook(move)
    return {"social": move.rng.normal(move.guide, move.pbest.std(axis=0)) - move.x}
"""
ONE_BY_ONE = """
def compare(rivals, functions, bounds, runs, budget, seed):
    rng, table = np.random.default_rng(seed), {}
    for j, s in enumerate(rivals):
        for i, f in enumerate(functions):
            moves = budget // s.particles - 1
            table[i, j] = [psolab.minimize(f, bounds, s, iterations=moves, seed=rng)
                           for _ in range(runs)]
    return table
"""
BY_RACE = """
def compare(rivals, functions, bounds, runs, budget, seed):
    return psolab.race(rivals, functions, bounds, runs=runs, max_evaluations=budget, seed=seed)
"""
BY_U = """
from scipy.stats import mannwhitneyu
def verdicts(results):
    u, p = mannwhitneyu(results[:, 0], results[:, 1], axis=1)
    words = np.where(u < results.shape[2] ** 2 / 2, "Better", "Worse")
    return dict(enumerate(np.where(p * len(results) < 0.05, words, "Undecided.")))
"""
BY_REPEAT = """
my_results = {str(f): {name: psolab.repeat(f, my_bounds, 20, s, max_evaluations=my_budget,
                                           vectorized=True, seed=3, progress=False)
    for name, s in [("rival", psolab.Settings()), ("mine", my_settings)]} for f in my_functions}
"""
IN_ORDER = '[("textbook with kicks", my_settings), ("PSO", psolab.Settings())]'
RIGHT = [
    ("q1", HOPELESS + OWN),
    ("q1", WITH_MEMORY),
    ("q1", IN_LOOPS + OWN),
    ("q1", WHEN_STALLED + OWN),
    ("q1", LATER + OWN),
    ("q1", RULE.replace("inertia=0.6", "inertia=1, c1=2, c2=2, walls='reflect'")),
    ("q2", "def disguised(f, x, shift, rotation): return f((rotation @ (x - shift).T).T).tolist()"),
    ("q3", ONE_BY_ONE),
    ("q3", BY_RACE),
    ("q5", HOPELESS + OWN + BY_REPEAT),
    ("q5", solution(A5, "q5") + "\nmy_results = my_results.round(3).tolist()"),
    ("q5", HOPELESS + OWN + re.sub(r'\[\("rival".*?\]', IN_ORDER, BY_REPEAT)),
    ("q6", BY_U),
]
SIZED = 'max_evaluations": budget'
FAULTS = [
    ("q1", "size=len(move.x)", "size=30", "other number of particles"),
    ("q1", "move.rng.integers", "np.random.randint", "same seed"),
    ("q1", "move.w * move.v", "move.w * move.v - 0.1 * move.x", "Moving the function"),
    ("q1", "(others - move.x)", "(others - move.x) / abs(move.pbest - move.x)", "NaN"),
    ("q1", "(others - move.x)", "(move.pbest - move.x)", "equation (1)"),
    ("q1", "move.w * move.v", "move.w * move.v - (move.number > 30) * move.x", "Moving the"),
    ("q1", "move.c1 * move.r1 * (others", "1.7 * move.r1 * (move.pbest", "equation (1)"),
    ("q2", "(x - shift) @ rotation", "x @ rotation - shift", "turned about it"),
    ("q2", "(x - shift) @ rotation", "(x + shift) @ rotation", "moved to the shift"),
    ("q2", "(x - shift) @ rotation", "rotation @ (x - shift)", "raised ValueError"),
    ("q3", SIZED, 'iterations": budget // 30', "budget"),
    ("q3", SIZED, f"{SIZED} // 2", "budget"),
    ("q3", '"seed": seed', '"seed": None', "same seed"),
    ("q3", '"seed": seed', '"seed": 1', "Another seed"),
    ("q3", "for f in functions]", "for f in functions[::-1]]", "on that function"),
    ("q3", "np.array(", "(lambda t: np.swapaxes(t, 0, 1))(", "shape"),
    (
        "q3",
        "psolab.repeat(f, bounds, runs, s, **options).fun",
        "[psolab.minimize(f, bounds, s, **options).fun for _ in range(runs)]",
        "repeat each other",
    ),
    ("q5", "psolab.presets.CONSTRICTION", "psolab.Settings(inertia=1)", "textbook swarm"),
    ("q5", "my_budget, 1)", "my_budget, 1)\nmy_results[:, 0] /= 1e4", "my_settings"),
    (
        "q5",
        "my_budget, 1)",
        "my_budget, 1)\nmy_results[:, 0, 5:] = np.tile(my_results[:, 0, :5], 2)",
        "seeds",
    ),
    ("q5", " 15,", " 10,", "15 runs"),
    ("q6", " / len(results)", "", "0.05/k"),
    ("q6", "len(results)", "3", "0.05/k"),
    ("q6", "theirs).pvalue", "theirs).pvalue / 2", "0.05/k"),
    ("q6", "np.sign(theirs - ours[:, None])", "theirs - ours", "wrong word"),
    ("q6", "np.sign(theirs - ours[:, None])", "np.median(theirs) - np.median(ours)", "medians"),
    ("q6", ") > 0", ") < 0", "wrong word"),
]
CENTRED = "[psolab.functions.sphere, psolab.functions.rastrigin, psolab.functions.rosenbrock]"
WORTHLESS = [
    ("q1", "def my_rule(move): pass" + OWN, 0),
    ("q1", "my_settings = psolab.presets.BARE_BONES", 4),
    ("q1", "def my_rule(move): return move.r1 - 0.5" + OWN, 4),
    ("q2", "def disguised(f, x, shift, rotation): return 9", 0),
    ("q3", "def compare(r, f, b, runs, *_): return np.zeros((len(f), len(r), runs))", 0),
    ("q5", "my_results = np.ones((3, 2, 15))", 0),
    ("q5", solution(A5, "q5").replace("my_functions", CENTRED), 0),
    ("q6", "def verdicts(results): return ['undecided'] * len(results)", 0),
]


def mark(question, answer):
    return marked(A5, question, BEFORE.get(question, "") + answer)


@pytest.mark.parametrize(("question", "answer"), RIGHT, ids=lambda text: text.strip()[:12])
def test_a_right_answer_keeps_its_points_whether_or_not_the_rule_wins(question, answer):
    assert mark(question, answer) == (FULL[question], "")


@pytest.mark.parametrize(("question", "old", "new", "advice"), FAULTS)
def test_one_slip_costs_one_point(question, old, new, advice):
    points, said = mark(question, changed(solution(A5, question), old, new))
    assert (points, advice in said) == (FULL[question] - 1, True), said


@pytest.mark.parametrize(("question", "answer", "points"), WORTHLESS)
def test_constants_and_borrowed_rules_earn_no_more_than_they_meet(question, answer, points):
    assert mark(question, answer)[0] == points


def test_results_may_follow_from_a_harness_whose_fault_is_paid_for():
    halved = changed(HARNESS, SIZED, f"{SIZED} // 3")
    assert mark("q5", f"{halved}\n{solution(A5, 'q5')}") == (2, "")
