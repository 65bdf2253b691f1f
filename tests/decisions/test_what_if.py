from dataclasses import replace
from datetime import date, time
from itertools import combinations, pairwise, permutations

import pytest

from bspet_core import solve
from bspet_core.charts.convergence import convergence_chart
from bspet_core.decisions.comparing import moved, retimed
from bspet_core.decisions.whatif import (
    ExtraShift,
    Outage,
    Supposition,
    dominated,
    more_resources,
    ratio_grid,
    safety_times,
    try_each,
    what_if,
)
from bspet_core.model.book import Order, OrderBook
from bspet_core.model.calendar import Calendar, Shift
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line
from bspet_core.pool import Batch
from bspet_core.sequencer import due_date_plan, retime
from bspet_core.study.generator import generate_book
from tests.files import march

WEEKDAYS = Calendar(tuple(Shift(day, time(8), time(16)) for day in range(5)))
FRIDAY = OrderBook((Order("A", "a", march(9), hours=12, holding=0, tardiness=1),), calendar=WEEKDAYS, start=march(6))


def test_a_what_if_is_priced_at_the_true_costs():
    plan = solve(generate_book(20), generations=10)
    scenario = what_if(plan.book, Supposition(5, 2000), warm_start=plan, generations=10)
    assert scenario.plan.figures.changeovers < plan.figures.changeovers
    assert scenario.plan.book == plan.book
    extra = (2000 / plan.costing.own_ratios.setup - 1) * scenario.plan.setup_cost
    assert scenario.scenario_cost == pytest.approx(scenario.plan.total_cost + extra)


def test_a_sweep_marks_the_plans_that_another_beats():
    scenarios = try_each(generate_book(15), ratio_grid([1, 20], [1, 300]), Batch(), generations=5)
    ratios = [(scenario.tardiness_ratio, scenario.setup_ratio) for scenario in scenarios]
    assert ratios == [(1, 1), (1, 300), (20, 1), (20, 300)]
    costing = cost_book(OrderBook((Order("A", "a", 2, hours=2), Order("B", "a", 4, hours=2))))
    plans = [retime(costing, names) for names in ("BA", "AB", "AB")]
    assert dominated([replace(scenarios[0], plan=plan) for plan in plans]) == [True, False, False]


def test_stop_ends_a_sweep_with_what_has_finished():
    done = []
    batch = Batch(threads=1, stop=lambda: any(done), on_progress=lambda count, _total: done.append(count))
    assert 1 <= len(try_each(generate_book(15), ratio_grid(range(1, 41), [1]), batch, generations=20)) < 40


def test_an_extra_shift_becomes_overtime_in_the_plans_book():
    saturdays = ExtraShift(None, (5,), time(6), time(14), date(2026, 3, 14))
    plan = what_if(FRIDAY, Supposition(extra_shift=saturdays), method="due-date").plan
    assert [span.start for span in plan.book.calendar.overtime] == [march(7, 6), march(14, 6)]
    assert (plan.steps[0].end, plan.total_cost) == (march(7, 10), 0)


def test_a_line_out_of_service_sends_its_work_elsewhere_or_later():
    outage = Supposition(outage=Outage("", march(6), march(7)))
    assert what_if(FRIDAY, outage, method="due-date").plan.steps[0].end == march(10, 12)
    book = OrderBook((Order("A", "a", 0, hours=1),), lines=(Line("L1"), Line("L2", efficiency=0.5)))
    assert what_if(book, Supposition(outage=Outage("L1", 0, 8)), method="due-date").plan.steps[0].line == "L2"


def test_the_safety_times_follow_the_length_of_the_orders():
    assert safety_times(cost_book(FRIDAY)) == [0, 2, 4, 8, 16, 32, 64]


def test_moved_is_the_fewest_orders_that_explain_the_difference():
    costing = cost_book(OrderBook(tuple(Order(name, "a", 0, hours=1) for name in "ABCDE")))
    old = retime(costing, "ABCDE")
    for names in permutations("ABCDE"):
        kept = max(size for size in range(6) for some in combinations(names, size) if list(some) == sorted(some))
        assert len(moved(old, retime(costing, names))) == 5 - kept
    assert (moved(old, new := retime(costing, "AEBCD")), retimed(old, new)) == ({"E"}, set("BCDE"))


def test_an_order_that_changes_line_has_moved():
    costing = cost_book(OrderBook(tuple(Order(name, "a", 0, hours=1) for name in "AB"), lines=(Line("1"), Line("2"))))
    assert moved(retime(costing, {"1": "AB"}), retime(costing, {"1": "A", "2": "B"})) == {"B"}


def test_the_convergence_chart_runs_from_the_due_date_plan_to_the_result():
    plan = solve(generate_book(40), generations=5)
    costs = [record["best_cost"] for record in plan.to_dict()["history"]]
    assert costs in [pytest.approx(list(trace.y)) for trace in convergence_chart(plan.run).data]
    assert (costs[-1], plan.run.ended) == (pytest.approx(plan.total_cost), "generations")
    assert all(later <= earlier + 1e-6 for earlier, later in pairwise([due_date_plan(plan.costing).total_cost, *costs]))


def test_a_second_mould_is_priced_and_stays_in_the_adopted_book():
    orders = (Order(name, "a", 2.0, hours=2.0, holding=0.0, tardiness=5.0, tool="M7") for name in "AB")
    plan = solve(OrderBook(tuple(orders), lines=(Line("L1"), Line("L2"))), method="due-date")
    (scenario,) = try_each(plan.book, more_resources(plan), Batch(), method="due-date")
    assert (plan.total_cost, scenario.plan.total_cost) == pytest.approx((10, 0), abs=1e-6)
    assert (scenario.plan.costing.tools, scenario.expected_late_orders) == ({"M7": 2}, pytest.approx(0.94, abs=0.02))
