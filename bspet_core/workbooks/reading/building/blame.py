"""Costing a book that has been read, and laying each fault that it finds on the cell to correct."""

from collections.abc import Collection
from dataclasses import replace

from ....errors import InputError, Problem
from ....language import _
from ....model.book import Order, OrderBook
from ....model.costing import Costing, cost_book
from ....model.eligibility import Eligibility
from ....model.faults import MissingRate, OrderProblem
from ....model.forecasts import periods
from ....model.plant import MOST_LINES
from .demand import Demand
from .records import Record


def check_frozen(book: OrderBook, demand: Demand) -> OrderBook:
    """Frozen counts within each line. The book comes back without the entries whose place another has taken."""
    placed = {placement.order for placement in book.placements}
    frozen = {name: order for name, order in _as_orders(book).items() if order.frozen and name not in placed}
    where = Eligibility.of_orders(replace(book, lines=book.lines[:MOST_LINES]), frozen.values())
    choices = where.possible.T[[task.is_first for task in where.tasks]]
    records, taken, clashing = _records(book, demand) if frozen else {}, dict[object, Record](), set()
    for (name, order), lines in zip(frozen.items(), choices, strict=True):
        record = records[name]
        if lines.sum() == 1 and (rival := taken.setdefault((lines.argmax(), order.frozen), record)) is not record:
            cause = _("Frozen {place} is already taken in row {row}.", place=order.frozen, row=rival.number)
            record.reject("frozen", cause)
            record.is_sound()
            clashing.add(name)
    return _without(book, clashing) if clashing else book


def _as_orders(book: OrderBook) -> dict[str, Order]:
    forecasts = (
        Order(name, entry.product, entry.due, frozen=entry.frozen, lines=(entry.line,) if entry.line else ())
        for entry, name, _firm in periods(book)
    )
    return {order.name: order for order in (*book.orders, *forecasts)}


def _records(book: OrderBook, demand: Demand) -> dict[str, Record]:
    """The row of each order, and of each forecast's order."""
    rows = demand.forecast_records
    return demand.records | {name: rows[entry] for entry, name, _firm in periods(book) if entry in rows}


def _without(book: OrderBook, names: Collection[str]) -> OrderBook:
    gone = {entry for entry, name, _firm in periods(book) if name in names}
    orders = tuple(order for order in book.orders if order.name not in names)
    return replace(book, orders=orders, forecasts=tuple(entry for entry in book.forecasts if entry not in gone))


def cost_or_blame(book: OrderBook, demand: Demand, *, skips: bool) -> Costing | None:
    """If bad rows are skipped, so are the orders that turn out to be at fault here."""
    try:
        return cost_book(book)
    except InputError as error:
        problems = error.problems
    records = _records(book, demand)
    blamed: dict[str, Record] = {}
    for problem in problems:
        faults = _faults(problem, records)
        for name, field, cause in faults:
            blamed[name] = records[name]
            records[name].reject(field, cause)
        if not faults:
            demand.findings.problem(_placed(problem, demand))
    for record in blamed.values():
        record.is_sound()
    if skips and blamed and not demand.findings.problems:
        return cost_or_blame(_without(book, blamed), demand, skips=False)
    return None


def _faults(problem: Problem, records: dict[str, Record]) -> list[tuple[str, str, str]]:
    """Each an order's name, the field at fault and the cause."""
    if isinstance(problem, OrderProblem) and problem.order in records:
        return [(problem.order, problem.field, problem.cause)]
    if not isinstance(problem, MissingRate) or not all(name in records for name in problem.orders):
        return []
    # Among filled durations, a blank one is the fault, and not the product's lack of a rate.
    sources = {records[name].source for name in problem.orders}
    columns = [source.columns.get("processing_time") or source.columns.get("rate") for source in sources]
    if any(records[name]["step"] for name in problem.orders) or not all(
        column and any(cell is not None for cell in column.cells) for column in columns
    ):
        return []
    faults = []
    for name in problem.orders:
        source = records[name].source
        field = "processing_time" if "processing_time" in source.columns else "rate"
        cause = _(
            "{field} is empty, and “{product}” has no Rate to work it out from.",
            field=source.header(field),
            product=problem.product,
        )
        faults.append((name, field, cause))
    return faults


def _placed(problem: Problem, demand: Demand) -> Problem:
    if isinstance(problem, MissingRate) and problem.product in demand.first_cell:
        sheet, cell = demand.first_cell[problem.product]
        record = demand.records.get(problem.orders[0])
        if record and "product" not in record.source.columns:
            cause = _("These orders name no product, so no Rate applies. Add a Product or a Processing time column.")
            return replace(problem, cause=cause, sheet=sheet, cell="")
        return replace(problem, sheet=sheet, cell=cell)
    return problem
