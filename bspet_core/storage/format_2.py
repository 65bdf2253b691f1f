"""Format 2's plans in format 3. Every field that is new has a default, so only what changed its meaning is here."""

from dataclasses import replace

from ..model.book import Order, OrderBook
from ..model.forecasts import has_ended, periods
from ..model.run import Run
from .records import Document, restored, stored


def upgraded_plan(document: Document) -> Document:
    book, run = restored(OrderBook, document["book"]), restored(Run, document["run"])
    # It called a plan unbeatable that was so only for the due times that a safety time aimed at.
    run = run.unproven() if book.safety_time else run
    calendars = (line.calendar(book.calendar) for line in book.all_lines)
    if any(calendar.ends_a_night(shift) for calendar in calendars for shift in calendar.shifts):
        book = replace(book, calendar=replace(book.calendar, splits_nights=True))
    return document | {"book": stored(_with_ended_forecasts_ordered(book)), "run": stored(run)}


def _with_ended_forecasts_ordered(book: OrderBook) -> OrderBook:
    """Format 2 planned forecasts whose periods had ended. They become orders, so that the plan stays whole."""
    orders = list(book.orders)
    for period in periods(book):
        row, lines = period.forecast, (period.forecast.line,) if period.forecast.line else ()
        if period.rest and has_ended(row, book):
            orders.append(
                Order(period.name, row.product, row.due, period.rest, frozen=row.frozen, forecast=True, lines=lines)
            )
    return replace(book, orders=tuple(orders))
