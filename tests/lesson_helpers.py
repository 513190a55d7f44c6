"""What tests/lessons/conftest.py runs between the cells of a lesson."""

import re
from pathlib import Path

from tools.claims import Lesson


class Reader:
    def __init__(self, path, names):
        self.lesson, self.names, self.outcomes = Lesson(Path(path)), names, {}

    def check_claims(self, index):
        self.lesson.judge(index, self.names, self.outcomes, "usual")
        failures = {claim.sentence: self.outcomes.get(claim) for claim in self.lesson.due(index)}
        assert not any(failures.values()), failures

    def check_solutions(self):
        """Each exercise waits calmly, and its printed solution is right."""
        cells, names = self.lesson.cells, self.names
        exercises = [
            i for i, cell in enumerate(cells) if "exercise" in cell.metadata.get("tags", [])
        ]
        for index in exercises:
            task, folded = cells[index].source, cells[index + 1].source
            check = task[task.index("exercises.check(") :]
            exec(task, names)
            assert eval(check, names).status == "unattempted"
            assert "<summary>Hint" in folded and "<summary>Solution" in folded
            exec(re.search(r"(?s)```python\n(.*?)```", folded)[1], names)
            assert eval(check, names).status == "right", check
        assert len(exercises) >= 4
