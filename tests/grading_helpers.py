"""Marking answers in this process, by the same steps as the grader's kernel takes."""

import os
import sys
from contextlib import ExitStack, contextmanager
from functools import cache
from unittest.mock import patch

import nbformat
from generated_class import INSTRUCTOR, solutions, submission

from psolab import assignments
from psolab.assignments import marking, running, work
from psolab.grading.cells import is_test
from psolab.grading.execution import steps_of

A1, A2, A3, A4 = "a1_by_hand", "a2_write_a_swarm", "a3_walls_and_bugs", "a4_parameter_study"
A5 = "a5_your_own_rule"


@contextmanager
def displayed():
    """Collects all that the tests and the running of cells display."""
    outputs = []
    with ExitStack() as stack:
        stack.enter_context(patch.dict(os.environ, {marking.COURSE_VARIABLE: str(INSTRUCTOR)}))
        stack.enter_context(patch.object(sys, "path", [str(INSTRUCTOR / "hidden"), *sys.path]))
        stack.enter_context(patch.object(sys, "displayhook", lambda value: None))
        for module in marking, running, work:
            stack.enter_context(
                patch.object(module, "display", lambda output, **_: outputs.append(output))
            )
        yield outputs


def run(notebook):
    names = {"__name__": "__main__"}
    for _, code in steps_of(notebook):
        exec(code, names)
    return names


@cache
def given(name, student):
    """The names that the handout itself defines."""
    cells = [cell for cell in submission(name, student, ()).cells if not is_test(cell)]
    with displayed():
        return run(nbformat.from_dict({"cells": cells}))


def marked(name, question, answer, student="s007", seed="public"):
    """The points for an answer, and the advice."""
    names = dict(given(name, student))
    with displayed() as outputs:
        running.run_cell(answer, f"cell {question}-answer", names)
        points = assignments.mark(name, question, names, seed=seed)
    return points, " ".join(part["advice"] for part in outputs[-1][marking.MARKS]["parts"]).strip()


def changed(text, *edits):
    """The text, with each old piece replaced by the new one after it."""
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    return text


def solution(name, question):
    return solutions(name)[f"{question}-answer"]
