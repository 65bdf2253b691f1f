"""Finding a list's header row, and what its headers say that it is."""

from itertools import islice

from ...grid import Grid
from ...schema import ROLES, SQUARES
from ..cells.grammar import without_unit
from ..cells.profiles import figures, is_date
from ..cells.words import as_text, header_key, words
from ..options import ReadOptions
from .names import FORECAST_HEADERS, SETTING_NAMES, is_role_name, line_in_name
from .table import HEADER_DEPTH, Table
from .vocabulary import EITHER_ORDER_OR_PRODUCT, any_match, match_header

_WIDEST_HEADER = 300
_LOOSE_DEPTH = 15
# A list is known by its required fields and one of these. The first that suits is taken.
_TELLING = {
    "orders": {"due"},
    "routes": {"line", "rate", "processing_time"},
    "shifts": {"day"},
    "changeovers": {"time", "cost", "allowed"},
    "products": {"rate", "family", "holding_cost", "tardiness_cost"},
    "settings": {"setting"},
    "downtime": {"reason", "to"},
    "lines": {"rate", "efficiency", "current_product", "available_from", "running_cost"},
    "tools": {"count"},
}
_ALSO_OF_PRODUCTS = {"line", "capable", "setup_time", "max_batch"}


def best_header(grid: Grid, role: str, options: ReadOptions, *, loosely: bool = False) -> tuple[int, set[str]]:
    """The first row that names the most fields of `role`, and those fields."""
    known = ROLES[role].fields
    told = {
        header_key(header): key.rpartition(".")[2]
        for key, header in options.columns.items()
        if header_key(header) and key.rpartition(".")[0] in ("", role)
    }
    best: tuple[int, set[str]] = (0, set())
    for number, row in islice(grid.rows.items(), _LOOSE_DEPTH if loosely else HEADER_DEPTH):
        fields = set()
        texts = [cell for cell in row[:_WIDEST_HEADER] if isinstance(cell, str) and not cell[:1].isdigit()]
        for cell in texts:
            if told.get(header_key(cell)) in known:
                fields.add(told[header_key(cell)])
            elif found := any_match(role, cell) if loosely else match_header(role, cell):
                fields.add(found.field)
            elif header_key(cell) in EITHER_ORDER_OR_PRODUCT and "product" in known:
                fields.add("product")
        if len(fields) > len(best[1]):
            best = (number, fields)
    return best


def fits(role: str, fields: set[str]) -> bool:
    return all(name in fields for name, spec in ROLES[role].fields.items() if spec.required)


def by_headers(grid: Grid, options: ReadOptions) -> Table | None:
    number, fields = best_header(grid, "forecast", options)
    if fits("forecast", fields) and FORECAST_HEADERS & {header_key(as_text(cell)) for cell in grid.rows[number]}:
        return Table(grid, "forecast", number)
    of_orders = best_header(grid, "orders", options)[1]
    lacks_only_due = len(of_orders & {"order", "quantity", "processing_time"}) > 1
    for role in ("orders",) if lacks_only_due and "step" not in of_orders else _TELLING:
        number, fields = best_header(grid, role, options)
        if fits(role, fields) and _is_told_apart(grid, role, fields, options):
            return Table(grid, role, number)
    if sum(header_key(as_text(row[0])) in SETTING_NAMES for row in islice(grid.rows.values(), HEADER_DEPTH)) > 1:
        return Table(grid, "settings", 0)
    return None


def _is_told_apart(grid: Grid, role: str, fields: set[str], options: ReadOptions) -> bool:
    if not fields & _TELLING[role]:
        return role == "products" and bool(fields & _ALSO_OF_PRODUCTS) and not is_about_work(grid, options)
    header = grid.rows[best_header(grid, role, options)[0]]
    if role == "downtime" and any(header_key(as_text(cell)) in ("shift", "turno") for cell in header):
        return "reason" in fields
    if role in ("lines", "tools") or (role == "downtime" and "reason" not in fields):  # a plan has lines and dates too
        names_products = "product" in best_header(grid, "products", options, loosely=True)[1]
        return not (names_products or is_about_work(grid, options))
    return True


def is_about_work(grid: Grid, options: ReadOptions) -> bool:
    return bool(best_header(grid, "orders", options)[1] & {"order", "quantity"})


def first_wide_row(grid: Grid) -> int:
    """The first row of the table proper, below any titles."""
    widths = {number: sum(cell is not None for cell in row) for number, row in islice(grid.rows.items(), HEADER_DEPTH)}
    return next((number for number, width in widths.items() if width > max(1, max(widths.values()) / 2)), 0)


def list_in(grid: Grid, role: str, options: ReadOptions) -> Table:
    """The grid as a list of this role, however little its headers say."""
    number, fields = best_header(grid, role, options)
    if not fits(role, fields) and len((loose := best_header(grid, role, options, loosely=True))[1]) > len(fields):
        number, fields = loose
    if len(fields) > 1 or (fields and fits(role, fields)):
        return Table(grid, role, number)
    number = first_wide_row(grid) or number or next(iter(grid.rows))
    row = grid.rows[number]
    is_record = role == "orders" and (any(map(is_date, row)) or 2 * sum(bool(figures(cell)) for cell in row) > len(row))
    if is_record and not fields:  # there is no header
        return Table(grid, role, max((above for above in islice(grid.rows, HEADER_DEPTH) if above < number), default=0))
    return Table(grid, role, number)


def line_of_sheet(table: Table, lines: list[str], *, has_peers: bool) -> str:
    """The line in a sheet's name: one of `lines`, else what looks like one.

    That may be chance, unless the sheet `has_peers` of its role or is a square, which has no other way to name it.
    """
    sheet, seeming = words(without_unit(table.grid.name)), line_in_name(table.grid.name)

    def is_named(line: str) -> bool:
        if line.isdigit() or len(line) == 1:  # too common, unless it follows a word for a line or the sheet's own name
            ends_with_it = len(sheet) > 1 and sheet[-1:] == words(line)
            follows_role = has_peers or is_role_name(" ".join(sheet[:-1]))
            return words(seeming)[-1:] == words(line) or (ends_with_it and follows_role)
        return bool(words(line)) and f" {' '.join(words(line))} " in f" {' '.join(sheet)} "

    if known := max(filter(is_named, lines), key=len, default=""):
        return known if has_peers or seeming or table.role not in ("orders", "products") else ""
    return seeming if has_peers or (lines and table.role in SQUARES) else ""
