"""Questions, bad cells, missing data, plants and the editors."""

from datetime import datetime, time

from playwright.sync_api import expect

from bspet_core import read_order_book
from bspet_core.model.calendar import Shift

from ..files import delimited, named, xlsx
from .books import alternating

START = delimited([["Setting", "Value"], ["Start", "2026-03-02"]], name="settings.csv")


def downloaded_book(planner, folder):
    return read_order_book(planner.download("Download the book", folder))


def test_questions_are_asked_and_kept_with_the_plant_for_tomorrow(arrive, tmp_path):
    def export(*rows):
        return delimited([["Material", "Cantidad", "Cuándo", "Máquina"], *rows], ";", "cp1252")

    planner = arrive()
    planner.upload(export(["Azul", 200, "03/04/2026", "L1"], ["Rojo", 50, "05/06/2026", "L2"]), START)
    for answer in ("Cuándo", "L1", "Day first"):
        planner.answer(answer)
    planner.sees("These products have no rate")
    planner.type_in_grid(450, 0, 100)
    planner.press("Add to the book")
    expect(planner.metric("Hours of work")).to_have_text("2")
    planner.sees("Due ← “Cuándo”, day first")
    planner.press("Keep as a plant")
    planner.fill("Plant name", "North")
    planner.press("Save the plant")

    tomorrow = arrive()
    tomorrow.upload(export(["Azul", 300, "07/08/2027", "L1"], ["Rojo", 50, "05/06/2027", "L2"]))
    expect(tomorrow.metric("Hours of work")).to_have_text("3")
    assert [order.due for order in downloaded_book(tomorrow, tmp_path).orders] == [datetime(2027, 8, 8)]


def test_bad_cells_are_corrected_or_skipped(planner):
    planner.upload(xlsx([["Order", "Due", "Processing time"], ["A", 5, "soon"], ["B", None, 2], ["C", 9, 1]]))
    planner.sees("cannot be read: 2")
    planner.type_in_grid(520, 0, 4)
    planner.press("Apply corrections")
    planner.sees("cannot be read: 1")
    planner.press("Skip the rows that are still wrong")
    expect(planner.metric("Hours of work")).to_have_text("5")
    planner.plan()
    planner.sees("Orders!B3")


def test_a_missing_changeover_leads_to_a_table_to_complete(planner, tmp_path):
    orders = [["Product", "Due", "Processing time"], ["x", 5, 1], ["y", 9, 1]]
    planner.upload(xlsx({"Orders": orders, "Changeovers": [["From", "To", "Time"], ["x", "y", 1]]}))
    planner.sees("These changeovers are not given")
    planner.type_in_grid(480, 1, 2.5)
    planner.press("Add to the book")
    assert set(downloaded_book(planner, tmp_path).setup_times.entries()) == {("x", "y", 1), ("y", "x", 2.5)}


def test_pasted_rows_are_reread_in_place_and_outlast_a_broken_file(planner):
    planner.press("Paste from Excel")
    planner.fill("Copy the rows with their header, and paste them here", "Job\tDue\tDuration\nA\t5\t90\nB\t9\t30")
    planner.press("Read these rows")
    planner.page.keyboard.press("Escape")
    expect(planner.metric("Hours of work")).to_have_text("120")
    planner.press("How it was read")
    planner.choose("Unit of Processing time", "minutes")
    expect(planner.metric("Hours of work")).to_have_text("2")
    planner.press_text("Load other orders")
    planner.upload(named(b"%PDF-1.7", "orders.xlsx"))
    planner.sees("PDF")
    expect(planner.metric("Hours of work")).to_have_text("2")


def test_numbers_pasted_into_a_grid_keep_their_decimal_comma(arrive):
    planner = arrive(locale="es-CO")
    planner.upload(alternating())
    planner.paste_in_grid(560, 0, "1,5\n1.250")
    expect(planner.metric("Horas de trabajo")).to_have_text("1.260")  # 1.5 + 1,250 + 4 + 4, rounded
    planner.sees("Revise “1.250”")
    planner.paste_in_grid(560, 2, "pronto")
    planner.sees("Pedidos E4: “pronto” no es un número")


def test_a_further_file_replaces_the_book_unless_it_is_added(planner):
    for quantity in (100, 300):
        planner.upload(delimited([["Product", "Quantity", "Due"], ["x", quantity, 9]]))
    planner.press_text("Load other orders")
    planner.press_text("Add the next files")
    planner.upload(delimited([["Product", "Rate"], ["x", 100]], name="rates.csv"))
    expect(planner.metric("Hours of work")).to_have_text("3")


def test_a_plant_is_entered_around_a_bare_order_list(planner, tmp_path):
    planner.upload(xlsx([["Product", "Due", "Processing time"], ["x", "2030-01-15", 3], ["y", "2030-01-16", 3]]))
    planner.press("Calendar")
    planner.add_row("Mon-Fri", "08:00", "16:00")
    planner.press("Changeovers")
    planner.add_row("*", "*", 0.5, 40)
    planner.press("Products")
    planner.add_row("x", "Light", 10)
    planner.press("Forecast")
    planner.add_row("x", 50, "2030-01-31")
    planner.press("Settings")
    planner.choose("Holidays", "Colombia (CO)")
    planner.choose("Current product", "y")
    expect(planner.metric("Forecast orders")).to_have_text("1")
    book = downloaded_book(planner, tmp_path)
    assert book.calendar.shifts == tuple(Shift(day, time(8), time(16)) for day in range(5))
    assert (book.calendar.holidays, book.current_product, list(book.setup_costs.entries())) == (
        "CO",
        "y",
        [("*", "*", 40)],
    )
