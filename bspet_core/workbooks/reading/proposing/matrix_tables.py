"""Recognising squares of changeovers, and tables of products by dates or by lines."""

import re
from collections.abc import Iterable
from itertools import islice

from ....language import _
from ...grid import Cell, Grid, cell_at
from ...schema import BY_DATE, IGNORED, SQUARES
from ..applying.table import HEADER_DEPTH, SAMPLE_ROWS
from ..cells.grammar import is_unit, without_unit
from ..cells.marks import is_cross, yes_or_no
from ..cells.measures import RATE_NAMES
from ..cells.profiles import are_known, figures, is_date, is_flag, is_period, is_word, mostly
from ..cells.words import as_text, header_key, is_total, plain, words
from ..findings import Doubt
from ..options import SIDE, TOP, chosen
from ..vocabulary import any_match, hints_at, line_in_corner, line_in_name, match_header
from .draft import Draft, Sheet
from .units import find_units_row, measured_by

PERMISSIONS = ("allowed_changeovers", "forbidden_changeovers")
_COST_WORDS = re.compile(r"cost|custo|[$€£]")
_TIME_WORDS = re.compile(r"time|tiempo|tempo|\b(min|h|s)\b|minut|hour|hora")
_OTHER_WORDS = re.compile(r"af+ini|simil|score|puntu|distan|correl|prefer|rank|priori|penal|fac?tor|multipl")
_FROM = {"from", "desde", "de", "origen", "origem", "origin", "previous", "anterior", "von"}
_TO = {"to", "hasta", "a", "hacia", "para", "destino", "destination", "next", "siguiente", "nach"}
_SIDES = "|".join(sorted(word for word in _FROM | _TO if word not in ("a", "de")))
_ROWS_ARE = re.compile(
    rf"\b(?:rows?|filas?|linhas?)\s*(?:[:=]|are|son)\s*({_SIDES})\b|\b({_SIDES})\s*(?:\((?:rows?|filas?)\)|[↓▼])"
)


def names_in(grids: Iterable[Grid]) -> set[str]:
    """Whatever the first rows of these grids might be calling a product or a line."""
    rows = (row for grid in grids for row in islice(grid.rows.values(), 1, 5 * SAMPLE_ROWS))
    cells = {cell for row in rows for cell in row[:30]}
    return {as_text(cell).casefold() for cell in cells if isinstance(cell, str) or (type(cell) is int and cell > 999)}


def square(sheet: Sheet, *, insist: bool) -> Draft | None:
    """A table whose header repeats the names in its first column or, if we `insist`, any table."""
    rows, places = list(islice(sheet.grid.rows.items(), 3000)), []
    for depth, (number, row) in enumerate(rows[: min(HEADER_DEPTH, len(rows) - 1)]):
        below = rows[depth + 1][1]
        at = next(at for at, cell in enumerate(below) if cell is not None)
        label = plain(as_text(below[at]))  # a "From" or a "To" may stand left of the names
        at += len(label) > 1 and label in _FROM | _TO and len(below) > at + 2 and is_word(below[at + 1])
        across = {as_text(cell).casefold() for cell in row[at + 1 :]} - {""}
        down = {as_text(cell_at(lower, at)).casefold() for _number, lower in rows[depth + 1 :]} if across else set()
        repeats = 2 * len(across & down) >= len(across)
        if across and (insist or (len(across & down) > 1 and repeats)):
            places.append((repeats, 2 * len(across) >= len(below) - at - 1, -number, at))
    if not places:
        return None
    *_evidence, negated_row, side = max(places)
    table = sheet.table("changeovers", -negated_row)
    table.widen("setup_times", side, {at: text for at, text in enumerate(table.headers) if at > side and text})
    role = sheet.named if sheet.told and sheet.named in SQUARES else _square_role(table)
    return (
        table.set(role=role)
        if role == IGNORED
        else table.widen(role, side, table.across, turned=_is_turned(table, role))
    )


def _square_role(table: Draft) -> str:
    sheet, named = table.sheet, table.sheet.hinted
    pairs = ((row, at, name) for _number, row in table.sample[:40] for at, name in islice(table.across.items(), 40))
    cells = [
        cell_at(row, at) for row, at, name in pairs if name.casefold() != as_text(cell_at(row, table.side)).casefold()
    ]
    cells = [cell for cell in cells if cell not in (None, "-")]
    if named not in PERMISSIONS and any(map(yes_or_no, cells)) and not any(map(figures, cells)):
        table.findings.warn(_("This table says only yes or no, so it is read as the allowed changeovers."), table.label)
        return "allowed_changeovers"
    caption = plain(" ".join([table.grid.name, *table.titles, table.corner]))
    if named in SQUARES or _COST_WORDS.search(caption):
        return named if named in SQUARES else "setup_costs"
    is_binary = bool(cells) and all(is_cross(cell) or yes_or_no(cell) is not None for cell in cells)
    if is_binary and (named == "capable_lines" or re.search("allow|permit|compat|feasib", caption)):
        return "allowed_changeovers"
    if named == "changeovers" or _TIME_WORDS.search(caption):
        return "setup_times"
    choices: tuple[str, ...] = ("setup_times", "setup_costs", *["allowed_changeovers"] * is_binary, IGNORED)
    cause = _("This square table is read as setup times in hours. It may hold costs, or something else.")
    if _OTHER_WORDS.search(caption):
        cause = _("This square table seems to hold scores, and is not used. It may hold setup times or costs.")
        choices = (IGNORED, *choices[:-1])
    for other in (other for other in sheet.neighbours if {"product", "setup_time"} <= other.fields("products")):
        header = (products := other.as_list("products")).headers[products.first_idea().get("setup_time", 0)]
        cause += " " + _("As setup times, it replaces “{header}” of “{sheet}”.", header=header, sheet=other.grid.label)
    sheet.doubt(cause, *choices)
    return choices[0]


def _side_named(cell: Cell) -> str:
    """The side, from or to, of the first word that names either."""
    parts = words(as_text(cell))
    said = [part for part in parts if part in _FROM | _TO and (len(part) > 2 or part == parts[0] or len(parts) == 2)]
    return "" if not said or len(parts) > 4 else "from" if said[0] in _FROM else "to"


def _is_turned(table: Draft, role: str) -> bool:
    """From is down the side, unless the labels say otherwise."""
    key, side = f"{role}.from", table.side
    if line_in_corner(table.corner) or key in table.options.columns:
        return table.options.columns.get(key) == TOP
    on_top = set(map(_side_named, table.grid.rows.get(table.header_row - 1, [])[side + 1 :])) - {""}
    beside = {_side_named(cell) for _number, row in table.sample[:40] for cell in row[:side]} - {""}
    if rows_are := _ROWS_ARE.search(plain(" ".join([*table.titles, table.corner]))):
        return (rows_are[1] or rows_are[2]) in _TO
    if on_top or beside:
        return on_top == {"from"} if on_top else beside == {"to"}
    if _side_named(table.corner) != "to" or re.match(r"\w+\s*(→|->|>)", table.corner):
        return False
    cause = _(
        "The corner says “{text}”, so From is taken to be along the top. It may be down the side.", text=table.corner
    )
    table.findings.doubt(Doubt(cause, table.label, table.cell(side), "columns", key, (TOP, SIDE)))
    return True


def _holds_figures(table: Draft, at: int) -> bool:
    cells = table.values(at)
    return not cells or mostly(lambda cell: figures(cell) or is_flag(cell) or cell in ("n/a", "N/A"), cells)


def _product_column(table: Draft, before: int) -> int | None:
    matches = [(any_match("products", header), at) for at, header in enumerate(table.headers[:before])]
    ranked = [(match.sureness, match.rank, at) for match, at in matches if match and match.field == "product"]
    codes = [at for at, header in enumerate(table.headers[:before]) if header_key(header) in ("code", "codigo", "cod")]
    if codes and all("descri" in header_key(table.headers[at]) for *_rank, at in ranked):
        return codes[0]
    return min(ranked)[-1] if ranked else None


def by_date(sheet: Sheet, role: str, names: set[str] | None) -> Draft | None:
    """Quantities with products along one side and dates along the other. The products must be among any `names`."""
    for number, row in islice(sheet.grid.rows.items(), 12):
        table = sheet.table("orders", number)
        if not table.sample:
            break
        first = next(at for at, cell in enumerate(table.sample[0][1]) if cell is not None)
        filled = [at for at, cell in enumerate(row[:1000]) if cell is not None and not is_total(cell)]
        dues = [at for at in filled if (match := match_header("orders", table.headers[at])) and match.field == "due"]
        if dates := [at for at in filled if is_period(row[at])]:
            product = _product_column(table, dates[0])
            is_header = (row[first] is None or is_word(row[first])) and first < dates[0] < min(dues, default=len(row))
            # 20270315 is a figure too, but dates under dates are a list's rows.
            are_figures = all(_holds_figures(table, at) and not mostly(is_date, table.values(at)) for at in dates)
            if is_header and are_figures and (len(dates) > 1 or product is not None):
                table.widen(role, first if product is None else product, {at: table.headers[at] for at in dates})
                return table if names is None or product is not None or are_known(table.values(first), names) else None
        elif mostly(is_period, [cell for cell in table.values(first) if not is_total(cell)]):
            headers = {at: table.headers[at] for at in filled if at > first}
            across = {at: without_unit(text) for at, text in headers.items() if _holds_figures(table, at)}
            if across and not any(
                match_header(role, text) for text in headers.values() for role in ("orders", "forecast")
            ):
                return (
                    table.widen(role, first, across, turned=True)
                    if names is None or are_known(across.values(), names)
                    else None
                )
        if dues:  # a list of orders, perhaps with a chart beside it
            break
    if sheet.told and sheet.named in BY_DATE and not sheet.fits("orders"):  # each header that is no date is then named
        table = sheet.as_list("products")
        side = _product_column(table, len(table.headers)) or 0
        return table.widen(
            role,
            side,
            {at: text for at, text in enumerate(table.headers) if at > side and text and _holds_figures(table, at)},
        )
    return None


def by_line(table: Draft, lines: set[str], *, insist: bool, is_told: bool = False) -> Draft | None:
    """The columns of a list of products that are each about one line. If we `insist`, any unexplained figures are."""
    wide = table.sheet.table("products", table.header_row)
    find_units_row(wide)
    side = _product_column(wide, len(wide.headers))
    side = next((at for at in range(len(wide.headers)) if wide.values(at)), 0) if side is None else side
    headers = {at: text for at, text in enumerate(wide.headers) if at != side and text}
    headers = {at: text for at, text in headers.items() if text.casefold() in lines or not is_total(text)}
    named = {at: text if text.casefold() in lines else _line_of(text, lines) for at, text in headers.items()}
    unnamed = [match_header("products", headers[at]) for at in headers if not named[at]]
    has_general_rate, across = any(match and match.field == "rate" for match in unnamed), {}
    for at, name in named.items():
        cells, are_figures = wide.values(at), _holds_figures(wide, at)
        is_ticked = cells and all(is_flag(cell) and not figures(cell) for cell in cells)
        if (
            name
            and (name.casefold() in lines or is_ticked or (cells and not has_general_rate))
            and (insist or are_figures)
        ):
            across[at] = name
        elif insist and cells and are_figures and not has_general_rate and not any_match("products", headers[at]):
            across |= {} if hints_at("no_line", headers[at]) else {at: without_unit(headers[at])}
    is_evident = is_told or len(across) > 1 or any(named[at] or not hints_at("rate", headers[at]) for at in across)
    if not (across and is_evident) or len(set(across.values())) < len(across):
        return None
    return wide.widen(_role_by_line(wide, across), side, across)


def _role_by_line(table: Draft, across: Iterable[int]) -> str:
    return "capable_lines" if all(is_flag(cell) for at in across for cell in table.values(at)) else "rates"


def _line_of(header: str, lines: set[str]) -> str:
    """`L1` from `L1 (kg/h)`, `Rate L1` or `Speed (L1)`; nothing from a header that does not seem to name a line."""
    parts = without_unit(header).replace("(", " ").replace(")", " ").replace("_", " ").split()
    name = " ".join(part for part in parts if header_key(part) not in RATE_NAMES | {"", "on", "en"})
    if name.casefold() in lines or (name and line_in_name(name) == name):
        return name
    says_rate = bool(RATE_NAMES.intersection(words(header)))
    return name if says_rate and name.istitle() and not is_unit(name) and not any_match("products", header) else ""


def lines_by_products(table: Draft, products: set[str]) -> Draft | None:
    """The same table turned: lines down, products across."""
    labelled = [at for at, header in enumerate(table.headers) if header and not is_total(header)]
    match = any_match("lines", table.headers[labelled[0]]) if labelled else None
    across = {at: without_unit(table.headers[at]) for at in labelled[1:] if _holds_figures(table, at)}
    if not (match and match.field == "line" and are_known(across.values(), products)):
        return None
    return table.sheet.table("products", table.header_row).widen(
        _role_by_line(table, across), labelled[0], across, turned=True
    )


def take_side_columns(table: Draft) -> None:
    """They give each row's unit, line or customer, or say what kind of row it is: demand, stock, production."""
    assert table.mapping.across
    for at in (at for at in table.unused(shared=True) if table.values(at)):
        match, name = match_header("orders", table.headers[at]), ""
        if measured_by(table.headers[at], table.values(at)):
            name = f"{table.mapping.across.cells}_unit"
        elif match and match.field in ("line", "customer", "status") and table.role in BY_DATE:
            name = match.field if chosen(table.options.columns, "orders", match.field) != "" else ""
        elif not match and table.role in BY_DATE and mostly(is_word, table.values(at)):
            pairs = {pair for pair in zip(table.texts(table.side), table.texts(at), strict=True) if all(pair)}
            products, kinds = (len({pair[end] for pair in pairs}) for end in (0, 1))
            name = "status" if 1 < kinds <= 4 and len(pairs) == products * kinds else ""
        table.columns |= {name: at} if table.is_open(name) else {}
