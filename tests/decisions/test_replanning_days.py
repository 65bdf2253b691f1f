"""Day after day against a simulated plant: every unit that is wanted passes each step exactly once."""

from collections import Counter
from datetime import datetime
from random import Random

import pandas as pd
import pytest

from bspet_core import read_order_book, replan, solve, write_plan
from bspet_core.decisions.comparing import newly_late
from bspet_core.decisions.replanning.advancing import advance

from . import plants
from .plant_floor import DAY, HOUR, MAX_BATCH, MONDAY, PRODUCTS, SLIVER, Floor


def frames(sheets):
    return {name: pd.DataFrame(rows) for name, rows in sheets.items()}


def first_book(floor):
    return read_order_book(frames(floor.export() | floor.plant()), start=MONDAY)


def printed(plan):
    customers = (step.task.order.customer for step in plan.steps)
    return [
        row
        | {"customer": customer}
        | {key: datetime.fromisoformat(row[key]) for key in ("setup_start", "start", "end")}
        for row, customer in zip(plan.to_dict()["orders"], customers, strict=True)
    ]


def run_sheet(plan):
    return [(step.name, round(step.task.quantity, 6), step.line, step.start, step.end) for step in plan.steps]


def set_aside(plan):
    return sum((Counter({order.customer: units}) for order, units in plan.costing.from_stock), Counter())


def check_counts(floor, plan):
    """The plan counts what the warehouse holds, and makes what is wanted beyond that. Begun batches are finished."""
    rows = printed(plan)
    for product in PRODUCTS:
        counted = sum(order.made for order in plan.book.orders if order.product == product)
        counted += sum(entry.quantity for entry in plan.book.stock if entry.product == product)
        last_steps = [row for row in rows if row["product"] == product and row["step"] != "Mix"]
        part_way = [units % 1 for key, units in floor.runs.items() if key[1] != "Mix"]
        assert -SLIVER < floor.goods[product] - counted < sum(part_way) + SLIVER, product
        begun = {batch.batch for batch in plan.book.begun}
        planned, lacking = sum(row["quantity"] for row in last_steps), floor.wanted(product) - counted
        running = sum(row["quantity"] for row in last_steps if row["order"] in begun)
        assert planned == pytest.approx(max(lacking, running), abs=1e-6), product
        floor.goods[product] = counted + sum(step.task.head_start for step in plan.steps if is_last_of(step, product))
    for job in floor.jobs.values():
        mixes, fills = (
            [step.task for step in plan.steps if (step.task.order.customer, step.task.step) == (job.customer, name)]
            for name in ("Mix", "Fill")
        )
        to_mix, to_fill = (sum(task.quantity - task.head_start for task in tasks) for tasks in (mixes, fills))
        job.mixed = min(job.mixed, to_fill)  # the rest was cut or cancelled
        assert job.mixed + to_mix == pytest.approx(to_fill, abs=SLIVER), job
    for row in rows:
        assert row["quantity"] <= MAX_BATCH.get(row["product"], 1e9) + 1e-6
        if row["step"] == "Fill" and row["order"] in floor.rested:
            assert row["start"] > floor.rested[row["order"]] - HOUR / 1000, row


def is_last_of(step, product):
    return step.task.product == product and step.task.is_last


def check_promises(floor, before, plan):
    """A promise is kept, or listed as broken. One that ends is named, unless its order has shipped."""
    broken = {breach.order for breach in plan.broken}
    assert {breach.rule for breach in plan.broken} <= {"latest_end"}
    for step in plan.steps:
        assert step.task.latest_end is None or step.end <= step.task.latest_end or step.name in broken
    promises = Counter((job.customer, row.promise) for job in floor.jobs.values() for row in job.open_rows)
    today = {order.name: order.latest_end for order in plan.book.orders}
    assert Counter((order.customer, order.latest_end) for order in plan.book.orders) == promises
    for order in before.book.orders:
        if order.latest_end and order.name in today and today[order.name] != order.latest_end:
            assert any("promise" in text and order.name in text for text in plan.warnings)


def live_through(floor, days, folder=None):
    """With a `folder`, each plan goes through its export."""
    plan = solve(first_book(floor), method="due-date")
    for day in range(days):
        known, stops = list(floor.stops), [floor.break_down()] if floor.random.random() < 0.4 else []
        floor.work(printed(plan), floor.now + DAY, known)
        floor.trade(set_aside(plan))
        export, before = frames(floor.export()), plan
        options = {"start": floor.now, "skip_bad_rows": True, "still_open": "made", "freeze": 8 * (day % 3 == 0)}
        if folder:
            write_plan(plan, plan := folder / f"{day}.xlsx")
        plan = replan(plan, export, stopped=stops, keep_sequence=day % 4 > 0, method="due-date", **options)
        if day % 7 == 3:
            again = replan(plan, export, keep_sequence=True, **options)
            assert run_sheet(again) == run_sheet(plan)
            assert not any(again.run.changes.values())
        check_counts(floor, plan)
        check_promises(floor, before, plan)
    floor.work(printed(plan), floor.now + 200 * DAY, floor.stops)
    for product in PRODUCTS:
        assert floor.goods[product] > floor.wanted(product) - SLIVER


@pytest.mark.parametrize(("seed", "steps"), [(0, True), (1, True), (2, False)])
def test_twenty_days_of_changing_orders(seed, steps):
    floor = Floor(Random(seed), steps=steps)
    live_through(floor, 20)
    assert floor.stops
    assert (+floor.seen).keys() == {
        *("part shipped", "made and not shipped", "cancelled", "cut", "raised", "split", "moved", "garbled")
    }


@pytest.mark.parametrize("export", ["open", "no numbers"])
def test_days_with_open_quantities_alone(export):
    live_through(Floor(Random(3), export=export), 10)


def test_days_through_exported_plans(tmp_path):
    live_through(Floor(Random(4), steps=True), 4, tmp_path)


@pytest.mark.parametrize("steps", [False, True])
def test_a_plan_that_is_made_again_through_the_day_makes_everything_once(steps):
    floor = Floor(Random(5), steps=steps)
    plan = solve(first_book(floor), method="due-date")
    for change in range(8):
        floor.work(printed(plan), floor.now + floor.random.randint(1, 9) * HOUR, [])
        plan = solve(advance(plan, floor.now).plan.book, method=("as-listed", "due-date")[change % 2])
        assert all(step.setup_start >= floor.now for step in plan.steps)
        check_counts(floor, plan)


@pytest.mark.parametrize("seed", [2, 13, 16, 17, 22])  # each has a batch in progress at one of these times
def test_the_passing_of_time_breaks_no_promise_and_makes_no_order_late(seed):
    plan = left = plants.random_plan(seed)
    for hours in (1.25, 3.5, 26.1):
        left = advance(left, plants.MONDAY + hours * HOUR).plan
        assert (left.broken, newly_late(plan, left)) == ((), ())
