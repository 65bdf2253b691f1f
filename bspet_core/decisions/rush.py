"""Quoting a rush order against a plan, without rearranging the plan's other orders or breaking its promises."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..language import _
from ..model.book import Order, OrderBook, OrderStep
from ..model.calendar import SAME_TIME, Moment
from ..model.costing import Costing, cost_book
from ..model.demand import ROUNDING, catalogue
from ..model.forecasts import forecast_orders
from ..model.plan import Plan
from ..model.plant import Product
from ..model.routes import Routes
from ..model.tasks import Task
from .arrangement import Arrangement
from .comparing import Slip, newly_late, slips
from .confidence import chance_by, ready_with
from .edits import pin
from .placing import place_cheapest, place_soonest

SURE = 0.9  # the chance of being on time that makes a date a safe one
NOTICEABLE = 0.05  # a fall in an offer's chance that the planner must see before accepting


@dataclass(frozen=True, eq=False)
class Offer:
    """A date that can be promised. `order` has it as its due time and latest end, and `plan` has the order in it.

    `restocked` are the orders whose stock it takes, and which the plan makes instead. `from_forecast` is the quantity
    of forecast that it replaces. An offer that `is_pinned` is made well before its date, and held there, since a
    search would otherwise time it just in time and use up its margin.
    """

    order: Order
    plan: Plan
    before: Plan
    extra_cost: float
    slipped: list[Slip]
    restocked: tuple[str, ...]
    newly_late: tuple[str, ...]
    from_forecast: float
    is_pinned: bool = False

    @property
    def due(self) -> Moment:
        return self.order.due

    @cached_property
    def chance(self) -> float:
        """Of being ready by its date, when times vary."""
        return chance_by(self.plan, self.order.name, self.due)

    @property
    def tasks(self) -> list[Task]:
        """None if stock covers it all."""
        return [self.plan.costing.tasks[index] for index in self.plan.costing.tasks_of.get(self.order.name, ())]

    @property
    def batches(self) -> list[str]:
        return [task.batch.name for task in self.tasks if task.is_last]

    @property
    def lines(self) -> list[str]:
        """In the sequence of its steps."""
        steps = list(dict.fromkeys(task.step for task in self.tasks))
        used = sorted((steps.index(task.step), self.plan.places[task.name][0]) for task in self.tasks)
        return list(dict.fromkeys(self.plan.costing.lines[number].name for _step, number in used))

    @property
    def from_stock(self) -> float:
        return _cover(self.plan.costing).get(self.order.name, 0.0)


class Quote(NamedTuple):
    """Each offer is None where there is none that keeps the hard rules."""

    earliest: Offer | None  # the first date that delays no firm order
    wanted: Offer | None
    soonest: Offer | None  # the first date at all; looked for only if the wanted one cannot be met
    sure: Offer | None  # the first date that delays no firm order, and is met with a chance of SURE


def rush_order(
    costing: Costing,
    name: str,
    product: str,
    quantity: float,
    due: Moment,
    hours: float | None = None,
    customer: str = "",
) -> Order:
    """An order that takes from its product's other orders, unit for unit, whatever the plant's data do not give.

    `hours` is its processing time. It does not apply to a product that is made in steps.
    """
    book = costing.book
    facts = catalogue(book).get(product, Product(product))
    others = [order for order in book.orders if order.product == product]

    def like_the_others(field: str, *, given: bool) -> float | None:
        known = [order for order in others if getattr(order, field) is not None and order.quantity]
        if given or not known:
            return None
        return float(quantity * sum(getattr(order, field) for order in known) / sum(order.quantity for order in known))

    has_line_rates = any(product in line.rates for line in book.lines)
    only_orders_name_lines = not (facts.lines or has_line_rates) and all(order.lines for order in others)
    order = Order(
        name,
        product,
        due,
        quantity,
        customer=customer,
        holding=like_the_others("holding", given=facts.holding is not None),
        tardiness=like_the_others("tardiness", given=facts.tardiness is not None),
        waiting=like_the_others("waiting", given=facts.waiting is not None),
        tool=others[-1].tool if others and not facts.tool and all(order.tool for order in others) else "",
        operators=_most([order.operators for order in others]) if facts.operators is None else None,
    )
    if is_made_in_steps(book, product):
        return order if Routes(book).of_product(product).is_shared else replace(order, steps=_steps(others, quantity))
    return replace(
        order,
        hours=hours or like_the_others("hours", given=has_line_rates or facts.rate is not None),
        lines=tuple(dict.fromkeys(line for order in others for line in order.lines if only_orders_name_lines)),
        setup_hours=_most([order.setup_hours for order in others]),
    )


def is_made_in_steps(book: OrderBook, product: str) -> bool:
    """Whether the product has a route, or an order that lists its own steps."""
    has_route = Routes(book).of_product(product).is_shared
    return has_route or any(order.steps for order in book.orders if order.product == product)


def _most(figures: list[float | None]) -> float | None:
    return max((figure for figure in figures if figure is not None), default=None)


def _steps(others: list[Order], quantity: float) -> tuple[OrderStep, ...]:
    """Those of the last order that has most, with their times in proportion."""
    model = max(reversed(others), key=lambda order: len(order.steps))
    scale = quantity / (model.quantity or quantity)
    fresh: dict[str, Any] = {"made": 0.0, "frozen": None, "pinned_start": None}
    return tuple(
        replace(step, hours=step.hours and step.hours * scale, lines=step.lines or model.lines, **fresh)
        for step in model.steps
    )


def quote(plan: Plan, order: Order) -> Quote:
    """What can be promised for `order`, whose `due` is the date wanted. Adopting an offer's plan accepts it."""
    if order.name in plan.costing.index or any(known.name == order.name for known in plan.book.orders):
        raise InputError(_("The book already has an order “{order}”.", order=order.name))
    wanted = _Trial(plan, order, order.due).best_offer()
    soonest = None if wanted else _first_date(plan, order, lambda trial: trial.soonest(harmless=False))
    earliest = _first_date(plan, order, lambda trial: trial.soonest(harmless=True))
    sure = earliest
    if earliest and earliest.chance < SURE:
        sure = _first_date(plan, order, _Trial.surest, since=earliest.due)
    return Quote(earliest, wanted, soonest, sure)


def renewed(offer: Offer, plan: Plan) -> Offer | None:
    """The same date against a later state of the plan. None if it can no longer be had on the terms offered."""
    trial = _Trial(plan, offer.order, offer.due)
    again = trial.surest().offer if offer.is_pinned else trial.best_offer()
    if again is None or len(again.plan.broken) > len(plan.broken):
        return None
    if again.chance < offer.chance - NOTICEABLE or not set(again.restocked) <= set(offer.restocked):
        return None
    delays_no_others = {slip.order for slip in again.slipped} <= {slip.order for slip in offer.slipped}
    return again if delays_no_others and set(again.newly_late) <= set(offer.newly_late) else None


class _Attempt(NamedTuple):
    """When the order could be `ready`, if at all, and the `offer` for the date that was tried, if there is one."""

    ready: Any = None  # a Moment
    offer: Offer | None = None


def _first_date(
    plan: Plan, order: Order, attempt: Callable[["_Trial"], _Attempt], since: Moment | None = None
) -> Offer | None:
    """The date decides what stock the order gets and which forecast it nets, so it is moved on until it stands."""
    first: Any = since or plan.book.start or 0.0
    due = first
    while True:
        trial = _Trial(plan, order, due)
        ready, offer = attempt(trial)
        if ready is not None and ready <= due:
            # The last date may have overshot, since it was worked out with other stock or forecasts.
            sooner = attempt(_Trial(plan, order, ready)) if first < ready < due else _Attempt()
            return sooner.offer if sooner.offer and sooner.ready is not None and sooner.ready <= ready else offer
        later = [moment for moment in (trial.turning_points if ready is None else [ready]) if moment > due]
        if not later:
            return None
        due = min(later)


def _cover(costing: Costing) -> dict[str, float]:
    return {order.name: quantity for order, quantity in costing.from_stock}


def _to_make(costing: Costing) -> dict[str, float]:
    quantities: dict[str, float] = defaultdict(float)
    for task in costing.tasks:
        quantities[task.order.name] += task.quantity * task.is_last
    return quantities


def _forecast(book: OrderBook) -> float:
    return sum(order.quantity for order in forecast_orders(book))


class _Trial:
    """The plan's book with the order promised for `due`. `tasks` are the order's."""

    def __init__(self, plan: Plan, order: Order, due: Moment) -> None:
        self.before, self.order = plan, replace(order, due=due, latest_end=due, by_hand=True, promised_by_hand=True)
        self.costing = cost_book(replace(plan.book, orders=(*plan.book.orders, self.order)))
        self.tasks = self.costing.tasks_of.get(order.name, [])
        was, now = _to_make(plan.costing), _to_make(self.costing)
        self.restocked = [
            known for known, _quantity in plan.costing.from_stock if now[known.name] > was[known.name] * (1 + ROUNDING)
        ]
        self.others_stay = not self.restocked and all(now[name] == quantity for name, quantity in was.items())

    @property
    def turning_points(self) -> list[Any]:
        """The dates from which the order would leave another its stock, or net another forecast."""
        forecasts = [entry for entry in self.before.book.forecasts if entry.product == self.order.product]
        tick: Any = timedelta(minutes=1) if self.before.book.dated else 1e-3
        return [order.due for order in self.restocked] + [entry.due + tick for entry in forecasts]

    def _making_up(self, costing: Costing, *, harmless: bool) -> Arrangement | None:
        """The plan with the orders that lose stock made instead, and with the batches of changed forecasts."""
        arranged, tasks = Arrangement.of(self.before, costing), costing.tasks
        restocked = {order.name for order in self.restocked}
        if any(task.order.name in restocked and task.is_held for task in self.before.costing.tasks):
            return None  # it would no longer be what the planner has held there
        placed = set(np.concatenate(arranged.sequences).tolist()) | set(self.tasks)
        waiting = [index for index, task in enumerate(tasks) if index not in placed or task.order.name in restocked]
        arranged = arranged.without(waiting).requiring(harmless=harmless)
        # Firm orders come before a forecast, which may therefore be late.
        arranged = arranged.excusing([index for index in waiting if tasks[index].order.forecast])
        for _batch, steps in groupby(waiting, lambda index: tasks[index].batch):
            if not (made_up := place_cheapest(arranged, list(steps))):
                return None
            arranged = made_up
        return arranged

    def _placed_soonest(self, costing: Costing, *, harmless: bool) -> Arrangement | None:
        """Whatever its date."""
        arranged = self._making_up(costing, harmless=harmless)
        return arranged and place_soonest(arranged.excusing(self.tasks), self.tasks)

    def soonest(self, *, harmless: bool) -> _Attempt:
        """The time is rounded up to a whole minute in a dated book."""
        if not (placed := self._placed_soonest(self.costing, harmless=harmless)):
            return _Attempt()
        ends: list[Any] = [self.before.book.start or 0.0]
        for number in np.unique(placed.line_of[self.tasks]).tolist():
            end = float(placed.soonest_ends(number)[np.isin(placed.sequences[number], self.tasks)][-1])
            rounded = np.ceil((end - SAME_TIME) * 60) / 60 if self.before.book.dated else end
            ends.append(self.costing.lines[number].clock.moment(rounded, ending=True))
        if (ready := max(ends)) > self.order.due:
            return _Attempt(ready)
        return _Attempt(ready, self.offer(harmless=harmless) or self._offer(placed.plan()))

    def surest(self) -> _Attempt:
        """Made as soon as it delays nobody, and pinned there, which frees it of Days ahead. It is ready once SURE."""
        is_own = np.isin(np.arange(len(self.costing.tasks)), self.tasks)
        lines = tuple(replace(line, earliest=np.where(is_own, -np.inf, line.earliest)) for line in self.costing.lines)
        if not (placed := self._placed_soonest(replace(self.costing, lines=lines), harmless=True)):
            return _Attempt()
        plan = placed.hurrying(self.tasks).plan()
        plan = pin(plan, [self.order.name]) if self.tasks else plan
        ready: Any = ready_with(plan, self.order.name, SURE)
        if isinstance(ready, datetime) and self.tasks:
            ready += timedelta(seconds=60 - ready.second)  # past the second that it was rounded to
        return _Attempt(ready, replace(self._offer(plan), is_pinned=bool(self.tasks)))

    def best_offer(self) -> Offer | None:
        return self.offer(harmless=True) or self.offer(harmless=False)

    def offer(self, *, harmless: bool) -> Offer | None:
        arranged = self._making_up(self.costing, harmless=harmless)
        if arranged and self.tasks:
            arranged = place_cheapest(arranged, self.tasks)
        return self._offer(arranged.plan()) if arranged and arranged.keeps_limits else None

    def _offer(self, plan: Plan) -> Offer:
        return Offer(
            order=self.order,
            plan=plan,
            before=self.before,
            extra_cost=plan.total_cost - self._cost_before(),
            slipped=slips(self.before, plan),
            restocked=tuple(order.name for order in self.restocked),
            newly_late=newly_late(self.before, plan),
            from_forecast=_forecast(self.before.book) - _forecast(plan.book),
        )

    def _cost_before(self) -> float:
        """At the new book's rates where the orders are the same, since one more order shifts default costs."""
        if not self.others_stay:
            return self.before.total_cost
        sequences = Arrangement.of(self.before, self.costing).sequences
        return sum(
            replace(schedule, costing=self.costing, sequence=sequence).costs.total
            for schedule, sequence in zip(self.before.schedules, sequences, strict=True)
        )
