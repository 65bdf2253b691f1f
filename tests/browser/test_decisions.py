"""What-if, lateness, rush orders, moves by hand, replans and saved plans."""

import re

import pytest
from playwright.sync_api import expect

from bspet_core import read_order_book

from ..files import delimited, march, xlsx
from .books import HEADERS, alternating


@pytest.fixture
def planned(planner):
    planner.upload(alternating())
    planner.plan()
    assert planner.bars() == list("ABCD")
    return planner


def middle(element):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def bar(planner, name):
    return middle(planner.chart("gantt").locator(".bartext").get_by_text(name, exact=True))


def test_a_slider_replans_and_one_click_adopts(planned):
    planned.visit("what_if")
    planned.sees("One changeover costs as much as holding an average order for 10 hours.")
    planned.main.get_by_role("slider").nth(1).press("End")
    expect(planned.metric("Changeovers")).to_have_text("3 → 1")
    # A, C, B, D: C is 4 h early, B 4 h late at 5, and one changeover costs 10.
    expect(planned.metric("Total cost")).to_have_text("30 → 34")
    assert (planned.bars("gantt-old"), planned.bars("gantt-new")) == (list("ABCD"), list("ACBD"))
    planned.press("Adopt this plan")
    assert planned.bars() == list("ACBD")


def test_a_point_of_the_map_opens_its_plan(planned):
    planned.visit("what_if")
    planned.press("Trade-off map")
    planned.press("Draw the map")
    points = planned.chart("map").locator(".scatterlayer .trace").last.locator(".point")
    points.first.wait_for()
    planned.settle()
    x, y = min(middle(point) for point in points.all())
    planned.page.mouse.move(x, y)
    expect(planned.chart("map").locator(".hovertext")).to_contain_text("True cost: 34")
    planned.page.mouse.click(x, y)
    expect(planned.metric("Changeovers")).to_have_text("3 → 1")


def test_two_six_hour_orders_in_one_day_are_four_hours_short(planner):
    orders = [["Order", "Due", "Processing time"], ["A", march(2), 6], ["B", march(2), 6]]
    shifts, settings = (
        [["Day", "From", "To"], ["Mon-Fri", "08:00", "16:00"]],
        [["Setting", "Value"], ["Start", march(2)]],
    )
    planner.upload(xlsx({"Orders": orders, "Shifts": shifts, "Settings": settings}))
    planner.plan()
    planner.visit("late")
    planner.sees("4 h short")
    expect(planner.chart("load")).to_contain_text("Over capacity")


def test_a_rush_order_is_quoted_discarded_and_accepted(planned):
    planned.visit("rush")
    planned.fill("Processing time (h)", 2)
    planned.fill("Wanted by hour", 14)
    planned.press("Find dates")
    expect(planned.metric("Earliest date that delays nobody")).to_have_text("18 h")
    planned.sees("That delays D (+2 h).")
    planned.press("Discard")
    expect(planned.main.get_by_test_id("stMetric")).to_have_count(0)
    planned.press("Find dates")
    planned.press("Accept with the date wanted")
    assert planned.bars() == ["A", "B", "C", "Rush-1", "D"]
    planned.visit("orders")
    expect(planned.metric("Orders")).to_have_text("5")


def test_dragging_the_keyboard_undo_and_freezing(planned):
    planned.visit("adjust")
    planned.bars()
    mouse, (x, y) = planned.page.mouse, bar(planned, "B")
    mouse.move(*bar(planned, "C"))
    mouse.down()
    mouse.move(x - 20, y, steps=5)
    mouse.up()
    expect(planned.metric("Total cost")).to_have_text("34")
    planned.press("Undo")
    expect(planned.metric("Total cost")).to_have_text("30")

    mouse.click(*bar(planned, "D"))
    expect(planned.main.get_by_label("To place", exact=True).first).to_have_value("4")
    planned.settle()
    planned.button("Earlier").press("Enter")
    expect(planned.metric("Total cost")).to_have_text("44")
    planned.press("Run next and freeze")
    expect(planned.metric("Frozen orders")).to_have_text("1")
    planned.plan("Optimise the rest")
    assert planned.bars()[0] == "D"


def test_tomorrows_replan(planned):
    planned.visit("replan")
    planned.fill("Hours that have passed", 5)
    planned.upload(delimited([HEADERS, ["D", "y", 16, 4, 1, 5], ["N", "y", 30, 1, 1, 5]]))
    planned.sees("Already in the plan, and passed over: D.")
    planned.plan("Confirm and optimise")
    assert planned.bars() == list("BCDN")
    planned.sees("0 moved, 1 new, 3 unchanged")


def test_saved_plans_are_shared_compared_exported_reopened_and_deleted(planned, arrive, tmp_path):
    for name in ("best", "changed"):
        planned.visit("saved")
        planned.fill("Plan name", name)
        planned.press("Save the plan")
        expect(planned.main.get_by_role("combobox", name="Plan", exact=True)).to_have_value(re.compile(name))
        planned.visit("adjust")
        planned.press("Later")

    colleague = arrive(path="saved")
    colleague.choose("Plan", "#1 best")
    colleague.choose("Compare with", "#2 changed")
    expect(colleague.metric("Total cost")).to_have_text("30 → 44")
    assert read_order_book(colleague.download("Export", tmp_path)) == read_order_book(alternating())
    colleague.press("Open this plan")
    assert colleague.bars() == list("ABCD")
    colleague.visit("saved")
    for _plan in range(2):
        colleague.press("Delete")
        colleague.press("Delete this plan for good")
    colleague.sees("No plan has been saved yet.")
