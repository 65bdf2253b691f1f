"""Forecasts as fictitious orders."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from .book import Forecast, Order, OrderBook


def periods(book: OrderBook) -> Iterator[tuple[Forecast, str, list[Order]]]:
    """Each forecast row, the name of its fictitious order, and the firm orders that are due within its period."""
    waiting: dict[str, list[Any]] = defaultdict(list)
    for order in sorted(book.orders, key=lambda order: order.due, reverse=True) if book.forecasts else ():
        waiting[order.product].append(order)
    taken = {order.name for order in book.orders}
    for forecast in sorted(book.forecasts, key=lambda forecast: forecast.due):
        queue, firm = waiting[forecast.product], []
        while queue and queue[-1].due <= forecast.due:
            firm.append(queue.pop())
        due = forecast.due
        # The name holds the period's last day, so that it is the same in tomorrow's book.
        name = f"F-{forecast.product}-" + (
            f"{due - timedelta(seconds=1):%Y%m%d}" if isinstance(due, datetime) else f"{due:g}"
        )
        while name in taken:
            name += "'"
        taken.add(name)
        yield forecast, name, firm


def forecast_orders(book: OrderBook) -> Iterator[Order]:
    """What each period's forecast leaves over after its firm orders."""
    for forecast, name, firm in periods(book):
        rest = forecast.quantity - sum(order.quantity for order in firm)
        if rest > 1e-9 * forecast.quantity:
            yield Order(name, forecast.product, forecast.due, rest, frozen=forecast.frozen, forecast=True)
