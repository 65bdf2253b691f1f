"""The planning board, one whole job at a time."""

import re
from datetime import datetime, time, timedelta

from playwright.sync_api import expect

from ..clocks import TODAY
from ..files import march, xlsx
from .books import alternating, three_lines
from .driver import PAGES, middle


def axis(planner):
    return planner.gantt().locator(".axis .cell").all_text_contents()


def news(planner):
    return planner.gantt().get_by_role("status")


def optimise(planner):
    planner.gantt().get_by_role("button", name="Optimise").click()
    expect(news(planner)).to_contain_text("Optimised.")
    planner.settle()


def plug_in_printer(planner):
    """It keeps the headings of the pages that it is asked to print."""
    planner.gantt().evaluate(
        """board => board.addEventListener('load', ({target: {contentWindow: frame}}) => {
            frame.print = () => window.printed = [...frame.document.querySelectorAll('h1')].map(h => h.textContent);
        }, {capture: true})"""
    )


def printed(planner):
    return planner.page.wait_for_function("window.printed").json_value()


def test_the_sample_of_three_lines_fills_the_first_screen(planner):
    planner.press("Three lines")
    planner.plan()
    chart = planner.gantt()
    expect(chart.locator(".line-name :last-child")).to_have_text(["Line 1", "Line 2", "Line 3"])
    assert axis(planner)[:2] == ["Mon 7 Jun", "Tue 8 Jun"]
    box = chart.bounding_box()
    assert box["y"] < 100 and 740 < box["y"] + box["height"] <= 768
    for name in ("Filler service", "Overtime", "From stock"):
        expect(chart).to_contain_text(name)
    assert chart.locator(".bar .label").count() > chart.locator(".bar").count() / 2
    expect(planner.page.get_by_test_id("stSidebar")).to_contain_text("Three lines")

    planner.press("Day")
    for _day in range(6):
        planner.press("Later")
    assert axis(planner) == ["Mon 14 Jun"]  # past Saturday's overtime and an empty Sunday
    chart.get_by_role("button", name="Line 3", exact=True).click()
    assert chart.locator(".head .product").count() > 1
    assert all(planner.bars_by_line().values())
    for _step in range(3):
        assert axis(planner)
        planner.press("Zoom out")


def test_a_customers_late_order_is_found_and_saved(planner):
    planner.press("Paint plant")
    planner.plan()
    chart, late_before = planner.gantt(), planner.metric("Late orders").inner_text()
    first_late = chart.locator("[data-list=late] .item").first
    name, customer = first_late.get_attribute("data-item"), re.search(r"Customer \d+", first_late.inner_text())[0]
    chart.get_by_role("searchbox").press_sequentially(customer.lower())
    expect(chart.locator("[data-list=found] .item").filter(has_not_text=customer)).to_have_count(0)
    chart.locator(f"[data-item={name}]").click()
    panel = chart.locator("aside")
    expect(panel).to_contain_text(re.compile(r"days? late.*of working time late.*vary by 15%.*Why: "))
    seen = axis(planner)

    panel.get_by_role("button", name="Apply").first.click()
    expect(news(planner)).to_contain_text(f"{name} is now on time.")
    expect(panel.locator(".verdict")).to_contain_text("on time")
    assert axis(planner) == seen
    planner.press("Undo")
    expect(panel.locator(".verdict")).to_contain_text("late")
    expect(planner.metric("Late orders")).to_have_text(late_before)
    planner.press("Redo")
    optimise(planner)
    planner.bars()
    expect(planner.bar(name)).to_have_attribute("data-promised", "")
    expect(planner.bar(name)).not_to_have_attribute("data-late", "")


def test_a_lot_moved_to_another_line_stays_until_it_is_unpinned(planner):
    planner.upload(three_lines(march(2, 8)))
    planner.plan()
    cheapest = {"L1": ["A", "B"], "L2": [], "L3": ["C"]}
    assert planner.bars_by_line() == cheapest
    lot = planner.gantt().locator("[data-lot=A]")
    planner.drag(lot, "L3")
    expect(planner.gantt().locator(".lane[data-barred]")).to_have_attribute("data-line", "L3")
    planner.drop()
    assert planner.bars_by_line() == cheapest

    planner.drag(lot, "L2")
    planner.drop()
    expect(news(planner)).to_contain_text("A, B, to L2, Mon 2 Mar 08:00. Cost +20.00")  # 4 h at 5
    optimise(planner)
    assert planner.bars_by_line() == {"L1": [], "L2": ["A", "B"], "L3": ["C"]}
    expect(planner.gantt().locator(".bar[data-pinned]")).to_have_count(2)
    planner.pick("B")  # one order of it, long after the drag
    planner.press("Unpin")
    expect(news(planner)).to_contain_text("Unpinned: A, B.")
    planner.gantt().get_by_role("searchbox").fill("")
    optimise(planner)
    assert planner.bars_by_line() == cheapest


def test_today_is_printed_and_another_day_is_offered_when_today_has_no_work(planner):
    today = TODAY.date()
    planner.upload(three_lines(datetime.combine(today, time(0)), hours=20))
    planner.plan()
    expect(planner.gantt().locator(".now")).to_have_count(3)
    plug_in_printer(planner)
    planner.press("Print today")
    for line, heading in zip(("L1", "L3"), printed(planner), strict=True):
        assert re.search(rf"{line}.*{today:%a}.* {today.day} ", heading)

    planner.arrive().upload(three_lines(datetime(2020, 3, 2), hours=20))
    planner.plan()
    plug_in_printer(planner)
    planner.press("Print today")
    planner.sees("This plan has no work today.")
    planner.gantt().get_by_role("dialog").get_by_role("combobox").select_option(label="Tue 3 Mar")
    planner.press("Print")
    (heading,) = printed(planner)
    assert re.search("L1.*Tue.* 3 Mar", heading)


def test_a_promise_that_cannot_be_kept_is_told_on_every_screen(planner):
    planner.upload(three_lines(start := march(2, 8)))
    planner.plan()
    planner.move("A", start + timedelta(hours=1), "L2")
    expect(planner.pick("A")).to_contain_text(re.compile("vary by 15%.*Unpin it to let it move.Line"))
    panel = planner.pick("C")
    planner.press("Promise")
    panel.get_by_label("Time of day").fill("09:00")
    planner.press("Promise it")
    expect(planner.bar("C")).to_have_attribute("data-broken", "")
    assert planner.bars_by_line()["L2"] == ["A"]
    for page in [*PAGES, "schedule"]:
        planner.visit(page)
        expect(planner.main.get_by_role("alert").first).to_contain_text("This plan breaks a rule. C ends 1 h")
    planner.press("Promise")
    planner.press("Drop the promise")
    expect(planner.main.get_by_text("This plan breaks")).to_have_count(0)


def test_dragging_the_keyboard_undo_and_freezing(planner):
    planner.upload(alternating())
    planner.plan()
    assert planner.bars() == list("ABCD")
    planner.drag(planner.bar("C"), pixels=middle(planner.bar("B"))[0] - middle(planner.bar("C"))[0])
    planner.drop()
    expect(planner.metric("Total cost")).to_have_text("34.00")
    planner.page.keyboard.press("Control+z")
    expect(planner.metric("Total cost")).to_have_text("30.00")

    planner.bar("C").click()
    planner.page.keyboard.press("ArrowRight")
    expect(planner.gantt().locator("aside h3")).to_have_text("D")
    planner.move("D", 0)
    planner.pick("D")
    planner.press("Freeze to here")
    expect(planner.bar("D")).to_have_attribute("data-frozen", "")
    planner.press("Unpin")
    optimise(planner)
    assert planner.bars()[0] == "D"


def test_the_old_addresses_lead_to_the_board(planner):
    orders = [["Order", "Due", "Processing time"], ["A", march(2), 6], ["B", march(2), 6]]
    shifts = [["Day", "From", "To"], ["Mon-Fri", "08:00", "16:00"]]
    planner.upload(xlsx({"Orders": orders, "Shifts": shifts, "Settings": [["Setting", "Value"], ["Start", march(2)]]}))
    planner.plan()
    workspace = planner.page.url.partition("?")[2]
    planner.arrive(f"adjust?{workspace}")
    expect(planner.button("Move")).to_be_enabled()
    planner.arrive(f"late?{workspace}")
    expect(planner.gantt().locator("[data-list=late]")).to_contain_text(re.compile("1 day late.*capacity"))
    expect(planner.chart("load")).to_contain_text("Over capacity")
    planner.gantt().locator("[data-list=late] .item").click()
    planner.sees("at least 4 h short")
