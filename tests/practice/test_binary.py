"""A binary move, worked by hand here and laid out as books do."""

import math
import random

import pytest

from psolab import practice, worked
from psolab.presets import BINARY
from psolab.worked.problem_file import problem_text

START = {"positions": [[1, 1, 0], [0, 1, 1]], "velocities": [[0.5, -0.2, 0], [-1, 0.3, 2]]}
R3 = [[0.3, 0.6, 0.5], [0.2, 0.2, 0.95]]
PROBLEM = worked.Problem(
    "5x1 + 4x2 + 3x3 - 6 x1 x2", settings=BINARY, **START, moves=[(0.4, 0.7, R3)], maximize=True
)


@pytest.mark.parametrize(
    "table",
    [
        "particle | v | S(v) | x | f\n1 | (-0.9, -0.2, 1.4) | (0.29, 0.45, 0.80) | 001 | 3\n"
        "2 | (-1, 0.3, 2) | (0.27, 0.57, 0.88) | 110 | 3",
        "particle,v1,v2,v3,sig(v1),sig(v2),sig(v3),x1,x2,x3\n1,-0.9,-0.2,1.4,.289,.450,.802,0,0,1",
        "particle,bit,velocity,probability,r,new x\n1,1,-0.9,0.29,0.3,0\n1,2,-0.2,0.45,0.6,0",
        "Particle 2\nv = [-1, 0.3, 2]\nσ(v) = [0.2689, 0.5744, 0.8808]\nx = [1, 1, 0]\nf = 3",
        "particle,x,fitness,pbest\n1,001,3,110\n2,110,3,011",
    ],
)
def test_right_tables_in_several_layouts(table):
    assert practice.check(PROBLEM, table).right


@pytest.mark.parametrize(
    ("arrays", "slip"),
    [
        ({"x": [[1, 1, 0], [0, 0, 1]]}, "bit_backwards"),
        ({"x": [[0, 0, 1], [0, 1, 1]]}, "bit_by_half"),
        ({"x": [[1, 1, 1], [1, 0, 1]]}, "bit_flipped"),
        ({"sigmoid": [[0.71, 0.55, 0.2], [0.73, 0.43, 0.12]]}, "sigmoid_sign"),
        ({"sigmoid": [[0.622, 0.45, 0.5], [0.269, 0.574, 0.881]]}, "old_velocity"),
    ],
)
def test_each_slip_is_named(arrays, slip):
    assert practice.check(PROBLEM, **arrays).first_error.slips[0] == slip


@pytest.mark.parametrize("seed", range(8))
def test_two_moves_on_a_calculator_pass_and_one_wrong_bit_is_found(seed):
    draw, places = random.Random(seed), 2 + seed % 3
    x, pbest, gbest = ([draw.randint(0, 1) for _ in range(4)] for _ in range(3))
    v = [round(draw.uniform(-4, 4), 1) for _ in range(4)]
    start = {"positions": [x], "velocities": [v], "pbest": [pbest], "gbest": gbest}
    moves, rows = [], {"v": [], "sigmoid": [], "x": []}
    for _ in range(2):
        r1, r2 = round(draw.random(), 2), round(draw.random(), 2)
        v = [v[d] + 2 * r1 * (pbest[d] - x[d]) + 2 * r2 * (gbest[d] - x[d]) for d in range(4)]
        v = [round(max(-4, min(4, u)), places) for u in v]
        chances = [round(1 / (1 + round(math.exp(-u), places)), places) for u in v]
        r3 = [
            draw.choice([r / 10 for r in range(1, 10) if abs(r / 10 - s) > 0.03]) for s in chances
        ]
        x = [int(r < s) for r, s in zip(r3, chances, strict=True)]
        moves.append((r1, r2, [r3]))
        for name, row in zip(rows, (v, chances, x), strict=True):
            rows[name].append(row)
    problem = worked.Problem(None, settings=BINARY, **start, moves=moves)
    assert practice.check(problem, **rows).right
    rows["x"][1][seed % 4] ^= 1
    for written in rows, {"x": rows["x"]}:
        (error,) = practice.check(problem, **written).errors
        assert error.cell == (2, "x", 1, seed % 4 + 1)


def test_the_problem_file_and_the_solution(tmp_path):
    (tmp_path / "problem.toml").write_text(problem_text(PROBLEM), encoding="utf-8")
    again = worked.read_problem(tmp_path / "problem.toml")
    assert repr(again) == repr(PROBLEM) and again.history.positions[1].tolist() == [
        [0, 0, 1],
        [1, 1, 0],
    ]
    assert "r3 = 0.2 is below S(v) = 0.2689: x1 = 1" in repr(practice.solution(again))
    assert len([cell for cell in practice.worksheet(again).boxes if cell.quantity == "S(v)"]) == 6


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"moves": [(0.4, 0.7)]}, "r3"), ({"positions": [[1, 0.5, 0], [0, 1, 1]]}, "only 0 and 1")],
)
def test_what_is_not_a_binary_problem_is_refused(changes, words):
    with pytest.raises(ValueError, match=words):
        worked.Problem("x1", settings=BINARY, **START | {"moves": [(0.4, 0.7, R3)]} | changes)


@pytest.mark.parametrize("positions", ["110, 011", "110 011", "(1, 1, 0), (0, 1, 1)", "110\n011"])
@pytest.mark.parametrize("r3", ["0.3 0.6 0.5\n0.2 0.2 0.95", "(.3, .6, .5), (.2, .2, .95)"])
def test_the_form_takes_a_binary_question(positions, r3):
    form = practice.homework()
    typed = {"formula": "5x1 + 4x2 + 3x3 - 6 x1 x2", "goal": "maximize", "positions": positions}
    typed |= {"inertia": "1", "c1": "2", "c2": "2", "r1": "0.4", "r2": "0.7", "r3": r3}
    typed |= {"velocities": "(0.5, -0.2, 0), (-1, 0.3, 2)", "table": "particle,x\n1,001\n2,110"}
    for name, text in typed.items():
        form.fields[name].value = text
    assert form.check().right
    form.fields["r3"].value = "0.3 0.6 0.5"
    with pytest.raises(ValueError, match="r3 has 3 numbers, and each move needs 6"):
        form.check()


def one_particle(v, r3):
    start = {"positions": [[0, 0]], "velocities": [v], "moves": [(0.5, 0.5, [r3])]}
    return worked.Problem("x1 + x2", settings=BINARY, **start, maximize=True)


def test_a_chance_rounded_to_a_bit_excuses_no_wrong_bit():
    problem = one_particle([1, -1], [0.9, 0.1])
    assert practice.check(problem, "particle v S(v) x\n1 (1.00,-1.00) (1,0) 10").errors
    assert practice.check(one_particle([4, -4], [0.9, 0.1]), "particle S(v) x\n1 (1,0) 10").right


@pytest.mark.parametrize("decimals", [None, 2, 4])
def test_an_r3_that_equals_the_chance_is_not_below_it(decimals):
    problem, table = one_particle([0, 0], [0.5, 0.9]), "particle v S(v) x\n1 (0,0) (0.5,0.5) "
    assert practice.check(problem, table + "10", decimals=decimals).errors
    assert practice.check(problem, table + "00", decimals=decimals).right


@pytest.mark.parametrize(
    "table",
    ["particle,bit,S(v),r3,x\n1,1,0.289,0.2,1", "particle | r3 | x\n1 | (0.6, 0.3, 0.5) | 001"],
)
def test_another_bits_random_number_rules_out_a_verdict(table):
    assert "not those of the problem" in "".join(practice.check(PROBLEM, table).doubts)


def test_the_form_asks_for_r3_for_bits_but_not_for_an_exponent():
    form = practice.homework("exponents")
    typed = {"formula": "x^2", "inertia": "1", "c1": "2", "c2": "2", "r1": "0.4", "r2": "0.7"}
    for name, text in (typed | {"positions": "5e-01, 2E+01"}).items():
        form.fields[name].value = text
    assert form.problem.positions.tolist() == [[0.5], [20]]
    form.fields["positions"].value = "110, 011"
    with pytest.raises(ValueError, match="fill in r3"):
        form.check()
