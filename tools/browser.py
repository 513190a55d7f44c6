"""A private JupyterLab on loopback and a Chromium that can reach nothing else.

The browser tests and the benchmark of the views share this.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Page, Route, sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
PATIENCE = 120


def find_chromium() -> str | None:
    """The browser named by PSOLAB_CHROMIUM, or else one on the PATH."""
    return os.environ.get("PSOLAB_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        yield browser
        browser.close()


def offline_page(browser: Browser, refused: list[str], **options: Any) -> Page:
    """A projector-sized page. Requests that would leave the machine are blocked and listed."""

    def guard(route: Route) -> None:
        address = urlsplit(route.request.url)
        if address.scheme == "file" or address.hostname == "127.0.0.1":
            route.continue_()
        else:
            refused.append(route.request.url)
            route.abort()

    context = browser.new_context(viewport={"width": 1280, "height": 720}, **options)
    context.route("**/*", guard)
    context.set_default_timeout(1000 * PATIENCE)
    return context.new_page()


@contextmanager
def jupyter_lab(command: list[str], scratch: Path) -> Iterator[str]:
    """Run ``python -m COMMAND``, which starts JupyterLab, and give its address with the token."""
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    token = secrets.token_hex(16)
    environment = os.environ | {name: str(scratch / name) for name in folders}
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        "--LabApp.news_url=None",
    ]
    settings = scratch / "JUPYTER_CONFIG_DIR/lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True, exist_ok=True)
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    with (scratch / "server.log").open("w") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", *command, *options],
            env=environment | {"JUPYTER_TOKEN": token},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
    try:
        yield f"{_address(server, scratch)}?token={token}"
    finally:
        server.terminate()
        try:
            server.wait(15)
        except subprocess.TimeoutExpired:  # it can hang if a kernel was still starting
            server.kill()
            server.wait()


def _address(server: "subprocess.Popen[bytes]", scratch: Path) -> str:
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        time.sleep(0.2)
        for notice in (scratch / "JUPYTER_RUNTIME_DIR").glob("jpserver-*.json"):
            if text := notice.read_text():
                return json.loads(text)["url"]
    raise RuntimeError(f"JupyterLab did not start:\n{(scratch / 'server.log').read_text()}")


def command(page: Page, name: str, **arguments: Any) -> None:
    """Run one of JupyterLab's own commands, and wait until it is done."""
    script = "async ([name, options]) => { await jupyterapp.commands.execute(name, options) }"
    page.evaluate(script, [name, arguments])


def open_notebook(page: Page, address: str, name: str) -> None:
    """Open a notebook alone, with the side bar shut, and wait for its kernel."""
    page.goto(address.replace("?", f"lab/tree/{name}?reset&"))
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    page.evaluate("jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft())")
