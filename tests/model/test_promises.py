"""Hard rules, stock, batches, safety time and the chance of being on time."""

import math
from dataclasses import replace
from datetime import time
from statistics import NormalDist

import pytest

from bspet_core import PlannerError, solve
from bspet_core.language import speaking
from bspet_core.model.book import Forecast, Order, OrderBook, Placement, Product, Stock
from bspet_core.model.calendar import Calendar, Shift
from bspet_core.model.changeovers import FORBIDDEN, SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.model.holds import with_holds
from bspet_core.model.plant import Line
from bspet_core.phrases import duration, lateness, money, when
from tests.files import march

COSTS = {"holding": 1.0, "tardiness": 10.0}
WEEKDAYS = Calendar(tuple(Shift(day, time(8), time(16)) for day in range(5)))


def by_due_date(*orders, **book):
    return solve(OrderBook(orders, **book), method="due-date")


def test_due_date_lists_the_rules_that_it_breaks_with_the_orders_that_collide():
    plan = by_due_date(
        Order("A", "a", 1, hours=4, latest_end=4, **COSTS),
        Order("B", "a", 2, hours=1, latest_end=3, **COSTS),
        Order("C", "a", 3, hours=1, pinned_start=2, **COSTS),
        Order("D", "a", 4, hours=9, latest_end=8, **COSTS),
    )
    assert plan.status == "breaks rules"
    assert [(breach.rule, breach.order, breach.hours, breach.impossible) for breach in plan.broken] == [
        ("latest_end", "B", 2, False),
        ("pinned_start", "C", 3, False),
        ("latest_end", "D", 7, True),
    ]
    assert plan.broken[0].others == ("A",)
    assert plan.to_dict()["broken"][0] == {"rule": "latest_end", "order": "B"}
    assert plan.total_cost == 10 * (3 + 3 + 3 + 11)


def test_a_forbidden_changeover_takes_the_time_and_cost_of_the_longest():
    orders = [Order(name, name, due, hours=1, holding=0, tardiness=0) for due, name in enumerate("abc")]
    times = SetupTable.of([("*", "*", 1), ("c", "a", 4), ("a", "b", FORBIDDEN)])
    costs = SetupTable.of([("*", "*", 50), ("c", "a", 30)])
    plan = by_due_date(*orders, setup_times=times, setup_costs=costs)
    assert [(step.setup_hours, step.setup_cost) for step in plan.steps] == [(0, 0), (4, 30), (1, 50)]
    assert [(breach.rule, breach.order, breach.others) for breach in plan.broken] == [("changeover", "b", ("a",))]
    assert (
        by_due_date(*orders, allowed_changeovers=SetupTable.of([("b", "c", 0), ("a", "b", 1)])).broken[0].order == "c"
    )


def test_a_pin_in_a_pause_is_a_broken_rule():
    def plan(pin):
        return by_due_date(Order("A", "a", march(20), hours=1, pinned_start=pin), start=march(2), calendar=WEEKDAYS)

    assert (plan(march(3, 9)).steps[0].start, plan(march(3, 9)).broken) == (march(3, 9), ())
    assert "does not work" in plan(march(7, 9)).broken[0].sentence()


@pytest.mark.parametrize("method", ["mip", "exact"])
def test_methods_that_cannot_keep_a_rule_or_the_goal_say_so(method):
    order = Order("A", "a", 5, hours=1)
    with pytest.raises(PlannerError, match="cannot keep"):
        solve(OrderBook((replace(order, latest_end=3),)), method=method)
    with pytest.raises(PlannerError, match="fewest late"):
        solve(OrderBook((order,)), method=method, goal="on-time")


def test_the_published_algorithm_lists_what_its_best_plan_breaks():
    orders = Order("A", "a", 5, hours=2, latest_end=1), Order("B", "a", 0, hours=1, tardiness=99)
    plan = solve(OrderBook(orders), method="paper")
    assert (plan.names, [breach[:2] for breach in plan.broken]) == (["A", "B"], [("latest_end", "A")])


def test_stock_covers_free_firm_orders_by_due_time_and_then_the_forecast():
    orders = (Order("late", "a", 8, 40, 4), Order("soon", "a", 6, 30, 3), Order("fixed", "a", 1, 10, 1, frozen=1))

    def planned(stock):
        book = {"products": (Product("a", rate=10),), "forecasts": (Forecast("a", 100, 9),)}
        plan = by_due_date(*orders, **book, stock=(Stock("a", stock),))
        covered = [(entry["order"], entry["quantity"]) for entry in plan.to_dict()["from_stock"]]
        return covered, [(step.order.name, step.order.quantity, step.hours) for step in plan.steps]

    assert planned(40) == ([("soon", 30), ("late", 10)], [("fixed", 10, 1), ("late", 30, 3), ("F-a-9", 20, 2)])
    assert planned(75) == ([("soon", 30), ("late", 40), ("F-a-9", 5)], [("fixed", 10, 1), ("F-a-9", 15, 1.5)])


@pytest.mark.parametrize("method", ["hybrid", "due-date", "exact"])
def test_a_book_with_nothing_left_to_make_gives_an_empty_plan_that_says_why(method):
    orders = (Order("A", "a", march(5), 10, 1), Order("B", "a", march(5), 10, 1, made=10))
    plan = solve(OrderBook(orders, stock=(Stock("a", 10),), start=march(2)), method=method, variation=0.1)
    result = plan.to_dict()
    assert (result["orders"], result["total_cost"], result["from_stock"]) == ([], 0, [{"order": "A", "quantity": 10}])
    assert any("B" in warning for warning in plan.warnings)


def test_batches_are_the_fewest_equal_ones_share_the_rates_and_count_once():
    plan = by_due_date(Order("7", "a", 0, 250, 6, **COSTS), products=(Product("a", max_batch=100),))
    assert [(step.order.name, step.hours) for step in plan.steps] == [("7#1", 2), ("7#2", 2), ("7#3", 2)]
    assert plan.total_cost == pytest.approx(10 / 3 * (2 + 4 + 6))
    assert (plan.figures.late_orders, plan.outlook.late_orders) == (1, 1)
    assert by_due_date(Order("7", "a", 0, 100, 6), products=(Product("a", max_batch=100),)).names == ["7"]


def test_safety_time_moves_the_aim_but_not_the_figures():
    plan = solve(OrderBook((Order("A", "a", 10, hours=1, **COSTS),)), method="exact", safety_time=3)
    assert (plan.steps[0].end, plan.steps[0].early_hours, plan.total_cost, plan.status) == (7, 3, 3, "feasible")


@pytest.mark.parametrize(("slack", "variation"), [(0, 0.15), (1, 0.15), (2, 0.4), (0, 0)])
def test_the_chance_of_one_order_against_its_closed_form(slack, variation):
    order = Order("A", "b", 50, hours=8, **COSTS)
    book = OrderBook((order,), setup_times=SetupTable.of([("a", "b", 2)]), current_product="a")
    plan = solve(book, method="due-date", safety_time=slack, variation=variation)
    spread = math.sqrt(math.log(1 + variation**2))
    expected = NormalDist(-(spread**2) / 2, spread).cdf(math.log((10 + slack) / 10)) if variation else 1
    assert plan.to_dict()["orders"][0]["on_time_chance"] == pytest.approx(expected, abs=1e-3)


def test_a_delay_carries_through_a_block_but_a_gap_absorbs_it():
    def chances(gap, seed=0):
        orders = (Order("A", "a", 100, hours=100, **COSTS), Order("B", "a", 100.1 + gap, hours=0.1, **COSTS))
        return solve(OrderBook(orders), method="due-date", variation=0.15, seed=seed).outlook.chances.tolist()

    assert chances(0)[1] == pytest.approx(chances(0)[0], abs=0.01)
    assert chances(0) == chances(0)
    assert chances(500)[1] == chances(500)[0]  # each is then on its own, with the same odds
    assert "on_time_chance" not in by_due_date(Order("A", "a", 1, hours=1)).to_frame()


def test_letting_go_of_an_order_gives_back_its_choice_of_lines():
    book = OrderBook((Order("A", "a", 9, hours=1), Order("B", "a", 9, hours=1, lines=("L1",))))
    costing = cost_book(replace(book, lines=(Line("L1"), Line("L2"))))
    held = cost_book(with_holds(costing, [Placement("A", "L2", pinned_start=3), Placement("B", "L1", frozen=1)]))
    assert (held.lines_for(0), held.orders[0].pinned_start, held.book.orders[1].frozen) == ([1], 3, 1)
    assert with_holds(held, [Placement("A"), Placement("B")]) == costing.book


def test_holding_an_order_changes_no_cost_and_a_hold_that_cannot_stand_is_reported():
    orders = (Order("A", "a", 9, hours=1), Order("B", "b", 9, hours=4, lines=("L1",)))
    lines = (Line("L1"), Line("L2", efficiency=0.25))
    book = OrderBook(orders, setup_times=SetupTable.of([("*", "*", 1), ("a", "b", 5)]), lines=lines)
    held = cost_book(replace(book, placements=(Placement("A", "L2", 1), Placement("B", "L2", 2))))
    assert held.holding.tolist() == cost_book(book).holding.tolist()
    assert held.lines[0].setups.costs.tolist() == cost_book(book).lines[0].setups.costs.tolist()
    assert ([order.frozen for order in held.orders], held.lines_for(1)) == ([1, None], [0])
    assert held.warnings[-1] == "B can no longer go on L2, so it is not held there."


def test_lateness_is_told_as_a_customer_counts_it():
    order = Order("A", "a", march(7), hours=8 + 1 / 60, release=march(6))
    (step,) = by_due_date(order, start=march(2), calendar=WEEKDAYS).steps
    assert lateness(step) == "ready Mon 9 Mar, 3 days late"
    assert (when(march(7), ending=True), when(march(7))) == ("end of Fri 6 Mar", "Sat 7 Mar 00:00")
    assert [duration(hours) for hours in (10.5, 2, 0.75, 1.9999, 0)] == ["10 h 30", "2 h", "45 min", "2 h", "0 h"]
    with speaking("es"):
        assert money(-1250.5, "COP") == "−1.250,50 COP"
