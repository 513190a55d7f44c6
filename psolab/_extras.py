"""Saying how to install a missing extra. psolab is not on PyPI, so never by its bare name."""

import json
import os
import shlex
import subprocess
import sys
from contextlib import suppress
from importlib import metadata

from ._paths import COURSE, IN_CHECKOUT


def install_command(extra: str) -> str:
    """The command that adds an extra, from wherever this copy was installed."""
    source = ["--editable", f"{COURSE}[{extra}]"] if IN_CHECKOUT else [_origin(extra)]
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join([sys.executable, "-m", "pip", "install", *source])


def _origin(extra: str) -> str:
    with suppress(metadata.PackageNotFoundError, ValueError, KeyError):
        origin = json.loads(metadata.distribution("psolab").read_text("direct_url.json") or "")
        url = origin["url"]
        if control := origin.get("vcs_info"):
            url = f"{control['vcs']}+{url}@{control['commit_id']}"
        return f"psolab[{extra}] @ {url}"
    return f"PATH_TO_THE_COURSE[{extra}]"


def missing_extra(extra: str, purpose: str) -> ImportError:
    return ImportError(
        f"{purpose} needs the {extra!r} extra. Install it with:\n    {install_command(extra)}"
    )
