"""Forecasts as fictitious orders."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from .book import Forecast, Order, OrderBook


def periods(book: OrderBook) -> Iterator[tuple[Forecast, str, list[Order]]]:
    """Each forecast row, the name of its fictitious order, and the firm orders that are due within its period."""
    several_lines = len(book.lines) > 1
    waiting: dict[tuple[str, str], list[Any]] = defaultdict(list)
    for order in sorted(book.orders, key=lambda order: order.due, reverse=True) if book.forecasts else ():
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
        yield forecast, name, firm


def forecast_orders(book: OrderBook) -> Iterator[Order]:
    """What each period's forecast leaves over after its firm orders."""
    for forecast, name, firm in periods(book):
        rest = forecast.quantity - sum(order.quantity for order in firm)
        if rest > 1e-9 * forecast.quantity:
            lines = (forecast.line,) if forecast.line else ()
            yield Order(name, forecast.product, forecast.due, rest, frozen=forecast.frozen, forecast=True, lines=lines)
