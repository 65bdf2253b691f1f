"""Recognising tables of products by dates, and of products by lines."""

from collections.abc import Iterable
from itertools import islice

from ..grid import Cell, Grid
from .profiles import figures, is_flag, is_period, is_word, mostly, share
from .rows import find_units_row, is_total
from .table import SAMPLE_ROWS, Table
from .units import is_unit
from .vocabulary import any_match, line_in_name, match_header
from .words import BRACKETS, as_text, header_key, words

_RATE_WORDS = set("rate rates speed output velocidad ritmo tasa rendimiento velocidade taxa on en na".split())
_HEADER_DEPTH = 12


def names_in(grids: Iterable[Grid]) -> set[str]:
    """Whatever the first rows of these grids might be calling a product or a line."""
    rows = (row for grid in grids for row in islice(grid.rows.values(), 1, 5 * SAMPLE_ROWS))
    cells = {cell for row in rows for cell in row[:30]}
    return {as_text(cell).casefold() for cell in cells if isinstance(cell, str) or (type(cell) is int and cell > 999)}


def are_known(cells: Iterable[Cell], names: set[str]) -> bool:
    own = {as_text(cell).casefold() for cell in cells}
    return len(own & names) >= max(1, min(len(own) / 2, 5))


def _holds_figures(table: Table, at: int) -> bool:
    cells = table.values(at)
    return not cells or mostly(lambda cell: figures(cell) or is_flag(cell) or cell in ("-", "n/a", "N/A"), cells)


def by_date(grid: Grid, names: set[str] | None) -> Table | None:
    """Quantities with products along one side and dates along the other. The products must be among any `names`."""
    for number, row in islice(grid.rows.items(), _HEADER_DEPTH):
        table = Table(grid, "demand", number)
        filled = [at for at, cell in enumerate(row) if cell is not None and not is_total(cell)]
        if not (filled and table.sample):
            continue
        dates = [at for at in filled if is_period(row[at])]
        first = next(at for at, cell in enumerate(table.sample[0][1]) if cell is not None)
        if len(dates) > 1 and dates[0] > first and all(_holds_figures(table, at) for at in dates):
            matches = [(match, at) for at in range(dates[0]) if (match := any_match("products", table.headers[at]))]
            products = sorted(
                (match.how != "sure", match.rank, at) for match, at in matches if match.field == "product"
            )
            table.columns["from"] = products[0][2] if products else first
            table.across = {at: table.headers[at] for at in dates}
            is_header = row[first] is None or is_word(row[first])
            if is_header and (products or names is None or are_known(table.values(first), names)):
                return table
        elif not dates and mostly(is_period, [cell for cell in table.values(first) if not is_total(cell)]):
            across = [at for at in filled if at > first and _holds_figures(table, at)]
            table.columns["from"], table.turned = first, True
            table.across = {at: _without_unit(table.headers[at]) for at in across}
            has_field = any(len(header := table.headers[at]) > 2 and match_header("forecast", header) for at in across)
            is_list = has_field or any(match_header("orders", table.headers[at]) for at in filled if at > first)
            if across and not is_list and (names is None or are_known(table.across.values(), names)):
                return table
    return None


def _without_unit(header: str) -> str:
    return " ".join(BRACKETS.sub(lambda found: "" if is_unit(found[0]) else found[0], header).split())


def by_line(table: Table, lines: set[str], *, insist: bool) -> Table | None:
    """The columns of a table of products that are each about one line. If we `insist`, any figures are."""
    across: dict[int, str] = {}
    labelled = [(match, at) for at, text in enumerate(table.headers) if (match := any_match("products", text))]
    products = [
        at
        for match, at in sorted(labelled, key=lambda entry: (entry[0].how != "sure", entry[0].rank))
        if match.field == "product"
    ]
    first = products[0] if products else next((at for at in range(len(table.headers)) if table.values(at)), 0)
    find_units_row(table)
    for at, header in enumerate(table.headers):
        if at == first or not header or is_total(header):
            continue
        name = header if header.casefold() in lines else _line_of(header, lines)
        if name.casefold() in lines and (insist or _holds_figures(table, at)):
            across[at] = name
        elif table.values(at) and _holds_figures(table, at):
            if name or (insist and not any_match("products", header)):
                across[at] = name or _without_unit(header)
    is_evident = len(across) > 1 or any(name.casefold() in lines or line_in_name(name) for name in across.values())
    if not is_evident or len(set(across.values())) < len(across):
        return None
    cells = [cell for at in across for cell in table.values(at)]
    role = "rates" if not all(map(is_flag, cells)) else "capable_lines"
    return Table(table.grid, role, table.header_row, {"from": first}, across, units_row=table.units_row)


def _line_of(header: str, lines: set[str]) -> str:
    """`L1` from `L1 (kg/h)`, `Rate L1` or `Speed (L1)`."""
    parts = _without_unit(header).replace("(", " ").replace(")", " ").replace("_", " ").split()
    name = " ".join(part for part in parts if header_key(part) and header_key(part) not in _RATE_WORDS)
    if name.casefold() in lines or (name and line_in_name(name) == name):
        return name
    says_rate = bool(_RATE_WORDS & set(words(header)) - {"on", "en", "na"})
    return name if says_rate and not is_unit(name) and not any_match("products", header) else ""


def lines_by_products(table: Table, products: set[str]) -> Table | None:
    """The same table turned: lines down, products across."""
    first = next((at for at, header in enumerate(table.headers) if header), 0)
    match = any_match("lines", table.headers[first]) if table.headers else None
    across = {
        at: _without_unit(text) for at, text in enumerate(table.headers) if at > first and text and not is_total(text)
    }
    if not (match and match.field == "line" and across and are_known(across.values(), products)):
        return None
    across = {at: name for at, name in across.items() if _holds_figures(table, at)}
    has_figures = any(share(lambda cell: not is_flag(cell), table.values(at)) for at in across)
    role = "rates" if has_figures else "capable_lines"
    return Table(table.grid, role, table.header_row, {"from": first}, across, turned=True) if across else None
