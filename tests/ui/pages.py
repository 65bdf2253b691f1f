"""The dashboard under Streamlit's AppTest, which needs no browser. Tests ask for the `dashboard` fixture."""

from pathlib import Path

from streamlit.testing.v1 import AppTest

from bspet_core import solve
from bspet_core.workbooks.formats import read_path
from bspet_ui import session
from bspet_ui.state.desk import Desk
from bspet_ui.state.registry import Registry
from tests.files import SAMPLES

APP = Path(__file__).parents[2] / "app.py"
PATIENCE = 300  # seconds: the first search waits for the compiler
TEXTS = ("header", "subheader", "markdown", "caption", "text", "info", "success", "warning", "error", "toast")


class Dashboard:
    """One tab on one workspace. `app` is the AppTest, for whatever has no method here."""

    def __init__(self, monkeypatch):
        self._monkeypatch, self.browser = monkeypatch, "0" * 64
        self._start(None)

    def _start(self, work_id):
        self.registry = Registry(session.searches().queue, lambda _session: True)
        self._monkeypatch.setattr(session, "registry", lambda: self.registry)
        self.new_tab(work_id)

    def new_tab(self, work_id=None, browser=None):
        """At the bare address, or at that of some work. `browser` is another browser's token."""
        self.browser = browser or self.browser
        self.workspace = self.registry.attach(work_id, "tab", "en", session.browser_key(self.browser))
        self.app = AppTest.from_file(str(APP), default_timeout=PATIENCE)
        self.app.session_state["workspace"], self.app.session_state["browser"] = self.workspace.id, self.browser
        return self

    def restart(self):
        """The same work on a new server, which has only what was saved."""
        self.registry.save()
        assert self.workspace.connection.save_fault == ""
        self._start(self.workspace.id)
        return self

    def load(self, sample="paper_15", method="due-date"):
        """Open a sample and plan it, with no page. With `method=None` it is left unplanned."""
        self.workspace.open_desk(Desk(sample, read_path(SAMPLES / f"{sample}.xlsx")))
        if method:
            self.workspace.set_plan(solve(self.workspace.costing.book, method=method))
        return self

    def visit(self, page):
        self.app.switch_page(session.page_file(page))
        return self.run()

    def run(self):
        """Draw the page, and again after each search that it starts. No page may raise."""
        while True:
            job, was_busy = self.workspace.job, self.workspace.is_busy
            if "navigated" in self.app.session_state:  # AppTest skips app.py on every run, as a first visit does
                del self.app.session_state["navigated"]
            self.app.run()
            assert [error.value for error in self.app.exception] == []
            if not was_busy and self.workspace.job is job:
                return self
            assert self.workspace.job.finished.wait(PATIENCE)

    def widget(self, kind, label):
        """Such as `widget("number_input", "Population")`."""
        found = [widget for widget in getattr(self.app, kind) if widget.label == label]
        assert found, f"No {kind} {label!r} among {[widget.label for widget in getattr(self.app, kind)]}"
        return found[0]

    def press(self, label):
        self.widget("button", label).click()
        return self.run()

    def set(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        return self.run()

    def upload(self, *files):
        """Named buffers, such as those of tests/files.py."""
        self.app.file_uploader[0].set_value([(file.name, file.getvalue(), "") for file in files])
        return self.run()

    @property
    def text(self):
        """All the page's sentences, without Markdown's escapes."""
        texts = [element.value for kind in TEXTS for element in getattr(self.app, kind)]
        return _plain("\n".join(texts))

    @property
    def metrics(self):
        return {metric.label: _plain(metric.value) for metric in self.app.metric}


def _plain(markdown):
    return markdown.replace("\\", "").replace("\u2060", "")
