"""Typing a plant into the editors."""

from datetime import time

from playwright.sync_api import expect

from bspet_core import read_order_book
from bspet_core.model.book import Product, Stock
from bspet_core.model.calendar import Shift

from ..files import xlsx
from .books import alternating


def downloaded_book(planner, folder):
    return read_order_book(planner.download("Download the book", folder))


def test_lines_are_added_before_their_rates_and_outlast_a_sample(planner, tmp_path):
    planner.upload(xlsx([["Order", "Product", "Quantity", "Due"], ["A", "x", 40, 4], ["B", "x", 40, 4]]))
    planner.sees("first add them under Lines")
    planner.press("Lines")
    planner.press("Add a line")
    planner.sees("No rate yet: x.")
    planner.press("Your files")
    planner.type_in_grid(550, 0, 10, "fast")
    planner.press("Add to the book")
    planner.sees("x: “fast” is not")
    planner.type_in_grid(720, 0, 12.5)
    planner.press("Add to the book")
    planner.press("Lines")
    expect(planner.metric("Hours of work")).to_have_text("7 h 12")
    planner.type_in_grid(60, 1, "Filler")
    expect(planner.main.locator("canvas th", has_text="Filler")).to_be_attached()
    planner.press_text("Load other orders")
    planner.press("Three lines")
    expect(planner.metric("Lines")).to_have_text("3")
    planner.press("Undo")
    lines = downloaded_book(planner, tmp_path).lines
    assert [(line.name, line.rates) for line in lines] == [("Line 1", {"x": 10}), ("Filler", {"x": 12.5})]
    planner.plan()
    assert {line: len(names) for line, names in planner.bars_by_line().items()} == {"Line 1": 1, "Filler": 1}


def test_numbers_pasted_into_a_grid_keep_their_decimal_comma(arrive):
    planner = arrive(locale="es-CO")
    planner.upload(alternating())
    planner.press("Pedidos")
    planner.paste_in_grid(560, 0, "1,5\n1.250")
    expect(planner.metric("Horas de trabajo")).to_have_text("1.260")  # 1.5 + 1,250 + 4 + 4, rounded
    planner.sees("Revise “1.250”")
    planner.paste_in_grid(560, 2, "pronto")
    planner.sees("Pedidos, fila 4 (“C”), columna Tiempo de proceso (h): “pronto” no es un número")


def test_a_plant_is_entered_around_a_bare_order_list(planner, tmp_path):
    planner.upload(xlsx([["Product", "Due", "Processing time"], ["x", "2030-01-15", 3], ["y", "2030-01-16", 3]]))
    planner.press("Calendar")
    planner.add_row("Mon-Fri", "soon")
    planner.sees("Shifts, new row (“Mon-Fri”): It still needs To.")
    expect(planner.main.get_by_test_id("stAlertContentError")).to_have_count(0)
    planner.type_in_grid(360, 0, "16:00")
    planner.sees("Shifts, new row (“Mon-Fri”), column From: “soon”")
    planner.type_in_grid(250, 0, "08:00")
    planner.press("Products")
    planner.add_row("x", "Light", 10)
    planner.main.get_by_test_id("stColorPickerBlock").click()
    planner.page.get_by_test_id("stColorPickerPopover").get_by_role("textbox").first.fill("#336699")
    planner.main.get_by_role("heading").first.click()
    planner.button("Automatic colour").wait_for()
    planner.press("Changeovers")
    planner.fill("Usual changeover time (h)", 0.5)
    planner.type_in_grid(120, 1)  # adds a row below the usual changeover
    planner.page.keyboard.press("Escape")
    planner.type_in_grid(120, 1, "Lig", "x", 2)  # a few letters pick a name from its list
    planner.press("Settings")
    planner.choose("Holidays", "Colombia (CO)")
    planner.choose("Current product", "y")
    planner.choose("Goal", "Fewest late orders")
    planner.fill("Safety time (h)", 4)
    planner.fill("Variation (%)", 20)
    planner.press("Stock")
    planner.add_row("y", 1)
    planner.sees("Stock covers all or part of Row 3")
    book = downloaded_book(planner, tmp_path)
    assert (book.goal, book.safety_time, book.variation, book.stock) == ("on-time", 4, 0.2, (Stock("y", 1),))
    assert book.products == (Product("x", "Light", 10, colour="#336699"),)
    assert book.calendar.shifts == tuple(Shift(day, time(8), time(16)) for day in range(5))
    assert (book.calendar.holidays, book.current_product) == ("CO", "y")
    assert set(book.setup_times.entries()) == {("*", "*", 0.5), ("Light", "x", 2)}


def test_edits_in_two_tabs_all_hold(arrive, tmp_path):
    first, second = arrive(), arrive(own_browser=True)
    first.upload(alternating())
    first.press("Orders")
    second.page.goto(first.page.url)
    second.sees("Only Due is required")
    first.type_in_grid(120, 0, "first")
    second.type_in_grid(120, 1, "second")
    expect(second.page.get_by_test_id("stToast")).to_contain_text("changed in another tab")
    second.press("Settings")
    second.choose("Goal", "Fewest late orders")
    first.type_in_grid(120, 2, "third")  # though the work's open tab is now Settings
    first.sees("Only Due is required")
    second.fill("Currency", "EUR")
    book = downloaded_book(first, tmp_path)
    assert ([order.name for order in book.orders], book.goal) == (["first", "second", "third", "D"], "on-time")
    assert downloaded_book(second, tmp_path).currency == "EUR"
