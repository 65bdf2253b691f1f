"""Which columns say that an order is closed. Their values may be all that gives them away."""

from ..cells.profiles import is_flag, mostly, share
from ..cells.words import as_text, header_key
from .columns import Columns
from .statuses import is_closed, is_status, surely_closes
from .table import Table
from .vocabulary import Sureness, hints_at


def take_status_columns(columns: Columns) -> None:
    """Of several, the one that closes the most orders is the status. An order's and its line's both count."""
    if "status" not in columns.settled:
        columns.settled.add("status")
        _take_status(columns)
    table = columns.table
    for name, closes in (("status", is_closed), ("closed", is_flag)):
        others = [at for match, at in columns.offered(name) if match.sureness is Sureness.SURE]
        closing = [at for at in others if any(map(closes, set(table.texts(at))))]
        if closing and name in table.columns and columns.is_open("second_status") and not columns.is_told(name):
            table.columns["second_status"] = closing[0]


def _take_status(columns: Columns) -> None:
    table = columns.table
    rivals = [at for _match, at in columns.offered("status") if table.values(at)]
    named = [at for at in (table.columns.get("status"), *rivals) if at is not None]
    unnamed = [at for at in columns.unused() if at not in named and _looks_like_status(table, at)]
    closing = {at: sum(map(is_closed, table.texts(at))) for at in named + unnamed}
    closing |= {at: table.texts(at).count("C") for at in named if set(table.values(at)) == {"O", "C"}}
    best = max(named, key=lambda at: (closing[at], share(is_status, table.values(at))), default=None)
    if best is not None and (closing[best] or not any(closing.values())):
        table.columns["status"] = best
        if _names_regions(table, best):
            columns.doubt_use("status", best, is_used=False)
    elif any(closing.values()):
        at = max(unnamed, key=closing.__getitem__)
        if best is None:
            columns.doubt_use("status", at, is_used=_is_the_orders_own(table, at))
        else:
            columns.doubt_which("status", best, at)


def _looks_like_status(table: Table, at: int) -> bool:
    values = table.values(at)
    return mostly(is_status, values) or (hints_at("status", table.headers[at]) and any(map(is_status, values)))


def _names_regions(table: Table, at: int) -> bool:
    """State and Estado are also parts of a country."""
    values = {as_text(cell) for cell in table.values(at)}
    are_regions = len(values) > 3 or (bool(values) and all(len(text) == 2 and text.isupper() for text in values))
    return are_regions and header_key(table.headers[at]) in ("estado", "state") and not any(map(is_status, values))


def _is_the_orders_own(table: Table, at: int) -> bool:
    """An order is not done because its payment or its artwork is."""
    header, values = table.headers[at], table.values(at)
    if len(set(values)) < 2 or hints_at("other_status", header):
        return False
    return hints_at("status", header) or (all(map(is_status, values)) and any(map(surely_closes, values)))
