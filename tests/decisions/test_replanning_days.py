"""Day after day against a simulated plant: every ordered unit is made exactly once."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from bspet_core import solve
from bspet_core.decisions.placing import newly_late
from bspet_core.decisions.replanning.advancing import advance
from bspet_core.decisions.replanning.carrying import carry
from bspet_core.decisions.replanning.news import News
from bspet_core.decisions.replanning.review import review
from bspet_core.decisions.replanning.sequence import keep_sequence
from bspet_core.model.book import Order
from bspet_core.model.costing import cost_book

from . import plants
from .plant_floor import DAY, HOUR, PLANT, SLIVER, STOCK, Floor


def as_book(rows, *, numbered):
    """Named as the reader names them."""
    counts, orders = Counter(), []
    for row, (number, product, quantity, due, customer) in enumerate(rows, 2):
        counts[number] += 1
        name = number if counts[number] == 1 else f"{number}/{counts[number]}"
        orders.append(Order(name if numbered else f"Row {row}", product, due, quantity, customer=customer))
    columns = {"product", "quantity", "due", "customer"} | ({"order"} if numbered else set())
    return replace(PLANT, orders=tuple(orders), stock=(), order_columns=frozenset(columns))


def live_through(floor, plan, days, next_plan, *, dates_move=True):
    for _day in range(days):
        stops = [floor.break_down()] if floor.random.random() < 0.4 else []
        floor.work(plan, floor.now + DAY)
        floor.ship(plan, chance=0.5)
        floor.trade(dates_move=dates_move)
        plan = next_plan(plan, stops)
        assert {line.name: line.setups.mounted for line in plan.costing.lines} == floor.mounted
        assert {order.customer for order in plan.book.orders} == {sale.customer for sale in floor.open_sales}
    floor.work(plan, floor.now + 60 * DAY)
    floor.ship(plan, chance=1)
    assert floor.open_sales == []
    sold = [sale for sale in floor.sales.values() if not sale.is_cancelled]
    for sale in (sale for sale in sold if sale.product != "black"):
        assert sale.made == pytest.approx(sale.ordered, abs=SLIVER), sale
    black = [sale for sale in sold if sale.product == "black"]
    wanted = max(0, sum(sale.ordered for sale in black) - STOCK)
    assert sum(sale.made for sale in black) == pytest.approx(wanted, abs=1)


@pytest.mark.parametrize("numbered", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_twenty_days_on_two_lines(seed, numbered):
    floor = Floor(Random(seed))

    def next_plan(plan, stops):
        export, freeze = as_book(floor.export(), numbered=numbered), floor.random.choice((0, 8))
        news = News(floor.now, export, stops=tuple(stops), still_open="made", freeze=freeze)
        carried = carry(review(plan, news), news)
        kept = keep_sequence(cost_book(carried.book), carried.running)
        if floor.random.random() < 0.5:
            return kept
        return solve(carried.book, warm_start=kept, population=4, generations=1, threads=1)

    first = solve(replace(as_book(floor.export(), numbered=numbered), stock=PLANT.stock), method="due-date")
    live_through(floor, first, 20, next_plan, dates_move=numbered)
    assert floor.stops
    assert floor.seen.keys() == {"part shipped", "made and not shipped", "cancelled", "grown"}


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_that_is_optimised_again_through_the_day_makes_everything_once(seed):
    floor = Floor(Random(seed))
    plan = solve(replace(as_book(floor.export(), numbered=True), stock=PLANT.stock), method="due-date")
    for _change in range(8):
        floor.work(plan, floor.now + floor.random.randint(1, 9) * HOUR)
        floor.ship(plan, chance=1)
        left = advance(plan, floor.now).plan
        plan = solve(left.book, population=4, generations=1, threads=1, seed=seed)
        assert all(step.setup_start >= floor.now for step in plan.steps)
    live_through(floor, plan, 0, None)


@pytest.mark.parametrize("seed", [2, 13, 16, 17, 22])  # each has a batch in progress at one of these times
def test_the_passing_of_time_breaks_no_promise_and_makes_no_order_late(seed):
    plan = left = plants.random_plan(seed)
    for hours in (1.25, 3.5, 26.1):
        left = advance(left, plants.MONDAY + hours * HOUR).plan
        assert (left.broken, newly_late(plan, left)) == ((), ())
