"""The Replan page, with no browser."""

from dataclasses import replace

import pytest

from bspet_core import solve
from bspet_core.model.book import Order
from bspet_core.model.calendar import Downtime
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
    assert dashboard.workspace.plan.step("B").task.quantity == 40
    assert ticks(dashboard.visit("replan")) == {}


def test_a_new_stop_begins_now_and_one_before_the_plan_is_remarked_on(changed_at_five_to_six, clock):
    clock.set(thursday(18, 20))
    dashboard = changed_at_five_to_six.visit("replan").press("The line stopped…")
    assert dashboard.widget("datetime_input", "Stopped from").value == thursday(18, 20)
    assert dashboard.widget("datetime_input", "New start").value == thursday(19)
    dashboard.set("datetime_input", "Stopped from", thursday(9))
    dashboard.set("datetime_input", "Stopped until", thursday(10))
    assert "a stop before then does not change what it takes as made" in dashboard.text


def test_a_start_that_was_only_offered_moves_on_and_one_that_has_passed_is_remarked_on(changed_at_five_to_six, clock):
    dashboard = changed_at_five_to_six.visit("replan")
    assert dashboard.widget("datetime_input", "New start").value == thursday(18)
    clock.set(thursday(20, 30))
    assert dashboard.run().widget("datetime_input", "New start").value == thursday(21)
    assert "has passed" in dashboard.set("datetime_input", "New start", thursday(19)).text


def with_orders(workspace, change):
    book = workspace.costing.book
    workspace.adopt(solve(replace(book, orders=change(book.orders)), method="due-date"))


def test_a_new_order_like_a_typed_one_is_a_question(dashboard, clock):
    rush = Order("Rush", "x", friday(14), 30.0, customer="City Hotels", latest_end=friday(20), by_hand=True)
    with_orders(open_day(dashboard.workspace), lambda orders: (*orders, rush))
    dashboard.visit("replan").upload(xlsx([COLUMNS, *ORDERS.values(), ["SO-7", "x", 30, friday(22)]]))
    assert "Keeping the sequence" not in dashboard.text
    (question,) = (box for box in dashboard.app.selectbox if "typed in here" in box.label)
    question.set_value("Rush")
    dashboard.run().press("Keep the sequence")
    promises = {order.name: order.latest_end for order in dashboard.workspace.plan.book.orders}
    assert promises == dict.fromkeys("ABCDE") | {"SO-7": friday(20)}


def test_any_new_order_is_paired_by_hand(dashboard, clock):
    open_day(dashboard.workspace)
    dashboard.visit("replan").upload(xlsx([COLUMNS, *(ORDERS[name] for name in "ABCD"), ["N", "y", 5, friday(22)]]))
    assert "Gone (1)" in dashboard.text
    dashboard.set("multiselect", "New orders that the plan has under another name", ["N"])
    next(box for box in dashboard.app.selectbox if box.label.startswith("N is the plan")).set_value("E")
    assert ("Gone (1)" in dashboard.run().text, "Changed (1)" in dashboard.text) == (False, True)


def test_a_change_to_a_promise_comes_first_and_is_not_ticked(dashboard, clock):
    with_orders(open_day(dashboard.workspace), lambda orders: tuple(replace(o, latest_end=friday(22)) for o in orders))
    rows = [[*ORDERS[name], None if name == "D" else friday(22)] for name in "ABCD"]
    dashboard.visit("replan").upload(xlsx([[*COLUMNS, "Latest end"], *rows]))
    first, *_others = (box for box in dashboard.app.checkbox if "**" in box.label)
    assert (first.label[:5], "Promised for" in first.label, first.value) == ("**D**", True, False)
    assert any("[promised] **E**" in box.label for box in dashboard.app.checkbox)
    dashboard.press("Keep the sequence")
    assert [order.latest_end for order in dashboard.workspace.plan.book.orders] == [friday(22)] * 4


def test_a_stop_that_is_still_ahead_is_shortened_and_then_removed(dashboard, clock):
    book = open_day(dashboard.workspace).costing.book
    calendar = replace(book.calendar, downtime=(Downtime(friday(8), friday(20)),))
    dashboard.workspace.adopt(solve(replace(book, calendar=calendar), method="due-date"))
    next(box for box in dashboard.visit("replan").app.datetime_input if "stopped from" in box.label).set_value(
        friday(9)
    )
    dashboard.run().press("Keep the sequence")
    assert dashboard.workspace.plan.book.calendar.downtime == (Downtime(friday(8), friday(9)),)
    dashboard.visit("replan").set("checkbox", "Remove this stop", True).press("Keep the sequence")
    assert dashboard.workspace.plan.book.calendar.downtime == ()


def test_an_export_leaves_the_plants_own_settings(dashboard, clock):
    plant = open_day(dashboard.workspace, Lateness="weeks", Timing="early").costing.book.plant
    dashboard.visit("replan").upload(xlsx([COLUMNS, *ORDERS.values()])).press("Keep the sequence")
    assert dashboard.workspace.plan.book.plant == plant
