"""Random small plants with steps, tools, a crew, operators and days, and an independent checker of plans."""

from datetime import timedelta
from itertools import groupby, pairwise

import numpy as np

from bspet_core.decisions.edits import freeze_through, pin, promise
from bspet_core.model.book import Order, OrderBook, Product
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line, RouteStep, Tool
from bspet_core.sequencer import due_date_plan

from .plants import MONDAY, march, shifts

ROUNDING = timedelta(seconds=1.5)
PRODUCTS = "abc"


def linked_plan(seed):
    """It has late orders, and keeps its rules. The seed's bits choose steps, tools, a crew and operators."""
    draw = np.random.default_rng(seed)
    has_steps, has_tools, has_crew, has_operators = ((seed % 15 + 1) >> bit & 1 for bit in range(4))
    patterns = (shifts(8, 16), shifts(6, 18, 6)) if draw.random() < 0.6 else (shifts(8, 16),) * 2
    lines = tuple(
        Line(
            f"L{number + 1}", float(draw.uniform(25, 45)), shifts=patterns[number % 2], operators=float(1 + number % 2)
        )
        for number in range(4 if has_steps else 3)
    )
    tools = {"a": "T1", "b": "T1", "c": "T2"} if has_tools else {}
    routes = [
        row
        for product in PRODUCTS * has_steps
        for row in (
            RouteStep(product, "Mix", ("L1", "L2")[: 1 + (product != "c")], wait=float(draw.choice([0, 0, 1.5]))),
            RouteStep(product, "Pack", ("L3", "L4"), tool=tools.get(product, "")),
        )
    ]
    orders = tuple(
        Order(
            f"O{number}",
            str(draw.choice(list(PRODUCTS))),
            march(2, 15) + timedelta(hours=int(draw.integers(0, 80))),
            float(draw.integers(40, 180)),
            release=MONDAY + timedelta(hours=int(draw.integers(0, 30))) if draw.random() < 0.2 else None,
        )
        for number in range(10)
    )
    pairs = [(source, target) for source in PRODUCTS for target in PRODUCTS if source != target]
    book = OrderBook(
        orders,
        tuple(
            Product(
                name, holding=0.01, tardiness=0.08, max_batch=120.0 if name == "b" else None, tool=tools.get(name, "")
            )
            for name in PRODUCTS
        ),
        SetupTable.of((*pair, float(draw.uniform(0.3, 2))) for pair in pairs),
        SetupTable.of((*pair, float(draw.uniform(0, 20))) for pair in pairs),
        start=MONDAY,
        lines=lines,
        routes=tuple(routes),
        tools=(Tool("T1", int(draw.choice([1, 1, 2]))),) * has_tools,
        crews=int(draw.choice([1, 1, 2])) if has_crew else None,
        operators=3.0 if has_operators else None,
        lateness=str(draw.choice(["hours", "days"])),
        timing=str(draw.choice(["just-in-time", "early"])),
        days_ahead=[None, None, 1.0][draw.integers(3)],
        goal=str(draw.choice(["cost", "cost", "on-time"])),
    )
    plan = due_date_plan(cost_book(book))
    if draw.random() < 0.4:
        plan = freeze_through(plan, plan.names[0])
    if draw.random() < 0.6:
        plan = pin(plan, [str(draw.choice(plan.names))])
    for order in [order for order in orders if order.name not in late_orders(plan)][:: int(draw.integers(2, 5))]:
        plan = promise(plan, order.name, order.due)
    return plan


def late_orders(plan):
    return {step.task.order.name for step in plan.steps if step.task.is_last and step.end > step.task.due + ROUNDING}


def faults(plan):
    """Each rule that the plan breaks, with a task's name. It reads only the book and the times that the plan shows."""
    book, found = plan.book, set()
    ways = {(way.product, way.step): way for way in book.routes}
    by_name = {step.name: step for step in plan.steps}
    held = {step.task.batch.name for step in plan.steps if step.task.is_held}
    for step in plan.steps:
        task, order = step.task, step.task.order
        if task.step == "Pack":
            mixed = by_name[f"{task.batch.name}@Mix"].end + timedelta(hours=ways[order.product, "Mix"].wait)
            found |= {("step", step.name)} if step.start < mixed - ROUNDING else set()
        ahead = task.is_last and book.days_ahead is not None and task.batch.name not in held
        rules = {
            "line": task.step and step.line not in ways[order.product, task.step].lines,
            "hours": abs(_worked(book, step.line, step.start, step.end) - task.quantity / _line(book, step.line).rate)
            > 1e-3,
            "release": step.start < (order.release or book.start) - ROUNDING,
            "promise": order.latest_end and step.end > order.latest_end + ROUNDING,
            "pin": task.pinned_start and abs(step.start - task.pinned_start) > ROUNDING,
            "days ahead": ahead and _worked(book, step.line, step.end, order.due - timedelta(book.days_ahead)) > 1e-3,
        }
        found |= {(rule, step.name) for rule, is_broken in rules.items() if is_broken}
    return found | set(_between_neighbours(plan)) | set(_overloads(plan))


def _line(book, name):
    return next(line for line in book.lines if line.name == name)


def _worked(book, name, start, end):
    line, days = _line(book, name), [start.date() + timedelta(day) for day in range((end - start).days + 2)]
    spans = [shift.on(day) for day in days for shift in line.shifts if shift.weekday == day.weekday()]
    spans += [(extra.start, extra.end) for extra in line.overtime]
    return sum(max((min(end, closes) - max(start, opens)).total_seconds(), 0) for opens, closes in spans) / 3600


def _by_line(plan):
    return [list(steps) for _line, steps in groupby(plan.steps, lambda step: step.line)]


def _between_neighbours(plan):
    times = {(source, target): hours for source, target, hours in plan.book.setup_times.entries()}
    for before, step in (pair for steps in _by_line(plan) for pair in pairwise(steps)):
        needed = times.get((before.task.product, step.task.product), 0)
        changeover = _worked(plan.book, step.line, step.setup_start, step.start)
        if step.setup_start < before.end - ROUNDING or abs(changeover - needed) > 1e-3:
            yield "overlap", step.name


def _overloads(plan):
    book, uses = plan.book, {}
    tools = {product.name: product.tool for product in book.products}
    for steps in _by_line(plan):
        for tool, run in groupby(steps, lambda step: tools[step.task.product] * (step.task.step != "Mix")):
            together = list(run)
            uses.setdefault(tool, []).append((together[0].setup_start, together[-1].end, 1, together[0].name))
        for step in steps:
            if step.setup_hours:  # a changeover that ends with its shift frees the crew then
                line = _line(book, step.line)
                closings = [
                    shift.on(step.start.date() - timedelta(day))[1] for day in range(4) for shift in line.shifts
                ]
                closings += [extra.end for extra in line.overtime]
                ends = [
                    end for end in closings if end < step.start and _worked(book, step.line, end, step.start) < 1e-6
                ]
                uses.setdefault("crew", []).append((step.setup_start, min([step.start, *ends]), 1, step.name))
            uses.setdefault("operators", []).append((step.start, step.end, _line(book, step.line).operators, step.name))
    limits = {"T1": 1, "T2": 1, "crew": book.crews, "operators": book.operators}
    for resource, limit in (limits | {tool.name: tool.count for tool in book.tools}).items():
        for start, _end, _amount, name in uses.get(resource, []) if limit else []:
            moment = start + ROUNDING
            if sum(amount for since, until, amount, _name in uses[resource] if since <= moment < until) > limit:
                yield resource, name


def others_keep_their_places(before, after, order):
    def others(plan):
        return [[task.name for task in line.tasks if task.order.name != order] for line in plan.schedules]

    return others(before) == others(after)
