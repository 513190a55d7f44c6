"""The two general checks: numbers against a derived answer, and a function against a model.

Both know some slips. A slip is named only when making it gives exactly the student's result.
"""

import copy
import functools
import inspect
import reprlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ..engine.arrays import Array
from .feedback import Check, Wrong, call

#: The key of the right answer, beside the slips' messages.
RIGHT = "right"

Cases = Callable[[np.random.Generator], Iterable[tuple[Any, ...]]]


def as_numbers(answer: Any) -> Array:
    try:
        if isinstance(answer, str) or answer is None:
            raise TypeError
        parts = sorted(answer) if isinstance(answer, set) else answer
        if isinstance(parts, tuple | list):
            return np.concatenate([np.zeros(0), *map(as_numbers, parts)])
        return np.asarray(parts, dtype=float).ravel()
    except (TypeError, ValueError):
        raise Wrong(f"The answer should be made of numbers, not {reprlib.repr(answer)}.") from None


def numbers(answers: Callable[[], Mapping[str, Any]], within: float = 6e-4) -> Check:
    """Check numbers. ``answers`` works out the ``RIGHT`` one and what each slip would give."""

    answers = functools.cache(answers)  # some take an experiment

    def check(answer: Any) -> None:
        given, known = as_numbers(answer), {k: as_numbers(v) for k, v in answers().items()}
        right = known.pop(RIGHT)

        def matches(values: Array) -> bool:
            return values.shape == given.shape and bool((np.abs(values - given) <= within).all())

        if matches(right):
            return
        for message, values in known.items():
            if matches(values):
                raise Wrong(message)
        if given.shape != right.shape:
            raise Wrong(f"The answer has {right.size} number(s), and you gave {given.size}.")
        off = ~(np.abs(given - right) <= within)
        if np.allclose(given, right, rtol=0, atol=min(20 * within, 0.02)):
            raise Wrong("Close. Keep more decimals.")
        which = "That is not the answer" if off.all() else f"Number {off.argmax() + 1} is off"
        raise Wrong(f"{which}. The hint below may help.")

    return check


def share(answers: Callable[[], Mapping[str, Any]]) -> Check:
    """Check a measured share of runs, given as a number or as ``success_rate`` returns it."""
    # Four standard errors of a share from 1,000 runs, at their largest.
    as_number = numbers(answers, within=0.06)

    def check(answer: Any) -> None:
        given = as_numbers(getattr(answer, "rate", answer))
        if given.shape == (1,) and 1 < given[0] <= 100:
            raise Wrong("That looks like a percentage. Give a number between 0 and 1.")
        as_number(given)

    return check


def function(
    model: Callable[..., Any], cases: Cases, slips: Mapping[str, Callable[..., Any]] | None = None
) -> Check:
    """Check that a function does what ``model`` does. It may change its arguments."""

    def agree(first: Any, second: Any) -> bool:
        ours, theirs = as_numbers(first), as_numbers(second)
        return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=1e-7, atol=1e-9)

    def check(answer: Any) -> None:
        inputs = list(cases(np.random.default_rng(0)))
        results = [call(answer, *copy.deepcopy(arguments)) for arguments in inputs]
        pairs = list(zip(inputs, results, strict=True))
        wrong = [pair for pair in pairs if not agree(model(*pair[0]), pair[1])]
        if not wrong:
            return
        for message, slip in (slips or {}).items():
            if all(agree(slip(*arguments), result) for arguments, result in pairs):
                raise Wrong(message)
        arguments, result = wrong[0]
        names = inspect.signature(model).parameters
        given = ", ".join(
            f"{name} = {_brief(v)}" for name, v in zip(names, arguments, strict=False)
        )
        raise Wrong(
            f"With {given} it should give {_brief(model(*arguments))}, and gave {_brief(result)}."
        )

    return check


def _brief(value: Any) -> str:
    if isinstance(value, tuple):
        return " and ".join(map(_brief, value))
    if isinstance(value, np.ndarray | np.generic):
        value = (value.round(4) if value.dtype.kind == "f" else value).tolist()
    return reprlib.repr(value)
