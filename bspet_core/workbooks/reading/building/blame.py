"""Costing a book that has been read, and laying each fault that it finds on the cell to correct."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from ....errors import InputError, Problem
from ....language import _
from ....model.book import SKIPPED, LeftOut, Order, OrderBook
from ....model.costing import Costing, cost_book
from ....model.eligibility import Eligibility
from ....model.faults import MissingRate, OrderProblem, RouteProblem
from ....model.forecasts import periods
from ....model.plant import MOST_LINES
from ..applying.records import Record
from ..findings import Findings
from .demand import Demand
from .plant import PlantFacts
from .routes import Routes


def check_frozen(book: OrderBook, demand: Demand) -> OrderBook:
    """Frozen counts within each line. The book comes back without the entries whose place another has taken."""
    placed = {placement.order for placement in book.placements}
    frozen = {name: order for name, order in _as_orders(book).items() if order.frozen and name not in placed}
    where = Eligibility.of_orders(replace(book, lines=book.lines[:MOST_LINES]), frozen.values())
    choices = where.possible.T[[task.is_first for task in where.tasks]]
    records, taken, clashing = _records(book, demand) if frozen else {}, dict[object, Record](), set()
    for (name, order), lines in zip(frozen.items(), choices, strict=True):
        record = records[name][0]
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


def _records(book: OrderBook, demand: Demand) -> dict[str, list[Record]]:
    """The rows of each order, and of each forecast's order."""
    rows = demand.forecast_records
    return demand.records | {name: [rows[entry]] for entry, name, _firm in periods(book) if entry in rows}


def _without(book: OrderBook, names: Collection[str]) -> OrderBook:
    gone = {entry for entry, name, _firm in periods(book) if name in names}
    orders = tuple(order for order in book.orders if order.name not in names)
    return replace(book, orders=orders, forecasts=tuple(entry for entry in book.forecasts if entry not in gone))


class Origins(NamedTuple):
    """Where the parts of a book were read."""

    demand: Demand
    routes: Routes
    facts: PlantFacts


def cost_or_blame(book: OrderBook, origins: Origins, findings: Findings, *, skips: bool) -> Costing | None:
    """If bad rows are skipped, so are the orders that turn out to be at fault here."""
    try:
        return cost_book(book)
    except InputError as error:
        problems = error.problems
    records, blamed = _records(book, origins.demand), dict[Record, str]()
    for problem in problems:
        row = _plant_row(problem, records, origins)
        faults = [] if row else _faults(problem, records)
        for name, record, field, cause in faults:
            blamed[record] = name
            record.reject(field, cause)
        if row and isinstance(problem, OrderProblem | RouteProblem):
            row.reject(problem.field, problem.cause)
            findings.problem(row.faults[problem.field])
        elif not faults:
            findings.problem(_placed(problem, origins.demand))
    for record in blamed:
        record.is_sound()
    if skips and blamed and not findings.problems:
        skipped = {name: record for record, name in blamed.items()}
        left_out = [
            LeftOut(SKIPPED, skipped[order.name]["order"] or "", order.product, order.due, order.delivered, order.lines)
            for order in book.orders
            if order.name in skipped
        ]
        return cost_or_blame(
            replace(_without(book, skipped), left_out=(*book.left_out, *left_out)), origins, findings, skips=False
        )
    return None


def _plant_row(problem: Problem, records: dict[str, list[Record]], origins: Origins) -> Record | None:
    """The row at fault, where that is not an order's."""
    if isinstance(problem, RouteProblem):
        return origins.routes.record_of(problem.product, problem.step, problem.field)
    rows = records.get(problem.order) if isinstance(problem, OrderProblem) and problem.field == "operators" else None
    return (
        origins.facts.operators_row(rows[-1]["product"] or "")
        if rows and not any(row["operators"] for row in rows)
        else None
    )


def _faults(problem: Problem, records: dict[str, list[Record]]) -> list[tuple[str, Record, str, str]]:
    """Each an order's name, its row and field at fault, and the cause."""
    if isinstance(problem, OrderProblem) and (rows := records.get(problem.order)):
        record = next((row for row in rows if row["step"] == problem.step), rows[-1])
        return [(problem.order, record, problem.field, problem.cause)]
    if not isinstance(problem, MissingRate) or not all(name in records for name in problem.orders):
        return []
    faults, cause = [], _("{field} is empty, and “{product}” has no Rate to work it out from.")
    for name, record in ((name, records[name][-1]) for name in problem.orders):
        # Among filled durations, a blank one is the fault, and not the product's lack of a rate.
        field = "processing_time" if "processing_time" in record.source.columns else "rate"
        if not ((column := record.source.columns.get(field)) and column.is_filled):
            return []
        faults.append((name, record, field, cause.format(field=record.source.header(field), product=problem.product)))
    return faults


def _placed(problem: Problem, demand: Demand) -> Problem:
    if not isinstance(problem, MissingRate) or problem.product not in demand.first_cell:
        return problem
    sheet, cell = demand.first_cell[problem.product]
    if any("product" not in record.source.columns for record in demand.records.get(problem.orders[0], [])[-1:]):
        cause = _("These orders name no product, so no Rate applies. Add a Product or a Processing time column.")
        return replace(problem, cause=cause, sheet=sheet, cell="")
    return replace(problem, sheet=sheet, cell=cell)
