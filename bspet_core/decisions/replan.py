"""Tomorrow's replan: carry a plan's book forward to a later start."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from ..errors import InputError
from ..language import _
from ..model.book import Order, OrderBook
from ..model.calendar import SAME_TIME, Moment
from ..model.forecasts import periods
from ..model.plan import Plan
from .edits import with_frozen


class Progress(NamedTuple):
    """What the line has done: the quantity still to make of each order, and the product that it is set up for."""

    remaining: Mapping[str, float]
    mounted: str


class Change(NamedTuple):
    """An order's place and end in two plans. A side is None where that plan lacks the order."""

    order: str
    old_position: int | None
    new_position: int | None
    old_end: Moment | None
    new_end: Moment
    shift_hours: float | None  # working hours; positive is later


def expected_progress(plan: Plan, start: Moment) -> Progress:
    """Where the line stands at `start` if it has followed the plan. An unfinished changeover counts as not begun."""
    now, mounted, remaining = plan.costing.clock.hours(start), plan.book.current_product, {}
    for step, begins, ends in zip(plan.steps, plan.starts.tolist(), plan.ends.tolist(), strict=True):
        share = 0.0 if ends <= now + SAME_TIME else 1.0 if begins >= now - SAME_TIME else (ends - now) / (ends - begins)
        remaining[step.order.name] = share * step.order.quantity
        if share < 1 or (begins <= now + SAME_TIME and step.setup_hours > 0):
            mounted = step.order.product
    return Progress(remaining, mounted)


def carry_forward(
    plan: Plan, start: Moment, progress: Progress, freeze_hours: float = 0.0, new_orders: Iterable[Order] = ()
) -> OrderBook:
    """The book at `start`. Work in progress, and what the plan starts in the next `freeze_hours`, is frozen."""
    book, now = plan.book, plan.costing.clock.hours(start)
    if now < 0:
        raise InputError(_("The new start lies before the start of the plan."))
    made = {
        order.name: order.quantity - progress.remaining.get(order.name, order.quantity) for order in plan.costing.orders
    }
    left = {order.name: order.quantity - made[order.name] for order in plan.costing.orders}
    passed: Any = None if isinstance(start, datetime) else start

    def moved(moment: Any) -> Any:
        return moment if passed is None or moment is None else moment - passed

    orders = [
        replace(_rest_of(order, left[order.name], book), due=moved(order.due), release=moved(order.release))
        for order in book.orders
        if left[order.name] > 1e-9
    ]
    forecasts = [
        replace(forecast, due=moved(forecast.due), quantity=rest)
        for forecast, name, firm in periods(book)
        # A period that is used up stays, with nothing in it: it marks where the next one begins.
        for rest in [max(0.0, forecast.quantity - made.get(name, 0.0) - sum(made[order.name] for order in firm))]
    ]
    carried = replace(
        book, orders=tuple(orders), forecasts=tuple(forecasts), current_product=progress.mounted, warnings=()
    )
    renamed = {old: new for (_old, old, _firm), (_new, new, _rest) in zip(periods(book), periods(carried), strict=True)}
    open_steps = [
        (step.order, begins)
        for step, begins in zip(plan.steps, plan.starts, strict=True)
        if left[step.order.name] > 1e-9
    ]
    running = [order.name for order, _begins in open_steps if made[order.name] > 1e-9]
    soon = [
        order.name
        for order, begins in open_steps
        if order.frozen or (freeze_hours and begins < now + freeze_hours - SAME_TIME)
    ]
    frozen = [renamed.get(name, name) for name in dict.fromkeys(running + soon)]
    return with_frozen(
        replace(
            carried, orders=_joined(carried.orders, new_orders), start=start if isinstance(start, datetime) else None
        ),
        frozen,
    )


def _rest_of(order: Order, quantity: float, book: OrderBook) -> Order:
    """Less is left to make, but the order still ships whole, so its cost rates stay."""
    if quantity == order.quantity:
        return order
    rest = replace(
        order, quantity=quantity, hours=None if order.hours is None else order.hours * quantity / order.quantity
    )
    product = next((product for product in book.products if product.name == order.product), None)
    if product and order.holding is None and product.holding is not None:
        rest = replace(rest, holding=product.holding * order.quantity)
    if product and order.tardiness is None and product.tardiness is not None:
        rest = replace(rest, tardiness=product.tardiness * order.quantity)
    return rest


def _joined(orders: tuple[Order, ...], new_orders: Iterable[Order]) -> tuple[Order, ...]:
    joined = {order.name: order for order in orders}
    for order in new_orders:
        if joined.setdefault(order.name, order) is not order:
            raise InputError(_("The book already has an order “{order}”.", order=order.name))
    return tuple(joined.values())


def changes(old: Plan, new: Plan, elapsed: float = 0.0) -> list[Change]:
    """Each order of `new` beside its place in `old`. `elapsed` is how far a numeric book's start has moved.

    Places count from 1, and the old ones only among orders that are still in the book.
    """
    kept = [step for step in old.steps if step.order.name in new.costing.index]
    before = {step.order.name: (place, step.end) for place, step in enumerate(kept, 1)}
    rows = []
    for place, (step, end) in enumerate(zip(new.steps, new.ends.tolist(), strict=True), 1):
        old_place, old_end = before.get(step.order.name, (None, None))
        if isinstance(old_end, float):
            old_end -= elapsed
        comparable = old_end is not None and old.book.dated == new.book.dated
        shift = end - new.costing.clock.hours(old_end) if old_end is not None and comparable else None
        rows.append(Change(step.order.name, old_place, place, old_end, step.end, shift))
    return rows
