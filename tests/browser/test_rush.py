"""A promise to sales, from the question to a plan that keeps it."""

from playwright.sync_api import expect

from .books import alternating


def test_a_rush_order_is_quoted_accepted_and_kept(planner):
    planner.upload(alternating())
    planner.plan()
    planner.visit("rush")
    planner.fill("Quantity", 3)
    planner.fill("Processing time (h)", 2)
    planner.fill("Wanted by hour", 1)
    planner.press("Find dates")
    planner.sees("3 of x cannot be ready by hour 1")
    expect(planner.metric("Earliest date possible")).to_have_text("hour 2")
    expect(planner.metric("Earliest date that delays nobody")).to_have_text("hour 18")

    planner.fill("Wanted by hour", 14)
    expect(planner.main.get_by_test_id("stMetric")).to_have_count(0)
    planner.visit("schedule")
    planner.visit("rush")
    expect(planner.main.get_by_label("Wanted by hour", exact=True)).to_have_value("14")
    planner.press("Find dates")
    planner.sees("To make: 3. The plan's cost changes by +10.00. Late instead: D.")
    planner.press_text("Orders delayed: 1")
    planner.sees("ready hour 18, 2 h late")
    assert planner.marked("gantt-rush") == ["Rush-1"]

    planner.press("Accept with the date wanted")
    expect(planner.gantt().locator("aside h3")).to_have_text("Rush-1")
    assert planner.bars() == ["A", "B", "C", "Rush-1", "D"]
    planner.visit("optimise")
    planner.plan()
    assert planner.bars().index("Rush-1") < 4  # last, it would end at hour 18
    assert planner.bar("Rush-1").get_attribute("data-promised") is not None
    planner.visit("rush")
    expect(planner.main.get_by_test_id("stMetric")).to_have_count(0)
