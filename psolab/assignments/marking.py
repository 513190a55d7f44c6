"""Running one question's hidden tests, inside the notebook that is being marked."""

import copy
import importlib
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np
from IPython.display import display

from ..exercises.feedback import Unattempted, Wrong
from ..practice.dice import Dice
from . import running
from .work import PUBLIC, Work, attempted, whose_work

#: The type of the output that carries a question's marks to the grader.
MARKS = "application/vnd.psolab.marks.v1+json"
REFERENCE = "application/vnd.psolab.reference.v1+json"
NOT_ATTEMPTED = "Not attempted."
COURSE_VARIABLE = "PSOLAB_COURSE"
#: The parts of psolab that would do a student's work for them.
OPTIMIZER = (
    *(f"psolab.engine.{name}" for name in ("calls", "flight", "rule", "search", "walls")),
    "psolab.rules",
    "psolab.exercises.first_steps",
    "psolab.exercises.whole_swarms",
    "psolab.experiments",
)


class Paper:
    """What a hidden test is given: the answers, the student's numbers and unseen random inputs."""

    def __init__(self, answers: Mapping[str, Any], work: Work, seed: int) -> None:
        self._answers = answers
        self.work = work
        self.rng = np.random.default_rng(seed)
        self.parts: list[dict[str, Any]] = []

    def value(self, name: str) -> Any:
        """The student's variable of that name."""
        if name not in self._answers:
            raise Wrong(f"The name {name} is not defined. Its cell may have failed.")
        attempted(self._answers[name])
        return self._answers[name]

    def function(self, name: str, *, without: tuple[str, ...] = ()) -> Callable[..., Any]:
        """The student's function. It may not use psolab's optimizer, or the modules ``without``."""
        function, barred = self.value(name), OPTIMIZER + without
        if not callable(function):
            raise Wrong(f"{name} should be a function. Is that name used for something else?")

        def guarded(*arguments: Any) -> Any:
            used = []

            def watch(frame: FrameType, event: str, argument: Any) -> None:
                if (module := str(frame.f_globals.get("__name__"))).startswith(barred):
                    used.append(module.partition(".")[0])

            own = [copy.copy(a) if isinstance(a, np.ndarray) else a for a in arguments]
            previous = sys.gettrace()
            sys.settrace(watch)
            try:
                with blamed(name):
                    returned = function(*own)
            finally:
                sys.settrace(previous)
            if used:
                raise Wrong(f"Your {name} has {used[0]} do the work. It should be your own code.")
            if returned is None:
                raise Wrong(f"Your {name} returned None. Is a return statement missing?")
            return returned

        return guarded

    def award(self, points: float, out_of: float, label: str, advice: str = "") -> None:
        """Record one part of the question. The student will read the label and the advice."""
        part = {"label": label, "points": float(points), "out_of": float(out_of), "advice": advice}
        self.parts.append(part)

    @contextmanager
    def part(self, points: float, label: str) -> Iterator[None]:
        """Award the points, unless the code inside raises."""
        try:
            yield
        except MemoryError:
            raise
        except Exception as error:
            self.award(0, points, label, _advice(error))
        else:
            self.award(points, points, label)


@contextmanager
def blamed(name: str) -> Iterator[None]:
    """Turn an error inside into advice about the student's function of that name."""
    try:
        yield
    except (Wrong, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise _failure(name, error) from None


def _failure(name: str, error: BaseException) -> Exception:
    if isinstance(error, NotImplementedError) and running.is_stub(error):
        return Unattempted()
    # An error's own text may quote the hidden inputs.
    running.report(error, quote=False)
    where = " at line {1} of {0}".format(*place) if (place := running.place_of(error)) else ""
    return Wrong(f"Your {name} raised {type(error).__name__}{where}.")


def _advice(error: Exception) -> str:
    if isinstance(error, Unattempted):
        return NOT_ATTEMPTED
    if isinstance(error, Wrong):
        return str(error)
    return f"The answer is not in the form that the question asks for ({type(error).__name__})."


def mark(
    assignment: str,
    question: str,
    answers: Mapping[str, Any],
    *,
    release: str = PUBLIC,
    seed: str = PUBLIC,
) -> float:
    """Call the function named ``question`` in hidden/ASSIGNMENT.py, and return the points."""
    work = whose_work(assignment, answers.get("STUDENT_ID"), release)
    paper = Paper(answers, work, Dice(seed, assignment, question).choice(range(2**32)))
    tests = getattr(_hidden_tests(assignment), question)
    with (
        Path(os.devnull).open("w", encoding="utf-8") as nowhere,
        redirect_stdout(nowhere),
        redirect_stderr(nowhere),
        np.errstate(all="ignore"),
    ):
        try:
            tests(paper)
        except MemoryError:
            raise
        except Exception as error:
            paper.award(0, 0, "The answer", _advice(error))
    lines = ["{points:g} / {out_of:g}  {label}. {advice}".format(**part) for part in paper.parts]
    display({MARKS: {"parts": paper.parts}, "text/plain": "\n".join(lines)}, raw=True)
    return round(sum((part["points"] for part in paper.parts), 0.0), 2)


def show_reference(
    assignment: str, question: str, answers: Mapping[str, Any], release: str
) -> None:
    """Send the grader the lines of ``QUESTION_reference`` in hidden/ASSIGNMENT.py, if any."""
    try:
        lines = getattr(_hidden_tests(assignment), f"{question}_reference")
    except (AttributeError, FileNotFoundError):
        return
    paper = Paper(answers, whose_work(assignment, answers.get("STUDENT_ID"), release), 0)
    with np.errstate(all="ignore"):
        display({REFERENCE: {"lines": list(map(str, lines(paper)))}}, raw=True)


def _hidden_tests(assignment: str) -> Any:
    named = os.environ.get(COURSE_VARIABLE)
    for course in [Path(named)] if named else Path.cwd().parents:
        if (course / "hidden" / f"{assignment}.py").is_file():
            if str(course / "hidden") not in sys.path:
                sys.path.insert(0, str(course / "hidden"))
            return importlib.import_module(assignment)
    raise FileNotFoundError(
        f"There is no hidden/{assignment}.py. Run this notebook inside the instructor's folder."
    )
