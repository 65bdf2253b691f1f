"""The workbooks that the planner takes away: a plan, and a book."""

from os import PathLike
from pathlib import Path

from ...files import write_whole
from ...language import speaking
from ...model.book import OrderBook
from ...model.plan import Plan
from . import plan_sheets, report_sheets
from .book_sheets import book_sheets
from .day_pages import day_pages
from .excel import Workbook
from .gantt_sheet import add_gantt
from .run_facts import convergence
from .run_pages import issue_line
from .run_sheet import add_run_sheet
from .sheet import Sheet
from .summary_sheet import summary

GREY = "#808080"


def write_plan(plan: Plan, path: str | PathLike[str], *, language: str | None = None) -> None:
    """Export `plan`, with its book, as Excel. The file is written whole or not at all, and never over its own input."""
    with speaking(language):
        write_whole(Path(path), plan_workbook(plan), plan.book.sources)


def plan_workbook(plan: Plan, book_name: str = "", *, out_of_date: bool = False) -> bytes:
    """The reports, and then the book's own sheets. `book_name`, and being `out_of_date`, head the printed pages."""
    issue = issue_line(plan, book_name, out_of_date=out_of_date)
    workbook, pages = Workbook(issue, plan.book.currency), day_pages(plan)
    workbook.add(summary(plan, chances=True, out_of_date=out_of_date), filters=False).set_portrait()
    workbook.add(plan_sheets.schedule(plan, chances=True))
    add_run_sheet(workbook, plan, pages, book_name, out_of_date=out_of_date)
    for table in (plan_sheets.lots, plan_sheets.blocks, plan_sheets.late_orders):
        workbook.add(table(plan))
    add_gantt(workbook, plan, [page for page in pages if page.pieces])
    if len(plan.schedules) > 1:
        workbook.add(report_sheets.by_line(plan), filters=False)
    for sheet in (report_sheets.covered(plan), report_sheets.broken(plan), report_sheets.crew_sheet(plan)):
        if sheet.rows:
            workbook.add(sheet)
    for role, sheet in book_sheets(plan.book).items():
        if sheet.rows or role == "orders":
            workbook.add(sheet.without_empty_columns(4 if role == "orders" else 2)).set_tab_color(GREY)
    if plan.history:  # last, so that the sheets that scripts know keep their places
        workbook.add(convergence(plan.run), filters=False)
    return workbook.content()


def sheets_workbook(sheets: list[Sheet]) -> bytes:
    workbook = Workbook()
    for sheet in sheets:
        workbook.add(sheet, filters=False)
    return workbook.content()


def book_workbook(book: OrderBook) -> bytes:
    """Every input sheet, with all its columns."""
    return sheets_workbook(list(book_sheets(book).values()))
