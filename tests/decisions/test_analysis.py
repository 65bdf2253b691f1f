"""Lateness, what-if, rush orders, edits and replans."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from bspet_core import InputError, generate_book, read_order_book, solve
from bspet_core.decisions.edits import freeze_next, freeze_through, move
from bspet_core.decisions.lateness import Explainer
from bspet_core.decisions.replan import Progress, carry_forward, changes, expected_progress
from bspet_core.decisions.rush import quote, rush_order
from bspet_core.decisions.whatif import dominated, sweep, what_if
from bspet_core.model.book import Forecast, Order, OrderBook, Product
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.pool import Batch
from bspet_core.sequencer import retime
from tests.files import SAMPLES
from tests.oracles import random_book


def order(name, due, hours=2.0, product="x", **more):
    return Order(name, product, float(due), **{"hours": hours, "holding": 1.0, "tardiness": 1.0} | more)


def planned(*orders, **book):
    """The plan that runs the orders as listed."""
    return retime(cost_book(OrderBook(orders, **book)), [order.name for order in orders])


SETUPS = {"setup_times": SetupTable.of([("*", "*", 1.0)]), "setup_costs": SetupTable.of([("*", "*", 50.0)])}


@pytest.mark.parametrize(
    ("plan", "cause", "hours"),
    [
        (planned(order("L", -3)), "overdue", 3),
        (planned(order("L", 10, release=9.0)), "material", 1),
        (planned(order("A", 3), order("L", 3)), "capacity", 1),
        (planned(order("A", 50, hours=4.0, frozen=1), order("L", 3)), "frozen", 3),
        (planned(order("L", 2.5), current_product="y", **SETUPS), "changeover", 0.5),
    ],
)
def test_unavoidable_lateness(plan, cause, hours):
    assert Explainer(plan).reason("L")[:2] == (cause, hours)


def test_a_trade_off_says_what_being_on_time_costs_and_delays():
    plan = planned(order("A", 2), order("B", 6), order("L", 6.5, product="y"), **SETUPS)
    # Now B is 2 h early and L 0.5 h late: 52.5. Run first, L makes A 3 h and B 1 h late and is 4.5 h early: 58.5.
    reason = Explainer(plan).reason("L")
    assert (reason.cause, reason.extra_cost, reason.delayed) == ("trade-off", 6, (("A", 3), ("B", 1)))


def test_a_what_if_is_priced_at_the_true_costs():
    plan = solve(generate_book(20), generations=10)
    scenario = what_if(plan.costing, 5, 2000, warm_start=plan, generations=10)
    assert scenario.plan.figures.changeovers < plan.figures.changeovers
    assert scenario.plan.book == plan.book
    extra = (2000 / plan.costing.own_ratios.setup - 1) * scenario.plan.setup_cost
    assert scenario.scenario_cost == pytest.approx(scenario.plan.total_cost + extra)


def test_a_sweep_marks_the_plans_that_another_beats():
    scenarios = sweep(generate_book(15), [1, 20], [1, 300], Batch(), generations=5)
    assert [(scenario.tardiness_ratio, scenario.setup_ratio) for scenario in scenarios] == [
        (1, 1),
        (1, 300),
        (20, 1),
        (20, 300),
    ]
    on_time, late = planned(order("A", 2), order("B", 4)), planned(order("B", 4), order("A", 2))
    assert dominated([replace(scenarios[0], plan=plan) for plan in (late, on_time, on_time)]) == [True, False, False]


def test_stop_ends_a_sweep_with_what_has_finished():
    done = []
    batch = Batch(threads=1, stop=lambda: any(done), on_progress=lambda count, _total: done.append(count))
    assert 1 <= len(sweep(generate_book(15), range(1, 41), [1], batch, generations=20)) < 40


def test_a_rush_order_by_hand():
    plan = planned(order("A", 2), order("B", 4), order("C", 12))
    found = quote(plan, order("R", 3, hours=3.0))
    assert (found.earliest.due, found.earliest.slipped, found.earliest.plan.names) == (7, [], ["A", "B", "R", "C"])
    assert (found.wanted.extra_cost, found.wanted.slipped) == (6, [("A", 3), ("B", 3)])
    impossible = quote(plan, order("R", 1, hours=3.0))
    assert (impossible.wanted, impossible.soonest) == (None, 3)
    with pytest.raises(InputError):
        quote(plan, order("A", 9))


@pytest.mark.parametrize("seed", range(25))
def test_the_earliest_rush_date_is_that_of_trying_every_place(seed):
    plan = solve(random_book(np.random.default_rng(seed), 7), generations=3)
    rush = order("R", 5, product="P0", release=0.0)
    times = {(source, target): hours for source, target, hours in plan.book.setup_times.entries()}
    allowed, harmless = {step.order.name: max(step.end, step.order.due) for step in plan.steps}, []
    for cut in range(len(plan.costing.frozen), 8):
        now, mounted, ends = 0, "(start)", {}
        for each in np.insert(np.array([step.order for step in plan.steps]), cut, rush):
            now, mounted = max(now + times[mounted, each.product], each.release) + each.hours, each.product
            ends[each.name] = now
        harmless += [ends["R"]] * all(ends[name] <= limit + 1e-7 for name, limit in allowed.items())
    offer = quote(plan, rush).earliest
    assert offer.due == pytest.approx(min(harmless))
    assert offer.slipped == []
    assert offer.plan.steps[offer.plan.names.index("R")].late_hours == 0


def test_a_rush_order_does_not_pull_an_unrelated_late_order_forward():
    plan = planned(order("A", 50, holding=9.0), order("L", 50))
    offer = quote(plan, order("R", 3)).earliest
    assert (offer.due, offer.extra_cost, offer.plan.ends.tolist()) == (2, 0, [2, 50, 52])


def test_a_rush_order_in_a_dated_book_is_on_time_at_its_quoted_date():
    plan = solve(read_order_book(SAMPLES / "paint_plant.xlsx"), generations=3)
    offer = quote(plan, rush_order(plan.costing, "R", "White matt", 1234.567, plan.book.start + timedelta(2))).earliest
    assert offer.slipped == []
    assert offer.plan.steps[offer.plan.names.index("R")].late_hours == 0


def test_moving_and_freezing():
    def state(plan):
        return "".join(plan.names), len(plan.costing.frozen)

    plan = planned(*(order(name, 10 + 2 * at) for at, name in enumerate("ABCD")))
    assert (state(move(plan, ["A", "B"], 3)), move(plan, ["A"], 2).total_cost) == (("CABD", 0), 4)
    frozen = freeze_through(plan, "B")
    assert (state(frozen), frozen.steps[1].end) == (("ABCD", 2), 4)
    assert [state(move(frozen, *where)) for where in ((["D"], 1), (["A"], 4), (["A"], 2), (["D"], 2))] == [
        ("ADBC", 3),
        ("BCDA", 1),
        ("BACD", 2),
        ("ABDC", 2),
    ]
    assert state(freeze_next(frozen, ["D"])) == ("ABDC", 3)
    assert freeze_through(frozen, None).book == plan.book


def test_tomorrows_book():
    plan = planned(
        order("A", 4, 4.0),
        order("B", 9, 4.0, "y", quantity=100.0),
        order("C", 11, product="y"),
        order("D", 30),
        **SETUPS,
    )
    progress = expected_progress(plan, 6.0)
    assert progress == ({"A": 0, "B": 75, "C": 1, "D": 1}, "y")
    assert expected_progress(plan, 4.5).mounted == "x"
    book = carry_forward(plan, 6.0, progress, freeze_hours=4, new_orders=[order("N", 7, product="y")])
    assert [(each.name, each.due, each.hours, each.frozen) for each in book.orders] == [
        ("B", 3, 3, 1),
        ("C", 5, 2, 2),
        ("D", 24, 2, None),
        ("N", 7, 2, None),
    ]
    moved = changes(plan, solve(book, warm_start=plan), 6.0)
    assert [(change.order, change.shift_hours) for change in moved] == [("B", 0), ("C", 0), ("N", None), ("D", 0)]


def test_what_has_been_made_does_not_come_back_as_forecast():
    book = OrderBook((Order("A", "x", 3.0, 30.0),), (Product("x", rate=10.0),), forecasts=(Forecast("x", 100.0, 10.0),))
    plan = solve(book)
    carried = cost_book(carry_forward(plan, 5.0, Progress({"A": 0, "F-x-10": 50}, "x")))
    assert [(each.quantity, each.due, each.forecast, each.frozen) for each in carried.orders] == [(50, 5, True, 1)]
