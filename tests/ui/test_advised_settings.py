"""The settings that the dashboard gives to a dated book that is new to it."""

import json

import pytest

from bspet_core import read_order_book, solve
from bspet_core.storage.store import SavedPlant
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.sources import load_grids
from bspet_core.workbooks.writing.export import book_workbook, plan_workbook
from bspet_ui.state.desk import Desk
from bspet_ui.state.frames import make_frame
from tests.files import march, named, xlsx

from .test_desk import ORDERS, desk_of, restored, retype

DATED = [["Product", "Due", "Processing time"], ["x", march(9), 2]]
RELEASED = ("hours", 0, "just-in-time")


def settings(desk):
    book = desk.costing.book
    return book.lateness, book.safety_time, book.timing


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({}, ("days", 2, "early")),
        ({"Products": [["Product", "Holding cost"], ["x", 0]]}, ("days", 2, "just-in-time")),
        ({"Products": [["Product", "Holding cost"], ["not ordered", 1]]}, ("days", 2, "early")),
        ({"Settings": [["Setting", "Value"], ["Lateness", "hours"], ["Safety time", 0]]}, ("hours", 0, "early")),
        ({"Orders": ORDERS}, RELEASED),
    ],
)
def test_only_what_a_dated_book_leaves_open_is_advised(sheets, expected):
    desk = desk_of({"Orders": DATED} | sheets)
    assert settings(desk) == settings(restored(desk)) == expected
    retype(desk, "orders", 0, customer="Acme")
    assert settings(desk) == expected


def test_they_are_there_once_the_rates_are():
    desk = desk_of([["Product", "Quantity", "Due"], ["x", 10, march(9)]])
    desk.edit("products", make_frame("products", [{"product": "x", "rate": 5.0}]))
    assert settings(desk) == ("days", 2, "early")


def test_what_was_kept_or_exported_without_them_stays_without():
    book = read_order_book(xlsx(DATED))
    files = [book_workbook(book), plan_workbook(solve(book, method="as-listed"))]
    desks = [Desk("book", load_grids([named(content, "book.xlsx")])) for content in files]
    desks.append(Desk("book", load_grids([xlsx(DATED)]), SavedPlant(book.plant, ReadOptions()), "North"))
    format_1 = json.loads(json.dumps(desk_of(DATED).to_document()))
    del format_1["format"], format_1["takes_advice"]
    desks.append(Desk.from_document(format_1))
    assert [settings(desk) for desk in desks] == [RELEASED] * 4


def test_the_page_says_so_until_the_planner_chooses_otherwise(dashboard):
    dashboard.visit("orders").upload(xlsx(DATED)).set("button_group", "Sheet", "settings")
    assert "for you: lateness in calendar days; a safety time of 2 h; work as early as possible" in dashboard.text
    dashboard.set("selectbox", "Lateness", "hours").set("number_input", "Safety time (h)", 0.0)
    desk = dashboard.restart().visit("orders").workspace.desk
    assert "for you: work as early as possible" in dashboard.text
    desk.answer(desk.options)
    assert settings(desk) == ("hours", 0, "early")
