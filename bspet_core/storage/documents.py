"""Books and plans as JSON, in format 3. `format_1` and `format_2` bring older ones up to it."""

from dataclasses import replace

import numpy as np

from ..model.book import OrderBook
from ..model.costing import cost_book
from ..model.plan import Plan
from ..model.run import Run
from ..model.schedule import Schedule
from .calendars import fixed, fixed_where_revised, revisions, years_of
from .records import Document, restored, stored

__all__ = ["Document", "book_document", "book_from", "plan_document", "plan_from"]


def book_document(book: OrderBook) -> Document:
    """Without the paths of its files, which mean nothing to whoever opens it."""
    document: Document = stored(replace(book, sources=()))
    return document


def book_from(document: Document) -> OrderBook:
    return restored(OrderBook, document)


def plan_document(plan: Plan) -> Document:
    """Ends are working hours, so the calendar that turns them into dates is stored with them."""
    book, years = plan.book, years_of(plan)
    return {
        "book": book_document(replace(book, calendar=fixed(book.calendar, years))),
        "years": [years.start, years.stop],
        "lines": [{"orders": schedule.names, "ends": schedule.ends.tolist()} for schedule in plan.schedules],
        "run": stored(plan.run),
    }


def plan_from(document: Document) -> Plan:
    book = book_from(document["book"])
    calendar = fixed_where_revised(book.calendar, range(*document["years"]))
    costing = cost_book(replace(book, calendar=calendar))
    costing = replace(costing, warnings=(*revisions(calendar), *costing.warnings))
    schedules = []
    for number, line in enumerate(document["lines"]):
        sequence = np.array([costing.index[name] for name in line["orders"]], np.int32)
        schedules.append(Schedule(costing, number, sequence, np.array(line["ends"], float)))
    return Plan.of(schedules, restored(Run, document["run"]))
