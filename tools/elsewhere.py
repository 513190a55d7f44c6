"""Check the lessons away from home: ``python tools/elsewhere.py [CHECK ...]``.

narrow  with NumPy's and OpenBLAS's wide vector instructions switched off
oldest  on the oldest versions that pyproject.toml allows (needs Python 3.11)
wheel   installed from a wheel into a clean environment, and copied by ``psolab init``
git     the same, installed from this repository's git URL
colab   as ``psolab colab`` writes them, among Colab's pinned packages (Colab has Python 3.13)
export  the site's tests, on the oldest nbconvert and mistune that are allowed

All but the first install packages, and so need the network.
"""

import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COLAB = {
    "ipykernel": "6.17.1",
    "ipython": "7.34.0",
    "ipywidgets": "7.7.1",
    "jupyter_client": "7.4.9",
    "matplotlib": "3.10.0",
    "notebook": "6.5.7",
    "numpy": "2.1.3",
    "scipy": "1.16.3",
    "traitlets": "5.7.1",
}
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


def colab(scratch: Path) -> None:
    python = clean_environment(scratch, *(f"{name}=={pin}" for name, pin in COLAB.items()))

    def installed() -> set[str]:
        return set(subprocess.check_output([python, "-m", "pip", "freeze"], text=True).splitlines())

    def execute(notebook: Path) -> None:
        print(notebook.name, flush=True)
        run(python, "-m", "jupyter", "execute", notebook, folder=scratch, PATH=path)

    before, path = installed(), os.pathsep.join([str(python.parent), os.environ["PATH"]])
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True).strip()
    options = "--ref", commit, "--out", scratch / "colab"
    run(sys.executable, "-m", "psolab", "colab", ROOT.as_uri(), *options)
    first, *others = sorted(scratch.glob("colab/**/*.ipynb"))
    execute(first)  # its first cell installs psolab
    if replaced := before - installed():
        sys.exit(f"Installing psolab replaced {', '.join(sorted(replaced))}.")
    for notebook in others:
        execute(notebook)


def export(scratch: Path) -> None:
    python = clean_environment(scratch, "nbconvert==7.16.0", "mistune==2.0.3", "-e", ".[test]")
    run(python, "-m", "pytest", "-q", "tests/browser/test_site.py")


if __name__ == "__main__":
    checks = {check.__name__: check for check in (narrow, oldest, wheel, git, colab, export)}
    if not set(sys.argv[1:]) <= set(checks):
        sys.exit(__doc__)
    for name in sys.argv[1:] or checks:
        with tempfile.TemporaryDirectory() as temporary:
            checks[name](Path(temporary))
