"""A book's records as rows of its lists, with each cell under its field's name."""

from collections.abc import Iterator
from datetime import datetime, time
from itertools import groupby

from ...language import _
from ...model.book import BegunBatch, LeftOut, Order, OrderBook, OrderStep
from ...model.calendar import DAY, Calendar, Shift
from ...model.forecasts import rows_to_keep
from ...model.plant import Line, Product, RouteStep
from ..grid import Cell
from ..schema import SETTINGS, WEEKDAYS
from .sheet import deadline_cell

Row = dict[str, Cell]

MARKS = ("by_hand", "promised_by_hand", "pinned_by_hand")  # what was done to an order in the dashboard

# What suits a plant that works to dates. The template has them, and the dashboard gives them to a new book.
ADVISED_SETTINGS: Row = {"lateness": "days", "safety_time": 2.0}
_DEFAULT_SETTINGS = {"goal": "cost", "safety_time": 0.0, "lateness": "hours", "timing": "just-in-time"}


def book_rows(book: OrderBook) -> dict[str, list[Row]]:
    """Every list by role, except the settings, and the changeovers, whose layout depends on their number."""
    calendars = [("", book.calendar), *((line.name, line.calendar(Calendar())) for line in book.lines)]
    return {
        "orders": [
            *(row for order in book.orders for row in _order_rows(order)),
            *map(_shipped_row, rows_to_keep(book)),
        ],
        "products": [_product_row(product) for product in book.products],
        "lines": [_line_row(line) for line in book.lines],
        "routes": [_route_row(step) for step in book.routes],
        "tools": [{"tool": tool.name, "count": tool.count} for tool in book.tools],
        "forecast": [vars(entry) | {"due": deadline_cell(entry.due)} for entry in book.forecasts],
        "stock": [dict(vars(entry)) for entry in book.stock],
        "shifts": [row | {"line": line} for line, own in calendars for row in _shift_rows(own.shifts)],
        "downtime": [
            {"from": stop.start, "to": deadline_cell(stop.end), "reason": stop.reason, "line": line}
            for line, own in calendars
            for stop in own.downtime
        ],
        "overtime": [
            {"from": start, "to": deadline_cell(end), "line": line}
            for line, own in calendars
            for span in own.overtime
            for start, end in _plain_spans(span.start, span.end)
        ],
        "placements": [dict(vars(held)) for held in book.placements],
        "work_in_progress": [_batch_row(batch) for batch in book.begun],
    }


def setting_rows(book: OrderBook, *, explicit: bool) -> list[Row]:
    """Settings at their defaults are left out. If `explicit`, those that the dashboard would fill in are not."""
    rows: list[Row] = []
    for name, label in SETTINGS.items():
        value = getattr(book.calendar if name in ("holidays", "time_zone") else book, name)
        is_stated = explicit and name in (*ADVISED_SETTINGS, "timing")
        if is_stated or value not in (None, "", _DEFAULT_SETTINGS.get(name)):
            rows.append({"setting": _(label), "value": share_cell(value) if name == "variation" else value})
    return rows


def line_list(names: tuple[str, ...]) -> str:
    return ("; " if any("," in name for name in names) else ", ").join(names)


def share_cell(value: Cell) -> Cell:
    """A bare number above 1 could be taken for a percentage."""
    return f"{100 * value:.10g}%" if isinstance(value, float) and value > 1 else value


def _order_rows(order: Order) -> Iterator[Row]:
    """One row, or one for each of the order's own steps."""
    facts: Row = {
        "order": order.name,
        "product": order.product,
        "quantity": order.quantity + order.delivered,
        "delivered": order.delivered or None,
        "reserved": order.reserved or None,
        "due": deadline_cell(order.due),
        "customer": order.customer,
        "release": order.release,
        "holding_cost": order.holding,
        "tardiness_cost": order.tardiness,
        "waiting_cost": order.waiting,
        "weight": None if order.weight == 1 else order.weight,
        "latest_end": None if order.latest_end is None else deadline_cell(order.latest_end),
        **{mark: _("yes") if getattr(order, mark) else None for mark in MARKS},
        "next_step": order.next_step,
        "note": order.note,
    }
    if not order.steps:
        yield facts | _work_cells(order, order.delivered)
    for step in order.steps:
        yield facts | _work_cells(step, order.delivered) | {"step": step.step, "wait": step.wait or None}


def _work_cells(work: Order | OrderStep, delivered: float) -> Row:
    """In a sheet, Made counts what has shipped too."""
    return {
        "line": line_list(work.lines),
        "processing_time": work.hours,
        "setup_time": work.setup_hours,
        "tool": work.tool,
        "operators": work.operators,
        "made": work.made + delivered if work.made else None,
        "frozen": work.frozen,
        "pinned_start": work.pinned_start,
    }


def _shipped_row(row: LeftOut) -> Row:
    """An order that has all shipped stays in the sheet for as long as it counts against a forecast."""
    return {
        "order": row.order,
        "product": row.product,
        "quantity": row.delivered,
        "delivered": row.delivered,
        "due": None if row.due is None else deadline_cell(row.due),
        "line": line_list(row.lines),
    }


def _product_row(product: Product) -> Row:
    return {
        "product": product.name,
        "family": product.family,
        "rate": None if product.lines else product.rate,  # beside a Line, it would hold on that line only
        "holding_cost": product.holding,
        "tardiness_cost": product.tardiness,
        "waiting_cost": product.waiting,
        "line": line_list(product.lines),
        "max_batch": product.max_batch,
        "colour": product.colour,
        "tool": product.tool,
        "operators": product.operators,
    }


def _line_row(line: Line) -> Row:
    return {
        "line": line.name,
        "rate": line.rate,
        "efficiency": None if line.efficiency == 1 else line.efficiency,
        "current_product": line.current_product,
        "available_from": line.available_from,
        "running_cost": line.running_cost or None,
        "operators": line.operators,
    }


def _route_row(step: RouteStep) -> Row:
    return {
        "product": step.product,
        "step": step.step,
        "line": line_list(step.lines),
        "rate": step.rate,
        "processing_time": step.hours,
        "setup_time": step.setup_hours,
        "family": step.family,
        "wait": step.wait or None,
        "tool": step.tool,
        "operators": step.operators,
    }


def _batch_row(batch: BegunBatch) -> Row:
    return vars(batch) | {"made": batch.made or None, "setup_time": batch.setup_hours}


def _shift_rows(shifts: tuple[Shift, ...]) -> Iterator[Row]:
    """Like shifts on consecutive days share a row."""
    for (_run, opens, closes), run in groupby(
        enumerate(shifts), lambda entry: (entry[1].weekday - entry[0], entry[1].opens, entry[1].closes)
    ):
        days = [_(WEEKDAYS[shift.weekday]) for _position, shift in run]
        yield {"day": days[0] if len(days) == 1 else f"{days[0]}-{days[-1]}", "from": opens, "to": closes}


def _plain_spans(start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
    """Overtime from Friday 16:00 through Saturday is two rows: as one, it would be read as ending at midnight."""
    midnight = datetime.combine(start.date() + DAY, time(0))
    return [(start, midnight), (midnight, end)] if start.time() != time(0) and end == midnight + DAY else [(start, end)]
