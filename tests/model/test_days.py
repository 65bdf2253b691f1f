"""Lateness in days and weeks, early timing and Days ahead, on cases that can be checked by hand."""

from dataclasses import replace
from datetime import datetime, time

import pytest

from bspet_core import PlannerError, solve
from bspet_core.model.book import Order, OrderBook, OrderStep
from bspet_core.model.calendar import Calendar, Downtime, Shift
from bspet_core.model.plant import Line, Product

WEEKDAYS = Calendar(tuple(Shift(day, time(8), time(18)) for day in range(5)))


def march(day, hour=0, minute=0):
    return datetime(2027, 3, day, hour, minute)


def book_of(*orders, **facts):
    """Ten hours a weekday from Monday 1 March. An order of 10 takes an hour, and costs 0.1 early and 1 late."""
    red = Product("Red", rate=10, holding=0.01, tardiness=0.1)
    return OrderBook(orders, (red,), **{"calendar": WEEKDAYS, "start": march(1, 8), **facts})


def quickly(book, **settings):
    return solve(book, population=20, generations=20, **settings)


def test_an_order_does_not_wait_for_a_stopped_line_when_days_count():
    lines = Line("L1", downtime=(Downtime(march(1), march(13)),)), Line("L2")
    book = book_of(
        Order("A", "Red", march(2), 110, lines=("L2",), weight=3), Order("B", "Red", march(2), 40), lines=lines
    )
    in_hours, in_days = quickly(book), quickly(book, lateness="days")
    assert in_hours.step("B").start == march(15, 8)
    assert ["B" in text for text in in_hours.warnings if "--lateness days" in text] == [True]
    assert (in_days.running["L2"], in_days.step("B").end) == (["B", "A"], march(1, 17))
    assert not any("--lateness" in text for text in in_days.warnings)


def test_a_night_is_no_reason_to_warn():
    assert quickly(book_of(Order("A", "Red", march(2), 110))).warnings == ()


@pytest.mark.parametrize(("lateness", "cost"), [("hours", 51), ("days", 3 * 10 * 51), ("weeks", 50 * 51)])
def test_missing_fridays_truck_by_an_hour_costs_the_weekend(lateness, cost):
    plan = solve(book_of(Order("A", "Red", march(6), 510)), method="due-date", lateness=lateness)
    assert (plan.step("A").end, plan.step("A").late_hours) == (march(8, 9), pytest.approx(1))
    assert plan.tardiness_cost == pytest.approx(cost)


def test_a_calendar_day_has_23_hours_when_the_clocks_go_forward():
    calendar = Calendar(time_zone="Europe/Madrid")
    order = Order("A", "Red", march(27, 12), hours=24.5, holding=0, tardiness=1)  # ends at 12:30 on the 28th
    assert (
        solve(book_of(order, calendar=calendar, start=march(27, 11)), method="due-date", lateness="days").total_cost
        == 48
    )


def test_a_late_order_of_two_steps_does_not_dawdle_to_the_end_of_its_day():
    steps = OrderStep("Mix", ("M",), 2, wait=1), OrderStep("Fill", ("F",), 2)
    book = book_of(Order("A", "Red", march(1), 10, steps=steps), lines=(Line("M"), Line("F")), lateness="days")
    assert [step.start for step in solve(book, method="due-date").steps] == [march(1, 8), march(1, 11)]


def test_a_safety_time_never_outranks_a_true_due_time():
    book = book_of(
        Order("A", "Red", march(1, 11), 20), Order("B", "Red", march(2, 12), 90), safety_time=4, goal="on-time"
    )
    assert (quickly(book).names, quickly(book).figures.late_orders) == (["A", "B"], 0)


def test_with_days_the_search_aims_at_the_margin_but_no_figure_counts_it():
    plan = quickly(book_of(Order("A", "Red", march(2, 12), 10), safety_time=2, lateness="days"))
    assert (plan.step("A").end, plan.tardiness_cost, plan.total_cost) == (march(2, 10), 0, pytest.approx(0.2))
    assert plan.history[-1].best_cost == pytest.approx(plan.total_cost)


def test_early_work_leaves_no_needless_idle_time_and_then_goes_by_due_time():
    orders = [
        Order(name, "Red", march(day), 10 * hours) for name, day, hours in (("C", 20, 1), ("B", 18, 3), ("D", 25, 2))
    ]
    plan = quickly(book_of(*orders, Order("A", "Red", march(15), 10, release=march(1, 12)), timing="early"))
    assert (plan.names, plan.steps[-1].end, plan.total_cost) == (["B", "C", "A", "D"], march(1, 15), 0)


@pytest.mark.parametrize(
    ("facts", "days", "end"),
    [
        ({}, 2, march(10, 12)),
        ({}, 5, march(8, 8, 1)),  # Friday's close would be more than five days ahead
        ({"due": march(14, 12)}, 1, march(12, 18)),  # the last working moment is always allowed
        ({"latest_end": march(3, 12)}, 2, march(3, 12)),
        ({"frozen": 1}, 2, march(1, 9)),
        ({"pinned_start": march(2, 9)}, 2, march(2, 10)),
    ],
)
def test_days_ahead_holds_work_back(facts, days, end):
    order = replace(Order("A", "Red", march(12, 12), 10), **facts)
    plan = quickly(book_of(order), timing="early", days_ahead=days)
    assert (plan.step("A").end, plan.broken) == (end, ())


def test_days_ahead_gives_way_to_another_orders_promise():
    first, second = Order("A", "Red", march(12, 12), 10), Order("B", "Red", march(13), 10, latest_end=march(3, 12))
    plan = solve(book_of(first, second), method="due-date", timing="early", days_ahead=2)
    assert (plan.step("A").end, plan.step("B").end, plan.broken) == (march(3, 11), march(3, 12), ())


@pytest.mark.parametrize("method", ["mip", "exact"])
def test_the_proofs_say_that_they_do_not_count_days(method):
    with pytest.raises(PlannerError, match="counts lateness only in hours"):
        solve(book_of(Order("A", "Red", march(2), 10)), method=method, lateness="days")
