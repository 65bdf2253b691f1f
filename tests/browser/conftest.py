import os

import pytest
from playwright.sync_api import sync_playwright

from .driver import QUIET, Planner, find_chromium, serving
from .server import Server

EVERYDAY = {"test_planning.py", "test_board.py"}  # the others are journeys, which would double the usual run


def pytest_collection_modifyitems(items):
    """A click can land while Streamlit redraws. A second try is reported, and a second failure fails the run."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.flaky(reruns=1))
            if item.path.name not in EVERYDAY:
                item.add_marker(pytest.mark.journey)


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


@pytest.fixture(scope="session")
def tabs():
    """A tab for each language, kept from test to test: a new one spends seconds compiling the page's scripts."""
    return {}


@pytest.fixture
def arrive(browser, server, tabs):
    """Opens the dashboard as a new planner. Every test also shows that no other host is asked, and nothing crashes."""
    (address, home), extra = server, []
    (home / "bspet.sqlite").unlink(missing_ok=True)
    logged = len((home / "server.log").read_text())

    def arrive(path="", locale="en-GB", *, own_browser=False):
        if own_browser:
            extra.append(Planner(browser, address))
        elif locale not in tabs:
            tabs[locale] = Planner(browser, address, locale=locale, theme="light" if locale == "en-GB" else "dark")
        planner = extra[-1] if own_browser else tabs[locale]
        planner.context.clear_cookies()  # or it would be offered an earlier test's work
        return planner.arrive(path)

    yield arrive
    for planner in extra:
        planner.context.close()
    for planner in (*tabs.values(), *extra):
        assert planner.hosts <= {"localhost", None}
        assert planner.script_errors == []
    assert "Traceback" not in (home / "server.log").read_text()[logged:]


@pytest.fixture
def planner(arrive):
    return arrive()


@pytest.fixture
def own_server(browser, tmp_path):
    """For a test that kills and restarts its server. It makes the same checks as `arrive`."""
    (home := tmp_path / "server").mkdir()
    (server := Server(browser, home)).start()
    yield server
    server.end()
    for planner in server.planners:
        planner.context.close()
    for planner in server.planners:
        assert planner.hosts <= {"localhost", None}
        assert planner.script_errors == []
    assert "Traceback" not in server.log()
