import io
import os
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from bspet_core import PlannerError, generate_book, read_order_book, solve, write_plan
from bspet_core.charts.gantt import View, gantt
from bspet_core.charts.plant import changeover_map, lot_chart
from bspet_core.language import speaking
from bspet_core.model.book import Order, OrderBook
from bspet_core.workbooks.writing.export import plan_workbook, template_workbook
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
    assert sum(row[7] for row in made) == pytest.approx(sum(step.order.quantity for step in plan.steps))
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
    for figure in (gantt(plan, View()), lot_chart(plan), changeover_map(plan.costing, costs=False)):
        assert "<b>x</b>" not in str(figure.to_dict())
        assert "&lt;b&gt;x&lt;/b&gt;" in str(figure.to_dict())


@pytest.mark.parametrize(("language", "first_sheet"), [("en", "Orders"), ("es", "Pedidos")])
def test_the_template_can_be_planned_as_it_is(language, first_sheet):
    with speaking(language):
        content = template_workbook()
    assert openpyxl.load_workbook(io.BytesIO(content)).sheetnames[0] == first_sheet
    plan = solve(read_order_book(named(content, "template.xlsx")))
    assert (len(plan.steps), plan.warnings) == (3, ())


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
