"""The Orders page, with no browser: today's export, kept plants, and the way back to an earlier book."""

from dataclasses import replace

import openpyxl
import pytest

from bspet_core import read_order_book
from bspet_core.model.calendar import Downtime
from bspet_core.storage.store import Store
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.writing.export import book_workbook, plan_workbook
from bspet_ui.state.plants import differing_sheets
from tests.browser.books import HEADERS, alternating
from tests.files import SAMPLES, delimited, march, named, xlsx

QUESTION = "Is “export” today's export?"
STILL_OPEN = [["C", "x", 12, 4, 1, 5], ["D", "y", 16, 4, 1, 5], ["E", "y", 20, 4, 1, 5]]
ORDERS = [["Order", "Product", "Quantity", "Due"], ["1", "x", 100, 50]]


@pytest.fixture
def planned(dashboard):
    return dashboard.visit("orders").upload(alternating()).press("Optimise").visit("orders")


def test_an_upload_is_read_and_optimised(planned):
    assert (planned.metrics["Orders"], planned.workspace.plan.names) == ("4", list("ABCD"))


def test_a_file_that_shares_orders_with_the_plan_is_todays_export_by_default(planned):
    before = planned.workspace.stage
    planned.upload(delimited([HEADERS, *STILL_OPEN]))
    assert QUESTION in planned.text
    assert "“book”: 2." in planned.text
    assert planned.workspace.stage == before
    assert QUESTION in planned.restart().visit("orders").text
    assert "**export** · Orders: 3" in planned.visit("replan").text  # with no answer
    planned.visit("orders").press("Yes, replan with it")
    assert (planned.app.header[0].value, planned.workspace.plan.names) == ("Replan", list("ABCD"))
    assert QUESTION not in planned.visit("orders").text


@pytest.mark.parametrize(
    ("answer", "book"), [("No, open it as another book", "export"), ("Cancel", "book"), ("15 orders", "15 orders")]
)
def test_the_other_answers_leave_no_export_behind(planned, answer, book):
    planned.upload(delimited([HEADERS, *STILL_OPEN])).press(answer)
    assert (planned.workspace.desk.name, planned.workspace.fresh, QUESTION in planned.text) == (book, None, False)


def test_todays_export_is_still_recognised_after_a_wrong_file(planned):
    before = planned.workspace.stage
    planned.upload(delimited([HEADERS, ["Z", "z", 4, 4, 1, 5]], name="wrong.csv"))
    planned.upload(delimited([HEADERS, *STILL_OPEN]))
    assert (QUESTION in planned.text, planned.workspace.stage) == (True, before)


def test_an_export_that_does_not_read_yet_is_recognised_by_its_rows(planned):
    planned.upload(delimited([["Order", "Product", "Whenever"], ["C", "x", "soon"]]))
    assert (planned.workspace.fresh.costing, QUESTION in planned.text) == (None, True)


def test_an_exported_plan_and_other_orders_under_the_same_numbers_are_other_books(planned):
    planned.upload(named(plan_workbook(planned.workspace.plan), "sent.xlsx"))
    assert (planned.workspace.desk.name, planned.workspace.fresh) == ("sent", None)
    planned.upload(delimited([HEADERS, ["A", "other", 4, 4, 1, 5]]))
    assert (planned.workspace.desk.name, planned.workspace.fresh) == ("export", None)


def keep_plant(dashboard, name, rate):
    dashboard.visit("orders").upload(xlsx({"Orders": ORDERS, "Products": [["Product", "Rate"], ["x", rate]]}))
    return dashboard.set("text_input", "Plant name", name).press("Save the plant")


def hours_tomorrow(dashboard, browser=None):
    dashboard.new_tab(browser=browser).visit("orders").upload(delimited(ORDERS))
    return dashboard.workspace.costing and dashboard.metrics["Hours of work"]


def test_each_browser_keeps_its_own_plant_and_the_page_names_it(dashboard):
    keep_plant(dashboard.new_tab(browser="a" * 64), "North", 10)
    keep_plant(dashboard.new_tab(browser="b" * 64), "South", 5)
    assert hours_tomorrow(dashboard.restart(), "a" * 64) == "10"
    assert "North" in dashboard.app.sidebar.markdown[1].value
    assert hours_tomorrow(dashboard, "b" * 64) == "20"
    assert hours_tomorrow(dashboard, "c" * 64) is None
    dashboard.set("selectbox", "Plant", "North")
    assert hours_tomorrow(dashboard, "c" * 64) == "10"
    Store().delete_plant("North")
    assert hours_tomorrow(dashboard, "a" * 64) is None


def test_a_changed_rate_is_noted_until_the_plant_is_updated(dashboard):
    assert hours_tomorrow(keep_plant(dashboard, "North", 10)) == "10"
    assert "differs" not in dashboard.text
    desk = dashboard.workspace.desk
    desk.change(desk.frames | {"products": desk.frames["products"].assign(rate=4.0)})
    assert "differs from the kept plant “North” in: Products." in dashboard.run().text
    assert "differs" not in dashboard.press("Update the plant").text
    assert hours_tomorrow(dashboard) == "25"


@pytest.mark.parametrize("sample", ["paint_plant", "three_lines", "planta_salsas", "paper_15"])
def test_a_book_that_came_with_its_plant_does_not_differ_from_it(dashboard, sample):
    book = read_order_book(SAMPLES / f"{sample}.xlsx")
    Store().save_plant("Kept", book, ReadOptions())
    orders = openpyxl.load_workbook(named(book_workbook(book), "today.xlsx"))
    for sheet in orders.worksheets[1:]:
        orders.remove(sheet)
    orders.save(file := named(b"", "today.xlsx"))
    dashboard.visit("orders").set("selectbox", "Plant", "Kept").upload(file)
    assert "With the data of plant “Kept”" in dashboard.text
    assert "differs" not in dashboard.text


def test_a_stop_that_is_over_is_no_difference():
    book = replace(read_order_book(SAMPLES / "paint_plant.xlsx"), start=march(9))

    def stopped(day):
        stops = (*book.calendar.downtime, Downtime(march(day, 8), march(day, 12)))
        return differing_sheets(replace(book, calendar=replace(book.calendar, downtime=stops)), book.plant)

    assert (stopped(6), stopped(10)) == ([], ["Downtime"])
