"""Questions, bad cells, missing data and plants."""

from datetime import datetime

from playwright.sync_api import expect

from bspet_core import read_order_book

from ..files import delimited, named, xlsx

START = delimited([["Setting", "Value"], ["Start", "2026-03-02"]], name="settings.csv")


def downloaded_book(planner, folder):
    return read_order_book(planner.download("Download the book", folder))


def test_a_messy_export_is_settled_on_one_screen_and_tomorrows_asks_nothing(arrive, tmp_path):
    def export(*rows):
        headers = ["DocNum", "ItemCode", "DocDueDate", "ShipDate", "Run time (shifts)", "Status"]
        return delimited([["Open orders"], headers, *([row[0], "Añil", "2027-03-30", *row[1:]] for row in rows)], ";")

    planner = arrive()
    planner.upload(
        export([1, "2027-03-02", 90, "Open"], [2, "2027-03-03", 60, "Closed"], [3, "2027-03-04", 30, "Amber"]), START
    )
    for question in ("What unit are the figures in", "“ShipDate” may be", "“Amber” is not known"):
        planner.sees(question)
    expect(planner.main.locator(".own-rows .left-out")).to_contain_text("Closed")
    planner.choose("Answer 1", "minutes")
    planner.choose("Answer 1", "ShipDate")
    expect(planner.metric("Hours of work")).to_have_text("2")
    planner.main.get_by_text("Amber · 1").click()
    planner.sees("Nothing to answer")
    planner.sees("Longest order: 1 h 30")
    planner.sees("run day and night")
    planner.press("Keep as a plant")
    planner.fill("Plant name", "North")
    planner.press("Save the plant")
    planner.sees("With the data of plant “North”")
    planner.page.keyboard.press("Escape")

    planner.press_text("Load other orders")
    planner.upload(
        export([4, "2027-03-05", 180, "Open"], [5, "2027-03-06", 60, "Amber"], [6, "2027-03-07", 6, "Closed"])
    )
    expect(planner.metric("Hours of work")).to_have_text("3")
    planner.sees("Nothing to answer")
    orders = downloaded_book(planner, tmp_path).orders
    assert [(order.name, order.due) for order in orders] == [("4", datetime(2027, 3, 6))]


def test_rates_that_are_missing_are_given_by_line_and_kept_for_tomorrow(arrive, tmp_path):
    def export(*rows):
        return delimited([["Material", "Cantidad", "Cuándo", "Máquina"], *rows], ";", "cp1252")

    planner = arrive()
    planner.upload(export(["Azul", 200, "03/04/2026", "L1"], ["Azul", 50, "05/06/2026", "L2"]), START)
    planner.choose("Meaning of Cuándo", "Due")
    planner.answer("Day first")
    planner.sees("These products have no rate")
    planner.type_in_grid(550, 0, 100, 25)
    planner.press("Add to the book")
    expect(planner.metric("Hours of work")).to_have_text("4")
    planner.press("Keep as a plant")
    planner.fill("Plant name", "North")
    planner.press("Save the plant")

    tomorrow = arrive()
    tomorrow.choose("Plant", "North")
    tomorrow.upload(export(["Azul", 300, "07/08/2027", "L1"]))
    expect(tomorrow.metric("Hours of work")).to_have_text("3")
    assert [order.due for order in downloaded_book(tomorrow, tmp_path).orders] == [datetime(2027, 8, 8)]


def test_bad_cells_are_corrected_or_skipped(planner):
    planner.upload(xlsx([["Order", "Due", "Processing time"], ["A", 5, "soon"], ["B", None, 2], ["C", 9, 1]]))
    planner.sees("cannot be read: 2")
    planner.type_in_grid(490, 0, 4)
    planner.press("Apply corrections")
    planner.sees("cannot be read: 1")
    planner.press("Skip the rows that are still wrong")
    expect(planner.metric("Hours of work")).to_have_text("5")
    planner.plan()
    planner.sees("Orders!B3")


def test_pasted_rows_are_reread_after_an_edit_and_outlast_a_broken_file(planner, tmp_path):
    planner.press("Paste from Excel")
    planner.fill("Copy the rows with their header, and paste them here", "Job\tDue\tDuration\nA\t5\t90\nB\t9\t30")
    planner.press("Read these rows")
    planner.page.keyboard.press("Escape")
    expect(planner.metric("Hours of work")).to_have_text("120")
    planner.press("Orders")
    planner.type_in_grid(1000, 0, "Acme")
    planner.page.keyboard.press("Escape")
    planner.press("Your files")
    planner.sees("your edits are carried over")
    planner.choose("Unit of Duration", "minutes")
    expect(planner.metric("Hours of work")).to_have_text("2")
    assert [order.customer for order in downloaded_book(planner, tmp_path).orders] == ["Acme", ""]
    planner.press_text("Load other orders")
    planner.upload(named(b"%PDF-1.7", "orders.xlsx"))
    planner.sees("PDF")
    expect(planner.metric("Hours of work")).to_have_text("2")


def test_a_further_file_replaces_the_book_unless_it_is_added(planner):
    for quantity in (100, 300):
        planner.upload(delimited([["Product", "Quantity", "Due"], ["x", quantity, 9]]))
    planner.press_text("Load other orders")
    planner.press_text("Add the next files")
    planner.upload(delimited([["Product", "Rate"], ["x", 100]], name="rates.csv"))
    expect(planner.metric("Hours of work")).to_have_text("3")


def test_a_bad_export_is_mapped_once_and_the_next_days_asks_nothing(arrive, tmp_path):
    def export(name, *rows):
        headers = ["Job", "Item", "Pieces", "Due", "Each makes", "Hands", "Flag", "Class", "Shelf"]
        return delimited([["Plant report"], headers, *rows], name=name)

    def pick(label, *options):
        for option in options:
            planner.choose(label, option)
            planner.page.keyboard.press("Escape")

    planner = arrive()
    rows = [
        ["A", "Cup", 1200, "13/03/2027", 100, 4, "go", "High", 200],
        ["B", "Lid", 600, "14/03/2027", 150, 2, "GO", "Low", 0],
    ]
    planner.upload(export("monday.csv", *rows, ["C", "Jar", 900, "15/03/2027", 100, 1, "XX", "Low", 0]), START)
    planner.press_text("Adjust how this sheet is read")
    planner.press("Formulas and fixed values")
    planner.choose("Field", "Processing time")
    pick("Multiply", "Pieces")
    pick("Divide by", "Each makes", "Hands")
    planner.sees("= Pieces ÷ (Each makes × Hands)")
    planner.press("Use this")
    expect(planner.metric("Hours of work")).to_have_text("14")

    planner.press("Keep or drop rows")
    planner.choose("By the column", "Flag")
    pick("With these values", "go · 2")
    planner.press("Keep only these")
    expect(planner.metric("Hours of work")).to_have_text("5")
    expect(planner.main.locator(".own-rows .left-out")).to_contain_text("Jar")

    planner.press("Words as values")
    planner.choose("The words of", "Class")
    planner.choose("Give the field", "Weight")
    planner.fill("High", 3)
    planner.fill("Low", 1)
    planner.press("Use these values")

    planner.press("Header and roles")
    planner.choose("Also read this sheet as", "Stock")
    planner.choose("Answer 1", "Shelf")
    expect(planner.metric("Hours of work")).to_have_text("4 h 30")
    planner.press("Keep as a plant")
    planner.fill("Plant name", "North")
    planner.press("Save the plant")

    tomorrow = arrive()
    rows = [
        ["D", "Cup", 900, "04/05/2027", 100, 3, "Go", "High", 300],
        ["E", "Lid", 50, "05/06/2027", 50, 1, "XX", "Low", 0],
    ]
    tomorrow.choose("Plant", "North")
    tomorrow.upload(export("tuesday.csv", *rows))
    expect(tomorrow.metric("Hours of work")).to_have_text("2")
    tomorrow.sees("Nothing to answer")
    (order,) = downloaded_book(tomorrow, tmp_path).orders
    assert (order.name, order.due, order.weight) == ("D", datetime(2027, 5, 5), 3)
