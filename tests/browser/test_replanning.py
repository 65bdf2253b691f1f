"""The daily round, as a planner does it."""

from datetime import datetime

import pytest
from playwright.sync_api import expect

from bspet_core import read_order_book
from bspet_core.workbooks.reading.findings import answer_labels

from ..files import delimited, xlsx
from .books import HEADERS, alternating

COLUMNS = ["Order", "Product", "Quantity", "Due"]
A, B = ["A", "x", 160, "01/03/2027 22:00"], ["B", "x", 200, "02/03/2027 18:00"]
C, D = ["C", "y", 100, "01/03/2027 16:00"], ["D", "y", 180, "02/03/2027 10:00"]
E, P = ["E", "y", 50, "05/03/2027 10:00"], ["P", "x", 40, "02/03/2027 22:00"]
N, M = ["N", "x", 300, "06/03/2027 10:00"], ["M", "y", 20, "08/03/2027 10:00"]


def monday():
    """Ten an hour, round the clock. L1 runs A, B and then the promised P; the dearer L2 runs C, D and E."""
    orders = [[*row, line, None] for line, rows in (("L1", (A, B)), ("L2", (C, D, E))) for row in rows]
    return xlsx(
        {
            "Orders": [[*COLUMNS, "Line", "Latest end"], *orders, [*P, None, "02/03/2027 23:00"]],
            "Products": [["Product", "Rate", "Holding cost", "Tardiness cost"], ["x", 10, 0, 1], ["y", 10, 0, 1]],
            "Lines": [["Line", "Running cost"], ["L1", 0], ["L2", 1]],
            "Settings": [
                ["Setting", "Value"],
                ["Start", "2027-03-01 06:00"],
                ["Lateness", "hours"],
                ["Safety time", 0],
            ],
        }
    )


def tick(planner, text):
    return planner.main.get_by_test_id("stCheckbox").filter(has_text=text)


def figures(planner, result):
    return planner.main.locator(f".st-key-result-{result}").get_by_test_id("stMetricValue")


def test_monday_tuesday_with_a_breakdown_a_killed_server_and_wednesday(clock, own_server, tmp_path):
    clock.set(datetime(2027, 6, 1))  # long after, so that "Plan from now" is off and each replan is offered a day on
    planner = own_server.arrive()
    planner.upload(monday())
    planner.answer(answer_labels()["dmy"])
    planner.plan()
    assert planner.bars_by_line() == {"L1": list("ABP"), "L2": list("CDE")}
    planner.pick("P")

    planner.visit("replan")  # it offers Tuesday 06:00, and remembers how dates are written
    planner.upload(delimited([COLUMNS, A, B, ["D", "y", 200, D[3]], P, N, M], name="tuesday.csv"))
    for text in ("New (2)", "Changed (1)", "Gone (2)", "Still open (3)", "Quantity 180 → 200", "80 of 200 should"):
        planner.sees(text)
    tick(planner, "M y").click()
    planner.press("The line stopped…")
    planner.type_hour("Stopped from", 10)
    planner.type_hour("Stopped until", 15)
    planner.sees("30 of 200 should be made")
    planner.visit("schedule")

    own_server.kill()
    own_server.start()
    planner.arrive().press("Continue")
    planner.visit("replan")
    planner.sees("30 of 200 should be made")
    expect(tick(planner, "M y").get_by_role("checkbox")).not_to_be_checked()
    danger = planner.main.get_by_test_id("stAlert").first
    expect(danger).to_contain_text("P ends 4")
    expect(danger).to_contain_text("The optimised plan keeps every promise")
    assert danger.bounding_box()["y"] < planner.main.get_by_text("New start").bounding_box()["y"]
    # B is 5 h late at 200 and D 2 h at 200. Kept, P is 5 h late at 40. Each hour on L2 costs 1.
    expect(figures(planner, "kept")).to_have_text(["1,606.00", "3", "0"])
    expect(figures(planner, "optimised")).to_have_text(["1,410.00", "2", "1"])
    planner.press("Use the optimised plan")
    expect(planner.gantt().locator("[data-list=late] .item")).to_have_count(2)
    assert planner.bars_by_line() == {"L1": list("BN"), "L2": list("DP")}

    planner.visit("replan")
    planner.upload(delimited([COLUMNS, A, P, N], name="wednesday.csv"))
    for text in ("Gone (2)", "Still open (2)", "70 of 300 should be made"):
        planner.sees(text)
    planner.press("Keep the sequence")
    assert planner.bars() == ["N"]
    planner.visit("export")
    book = read_order_book(planner.download("Download the plan", tmp_path))
    assert {order.name: order.made for order in book.orders} == pytest.approx({"A": 160, "P": 40, "N": 70})
    assert [(down.start.hour, down.end.hour) for down in book.lines[0].downtime] == [(10, 15)]


def test_an_export_loaded_as_a_book_can_still_be_laid_on_the_plan(planner):
    planner.upload(alternating())
    planner.plan()
    planner.visit("orders")
    planner.press_text("Load other orders")
    planner.upload(delimited([HEADERS, *(["ABCD"[at], "xy"[at % 2], 4 * at + 4, 4, 1, 5] for at in range(4))]))
    planner.press("No, open it as another book")
    planner.visit("replan")
    planner.press("Use it as today's export for that plan")
    planner.fill("Hours that have passed", 9)
    planner.sees("Still open (3)")
    assert planner.bars("gantt-kept") == list("CD")
    planner.press("Refuse all")
    planner.fill("Hours that have passed", 10)
    assert planner.bars("gantt-kept") == list("ABCD")
