"""Small plans to decide on: ones to check by hand, and random ones with every kind of rule."""

from dataclasses import replace
from datetime import datetime, time, timedelta

import numpy as np

from bspet_core.decisions.edits import freeze_through, pin, promise
from bspet_core.model.book import Forecast, Order, OrderBook, Product, Stock
from bspet_core.model.calendar import Calendar, Downtime, Shift
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line
from bspet_core.sequencer import due_date_plan, retime

MONDAY = datetime(2026, 3, 2, 8)
SETUPS = {"setup_times": SetupTable.of([("*", "*", 1.0)]), "setup_costs": SetupTable.of([("*", "*", 50.0)])}
TWO_LINES = (Line("L1"), Line("L2"))


def shifts(opens, closes, days=5):
    return tuple(Shift(weekday, time(opens), time(closes)) for weekday in range(days))


DAYS = {"start": MONDAY, "calendar": Calendar(shifts(8, 16))}


def march(day, hour=0, minute=0):
    return datetime(2026, 3, day, hour, minute)


def forbidding(*pairs):
    return {"allowed_changeovers": SetupTable.of([(source, target, 0.0) for source, target in pairs])}


def order(name, due, hours=2.0, product="x", **more):
    due = due if isinstance(due, datetime) else float(due)
    return Order(name, product, due, **{"hours": hours, "holding": 1.0, "tardiness": 1.0} | more)


def planned(*orders, running=None, **book):
    """The plan that runs the orders as listed, or as `running` has them under each line's name."""
    costing = cost_book(OrderBook(orders, **book))
    return retime(costing, running or list(costing.index))


def starts(plan):
    return {step.name: step.start for step in plan.steps}


def random_plan(seed, *, extras=True):
    """Two or three lines with unlike shifts, busy enough for late orders. It keeps its promises, pins and freezes.

    `extras` are batches, stock and a forecast.
    """
    draw = np.random.default_rng(seed)
    products = ("a", "b", "c")
    lines = tuple(
        Line(
            f"L{number + 1}",
            rates={product: float(draw.uniform(15, 45)) for product in products},
            unable=frozenset(products[:number][-1:]),
            running_cost=float(draw.uniform(0, 3)),
            shifts=pattern,
            downtime=(Downtime(march(3, 15), march(3, 19)),) if number == 1 else (),
        )
        for number, pattern in enumerate((shifts(8, 16), shifts(6, 18, 6), shifts(22, 6))[: draw.integers(2, 4)])
    )
    orders = tuple(
        Order(
            f"O{number}",
            str(draw.choice(products)),
            march(2, 12) + timedelta(hours=int(draw.integers(0, 50))),
            float(draw.integers(40, 220)),
            release=MONDAY + timedelta(hours=int(draw.integers(0, 30))) if draw.random() < 0.2 else None,
        )
        for number in range(12)
    )
    pairs = [(source, target) for source in products for target in products if source != target]
    book = OrderBook(
        orders,
        tuple(
            Product(name, holding=0.01, tardiness=0.08, max_batch=120.0 if extras and name == "b" else None)
            for name in products
        ),
        SetupTable.of((*pair, float(draw.uniform(0.1, 2))) for pair in pairs),
        SetupTable.of((*pair, float(draw.uniform(0, 20))) for pair in pairs),
        forecasts=(Forecast("c", 800.0, march(5)),) if extras else (),
        start=MONDAY,
        lines=lines,
        stock=(Stock("a", float(draw.integers(50, 300))),) if extras else (),
        safety_time=float(draw.choice([0, 0, 1])),
        goal=str(draw.choice(["cost", "cost", "on-time"])),
    )
    return _with_rules(due_date_plan(cost_book(book)), pairs, draw)


def _with_rules(plan, pairs, draw):
    used = {(a.product, b.product) for line in plan.schedules for a, b in zip(line.tasks, line.tasks[1:], strict=False)}
    unused = [pair for pair in pairs if pair not in used]
    plan = retime(cost_book(replace(plan.book, **forbidding(*unused[:1]))), plan)
    if draw.random() < 0.4:
        plan = freeze_through(plan, plan.names[0])
    if draw.random() < 0.6:
        plan = pin(plan, [str(draw.choice(plan.names))])
    safe = [step for step in plan.steps if not (step.late_hours or step.task.order.forecast or step.task.batch.is_part)]
    for step in safe[:: int(draw.integers(2, 5))]:
        plan = promise(plan, step.name, step.task.due)
    assert not plan.broken
    return plan


def running(plan):
    return {schedule.line.name: schedule.names for schedule in plan.schedules}


def every_place(plan, name, costing):
    """The plan with this order taken out and put in at each place of each of its lines, with that line's number."""
    for number in costing.lines_for(costing.index[name]):
        line = costing.lines[number]
        others = {key: [other for other in names if other != name] for key, names in running(plan).items()}
        for cut in range(len(line.frozen), len(others[line.name]) + 1):
            yield number, others | {line.name: [*others[line.name][:cut], name, *others[line.name][cut:]]}


def earliest_ends(costing, lines):
    """Each order's end, to the second, when nothing waits; None if that breaks a rule. A loop to check against."""
    ends = {}
    for line in costing.lines:
        now, mounted = line.available_from, -1
        for name in lines[line.name]:
            index = costing.index[name]
            start = max(now + line.setups.hours[mounted, line.state[index]], line.ready[index])
            now = start + line.hours[index]
            missed = now > line.latest[index] + 1e-7 or start > line.pinned[index] + 1e-7
            if missed or line.setups.forbidden[mounted, line.state[index]]:
                return None
            mounted, ends[name] = line.state[index], line.clock.moment(now, ending=True)
    return ends


def delays_nobody(plan, ends):
    """Whether each order of `plan` is on time at these ends, or no later than it was."""
    return all(ends[step.name] <= max(step.end, step.task.due) for step in plan.steps)


def assert_possible(plan):
    """No overlap, and nothing before its release."""
    for schedule in plan.schedules:
        free_at = np.append(schedule.line.available_from, schedule.ends)[:-1]
        assert (schedule.ends - schedule.hours - schedule.setup_hours >= free_at - 1e-6).all()
        assert (schedule.starts >= schedule.line.ready[schedule.sequence] - 1e-6).all()
    assert sorted(plan.names) == sorted(plan.costing.index)
