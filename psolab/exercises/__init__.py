"""Instant checks for the lessons' exercises.

``judging.py`` has the general checks. ``whole_pso.py`` and ``mended_program.py`` examine a whole
PSO from the outside, with the tools of ``probes.py``. Each other file lists the exercises of a few
lessons. An exercise's name never changes, since students' notebooks hold it.
"""

from typing import Any

from ..engine.inputs import checks
from . import applications, experiments, first_steps, real_problems, variants, whole_swarms
from .feedback import Feedback, judge

__all__ = ["check"]

CATALOGUE = (
    first_steps.EXERCISES
    | whole_swarms.EXERCISES
    | experiments.EXERCISES
    | real_problems.EXERCISES
    | variants.EXERCISES
    | applications.EXERCISES
)


def check(exercise: str, answer: Any) -> Feedback:
    """Say whether an answer is right and, if not, what the likely slip was.

    A wrong or missing answer raises nothing, so Run All goes on.
    """
    checks.choice("exercise", exercise, CATALOGUE)
    return judge(CATALOGUE[exercise], answer)
