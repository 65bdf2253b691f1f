"""Doubts about columns that would change the plan: second candidates, and unused ones that look like a field."""

import re
from collections import defaultdict

from ....language import _
from ...grid import Cell, cell_at
from ...schema import MOMENTS
from ..cells.measures import COUNTED, PERIODS
from ..cells.profiles import are_known, figures, is_date, is_flag, is_word, mostly, suits
from ..cells.words import header_key, plain, words
from .asking import mean_day
from .beyond import doubt_what_is_beyond
from .called_off import take_called_off
from .columns import Columns
from .components import doubt_components
from .elsewhere import Elsewhere
from .status_columns import take_status_columns
from .table import Table
from .vocabulary import Sureness, any_match, hints_at

_HINTED = ("setup_time", "capable", "efficiency", "release", "break_length")
_IN_MINUTES = re.compile(r"[(\[]mins?[)\]]|minut[eo]s")
_DECIDED_ELSEWHERE = ("quantity", "processing_time", "rate", "line")


def weigh_rivals(columns: Columns, elsewhere: Elsewhere) -> None:
    is_orders = columns.table.role == "orders"
    if "line" in columns.fields and "line" not in columns.settled:
        _line(columns, elsewhere.lines)
    if is_orders:
        _product(columns, elsewhere.products)
        _quantity(columns, elsewhere.dimensions)
        _due(columns)
        _part_of_quantity(columns)
        take_status_columns(columns)
        _made(columns)
    elif columns.table.role in ("downtime", "overtime"):
        _end_of_stop(columns)
        take_called_off(columns)
    _less_sure(columns)
    if is_orders and "setup_time" in columns.table.columns and columns.is_open("product"):
        _setups_without_products(columns)
    if is_orders and "component" not in columns.settled:
        doubt_components(columns)
    doubt_what_is_beyond(columns, elsewhere)


def dimensions_in(header: str) -> set[str]:
    return {COUNTED[word].dimension for word in words(header) if word in COUNTED} - {"count"}


def _less_sure(columns: Columns) -> None:
    """An abbreviation is likely meant. A loose spelling, or a mere hint, is likely not."""
    table = columns.table
    for name in list(columns.candidates):
        if columns.is_open(name) and name not in _DECIDED_ELSEWHERE and (offered := columns.offered(name)):
            columns.doubt_use(name, offered[0].at, is_used=offered[0].match.sureness is Sureness.NEAR)
    for name in filter(columns.is_open, _HINTED):
        if name == "break_length" and "break_to" in table.columns:
            continue
        hinted = (at for at in columns.unused() if hints_at(name, table.headers[at]))
        if suiting := [at for at in hinted if suits(columns.fields[name].kind, table.values(at))]:
            says_time = name == "setup_time" and bool(PERIODS.keys() & words(table.headers[suiting[0]]))
            columns.doubt_use(name, suiting[0], is_used=says_time or (name == "capable" and "line" in table.columns))
    if columns.is_open("setup_time") and table.role in ("orders", "products"):  # any other length in minutes
        unknown = (at for at in columns.unused() if not any_match(table.role, table.headers[at]))
        timed = (at for at in unknown if _IN_MINUTES.search(plain(table.full_header(at))))
        if (at := next((at for at in timed if mostly(figures, table.values(at))), None)) is not None:
            columns.doubt_use("setup_time", at, is_used=False)
    if columns.is_open("capable") and "line" in table.columns:  # any yes or no beside a product and a line
        flags = (at for at in columns.unused() if _varies(table, at) and all(map(is_flag, table.values(at))))
        if (at := next(flags, None)) is not None:
            columns.doubt_use("capable", at, is_used=False)


def _rivals(columns: Columns, name: str) -> list[int]:
    return [at for _match, at in columns.offered(name) if columns.table.values(at)]


def _varies(table: Table, at: int) -> bool:
    return len(set(table.values(at))) > 1


def _go_together(table: Table, one: int, other: int) -> bool:
    """Whether one column is only another name for what the other says, as a description is for a code."""
    pairs = {pair for pair in zip(table.texts(one), table.texts(other), strict=True) if all(pair)}
    return len(pairs) == len({pair[0] for pair in pairs}) == len({pair[1] for pair in pairs})


def _may_revise(table: Table, one: int, other: int) -> bool:
    """A due date and its revision often agree, whatever they are called."""
    if hints_at("from", table.headers[other]):
        return False
    pairs = [(cell_at(row, one), cell_at(row, other)) for _number, row in table.sample]
    return 2 * sum(first == second for first, second in pairs) >= len(pairs)


def _counts_positions(table: Table, at: int) -> bool:
    """Whether a column numbers the rows within each order: 10, 20, 30 or 1, 2, 3."""
    if (order := table.columns.get("order")) is None or not mostly(figures, table.values(at)):
        return False
    positions: dict[str, list[int]] = defaultdict(list)
    for name, text in zip(table.texts(order), table.texts(at), strict=True):
        if text.isdecimal() and len(text) < 7 and name:
            positions[name].append(int(text))
    firsts = [listed[0] for listed in positions.values()]
    is_rising = all(listed == sorted(set(listed)) for listed in positions.values())
    has_several = any(len(listed) > 1 for listed in positions.values())
    begins_alike = max(firsts.count(1), firsts.count(10)) >= 0.6 * len(firsts)
    return is_rising and begins_alike and (has_several or firsts.count(10) > 1)


def _product(columns: Columns, products: set[str]) -> None:
    table, rivals = columns.table, _rivals(columns, "product")
    if (taken := table.columns.get("product")) is None or "product" in columns.settled:
        return
    if not rivals:
        is_bare = header_key(table.headers[taken]) == "item" and not are_known(table.values(taken), products)
        if is_bare and _counts_positions(table, taken):
            columns.doubt_use("product", taken, is_used=True)
        return
    known = [at for at in (taken, *rivals) if are_known(table.values(at), products)]
    if known and known[0] != taken:
        columns.doubt_which("product", known[0], taken)
    elif not known and _counts_positions(table, taken):
        columns.doubt_which("product", rivals[0], taken)
    elif not known:
        # A code may have several descriptions, but a bare "Item" may be no code at all.
        is_bare = header_key(table.headers[taken]) == "item"
        codes = [at for at in rivals if is_bare or "descri" not in header_key(table.headers[at])]
        if differing := [at for at in codes if _varies(table, at) and not _go_together(table, taken, at)]:
            columns.doubt_which("product", taken, differing[0])


def _line(columns: Columns, lines: set[str]) -> None:
    table, rivals = columns.table, _rivals(columns, "line")
    if (taken := table.columns.get("line")) is None:
        _unsure_line(columns, rivals, lines)
    elif are_known(table.values(taken), lines):
        return
    elif known := [at for at in rivals if are_known(table.values(at), lines)]:
        columns.doubt_which("line", known[0], taken)
    elif table.role == "orders" and _counts_positions(table, taken):
        if rivals:
            columns.doubt_which("line", rivals[0], taken)
        else:
            columns.doubt_use("line", taken, is_used=False)
    elif differing := [at for at in rivals if not _go_together(table, taken, at)]:
        columns.doubt_which("line", taken, differing[0])


def _unsure_line(columns: Columns, loose: list[int], lines: set[str]) -> None:
    """No header surely says Line. It takes a loose header and known lines together to be sure."""
    table = columns.table
    worded = [at for at in columns.unused() if mostly(is_word, table.values(at))]
    hinted = [at for at in worded if hints_at("line", table.headers[at])]
    if table.role == "products":
        loose = [*loose, *hinted, *(at for at in worded if any(map(_lists_machines, table.values(at))))]
    known = [at for at in (*loose, *hinted, *worded) if are_known(table.values(at), lines)]
    if known and known[0] in (*loose, *hinted):
        table.columns["line"] = known[0]
    elif known:
        columns.doubt_use("line", known[0], is_used=table.role != "orders")
    elif varied := [at for at in (*loose, *hinted) if _varies(table, at)]:
        columns.doubt_use(
            "line", varied[0], is_used=varied[0] in loose and mostly(_is_numbered, table.values(varied[0]))
        )


def _is_numbered(cell: Cell) -> bool:
    """As machines are: Press 2, EX-10."""
    return isinstance(cell, str) and cell[:1].isalpha() and any(map(str.isdigit, cell))


def _lists_machines(cell: Cell) -> bool:
    """`Plant1, Plant2`"""
    parts = [part.strip() for part in str(cell).split(",")]
    return len(parts) > 1 and all(map(_is_numbered, parts)) and len({part.rstrip("0123456789") for part in parts}) == 1


def _quantity(columns: Columns, dimensions: set[str]) -> None:
    """Where rates are in kg an hour, a column of kg rivals a quantity of no stated unit."""
    table = columns.table
    taken = table.columns.get("quantity")
    if taken is None or "quantity" in columns.settled or table.columns.keys() & {"quantity_unit", "processing_time"}:
        return
    measured = [at for at in columns.unused() if dimensions_in(table.full_header(at)) & dimensions]
    rivals = [at for at in measured if mostly(figures, table.values(at)) and table.texts(at) != table.texts(taken)]
    if rivals and not dimensions_in(table.full_header(taken)) & dimensions:
        columns.doubt_which("quantity", taken, rivals[0])


def _due(columns: Columns) -> None:
    table = columns.table
    if (taken := table.columns.get("due")) is None or "due" in columns.settled:
        return
    is_dated = mostly(is_date, table.values(taken))
    moments = (name for name in columns.candidates if columns.fields[name].kind in MOMENTS)
    spoken_for = {at for name in moments for _match, at in columns.candidates[name]}
    dated = [at for at in columns.unused() if is_dated and at not in spoken_for and mostly(is_date, table.values(at))]
    hinted = [at for at in dated if hints_at("due", table.headers[at]) or _may_revise(table, taken, at)]
    for at in (*_rivals(columns, "due"), *hinted):
        if mostly(is_date, table.values(at)) == is_dated and table.texts(at) != table.texts(taken):
            columns.doubt_which("due", taken, at)
            return


def _part_of_quantity(columns: Columns) -> None:
    """A second quantity that is never above the first may be what is left of it, or what has been delivered."""
    table = columns.table
    taken = table.columns.get("quantity")
    is_net = table.has_open_quantity or table.columns.keys() & {"delivered", "made"} or columns.offered("made")
    if taken is None or "quantity" in columns.settled or is_net:
        return
    for at in (at for at in columns.unused() if hints_at("quantity", table.headers[at])):
        pairs = [(figures(cell_at(row, at)), figures(cell_at(row, taken))) for _number, row in table.sample]
        gaps = [whole[0] - part[0] for part, whole in pairs if part and whole]
        is_nothing = not any(part[0] for part, _whole in pairs if part)
        if gaps and min(gaps) >= 0 and max(gaps) > 0 and not is_nothing:
            if min(gaps) == 0 and not hints_at("due", table.headers[at]):
                columns.doubt_which("quantity", taken, at)
            elif columns.is_open("delivered") and not all(part and part[0] for part, _whole in pairs):
                columns.doubt_use("delivered", at, is_used=False)


def _end_of_stop(columns: Columns) -> None:
    """A second date, later than a stop's beginning, is likely its end."""
    table = columns.table
    if columns.is_open("to") and "from" in table.columns and "duration" not in table.columns:
        dated = [at for at in columns.unused() if mostly(is_date, table.values(at))]
        if later := [at for at in dated if mean_day(table.values(at)) > mean_day(table.values(table.columns["from"]))]:
            columns.doubt_use("to", later[0], is_used=True)


def _made(columns: Columns) -> None:
    """An open quantity may already have what is produced taken off."""
    table = columns.table
    at = table.columns.get("made")
    if at is None or "made" in columns.settled or not table.has_open_quantity or "delivered" in table.columns:
        return
    is_label = header_key(table.headers[at]) in ("made", "hecho")
    if not is_label and any(any(figures(cell)) for cell in table.values(at)):
        columns.doubt_use("made", at, is_used=False)


def _setups_without_products(columns: Columns) -> None:
    """Orders of one product need no changeover, so their setup times would go unused."""
    table = columns.table
    header = table.names[table.columns["setup_time"]]
    cause = _(
        "With no Product column, the orders are all of one product, so “{header}” is never needed.", header=header
    )
    if "order" in table.columns:
        columns.doubt(
            "product", f"{cause} {_('Each order may be a product of its own.')}", None, table.columns["order"]
        )
    else:
        columns.findings.warn(cause, table.label)
