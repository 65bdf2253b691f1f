"""Quoting a rush order against a plan, without rearranging the plan's other orders."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..language import _
from ..model.book import Order, Product
from ..model.calendar import SAME_TIME, Hours, Moment
from ..model.costing import Costing, cost_book
from ..model.plan import Plan, Run
from ..solver.instance import Indices
from .placing import Sequencer, Slip, cheapest_on_time, slips, soonest_at_each_cut, soonest_ends, work_done


class Offer(NamedTuple):
    """A date that can be promised. `plan` is for the book with the order in it, due then."""

    due: Moment
    plan: Plan
    extra_cost: float
    slipped: list[Slip]


class Quote(NamedTuple):
    earliest: Offer  # makes no other order later against its due time
    wanted: Offer | None  # None if the wanted date cannot be met even by running the order first
    soonest: Moment  # if it runs first


class _Trial:
    """The plan's book with one more order, and the plan's sequence in it."""

    def __init__(self, plan: Plan, order: Order) -> None:
        self.before = plan
        self.costing = cost_book(replace(plan.book, orders=(*plan.book.orders, order)))
        self.sequencer, index = Sequencer(self.costing), self.costing.index[order.name]
        sequence = self.sequencer.plant.sequences_from(plan)[0]
        self.others = self.sequencer.free_part(sequence[sequence != index])
        self.index = int(self.sequencer.free.searchsorted(index))
        self.ends = soonest_at_each_cut(self.sequencer.instance, self.others, self.index)

    def deadlines(self) -> Hours:
        """By order of the instance: its due time or, if it is late, the end that it has now."""
        late = dict(zip(self.before.names, np.maximum(self.before.lateness, 0.0), strict=True))
        return self.sequencer.instance.orders["due"] + [
            late.get(self.costing.orders[index].name, 0.0) for index in self.sequencer.free
        ]

    def latest_ends(self, sequence: Indices) -> Hours:
        """How late each order of `sequence` may end, so that neither it nor a later one passes its deadline."""
        work = work_done(self.sequencer.instance, sequence)
        return work + np.minimum.accumulate((self.deadlines()[sequence] - work)[::-1])[::-1]

    def harmless_cut(self) -> int:
        """Where the order ends soonest without pushing any later one past its deadline."""
        instance, orders = self.sequencer.instance, self.sequencer.instance.orders[self.others]
        setups = instance.setups["hours"][instance.orders["product"][self.index], orders["product"]]
        room = np.append(self.latest_ends(self.others) - orders["hours"] - setups, np.inf)
        return int(np.where(self.ends <= room + SAME_TIME, self.ends, np.inf).argmin())

    def offer(self, due: Moment, plan: Plan) -> Offer:
        without = self.sequencer.plan(self.others, Run("manual"))
        return Offer(due, plan, plan.total_cost - without.total_cost, slips(self.before, plan))

    def moment(self, cut: int) -> Moment:
        return self.costing.clock.moment(self.sequencer.free_from + self.ends[cut], ending=True)

    def plan_by_deadlines(self, sequence: Indices) -> Plan:
        """The optimal timing of `sequence`, pulled forward wherever an order would pass its deadline."""
        sequencer = self.sequencer
        plan = sequencer.plan(sequence, Run("manual"))
        latest = np.maximum(self.latest_ends(sequence), soonest_ends(sequencer.instance, sequence))
        ends = np.minimum(plan.ends, np.append(sequencer.frozen_ends, sequencer.free_from + latest))
        return replace(plan, schedules=(replace(plan.schedules[0], ends=ends),))


def rush_order(
    costing: Costing, name: str, product: str, quantity: float, due: Moment, hours: float | None = None
) -> Order:
    """An order that takes from its product's other orders, unit for unit, whatever the Products sheet does not give."""
    facts = next((known for known in costing.book.products if known.name == product), Product(product))

    def like_the_others(field: str, given: float | None) -> float | None:
        others = [
            order for order in costing.book.orders if order.product == product and getattr(order, field) is not None
        ]
        if given is not None or not others:
            return None
        return float(
            quantity * sum(getattr(order, field) for order in others) / sum(order.quantity for order in others)
        )

    rates = {
        "holding": like_the_others("holding", facts.holding),
        "tardiness": like_the_others("tardiness", facts.tardiness),
    }
    return Order(
        name,
        product,
        due,
        quantity,
        hours or like_the_others("hours", facts.rate),
        holding=rates["holding"],
        tardiness=rates["tardiness"],
    )


def quote(plan: Plan, order: Order) -> Quote:
    """What can be promised for `order`, whose `due` is the date wanted."""
    if order.name in plan.costing.index:
        raise InputError(_("The book already has an order “{order}”.", order=order.name))
    trial = _Trial(plan, order)
    wanted = cheapest_on_time(trial.sequencer, trial.others, trial.index)
    # The date decides which forecast the order is netted from, so it is found again until it stands.
    promised, due = trial, order.due
    for _attempt in range(5):
        if (found := _whole_second_after(promised)) == due:
            break
        promised, due = _Trial(plan, replace(order, due=found)), found
    earliest = promised.plan_by_deadlines(np.insert(promised.others, promised.harmless_cut(), promised.index))
    as_wanted = trial.offer(order.due, wanted) if wanted else None
    return Quote(promised.offer(due, earliest), as_wanted, trial.moment(int(trial.ends.argmin())))


def _whole_second_after(trial: _Trial) -> Moment:
    """The harmless end as a due time. Dates are kept to the second, so it is rounded up."""
    clock, end = trial.costing.clock, trial.sequencer.free_from + trial.ends[trial.harmless_cut()]
    moment = clock.moment(end, ending=True)
    return moment if clock.hours(moment) > end - SAME_TIME else clock.moment(end + 1 / 3600, ending=True)
