"""Bringing yesterday's book and today's export to common terms: one plant, one spelling and one axis of time."""

from collections.abc import Iterable
from dataclasses import fields, replace
from datetime import datetime
from typing import Any, TypeVar

from ...language import _
from ...model.book import OrderBook
from ...model.calendar import Calendar, Downtime
from ...model.demand import catalogue
from ...model.plant import Line, Plant
from .news import News, Stop

Dated = TypeVar("Dated", Calendar, Line)


def shifted(book: OrderBook, hours: float) -> OrderBook:
    """A numeric book with all its times `hours` later."""
    if not hours:
        return book

    def later(records: Iterable[Any], *names: str) -> tuple[Any, ...]:
        return tuple(
            replace(record, **{name: round(at + hours, 9) for name in names if (at := vars(record)[name]) is not None})
            for record in records
        )

    orders = (replace(order, steps=later(order.steps, "pinned_start")) for order in book.orders)
    return replace(
        book,
        orders=later(orders, "due", "release", "latest_end", "pinned_start"),
        forecasts=later(book.forecasts, "due"),
        placements=later(book.placements, "pinned_start"),
        lines=later(book.lines, "available_from"),
        begun=later(book.begun, "ready_from"),
        left_out=later(book.left_out, "due"),
    )


def on_the_plans_axis(export: OrderBook, book: OrderBook, elapsed: float) -> OrderBook:
    """A numeric export counts from the new start, unless more of its due times are the book's own as they stand."""
    if not elapsed:
        return export
    known = {(order.product, round(order.due, 6)) for order in book.orders}  # type: ignore[arg-type]

    def agreeing(hours: float) -> int:
        return sum((row.product, round(row.due + hours, 6)) in known for row in export.orders)  # type: ignore[operator]

    if agreeing(0.0) <= max(agreeing(elapsed), len(export.orders) / 4):
        return shifted(export, elapsed)
    warning = _("The export's due times are the plan's own, so its hours are counted from the old start.")
    return replace(export, warnings=(*export.warnings, warning))


def spellings(export: OrderBook | None) -> dict[str, str]:
    """The reader spells a product as the export first does, in the plant's data too."""
    return {name.casefold(): name for name in catalogue(export)} if export else {}


def respelled(book: OrderBook, spelled: dict[str, str]) -> OrderBook:
    def respell(records: Iterable[Any]) -> tuple[Any, ...]:
        names = ((record, spelled.get(record.product.casefold(), record.product)) for record in records)
        return tuple(record if name == record.product else replace(record, product=name) for record, name in names)

    lists: dict[str, Any] = {name: respell(vars(book)[name]) for name in ("orders", "forecasts", "stock", "left_out")}
    return replace(book, **lists)


def todays_plant(book: OrderBook, export: OrderBook | None, news: News) -> OrderBook:
    """The book with whatever plant data the export has, and with the stops in its calendars."""
    if export:
        nothing = Plant()
        given = {fact.name: getattr(export, fact.name) for fact in fields(Plant)}
        today = replace(book, **{name: value for name, value in given.items() if value != getattr(nothing, name)})
        before = {line.name: line for line in book.lines}
        lines = tuple(_line_today(line, before.get(line.name, line)) for line in today.lines)
        book = replace(today, lines=lines, calendar=_with_dates_of(today.calendar, book.calendar))
    book = replace(book, calendar=book.calendar.as_known_today())
    return _with_downtime(book, news) if book.dated else _with_late_starts(book, news)


def _line_today(line: Line, before: Line) -> Line:
    free = before.available_from if line.available_from is None else line.available_from
    return _with_dates_of(replace(line, available_from=free), before)


def _with_dates_of(owner: Dated, other: Dated) -> Dated:
    """An export that has downtime of its own knows nothing of the stops that the planner entered."""
    downtime = {(down.start, down.end): down for down in (*other.downtime, *owner.downtime)}
    overtime = dict.fromkeys((*other.overtime, *owner.overtime))
    return replace(owner, downtime=tuple(downtime.values()), overtime=tuple(overtime))


def _with_downtime(book: OrderBook, news: News) -> OrderBook:
    def stopped(owner: Dated, name: str) -> Dated:
        kept: list[Downtime] = [
            replace(down, end=until)
            for down in owner.downtime
            if (until := news.repaired.get(Stop(down.start, down.end, name), down.end)) > down.start
        ]
        known = {(down.start, down.end) for down in kept}
        added: list[Downtime] = [
            Downtime(start, end, _("Line stopped"))
            for start, end, line in dict.fromkeys(news.stops)
            if line == name and isinstance(start, datetime) and isinstance(end, datetime) and (start, end) not in known
        ]
        return replace(owner, downtime=(*kept, *added))

    lines = tuple(stopped(line, line.name) if line.name else line for line in book.lines)
    return replace(book, calendar=stopped(book.calendar, ""), lines=lines)


def _with_late_starts(book: OrderBook, news: News) -> OrderBook:
    """With no calendar, a stop that has not ended says when its line is free."""
    if not (running := [stop for stop in news.stops if not news.is_past(stop.end)]):
        return book
    lines = []
    for line in book.all_lines:
        ends = [stop.end for stop in running if stop.line in ("", line.name)]
        lines.append(replace(line, available_from=max([*ends, line.available_from or 0.0])))
    return replace(book, lines=tuple(lines))
