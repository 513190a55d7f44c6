"""The marks and comments that people have entered in nbgrader's gradebook."""

from typing import Any

from nbgrader.api import MissingEntry

from .course import Course


def entry(gradebook: Any, assignment: str, key: str) -> Any:
    """A student's notebook in the gradebook, or None."""
    try:
        return gradebook.find_submission_notebook(assignment, assignment, key)
    except MissingEntry:
        return None


def has_marks(course: Course, assignment: str, key: str) -> bool:
    with course.gradebook() as gradebook:
        found = entry(gradebook, assignment, key)
        return bool(found) and any(grade.manual_score is not None for grade in found.grades)


def carry_over(course: Course, assignment: str, old_key: str, new_key: str) -> None:
    """Move what was entered for a notebook, when it turns out to be another student's."""
    with course.gradebook() as gradebook:
        old, new = (entry(gradebook, assignment, key) for key in (old_key, new_key))
        if old is None:
            return
        grades = {grade.name: grade for grade in old.grades}
        for grade in new.grades:
            if (given := grades[grade.name]).manual_score is not None:
                grade.manual_score, grade.needs_manual_grade = given.manual_score, False
            grade.extra_credit = given.extra_credit
        comments = {comment.name: comment.manual_comment for comment in old.comments}
        for comment in new.comments:
            comment.manual_comment = comments[comment.name]
        gradebook.db.commit()
        gradebook.remove_submission(assignment, old_key)
