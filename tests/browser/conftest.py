import os
import shutil

import pytest

from psolab._paths import NOTEBOOKS
from tools import browser as tools


@pytest.fixture(scope="module")
def browser():
    if tools.find_chromium() is None:
        missing = "no Chromium found: install it, or set PSOLAB_CHROMIUM, to run the browser tests"
        (pytest.fail if os.environ.get("PSOLAB_REQUIRE_BROWSER") else pytest.skip)(missing)
    with tools.chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    refused = []
    opened = tools.offline_page(browser, refused)
    yield opened
    opened.context.close()
    assert refused == []


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("lab")
    course = shutil.copytree(NOTEBOOKS, scratch / "course")
    with tools.jupyter_lab(["jupyterlab", f"--ServerApp.root_dir={course}"], scratch) as address:
        yield address
