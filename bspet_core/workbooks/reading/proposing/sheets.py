"""Finding the tables of each sheet, and what they are for, by its name and its headers."""

from itertools import islice

from ....language import _, listing
from ...schema import BY_DATE, BY_LINE, CROSSES, IGNORED, ROLES, SQUARES, WORK
from ..cells.dates import date_readings
from ..cells.words import as_text, header_key
from ..vocabulary import (
    FORECAST_HEADERS,
    REPORT_NAMES,
    SETTING_NAMES,
    is_role_name,
    line_in_corner,
    line_in_name,
    role_by_name,
)
from .draft import Draft, Sheet
from .matrix_tables import PERMISSIONS, by_date, names_in, square
from .steps import as_order_steps, as_routes

# A list is known by its required fields and one of these. The first that suits is taken.
_TELLING = {
    "orders": {"due"},
    "shifts": {"day"},
    "changeovers": {"time", "cost", "allowed"},
    "products": {"rate", "family", "holding_cost", "tardiness_cost"},
    "settings": {"setting"},
    "downtime": {"reason", "to"},
    "lines": {"rate", "efficiency", "current_product", "available_from", "running_cost"},
    "tools": {"count"},
}
_ALSO_OF_PRODUCTS = {"line", "capable", "setup_time", "max_batch", "tool"}
# What a sheet's name makes of a list whose headers alone would say something else.
_NAME_OVER_HEADERS = {
    **dict.fromkeys(("overtime", "downtime"), ("downtime", "changeovers", "shifts", "products")),
    **dict.fromkeys(("stock", "routes"), ("products",)),
    "placements": ("lines",),
    "tools": ("lines", "products"),
}
# Headers that would change the plan, and yet say little about their sheet.
_SCANT = (("lines", {"line", "efficiency"}), ("products", {"product", "line"}))
_IDENTITY = ("order", "product", "due", "quantity", "line")


def find_tables(sheets: list[Sheet], tables: list[Draft], *, is_exact: bool) -> list[Sheet]:
    """Fill `tables`. Returns the sheets that neither their names nor their headers explain."""
    with_orders = {sheet.grid.file for sheet in sheets if role_by_name(sheet.grid.name) == "orders"}
    unknown = []
    for sheet in sheets:
        grid, others = sheet.grid, [other for other in sheet.neighbours if other.named != IGNORED]
        sheet.taken_roles = {other.named for other in others if not other.grid.fallback} - {sheet.named, *sheet.told}
        if sheet.hinted not in (None, IGNORED, *WORK, *CROSSES) and sheet.fits(sheet.hinted or "", loosely=True):
            sheet.taken_roles |= {"orders", "forecast"} - set(sheet.told)
        seeds = [seed for seed in sheet.seeds if seed.role != IGNORED and (seed.role in sheet.told or not sheet.told)]
        tables += [Draft(sheet, sheet.source, seed) for seed in seeds]
        for role in (role for role in sheet.told if role not in (IGNORED, *(seed.role for seed in seeds))):
            sheet.named = sheet.hinted = role
            if table := _recognise(sheet, others):
                tables.append(table)
            if table and role in BY_DATE and table.role != role:
                sheet.findings.warn(_("This sheet has no dates along a side, so it is read as a list."), grid.label)
        if (
            sheet.told
            or sheet.seeds
            or is_exact
            or (grid.file in with_orders and header_key(grid.name) in REPORT_NAMES)
        ):
            continue
        if grid.hidden and not sheet.named and not is_role_name(grid.name):
            sheet.findings.warn(_("This hidden sheet was not read."), grid.label)
        elif (table := _recognise(sheet, others)) is None:
            unknown.append(sheet)
        elif table.role == "orders" and grid.file in with_orders and not sheet.named:
            cause = _("This sheet is not read, because another one is named as the orders. It may hold more of them.")
            sheet.doubt(cause, IGNORED, "orders", "forecast")
        elif table.role != IGNORED:
            tables.append(table)
    return unknown


def _recognise(sheet: Sheet, others: list[Sheet]) -> Draft | None:
    named, hinted = sheet.named, sheet.hinted
    if hinted in (*SQUARES, "changeovers") and (table := _changeovers(sheet)):
        return table
    if named == "settings":
        number, fields = sheet.best_header(named)
        return sheet.table(named, number if "setting" in fields else 0)
    if named in BY_LINE:
        return sheet.as_list("products")  # until its lines are known
    if hinted in (None, *WORK) and (table := _by_date(sheet, others)):
        return table
    if (named == "routes" or not sheet.told) and (table := as_routes(sheet) or as_order_steps(sheet)):
        return table
    if named:
        role = CROSSES[named].role if named in CROSSES else named
        # A file's name is weaker evidence than a sheet's: products.csv may well hold the orders.
        return (None if sheet.told or role == "shifts" or sheet.fits(role) else by_headers(sheet)) or sheet.as_list(
            role
        )
    found = by_headers(sheet)
    return _hinted_list(sheet, found) or (_checked(found) if found else square(sheet, insist=False))


def by_headers(sheet: Sheet) -> Draft | None:
    number = sheet.best_header("forecast")[0]
    if sheet.fits("forecast") and FORECAST_HEADERS & {header_key(as_text(cell)) for cell in sheet.grid.rows[number]}:
        return sheet.table("forecast", number)
    lacks_only_due = len(sheet.fields("orders") & {"order", "quantity", "processing_time"}) > 1
    for role in ("orders",) if lacks_only_due else _TELLING:
        if sheet.fits(role) and _is_told_apart(sheet, role):
            return sheet.table(role, sheet.best_header(role)[0])
    first_cells = (header_key(as_text(row[0])) for row in islice(sheet.grid.rows.values(), 50))
    return sheet.table("settings", 0) if sum(key in SETTING_NAMES for key in first_cells) > 1 else None


def _is_told_apart(sheet: Sheet, role: str) -> bool:
    number, fields = sheet.best_header(role)
    if not fields & _TELLING[role]:
        return role == "products" and bool(fields & _ALSO_OF_PRODUCTS) and not _is_about_work(sheet)
    if role == "downtime" and any(header_key(as_text(cell)) in ("shift", "turno") for cell in sheet.grid.rows[number]):
        return "reason" in fields
    if role == "lines" or (role == "downtime" and "reason" not in fields):  # a plan has lines and dates too
        return not ("product" in sheet.fields("products", loosely=True) or _is_about_work(sheet))
    return role != "tools" or "order" not in sheet.fields("orders")


def _is_about_work(sheet: Sheet) -> bool:
    return bool(sheet.fields("orders") & {"order", "quantity"})


def _hinted_list(sheet: Sheet, found: Draft | None) -> Draft | None:
    role, name = sheet.hinted, sheet.grid.name
    if not role or role in (*WORK, *CROSSES, "routes") or not sheet.fits(role, loosely=True):
        return None
    if found and found.role not in _NAME_OVER_HEADERS.get(role, ()):
        return None
    if (role in ("lines", "products") and _is_about_work(sheet)) or (
        role in ("stock", "lines") and not is_role_name(name)
    ):
        return None  # such as Safety stock
    is_alias = role == "lines" and header_key(name) not in ("lines", "lineas", "linhas")
    if is_alias and sheet.fields(role, loosely=True) == {"line"}:  # they may be one line's
        doubt_use(sheet, role)
    return sheet.as_list(role)


def _checked(table: Draft) -> Draft:
    """A list known by its headers alone may be another with the same ones."""
    sheet = table.sheet
    if table.role == "orders" and sheet.hinted == "forecast" and sheet.fits("forecast"):
        sheet.doubt(_("This sheet is read as a forecast. It may hold firm orders."), "forecast", "orders")
        return table.set(role="forecast")
    fields = set() if table.role == "orders" else sheet.fields(table.role, loosely=True)
    if table.role == "downtime" and "reason" not in fields:
        sheet.doubt(
            _("This sheet is read as downtime. It may be overtime, or something else."), "downtime", "overtime", IGNORED
        )
    elif not sheet.hinted and (table.role, fields) in _SCANT:
        doubt_use(sheet, table.role)
    return table


def doubt_use(sheet: Sheet, role: str) -> None:
    sheet.doubt(_("This sheet is read as {role}. It may be something else.", role=_(ROLES[role].title)), role, IGNORED)


def _changeovers(sheet: Sheet) -> Draft | None:
    role, (number, fields) = sheet.hinted or "", sheet.best_header("changeovers")
    if {"from", "to"} <= fields and (sheet.named or role in PERMISSIONS or fields & _TELLING["changeovers"]):
        table = sheet.table("changeovers", number)
        return table.set(role=role) if role in PERMISSIONS and not fields & _TELLING["changeovers"] else table
    has_line = bool(line_in_corner(as_text(next(iter(sheet.grid.rows.values()))[0])))
    is_square = sheet.named in SQUARES or has_line or (role in PERMISSIONS and is_role_name(sheet.grid.name))
    if not sheet.told and {"product", "setup_time"} <= sheet.fields("products"):
        return square(sheet, insist=False) or sheet.as_list("products")  # a time for each product
    return square(sheet, insist=is_square or (bool(sheet.named) and not fields))


def _by_date(sheet: Sheet, others: list[Sheet]) -> Draft | None:
    role = "forecast_table" if sheet.hinted in ("forecast", "forecast_table") else "demand"
    table = by_date(sheet, role, None)
    if table and not sheet.hinted:
        table = by_date(sheet, role, names_in(other.grid for other in others))
    if table and not sheet.told and sheet.hinted in (None, "demand"):
        found = (other.named == "orders" or getattr(by_headers(other), "role", "") == "orders" for other in others)
        if any(found):
            cause = _("This table of quantities by date is not read. It may be a forecast, or more orders.")
            sheet.doubt(cause, IGNORED, *reversed(BY_DATE))
            table.set(role=IGNORED)
    return table


def drop_copies(tables: list[Draft]) -> None:
    """Of tables with the same orders, as in a copy for printing, the one with the most columns stays."""
    staying = [table for table in tables if table.role == "orders" and table.is_complete and "due" in table.columns]
    for table in sorted(staying, key=lambda table: (len(table.columns), -tables.index(table))):
        is_chosen = table.sheet.told or table.sheet.seeds
        if not is_chosen and any(_is_copy(table, other) for other in staying if other is not table):
            staying.remove(table)
            tables.remove(table)
    if len(staying) > 1:
        note = _(
            "The orders of these sheets are planned together: {sheets}.",
            sheets=listing(table.label for table in staying),
        )
        staying[0].findings.warn(note)


def _is_copy(table: Draft, other: Draft) -> bool:
    both, findings = table.columns.keys() & other.columns.keys(), table.findings
    has_numbers = "order" in both
    fields = [name for name in (*_IDENTITY, "" if has_numbers else "processing_time") if name in both]
    if not has_numbers and line_in_name(table.grid.name) != line_in_name(other.grid.name):
        return False
    ours, theirs = _orders(table, fields), _orders(other, fields)
    if ours and ours == theirs:
        findings.warn(
            _("This sheet is a copy of “{sheet}”, so its orders are planned once.", sheet=other.label), table.label
        )
        return True
    is_within = ours < theirs
    if has_numbers and not ours & theirs:  # an older list has the same orders, with other dates or quantities
        ours, theirs = ({row[: 1 + ("product" in both)] for row in rows} for rows in (ours, theirs))
    is_doubted = any(doubt.subject == other.label and doubt.choices[0] == "orders" for doubt in findings.doubts)
    if not (has_numbers and ours & theirs) or len(ours) > len(theirs) or is_doubted:
        return False
    if is_within:
        cause = _("All the orders of this sheet are in “{sheet}” too, so it is not read. They may be further orders.")
    else:
        cause = _("{count} orders of this sheet are in “{sheet}” too, and are planned twice. It may be a copy.")
    choices = (IGNORED, "orders") if is_within else ("orders", IGNORED)
    table.sheet.doubt(cause.format(sheet=other.label, count=len(ours & theirs)), *choices)
    return is_within


def _orders(table: Draft, fields: list[str]) -> set[tuple[str, ...]]:
    """Totals and notes have no due time, and a repeated header has its header."""
    due, header = fields.index("due"), table.headers[table.columns["due"]]
    columns = [table.texts(table.columns[name]) for name in fields]
    dates = {text: date_readings(text) for text in set(columns[due])}
    order = "dmy" if all("dmy" in found for found in dates.values() if found) else "mdy"
    columns[due] = [str(dates[text].get(order, text)) for text in columns[due]]  # however they are written
    return {row for row in zip(*columns, strict=True) if row[due] not in ("", header)}
