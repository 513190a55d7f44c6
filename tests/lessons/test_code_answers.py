"""Each short code exercise, answered in several styles and with one-line faults.

test_diagnoses.py and test_bug_hunt.py do the same for the two whole swarms.
"""

import math
from typing import NamedTuple

import numpy as np
import pytest

from psolab.exercises import CATALOGUE, check


class Answers(NamedTuple):
    arguments: str
    solution: str
    #: A loop, one that works in place, and one that uses lists, as far as the task allows.
    styles: list[str]
    #: What to replace in the solution, with what, and words of the message that follows.
    faults: list[tuple[str, str, str]]


#: No slip is named: the message shows an input on which the answer fails.
SHOWN = "it should give"

ANSWERS = {
    "move-the-bowl": Answers(
        "x",
        "return (x[0] - 3) ** 2 + (x[1] + 2) ** 2",
        [
            "total = 0\nfor a, b in zip(x, (3, -2)): total += (a - b) ** 2\nreturn total",
            "x -= [3, -2]\nx **= 2\nreturn x.sum()",
            "return math.dist(list(x), [3, -2]) ** 2",
        ],
        [("+ 2)", "- 2)", SHOWN), ("return", "return 1 +", SHOWN), ("x[1]", "int(x[1])", SHOWN)],
    ),
    "new-velocity": Answers(
        "x, v, pbest, gbest, w, c1, c2, r1, r2",
        "return w * v + c1 * r1 * (pbest - x) + c2 * r2 * (gbest - x)",
        [
            "new = np.zeros_like(v)\nfor i in range(len(x)):\n"
            "  new[i] = w*v[i] + c1*r1[i]*(pbest[i] - x[i]) + c2*r2[i]*(gbest - x[i])\nreturn new",
            "v *= w\nv += c1 * r1 * (pbest - x)\nv += c2 * r2 * (gbest - x)\nreturn v",
            "rows = zip(x, v, pbest, r1, r2)\n"
            "return [round(w*u + c1*r*(p - a) + c2*s*(gbest - a), 4) for a, u, p, r, s in rows]",
        ],
        [
            ("w * v", "v", "multiplied by w"),
            ("w * v", "0.7 * v", SHOWN),
            ("gbest", "pbest[0]", SHOWN),
            ("r2", "r1", "reused"),
            ("return", "return x +", "new position"),
        ],
    ),
    "update-bests": Answers(
        "x, values, pbest, pbest_values",
        "better = values < pbest_values\npbest = np.where(better[:, None], x, pbest)\n"
        "kept = np.where(better, values, pbest_values)\nreturn pbest, kept, pbest[kept.argmin()]",
        [
            "for i in range(len(x)):\n  if values[i] < pbest_values[i]:\n"
            "    pbest[i], pbest_values[i] = x[i], values[i]\n"
            "return pbest, pbest_values, pbest[np.argmin(pbest_values)].copy()",
            "m = values < pbest_values\npbest[m] = x[m]\npbest_values[m] = values[m]\n"
            "return pbest, pbest_values, pbest[pbest_values.argmin()]",
            "rows = zip(x, values, pbest, pbest_values)\n"
            "new = [(a, list(p)) if a < b else (b, list(q)) for p, a, q, b in rows]\n"
            "return [[p for _, p in new], [a for a, _ in new], min(new)[1]]",
        ],
        [
            ("<", "<=", "tie"),
            ("<", ">", "we are minimizing"),
            ("kept.argmin()", "pbest_values.argmin()", SHOWN),
            ("kept.argmin()", "values.argmin()", SHOWN),
            ("pbest[kept.argmin()]", "x[values.argmin()]", "current positions"),
            ("kept, pbest[kept.argmin()]", "pbest[kept.argmin()], kept", "in this order"),
            ("pbest[kept.argmin()]", "(x if better[kept.argmin()] else pbest)[kept.argmin()]",
             "gbest shares memory"),
        ],
    ),
    "random-velocity": Answers(
        "x, v, pbest, gbest, rng",
        "r1, r2 = rng.random(x.shape), rng.random(x.shape)\n"
        "return v + 2 * r1 * (pbest - x) + 2 * r2 * (gbest - x)",
        [
            "new = v.copy()\nfor i in range(len(x)):\n  for d in range(x.shape[1]):\n"
            "    r1 = rng.random()\n    r2 = rng.uniform(0, 1)\n"
            "    new[i, d] += 2 * r1 * (pbest[i, d] - x[i, d])\n"
            "    new[i, d] += 2 * r2 * (gbest[d] - x[i, d])\nreturn new",
            "v += rng.uniform(0, 2, x.shape) * (gbest - x)\n"
            "v += rng.uniform(0, 2, x.shape) * (pbest - x)\nreturn v",
            "return [[u + 2 * rng.random() * (p - a) + 2 * rng.random() * (g - a)\n"
            "  for a, u, p, g in zip(*rows, gbest)] for rows in zip(x, v, pbest)]",
        ],
        [
            ("2 * r2", "2 * r1", "reused as r2"),
            ("2 * r2", "2 * (1 - r1)", "apart"),
            ("2 * r1", "r1", "runs from 0.00 to 0.50"),
            ("2 * r1", "2", "is always 1.00"),
            ("2 * r1", "2 * r1.round()", "uniform"),
            ("x.shape)\n", "x.shape[1])\n", "All particles share one r2"),
            ("x.shape)\n", "(len(x), 1))\n", "r2 for all dimensions"),
            ("(pbest - x)", "(x - pbest)", "away from pbest"),
            ("gbest -", "gbest[0] -", "stay as it was"),
            ("return v", "return v.clip(-7, 7)", "no limit"),
            ("rng.", "np.random.", "from the rng"),
        ],
    ),
    "fitness": Answers(
        "value",
        "return 1 / (1 + value) if value >= 0 else 1 + abs(value)",
        [
            "for top in [1 / (1 + abs(value))]: pass\nreturn top if value > 0 else 1 - value",
            "if value < 0:\n  value *= -1\n  value += 1\n  return value\nreturn (1 + value) ** -1",
            "return [1 - value, 1 / (1 + abs(value))][value > 0]",
        ],
        [
            (">= 0", "!= -1", "other branch"),
            ("1 + abs(value)", "1 / (1 + abs(value))", "keep rising"),
            ("abs(value)", "value", SHOWN),
            (">= 0", ">= 0.1", SHOWN),
        ],
    ),
    "reflect": Answers(
        "x, v, low, high",
        "if x > high: return 2 * high - x, -v\nif x < low: return 2 * low - x, -v\nreturn x, v",
        [
            "while not low <= x <= high:\n  x, v = 2 * (low if x < low else high) - x, -v\n"
            "return x, v",
            "over = x - np.clip(x, low, high)\nx -= 2 * over\nv *= -1 if over else 1\nreturn x, v",
            "for wall, out in (low, x < low), (high, x > high):\n"
            "  if out: return [2 * wall - x, -v]\nreturn [x, v]",
        ],
        [
            ("-v", "v", "also reverses v"),
            ("x > high", "x >= high", SHOWN),
            ("x < low", "x <= low", SHOWN),
            ("x < low", "x < -high", SHOWN),
            ("return x, v", "return x, -v", SHOWN),
            ("2 * low - x", "low", SHOWN),
        ],
    ),
    "limit-speed": Answers(
        "v, limit",
        "speed = np.linalg.norm(v)\nreturn v * limit / speed if speed > limit else v",
        [
            "speed = math.hypot(*v)\nfor d in range(len(v) * (speed > limit)):\n"
            "  v[d] = v[d] / speed * limit\nreturn v",
            "v *= min(1, limit / (np.linalg.norm(v) + 1e-9))\nreturn v",
            "return [a * limit / max(limit, math.hypot(*v)) for a in v]",
        ],
        [
            ("if speed", "if abs(v).max()", SHOWN),
            ("if speed", "if speed**2", SHOWN),
            ("> limit", "> 0", SHOWN),
            ("v * limit / speed", "v.clip(-limit, limit)", "cuts each component"),
            ("norm(v)", "norm(v[:2])", SHOWN),
        ],
    ),
    "swarm-radius": Answers(
        "x",
        "return np.linalg.norm(x - x.mean(axis=0), axis=1).mean()",
        [
            "total = 0\nfor row in x: total += math.dist(row, sum(x) / len(x))\n"
            "return total / len(x)",
            "x -= x.mean(axis=0)\nx **= 2\nreturn np.sqrt(x.sum(axis=1)).mean()",
            "centre = [sum(column) / len(x) for column in zip(*x)]\n"
            "return np.mean([math.dist(row, centre) for row in x.tolist()])",
        ],
        [
            (" - x.mean(axis=0)", "", "from the origin"),
            (".mean()", ".sum()", "total distance"),
            ("axis=0", "", SHOWN),
            ("axis=1", "axis=0", SHOWN),
        ],
    ),
    "mean-rate": Answers(
        "w, c1, c2",
        "return abs(np.roots([1, -(1 + w - (c1 + c2) / 2), w])).max()",
        [
            "b, top = 1 + w - (c1 + c2) / 2, 0\nfor sign in 1, -1:\n"
            "  top = max(top, abs(b + sign * (b * b - 4 * w) ** 0.5) / 2)\nreturn top",
            "c1 += c2\nc1 /= 2\nb = 1 + w - c1\n"
            "return math.sqrt(w) if b * b < 4 * w else (abs(b) + math.sqrt(b * b - 4 * w)) / 2",
            "return max([abs(root) for root in np.roots([1, (c1 + c2) / 2 - 1 - w, w]).tolist()])",
        ],
        [
            (" / 2", "", "average ½"),
            (".max()", ".min()", SHOWN),
            ("abs", "np.real", SHOWN),
            ("abs", "", "should be real"),
            ("c1 + c2", "2 * c1", SHOWN),
        ],
    ),
    "ring-leaders": Answers(
        "values",
        "n = len(values)\n"
        "return [min([(i - 1) % n, i, (i + 1) % n], key=values.__getitem__) for i in range(n)]",
        [
            "n = len(values)\nout = np.zeros(n)\nfor i in range(n):\n"
            "  out[i] = (i - 1 + np.argmin(values.take(range(i - 1, i + 2), mode='wrap'))) % n\n"
            "return out",
            "out = np.argmin([np.roll(values, 1), values, np.roll(values, -1)], axis=0)\n"
            "out += np.arange(len(values)) - 1\nout %= len(values)\nreturn out",
            "v = values.tolist()\n"
            "return [v.index(min(v[i - 1], v[i], (v + v)[i + 1])) for i in range(len(v))]",
        ],
        [
            (" i, ", " ", "own informants"),
            ("(i - 1) % n", "max(i - 1, 0)", SHOWN),
            ("(i + 1) % n", "min(i + 1, n - 1)", SHOWN),
            ("(i - 1) % n", "i - 1", SHOWN),
            ("values.__getitem__", "abs(values).__getitem__", SHOWN),
        ],
    ),
    "win-share": Answers(
        "a, b",
        "return np.mean(a[:, None] < b) + np.mean(a[:, None] == b) / 2",
        [
            "wins = 0\nfor p in a:\n  for q in b: wins += 1 if p < q else 0.5 * (p == q)\n"
            "return wins / (len(a) * len(b))",
            "b.sort()\nabove = b.searchsorted(a) + b.searchsorted(a, 'right')\n"
            "return 1 - above.mean() / 2 / len(b)",
            "return np.mean([(p < q) + (p == q) / 2 for p in list(a) for q in list(b)])",
        ],
        [(" / 2", "", "not a whole one"), ("<", ">", "b's share"), ("<", "<=", SHOWN)],
    ),
    "penalty": Answers(
        "value, limits, price",
        "return value + price * np.maximum(limits, 0).sum()",
        [
            "for g in limits:\n  if g > 0: value += price * g\nreturn value",
            "limits[limits < 0] = 0\nlimits *= price\nreturn value + limits.sum()",
            "return value + price * sum([max(g, 0) for g in limits.tolist()])",
        ],
        [
            ("np.maximum(limits, 0)", "limits", "reward for slack"),
            ("np.maximum(limits, 0)", "abs(limits)", "fines slack"),
            ("np.maximum(limits, 0)", "(limits > 0)", SHOWN),
            (".sum()", ".max()", SHOWN),
        ],
    ),
    "feasibility-rule": Answers(
        "f_new, g_new, f_old, g_old",
        "if g_new != g_old: return g_new < g_old\nreturn f_new < f_old",
        [
            "for new, old in (g_new, g_old), (f_new, f_old):\n  if new != old: return new < old\n"
            "return False",
            "g_new -= g_old\nf_new -= f_old\nreturn (g_new or f_new) < 0",
            "return [g_new, f_new] < [g_old, f_old]",
        ],
        [
            ("f_new <", "f_new <=", "tie"),
            ("g_new != g_old", "g_new or g_old", SHOWN),
            ("g_new != g_old", "(g_new > 0) != (g_old > 0)", SHOWN),
            ("f_new <", "f_new >", SHOWN),
        ],
    ),
    "along-axes": Answers(
        "arrow, factors, axes",
        "return axes @ (factors * (arrow @ axes))",
        [
            "total = np.zeros_like(arrow)\nfor d in range(len(arrow)):\n"
            "  total += factors[d] * np.dot(arrow, axes[:, d]) * axes[:, d]\nreturn total",
            "parts = axes.T @ arrow\naxes *= factors\nreturn axes @ parts",
            "return list(sum(k * (arrow @ u) * u for k, u in zip(factors, axes.T)))",
        ],
        [("axes", "axes.T", "uses the rows"), ("axes @ ", "", "Join")],
    ),
    "narrowness": Answers(
        "points",
        "variances = np.linalg.eigvalsh(np.cov(points.T))\n"
        "return np.sqrt(variances[-1] / variances[0])",
        [
            "spreads = []\nfor axis in np.linalg.eig(np.cov(points.T))[1].T:\n"
            "  spreads.append(np.std(points @ axis))\nreturn max(spreads) / min(spreads)",
            "points -= points.mean(axis=0)\ns = np.linalg.svd(points)[1]\nreturn s[0] / s[-1]",
            "s = sorted(np.linalg.eigvals(np.cov(points, rowvar=False)).tolist())\n"
            "return math.sqrt(s[-1] / s[0])",
        ],
        [
            ("np.sqrt", "", "square root"),
            ("[-1]", "[1]", SHOWN),
            ("np.cov(points.T)", "points.T @ points", SHOWN),
            ("np.linalg.eigvalsh(np.cov(points.T))", "np.sort(points.var(axis=0))", SHOWN),
        ],
    ),
    "mean-rule": Answers(
        "move",
        "m = move\naim = m.pbest.mean(axis=0)\n"
        "return m.w * m.v + m.c1 * m.r1 * (m.pbest - m.x) + m.c2 * m.r2 * (aim - m.x)",
        [
            "m = move\naim = sum(m.pbest) / len(m.x)\nrows = zip(m.x, m.v, m.pbest, m.r1, m.r2)\n"
            "return [m.w*v + m.c1*r*(p - x) + m.c2*s*(aim - x) for x, v, p, r, s in rows]",
        ],
        [
            ("m.pbest.mean(axis=0)", "m.guide", "gbest"),
            ("m.pbest.mean", "m.x.mean", "not of the positions"),
            ("axis=0", "", "axis=0"),
            ("return", "return m.x +", "new position"),
            ("m.c2", "m.c1", SHOWN),
        ],
    ),
    "exemplars": Answers(
        "pbest, teachers",
        "return pbest[teachers, np.arange(pbest.shape[1])]",
        ["return [[pbest[k][d] for d, k in enumerate(row)] for row in teachers]"],
        [(", np.arange(pbest.shape[1])", "", "whole pbest"), ("teachers,", "teachers - 1,", SHOWN)],
    ),
    "round-trip": Answers(
        "keys, distances",
        "tour = keys.argsort()\nreturn distances[tour, np.roll(tour, -1)].sum()",
        [
            "order = sorted(range(len(keys)), key=lambda city: keys[city])\n"
            "return sum(distances[order[k - 1]][order[k]] for k in range(len(order)))",
        ],
        [
            ("tour, np.roll(tour, -1)", "tour[:-1], tour[1:]", "road home"),
            ("argsort()", "argsort().argsort()", "ranks"),
            ("-1", "-2", SHOWN),
        ],
    ),
    "compromise": Answers(
        "values",
        "low, high = values.min(axis=0), values.max(axis=0)\n"
        "return ((values - low) / (high - low)).max(axis=1).argmin()",
        [
            "values -= values.min(0)\nvalues /= values.max(0)\n"
            "return min(range(len(values)), key=lambda row: max(values[row]))",
        ],
        [
            ("(values - low) / (high - low)", "values", "Scale each"),
            (".max(axis=1)", ".sum(axis=1)", "adds the objectives"),
            ("(values - low) / (high - low)", "values / high", SHOWN),
        ],
    ),
    "settling-time": Answers(
        "times, readings",
        "out = np.flatnonzero(abs(readings - 1) > 0.05)\n"
        "return np.append(times, np.inf)[out[-1] + 1 if len(out) else 0]",
        [
            "for k, t in enumerate(times):\n"
            "  if all(0.95 <= y <= 1.05 for y in readings[k:]): return t\nreturn math.inf",
        ],
        [("out[-1] + 1", "out[-1]", SHOWN), ("abs(readings - 1)", "(1 - readings)", "")],
    ),
}  # fmt: skip


def checked(exercise, body):
    source = f"def answer({ANSWERS[exercise].arguments}):\n " + body.replace("\n", "\n ")
    exec(source, names := {"np": np, "math": math})
    return check(exercise, names["answer"])


@pytest.mark.parametrize("exercise", ANSWERS)
def test_every_style_passes(exercise):
    for body in ANSWERS[exercise].solution, *ANSWERS[exercise].styles:
        assert checked(exercise, body).message == "Right.", body


@pytest.mark.parametrize(
    ("exercise", "old", "new", "words"),
    [(exercise, *fault) for exercise, answers in ANSWERS.items() for fault in answers.faults],
)
def test_every_fault_fails_with_a_true_message(exercise, old, new, words):
    assert old in ANSWERS[exercise].solution
    feedback = checked(exercise, ANSWERS[exercise].solution.replace(old, new))
    assert feedback.status == "wrong" and words in feedback.message


def test_no_code_exercise_is_left_out():
    wanting_code = {name for name in CATALOGUE if "function itself" in check(name, "x").message}
    assert wanting_code == {*ANSWERS, "whole-pso", "mended-program"}
