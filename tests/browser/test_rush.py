"""A promise to sales, from the question to a plan that keeps it."""

from datetime import datetime

from playwright.sync_api import expect

from bspet_core import read_order_book

from ..clocks import COLUMNS, ORDERS, friday, thursday, working_day
from ..files import xlsx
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
    planner.sees("To make: 3. The plan costs 10.00 more. Late instead: D.")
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


def test_a_rush_order_at_five_to_six_and_the_next_mornings_replan(clock, own_server, tmp_path):
    planner = own_server.arrive()
    planner.upload(working_day())
    planner.plan()
    assert planner.bars() == list("ABCDE")

    clock.set(thursday(17, 55))
    planner.visit("rush")
    planner.sees("The plan is running. Changes work from Thu 4 Mar 17:55")
    planner.fill("Quantity", 70)
    planner.press("Find dates")
    expect(planner.metric("Earliest date that delays nobody")).to_have_text("Mon 8 Mar 07:00")
    planner.sees("Chance of being on time: 90%.")
    clock.set(thursday(18, 5))
    planner.press("Accept with the date wanted")
    expect(planner.gantt().locator("aside")).to_contain_text("Chance of keeping the promise")
    planner.visit("optimise")
    planner.plan()
    assert planner.bars()[0] == "C"
    assert sorted(planner.bars()) == ["C", "D", "E", "Rush-1"]

    clock.set(friday(5, 30))
    planner.visit("replan")
    planner.upload(xlsx([COLUMNS, *(ORDERS[name] for name in "BCDE")]))  # A has shipped
    for text in ("Gone (1)", "Still open (3)", "all 40 should be made", "20 of 80 should be made"):
        planner.sees(text)
    planner.press("Use the optimised plan")
    assert sorted(planner.bars()) == ["D", "E", "Rush-1"]
    planner.visit("export")
    book = read_order_book(planner.download("Download the plan", tmp_path))
    assert {order.name: round(order.made) for order in book.orders} == {"B": 40, "C": 60, "D": 20, "E": 0, "Rush-1": 0}
    assert (book.start, book.orders[-1].latest_end) == (friday(6), datetime(2027, 3, 7))
