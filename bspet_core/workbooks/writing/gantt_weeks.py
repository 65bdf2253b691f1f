"""The export's Gantt chart as pages: a week each, with a strip for each day and line, and the time of day across."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time
from itertools import islice
from statistics import median
from typing import Any, NamedTuple

from ... import phrases
from ...language import _, short_number
from ...model.calendar import DAY, HOUR
from ...model.costing import LineCosting
from ...model.plan import Plan
from .day_pages import DayPage, Piece, stops_within
from .work_periods import work_periods

MOST_WEEKS = 40  # pages
LINES_A_PAGE = 4
DAYS = 7
SHORTEST_DAY = 8  # hours shown
ORDERS_A_STRIP = 6  # of the usual length, in a numeric book

Span = tuple[float, float]


class Strip(NamedTuple):
    """One line's day. Spans are in hours from the day's beginning."""

    line: str
    working: list[Span]
    stops: list[tuple[Span, str]]
    pieces: list[tuple[Span, Piece]]


class Week(NamedTuple):
    """Each day's label and strips."""

    title: str
    days: list[tuple[str, list[Strip]]]


class Chart(NamedTuple):
    """Every strip shows `hours` of its day, with a label each `tick`. `is_cut` if later weeks are left out."""

    weeks: list[Week]
    hours: Span
    tick: float
    is_cut: bool


def chart_of(plan: Plan, pages: list[DayPage]) -> Chart:
    if not plan.book.dated:
        length = _strip_length(plan)
        weeks = list(islice(_numeric_weeks(pages, length), MOST_WEEKS + 1))
        return Chart(weeks[:MOST_WEEKS], (0.0, length), length / 10, len(weeks) > MOST_WEEKS)
    weeks = list(islice(_dated_weeks(plan, pages), MOST_WEEKS + 1))
    strips = [strip for week in weeks for _label, strips in week.days for strip in strips]
    edges = [edge for strip in strips for span in (*strip.working, *dict(strip.pieces)) for edge in span]
    first, last = math.floor(min(edges, default=0)), math.ceil(max(edges, default=24))
    return Chart(weeks[:MOST_WEEKS], (first, max(last, first + SHORTEST_DAY)), 1.0, len(weeks) > MOST_WEEKS)


def _in_groups(items: list[Any]) -> list[list[Any]]:
    """As few pages as hold the lines, about equally full."""
    size = math.ceil(len(items) / math.ceil(len(items) / LINES_A_PAGE))
    return [items[first : first + size] for first in range(0, len(items), size)]


def _dated_weeks(plan: Plan, pages: list[DayPage]) -> Iterator[Week]:
    """Weeks with no work are left out."""
    pieces = {(page.line, page.day): page.pieces for page in pages}
    mondays = sorted({page.day - page.day.weekday() * DAY for page in pages if page.day})
    for monday in mondays:
        days = [monday + offset * DAY for offset in range(DAYS)]
        title = _("Week of {day}", day=phrases.day(monday, year=True))
        for lines in _in_groups(list(plan.costing.lines)):
            if any((line.name, day) in pieces for line in lines for day in days):
                strips = zip(*(_dated_strips(plan, line, days, pieces) for line in lines), strict=True)
                yield Week(title, [(phrases.day(day), list(own)) for day, own in zip(days, strips, strict=True)])


def _dated_strips(
    plan: Plan, line: LineCosting, days: list[date], pieces: dict[tuple[str, date | None], list[Piece]]
) -> Iterator[Strip]:
    periods = work_periods(line.calendar, days[0], days[-1] + DAY)
    free_from: Any = line.clock.moment(line.available_from) if line.available_from else plan.book.start
    for day in days:
        own = [period for period in periods if period.day == day and period.closes > free_from]
        yield Strip(
            line=line.name,
            working=[_span(day, max(period.opens, free_from), period.closes) for period in own],
            stops=[
                (_span(day, stop.start, stop.end), stop.reason) for stop in stops_within(line.calendar.downtime, own)
            ],
            pieces=[(_span(day, piece.start, piece.end), piece) for piece in pieces.get((line.name, day), ())],
        )


def _span(day: date, start: Any, end: Any) -> Span:
    midnight = datetime.combine(day, time(0))
    return (start - midnight) / HOUR, (end - midnight) / HOUR


def _strip_length(plan: Plan) -> float:
    """A round number of hours, in which an order of the usual length has room for its name."""
    wanted = ORDERS_A_STRIP * median([step.hours for step in plan.steps if step.hours] or [1.0])
    power = 10.0 ** math.floor(math.log10(wanted))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= wanted)


def _numeric_weeks(pages: list[DayPage], length: float) -> Iterator[Week]:
    """A numeric book has no days, so a stretch of `length` hours stands for one."""
    pieces: dict[tuple[str, int], list[tuple[Span, Piece]]] = defaultdict(list)
    for page in pages:
        for piece in page.pieces:
            start, end = (moment for moment in (piece.start, piece.end) if isinstance(moment, float))
            first = int(start // length)
            last = min(max(first + 1, math.ceil(end / length - 1e-9)), first + DAYS * (MOST_WEEKS + 1))
            for day in range(first, last):
                span = (max(start - day * length, 0.0), min(end - day * length, length))
                pieces[page.line, day].append((span, piece))
    busy = {day for _line, day in pieces}
    for week in sorted({day // DAYS for day in busy}):
        days = range(DAYS * week, min(DAYS * (week + 1), max(busy) + 1))
        title = _(
            "Hours {first} to {last}", first=short_number(days.start * length), last=short_number(days.stop * length)
        )
        for lines in _in_groups([page.line for page in pages]):
            strips = [[Strip(line, [(0.0, length)], [], pieces.get((line, day), [])) for line in lines] for day in days]
            yield Week(title, [(phrases.when(day * length), own) for day, own in zip(days, strips, strict=True)])
