"""Remembered widgets show the workspace's choices, and keep them."""

from datetime import date

import pytest
from streamlit.testing.v1 import AppTest

from bspet_core.language import set_language
from bspet_ui import session
from bspet_ui.state.choices import Choice, Choices
from bspet_ui.state.workspace import Workspace


def form():
    import streamlit as st  # noqa: PLC0415 - AppTest runs this function's source alone

    from bspet_ui.views import widgets  # noqa: PLC0415

    if st.button("Reset"):
        widgets.forget("form-")
    widgets.remembered(st.number_input, "form-hours", "Hours", 1.0, min_value=0.0, max_value=10.0)
    widgets.choose("form-line", "Line", {"L1": "One", "L2": "Two"}, "L1")
    widgets.choose_several("other", "Lines", {"L1": "One", "L2": "Two"})


@pytest.fixture
def workspace(monkeypatch):
    workspace = Workspace("id")
    monkeypatch.setattr(session, "current", lambda: set_language(workspace.language) or workspace)
    return workspace


def shown(page):
    assert not page.exception
    return page.number_input[0].value, page.selectbox[0].value, page.multiselect[0].value


def test_what_is_typed_outlasts_the_language_and_the_session_until_it_is_forgotten(workspace):
    page = AppTest.from_function(form, default_timeout=60).run()
    page.number_input[0].set_value(4.0)
    page.selectbox[0].set_value("L2")
    page.multiselect[0].set_value(["L2"])
    workspace.language = "es"  # in the same run, as when the click on the language comes straight after
    assert shown(page.run()) == shown(AppTest.from_function(form, default_timeout=60).run()) == (4, "L2", ["L2"])
    assert shown(page.button[0].click().run()) == (1, "L1", ["L2"])


@pytest.mark.parametrize("hours", [99.0, date(2027, 5, 3)])
def test_what_was_typed_for_another_book_gives_way_to_the_default(workspace, hours):
    workspace.choices.data.update({"form-hours": hours, "form-line": "L9", "other": ["L9", "L1"]})
    assert shown(AppTest.from_function(form, default_timeout=60).run()) == (1, "L1", ["L1"])


def test_a_stored_choice_of_another_type_gives_way_to_the_default():
    choices = Choices({"stops": "not a list", "order": "7"})
    assert (choices[Choice("stops", [])], choices[Choice("order", None, str)]) == ([], "7")
