"""Doubts about columns that would change the plan: second candidates, and unused ones that look like a field."""

from collections import defaultdict

from ...language import _
from ..grid import cell_at
from ..schema import MOMENTS
from .columns import Columns
from .profiles import figures, is_date, mostly, share, suits
from .rows import order_key
from .statuses import is_closed, is_status
from .table import Table
from .vocabulary import NEAR, hints_at
from .wide import are_known

_HINTED = ("setup_time", "line", "capable", "efficiency", "release")


def weigh_rivals(columns: Columns, products: set[str], lines: set[str]) -> None:
    """`products` and `lines` are the names that the other tables use."""
    if columns.table.role == "orders":
        _product(columns, products)
        _line(columns, lines)
        _due(columns)
        _status(columns)
        _made(columns)
    for name in [name for name in columns.spare if columns.is_open(name)]:
        if (offered := columns.offered(name)) and name not in ("quantity", "processing_time", "rate"):
            match, at = offered[0]
            columns.doubt_use(name, at, is_used=match.how == NEAR)
    table = columns.table
    for name in filter(columns.is_open, _HINTED):
        kind = columns.fields[name].kind
        for at in columns.unused():
            values = table.values(at)
            if (
                hints_at(name, table.headers[at])
                and suits(kind, values)
                and (name != "line" or _has_several(table, at))
            ):
                if name != "line" or not mostly(figures, values):
                    columns.doubt_use(name, at, is_used=False)
                    break
    if table.role == "orders":
        _components(columns)


def _has_several(table: Table, at: int) -> bool:
    return len(set(table.values(at))) > 1


def _go_together(table: Table, one: int, other: int) -> bool:
    """Whether one column is only another name for what the other says, as a description is for a code."""
    pairs = {pair for pair in zip(table.texts(one), table.texts(other), strict=True) if all(pair)}
    return len(pairs) == len({pair[0] for pair in pairs}) == len({pair[1] for pair in pairs})


def _counts_positions(table: Table, at: int) -> bool:
    """Whether a column numbers the rows within each order: 10, 20, 30 or 1, 2, 3."""
    if (order := table.columns.get("order")) is None:
        return False
    positions: dict[str, list[int]] = defaultdict(list)
    for name, text in zip(table.texts(order), table.texts(at), strict=True):
        if text.isdecimal() and len(text) < 7 and name:
            positions[name].append(int(text))
    listed = list(positions.values())
    firsts = [found[0] for found in listed]
    if not listed or not mostly(figures, table.values(at)) or max(map(len, listed)) < 2:
        return False
    is_rising = all(found == sorted(set(found)) for found in listed)
    return is_rising and max(firsts.count(1), firsts.count(10)) >= 0.6 * len(firsts)


def _choose(columns: Columns, name: str, taken: int, other: int) -> None:
    names = columns.table.names
    cause = _(
        "“{taken}” is read as {field}, but “{other}” may be.",
        taken=names[taken],
        other=names[other],
        field=columns.label(name),
    )
    columns.doubt(name, cause, taken, other)


def _product(columns: Columns, products: set[str]) -> None:
    table = columns.table
    if (taken := table.columns.get("product")) is None or "product" in columns.settled:
        return
    rivals = [at for _match, at in columns.offered("product") if table.values(at)]
    known = [at for at in (taken, *rivals) if are_known(table.values(at), products)]
    if known:
        if known[0] != taken:
            _choose(columns, "product", known[0], taken)
    elif rivals and _counts_positions(table, taken):
        _choose(columns, "product", rivals[0], taken)
    elif differing := [at for at in rivals if len(set(table.values(at))) > 1 and not _go_together(table, taken, at)]:
        if (
            table.headers[taken].casefold() in ("item", "ítem")
            or "descri" not in table.headers[differing[0]].casefold()
        ):
            _choose(columns, "product", taken, differing[0])


def _line(columns: Columns, lines: set[str]) -> None:
    table = columns.table
    if "line" in columns.settled:
        return
    taken, rivals = table.columns.get("line"), [at for _match, at in columns.offered("line") if table.values(at)]
    if taken is None:
        known = [
            at
            for at in columns.unused()
            if are_known(table.values(at), lines) and not mostly(figures, table.values(at))
        ]
        if known:
            table.columns["line"] = known[0]
        elif rivals and _has_several(table, rivals[0]):
            columns.doubt_use("line", rivals[0], is_used=True)
        columns.settled.update(["line"] if rivals else [])
    elif are_known(table.values(taken), lines):
        return
    elif known := [at for at in rivals if are_known(table.values(at), lines)]:
        _choose(columns, "line", known[0], taken)
    elif _counts_positions(table, taken):
        if rivals:
            _choose(columns, "line", rivals[0], taken)
        else:
            columns.doubt_use("line", taken, is_used=False)
    elif differing := [at for at in rivals if not _go_together(table, taken, at)]:
        _choose(columns, "line", taken, differing[0])


def _due(columns: Columns) -> None:
    table = columns.table
    if (taken := table.columns.get("due")) is None or "due" in columns.settled:
        return
    is_dated = mostly(is_date, table.values(taken))
    spoken_for = {
        at for name in columns.spare if columns.fields[name].kind in MOMENTS for _match, at in columns.spare[name]
    }
    hinted = [at for at in columns.unused() if hints_at("due", table.headers[at]) and at not in spoken_for]
    rivals = [*(at for _match, at in columns.offered("due")), *(hinted if is_dated else ())]
    for at in rivals:
        if mostly(is_date, table.values(at)) == is_dated and table.values(at) and table.texts(at) != table.texts(taken):
            _choose(columns, "due", taken, at)
            return


def _status(columns: Columns) -> None:
    """Of several status columns, the one that closes the most orders. Its values may be all that gives it away."""
    table = columns.table
    if "status" in columns.settled:
        return
    taken = table.columns.get("status")
    named = [*([] if taken is None else [taken]), *(at for _match, at in columns.offered("status"))]
    unnamed = [at for at in columns.unused() if at not in named and mostly(is_status, table.values(at))]
    closing = {
        at: sum(map(is_closed, set(texts := table.texts(at)))) and sum(map(is_closed, texts)) for at in named + unnamed
    }
    best = max(named, key=lambda at: (closing[at], share(is_status, table.values(at))), default=None)
    if best is not None and (closing[best] or not any(closing.values())):
        table.columns["status"] = best
        values = table.values(best)
        if len(set(values)) > 3 and not any(map(is_status, values)) and len(set(values)) > len(values) / 8:
            columns.doubt_use("status", best, is_used=False)  # it may well be a state of the country
    elif any(closing.values()):
        at = max(unnamed, key=closing.__getitem__)
        columns.doubt_use(
            "status", at, is_used=len(set(table.values(at))) > 1 and all(map(is_status, table.values(at)))
        )
    columns.settled.add("status")


def _made(columns: Columns) -> None:
    """An open quantity may already have what is produced taken off."""
    table = columns.table
    at = table.columns.get("made")
    if at is None or "made" in columns.settled or not table.has_open_quantity or "delivered" in table.columns:
        return
    if table.headers[at].casefold() not in ("made", "hecho") and any(
        figures(cell)[:1] != [0] for cell in table.values(at)
    ):
        columns.doubt_use("made", at, is_used=False)


def _components(columns: Columns) -> None:
    """Rows that agree in every column that is used, and differ in another, may be one order's components."""
    table = columns.table
    if "component" in columns.settled:
        return
    named = table.columns.pop("component", None)
    unused = columns.unused()
    if not unused or "due" not in table.columns or (named is None and "order" not in table.columns):
        return
    groups = defaultdict(list)
    for _number, row in table.body():
        if None not in (key := order_key(table, row)):
            groups[key].append(row)
    repeated = [rows for rows in groups.values() if len(rows) > 1]

    def differs(at: int) -> bool:
        return any(cell_at(rows[0], at) != cell_at(row, at) for rows in repeated for row in rows)

    is_alike = not any(map(differs, table.columns.values()))
    telling = sorted(
        filter(differs, unused), key=lambda at: (at != named, not hints_at("component", table.headers[at]))
    )
    if not telling or not (is_alike or telling[0] == named or hints_at("component", table.headers[telling[0]])):
        return
    at = telling[0]
    counts = {"rows": sum(map(len, groups.values())), "orders": len(groups), "header": table.names[at]}
    if at == named and is_alike:
        cause = _(
            "Rows that differ only in “{header}” are read as one order. That gives {orders} orders, not {rows}.",
            **counts,
        )
        columns.doubt("component", cause, at, None)
    else:
        cause = _(
            "Each row is read as an order, which gives {rows}. If rows that differ in “{header}” are parts of one, there are {orders}.",
            **counts,
        )
        columns.doubt("component", cause, None, at)
