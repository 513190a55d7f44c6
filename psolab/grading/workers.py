"""Running nbgrader's autograder on several students at once."""

import multiprocessing
import os
import threading
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress

import psutil
from nbgrader.converters import Autograde
from tqdm import tqdm

from . import statuses
from .course import Course
from .records import Record


def autograde_all(
    course: Course,
    assignment: str,
    due: list[tuple[Record, str]],
    jobs: int,
    limits: dict[str, float],
) -> None:
    """Grade these records, and save each with its fingerprint as soon as it is done."""
    if not due:
        return
    waiting, running = due[::-1], dict[Future[str], tuple[Record, str]]()
    context = multiprocessing.get_context("spawn")
    with (
        ProcessPoolExecutor(jobs, context, _end_with_parent) as pool,
        tqdm(total=len(due), desc="Grading", unit=" notebook", ncols=80) as bar,
    ):
        while waiting or running:
            # Nothing is queued, so an interruption leaves nothing to wait for.
            while waiting and len(running) < jobs:
                job = waiting.pop()
                running[pool.submit(_autograde, course, assignment, job[0].key, limits)] = job
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                record, fingerprint = running.pop(future)
                if isinstance(future.exception(), BrokenProcessPool):
                    files = ", ".join(r.file for r in (record, *(r for r, _ in running.values())))
                    raise OSError(
                        f"A grading process was ended while it ran {files}. Run the command "
                        "again to go on. If this happens again, read those notebooks."
                    )
                if failure := future.result():
                    record.flags[statuses.GRADER_FAILED] = failure
                else:
                    record.flags.pop(statuses.GRADER_FAILED, None)
                    record.graded_with = fingerprint
                    record.save(course.root, assignment)
                bar.update()


def _autograde(course: Course, assignment: str, key: str, limits: dict[str, float]) -> str:
    """Returns what went wrong, if anything did."""
    try:
        course.convert(Autograde, assignment, key, **limits)
    except ValueError as error:
        return str(error)
    return ""


def _end_with_parent() -> None:
    """If the command is killed, leave no worker or kernel behind."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
