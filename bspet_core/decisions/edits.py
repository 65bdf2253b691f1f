"""The planner's own changes to a plan. Each gives a new plan, whose book holds the change.

The planner may overrule a promise or a forbidden changeover. The new plan's `broken` then says so.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from ..errors import PlannerError
from ..language import _, listing
from ..model.book import Order, OrderBook, Placement
from ..model.calendar import DAY, SAME_TIME, Hours, Moment
from ..model.costing import LineCosting, cost_book
from ..model.eligibility import Eligibility
from ..model.holds import with_holds
from ..model.plan import Plan
from ..model.run import Run
from ..model.schedule import Schedule
from ..sequencer import retime
from ..solver.instance import Indices
from .placing import Placer
from .room import Room, soonest_ends, work_done
from .seconds import on_whole_seconds

MOST_YEARS_AHEAD = 20


def move(plan: Plan, names: Collection[str], line: int, start: Moment) -> Plan:
    """Drop these orders, in their present sequence, at `start` on line number `line`, and pin them where they land.

    On idle time they land as dropped, and on another order at its nearer edge. Frozen work, their releases and other
    pins take them to the nearest time that is free.
    """
    orders = _orders(plan, names)
    _check_moment(plan, start)
    _check_line(plan, orders, line)
    start = max(start, plan.book.start or 0.0)
    holds = [Placement(order.name, plan.costing.lines[line].name, pinned_start=start) for order in orders]
    costing = cost_book(with_holds(plan.costing, holds))
    run = [costing.index[order.name] for order in orders]
    placer = Placer.of(plan, costing).without(run)
    room, others = placer.rooms[line], placer.sequences[line]
    idle = _idle_before(plan.schedules[line], {order.name for order in orders})
    cut, landing = _landing(room, others, np.array(run, np.int32), idle, room.line.clock.hours(start))

    sequence = np.insert(others, cut, run)
    starts = soonest_ends(_pinning(room.line, run, landing), sequence)[cut : cut + len(run)] - room.line.hours[run]
    landed = placer.with_line(line, replace(room, line=_pinning(room.line, run, starts)), sequence)
    landed = replace(landed, costing=replace(costing, lines=tuple(room.line for room in landed.rooms)))
    return pin(landed.plan(), [order.name for order in orders])


def _pinning(line: LineCosting, run: Sequence[int] | Indices, starts: float | Hours) -> LineCosting:
    pinned = line.pinned.copy()
    pinned[run] = starts
    return replace(line, pinned=pinned)


def _idle_before(schedule: Schedule, leaving: Collection[str]) -> Hours:
    """For each order that stays, all the idle time that comes before it, from the start of the plan."""
    stays = np.array([name not in leaving for name in schedule.names], bool)
    return (schedule.ends - work_done(schedule.line, schedule.sequence))[stays]


def _landing(room: Room, others: Indices, run: Indices, idle: Hours, dropped: float) -> tuple[int, float]:
    """The place among `others`, and the start there, that are nearest to where the run was dropped."""
    only_pins = replace(_pinning(room.line, run, np.nan), latest=np.full_like(room.ends, np.inf))
    openings = replace(room, line=only_pins).openings(others, run)
    # The others close up where the run has left. Between two of them it may start anywhere in their idle time.
    idle = np.append(room.line.available_from, idle)
    first = np.append(0.0, work_done(room.line, others)) + idle + openings.setup_hours
    snapped = np.clip(dropped, first, first + np.append(np.diff(idle), np.inf))
    # A lot starts late enough for none of its orders to wait for its release, which would break it in two.
    offsets = work_done(room.line, run) - room.line.hours[run]
    unbroken = (room.line.release[run] - offsets + offsets[0]).max()
    starts = np.maximum(np.minimum(snapped, openings.latest_start), np.maximum(openings.soonest_start, unbroken))
    fits = openings.fits & (unbroken <= openings.latest_start + SAME_TIME)
    distance = np.where(fits, np.abs(starts - dropped), np.inf)
    cut = len(others) - int(distance[::-1].argmin())
    return cut, float(starts[cut])


def pin(plan: Plan, names: Collection[str]) -> Plan:
    """Hold these orders on their lines, at the times at which they start now."""
    places = [plan.places[order.name] for order in _orders(plan, names)]
    holds, schedules = [], []
    for schedule in plan.schedules:
        positions, ends = {position for number, position in places if number == schedule.number}, schedule.ends
        if positions and plan.book.dated:
            ends, positions = on_whole_seconds(schedule, positions)
        for position in sorted(positions):
            order, line = schedule.orders[position], schedule.line
            start = line.clock.moment(max(ends[position] - schedule.hours[position], 0.0))
            holds.append(Placement(order.name, line.name, order.frozen, start))
        schedules.append(replace(schedule, ends=ends))
    return Plan.of(schedules, _by_hand(plan)).priced_by(cost_book(with_holds(plan.costing, holds)))


def unpin(plan: Plan, names: Collection[str]) -> Plan:
    """Let these orders go. They keep their places in the sequence until the next search."""
    pinned = (order for order in _orders(plan, names) if order.pinned_start is not None)
    return _holding(plan, (replace(order, pinned_start=None) for order in pinned))


def freeze_through(plan: Plan, name: str) -> Plan:
    """Freeze this order's line up to and including it, and no further."""
    number, last = plan.places[_orders(plan, [name])[-1].name]
    orders = plan.schedules[number].orders
    frozen = [replace(order, frozen=place) for place, order in enumerate(orders[: last + 1], 1)]
    return _holding(plan, frozen + [replace(order, frozen=None) for order in orders[last + 1 :] if order.frozen])


def unfreeze(plan: Plan, keep: Collection[str] = ()) -> Plan:
    """Free the frozen orders of every line, but for those in `keep`. Pins stay."""
    frozen = (order for order in plan.costing.orders if order.frozen and order.name not in keep)
    return _holding(plan, (replace(order, frozen=None) for order in frozen))


def promise(plan: Plan, name: str, latest_end: Moment | None) -> Plan:
    """Give the order, with all its batches, this latest end, or none. The sequence stays."""
    if latest_end is not None:
        _check_moment(plan, latest_end)
    whole_name = plan.costing.orders[plan.costing.index[name]].whole_name if name in plan.places else name
    if all(order.name != whole_name for order in plan.book.orders):
        _orders(plan, [name])
        raise PlannerError(_("{order} is a forecast, so it cannot be promised. Pin it instead.", order=whole_name))
    return _retimed(plan, with_promise(plan.book, whole_name, latest_end))


def with_promise(book: OrderBook, name: str, latest_end: Moment | None) -> OrderBook:
    orders = (replace(order, latest_end=latest_end) if order.name == name else order for order in book.orders)
    return replace(book, orders=tuple(orders))


def free_routes(plan: Plan, orders: Sequence[Order]) -> Eligibility:
    """Where these tasks of the plan could go if nothing held them."""
    tasks = (plan.costing.tasks[plan.costing.index[order.name]] for order in orders)
    return Eligibility(plan.book, [task.unplaced() for task in tasks])


def _check_line(plan: Plan, orders: Sequence[Order], number: int) -> None:
    lines, routes = plan.book.all_lines, free_routes(plan, orders)
    if not 0 <= number < len(lines):
        raise PlannerError(_("The plan has no such line."))
    for order, allowed, eligible in zip(routes.tasks, routes.allowed.T, routes.eligible.T, strict=True):
        if allowed[number]:
            continue
        facts = {"order": order.name, "line": lines[number].name, "product": order.product}
        if eligible[number]:
            why = _("{order} cannot go on {line}, which has no rate for {product}.", **facts)
        elif order.lines and lines[number].name not in order.lines:
            why = _("{order} cannot go on {line}, which is not among the lines that the order names.", **facts)
        else:
            why = _("{order} cannot go on {line}, which does not make {product}.", **facts)
        choices = listing(line.name for line, possible in zip(lines, allowed, strict=True) if possible)
        raise PlannerError(f"{why} " + _("It can go on {lines}.", lines=choices))


def _check_moment(plan: Plan, moment: Moment) -> None:
    start = plan.book.start
    if isinstance(moment, datetime) and start:
        if abs(moment - start) > 366 * MOST_YEARS_AHEAD * DAY:
            raise PlannerError(_("That date is over {years} years from the plan's start.", years=MOST_YEARS_AHEAD))
    elif start:
        raise PlannerError(_("This book has dates, so give a date and a time."))
    elif isinstance(moment, datetime) or not math.isfinite(moment):
        raise PlannerError(_("This book counts hours from the start, so give a number."))


def _orders(plan: Plan, names: Collection[str]) -> list[Order]:
    """In running order. An order's name stands for all its batches."""
    wanted = {names} if isinstance(names, str) else set(names)
    running = (order for schedule in plan.schedules for order in schedule.orders)
    orders = [order for order in running if order.name in wanted or order.whole_name in wanted]
    if unknown := wanted.difference(*((order.name, order.whole_name) for order in orders)):
        raise PlannerError(_("The plan does not make {orders}.", orders=listing(sorted(unknown))))
    if not orders:
        raise PlannerError(_("Choose an order first."))
    return orders


def _holding(plan: Plan, orders: Iterable[Order]) -> Plan:
    """The plan with these orders frozen and pinned as they say, on their present lines."""
    holds = [
        Placement(order.name, plan.costing.lines[plan.places[order.name][0]].name, order.frozen, order.pinned_start)
        for order in orders
    ]
    return _retimed(plan, with_holds(plan.costing, holds))


def _retimed(plan: Plan, book: OrderBook) -> Plan:
    return plan if book == plan.book else replace(retime(cost_book(book), plan), run=_by_hand(plan))


def _by_hand(plan: Plan) -> Run:
    return Run("manual", plan.run.seed)  # the seed keeps the chances of being on time comparable
