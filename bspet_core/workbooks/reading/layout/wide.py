"""Recognising tables of products by dates, and of products by lines."""

from collections.abc import Iterable
from itertools import islice

from ...grid import Cell, Grid
from ..cells.grammar import is_unit, without_unit
from ..cells.measures import RATE_NAMES
from ..cells.profiles import are_known, figures, is_date, is_flag, is_period, is_word, mostly
from ..cells.words import as_text, header_key, words
from .groups import find_units_row, is_total
from .names import line_in_name
from .table import SAMPLE_ROWS, Table
from .vocabulary import any_match, hints_at, match_header

_HEADER_DEPTH = 12


def names_in(grids: Iterable[Grid]) -> set[str]:
    """Whatever the first rows of these grids might be calling a product or a line."""
    rows = (row for grid in grids for row in islice(grid.rows.values(), 1, 5 * SAMPLE_ROWS))
    cells = {cell for row in rows for cell in row[:30]}
    return {as_text(cell).casefold() for cell in cells if isinstance(cell, str) or (type(cell) is int and cell > 999)}


def _holds_figures(table: Table, at: int) -> bool:
    cells = table.values(at)
    return not cells or mostly(lambda cell: figures(cell) or is_flag(cell) or cell in ("n/a", "N/A"), cells)


def _product_column(table: Table, before: int) -> int | None:
    matches = [(any_match("products", header), at) for at, header in enumerate(table.headers[:before])]
    ranked = [(match.sureness, match.rank, at) for match, at in matches if match and match.field == "product"]
    codes = [at for at, header in enumerate(table.headers[:before]) if header_key(header) in ("code", "codigo", "cod")]
    if codes and all("descri" in header_key(table.headers[at]) for *_rank, at in ranked):
        return codes[0]
    return min(ranked)[-1] if ranked else None


def by_date(grid: Grid, names: set[str] | None) -> Table | None:
    """Quantities with products along one side and dates along the other. The products must be among any `names`."""
    for number, row in islice(grid.rows.items(), _HEADER_DEPTH):
        table = Table(grid, "demand", number)
        if not table.sample:
            return None
        first = next(at for at, cell in enumerate(table.sample[0][1]) if cell is not None)
        filled = [at for at, cell in enumerate(row[:1000]) if cell is not None and not is_total(cell)]
        dates = [at for at in filled if is_period(row[at])]
        found = _dates_across(table, first, dates, row) if dates else _dates_down(table, first, filled)
        if found:
            products: Iterable[Cell] = table.across.values() if table.turned else table.values(table.columns["from"])
            is_labelled = not table.turned and _product_column(table, dates[0]) is not None
            return table if names is None or is_labelled or are_known(products, names) else None
        matches = (match_header("orders", cell) for cell in row if isinstance(cell, str))
        if any(match and match.field == "due" for match in matches):  # a list of orders, perhaps with a chart beside it
            return None
    return None


def _dates_across(table: Table, first: int, dates: list[int], row: list[Cell]) -> bool:
    labels = [match_header("orders", header) for header in table.headers[: dates[0]]]
    product = _product_column(table, dates[0])
    if (
        (len(dates) < 2 and product is None)
        or dates[0] <= first
        or any(match and match.field == "due" for match in labels)
    ):
        return False
    table.columns["from"] = first if product is None else product
    table.across = {at: table.headers[at] for at in dates}
    is_header = row[first] is None or is_word(row[first])
    # 20270315 is a figure too, but dates under dates are a list's rows.
    return is_header and all(_holds_figures(table, at) and not mostly(is_date, table.values(at)) for at in dates)


def _dates_down(table: Table, first: int, filled: list[int]) -> bool:
    others = [at for at in filled if at > first]
    if not others or not mostly(is_period, [cell for cell in table.values(first) if not is_total(cell)]):
        return False
    if any(match_header(role, table.headers[at]) for at in others for role in ("orders", "forecast")):
        return False
    table.columns["from"], table.turned = first, True
    table.across = {at: without_unit(table.headers[at]) for at in others if _holds_figures(table, at)}
    return bool(table.across)


def by_line(table: Table, lines: set[str], *, insist: bool, is_told: bool = False) -> Table | None:
    """The columns of a table of products that are each about one line. If we `insist`, any unexplained figures are."""
    find_units_row(table)
    first = _product_column(table, len(table.headers))
    if first is None:
        first = next((at for at in range(len(table.headers)) if table.values(at)), 0)
    headers = {at: text for at, text in enumerate(table.headers) if at != first and text and not is_total(text)}
    named = {at: text if text.casefold() in lines else _line_of(text, lines) for at, text in headers.items()}
    unnamed = [match_header("products", headers[at]) for at in headers if not named[at]]
    has_general_rate = any(match and match.field == "rate" for match in unnamed)
    across = {}
    for at, name in named.items():
        is_known, is_filled = name.casefold() in lines, bool(table.values(at))
        is_ticked = is_filled and all(is_flag(cell) and not figures(cell) for cell in table.values(at))
        is_line = is_known or is_ticked or (is_filled and not has_general_rate)
        if name and is_line and (insist or _holds_figures(table, at)):
            across[at] = name
        elif insist and is_filled and not has_general_rate and _is_unexplained(table, at):
            across[at] = without_unit(headers[at])
    is_evident = is_told or len(across) > 1 or any(named[at] or not hints_at("rate", headers[at]) for at in across)
    if not (across and is_evident) or len(set(across.values())) < len(across):
        return None
    return Table(table.grid, _role(table, across), table.header_row, {"from": first}, across, units_row=table.units_row)


def _is_unexplained(table: Table, at: int) -> bool:
    return _holds_figures(table, at) and not any_match("products", table.headers[at])


def _role(table: Table, across: Iterable[int]) -> str:
    return "capable_lines" if all(is_flag(cell) for at in across for cell in table.values(at)) else "rates"


def _line_of(header: str, lines: set[str]) -> str:
    """`L1` from `L1 (kg/h)`, `Rate L1` or `Speed (L1)`; nothing from a header that does not seem to name a line."""
    parts = without_unit(header).replace("(", " ").replace(")", " ").replace("_", " ").split()
    name = " ".join(part for part in parts if header_key(part) not in RATE_NAMES | {"", "on", "en"})
    if name.casefold() in lines or (name and line_in_name(name) == name):
        return name
    says_rate = bool(RATE_NAMES.intersection(words(header)))
    return name if says_rate and name.istitle() and not is_unit(name) and not any_match("products", header) else ""


def lines_by_products(table: Table, products: set[str]) -> Table | None:
    """The same table turned: lines down, products across."""
    labelled = [at for at, header in enumerate(table.headers) if header and not is_total(header)]
    match = any_match("lines", table.headers[labelled[0]]) if labelled else None
    across = {at: without_unit(table.headers[at]) for at in labelled[1:] if _holds_figures(table, at)}
    if not (match and match.field == "line" and are_known(across.values(), products)):
        return None
    return Table(table.grid, _role(table, across), table.header_row, {"from": labelled[0]}, across, turned=True)
