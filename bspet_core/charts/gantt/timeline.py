"""A Gantt chart's horizontal axis, which all lines share whatever their calendars."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from operator import itemgetter

from ...model.book import OrderBook
from ...model.calendar import HOUR, Moment

Span = tuple[float, float]
DAY_HOURS, WEEK_HOURS = 24, 168


class Timeline:
    """A place on the axis is the hours that a wall clock has run since the midnight before the book's start.

    So every day is 24 wide, even when the clocks change. A numeric book's hours are their own places.
    """

    def __init__(self, book: OrderBook) -> None:
        self.origin = book.start and datetime.combine(book.start, time(0))
        self.start = self.x(book.start or 0.0)

    def x(self, moment: Moment) -> float:
        if isinstance(moment, datetime):
            assert self.origin
            return round((moment - self.origin) / HOUR, 5)
        return round(float(moment), 9)

    def span(self, since: Moment, until: Moment) -> Span:
        return self.x(since), max(self.x(since), self.x(until))

    def moment(self, x: float) -> Moment:
        return self.origin + timedelta(seconds=round(3600 * x)) if self.origin else x


def within(spans: list[Span], since: float, until: float) -> list[Span]:
    """The parts of these separate, ordered spans that lie between two places."""
    first, stop = bisect_right(spans, since, key=itemgetter(1)), bisect_left(spans, until, key=itemgetter(0))
    return [(max(opens, since), min(closes, until)) for opens, closes in spans[first:stop]]


def gaps(spans: Iterable[Span], since: float, until: float) -> list[Span]:
    """What none of the spans covers between two places."""
    found, reached = [], since
    for opens, closes in [*sorted(spans), (until, until)]:
        if reached < min(opens, until):
            found.append((reached, min(opens, until)))
        reached = max(reached, closes)
    return found
