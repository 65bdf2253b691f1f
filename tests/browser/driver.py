"""A dashboard on loopback, and a planner at a browser."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import datetime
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
PATIENCE_MS = 150_000  # the first search waits for the compiler
GRID_DELAY_MS = 400  # a grid holds an edit back for a moment, during which the page looks settled

expect.set_options(timeout=PATIENCE_MS)


def find_chromium(playwright):
    found = [os.environ.get("BSPET_CHROMIUM"), *map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))]
    return next((path for path in [*found, playwright.chromium.executable_path] if path and Path(path).exists()), None)


@contextmanager
def serving(home, command=(sys.executable, "-m", "bspet_core"), port=0):
    """Yields the server's address and its process. Its output goes to server.log in `home`."""
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    with (home / "server.log").open("a") as log:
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


def middle(element):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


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
        self.settle()
        return self

    def settle(self):
        """Wait until the page has stopped being redrawn."""
        self.page.evaluate(
            """async () => {
                const busy = () => !document.querySelector('[data-test-script-state=notRunning]')
                    || document.querySelector('[data-stale=true], [data-testid=stSkeleton]')
                    || [...document.querySelectorAll('[data-testid=stBidiComponentIsolated]')]
                        .some(host => host.shadowRoot?.querySelector('[aria-busy=true]'));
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

    def type_hour(self, label, hour):
        self.main.get_by_role("spinbutton", name=f"hour, {label}").click()
        self.page.keyboard.type(f"{hour:02}")
        self.main.get_by_role("heading").first.click()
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
            self.page.wait_for_timeout(GRID_DELAY_MS)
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

    def gantt(self, key="gantt"):
        return self.main.locator(f".st-key-{key} .gantt")

    def bar(self, name, key="gantt"):
        """Has data-late, -marked, -picked, -pinned, -promised, -frozen or -broken where those hold."""
        return self.gantt(key).locator(f".bar[data-order={json.dumps(name, ensure_ascii=False)}]")

    def bars_by_line(self, key="gantt"):
        """The names on each line in running order. The chart is left showing the whole plan."""
        self.gantt(key).locator(".lane").first.wait_for()
        self.settle()
        self.gantt(key).locator("[data-mode=whole]").dispatch_event("click")
        expect(self.gantt(key).locator("[data-mode=whole]")).to_have_attribute("aria-pressed", "true")
        lanes = self.gantt(key).evaluate(
            """chart => [...chart.querySelectorAll('.lane')].map(lane => [
                lane.dataset.line,
                [...lane.querySelectorAll('.bar')].map(bar => [Number(bar.dataset.place), bar.dataset.order]),
            ])"""
        )
        return {line: [name for _place, name in sorted(bars)] for line, bars in lanes}

    def bars(self, key="gantt"):
        """The names on a Gantt chart in running order, line by line."""
        return [name for names in self.bars_by_line(key).values() for name in names]

    def marked(self, key="gantt"):
        return [name for name in self.bars(key) if self.bar(name, key).get_attribute("data-marked") is not None]

    def pick(self, name):
        """Find an order on the board, and open its panel."""
        search = self.gantt().get_by_role("searchbox")
        search.fill(name)
        self.gantt().locator(f"button[data-item={json.dumps(name, ensure_ascii=False)}]").click()
        self.settle()
        return self.gantt().locator("aside")

    def move(self, name, start, line=None):
        """With the form in the order's panel. `start` is hours, or a datetime."""
        panel = self.pick(name)
        panel.locator(".actions [aria-expanded]").last.click()
        if line:
            panel.locator("form select").select_option(label=line)
        values = [f"{start:%Y-%m-%d}", f"{start:%H:%M}"] if isinstance(start, datetime) else [str(start)]
        for field, value in zip(panel.locator("form input").all(), values, strict=True):
            field.fill(value)
        panel.locator("form button").click()
        self.settle()
        self.gantt().get_by_role("searchbox").fill("")
        self.settle()

    def drag(self, grip, line=None, pixels=0):
        """A bar or a lot of the board, onto a line and so many pixels along. The button is left down."""
        x, y = middle(grip)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        if line:
            y = middle(self.gantt().locator(f".lane[data-line={json.dumps(line, ensure_ascii=False)}]"))[1]
        self.page.mouse.move(x + pixels, y, steps=4)

    def drop(self):
        self.page.mouse.up()
        self.settle()

    def plan(self, optimise="Optimise", see="See the schedule"):
        self.press(optimise)
        self.press(see)

    def plan_quickly(self):
        self.visit("optimise")
        self.press("Quick")
        self.plan()


PAGES = [
    "orders",
    "optimise",
    "schedule",
    "export",
    "replan",
    "rush",
    "what_if",
    "saved",
    "experiment",
]
