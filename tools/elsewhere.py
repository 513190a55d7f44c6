"""Check the lessons away from home: ``python tools/elsewhere.py [narrow|oldest|wheel|git ...]``.

narrow  with NumPy's and OpenBLAS's wide vector instructions switched off
oldest  on the oldest versions that pyproject.toml allows (needs Python 3.11)
wheel   installed from a wheel into a clean environment, and copied by ``psolab init``
git     the same, installed from this repository's git URL

All but the first install packages, and so need the network.
"""

import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NBVAL = ["-m", "pytest", "-q", "--nbval", "--nbval-current-env"]


def run(*command: str | Path, folder: Path = ROOT, **environment: str) -> None:
    subprocess.run(command, cwd=folder, env=os.environ | environment, check=True)


def clean_environment(scratch: Path, *requirements: str) -> Path:
    run(sys.executable, "-m", "venv", scratch / "venv")
    python = scratch / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    run(python, "-m", "pip", "install", "--quiet", *requirements)
    return python


def narrow(scratch: Path) -> None:
    import numpy as np

    wide = np.show_config("dicts")["SIMD Extensions"]["found"]
    print("Switching off", *wide, flush=True)
    switches = {"NPY_DISABLE_CPU_FEATURES": " ".join(wide), "OPENBLAS_CORETYPE": "Nehalem"}
    run(sys.executable, *NBVAL, "notebooks", folder=ROOT, **switches)


def oldest(scratch: Path) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    run(clean_environment(scratch, *pins, "nbval==0.11", "-e", "."), *NBVAL, "notebooks")


def installed_from(scratch: Path, requirement: str) -> None:
    python = clean_environment(scratch, requirement, "nbval")
    run(python, "-m", "psolab", "init", "my course", folder=scratch)
    sanitize = f"--nbval-sanitize-with={ROOT / 'tests/nbval_sanitize.cfg'}"
    run(python, *NBVAL, sanitize, *sorted(scratch.glob("my course/*.ipynb")), folder=scratch)
    lax = ["-m", "pytest", "-q", "--nbval-lax", "--nbval-current-env"]
    run(python, *lax, "my course/assignments", folder=scratch)


def wheel(scratch: Path) -> None:
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", scratch)
    installed_from(scratch, str(next(scratch.glob("*.whl"))))


def git(scratch: Path) -> None:
    installed_from(scratch, f"git+{ROOT.as_uri()}")


if __name__ == "__main__":
    checks = {check.__name__: check for check in (narrow, oldest, wheel, git)}
    if not set(sys.argv[1:]) <= set(checks):
        sys.exit(__doc__)
    for name in sys.argv[1:] or checks:
        with tempfile.TemporaryDirectory() as temporary:
            checks[name](Path(temporary))
