"""Doubts about columns that would change the plan: second candidates, and unused ones that look like a field."""

import re
from collections import defaultdict
from collections.abc import Callable

from ....language import _
from ...grid import Cell, cell_at
from ...schema import MOMENTS
from ..applying.statuses import order_key
from ..cells.measures import COUNTED, PERIODS
from ..cells.profiles import are_known, figures, is_date, is_flag, is_word, mean_day, mostly, suits
from ..cells.words import header_key, plain, words
from ..spellings import CODE_WORDS
from ..vocabulary import Sureness, any_match, hints_at
from .draft import Draft
from .status_columns import take_leaving_out, take_status_columns

_HINTED = ("setup_time", "capable", "efficiency", "release", "break_length", "scrap")
_IN_MINUTES = re.compile(r"[(\[]mins?[)\]]|minut[eo]s")
_DECIDED_ELSEWHERE = ("quantity", "processing_time", "rate", "line", "note", "tool")


def doubt_columns(table: Draft, products: set[str], lines: set[str]) -> None:
    if "line" in table.fields and "line" not in table.settled and not table.across:
        _line(table, lines)
    if table.role == "orders":
        for name, doubt in _OF_ORDERS.items():
            if name in table.columns and name not in table.settled:
                doubt(table, table.columns[name], products)
        take_status_columns(table)
    elif table.role in ("downtime", "overtime") and table.is_open("to") and "duration" not in table.given:
        # A second date, later than a stop's beginning, is likely its end.
        first = mean_day(table.values(table.columns["from"])) if "from" in table.columns else float("inf")
        for at in _unused(table, lambda cells: mostly(is_date, cells) and mean_day(cells) > first)[:1]:
            table.doubt_use("to", at, is_used=True)
    for name in filter(table.is_open, ("called_off", "blocked")):
        take_leaving_out(table, name)
    _less_sure(table)
    if table.role == "orders" and "setup_time" in table.columns and table.is_open("product"):
        _setups_without_products(table)
    if table.role == "orders" and "component" not in table.settled:
        _components(table)


def _unused(table: Draft, test: Callable[[list[Cell]], object], hint: str = "") -> list[int]:
    return [at for at in table.unused() if (not hint or hints_at(hint, table.headers[at])) and test(table.values(at))]


def _less_sure(table: Draft) -> None:
    """An abbreviation is likely meant. A loose spelling, or a mere hint, is likely not."""
    is_timed_by = {"scrap": "rate", "base_quantity": "processing_time" if table.role == "orders" else "rate"}
    table.settled |= {name for name, time in is_timed_by.items() if time not in table.given}
    for name in list(table.candidates):
        if table.is_open(name) and name not in _DECIDED_ELSEWHERE and (offered := table.offered(name)):
            is_likely = name == "scrap" or (table.role, name) == ("lines", "efficiency")
            is_likely |= name == "base_quantity" and hints_at(name, table.headers[offered[0].at])
            table.doubt_use(name, offered[0].at, is_used=is_likely or offered[0].match.sureness is Sureness.NEAR)
    for name in (
        name for name in _HINTED if table.is_open(name) and (name != "break_length" or "break_to" not in table.given)
    ):
        for at in [at for at in _unused(table, bool, name) if suits(table.fields[name].kind, table.values(at))][:1]:
            says_time = name == "setup_time" and bool(PERIODS.keys() & words(table.headers[at]))
            table.doubt_use(
                name, at, is_used=says_time or name == "scrap" or (name == "capable" and "line" in table.columns)
            )
    unknown = [
        at
        for at in _unused(table, lambda cells: mostly(figures, cells))
        if not any_match(table.role, table.headers[at])
    ]
    is_numeric = "due" in table.columns and mostly(
        lambda cell: any(0 < figure < 10_000 for figure in figures(cell)), table.values(table.columns["due"])
    )
    suspects = {
        "setup_time": [
            at
            for at in unknown
            if table.role in ("orders", "products") and _IN_MINUTES.search(plain(table.full_header(at)))
        ],
        # With dates, a start is more often another system's plan.
        "release": [at for at in unknown if is_numeric and hints_at("from", table.headers[at])],
        "capable": _unused(
            table, lambda cells: "line" in table.columns and len(set(cells)) > 1 and all(map(is_flag, cells))
        ),
    }
    for name in (name for name, columns in suspects.items() if columns and table.is_open(name)):
        table.doubt_use(name, suspects[name][0], is_used=False)


def _rivals(table: Draft, name: str) -> list[int]:
    return [at for _match, at in table.offered(name) if table.values(at)]


def _varies(table: Draft, at: int) -> bool:
    return len(set(table.values(at))) > 1


def _go_together(table: Draft, one: int, other: int) -> bool:
    """Whether one column is only another name for what the other says, as a description is for a code."""
    pairs = {pair for pair in zip(table.texts(one), table.texts(other), strict=True) if all(pair)}
    return len(pairs) == len({pair[0] for pair in pairs}) == len({pair[1] for pair in pairs})


def _counts_positions(table: Draft, at: int) -> bool:
    """Whether a column numbers the rows within each order: 10, 20, 30 or 1, 2, 3."""
    if (order := table.columns.get("order")) is None or not mostly(figures, table.values(at)) or "step" in table.given:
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


def _order(table: Draft, taken: int, _products: set[str]) -> None:
    """A sales order may be made as several work orders, whose numbers stand beside it."""
    numbered = [
        at
        for at in _unused(table, bool, "work_order")
        if set(CODE_WORDS) & set(words(table.headers[at])) or hints_at("order", table.headers[at])
    ]
    for at in numbered if hints_at("sales", table.headers[taken]) else ():
        pairs = set(zip(table.texts(at), table.texts(taken), strict=True))
        if all(work for work, _sale in pairs) and len(pairs) == len(dict(pairs)) > len({sale for _work, sale in pairs}):
            table.doubt_which("order", at, taken)
            return


def _product(table: Draft, taken: int, products: set[str]) -> None:
    rivals, is_bare = _rivals(table, "product"), header_key(table.headers[taken]) == "item"
    known = [at for at in (taken, *rivals) if are_known(table.values(at), products)]
    if known:
        if known[0] != taken:
            table.doubt_which("product", known[0], taken)
    elif (rivals or is_bare) and _counts_positions(table, taken):
        table.doubt_which("product", rivals[0], taken) if rivals else table.doubt_use("product", taken, is_used=True)
    else:
        # A code may have several descriptions, but a bare "Item" may be no code at all.
        codes = [at for at in rivals if is_bare or "descri" not in header_key(table.headers[at])]
        if table.is_open("order") and len(set(table.values(taken))) == len(table.sample):  # it may number the jobs
            codes += [at for at in _unused(table, bool, "kind") if hints_at("product", table.headers[at])]
        for at in [at for at in codes if _varies(table, at) and not _go_together(table, taken, at)][:1]:
            table.doubt_which("product", taken, at)


def _line(table: Draft, lines: set[str]) -> None:
    rivals = _rivals(table, "line")
    if (taken := table.columns.get("line")) is None:
        _unsure_line(table, rivals, lines)
    elif are_known(table.values(taken), lines):
        return
    elif known := [at for at in rivals if are_known(table.values(at), lines)]:
        table.doubt_which("line", known[0], taken)
    elif table.role == "orders" and _counts_positions(table, taken):
        table.doubt_which("line", rivals[0], taken) if rivals else table.doubt_use("line", taken, is_used=False)
    elif differing := [at for at in rivals if not _go_together(table, taken, at)]:
        table.doubt_which("line", taken, differing[0])


def _unsure_line(table: Draft, loose: list[int], lines: set[str]) -> None:
    """No header surely says Line. It takes a loose header and known lines together to be sure."""
    worded = _unused(table, lambda cells: mostly(is_word, cells))
    hinted = [at for at in worded if hints_at("line", table.headers[at])]
    if table.role in ("products", "tools"):
        loose = [*loose, *hinted, *(at for at in worded if any(map(_lists_machines, table.values(at))))]
    known = [at for at in (*loose, *hinted, *worded) if are_known(table.values(at), lines)]
    if (known and known[0] in (*loose, *hinted)) or (loose and (table.role == "tools" or "step" in table.given)):
        table.columns["line"] = (known or loose)[0]
    elif known:
        table.doubt_use("line", known[0], is_used=table.role != "orders")
    elif varied := [at for at in (*loose, *hinted) if _varies(table, at)]:
        table.doubt_use("line", varied[0], is_used=varied[0] in loose and mostly(_is_numbered, table.values(varied[0])))


def _is_numbered(cell: Cell) -> bool:
    """As machines are: Press 2, EX-10."""
    return isinstance(cell, str) and cell[:1].isalpha() and any(map(str.isdigit, cell))


def _lists_machines(cell: Cell) -> bool:
    """`Plant1, Plant2`"""
    parts = [part.strip() for part in str(cell).split(",")]
    return len(parts) > 1 and all(map(_is_numbered, parts)) and len({part.rstrip("0123456789") for part in parts}) == 1


def _dimensions(header: str) -> set[str]:
    return {COUNTED[word].dimension for word in words(header) if word in COUNTED} - {"count"}


def _quantity(table: Draft, taken: int, _products: set[str]) -> None:
    # Where rates are in kg an hour, a column of kg rivals a quantity of no stated unit.
    rates = [
        other.full_header(other.columns["rate"])
        for other in table.others()
        if "rate" in other.columns and other.role != "orders"
    ]
    rated = set().union(*map(_dimensions, [*rates, *(other.grid.name for other in table.others("rates"))]))
    if not (table.given & {"quantity_unit", "processing_time"} or _dimensions(table.full_header(taken)) & rated):
        for at in (at for at in table.unused() if _dimensions(table.full_header(at)) & rated):
            if mostly(figures, table.values(at)) and table.texts(at) != table.texts(taken):
                table.doubt_which("quantity", taken, at)
                return
    # A second quantity that is never above the first may be what is left of it, or what has been delivered.
    is_net = table.mapping.open_quantity or table.given & {"delivered", "made"} or table.offered("made")
    spoken_for = {at for _match, at in table.offered("base_quantity") if "processing_time" in table.given}
    for at in (at for at in _unused(table, bool, "quantity") if not is_net and at not in spoken_for):
        pairs = [(figures(cell_at(row, at)), figures(cell_at(row, taken))) for _number, row in table.sample]
        gaps = [whole[0] - part[0] for part, whole in pairs if part and whole]
        if gaps and min(gaps) >= 0 and max(gaps) > 0 and any(part[0] for part, _whole in pairs if part):
            if min(gaps) == 0 and not hints_at("due", table.headers[at]):
                table.doubt_which("quantity", taken, at)
            elif table.is_open("delivered") and not all(part and part[0] for part, _whole in pairs):
                table.doubt_use("delivered", at, is_used=False)


def _due(table: Draft, taken: int, _products: set[str]) -> None:
    def may_revise(at: int) -> bool:
        """A due date and its revision often agree, whatever they are called."""
        agreeing = sum(cell_at(row, taken) == cell_at(row, at) for _number, row in table.sample)
        return 2 * agreeing >= len(table.sample) and not hints_at("from", table.headers[at])

    is_dated = mostly(is_date, table.values(taken))
    spoken_for = {
        at for name, found in table.candidates.items() for _match, at in found if table.fields[name].kind in MOMENTS
    }
    dated = [at for at in _unused(table, lambda cells: is_dated and mostly(is_date, cells)) if at not in spoken_for]
    for at in (*_rivals(table, "due"), *(at for at in dated if hints_at("due", table.headers[at]) or may_revise(at))):
        if mostly(is_date, table.values(at)) == is_dated and table.texts(at) != table.texts(taken):
            table.doubt_which("due", taken, at)
            return


def _made(table: Draft, at: int, _products: set[str]) -> None:
    """An open quantity may already have what is produced taken off."""
    is_label = header_key(table.headers[at]) in ("made", "hecho")
    if (
        table.mapping.open_quantity
        and not (is_label or "delivered" in table.given)
        and any(any(figures(cell)) for cell in table.values(at))
    ):
        table.doubt_use("made", at, is_used=False)


_OF_ORDERS = {"order": _order, "product": _product, "quantity": _quantity, "due": _due, "made": _made}


def _setups_without_products(table: Draft) -> None:
    """Orders of one product need no changeover, so their setup times would go unused."""
    cause = _("With no Product column, the orders are all of one product, so “{header}” is never needed.")
    cause = cause.format(header=table.names[table.columns["setup_time"]])
    if "order" in table.columns:
        table.doubt("product", f"{cause} {_('Each order may be a product of its own.')}", None, table.columns["order"])
    else:
        table.findings.warn(cause, table.label)


def _components(table: Draft) -> None:
    """Rows that agree in every column that is used, and differ in another, may be one order's components."""
    named, unused, groups = table.columns.pop("component", None), table.unused(), defaultdict(list)
    numbers = (
        [cell_at(row, table.columns["order"]) for _number, row in table.body()] if "order" in table.columns else [0, 0]
    )
    for _number, row in table.body() if unused and len(set(numbers)) < len(numbers) else ():
        if None not in (key := order_key(table, row))[: 2 + ("product" in table.columns)]:
            groups[key].append(row)
    repeated = [rows for rows in groups.values() if len(rows) > 1]

    def differs(at: int) -> bool:
        return any(cell_at(rows[0], at) != cell_at(row, at) for rows in repeated for row in rows)

    is_alike, count = not any(map(differs, table.columns.values())), sum(map(len, groups.values()))
    hinted = [at for at in unused if at == named or hints_at("component", table.headers[at])]
    suspects = sorted(unused if is_alike else hinted, key=lambda at: (at != named, at not in hinted))
    if named is None and "order" not in table.columns:  # rows may be alike by chance, but not most of them
        are_many = 2 * sum(map(len, repeated)) > count
        suspects = [at for at in suspects if at in hinted or (are_many and mostly(is_word, table.values(at)))]
    if (at := next(filter(differs, suspects), None)) is None:
        return
    if is_one := at == named and is_alike:
        cause = _(
            "Rows that differ only in “{header}” are read as one order. The orders are then {orders}, not {rows}."
        )
    else:
        cause = _(
            "Each row is read as an order, which gives {rows}. If rows that differ in “{header}” are parts of one, "
            "there are {orders}."
        )
    table.doubt(
        "component",
        cause.format(rows=count, orders=len(groups), header=table.names[at]),
        *((at, None) if is_one else (None, at)),
    )
