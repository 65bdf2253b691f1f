"""Forecasts as fictitious orders."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from ..language import _, listing
from .book import DELIVERED, Forecast, LeftOut, Order, OrderBook

MONTH = timedelta(days=31)


class Period(NamedTuple):
    """A forecast row, the name of its fictitious order, and the firm orders, open or delivered, that are due in it."""

    forecast: Forecast
    name: str
    firm: list[Order | LeftOut]

    @property
    def ordered(self) -> float:
        return sum(order.delivered + (order.quantity if isinstance(order, Order) else 0.0) for order in self.firm)

    @property
    def rest(self) -> float:
        """What the forecast leaves over after its firm orders."""
        rest = self.forecast.quantity - self.ordered
        return rest if rest > 1e-9 * self.forecast.quantity else 0.0


def periods(book: OrderBook) -> Iterator[Period]:
    several_lines = len(book.lines) > 1
    waiting: dict[tuple[str, str], list[Any]] = defaultdict(list)
    firm_orders: list[Any] = [*book.orders, *_recently_delivered(book)] if book.forecasts else []
    for order in sorted(firm_orders, key=lambda order: order.due, reverse=True):
        for line in ("", *order.lines):
            waiting[order.product, line].append(order)
    taken = {order.name for order in book.orders}
    for forecast in sorted(book.forecasts, key=lambda forecast: forecast.due):
        line = forecast.line if several_lines else ""
        queue, firm = waiting[forecast.product, line], []
        while queue and queue[-1].due <= forecast.due:
            firm.append(queue.pop())
        due = forecast.due
        # The name holds the period's last day, so that it is the same in tomorrow's book.
        last_day = f"{due - timedelta(seconds=1):%Y%m%d}" if isinstance(due, datetime) else f"{due:g}"
        name = "-".join(filter(None, ("F", forecast.product, line, last_day)))
        while name in taken:
            name += "'"
        taken.add(name)
        yield Period(forecast, name, firm)


def _recently_delivered(book: OrderBook) -> Iterator[LeftOut]:
    """An export may list years of deliveries. The first period is taken to be as long as the second, or a month."""
    ends: dict[str, set[Any]] = defaultdict(set)
    for forecast in book.forecasts:
        ends[forecast.product].add(forecast.due)
    begins: dict[str, Any] = {}
    for product, dues in ends.items() if book.start else ():
        first, *later = sorted(dues)
        begins[product] = min(book.start or first, first - (later[0] - first if later else MONTH))
    for row in book.left_out:
        is_dated = row.reason == DELIVERED and row.due is not None
        if is_dated and (row.product not in begins or begins[row.product] < row.due):
            yield row


def rows_to_keep(book: OrderBook) -> list[LeftOut]:
    """The delivered orders that still count against a forecast, and so must be written out with the book."""
    running = (period for period in periods(book) if not has_ended(period.forecast, book))
    rows = {id(row): row for period in running for row in period.firm if isinstance(row, LeftOut) and row.delivered}
    return list(rows.values())


def has_ended(forecast: Forecast, book: OrderBook) -> bool:
    return isinstance(forecast.due, datetime) and book.start is not None and forecast.due <= book.start


def forecast_orders(book: OrderBook) -> Iterator[Order]:
    for period in periods(book):
        row = period.forecast
        if period.rest and not has_ended(row, book):
            lines = (row.line,) if row.line else ()
            yield Order(period.name, row.product, row.due, period.rest, frozen=row.frozen, forecast=True, lines=lines)


def forecast_warnings(book: OrderBook) -> Iterator[str]:
    if ended := [period.name for period in periods(book) if period.rest and has_ended(period.forecast, book)]:
        yield _(
            "These forecasts are for periods that have ended by the start, and are left out: {forecasts}.",
            forecasts=listing(ended, 20),
        )
