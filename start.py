"""Install the course into .venv, then open it or test it. This needs only Python.

python3 start.py          open the first lesson (options go to JupyterLab)
python3 start.py test     run every test (options go to pytest)
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("PSOLAB_VENV", ROOT / ".venv")).resolve()
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(requirement: str) -> None:
    """Install the checkout, unless that was done since it was moved or its needs changed."""
    needs = (ROOT / "pyproject.toml").read_bytes() + f"{ROOT} {requirement}".encode()
    done = ENVIRONMENT / f"installed-{hashlib.sha256(needs).hexdigest()[:12]}"
    if done.exists() and PYTHON.exists():
        return
    print(f"Installing psolab into {ENVIRONMENT}. The first time takes a few minutes.", flush=True)
    if not any(ENVIRONMENT.glob("installed-*")) or not PYTHON.exists():
        attempt(
            [sys.executable, "-m", "venv", str(ENVIRONMENT)],
            "Could not make a virtual environment. On Debian or Ubuntu, install python3-venv.",
        )
    attempt(
        [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", requirement],
        "pip could not install psolab: see its message above. Check the network and try again.",
    )
    done.touch()


def attempt(command: "list[str]", advice: str) -> None:
    if subprocess.call(command, cwd=ROOT) != 0:
        sys.exit(advice)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"psolab needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if arguments[:1] == ["test"]:
        install(".[test]")
        os.chdir(ROOT)
        os.environ.setdefault("OMP_NUM_THREADS", "1")  # the tests already use every core
        command = ["pytest", "--nbval", "-n", "auto", "--dist", "loadfile", *arguments[1:]]
    else:
        install(".")
        command = ["psolab", "lab", *arguments]
    command = [str(PYTHON), "-m", *command]
    # So that JupyterLab's terminal finds the psolab command.
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Windows has no exec. Ctrl-C reaches the child too, which wants to ask before it shuts down.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
