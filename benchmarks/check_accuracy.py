"""How often the checker is wrong: ``python benchmarks/check_accuracy.py [PROBLEMS]``.

Each generated problem is worked by simulated students, correctly and with one slip. The status
is 1 if a target is missed.
"""

import random
import sys
from collections import Counter
from dataclasses import replace
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal

from hand_calculator import SLIPS, Student

from psolab import practice

ROUNDINGS = (ROUND_HALF_UP, ROUND_HALF_EVEN, ROUND_DOWN)
STEPS = ("every", "term", "cell", "none")


def with_gaps(table, chance):
    """A random share of the table, always with its last number."""
    share, last = chance.uniform(0.1, 0.8), list(table)[-1]
    return {cell: n for cell, n in table.items() if cell == last or chance.random() < share}


def without_zeros(table):
    """As a spreadsheet saves it."""
    return {cell: Decimal(f"{number.normalize():f}") for cell, number in table.items()}


def slipped(problem, student, slip, chance):
    """The table with a slip that changes it, made once or throughout. None if it cannot."""
    right = student.work(problem)
    rows = [(t, i) for t in range(problem.moves + 1) for i in range(problem.particles + 1)]
    chance.shuffle(rows)
    for where in [None] if chance.random() < 0.5 else rows:
        table = replace(student, slip=slip, where=where).work(problem)
        if table != right:
            return table
    return None


def measure(problems, first=0):
    """Counts of tries and successes, by what was tried."""
    tries, passes = Counter(), Counter()

    def count(name, passed):
        tries[name] += 1
        passes[name] += bool(passed)

    for index in range(first, first + problems):
        chance = random.Random(index)
        problem = practice.problem(f"s{index:04}", level=index % 4 + 1)
        anyone = Student(chance.randint(1, 6), chance.choice(ROUNDINGS), chance.choice(STEPS))
        right = Student().work(problem)
        for name, table in {
            "rounded to 4 decimals at every step": right,
            "cut off at 4 decimals at every step": Student(rounding=ROUND_DOWN).work(problem),
            "1 to 6 decimals, any habit": anyone.work(problem),
            "the same, partly filled in": with_gaps(anyone.work(problem), chance),
            "the same, trailing zeros dropped": without_zeros(anyone.work(problem)),
        }.items():
            count(f"accepted: {name}", practice.check(problem, table).right)

        for slip in chance.sample(SLIPS, len(SLIPS)):
            if table := slipped(problem, Student(), slip, chance):
                break
        for name, shown in {
            "one slip": table,
            "one slip, trailing zeros dropped": without_zeros(table),
            "one slip, partly filled in": with_gaps(table, chance),
        }.items():
            cell = next((cell for cell in shown if shown[cell] != right[cell]), None)
            if cell is None:
                continue
            report = practice.check(problem, shown)
            found = report.first_error and report.first_error.cell == cell
            count(f"{name}: found at its first cell", found)
            count(f"{name}: named first", found and report.first_error.slips[:1] == (slip,))
            count(f"{name}: named", found and slip in report.first_error.slips[:3])
            count(f"{name}: counted as one new error", len(report.new_errors) == 1)

        cell = chance.choice([cell for cell in right if cell[0]])
        error = Decimal(chance.choice([-1, 1]) * chance.randint(100, 9999)) / 10_000
        report = practice.check(problem, {**right, cell: right[cell] + error})
        found = report.first_error and report.first_error.cell == cell
        count("a miscopied number: found at its cell", found)
        count("a miscopied number: no slip named", found and not report.first_error.slips)
        count("a miscopied number: counted as one new error", len(report.new_errors) == 1)
    return tries, passes


def main(problems=1000):
    tries, passes = measure(problems)
    for name in sorted(tries):
        print(f"{name:62} {passes[name]:5} of {tries[name]:5}  {passes[name] / tries[name]:7.1%}")
    met = (
        passes["accepted: rounded to 4 decimals at every step"] == problems
        and passes["one slip: found at its first cell"] == problems
        and passes["one slip: named"] >= 0.95 * problems
    )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:2])))
