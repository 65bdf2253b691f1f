"""What an export says about the search that made its plan, and about a plan that is out of date."""

import io
import re
import zipfile

import openpyxl
import pytest

from bspet_core import generate_book, read_order_book, solve
from bspet_core.language import speaking
from bspet_core.model.run import NO_STALL
from bspet_core.workbooks.writing.export import plan_workbook
from bspet_core.workbooks.writing.run_sheet import day_pages_html
from bspet_core.workbooks.writing.summary_sheet import OUT_OF_DATE
from tests.files import SAMPLES, named


@pytest.fixture(scope="module")
def plan():
    return solve(generate_book(12), population=10, generations=80, stall=NO_STALL)


def test_the_convergence_sheet_has_the_history_and_a_chart_of_it(plan):
    content = plan_workbook(plan)
    book = openpyxl.load_workbook(io.BytesIO(content))
    _headers, *rows = book["Convergence"].values
    assert [row[0] for row in rows] == list(range(81))
    assert [row[2] for row in rows] == pytest.approx([point.mean_cost for point in plan.history])
    assert rows[-1][1] == pytest.approx(plan.total_cost)
    assert tuple(row[0] for row in rows if row[5] == "restart") == plan.run.restarts != ()
    chart = zipfile.ZipFile(io.BytesIO(content)).read("xl/charts/chart1.xml").decode()
    assert set(re.findall(r"<c:f>Convergence!\$(\w)\$2:\$\w\$82</c:f>", chart)) == set("ABCD")
    summary = dict(book["Summary"].values)
    assert (summary["Generations run"], summary["Why the search stopped"]) == (
        80,
        "The search ran all its generations.",
    )
    assert "Stall" not in summary


@pytest.mark.parametrize("language", ["en", "es"])
def test_it_reads_back_with_no_word_about_that_sheet(plan, language):
    with speaking(language):
        content = plan_workbook(plan, out_of_date=True)
    again = read_order_book(named(content, "plan.xlsx"), strict=True)
    assert (len(again.orders), again.warnings) == (12, ())


def test_a_plan_with_no_search_has_neither():
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(solve(generate_book(5), method="as-listed"))))
    assert "Convergence" not in book.sheetnames
    assert not {"Generations run", "Why the search stopped"} & dict(book["Summary"].values).keys()


@pytest.mark.parametrize("out_of_date", [True, False])
def test_a_plan_that_is_out_of_date_says_so_on_every_page(out_of_date):
    plan = solve(read_order_book(SAMPLES / "paint_plant.xlsx"), method="due-date")
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(plan, "Paints", out_of_date=out_of_date)))
    assert (book["Summary"]["B2"].value == OUT_OF_DATE) == out_of_date
    headers = [sheet.oddHeader.right.text for sheet in book if sheet.title != "Run sheet"]
    assert {header.startswith("OUT OF DATE · Paints") for header in headers} == {out_of_date}
    pages = day_pages_html(plan, None, "Paints", out_of_date=out_of_date).split("<section>")[1:]
    assert {"This plan is out of date" in page for page in pages} == {out_of_date}
    warned = sum(OUT_OF_DATE in row for row in book["Run sheet"].values)
    assert warned >= len(pages) if out_of_date else warned == 0
