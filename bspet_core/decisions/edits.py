"""The planner's own changes to a plan. Each gives a new plan, whose book holds the change.

The planner may overrule a promise or a forbidden changeover. The new plan's `broken` then says so.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from ..errors import PlannerError
from ..language import _, listing
from ..model.book import OrderBook, Placement
from ..model.calendar import DAY, Moment
from ..model.costing import cost_book
from ..model.eligibility import Eligibility
from ..model.holds import with_holds
from ..model.plan import Plan
from ..model.run import Run
from ..model.tasks import Task
from ..phrases import label
from ..sequencer import retime
from .dropping import dropped
from .pin_rounding import on_whole_seconds

MOST_YEARS_AHEAD = 20


def move(plan: Plan, names: Collection[str], line: int, start: Moment) -> Plan:
    """Drop these tasks, in their present sequence, at `start` on line number `line`, and pin them where they land.

    On idle time they land as dropped, and on another task at its nearer edge. Frozen work, their releases and other
    pins take them to the nearest time that is free. Their batches' other steps follow as far as they must, and so of
    several steps of one batch only the first is pinned.
    """
    named = sorted(_tasks(plan, names), key=lambda task: -plan.costing.index[task.name])
    tasks = sorted({task.batch: task for task in named}.values(), key=lambda task: plan.places[task.name])
    _check_moment(plan, start)
    _check_line(plan, tasks, line)
    start, target = max(start, plan.book.start or 0.0), plan.costing.lines[line]
    costing = cost_book(with_holds(plan.costing, [task.placement(target.name, None, start) for task in tasks]))
    run = [costing.index[task.name] for task in tasks]
    if not (landed := dropped(plan, costing, run, line, costing.lines[line].clock.hours(start))):
        cause = _("{orders} cannot go there: frozen or pinned work leaves no time. Unpin its other steps first.")
        raise PlannerError(cause.format(orders=listing(map(label, tasks), 3)))
    lines = (replace(own, pinned=limits.line.pinned) for own, limits in zip(costing.lines, landed.limits, strict=True))
    return pin(landed.plan().priced_by(replace(costing, lines=tuple(lines))), [task.name for task in tasks])


def pin(plan: Plan, names: Collection[str]) -> Plan:
    """Hold these tasks on their lines, at the times at which they start now."""
    indices = {plan.costing.index[task.name] for task in _tasks(plan, names)}
    if plan.book.dated:
        plan, indices = on_whole_seconds(plan, indices)
    holds = []
    for task in (plan.costing.tasks[index] for index in sorted(indices)):
        number, position = plan.places[task.name]
        start = plan.costing.lines[number].clock.moment(plan.schedules[number].starts[position])
        holds.append(_hold(plan, task, task.frozen, start))
    return replace(plan, run=_by_hand(plan)).priced_by(cost_book(with_holds(plan.costing, holds)))


def unpin(plan: Plan, names: Collection[str]) -> Plan:
    """Let these tasks go. They keep their places in the sequence until the next search."""
    pinned = (task for task in _tasks(plan, names) if task.pinned_start is not None)
    return _holding(plan, (_hold(plan, task, task.frozen, None) for task in pinned))


def freeze_through(plan: Plan, name: str) -> Plan:
    """Freeze this task's line up to and including it, and no further."""
    number, last = plan.places[_tasks(plan, [name])[-1].name]
    ranks = [(task, at + 1 if at <= last else None) for at, task in enumerate(plan.schedules[number].tasks)]
    return _holding(plan, (_hold(plan, task, rank, task.pinned_start) for task, rank in ranks if rank or task.frozen))


def unfreeze(plan: Plan, keep: Collection[str] = ()) -> Plan:
    """Free the frozen tasks of every line, but for those in `keep`. Pins stay."""
    frozen = (task for task in plan.costing.tasks if task.frozen and task.name not in keep)
    return _holding(plan, (_hold(plan, task, None, task.pinned_start) for task in frozen))


def promise(plan: Plan, name: str, latest_end: Moment | None) -> Plan:
    """Give the order of this name, or of this task, a latest end or none. The sequence stays."""
    if latest_end is not None:
        _check_moment(plan, latest_end)
    if name in plan.places or all(order.name != name for order in plan.book.orders):
        order = _tasks(plan, [name])[0].order
        if all(known.name != order.name for known in plan.book.orders):
            raise PlannerError(_("{order} is a forecast, so it cannot be promised. Pin it instead.", order=order.name))
        name = order.name
    return _retimed(plan, with_promise(plan.book, name, latest_end))


def with_promise(book: OrderBook, name: str, latest_end: Moment | None) -> OrderBook:
    facts: dict[str, Any] = {"latest_end": latest_end, "promised_by_hand": latest_end is not None}
    orders = (replace(order, **facts) if order.name == name else order for order in book.orders)
    return replace(book, orders=tuple(orders))


def _check_line(plan: Plan, tasks: Sequence[Task], number: int) -> None:
    lines, where = plan.book.all_lines, Eligibility(plan.book, [task.unplaced() for task in tasks])
    if not 0 <= number < len(lines):
        raise PlannerError(_("The plan has no such line."))
    for task, allowed, eligible in zip(where.tasks, where.allowed.T, where.eligible.T, strict=True):
        if allowed[number]:
            continue
        facts = {"order": label(task), "line": lines[number].name, "product": task.product, "step": task.step}
        if eligible[number]:
            why = _("{order} cannot go on {line}, which has no rate for {product}.", **facts)
        elif task.step:
            why = _("{order} cannot go on {line}, which is not among its lines for the step {step}.", **facts)
        elif task.lines and lines[number].name not in task.lines:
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


def _tasks(plan: Plan, names: Collection[str]) -> list[Task]:
    """In running order. The name of an order or a batch stands for all its tasks."""
    wanted = {names} if isinstance(names, str) else set(names)
    running = (task for schedule in plan.schedules for task in schedule.tasks)
    tasks = [task for task in running if not wanted.isdisjoint(_names_of(task))]
    if unknown := wanted.difference(*map(_names_of, tasks)):
        raise PlannerError(_("The plan does not make {orders}.", orders=listing(sorted(unknown))))
    if not tasks:
        raise PlannerError(_("Choose an order first."))
    return tasks


def _names_of(task: Task) -> tuple[str, str, str]:
    return task.name, task.batch.name, task.order.name


def _hold(plan: Plan, task: Task, frozen: int | None, pinned_start: Moment | None) -> Placement:
    """On its present line."""
    return task.placement(plan.costing.lines[plan.places[task.name][0]].name, frozen, pinned_start)


def _holding(plan: Plan, holds: Iterable[Placement]) -> Plan:
    return _retimed(plan, with_holds(plan.costing, holds))


def _retimed(plan: Plan, book: OrderBook) -> Plan:
    return plan if book == plan.book else replace(retime(cost_book(book), plan), run=_by_hand(plan))


def _by_hand(plan: Plan) -> Run:
    return Run("manual", plan.run.seed)  # the seed keeps the chances of being on time comparable
