"""The Replan page, with no browser."""

import pytest

from tests.clocks import COLUMNS, ORDERS, friday, thursday
from tests.files import xlsx

from .running_plan import ask_board, made, open_day


@pytest.fixture
def changed_at_five_to_six(dashboard, clock):
    open_day(dashboard.workspace)
    clock.set(thursday(17, 55))
    ask_board(dashboard.workspace, "move", "E", line=0, x=20)
    return dashboard


def ticks(dashboard):
    return {box.label.split("**")[1]: box for box in dashboard.app.checkbox if box.label.startswith("**")}


def test_what_the_clock_took_as_made_is_asked_about_once(changed_at_five_to_six, clock):
    dashboard = changed_at_five_to_six.restart()
    clock.set(friday(5, 30))
    dashboard.visit("replan").upload(xlsx([COLUMNS, *(ORDERS[name] for name in "BCDE")]))
    assert "Still open (3)" in dashboard.text
    ticks(dashboard)["B"].uncheck()
    dashboard.run().press("Keep the sequence")
    assert (dashboard.workspace.plan.book.start, made(dashboard.workspace)) == (friday(6), {"C": 60, "E": 20})
    assert dashboard.workspace.plan.step("B").order.quantity == 40
    assert ticks(dashboard.visit("replan")) == {}


def test_a_new_stop_begins_now_and_one_before_the_plan_is_remarked_on(changed_at_five_to_six, clock):
    clock.set(thursday(18, 20))
    dashboard = changed_at_five_to_six.visit("replan").press("The line stopped…")
    assert dashboard.widget("datetime_input", "Stopped from").value == thursday(18, 20)
    assert dashboard.widget("datetime_input", "New start").value == thursday(19)
    dashboard.set("datetime_input", "Stopped from", thursday(9))
    assert "a stop before then does not change what it takes as made" in dashboard.text


def test_a_start_that_was_only_offered_moves_on_and_one_that_has_passed_is_remarked_on(changed_at_five_to_six, clock):
    dashboard = changed_at_five_to_six.visit("replan")
    assert dashboard.widget("datetime_input", "New start").value == thursday(18)
    clock.set(thursday(20, 30))
    assert dashboard.run().widget("datetime_input", "New start").value == thursday(21)
    assert "has passed" in dashboard.set("datetime_input", "New start", thursday(19)).text
