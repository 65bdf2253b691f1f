"""No shortage that is stated, and no rule that is called impossible, is false. Every plan of small books is tried."""

from itertools import permutations, product

import numpy as np
import pytest

from bspet_core.decisions.lateness import Explainer
from bspet_core.model.book import Order, OrderBook, Product
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line, RouteStep
from bspet_core.sequencer import due_date_plan, retime

from .plants import SETUPS, TWO_LINES, order, planned

OWN_SHORTAGES = ("material", "capacity", "pinned", "frozen", "changeover")


def small_book(seed):
    """Five or six tasks: an order in batches, and others that may be frozen, pinned, promised or released late."""
    draw, has_steps = np.random.default_rng(seed), seed % 3 == 0
    lines = tuple(
        Line(name, float(draw.uniform(0.6, 2)), available_from=float(draw.choice([0, 0, 2])), current_product="c")
        for name in ("L1", "L2")
    )

    def some(name, product, quantity, **more):
        due, release = float(draw.uniform(1, 12 if has_steps else 8)), float(draw.choice([0, 0, 0, 2]))
        return Order(
            name, product, due, quantity, release=release, latest_end=due if draw.random() < 0.3 else None, **more
        )

    holds = [{}, {"frozen": 1}, {"pinned_start": 4.0}][draw.integers(3)]
    orders = [some("A", "a", 4.0 if has_steps else 5.0), some("B", "b", 2.0, lines=("L1",), **holds)]
    return OrderBook(
        (*orders, some("C", "c", 0.5))[: 2 if has_steps else 3],
        (Product("a", max_batch=2.0, tool="T" if seed % 3 == 1 else ""), Product("b"), Product("c")),
        SetupTable.of((*pair, float(draw.choice([0, 0.2, 3]))) for pair in permutations("abc", 2)),
        lines=lines,
        routes=(RouteStep("*", "1", wait=0.5), RouteStep("*", "2", ("L2",))) * has_steps,
    )


def every_plan(costing):
    """Each task's hours and end, for every list of the tasks and choice of lines that keeps frozen work and pins.

    Each is as early as can be. A tool passes from one task to the next, which allows more than the rule does.
    """
    tasks, book = costing.tasks, costing.book
    setups = {(source, target): hours for source, target, hours in book.setup_times.entries()}
    choices = [[book.lines[number] for number in costing.lines_for(index)] for index in range(len(tasks))]
    for listed in permutations(range(len(tasks))):
        if any(not tasks[index].is_first and index - 1 not in listed[:at] for at, index in enumerate(listed)):
            continue
        for lines in product(*choices):
            free, mounted, times, tool_free = {}, {}, {}, 0.0
            for index in listed:
                task, line = tasks[index], lines[index]
                changeover = setups.get((mounted.get(line.name, "c"), task.product), 0)
                start = max(
                    free.get(line.name, line.available_from) + changeover,
                    task.order.release if task.is_first else times[index - 1][1] + 0.5,
                    task.pinned_start or 0,
                    tool_free if task.ways[0].tool else 0,
                )
                if (task.frozen and line.name in free) or start > (task.pinned_start or np.inf) + 1e-9:
                    break
                times[index] = task.quantity / line.rate, start + task.quantity / line.rate
                free[line.name], mounted[line.name] = times[index][1], task.product
                tool_free = times[index][1] if task.ways[0].tool else tool_free
            else:
                yield [times[index] for index in range(len(tasks))]


@pytest.mark.parametrize("seed", range(30))
def test_no_plan_beats_a_stated_bound(seed):
    costing = cost_book(small_book(seed))
    hours, ends = np.array(list(every_plan(costing))).reshape(-1, len(costing.tasks), 2).T
    dues = np.array([task.due for task in costing.tasks])
    for plan in (due_date_plan(costing), retime(costing, {"L1": list(costing.index)[::-1]})):
        for step in (step for step in plan.steps if step.late_hours):
            reason, own = Explainer(plan).reason(step.name), costing.tasks_of[step.task.order.name]
            if reason.cause in OWN_SHORTAGES:
                assert reason.hours > 0
                assert (reason.hours <= ends[own].max(0) - step.task.due + 1e-9).all()
            elif reason.hours:  # of all the orders that are due by then
                undone = np.clip(ends - step.task.due, 0, hours)[dues <= step.task.due].sum(0)
                assert (reason.hours <= undone + 1e-9).all()
        for breach in (breach for breach in plan.broken if breach.impossible):
            index = costing.index[breach.order]
            assert breach.rule == "latest_end" or not ends.size
            assert (ends[index] > (costing.tasks[index].latest_end or 0)).all()


def test_batches_on_two_lines_lack_only_what_they_are_late_by():
    book = {"products": (Product("x", max_batch=1.0),), "lines": TWO_LINES, "current_product": "y", **SETUPS}
    plan = planned(order("L", 4.5, 8.0, quantity=2.0), running={"L1": ["L#1"], "L2": ["L#2"]}, **book)
    assert Explainer(plan).reason("L")[:2] == ("changeover", plan.figures.late_hours) == ("changeover", 0.5)


def test_a_changeover_is_not_blamed_where_another_product_in_between_is_quicker():
    times = SetupTable.of([("*", "*", 0.0), ("y", "x", 5.0)])
    plan = planned(order("L", 4), order("Z", 9, 1.0, "z"), current_product="y", setup_times=times)
    assert Explainer(plan).reason("L")[:2] == ("trade-off", 0)
