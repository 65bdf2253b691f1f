"""Other costs, aims and working time."""

import pytest
from playwright.sync_api import expect

from ..files import march, xlsx
from .books import EXACT_HOURS, HEADERS, alternating


@pytest.fixture
def planned(planner):
    planner.upload(alternating())
    planner.plan()
    planner.visit("what_if")
    return planner


def middle(element):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_slider_replans_marks_what_differs_and_one_click_adopts(planned):
    planned.sees("As much as holding an order for 10 h (SC/h = 10).")
    changeover_cost = planned.main.get_by_role("slider").nth(1)
    changeover_cost.press("Home")
    planned.sees("The same plan")
    changeover_cost.press("End")
    expect(planned.metric("Changeovers")).to_have_text("3 → 1")
    # A, C, B, D: C is 4 h early, B 4 h late at 5, and one changeover costs 10.
    expect(planned.metric("Total cost")).to_have_text("30.00 → 34.00")
    assert (planned.bars("gantt-old"), planned.bars("gantt-new")) == (list("ABCD"), list("ACBD"))
    assert list(planned.marked("gantt-new")) in (["B"], ["C"])
    planned.press("Adopt this plan")
    assert planned.bars() == list("ACBD")


def test_a_point_of_the_map_opens_its_plan(planned):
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


def test_a_saturday_shift_saves_an_order_and_a_click_picks_a_safety_time(planner):
    sheets = {
        "Orders": [HEADERS, ["A", "x", march(7), 12, 1, 5], ["B", "x", march(13), 8, 1, 5]],
        "Shifts": [["Day", "From", "To"], ["Mon-Fri", "08:00", "16:00"]],
        "Settings": [["Start", march(6, 8)], *EXACT_HOURS],
    }
    planner.upload(xlsx(sheets))
    planner.plan()
    planner.visit("what_if")
    planner.press("Extra shift")
    planner.page.get_by_text("Work this shift").click()
    expect(planner.metric("Late orders")).to_have_text("1 → 0")
    planner.page.keyboard.press("Escape")
    planner.press("Adopt this plan")
    planner.visit("what_if")
    planner.press("Choose a safety time")
    planner.press("Draw the chart")
    bars = planner.chart("safety").locator(".barlayer .point")
    bars.first.wait_for()
    planner.settle()
    planner.page.mouse.click(*middle(bars.nth(1)))
    planner.sees("Tried: a safety time of 1 h.")
    planner.press("Adopt this plan")
    planner.visit("what_if")
    planner.press("Try a change")
    expect(planner.main.get_by_label("Safety time (h)", exact=True)).to_have_value("1")
