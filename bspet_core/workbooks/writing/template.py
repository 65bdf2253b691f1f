"""The template: a small book to type over, and a guide to its sheets."""

from datetime import datetime, time, timedelta

from ...language import _
from ...model.book import Order, OrderBook, Product
from ...model.calendar import Calendar, Shift
from ...model.changeovers import ANY, SetupTable
from ..grid import Cell
from ..schema import REPORTS, ROLES, SETTINGS
from .book_rows import ADVISED_SETTINGS, book_rows
from .book_sheets import SPECIAL_FIELDS, book_sheets, fields_of, list_sheet
from .excel import HEADER, Workbook
from .export import GREY
from .sheet import Sheet

EXAMPLE_SHEETS = ("orders", "products", "changeovers", "shifts", "settings")
OPTIONAL_SHEETS = ("forecast", "downtime", "overtime", "stock", "lines", "rates", "routes", "tools")


def template_workbook() -> bytes:
    workbook, sheets, advice = Workbook(), _sheets(), _sheet_advice()
    for role, sheet in sheets.items():
        page = workbook.add(sheet, filters=False)
        if role in OPTIONAL_SHEETS:
            page.set_tab_color(GREY)
        elif role != "settings":
            unused = set(sheet.headers) - set(sheet.without_empty_columns().headers)
            for header in unused:
                page.write_string(0, sheet.headers.index(header), header, workbook.style(**HEADER | {"bg_color": GREY}))
    workbook.add(_guide({sheet.title: advice[role] for role, sheet in sheets.items()}), filters=False).set_portrait()
    return workbook.content()


def _sheets() -> dict[str, Sheet]:
    """Only the optional ones have columns for steps and tools."""
    book = _example()
    plain = [name for name in fields_of("orders") if name not in (*SPECIAL_FIELDS, "by_hand")]
    settings = (name for name in SETTINGS if not name.endswith("_ratio"))
    rows = [{"setting": _(SETTINGS[name]), "value": ADVISED_SETTINGS.get(name)} for name in settings]
    sheets = book_sheets(book) | {role: list_sheet(role, fields_of(role), []) for role in OPTIONAL_SHEETS}
    sheets["orders"] = list_sheet("orders", plain, book_rows(book)["orders"])
    sheets["settings"] = list_sheet("settings", fields_of("settings"), rows)
    sheets["rates"] = Sheet(_(ROLES["rates"].title), [_("Product")], [])
    return {role: sheets[role] for role in (*EXAMPLE_SHEETS, *OPTIONAL_SHEETS)}


def _example() -> OrderBook:
    today = datetime.combine(datetime.now().date(), time(0))
    white, blue = _("White"), _("Blue")
    wanted = [(white, 400.0, 6), (blue, 250.0, 7), (white, 600.0, 9)]
    return OrderBook(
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
        _("Steps and tools"): _(
            "To give a product or an order its tool, add a column headed Tool. Lines, Products and Orders may also "
            "have Operators. In Settings, Changeover crews and Operators are the most at work at once. In Orders, a "
            "column Next step says that the earlier steps are done, and a Note is printed on the run sheet."
        ),
        _("Late or early"): _(
            "In Settings, Lateness is counted in hours, days or weeks. Timing is early or just-in-time, and Days ahead "
            "is the most days by which an order may end before it is due."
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
        "routes": _(
            "Only for orders of several steps, such as mixing and then filling: one row for each step of a product or "
            "a family, in running order. Give its Line, and a Rate, a Processing time for each batch, or both. Wait is "
            "the hours that must pass before the next step."
        ),
        "tools": _("Only for moulds and other tools that lines share: how many there are of each."),
        "downtime": _("Maintenance and other stops. A date alone is that whole day."),
        "settings": _(
            "Start is when the plan begins (the next full hour if empty). Current product is what the line is set up "
            "for. Holidays is a country code such as CO, and Time zone a name such as America/Bogota."
        ),
    }
