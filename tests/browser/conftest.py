import os

import pytest
from playwright.sync_api import sync_playwright

from .driver import QUIET, Planner, find_chromium, serving


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        if not (chromium := find_chromium(playwright)):
            reason = "No Chromium was found. Run `playwright install chromium`, or set BSPET_CHROMIUM to its path."
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("server")
    with serving(home) as (address, _process):
        yield address, home


@pytest.fixture
def arrive(browser, server):
    """Opens the dashboard as a new planner. Every test also shows that no other host is asked, and nothing crashes."""
    (address, home), planners = server, []
    (home / "bspet.sqlite").unlink(missing_ok=True)
    logged = len((home / "server.log").read_text())

    def arrive(**options):
        planners.append(Planner(browser, address, **options))
        return planners[-1]

    yield arrive
    for planner in planners:
        planner.context.close()
    assert all(planner.hosts <= {"localhost", None} and not planner.script_errors for planner in planners)
    assert "Traceback" not in (home / "server.log").read_text()[logged:]


@pytest.fixture
def planner(arrive):
    return arrive()
