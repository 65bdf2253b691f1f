"""Freezing and pinning: writing into a book where the planner holds its orders."""

from collections.abc import Iterable
from dataclasses import replace

from .book import Order, OrderBook, Placement
from .costing import Costing
from .forecasts import periods


def with_holds(costing: Costing, holds: Iterable[Placement]) -> OrderBook:
    """The book with each of these orders of the costing held as given. One with no Frozen and no pin is let go.

    A hold goes into the order's own Frozen and Pinned start where nothing is lost by that: it is a whole firm order
    with one line, of a product with no stock. Any other is kept as a placement.
    """
    book = costing.book
    stocked = {entry.product for entry in book.stock}
    placements = {placement.order: placement for placement in book.placements}
    orders = {order.name: order for order in book.orders}
    frozen_forecasts = {name for forecast, name, _firm in periods(book) if forecast.frozen}
    for hold in holds:
        index = costing.index[hold.order]
        made, was_placed = costing.orders[index], placements.pop(hold.order, None) is not None
        own = orders.get(made.whole_name)
        holds_itself = _is_held(own) if own else made.whole_name in frozen_forecasts
        loses_nothing = not was_placed and len(costing.lines_for(index)) == 1 and made.product not in stocked
        if own and not made.batch_of and (loses_nothing or not _is_held(hold)):
            orders[own.name] = replace(own, frozen=hold.frozen, pinned_start=hold.pinned_start)
        elif _is_held(hold):
            placements[hold.order] = hold
        elif holds_itself:
            placements[hold.order] = Placement(hold.order)
    return replace(book, orders=tuple(orders.values()), placements=tuple(placements.values()))


def _is_held(entry: Order | Placement) -> bool:
    return bool(entry.frozen) or entry.pinned_start is not None
