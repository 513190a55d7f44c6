"""Re-run the lessons with other seeds and budgets, and count how often each claim holds."""

import argparse
import contextlib
import io
import sys
import tempfile
import time
import traceback
from collections.abc import Sequence
from pathlib import Path

if not __package__:
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tools.claims import BUDGETS, NOTEBOOKS, Claim, Lesson, plain

SPACING = 1000  # a lesson may use SEED + 1, SEED + 2 and so on, and no two re-runs may share one


def describe(lesson: Lesson) -> None:
    for claim in lesson.claims.made:
        place = ", ".join(map(str, lesson.cells_with(claim.sentence)))
        print(f"  [{place}] {plain(claim.sentence)}")
        for budget, words in claim.stops.items():
            print(f"        not at {budget}: {plain(words)}")


def rerun(lesson: Lesson, seeds: dict[str, Sequence[int]]) -> bool:
    """Print a row for each claim, and say whether all held wherever the lesson says they do."""
    held: dict[tuple[Claim, str], list[bool]] = {}
    complaints: dict[str, str] = {}  # several sentences may share a check, and so a failure
    for budget, chosen in seeds.items():
        for seed in chosen:
            try:
                with (
                    tempfile.TemporaryDirectory() as folder,
                    contextlib.chdir(folder),
                    contextlib.redirect_stdout(io.StringIO()),
                    contextlib.redirect_stderr(io.StringIO()),  # the progress bars
                ):
                    outcomes = lesson.run(seed, budget)
            except Exception:
                complaints[f"seed {seed}, {budget}: {traceback.format_exc()}"] = "It stopped."
                continue
            for claim, failure in outcomes.items():
                held.setdefault((claim, budget), []).append(failure is None)
                if failure and claim.expected_at(budget):
                    complaints.setdefault(f"seed {seed}, {budget}: {failure}", claim.sentence)

    print("".join(f"{budget:>8}" for budget in seeds))
    for claim in lesson.claims.made:
        for budget in seeds:
            runs = held.get((claim, budget), [])
            count = f"{sum(runs)}/{len(runs)}" if runs else "-"
            print(f"{f'({count})' if budget in claim.stops else count:>8}", end="")
        print(f"  {plain(claim.sentence)}")
    for complaint, sentence in complaints.items():
        print(f"FAILED: {sentence}\n    {complaint}")
    return not complaints


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="A count in brackets is past a limit that the lesson states."
    )
    parser.add_argument("lessons", nargs="*", help="such as 05; with none, every lesson")
    parser.add_argument("--list", action="store_true", help="list the claims, and run nothing")
    parser.add_argument("--seeds", type=int, default=10, help="at the lesson's own budget (10)")
    parser.add_argument(
        "--budget-seeds", type=int, default=3, help="at a third of it, and at three times it (3)"
    )
    parser.add_argument("--first", type=int, default=SPACING, help="the first seed (1000)")
    options = parser.parse_args(arguments)
    counts = (options.seeds, options.budget_seeds)
    if min(*counts, options.first) < 0 or not any(counts):
        parser.error("ask for at least one run, and give no negative number")
    paths = []
    for start in options.lessons or [""]:
        found = sorted(NOTEBOOKS.glob(f"{Path(start).stem}*.ipynb"))
        paths += found or parser.error(f"no lesson's name starts with {start!r}")

    passed = True
    for path in paths:
        lesson, started = Lesson(path), time.process_time()
        print(f"\n{lesson.name}: {len(lesson.claims.made)} claims", flush=True)
        if faults := list(lesson.faults()):
            print("\n".join(f"FAILED: {fault}" for fault in faults))
            passed = False
        if options.list:
            describe(lesson)
        elif lesson.claims.made:
            has_budget = set(lesson.constants()) > {"SEED"}
            seeds: dict[str, Sequence[int]] = {}
            for budget in BUDGETS if has_budget else ["usual"]:
                count = options.seeds if budget == "usual" else options.budget_seeds
                seeds[budget] = [options.first + SPACING * k for k in range(count)]
            passed &= rerun(lesson, seeds)
            print(f"{time.process_time() - started:.0f} s of CPU", flush=True)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
