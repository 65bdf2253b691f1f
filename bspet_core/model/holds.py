"""Freezing and pinning: writing into a book where the planner holds its tasks."""

from collections.abc import Iterable
from dataclasses import replace

from .book import Order, OrderBook, OrderStep, Placement
from .costing import Costing
from .eligibility import placed
from .forecasts import periods


def with_holds(costing: Costing, holds: Iterable[Placement]) -> OrderBook:
    """The book with each of these tasks of the costing held as given. One with no Frozen and no pin is let go.

    A hold goes into the order's own Frozen and Pinned start where nothing is lost by that: it is a whole firm order
    of one step with one line, of a product with no stock. Any other is kept as a placement.
    """
    book, tasks = costing.book, costing.tasks
    stocked = {entry.product for entry in book.stock}
    present = dict(placed(tasks, book.placements))
    placements = dict.fromkeys(book.placements)
    orders = {order.name: order for order in book.orders}
    frozen_forecasts = {name for forecast, name, _firm in periods(book) if forecast.frozen}
    for index, hold in placed(tasks, holds):
        task, was_placed = tasks[index], index in present
        if was_placed:
            del placements[present[index]]
        own = orders.get(task.order.name)
        holds_itself = _is_held(own) or any(map(_is_held, own.steps)) if own else task.order.name in frozen_forecasts
        loses_nothing = not was_placed and len(costing.lines_for(index)) == 1 and task.product not in stocked
        if own and task.name == own.name and (loses_nothing or not _is_held(hold)):
            by_hand = hold.pinned_start is not None and (own.pinned_by_hand or hold.pinned_start != own.pinned_start)
            orders[own.name] = replace(own, frozen=hold.frozen, pinned_start=hold.pinned_start, pinned_by_hand=by_hand)
        elif _is_held(hold):
            placements[task.placement(hold.line, hold.frozen, hold.pinned_start)] = None
        elif holds_itself:
            placements[task.placement()] = None
    return replace(book, orders=tuple(orders.values()), placements=tuple(placements))


def _is_held(entry: Order | OrderStep | Placement) -> bool:
    return bool(entry.frozen) or entry.pinned_start is not None
