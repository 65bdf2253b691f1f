"""Remembered widgets while a search's progress is redrawn."""

from types import SimpleNamespace

from streamlit.runtime.scriptrunner import ScriptRunContext

from bspet_ui.views import widgets


def test_a_timers_tick_does_not_bring_back_a_value_that_a_slow_browser_still_shows(dashboard, monkeypatch):
    def population():
        return page.widget("text_input", "Population").value, page.workspace.choices.data["optimise-field-population"]

    page = dashboard.load("paper_15", method=None).visit("optimise")
    assert "fragment_ids_this_run" in ScriptRunContext.__dataclass_fields__
    with monkeypatch.context() as tick:  # AppTest cannot run a fragment alone
        tick.setattr(widgets, "get_script_run_ctx", lambda: SimpleNamespace(fragment_ids_this_run=["progress"]))
        page.set("text_input", "Population", "10")
    assert population() == ("100", "100")
    page.set("text_input", "Population", "10")
    assert population() == ("10", "10")
