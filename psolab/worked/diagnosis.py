"""Which slip lies behind each wrong number, and which wrong numbers share one slip."""

from typing import NamedTuple

import numpy as np

from .problem import Problem
from .slips import Replay, guesses_for
from .table import VECTORS, Cell, Table


class Diagnosis(NamedTuple):
    #: The slips that give the number, likeliest first.
    slips: tuple[str, ...] = ()
    #: An earlier wrong cell whose slip, made that once, gives this number as well.
    origin: Cell | None = None


def diagnose(
    problem: Problem, table: Table, wrong: list[Cell], tolerance: float = 0.0
) -> dict[Cell, Diagnosis]:
    """A diagnosis for each of the cells that do not follow, which are in reading order."""
    if not wrong:
        return {}
    guesses = guesses_for(problem, wrong)
    replay = Replay(problem, table, tolerance, guesses)
    replay.work()
    cells = list(replay.gives)
    gives = np.array(list(replay.gives.values()))
    # A slip that would have spoilt a number which follows without it was not made there.
    spoils = gives[:, :1] & ~gives
    failures = (~gives).sum(axis=0)
    diagnoses: dict[Cell, Diagnosis] = {}
    made_once: dict[Cell, int] = {}
    for cell in wrong:
        row = cells.index(cell)
        earlier = [index for index in range(row) if not _other_component(cells[index], cell)]
        fitting = np.flatnonzero(gives[row] & ~gives[row, 0] & ~spoils[earlier].any(axis=0))
        ranked = fitting[np.argsort(failures[fitting], kind="stable")]
        origin = next((first for first, guess in made_once.items() if guess in fitting), None)
        slips = tuple(dict.fromkeys(guesses[guess].slip for guess in ranked))
        diagnoses[cell] = Diagnosis(slips, origin)
        if origin is None and slips and guesses[ranked[0]].particle is not None:
            made_once[cell] = ranked[0]
    return diagnoses


def _other_component(first: Cell, second: Cell) -> bool:
    """A slip can be made in one component alone."""
    both_vectors = first.quantity in VECTORS and second.quantity in VECTORS
    return both_vectors and first.component != second.component
