import subprocess
import sys
import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_the_conda_environment_matches_pyproject():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    tests = [need for need in PROJECT["optional-dependencies"]["test"] if "psolab[" not in need]
    extras = [
        need
        for own in set(PROJECT["optional-dependencies"]["test"]) - set(tests)
        for extra in own.removeprefix("psolab[").removesuffix("]").split(",")
        for need in PROJECT["optional-dependencies"][extra]
    ]
    python = f"python{PROJECT['requires-python']}"
    expected = {*PROJECT["dependencies"], *tests, *extras, python, "pip", "--editable ."}
    assert {*conda, *pip["pip"]} == expected


def test_importing_psolab_loads_no_heavy_library():
    code = "import psolab, sys; print({'matplotlib', 'scipy', 'ipywidgets'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
