"""Routes, an order's own steps, tools, crews and operators, on cases that can be checked by hand."""

from dataclasses import replace

import pytest

from bspet_core import InputError, PlannerError, solve
from bspet_core.model.book import BegunBatch, Order, OrderBook, OrderStep, Stock
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.model.one_line import only_line
from bspet_core.model.plant import Line, Product, RouteStep, Tool

ROUTE = (
    RouteStep("paint", "20", ("F1",), rate=10, family="tin"),
    RouteStep("paint", "20", ("F2",), rate=5, family="tin"),
    RouteStep("paint", "10", ("M",), rate=20, hours=1, wait=2, family="base"),
)
LINES = Line("M"), Line("F1"), Line("F2")


def routed(*orders, **facts):
    products = tuple(Product(name, "paint", holding=0.1, tardiness=1) for name in ("Red", "Blue"))
    return OrderBook(orders, **{"products": products, "routes": ROUTE, "lines": LINES, **facts})


def quickly(book, **settings):
    return solve(book, population=20, generations=20, **settings)


def times(plan):
    return {step.name: (step.line, round(step.start, 6), round(step.end, 6)) for step in plan.steps}


def left(book):
    return {task.name: task.quantity for task in cost_book(book).tasks}


def test_steps_run_by_number_with_the_wait_between_and_only_the_last_is_late():
    plan = quickly(routed(Order("1", "Red", 8, 40)))
    assert times(plan) == {"1@10": ("M", 0, 3), "1@20": ("F1", 5, 9)}
    entries = plan.to_dict()["orders"]
    assert [(entry["order"], entry["step"], entry["late_hours"]) for entry in entries] == [
        ("1", "10", 0),
        ("1", "20", 1),
    ]
    assert (plan.total_cost, plan.figures.late_orders) == (40, 1)


def test_waiting_costs_half_of_holding_by_default():
    plan = quickly(routed(Order("1", "Red", 20, 40, frozen=1, lines=("F1",), latest_end=20)))
    assert times(plan) == {"1@10": ("M", 0, 3), "1@20": ("F1", 16, 20)}
    assert plan.waiting_cost == plan.total_cost == plan.to_dict()["waiting_cost"] == pytest.approx(11 * 2)


def test_a_products_own_route_beats_its_familys_whole():
    book = routed(
        Order("1", "Red", 9, 40), Order("2", "Blue", 9, 40), routes=(*ROUTE, RouteStep("Blue", "Fill", ("F2",), 8))
    )
    assert list(left(book)) == ["1@10", "1@20", "2@Fill"]


def test_a_line_changes_over_by_the_family_of_its_own_step():
    routes = [replace(way, product=name) for way in ROUTE for name in ("Red", "Blue")]
    setups = SetupTable.of([("base", "base", 3.0), ("tin", "tin", 0.5)])
    book = routed(
        Order("1", "Red", 0, 40, lines=("F1",)),
        Order("2", "Blue", 1, 40, lines=("F1",)),
        routes=tuple(routes),
        setup_times=setups,
    )
    plan = solve(book, method="due-date")
    assert (plan.step("2@10").setup_hours, plan.step("2@20").setup_hours) == (3, 0.5)


def test_batches_go_through_the_route_each_on_its_own_and_each_takes_the_fixed_time():
    products = (Product("Red", "paint", holding=0, tardiness=1, max_batch=20),)
    plan = quickly(routed(Order("1", "Red", 0, 50, lines=("F1",)), products=products, stock=(Stock("Red", 10),)))
    assert sorted(times(plan).values()) == [("F1", 4, 6), ("F1", 6, 8), ("M", 0, 2), ("M", 2, 4)]
    assert plan.figures.late_orders == 1


def test_what_is_done_is_not_made_again():
    assert left(routed(Order("1", "Red", 9, 40, next_step="20"))) == {"1@20": 40}
    begun = (BegunBatch("1", "1", 40, "10", made=30),)
    assert left(routed(Order("1", "Red", 9, 40), begun=begun)) == {"1@10": 10, "1@20": 40}
    steps = OrderStep("a", ("M",), 4), OrderStep("b", ("F1",), 4, made=25), OrderStep("c", ("F2",), 4, made=10)
    assert left(routed(Order("1", "Red", 9, 40, made=10, steps=steps))) == {"1@a": 15, "1@b": 15, "1@c": 30}


def test_a_late_step_makes_the_next_late_in_the_simulation():
    book = routed(Order("1", "Red", 9, 40, frozen=1), variation=0.2)

    chances = quickly(book).outlook.chances
    assert chances[0] == chances[1] < 0.45  # the last step alone would be on time in 54%


@pytest.mark.parametrize(
    ("book", "cause"),
    [
        (routed(Order("1", "Red", 9, next_step="30")), "has no step “30”. Its steps are 10, 20"),
        (routed(Order("1", "Red", 9), routes=(RouteStep("*", "Mix", ("M",)),)), "“Mix” of “\\*” has no time"),
        (routed(Order("1", "Red", 9), lines=(Line("M", unable=frozenset({"Red"})), *LINES[1:])), "No line can make"),
        (
            routed(Order("1", "Red", 9), routes=tuple(RouteStep("*", str(at), rate=1) for at in range(51))),
            "over 50 steps",
        ),
        (routed(Order("1", "Red", 9, operators=3), operators=2), "needs 3 operators on M, and the plant has 2"),
    ],
)
def test_faults_in_routes_are_named(book, cause):
    with pytest.raises(InputError, match=cause):
        cost_book(book)


def test_one_line_of_a_route_is_not_planned_alone_and_nothing_is_proven():
    book = routed(Order("1", "Red", 9, 40))
    with pytest.raises(InputError, match="also has steps on other lines"):
        only_line(book, "M")
    with pytest.raises(PlannerError, match="cannot plan steps"):
        solve(book, method="exact")


def presses(*orders, **facts):
    products = tuple(Product(name, rate=1, holding=0, tardiness=1, tool=f"M{name}", operators=2) for name in "AB")
    return OrderBook(orders, products, lines=(Line("P1"), Line("P2")), **facts)


def test_one_mould_is_on_one_press_at_a_time():
    orders = Order("1", "A", 0, 4, lines=("P1",)), Order("2", "A", 0, 4, lines=("P2",))
    assert sorted(step.end for step in quickly(presses(*orders)).steps) == [4, 8]
    assert [step.end for step in quickly(presses(*orders, tools=(Tool("MA", 2),))).steps] == [4, 4]


def test_a_latest_end_gives_way_to_operators():
    orders = Order("1", "A", 0, 4, latest_end=4), Order("2", "B", 0, 4, latest_end=4)
    assert [breach.rule for breach in quickly(presses(*orders, operators=3)).broken] == ["latest_end"]


@pytest.mark.parametrize("method", ["hybrid", "due-date"])
def test_pins_that_clash_are_kept_and_both_named_and_the_rest_keep_clear(method):
    pinned = (
        Order("1", "A", 9, 6, lines=("P1",), pinned_start=10),
        Order("2", "A", 9, 2, lines=("P2",), pinned_start=12),
    )
    plan = quickly(
        presses(*pinned, Order("3", "B", 12, 3, release=9), Order("4", "B", 3, 3), operators=3), method=method
    )
    assert [plan.step(name).start for name in "124"] == [10, 12, 0]
    assert [(breach.rule, breach.order, breach.others) for breach in plan.broken] == [
        ("tool", "2", ("1",)),
        ("operators", "2", ("1",)),
    ]
    assert plan.to_dict()["broken"][0] == {"rule": "tool", "order": "2"}


def test_work_in_progress_keeps_its_tool():
    begun = Order("1", "A", 99, 8, lines=("P1",), frozen=1, made=2)
    plan = quickly(presses(Order("2", "A", 0, 1, lines=("P2",), weight=50), begun))
    assert (plan.step("1").start, plan.step("2").start, plan.broken) == (0, 6, ())


def test_a_task_waits_for_its_tool_in_the_simulation():
    orders = Order("1", "A", 4, 4, lines=("P1",), weight=9), Order("2", "A", 4.5, 0.5, lines=("P2",))
    assert quickly(presses(*orders, variation=0.01)).outlook.chances[1] < 0.6
