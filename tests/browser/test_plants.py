"""Three kinds of plant, each from its orders to the answer that it came for."""

import re
from datetime import datetime, time, timedelta

from playwright.sync_api import expect

from ..clocks import TODAY
from ..files import xlsx


def test_an_orders_way_crosses_the_stages_and_dragging_one_step_takes_the_other_along(planner):
    planner.press("Make and pack")
    planner.plan_quickly()
    chart = planner.gantt()
    expect(chart.locator(".stage")).to_have_text(["Mix", "Fill"])
    chart.get_by_role("searchbox").fill("new label")
    chart.locator("[data-list=found] button.item").click()
    panel = chart.locator("aside")
    expect(panel).to_contain_text(re.compile(r"7210 · Fill.*use the new label.*Mix · Mixer.*must wait.*Fill · Filler"))
    expect(chart.locator(".bar[data-way]")).to_have_count(2)
    expect(chart.locator(".way [data-to]")).to_contain_text("must wait")

    planner.drag(planner.bar("7210@Mix"), pixels=400)
    planner.drop()
    expect(chart.get_by_role("status")).to_contain_text(re.compile(r"pinned: 7210 · Mix.*Moved with it: 7210 · Fill"))
    assert "@" not in chart.inner_text()


def test_the_presses_show_who_has_each_mould_and_a_second_one_is_priced(planner):
    planner.press("Presses and moulds")
    planner.plan_quickly()
    rows = planner.gantt().locator(".resource .head")
    expect(rows).to_have_text(["Changeover crew", *(f"M{number}" for number in range(1, 7))])
    planner.gantt().get_by_label("Tools and people").uncheck()
    expect(rows).to_have_count(0)
    planner.visit("what_if")
    planner.press("More tools or people")
    planner.press("Price each")
    row = planner.main.get_by_test_id("stHorizontalBlock").filter(has_text="A second M1").last
    expect(row).to_contain_text(re.compile(r"\d\.\d\d EUR"))
    row.get_by_role("button", name="See the plan").click()
    planner.sees("Tried: M1 × 2.")
    expect(planner.gantt("gantt-new").locator("[data-resource=M1] .head")).to_have_text("M1 × 2")


def test_a_first_list_with_no_costs_starts_in_the_first_shift_and_is_on_time(planner):
    monday = TODAY.date() + timedelta(days=7 - TODAY.weekday())
    dues = [monday + timedelta(days=day) for day in (1, 2, 3, 4, 4, 8, 9, 10, 11, 11)]
    orders = [[f"N{at}", "xyz"[at % 3], due, 4] for at, due in enumerate(dues)]  # 40 of 80 hours
    sheets = {
        "Orders": [["Order", "Product", "Due", "Processing time"], *orders],
        "Shifts": [["Day", "From", "To"], ["Mon-Fri", "08:00", "16:00"]],
        "Settings": [["Start", datetime.combine(monday, time(0))]],
    }
    planner.upload(xlsx(sheets))
    planner.plan()
    expect(planner.metric("Late orders")).to_have_text("0")
    expect(planner.metric("Free hours by week")).to_have_text("0 · 40")
    assert not re.search("Total cost|Saving", planner.main.inner_text())
    expect(planner.pick(planner.bars()[0])).to_contain_text(f"StartMon {monday.day} {monday:%b} 08:00")
