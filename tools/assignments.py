"""Make notebooks/assignments/ afresh from instructor/: ``python tools/assignments.py``."""

from psolab._paths import NOTEBOOKS
from psolab.files.writing import write_files
from psolab.grading.course import Course
from psolab.grading.release import student_versions

if __name__ == "__main__":
    versions = student_versions(Course.find(None))
    folder = NOTEBOOKS / "assignments"
    write_files({folder / name: text for name, text in versions.items()}, overwrite=True)
    print(f"Wrote {', '.join(versions)} in {folder}.")
