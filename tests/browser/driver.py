"""A dashboard on loopback, and a planner at a browser."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

QUIET = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
PATIENCE_MS = 90_000  # the first search waits for the compiler
ORDER_BARS = "chart.data.filter(trace => trace.meta === 'orders')"

expect.set_options(timeout=PATIENCE_MS)


def find_chromium(playwright):
    found = [os.environ.get("BSPET_CHROMIUM"), *map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))]
    return next((path for path in [*found, playwright.chromium.executable_path] if path and Path(path).exists()), None)


@contextmanager
def serving(home, command=(sys.executable, "-m", "bspet_core")):
    """Yields the server's address and its process. Its output goes to server.log in `home`."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with (home / "server.log").open("w") as log:
        arguments, environment = [*command, "app", "--no-browser", "--port", str(port)], {"BSPET_HOME": str(home)}
        process = subprocess.Popen(arguments, cwd=home, env=os.environ | environment, stdout=log, stderr=log)
    try:
        while not _listens(port):
            assert process.poll() is None, (home / "server.log").read_text()
            time.sleep(0.1)
        yield f"http://localhost:{port}", process
    finally:
        process.kill()
        process.wait()


def _listens(port):
    try:
        socket.create_connection(("localhost", port)).close()
    except OSError:
        return False
    return True


class Planner:
    def __init__(self, browser, address, *, locale="en-GB", theme="light"):
        self.context = browser.new_context(
            viewport={"width": 1366, "height": 768}, locale=locale, color_scheme=theme, reduced_motion="reduce"
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.page, self.hosts, self.script_errors = self.context.new_page(), set(), []
        self.page.on("request", lambda request: self.hosts.add(urlsplit(request.url).hostname))
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        self.main = self.page.get_by_test_id("stMain")
        self.address = address

    def arrive(self, path=""):
        """As a newcomer, with an empty workspace."""
        self.page.goto(f"{self.address}/{path}")
        self.main.get_by_role("heading").first.wait_for()
        self.page.locator("body[data-measured]").wait_for(state="attached")
        self.settle()
        return self

    def settle(self):
        """Wait until the page has stopped being redrawn."""
        self.page.evaluate(
            """async () => {
                const busy = () => !document.querySelector('[data-test-script-state=notRunning]')
                    || document.querySelector('[data-stale=true], [data-testid=stSkeleton]');
                const until = Date.now() + 60000;
                for (let calm = 0; calm < 6 && Date.now() < until; calm = busy() ? 0 : calm + 1)
                    await new Promise(resume => setTimeout(resume, 25));
            }"""
        )
        assert self.page.get_by_test_id("stException").all_inner_texts() == []

    def button(self, label):
        named = re.compile(rf"^(\w+(?: icon)? )?{re.escape(label)}( expand_\w+)?$")
        either = self.page.get_by_role("button", name=named).or_(self.page.get_by_role("radio", name=named))
        return either.locator("visible=true").first

    def press(self, label):
        self.button(label).click()
        self.settle()

    def press_text(self, text):
        """Toggles, check boxes and expanders."""
        self.main.get_by_text(text).first.click()
        self.settle()

    def visit(self, page):
        self.page.get_by_test_id("stSidebar").locator("a").nth(PAGES.index(page)).click()
        self.page.wait_for_url(re.compile(r":\d+/\?" if page == "orders" else f"/{page}"))
        self.settle()

    def fill(self, label, text):
        field = self.page.get_by_label(label, exact=True).locator("visible=true")
        field.fill(str(text))
        field.blur()
        self.settle()

    def choose(self, label, option):
        self._pick(self.main.get_by_role("combobox", name=label, exact=True).first, option)

    def answer(self, option):
        self._pick(self.main.get_by_placeholder("Choose an answer").first, option)

    def _pick(self, box, option):
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def upload(self, *files):
        """Paths, or named buffers."""
        payloads = [
            file if isinstance(file, Path) else {"name": file.name, "mimeType": "", "buffer": file.getvalue()}
            for file in files
        ]
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            self.main.locator("input[type=file]").set_input_files(payloads)
        self.page.wait_for_timeout(300)
        self.settle()

    def download(self, label, folder):
        with self.page.expect_download() as started:
            self.button(label).click()
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path

    def type_in_grid(self, x, row, *texts, grid=0):
        """Type into the cell `x` pixels from the left of a row (from 0), and into those to its right."""
        canvas = self.main.get_by_test_id("stDataFrame").nth(grid)
        canvas.click(position={"x": x, "y": 52 + 35 * row})
        for text in texts:
            self.settle()
            editor = self.page.locator("#portal input, #portal textarea, [data-testid=portal] :is(input, textarea)")
            if not editor.count():
                self.page.keyboard.press("Enter")
            editor.fill(str(text))
            self.page.wait_for_timeout(100)
            self.page.keyboard.press("Tab")
        self.settle()

    def paste_in_grid(self, x, row, text):
        self.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.main.get_by_test_id("stDataFrame").first.click(position={"x": x, "y": 52 + 35 * row})
        self.settle()
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("ControlOrMeta+v")

    def add_row(self, *texts):
        """To an empty grid."""
        self.main.get_by_test_id("stDataFrame").first.click(position={"x": 120, "y": 52})
        self.settle()
        self.page.keyboard.press("Escape")
        self.type_in_grid(120, 0, *texts)

    def metric(self, label):
        labelled = self.page.get_by_test_id("stMetricLabel").get_by_text(label, exact=True)
        return self.main.get_by_test_id("stMetric").filter(has=labelled).get_by_test_id("stMetricValue").first

    def sees(self, text):
        expect(self.main.get_by_text(text).first).to_be_attached()

    def chart(self, key):
        return self.main.locator(f".st-key-{key} .js-plotly-plot").first

    def bars(self, key="gantt"):
        """The names on a Gantt chart, in running order."""
        self.chart(key).locator(".point").first.wait_for(state="attached")
        pairs = f"{ORDER_BARS}.flatMap(trace => trace.customdata.map((at, piece) => [at, trace.hovertext[piece]]))"
        hovers = dict(self.chart(key).evaluate(f"chart => {pairs}"))
        return [re.match("<b>(.*?)</b>", hovers[position])[1] for position in sorted(hovers)]

    def plan(self, optimise="Optimise", see="See the schedule"):
        self.press(optimise)
        self.press(see)


PAGES = [
    "orders",
    "optimise",
    "schedule",
    "export",
    "late",
    "what_if",
    "adjust",
    "rush",
    "replan",
    "saved",
    "experiment",
]
