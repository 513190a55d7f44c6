"""The lessons and assignments as notebooks that install psolab themselves, for Google Colab."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote, urlsplit

import nbformat

from .copying import copy_course, course_notebooks

# Nothing happens where psolab is there already, as when the notebook is graded.
INSTALL = """# @title Install psolab. Run this first: it takes about a minute.
import importlib.util
import subprocess
import sys

if importlib.util.find_spec("psolab") is None:
    course = {requirement!r}
    pip = [sys.executable, "-m", "pip", "install", "--quiet", course]
    installing = subprocess.run(pip, capture_output=True, text=True)
    if installing.returncode:
        raise RuntimeError(f"psolab could not be installed:\\n{{installing.stderr}}")
    importlib.invalidate_caches()"""
GITHUB = re.compile(r"https://github\.com/([\w.-]+/[\w.-]+?)(?:\.git)?")


def write_for_colab(
    folder: Path, url: str, ref: str, lessons: Path, release: Path | None = None
) -> Iterator[str]:
    """Write them as ``psolab init`` does, so that no edit is lost, and say what was done."""
    url = _checked(url)
    if not re.fullmatch(r"\w[\w./+-]*", ref):
        raise ValueError(f"{ref!r} is not the name of a branch, tag or commit.")
    sources = {name: lessons / name for name in course_notebooks(lessons)}
    if not sources:
        raise ValueError(f"There are no notebooks in {lessons}.")
    if folder.resolve() == lessons.resolve():
        raise ValueError(f"{folder} holds the lessons themselves. Name another folder.")
    if release is not None:
        handouts = {
            Path("assignments", p.name): p for p in sorted(release.glob("release/*/*.ipynb"))
        }
        if not handouts:
            raise ValueError(f"{release} holds no handouts. Make them with psolab release.")
        sources = {name: path for name, path in sources.items() if not name.parent.name} | handouts
    github = GITHUB.fullmatch(url)
    home = f"{github[1]}/blob/{ref}/{quote(_place_in_repository(folder))}" if github else None
    with tempfile.TemporaryDirectory() as scratch:
        for name, path in sources.items():
            notebook = _adapted(path, f"psolab @ git+{url}@{ref}", home)
            (scratch / name).parent.mkdir(exist_ok=True)
            (scratch / name).write_bytes(nbformat.writes(notebook).encode() + b"\n")
        for document in lessons.glob("*.md"):
            (scratch / Path(document.name)).write_bytes(document.read_bytes())
        (scratch / Path("README.md")).write_bytes(_contents(list(sources), home).encode())
        yield from copy_course(folder, Path(scratch))


def _checked(url: str) -> str:
    url = url.strip().removeprefix("git+").rstrip("/")
    parts = urlsplit(url)
    if "@" in parts.netloc:
        raise ValueError("That URL holds a user name or a token, which every student would get.")
    if parts.scheme not in ("https", "file") or not parts.path or re.search(r"[\s@#?;]", url):
        raise ValueError(
            "Give the public https address of your repository, such as "
            f"https://github.com/NAME/psolab, not {url!r}. A branch goes in --ref."
        )
    if parts.netloc == "github.com" and not GITHUB.fullmatch(url):
        raise ValueError(
            "Give the repository's own address: https://github.com/, your name, its name, and "
            "nothing more. A branch goes in --ref."
        )
    return url


def _place_in_repository(folder: Path) -> str:
    """Where the folder will be once it is pushed: at the top, unless it is in a clone already."""
    folder = folder.resolve()
    top = next((p for p in [folder, *folder.parents] if (p / ".git").exists()), folder.parent)
    return "".join(f"{part}/" for part in folder.relative_to(top).parts)


def _link(name: str, home: str | None) -> str:
    if home is None:
        return name
    is_notebook = PurePosixPath(name).suffix == ".ipynb"
    site = "https://colab.research.google.com/github/" if is_notebook else "https://github.com/"
    return site + home + name


def _adapted(path: Path, requirement: str, home: str | None) -> Any:
    try:
        notebook = nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise ValueError(f"{path} is not a notebook. Mend it or move it away.") from None
    for cell in notebook.cells:
        if cell.cell_type == "markdown":  # Colab follows no link to a file beside the notebook
            cell.source = re.sub(
                r"(?<=\]\()[\w-]+\.(?:ipynb|md)", lambda name: _link(name[0], home), cell.source
            )
        elif cell.metadata.get("jupyter", {}).get("source_hidden"):  # Colab's way to fold code
            titled = cell.source.startswith("# ")
            cell.source = f"# @title {cell.source[2:]}" if titled else f"# @title\n{cell.source}"
            cell.metadata["cellView"] = "form"
    install = nbformat.v4.new_code_cell(INSTALL.format(requirement=requirement), id="install")
    install.metadata["cellView"] = "form"
    if notebook.nbformat_minor < 5:
        del install["id"]
    notebook.cells.insert(1, install)
    return notebook


def _contents(names: list[Path], home: str | None) -> str:
    how = "Each link opens in Colab." if home else "Download one, and upload it to Colab."
    links = (f"- [{name.stem}]({_link(quote(name.as_posix()), home)})" for name in names)
    advice = "Choose *File → Save a copy in Drive* before you start, or your work will be lost."
    return "\n".join(["# psolab on Colab", "", f"{how} {advice}", "", *links, ""])
