import io
import math
import os
from dataclasses import replace
from datetime import datetime, time
from pathlib import Path
from statistics import NormalDist

import openpyxl
import pytest

from bspet_core import PlannerError, generate_book, read_order_book, solve, write_plan
from bspet_core.charts.plant import changeover_map, lot_chart
from bspet_core.language import _, speaking
from bspet_core.model.book import Order, OrderBook, Stock
from bspet_core.model.calendar import Calendar, Shift
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line
from bspet_core.sequencer import due_date_plan, retime
from bspet_core.workbooks.formats import read_bytes
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import read_grids
from bspet_core.workbooks.writing.export import plan_workbook
from bspet_core.workbooks.writing.template import template_workbook
from sample_data.make_samples import samples
from tests.files import SAMPLES, march, named, xlsx

AWKWARD = [
    "=1+1",
    "<b>x</b>",
    "A*1*B",
    "![a](b)",
    "bell\x07",
    "\ufffe",
    "_x0041_",
    "<r>x</r>",
    "http://localhost/",
    "101",
]


def exported(book):
    return openpyxl.load_workbook(io.BytesIO(plan_workbook(due_date_plan(cost_book(book)))))


def records(sheet):
    headers, *rows = sheet.values
    return [dict(zip(headers, row, strict=True)) for row in rows]


@pytest.fixture(scope="module")
def plan():
    return solve(read_order_book(SAMPLES / "paint_plant.xlsx"), generations=3)


@pytest.mark.parametrize("name", samples())
def test_the_sample_files_are_what_their_script_makes(name):
    assert read_order_book(SAMPLES / f"{name}.xlsx") == samples()[name][0]


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize(
    "book",
    [samples()["paint_plant"][0], generate_book(90, products=20), replace(generate_book(9), setup_ratio=3.0)],
    ids=["dated", "square", "ratio"],
)
def test_an_export_is_the_same_book_again(book, language, tmp_path):
    first = solve(book, method="due-date")
    write_plan(first, tmp_path / "plan.xlsx", language=language)
    again = read_order_book(tmp_path / "plan.xlsx")
    assert (again, again.warnings) == (book, ())
    assert solve(again, method="due-date").to_dict()["orders"] == first.to_dict()["orders"]


@pytest.mark.parametrize("language", ["en", "es"])
def test_an_export_reads_back_with_its_lines_and_sequences(language):
    book = replace(samples()["three_lines"][0], safety_time=2.0, variation=0.2)
    book = replace(book, products=tuple(replace(product, max_batch=2000.0) for product in book.products))
    running = {line.line.name: line.names for line in due_date_plan(cost_book(book)).schedules}
    running["Line 1"][8:] = running["Line 1"][8:][::-1]
    first = retime(cost_book(book), running)
    with speaking(language):
        grids = read_bytes("plan.xlsx", plan_workbook(first))
    reading = read_grids(grids, ReadOptions())
    assert (reading.book(), reading.book().warnings, reading.running) == (book, (), running)
    assert reading.ends == {step.name: step.end for step in first.steps}
    assert retime(cost_book(reading.book()), reading.running).total_cost == pytest.approx(first.total_cost)


def test_the_released_exports_columns_and_figures_keep_their_places():
    path = Path(__file__).parent.parent / "released" / "v1_plan_en.xlsx"
    old, new = openpyxl.load_workbook(path), exported(read_order_book(path))
    for title in ("Schedule", "Run sheet", "Lots", "Blocks", "Late orders"):
        headers = next(old[title].values)
        assert next(new[title].values)[: len(headers)] == headers
    assert [row[0] for row in new["Summary"].values][:19] == [row[0] for row in old["Summary"].values][:19]


def test_each_line_has_its_figures_and_they_add_up():
    lines = (Line("A", running_cost=10.0), Line("B", running_cost=1.0), Line("Idle"))
    orders = (
        Order("1", "P", 1.0, hours=3.0, lines=("A",), holding=1.0, tardiness=2.0),
        Order("2", "P", 5.0, hours=5.0, lines=("B",), holding=1.0, tardiness=2.0),
    )
    book = exported(OrderBook(orders, lines=lines, currency="EUR"))
    rows = records(book["Figures by line"])
    assert [(row["Line"], row["Late orders"], row["Running cost"], row["Total cost"]) for row in rows] == [
        ("A", 1, 30, 34),
        ("B", 0, 5, 5),
        ("Idle", 0, 0, 0),
        ("Whole plant", 1, 35, 39),
    ]
    assert [(row["Line"], row["Cost"]) for row in records(book["Schedule"])] == [("A", 34), ("B", 5)]
    assert dict(book["Summary"].values)["Running cost"] == 35
    assert book["Summary"]["B2"].number_format == book["Schedule"]["N2"].number_format == '#,##0.00" EUR"'


def test_broken_rules_come_first_with_the_orders_that_collide():
    book = exported(OrderBook(tuple(Order(f"O{n}", "P", 2.0, hours=2.0, latest_end=2.0) for n in range(13))))
    first = list(book.worksheets[0].values)[1:12]
    assert {row[0] for row in first} == {"Rule broken"}
    assert first[0][1].startswith("O1 ") and "O0" in first[0][1]
    assert first[-1][1] == "And 2 more, on the sheet “Broken rules”."
    assert dict(book["Summary"].values)["Status"] == "Breaks rules"
    assert [row["Order"] for row in records(book["Broken rules"])] == [f"O{n}" for n in range(1, 13)]


def test_what_is_made_or_in_stock_is_listed():
    orders = (Order("1", "P", 9.0, 50.0, 1.0, made=20.0), Order("2", "Q", 10.0, 5.0, 1.0, made=5.0))
    rows = records(exported(OrderBook(orders, stock=(Stock("P", 25.0),)))["Already covered"])
    assert [(row["Order"], row["Made"], row["From stock"], row["Left to make"]) for row in rows] == [
        ("1", 20, 25, 5),
        ("2", 5, 0, 0),
    ]


def test_chances_name_the_variation_that_they_assume():
    book = exported(OrderBook((Order("1", "P", 4.0, hours=4.0),), variation=0.3))
    chance = NormalDist().cdf(math.sqrt(math.log(1.09)) / 2)  # that a lognormal with mean 1 is at most 1
    assert records(book["Schedule"])[0]["Chance on time if times vary by 30%"] == pytest.approx(chance, abs=0.001)
    expected = dict(book["Summary"].values)["Expected late orders if times vary by 30%"]
    assert expected == pytest.approx(1 - chance, abs=0.001)


def test_lateness_is_told_as_a_customer_counts_it():
    calendar = Calendar(tuple(Shift(day, time(8), time(16)) for day in range(5)))
    order = Order("1", "P", march(7, 0), hours=8.5, latest_end=march(20, 0))  # due at the end of Friday
    book = exported(OrderBook((order,), calendar=calendar, start=march(6, 8)))
    (late,), (row,) = records(book["Late orders"]), records(book["Schedule"])
    assert late["Why"].startswith("Ready Mon 9 Mar, 3 days late (30 min of working time). ")
    assert (row["How late"], row["Type"], row["Latest end"]) == ("3 days late", "Firm, promised", march(19, 0))
    assert book["Schedule"]["I2"].number_format == '[$-409]"end of "ddd d mmm'


def test_deliveries_are_taken_off_only_once():
    book = read_order_book(xlsx([["Ordered", "Delivered", "Due", "Duration"], [34, 14, march(3), 1]]))
    again = read_order_book(named(plan_workbook(solve(book)), "plan.xlsx"))
    assert book.orders[0].quantity == again.orders[0].quantity == 20


def test_the_workbook_has_real_cells_and_marks_late_rows(plan):
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(plan)))
    assert book.sheetnames[:8] == [
        "Summary",
        "Schedule",
        "Run sheet",
        "Lots",
        "Blocks",
        "Late orders",
        "Gantt",
        "Orders",
    ]
    summary = dict(book["Summary"].values)
    assert (summary["Total cost"], summary["Population"], summary["Seed"]) == (pytest.approx(plan.total_cost), 100, 0)
    header, *rows = book["Schedule"].rows
    column = {cell.value: at for at, cell in enumerate(header)}
    assert book["Schedule"].freeze_panes == "A2"
    assert [row[column["End"]].value for row in rows] == [step.end for step in plan.steps]
    assert [bool(row[0].font.b) for row in rows] == [step.late_hours > 0 for step in plan.steps]
    assert sum(row[column["Cost"]].value for row in rows) == pytest.approx(plan.total_cost)
    assert {row[column["Type"]].value for row in rows} == {"Firm", "Firm, frozen", "Forecast"}
    assert book["Late orders"].max_row - 1 == plan.figures.late_orders > 0
    made = [row for row in book["Run sheet"].values if row[4] == "Make"]
    assert sum(row[7] for row in made) == pytest.approx(sum(step.task.quantity for step in plan.steps))
    assert all(
        isinstance(row[2], datetime) and row[1][:5] <= f"{row[2]:%H:%M}" <= f"{row[3]:%H:%M}" <= row[1][6:]
        for row in made
    )


def test_the_planners_text_stays_text():
    book = OrderBook(tuple(Order(text, text, 3.0, hours=1.0, customer=text) for text in AWKWARD))
    plan = solve(book, method="due-date")
    content = plan_workbook(plan)
    assert read_order_book(named(content, "plan.xlsx")) == book
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet.rows for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    for figure in (lot_chart(plan), changeover_map(plan.costing, costs=False)):
        assert "<b>x</b>" not in str(figure.to_dict())
        assert "&lt;b&gt;x&lt;/b&gt;" in str(figure.to_dict())


@pytest.mark.parametrize(("language", "first_sheet"), [("en", "Orders"), ("es", "Pedidos")])
def test_the_template_can_be_planned_as_it_is(language, first_sheet):
    with speaking(language):
        content = template_workbook()
    assert openpyxl.load_workbook(io.BytesIO(content)).sheetnames[0] == first_sheet
    plan = solve(read_order_book(named(content, "template.xlsx")))
    assert (len(plan.steps), plan.warnings) == (3, ())


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_template_takes_lines_and_rules_as_its_guide_says(language):
    with speaking(language):
        book = openpyxl.load_workbook(io.BytesIO(template_workbook()))
        for line in ("L1", "L2"):
            book[_("Lines")].append([line])
        book[_("Rates")]["B1"], book[_("Rates")]["C1"] = "L1", "L2"
        book[_("Rates")].append([_("White"), 200, None])
        book[_("Rates")].append([_("Blue"), None, 50])
        book[_("Stock")].append([_("White"), 100])
        orders = book[_("Orders")]
        orders.cell(2, [cell.value for cell in orders[1]].index(_("Latest end")) + 1, orders["D2"].value)
    book.save(content := io.BytesIO())
    reading = read_grids(read_bytes("template.xlsx", content.getvalue()), ReadOptions())
    plan = due_date_plan(cost_book(reading.book()))
    assert [(step.order.name, step.line, step.hours) for step in plan.steps] == [
        ("A-101", "L1", 1.5),
        ("A-103", "L1", 3),
        ("A-102", "L2", 5),
    ]
    assert plan.steps[0].order.latest_end == plan.steps[0].order.due
    assert not plan.warnings and not reading.doubts


def test_an_export_never_overwrites_its_input(tmp_path):
    source = tmp_path / "orders.xlsx"
    source.write_bytes(content := (SAMPLES / "paper_15.xlsx").read_bytes())
    os.link(source, tmp_path / "alias.xlsx")
    for target in (source, tmp_path / "alias.xlsx"):
        with pytest.raises(PlannerError, match="is an input"):
            write_plan(solve(read_order_book(source), method="due-date"), target)
    assert source.read_bytes() == content


def test_a_failed_export_leaves_the_old_file_and_no_half(plan, tmp_path, monkeypatch):
    def disk_full(_descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan.xlsx").write_text("yesterday")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(PlannerError, match="No space left"):
        write_plan(plan, tmp_path / "plan.xlsx")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan.xlsx", "yesterday")]
