"""The workbooks that the planner takes away: a plan, a book, and the template."""

from datetime import datetime, time, timedelta
from os import PathLike
from pathlib import Path

from ...files import write_whole
from ...language import _, speaking
from ...model.book import Order, OrderBook, Product
from ...model.calendar import Calendar, Shift
from ...model.changeovers import ANY, SetupTable
from ...model.plan import Plan
from ..grid import Cell
from ..schema import REPORTS, ROLES, SETTINGS
from . import plan_sheets, report_sheets
from .book_sheets import book_sheets, fields_of
from .day_pages import day_pages
from .excel import HEADER, Workbook
from .gantt_sheet import add_gantt
from .run_facts import convergence
from .run_pages import issue_line
from .run_sheet import add_run_sheet
from .sheet import Sheet

GREY = "#808080"
EXAMPLE_SHEETS = ("orders", "products", "changeovers", "shifts", "settings")
OPTIONAL_SHEETS = ("forecast", "downtime", "overtime", "stock", "lines", "rates")


def write_plan(plan: Plan, path: str | PathLike[str], *, language: str | None = None) -> None:
    """Export `plan`, with its book, as Excel. The file is written whole or not at all, and never over its own input."""
    with speaking(language):
        write_whole(Path(path), plan_workbook(plan), plan.book.sources)


def plan_workbook(plan: Plan, book_name: str = "", *, out_of_date: bool = False) -> bytes:
    """The reports, and then the book's own sheets. `book_name`, and being `out_of_date`, head the printed pages."""
    issue = issue_line(plan, book_name, out_of_date=out_of_date)
    workbook, pages = Workbook(issue, plan.book.currency), day_pages(plan)
    workbook.add(plan_sheets.summary(plan, chances=True, out_of_date=out_of_date), filters=False).set_portrait()
    workbook.add(plan_sheets.schedule(plan, chances=True))
    add_run_sheet(workbook, plan, pages, book_name, out_of_date=out_of_date)
    for table in (plan_sheets.lots, plan_sheets.blocks, plan_sheets.late_orders):
        workbook.add(table(plan))
    add_gantt(workbook, plan, pages)
    if len(plan.schedules) > 1:
        workbook.add(report_sheets.by_line(plan), filters=False)
    for sheet in (report_sheets.covered(plan), report_sheets.broken(plan)):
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


def template_workbook() -> bytes:
    """A small book to type over, and a guide to its sheets."""
    today = datetime.combine(datetime.now().date(), time(0))
    white, blue = _("White"), _("Blue")
    wanted = [(white, 400.0, 6), (blue, 250.0, 7), (white, 600.0, 9)]
    sheets = book_sheets(
        OrderBook(
            orders=tuple(
                Order(f"A-{number}", product, today + timedelta(days), quantity)
                for number, (product, quantity, days) in enumerate(wanted, 101)
            ),
            products=(Product(white, "", 100.0, 0.002, 0.02), Product(blue, "", 80.0, 0.003, 0.03)),
            setup_times=SetupTable.of([(ANY, ANY, 0.5), (blue, white, 1.5)]),
            setup_costs=SetupTable.of([(ANY, ANY, 30.0), (blue, white, 90.0)]),
            calendar=Calendar(tuple(Shift(day, time(8), time(16)) for day in range(5))),
            start=today,
        )
    )
    sheets["settings"].rows = [[_(label), None] for name, label in SETTINGS.items() if not name.endswith("_ratio")]
    sheets["rates"] = Sheet(_(ROLES["rates"].title), [_("Product")], [])
    by_hand = fields_of("orders").index("by_hand")  # only the dashboard fills it in
    del sheets["orders"].headers[by_hand]
    for row in sheets["orders"].rows:
        del row[by_hand]
    workbook, advice, roles = Workbook(), _sheet_advice(), (*EXAMPLE_SHEETS, *OPTIONAL_SHEETS)
    for role in roles:
        sheet = sheets[role]
        page = workbook.add(sheet, filters=False)
        if role in OPTIONAL_SHEETS:
            page.set_tab_color(GREY)
        elif role != "settings":
            unused = set(sheet.headers) - set(sheet.without_empty_columns().headers)
            for header in unused:
                page.write_string(0, sheet.headers.index(header), header, workbook.style(**HEADER | {"bg_color": GREY}))
    workbook.add(_guide({sheets[role].title: advice[role] for role in roles}), filters=False).set_portrait()
    return workbook.content()


def _guide(advice: dict[str, str]) -> Sheet:
    opening = {
        _("To begin"): _(
            "Type over the example. Only Orders is needed, and every grey column or sheet can stay "
            "empty. With one line, leave every Line column empty."
        )
    }
    topics = {
        _("Several lines"): _(
            "List them in Lines, and their speeds in Rates. Line in Orders or Products limits where they may go, and "
            "may be a list such as L1, L2. In Changeovers, Shifts, Downtime and Overtime, a row with no Line applies "
            "to every line."
        ),
        _("Rules that always hold"): _(
            "In Orders, Latest end is a promise, and Pinned start fixes when an order starts on its one line. In "
            "Changeovers, a Time of “no” forbids that changeover."
        ),
        _("Less to make, or in batches"): _(
            "In Orders, Made is what is finished but not yet shipped. In Products, Max batch splits a larger order "
            "into equal batches."
        ),
        _("Room for delays"): _(
            "In Settings, Safety time aims that many working hours before each due time. Variation is how much times "
            "vary, 15% if empty, and gives each order's chance of being on time."
        ),
    }
    rows: list[list[Cell]] = [[*row] for row in (opening | advice | topics).items()]
    return Sheet(_(REPORTS["guide"]), [_("Sheet"), _("What to enter")], rows, ruled={1, 1 + len(advice)})


def _sheet_advice() -> dict[str, str]:
    return {
        "orders": _(
            "One row an order. Only Due is required; a date alone means the end of that day. Give a Processing time, "
            "or a Quantity and the product's Rate. Release is when its material is there. Weight multiplies its "
            "tardiness cost. Frozen 1, 2, 3 run first, in that order. Costs here are per hour for the whole order."
        ),
        "products": _(
            "Rate is units an hour. Holding and tardiness costs are per unit and working hour. A Family lets several "
            "products share their changeovers."
        ),
        "changeovers": _(
            "From and To may name a product, a family, or * for any. The most specific row counts. Time is in hours."
        ),
        "forecast": _(
            "Expected demand for the period that ends at Due. What firm orders do not already cover is planned as a "
            "forecast order."
        ),
        "shifts": _(
            "For example Mon-Fri, 06:00, 14:00. Enter a break as two rows. A shift whose To is not after From runs "
            "past midnight. With no shifts, the line runs round the clock."
        ),
        "overtime": _("Extra working time on top of the shifts, even on a holiday. Give dates with times."),
        "stock": _(
            "Finished goods on hand. They cover the product's orders, earliest due first, and only the rest is made."
        ),
        "lines": _(
            "Only for several lines: one row a line. Rate serves products that have none, Efficiency is a share such "
            "as 85%, and Running cost is per hour of processing."
        ),
        "rates": _(
            "Only for several lines: products down the first column, lines along the top, units an hour. Leave a "
            "blank where the line cannot make the product."
        ),
        "downtime": _("Maintenance and other stops. A date alone is that whole day."),
        "settings": _(
            "Start is when the plan begins (the next full hour if empty). Current product is what the line is set up "
            "for. Holidays is a country code such as CO, and Time zone a name such as America/Bogota."
        ),
    }
