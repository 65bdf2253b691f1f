"""Cost rates, defaults, changeover rules, ratios and forecasts, on figures that can be checked by hand."""

import numpy as np
import pytest

from bspet_core import read_order_book, solve
from bspet_core.model.book import Order, OrderBook, Product
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.planning import with_settings
from tests.files import march, problems, xlsx

ORDERS = [["Order", "Product", "Due", "Processing time"], ["A", "x", 5, 1], ["B", "y", 5, 3]]
PAIRS = [["From", "To", "Time"], ["x", "y", 1], ["y", "x", 3]]


def costing(**sheets):
    return cost_book(read_order_book(xlsx(sheets)))


def test_absent_costs_get_defaults_and_a_warning_each():
    found = costing(Orders=ORDERS, Changeovers=PAIRS)
    assert (found.holding.tolist(), found.tardiness.tolist()) == ([0.5, 1.5], [5, 15])
    assert found.lines[0].setups.costs[:2].tolist() == [[0, 10], [30, 0]]
    assert found.own_ratios == (10, 20, False)
    assert [warning.split()[1] for warning in found.warnings] == ["holding", "tardiness", "setup"]
    assert not costing(Orders=ORDERS).lines[0].setups.costs.any()


def test_a_zero_is_not_absent():
    found = costing(Orders=[["Due", "Duration", "Holding cost", "Tardiness cost"], [5, 1, 0, 0]])
    assert (found.holding[0], found.tardiness[0], found.warnings) == (0, 0, ())


def test_rates_are_per_unit_in_products_and_per_order_in_orders():
    found = costing(
        Orders=[
            ["Product", "Quantity", "Due", "Holding cost", "Tardiness cost per unit (per day)", "Weight"],
            ["x", 10, march(9), None, None, 2],
            ["x", 10, march(9), 7, 6.4, None],
        ],
        Products=[["Product", "Rate", "Holding cost (per day)", "Tardiness cost"], ["x", 4, 3.2, 1]],
        Shifts=[
            ["Day", "From", "To"],
            ["Mon-Wed", "08:00", "16:00"],
            ["Thu-Fri", "08:00", "12:00"],
        ],  # a day is 32 ÷ 5 = 6.4 h
    )
    assert np.column_stack([found.hours, found.holding, found.tardiness]) == pytest.approx(
        np.array([[2.5, 5, 20], [2.5, 7, 10]])
    )


def test_the_more_specific_changeover_wins_and_from_decides_a_tie():
    ranked = [
        ("a", "b"),
        ("a", "G"),
        ("F", "b"),
        ("a", "*"),
        ("F", "G"),
        ("*", "b"),
        ("F", "*"),
        ("*", "G"),
        ("*", "*"),
    ]
    for best in range(len(ranked)):
        table = SetupTable.of((*pair, rank) for rank, pair in enumerate(ranked) if rank >= best)
        orders, products = (
            (Order("1", "a", 0, hours=1), Order("2", "b", 0, hours=1)),
            (Product("a", "F"), Product("b", "G")),
        )
        matrix = (
            cost_book(OrderBook(orders, products, SetupTable.of([*table.entries(), ("b", "a", 1)])))
            .lines[0]
            .setups.hours
        )
        assert (matrix[0, 1], matrix[0, 0], matrix[2].tolist()) == (best, 0, [0, 0])


def test_the_first_setup_comes_from_the_current_product_else_the_start_row():
    pairs = [*PAIRS, ["(start)", "*", 7], ["z", "*", 9]]
    for current, first in (("x", [0, 1]), ("z", [9, 9]), (None, [7, 7])):
        assert (
            costing(Orders=ORDERS, Changeovers=pairs, Settings=[["Current product", current]])
            .lines[0]
            .setups.hours[-1]
            .tolist()
            == first
        )


def test_a_missing_pair_is_named():
    (problem,) = problems(xlsx({"Orders": ORDERS, "Changeovers": PAIRS[:2]}))
    assert "from “y” to “x”" in problem.cause


def test_ratios_scale_costs_and_keep_their_proportions():
    orders = [
        [*row, *costs] for row, costs in zip(ORDERS, [["Holding cost", "Tardiness cost"], [1, 2], [3, 6]], strict=True)
    ]

    def rescaled(orders, pairs):
        found = cost_book(
            with_settings(
                read_order_book(xlsx({"Orders": orders, "Changeovers": pairs})), tardiness_ratio=5, setup_ratio=10
            )
        )
        return found.tardiness.tolist(), [found.lines[0].setups.costs[0, 1], found.lines[0].setups.costs[1, 0]]

    def pairs(times, costs):
        return [["From", "To", "Time", "Cost"], ["x", "y", times[0], costs[0]], ["y", "x", times[1], costs[1]]]

    assert rescaled(orders, pairs((1, 1), (2, 8))) == ([5, 15], [8, 32])
    assert rescaled(orders, pairs((1, 3), (0, 0)))[1] == [10, 30]
    assert rescaled(orders, pairs((0, 0), (0, 0)))[1] == [20, 20]
    orders[1][4] = orders[2][4] = 0
    assert rescaled(orders, pairs((1, 1), (2, 8))) == ([10, 30], [20, 80])


def test_a_forecast_is_netted_against_the_firm_orders_of_its_period():
    book = read_order_book(
        xlsx(
            {
                "Orders": [["Product", "Quantity", "Due"], ["x", 30, 10], ["x", 20, 11], ["x", 99, 25], ["y", 5, 10]],
                "Products": [["Product", "Rate"], ["x", 10], ["y", 10]],
                "Forecast": [["Product", "Quantity", "Due"], ["x", 70, 20], ["x", 100, 10], ["x", 50, 30]],
            }
        )
    )
    orders = solve(book, method="due-date").to_frame().query("forecast")
    assert orders[["quantity", "due"]].values.tolist() == [[70, 10], [50, 20]]
