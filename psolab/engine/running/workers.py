"""Evaluating a batch on several processes or machines.

Only the evaluations leave this process. Every random number is drawn here and every answer is put
back in its row, so the run is the same as a serial one.
"""

import io
import numbers
import pickle
import random
import reprlib
import signal
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import cloudpickle
import loky
import numpy as np

from ..arrays import Array
from ..inputs.objective import Objective

#: An executor's size is not known, and the many runs of ``repeat`` must not go point by point.
MOST_BATCHES = 256
GENERATORS = np.random.Generator, np.random.BitGenerator, np.random.RandomState, random.Random
SAME_NOISE = (
    "The objective or a constraint draws from a random generator that was sent with it, in args or "
    "as a variable. Each point gets its own copy, so all would get the same noise. Make the "
    "generator inside the function, with np.random.default_rng(), or leave out workers."
)


class ParallelObjective(Objective):
    """An objective whose batches go to ``workers``: a count, an executor or a map."""

    def __init__(self, workers: Any, serial: Objective) -> None:
        super().__init__(
            serial.f, serial.vectorized, serial.args, serial.sign < 0, serial.constraints
        )
        self._plain = False
        self._serial = serial
        self._processes: int | None = None
        self._executor: Any = None
        self._map: Any = None
        if hasattr(workers, "get_executor"):
            # A Dask client would otherwise evaluate equal points only once.
            self._executor = workers.get_executor(pure=False)
        elif hasattr(workers, "submit") and not isinstance(workers, type):
            self._executor = workers
        elif workers is map or (callable(workers) and not isinstance(workers, type)):
            self._map = workers
        else:
            self._processes = _process_count(workers)

    def _batch(self, points: Array) -> Array:
        # One point a task keeps every worker busy when some points take longer than others.
        shares = min(self._processes or MOST_BATCHES, len(points))
        parts = shares if self.vectorized else len(points)
        edges = [len(points) * part // parts for part in range(parts + 1)]
        if self.evaluations == 0:  # the check on the axis that Objective makes
            edges = sorted({*edges, len(points) - 1})
        rows = [slice(first, last) for first, last in pairwise(edges)]
        task, scores = Task(self._serial), self.no_scores(len(points))
        futures: list[Future[Array | Failure]] = []
        answered = 0
        try:
            if self._map:
                answers = self._map(task, [points[part].copy() for part in rows])
            else:
                executor = self._running_executor()
                for part in rows:
                    futures.append(executor.submit(task, points[part].copy()))
                answers = map(_result, futures, (points[part] for part in rows))
            for part, answer in zip(rows, answers, strict=True):
                if isinstance(answer, Failure):
                    raise pickle.loads(answer.error) from WorkerTraceback(answer.traceback)
                scores[part] = answer
                self.evaluations += len(answer)
                answered += 1
                if self.report:
                    self.report(len(answer))
        except BaseException:
            self._salvage(rows[answered:], futures[answered:], scores)
            raise
        return scores

    def no_scores(self, count: int) -> Array:
        return self._serial.no_scores(count)

    def close(self) -> None:
        """End our own processes, even in mid-evaluation. A caller's executor stays theirs."""
        if self._processes and self._executor is not None:
            executor, self._executor = self._executor, None
            executor.shutdown(kill_workers=True)

    def _running_executor(self) -> Any:
        if self._executor is None:
            # An interrupt reaches the whole process group, and is for this process to handle.
            self._executor = loky.ProcessPoolExecutor(
                self._processes, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
            )
        return self._executor

    def _salvage(self, rows: list[slice], futures: list[Future[Any]], scores: Array) -> None:
        """Keep every answer that has come in, in whatever order, and call off the rest."""
        if not self._processes:
            for future in reversed(futures):
                future.cancel()
        for part, future in zip(rows, futures, strict=False):
            if future.done() and not future.cancelled() and future.exception() is None:
                answer = future.result()
                if not isinstance(answer, Failure):
                    scores[part] = answer
                    self.evaluations += len(answer)
        self.unfinished = scores
        self.close()


def _process_count(workers: Any) -> int:
    if isinstance(workers, bool) or not isinstance(workers, numbers.Integral):
        raise TypeError(
            "workers must be a number of processes, an executor such as "
            "concurrent.futures.ThreadPoolExecutor(), a Dask Client, or a pool's map, "
            f"not {reprlib.repr(workers)}."
        )
    if workers == -1:
        return loky.cpu_count()
    if int(workers) < 1:
        raise ValueError(f"workers must be at least 1, or -1 for every core, not {workers}.")
    return int(workers)


def _result(future: Future[Any], points: Array) -> Any:
    try:
        return future.result()
    except Exception as error:
        if not getattr(error, "__notes__", None):  # the executor's own error, such as a crash
            error.add_note(f"The workers had not yet answered for x = {points[0].tolist()}.")
        raise


class Task:
    """Scores some points. It travels by cloudpickle, so a notebook's functions go with it."""

    def __init__(self, objective: Objective) -> None:
        self._score = partial(_score, objective, np.geterr())
        self._packed: bytes | None = None
        self.__name__ = "psolab"  # what Dask calls the task

    def __call__(self, points: Array) -> Array:
        return self._score(points)

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        # Threads never come here, so their objective need not be picklable.
        try:
            self._packed = self._packed or Packer().pack(self._score)
        except Exception as error:
            why = (
                f"The objective, its args or a constraint cannot be sent to a worker: {error}. "
                "Open files and connections inside the function, or use threads: "
                "workers=concurrent.futures.ThreadPoolExecutor()."
            )
            # Executors bury an error raised at this point, so it is sent as the answer.
            return partial, (_refuse, why)
        return partial, (_score_elsewhere, self._packed)


class Packer(cloudpickle.Pickler):  # type: ignore[misc]
    """Pickles a function, and then the random generators that went with it."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._generators: list[object] = []
        super().__init__(self._file)

    def reducer_override(self, value: object) -> Any:
        if isinstance(value, GENERATORS):
            self._generators.append(value)
        return super().reducer_override(value)

    def pack(self, function: object) -> bytes:
        self.dump(function)
        self.dump(list(self._generators))
        return self._file.getvalue()


@dataclass(frozen=True)
class Failure:
    """An exception on its way home. Left to the executor, some would break the whole pool."""

    error: bytes
    traceback: str


class WorkerTraceback(Exception):
    """Where an exception was raised in a worker."""


def _score(objective: Objective, numpy_errors: Any, points: Array) -> Array:
    with np.errstate(**numpy_errors):
        return objective.score(points)


def _refuse(why: str, points: Array) -> Array:
    raise TypeError(why)


def _score_elsewhere(packed: bytes, points: Array) -> Array | Failure:
    try:
        unpickler = pickle.Unpickler(io.BytesIO(packed))
        score, generators = unpickler.load(), unpickler.load()
        before = pickle.dumps(generators)
        scores = score(points)
        if pickle.dumps(generators) != before:
            raise ValueError(SAME_NOISE)
        return scores
    except Exception as error:
        return Failure(_packed_error(error), f"\n{traceback.format_exc()}")


def _packed_error(error: Exception) -> bytes:
    """The exception, or a RuntimeError with its words if it would not survive the journey."""
    try:
        packed = cloudpickle.dumps(error)
        pickle.loads(packed)
    except Exception:
        stand_in = RuntimeError(f"{type(error).__name__}: {error}")
        for note in getattr(error, "__notes__", ()):
            stand_in.add_note(note)
        return pickle.dumps(stand_in)
    return packed
