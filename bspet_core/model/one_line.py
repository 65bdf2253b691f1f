"""Planning one line of a plant by itself."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..language import _
from .book import Order, OrderBook
from .eligibility import Eligibility, Flags


def only_line(book: OrderBook, name: str) -> OrderBook:
    """The book of this line alone, with every order that may go on it, and a warning that counts the rest.

    Raises InputError if an order that may go there has steps on other lines too.
    """
    number = [line.name for line in book.lines].index(name)
    held_elsewhere = {placement.order for placement in book.placements if placement.line not in ("", name)}
    expected = [
        Order("", forecast.product, forecast.due, lines=(forecast.line,) if forecast.line else ())
        for forecast in book.forecasts
    ]
    stays = _may_go(book, [*book.orders, *expected], number).tolist()
    orders = tuple(
        _limited(order, name)
        for order, staying in zip(book.orders, stays, strict=False)
        if staying and order.name not in held_elsewhere
    )
    forecasts = tuple(
        entry for entry, staying in zip(book.forecasts, stays[len(book.orders) :], strict=True) if staying
    )
    warnings = book.warnings
    if left_out := len(book.orders) - len(orders):
        warnings += (
            _("Line {line} is planned. {count} orders of other lines are left out.", line=name, count=left_out),
        )
    return replace(
        book,
        orders=orders,
        forecasts=forecasts,
        products=tuple(replace(product, lines=()) for product in book.products),
        routes=tuple(replace(way, lines=()) for way in book.routes if not way.lines or name in way.lines),
        lines=(book.lines[number],),
        placements=tuple(placement for placement in book.placements if placement.order not in held_elsewhere),
        warnings=warnings,
    )


def _may_go(book: OrderBook, orders: Sequence[Order], number: int) -> Flags:
    where = Eligibility.of_orders(book, orders)
    owners = np.cumsum([task.is_first for task in where.tasks], dtype=int) - 1
    fits = where.possible[number]
    here, elsewhere = (np.bincount(owners, flags, len(orders)) > 0 for flags in (fits, ~fits))
    if (here & elsewhere).any():
        raise InputError(
            _(
                "Line {line} cannot be planned alone, because “{product}” also has steps on other lines.",
                line=book.lines[number].name,
                product=orders[int((here & elsewhere).argmax())].product,
            )
        )
    return here


def _limited(order: Order, line: str) -> Order:
    steps = tuple(replace(step, lines=()) for step in order.steps)
    return replace(order, lines=(line,) if order.lines else (), steps=steps)
