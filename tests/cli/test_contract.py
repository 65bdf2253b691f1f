"""Books as a planner writes them, through the command, against answers worked out by hand or by brute force."""

import json
from itertools import permutations
from random import Random

import pytest

from bspet_core import solve
from bspet_core.cli import main
from bspet_core.model.book import Order, OrderBook, Product

from ..workbooks.sketches import files_of

WEEKDAYS = {"Shifts": "Day|From|To; Mon-Fri|08:00|16:00", "Settings": "Setting|Value; Start|2027-03-01 08:00"}


@pytest.fixture
def planned(tmp_path, capsys):
    def planned(sheets, *flags, status=0):
        path = tmp_path / "book.xlsx"
        path.write_bytes(files_of(sheets, "xlsx")[0].getvalue())
        assert main(["solve", str(path), "--generations", "8", "--population", "10", "--json", *flags]) == status
        return json.loads(capsys.readouterr().out)

    return planned


@pytest.fixture
def replanned(planned, tmp_path, capsys):
    def replanned(sheets, *arguments):
        planned(sheets, "--out", monday := str(tmp_path / "monday.xlsx"))
        assert main(["replan", monday, *arguments, "--keep-sequence", "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return replanned


def left(plan):
    return [(order["order"], order["quantity"]) for order in plan["orders"]]


def late(plan):
    return {order["order"].partition("#")[0] for order in plan["orders"] if order["late_hours"]}


@pytest.mark.parametrize(
    ("others", "weight", "expected"),
    [
        ("B|y|3|6|1; C|y|3|6|1", 1, {"A"}),  # six late batches are one late order, which is fewer than two
        ("B|y|1|1|2", 5, {"B"}),  # one late batch is a whole late order
    ],
)
def test_the_on_time_goal_counts_an_order_in_batches_once(planned, others, weight, expected):
    sheets = {
        "Orders": f"Order|Product|Quantity|Due|Weight; A|x|6|6|{weight}; {others}",
        "Products": "Product|Rate|Max batch; x|1|1; y|1|",
    }
    assert late(planned(sheets, "--goal", "on-time")) == expected


@pytest.mark.parametrize("seed", range(12))
def test_the_least_weight_of_late_orders_in_batches_is_that_of_brute_force(seed):
    draw = Random(seed)
    orders = [
        Order(str(number), draw.choice("xy"), draw.randint(3, 14), draw.randint(1, 6), weight=draw.randint(1, 3))
        for number in range(6)
    ]

    def late_weight(sequence):  # with no setups, nothing is gained by parting an order's batches
        ends = (sum(order.quantity for order in sequence[: at + 1]) for at in range(len(sequence)))
        return sum(order.weight for order, end in zip(sequence, ends, strict=True) if end > order.due)

    book = OrderBook(tuple(orders), (Product("x", rate=1, max_batch=2), Product("y", rate=1)))
    plan = solve(book, goal="on-time", generations=20, population=10, threads=1)
    weights = {step.order.whole_name: step.order.weight for step in plan.steps if step.late_hours}
    assert sum(weights.values()) == min(map(late_weight, permutations(orders)))


@pytest.mark.parametrize(
    ("pin", "start", "status"),
    [
        ("2027-03-04", "2027-03-04T08:00:00", 0),
        ("2027-03-04 07:00", "2027-03-04T08:00:00", 3),
        ("2027-03-06", "2027-03-08T08:00:00", 3),  # a Saturday
    ],
)
def test_a_pin_with_no_time_of_day_is_that_days_opening(planned, pin, start, status):
    sheets = WEEKDAYS | {"Orders": f"Order|Due|Processing time|Pinned start; A|2027-03-20|3|{pin}"}
    assert planned(sheets, status=status)["orders"][0]["start"] == start


def test_a_blank_setup_time_is_not_a_silent_zero(planned):
    plan = planned(
        "Order|Product|Due|Processing time|Setup time; A|x|1|1|0; B|y|4|1|2; C|z|5|1|", "--method", "due-date"
    )
    assert [order["end"] for order in plan["orders"]] == [1, 4, 5]
    assert "No Setup time was given for C. Changing over to them takes no time." in plan["warnings"]


def test_a_made_column_that_nobody_fills_in_does_not_repeat_work_silently(replanned, tmp_path):
    orders = "Order|Quantity|Due|Processing time|Made; A|40|2027-03-01|4|; B|60|2027-03-05|6|"
    plan = replanned(WEEKDAYS | {"Orders": orders}, str(tmp_path / "book.xlsx"), "--start", "2027-03-02T08:00")
    assert left(plan) == [("A", 40), ("B", 60)]
    assert any("nothing under Made for them, so they are planned whole: A." in text for text in plan["warnings"])


@pytest.mark.parametrize(("until", "rest"), [("2027-03-02T00:00", 20), ("00:00", 20), ("2027-03-02", 40)])
def test_a_stop_until_midnight_does_not_take_the_next_day_too(replanned, until, rest):
    sheets = WEEKDAYS | {"Orders": "Order|Quantity|Due|Processing time; A|100|2027-03-01|10"}
    plan = replanned(sheets, "--start", "2027-03-02T10:00", "--stopped", f"2027-03-01T14:00/{until}")
    assert left(plan) == [("A", rest)]


def test_a_pinned_order_that_has_begun_is_finished_and_leaves_the_stock_alone(replanned):
    sheets = {
        "Orders": "Order|Product|Quantity|Due|Pinned start; A|x|100|10|0; B|x|140|30|",
        "Products": "Product|Rate; x|10",
        "Stock": "Product|Quantity; x|100",
    }
    plan = replanned(sheets, "--start", "6")
    assert (left(plan), plan["from_stock"]) == ([("A", 40), ("B", 40)], [{"order": "B", "quantity": 100}])
