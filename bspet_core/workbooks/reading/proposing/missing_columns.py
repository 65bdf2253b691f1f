"""What a list lacks, which depends on what the others have: above all, where the orders' times come from."""

from statistics import median

from ....errors import Problem
from ....language import _
from ...grid import Cell
from ...schema import BY_LINE, MOMENTS, SQUARES, WORK, Kind
from ..cells.dates import weekdays
from ..cells.grammar import told_unit, unit_in
from ..cells.profiles import are_known, figures, is_date, is_word, may_be_date, mean_day, mostly, share, suits
from ..cells.units import Unit, UnknownUnit
from ..cells.words import as_text, header_key
from ..findings import Question
from ..vocabulary import Sureness, hints_at, likeness
from .draft import Draft

_TIMES = {"processing_time", "rate"}
_ABOUT_PRODUCTS = ("products", "changeovers", "stock", *SQUARES, *BY_LINE)
_UNSUITED, _EVIDENT = -10.0, 3.0
_SMALL = 30  # most times in hours are below it, and most quantities above


def take_less_sure_times(table: Draft) -> None:
    """A less sure header gives the orders' times, or the rates, only where nothing surer does."""
    for name in ("processing_time", "rate") if table.role == "orders" else ():
        if table.is_open(name) and "processing_time" not in table.given and (offered := table.offered(name)):
            at, header = offered[0].at, table.full_header(offered[0].at)
            may_be_price = header_key(header) in ("rate", "tasa", "taxa") and not _unit(header, Kind.SPEED).period
            if may_be_price != _has_rates(table, uploaded=not may_be_price):
                table.doubt_use(name, at, is_used=may_be_price)
            elif not may_be_price:
                table.columns[name] = at
    if (
        table.role == "orders"
        and table.is_open("quantity")
        and _needs_quantity(table)
        and len(table.offered("quantity")) == 1
    ):
        table.columns["quantity"] = table.offered("quantity")[0].at
    is_beside_rates = any(other.sheet is table.sheet for other in table.others("rates"))
    if table.role in ("products", "lines") and table.is_open("rate") and table.offered("rate") and not is_beside_rates:
        (match, at), has_others = table.offered("rate")[0], _has_rates(table, uploaded=True)
        timed = [other for other in table.others("orders") if "processing_time" in other.columns]
        if _lacks_times(table) or any("" in other.texts(other.columns["processing_time"]) for other in timed):
            unit = _unit(table.full_header(at), Kind.SPEED)
            if (unit.period or unit.per_unit or match.sureness is Sureness.NEAR) and (
                table.role == "products" or not has_others
            ):
                table.columns["rate"] = at
            else:
                table.doubt_use("rate", at, is_used=not has_others)


def _has_rates(asker: Draft, *, uploaded: bool = False) -> bool:
    tables = [
        table for table in asker.sheet.tables if table.role != "orders" and not (uploaded and table.grid.fallback)
    ]
    rated = [table for table in tables if "rate" in table.given or table.role in ("routes", "order_steps")]
    return any("rate" not in table.columns or table.values(table.columns["rate"]) for table in rated)


def _lacks_times(asker: Draft) -> bool:
    """Whether there is something to make whose time must come from a rate."""
    return any(not _TIMES & table.given for table in asker.others(*WORK))


def ask_what_is_missing(table: Draft, products: set[str]) -> None:
    """All at once, and each with its likeliest column first. The orders come last, since they lean on the others."""
    has, useful = table.given | table.mapping.fields.keys(), []
    required = (name for name, spec in table.fields.items() if spec.required and name not in has)
    needed = [name for name in required if table.is_complete or name not in table.settled]
    if table.role == "orders":
        needed += _of_orders(table)
        # Where next to no header is known, the fields that most orders have are worth a question too.
        known = table.columns.keys() - table.settled
        is_foreign = (len(known) < 2 and not known & {"due", "processing_time", "quantity"}) or not known & {
            "due",
            "order",
            "product",
        }
        useful = [
            name
            for name in ("order", "product", "quantity")
            if is_foreign and table.is_open(name) and name not in needed
        ]
    elif table.role == "changeovers" and not {"time", "cost", "allowed"} & has:
        needed.append("time")
    elif table.role in ("products", "lines") and table.is_open("rate") and _has_figures(table):
        needed += ["rate"] if _lacks_times(table) and not _has_rates(table) else []
    elif table.role in ("downtime", "overtime") and table.is_open("to") and not {"to_time", "duration"} & has:
        dates = [at for at in table.unused() if mostly(is_date, table.values(at))]
        needed += ["to"] * (any(hints_at("to", table.headers[at]) for at in dates) if "from" in has else len(dates) > 1)
    has_named_lines = "line" in table.fields and any(
        mostly(is_word, table.values(at)) for _match, at in table.offered("line")
    )
    if table.role == "products" and "product" in table.columns and table.is_open("line") and not has_named_lines:
        # A product with several rates has one for each line.
        names, rate = table.texts(table.columns["product"]), table.columns.get("rate")
        rows = (
            set(zip(names, table.texts(rate), strict=True)) if rate is not None else names if "rate" in needed else ()
        )
        needed += ["line"] * (
            len(rows) >= 1.5 * len(set(names)) and any(mostly(is_word, table.values(at)) for at in table.unused())
        )
    if needed or useful:
        _ask(table, needed, useful, products)


def _of_orders(table: Draft) -> list[str]:
    uploaded = {other.role for other in table.others() if not other.grid.fallback and other.sample}
    is_timed = bool(_TIMES & {*table.given, *table.mapping.fields} or table.others("order_steps"))
    rates_will_come = _has_rates(table) or not all(other.is_complete for other in table.others("products", "lines"))
    asks_time = not (is_timed or rates_will_come) and table.is_open("processing_time") and _has_figures(table)
    lines_have_rates = any("rate" in other.given for other in table.others("lines"))
    wanted = {
        "processing_time": asks_time,
        "quantity": _needs_quantity(table)
        and not table.others("order_steps")
        and not asks_time
        and (rates_will_come or _has_figures(table)),
        "product": bool(uploaded.intersection(_ABOUT_PRODUCTS)) or not (is_timed or asks_time or lines_have_rates),
    }
    needed = [name for name in wanted if wanted[name] and table.is_open(name) and table.unused()]
    if not (is_timed or needed or rates_will_come or "product" in table.given) and "due" in table.given:
        cause = _("The orders have no times. Add a Processing time column, or Product and Quantity, and the rates.")
        table.findings.problem(Problem(cause, table.label))
        table.is_complete = False
    return needed


def _has_figures(table: Draft) -> bool:
    return any(suits(Kind.DURATION, table.values(at)) for at in table.unused())


def _needs_quantity(table: Draft) -> bool:
    if (at := table.columns.get("processing_time")) is None:
        return "processing_time" not in {*table.given, *table.mapping.fields}
    told = table.unit_answer("processing_time")
    return _unit(told or table.full_header(at), Kind.DURATION, is_told=bool(told)).per_unit


def _unit(text: str, kind: Kind, *, is_told: bool = False) -> Unit:
    """One that is not understood will be asked later. Here it is enough that there is one."""
    try:
        return told_unit(text, kind) if is_told else unit_in(text, kind)
    except UnknownUnit:
        return Unit("?")


def _ask(table: Draft, needed: list[str], useful: list[str], products: set[str]) -> None:
    """`useful` fields are asked along with `needed` ones. On their own they only raise a doubt, where one is likely."""
    unused, firsts = table.unused(shared=True), dict[str, int]()
    scores = {(name, at): _score(table, name, at, products) for name in (*needed, *useful) for at in unused}
    # A different column for each field. What is needed chooses before what is merely likely.
    for name, at in sorted(scores, key=lambda pair: (pair[0] not in needed and scores[pair] < _EVIDENT, -scores[pair])):
        if name not in firsts and at not in firsts.values() and (scores[name, at] > 0 or name in needed):
            firsts[name] = at
    for name in (name for name in table.fields if name in needed or name in firsts):
        ranked = sorted(unused, key=lambda at: (at != firsts.get(name), -scores[name, at]))
        if name == "day":  # no answer would make weekdays of other words
            ranked = [at for at in ranked if any(weekdays(as_text(cell)) for cell in table.values(at))]
        if not ranked:
            cause = _("The column {field} is missing.", field=table.title(name))
            days = ("=Mon-Fri", "=Mon-Sat", "=Mon-Sun")
            subject, place = table.subject(name, short=True), (table.label, table.cell(0))
            table.findings.problem(
                Question(cause, *place, "columns", subject, days) if name == "day" else Problem(cause, *place)
            )
            table.is_complete = False
        elif needed:
            cause = _("No column is headed {field}. Which one holds it?", field=table.title(name))
            table.ask(name, cause, ranked, _time_formulas(table, unused) if name == "processing_time" else ())
        elif name != "quantity" and hints_at(name, table.headers[ranked[0]]):
            table.doubt_use(name, ranked[0], is_used=False)


def _time_formulas(table: Draft, unused: list[int]) -> tuple[str, ...]:
    """A column that looks like a rate gives a time too, and may be a rate for each worker."""
    named = {
        at: f"{{{table.names[at]}}}"
        for at in (*unused, *table.columns.values())
        if not {"{", "}"} & set(table.names[at])
    }
    quantity, crew = (named.get(table.columns.get(name, -1)) for name in ("quantity", "operators"))
    rates = [
        at for at in unused if at in named and hints_at("rate", table.headers[at]) and mostly(figures, table.values(at))
    ]
    formulas: list[str] = []
    for at in rates if quantity else ():
        both = [f"{quantity} / {named[at]}", *([f"{quantity} / ({named[at]} * {crew})"] if crew else [])]
        formulas += both[::-1] if hints_at("operators", table.headers[at]) else both
    return tuple(formulas)


def _score(table: Draft, name: str, at: int, products: set[str]) -> float:
    """Above zero if the column's values could be the field's."""
    kind, header, values = table.fields[name].kind, table.headers[at], table.values(at)
    by_header = (
        1.5 * hints_at(name, header) + likeness(table.role, name, header) ** 2 - hints_at("ideal", header) - at / 1000
    )
    if not suits(kind, values):
        return by_header + _UNSUITED
    if kind in MOMENTS:
        # Of several dates, a due date is the latest, and a beginning the earliest.
        days = [day for other in table.unused() if (day := mean_day(table.values(other)))]
        is_extreme = bool(days) and mean_day(values) == (max(days) if kind is Kind.DEADLINE else min(days))
        return by_header + 1 + _EVIDENT * share(may_be_date, values) + 0.7 * is_extreme
    if name == "order":
        return by_header + _as_order(values, at)
    if kind is Kind.TEXT:
        repeats = len(set(values)) < len(values)
        return by_header + _EVIDENT * are_known(values, products) + repeats + (1 if mostly(is_word, values) else -2)
    numbers = [found[0] for cell in values if (found := figures(cell))]
    is_small = not numbers or median(numbers) < _SMALL or any(number % 1 for number in numbers)
    return by_header + 1 + 0.8 * (is_small == (kind is Kind.DURATION)) - _EVIDENT * share(may_be_date, values)


def _as_order(values: list[Cell], at: int) -> float:
    """Order numbers seldom repeat, hold digits, and come first unless they are long."""
    is_amount = at > 0 and mostly(figures, values) and min(len(str(cell)) for cell in values) < 5
    if is_amount or len(set(values)) < 0.6 * len(values):
        return -2.0
    return 1 + (at == 0) + share(lambda cell: any(map(str.isdigit, str(cell))), values)
