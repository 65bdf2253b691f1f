"""What is to be made: orders and forecasts, less what is made or in stock, in batches."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ..errors import InputError
from ..language import N_, _
from .book import MOST_ORDERS, Order, OrderBook
from .forecasts import forecast_orders
from .plant import MOST_PRODUCTS, Product

ROUNDING = 1e-9  # share of a quantity that counts as nothing
_TOO_MANY_ORDERS = N_("The book has over {limit} orders. Plan a shorter period, or one line at a time.")
_TOO_MANY_PRODUCTS = N_("The book has over {limit} products. Plan a shorter period, or one line at a time.")


class Covered(NamedTuple):
    """How much of an order comes from stock."""

    order: Order
    quantity: float


class Demand(NamedTuple):
    """`orders` have the quantity and time that are left to make. `finished` are wholly made, and wait to be shipped."""

    orders: tuple[Order, ...]
    from_stock: tuple[Covered, ...]
    finished: tuple[Order, ...]


def catalogue(book: OrderBook) -> dict[str, Product]:
    """Every product that the book lists, orders or forecasts."""
    named = [*(order.product for order in book.orders), *(forecast.product for forecast in book.forecasts)]
    return {name: Product(name) for name in dict.fromkeys(named)} | {facts.name: facts for facts in book.products}


def demand_of(book: OrderBook) -> Demand:
    wanted = (*book.orders, *forecast_orders(book))
    if not wanted:
        raise InputError(_("There are no orders to plan."))
    products, from_stock = catalogue(book), tuple(_stock_cover(book, wanted))
    covered = {entry.order.name: entry.quantity for entry in from_stock}
    taken = {order.name for order in wanted}
    orders: list[Order] = []
    for order in wanted:
        left = order.quantity - order.made - covered.get(order.name, 0.0)
        if left > ROUNDING * order.quantity or left == order.quantity:
            product = products[order.product]
            for batch in _batches(_rest_of(order, left, product), product, taken):
                orders.append(batch)
                _check_count(len(orders), MOST_ORDERS, _TOO_MANY_ORDERS)
    _check_count(len({order.product for order in orders}), MOST_PRODUCTS, _TOO_MANY_PRODUCTS)
    finished = tuple(order for order in wanted if order.made and order.made >= (1 - ROUNDING) * order.quantity)
    return Demand(tuple(orders), from_stock, finished)


def _check_count(count: int, limit: int, message: str) -> None:
    if count > limit:
        raise InputError(_(message, limit=limit))


def _stock_cover(book: OrderBook, wanted: tuple[Order, ...]) -> Iterator[Covered]:
    """Firm orders first, each kind by due time. What is frozen or pinned is made anyway."""
    stock: dict[str, float] = defaultdict(float)
    for entry in book.stock:
        stock[entry.product] += entry.quantity
    takers = (order for order in wanted if order.product in stock and not order.frozen and order.pinned_start is None)
    for order in sorted(takers, key=lambda order: (order.forecast, order.due)):
        quantity = min(stock[order.product], order.quantity - order.made)
        if quantity > ROUNDING * order.quantity:
            stock[order.product] -= quantity
            yield Covered(order, quantity)


def _rest_of(order: Order, left: float, product: Product) -> Order:
    """Less is left to make, but the order still ships whole, so its cost rates stay."""
    if left == order.quantity:
        return order
    return replace(
        order,
        quantity=left,
        made=0.0,
        hours=_times(order.hours, left / order.quantity),
        holding=_times(product.holding, order.quantity) if order.holding is None else order.holding,
        tardiness=_times(product.tardiness, order.quantity) if order.tardiness is None else order.tardiness,
    )


def _batches(order: Order, product: Product, taken: set[str]) -> Iterator[Order]:
    """The fewest equal batches. The first takes the order's pin, and the others follow it."""
    count = math.ceil(order.quantity / product.max_batch - ROUNDING) if product.max_batch else 1
    if count <= 1:
        yield order
        return
    batch = replace(
        order,
        quantity=order.quantity / count,
        hours=_times(order.hours, 1 / count),
        holding=_times(order.holding, 1 / count),
        tardiness=_times(order.tardiness, 1 / count),
        batch_of=order.name,
    )
    for number in range(1, count + 1):
        name = f"{order.name}#{number}"
        while name in taken:
            name += "'"
        yield replace(batch, name=name)
        if batch.pinned_start is not None:
            batch = replace(batch, release=batch.pinned_start, pinned_start=None)


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor
