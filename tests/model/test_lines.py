"""Several lines, on figures that can be checked by hand."""

from dataclasses import replace
from datetime import time

import numpy as np
import pytest

from bspet_core import InputError, Plan, PlannerError, solve
from bspet_core.model.book import Forecast, Order, OrderBook, Product
from bspet_core.model.calendar import Calendar, Downtime, Overtime, Shift
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.model.one_line import only_line
from bspet_core.model.plant import Line
from bspet_core.sequencer import retime
from tests.files import march

TWO = (Line("L1"), Line("L2"))
COSTS = {"holding": 0.0, "tardiness": 1.0}


def hours(book):
    return [[None if np.isnan(value) else value for value in line.hours.tolist()] for line in cost_book(book).lines]


def causes(book):
    with pytest.raises(InputError) as raised:
        cost_book(book)
    return [problem.cause for problem in raised.value.problems]


def weekdays(opens, closes):
    return tuple(Shift(day, time(opens), time(closes)) for day in range(5))


def test_time_comes_from_the_order_then_the_rates_most_specific_first_and_then_efficiency():
    orders = (Order("1", "a", 9, 100, hours=3), *(Order(name, name, 9, 100) for name in "abc"))
    lines = (Line("L1", rate=10, rates={"a": 50}), Line("L2", efficiency=0.5))
    book = OrderBook(orders, (Product("a", rate=25), Product("b", rate=20)), lines=lines)
    assert hours(book) == [[3, 2, 5, 10], [6, 8, 10, None]]


def test_an_order_goes_where_it_says_else_where_its_product_does_and_never_where_the_line_is_unable():
    orders = (Order("1", "a", 9, hours=1), Order("2", "a", 9, hours=1, lines=("L2",)), Order("3", "b", 9, hours=1))
    book = OrderBook(orders, (Product("a", lines=("L1",)),), lines=(Line("L1", unable=frozenset("b")), Line("L2")))
    assert hours(book) == [[1, None, None], [None, 1, 1]]


def test_every_order_that_cannot_be_placed_is_named_at_once():
    orders = (
        Order("stray", "a", 9, hours=1, lines=("L9",)),
        Order("homeless", "b", 9, hours=1, lines=("L1",)),
        Order("torn", "a", 9, hours=1, frozen=1),
        Order("untimed", "a", 9),
    )
    found = causes(OrderBook(orders, lines=(Line("L1", unable=frozenset("b")), Line("L2"))))
    assert [order.name in cause for order, cause in zip(orders, found, strict=True)] == [True] * 4


def test_a_lines_changeover_beats_an_equally_specific_shared_one_but_not_a_more_specific_one():
    orders = (Order("1", "a", 9, hours=1), Order("2", "b", 9, hours=1))
    lines = (Line("L1", setup_times=SetupTable.of([("*", "*", 7)])), Line("L2"))
    book = OrderBook(orders, setup_times=SetupTable.of([("*", "*", 1), ("a", "b", 2)]), lines=lines)
    assert [line.setups.hours[:2].tolist() for line in cost_book(book).lines] == [[[0, 2], [7, 0]], [[0, 2], [1, 0]]]


def test_only_the_pairs_that_a_line_can_need_must_be_covered():
    orders = tuple(Order(name, name, 9, hours=1, lines=(line,)) for name, line in ("a1", "b1", "c2"))
    book = OrderBook(orders, setup_times=SetupTable.of([("a", "b", 1)]), lines=(Line("1"), Line("2")))
    assert causes(book) == ["No changeover time is given from “b” to “a”."]


def test_an_orders_setup_time_applies_after_any_other_product_only():
    orders = tuple(
        Order(name, product, 0, hours=1, setup_hours=setup, frozen=place)
        for place, (name, product, setup) in enumerate([("1", "a", 5), ("2", "b", 2), ("3", "b", 3), ("4", "a", 4)], 1)
    )
    assert solve(OrderBook(orders), method="due-date").setup_hours.tolist() == [0, 2, 0, 4]


def test_due_date_gives_each_order_to_the_line_where_it_ends_first_and_counts_running_cost():
    orders = tuple(Order(name, "a", due, 4, **COSTS) for name, due in zip("ABC", (1, 2, 3), strict=True))
    lines = (Line("fast", rate=2, running_cost=10), Line("slow", rate=1, available_from=1))
    plan = solve(OrderBook(orders, lines=lines), method="due-date")
    assert [(step.order.name, step.line, step.end) for step in plan.steps] == [
        ("A", "fast", 2),
        ("B", "fast", 4),
        ("C", "slow", 5),
    ]
    assert (plan.running_cost, plan.total_cost) == (40, 40 + 1 + 2 + 2)
    assert [schedule.figures.late_orders for schedule in plan.schedules] == [2, 1]


def test_due_date_compares_lines_by_the_clock_and_not_by_working_hours():
    lines = (Line("days", shifts=weekdays(8, 12)), Line("always", efficiency=0.5))
    book = OrderBook((Order("A", "a", march(2, 8), hours=5),), start=march(2, 8), lines=lines)
    (step,) = solve(book, method="due-date").steps
    assert (step.line, step.end) == ("always", march(2, 18))


def test_a_week_late_costs_the_same_on_every_line():
    lines = (Line("one", shifts=weekdays(6, 14)), Line("two", shifts=weekdays(6, 22)))
    order = Order("A", "a", march(2), hours=0, release=march(9), **COSTS)
    costing = cost_book(OrderBook((order,), start=march(2), lines=lines))
    plans = [retime(costing, {line.name: ["A"]}) for line in lines]
    assert [(plan.steps[0].late_hours, plan.total_cost) for plan in plans] == [(40, 80), (80, 80)]
    assert costing.book.longest_calendar.day_hours == 16


def test_overtime_is_worked_on_a_holiday_but_not_in_downtime():
    calendar = Calendar(
        weekdays(8, 16),
        (Downtime(march(23, 9), march(23, 10)),),
        "CO",
        overtime=(Overtime(march(23, 8), march(23, 12)),),  # Saint Joseph's Day
    )
    book = OrderBook((Order("A", "a", march(23), hours=4),), calendar=calendar, start=march(23))
    assert solve(book, method="due-date").steps[0].end == march(24, 9)


def test_a_lines_forecast_is_netted_by_the_orders_that_name_that_line():
    orders = (Order("1", "a", 5, 30, 1, lines=("L1",)), Order("2", "a", 5, 20, 1, lines=("L2",)))
    book = OrderBook(orders, (Product("a", rate=1),), forecasts=(Forecast("a", 100, 9, line="L1"),), lines=TWO)
    assert [(order.quantity, order.lines) for order in cost_book(book).orders if order.forecast] == [(70, ("L1",))]


def test_one_line_alone_takes_every_order_that_may_go_on_it_and_counts_the_rest():
    named = [(), ("L1",), ("L2",), ("L1", "L2")]
    book = OrderBook(tuple(Order(str(at), "a", at, hours=1, lines=lines) for at, lines in enumerate(named)), lines=TWO)
    plan = solve(only_line(book, "L2"), method="due-date")
    assert plan.names == ["0", "2", "3"]
    assert "1 orders of other lines" in plan.warnings[0]


@pytest.mark.parametrize("method", ["paper", "mip", "exact"])
def test_the_one_line_methods_plan_line_by_line_or_say_why_not(method):
    orders = tuple(
        Order(f"{line}{size}", "a", 0, hours=size, lines=(line,), **COSTS) for line in "AB" for size in (3, 1)
    )
    book = OrderBook(orders, lines=(Line("A", running_cost=1), Line("B"), Line("idle")))
    plan = solve(book, method=method)
    assert (plan.names, plan.total_cost) == (["A1", "A3", "B1", "B3"], 2 * (1 + 4) + 4)
    assert plan.status == ("feasible" if method == "paper" else "optimal")
    with_choice = replace(book, orders=(*orders, Order("free", "a", 0, hours=1, **COSTS)))
    if method == "paper":
        assert solve(with_choice, method=method).running["idle"] == ["free"]
    else:
        with pytest.raises(PlannerError, match="cannot choose between lines"):
            solve(with_choice, method=method)


def test_a_plan_of_one_line_is_built_and_changed_as_in_the_first_release():
    plan = solve(OrderBook((Order("A", "a", 1, hours=1, **COSTS),)), method="due-date")
    assert Plan(plan.costing, plan.sequence, plan.ends + 2, plan.run).total_cost == 2
    assert replace(plan, ends=plan.ends + 3).total_cost == 3
