"""Quotes for a rush order."""

import math
from dataclasses import replace
from datetime import datetime, timedelta
from statistics import NormalDist

import numpy as np
import pytest

from bspet_core import InputError, read_order_book, solve
from bspet_core.decisions.confidence import chance_by
from bspet_core.decisions.edits import pin
from bspet_core.decisions.replanning.advancing import advance
from bspet_core.decisions.rush import quote, renewed, rush_order
from bspet_core.model.book import Forecast, Order, Product, Stock
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line
from tests.files import SAMPLES
from tests.oracles import random_book

from .plants import (
    DAYS,
    SETUPS,
    TWO_LINES,
    assert_possible,
    delays_nobody,
    earliest_ends,
    every_place,
    forbidding,
    march,
    order,
    planned,
    random_plan,
)


def test_a_rush_order_by_hand():
    plan = planned(order("A", 2), order("B", 4), order("C", 12))
    found = quote(plan, order("R", 3, hours=3.0))
    assert (found.earliest.due, found.earliest.slipped, found.earliest.plan.names) == (7, [], ["A", "B", "R", "C"])
    assert (found.wanted.extra_cost, found.wanted.slipped) == (6, [("A", 3), ("B", 3)])
    assert found.wanted.plan.book.orders[-1] == order(
        "R", 3, hours=3.0, latest_end=3.0, by_hand=True, promised_by_hand=True
    )
    impossible = quote(plan, order("R", 1, hours=3.0))
    assert (impossible.wanted, impossible.soonest.due) == (None, 3)
    with pytest.raises(InputError):
        quote(plan, order("A", 9))


def test_a_rush_order_does_not_pull_an_unrelated_late_order_forward():
    plan = planned(order("A", 50, holding=9.0), order("L", 50))
    offer = quote(plan, order("R", 3)).earliest
    assert (offer.due, offer.extra_cost, offer.plan.ends.tolist()) == (2, 0, [2, 50, 52])


@pytest.mark.parametrize("rule", [{"latest_end": 3.0}, {"pinned_start": 1.0}, {"frozen": 1}])
def test_a_quote_gives_way_to_promises_pins_and_frozen_work(rule):
    found = quote(planned(order("A", 9, **rule)), order("R", 2))
    assert (found.wanted, found.soonest.plan.names) == (None, ["A", "R"])


def test_forbidden_changeovers_can_leave_no_date_at_all():
    plan = planned(order("A", 9), **SETUPS, **forbidding(("y", "x")))
    assert quote(plan, order("R", 2, product="y")).soonest.due == 5
    plan = planned(order("A", 9), **SETUPS, **forbidding(("y", "x"), ("x", "y")))
    assert quote(plan, order("R", 20, product="y")) == (None, None, None, None)


def test_a_quote_looks_at_every_line_and_keeps_to_the_largest_batch():
    products = (Product("x", rate=10.0, max_batch=30.0),)
    plan = planned(Order("A", "x", 2.0, 20.0), products=products, lines=TWO_LINES, running={"L1": "A"})
    small, large = (quote(plan, rush_order(plan.costing, "R", "x", size, 9.0)).earliest for size in (20.0, 60.0))
    assert (small.due, small.lines, small.batches) == (2, ["L2"], ["R"])
    assert (large.due, large.lines, sorted(large.batches)) == (5, ["L1", "L2"], ["R#1", "R#2"])


def stocked(*orders, stock):
    return planned(*orders, products=(Product("x", rate=10.0), Product("y", rate=10.0)), stock=(Stock("x", stock),))


def test_spare_stock_is_ready_at_once():
    offer = quote(stocked(Order("A", "x", 5.0, 10.0), stock=50.0), Order("R", "x", 3.0, 40.0)).earliest
    assert (offer.due, offer.from_stock, offer.batches, offer.restocked, offer.extra_cost) == (0, 40, [], (), 0)


def test_a_plan_with_nothing_to_make_can_be_quoted_against():
    offer = quote(stocked(Order("A", "x", 5.0, 10.0), stock=10.0), Order("R", "y", 3.0, 40.0)).earliest
    assert (offer.due, offer.plan.names) == (4, ["R"])


def test_another_orders_stock_is_taken_if_that_order_can_be_made_in_time():
    offer = quote(stocked(Order("A", "x", 5.0, 40.0), stock=40.0), Order("R", "x", 3.0, 40.0)).earliest
    assert (offer.due, offer.restocked, offer.slipped, offer.plan.step("A").end) == (0, ("A",), [], 5)


def test_stock_is_never_taken_from_a_promise_and_from_an_order_only_with_notice():
    busy, needy, rush = Order("B", "y", 4.0, 40.0, frozen=1), Order("A", "x", 5.0, 40.0), Order("R", "x", 3.0, 40.0)
    found = quote(stocked(busy, needy, stock=40.0), rush)
    assert (found.earliest.due, found.earliest.from_stock) == (8, 0)
    assert (found.wanted.restocked, found.wanted.slipped) == (("A",), [("A", 3)])
    promised = quote(stocked(busy, replace(needy, latest_end=5.0), stock=40.0), rush)
    assert (promised.wanted, promised.soonest.due) == (None, 8)
    pinned = quote(pin(stocked(busy, needy, stock=30.0), ["A"]), rush)
    assert (pinned.wanted, pinned.soonest.restocked) == (None, ())


def test_a_rush_order_takes_the_place_of_its_forecast():
    book = {"products": (Product("x", rate=10.0),), "forecasts": (Forecast("x", 50.0, 5.0),)}
    offer = quote(planned(Order("A", "x", 5.0, 10.0), **book), Order("R", "x", 5.0, 40.0)).wanted
    assert (sorted(offer.plan.names), offer.slipped, offer.from_forecast) == (["A", "R"], [], 40)


def test_a_rush_order_is_made_where_and_as_fast_as_its_products_other_orders():
    plan = planned(order("A", 9, 4.0, quantity=100.0, lines=("L2",)), lines=(Line("L1"), Line("L2")))
    rush = rush_order(plan.costing, "R", "x", 50.0, 3.0)
    assert (rush.hours, rush.holding, rush.lines) == (2, 0.5, ("L2",))


def test_sky_blue_quoted_for_30_april_still_ends_in_time_after_a_search():
    plan = solve(read_order_book(SAMPLES / "paint_plant.xlsx"), generations=10, threads=1)
    end_of_april = datetime(plan.book.start.year, 5, 1)
    found = quote(plan, rush_order(plan.costing, "R", "Sky blue", 2000.0, end_of_april))
    assert (found.wanted.due, found.earliest.slipped) == (end_of_april, [])
    for offer in (found.wanted, found.earliest):
        searched = solve(offer.plan.book, warm_start=offer.plan, generations=10, threads=1)
        assert max(offer.plan.step("R").end, searched.step("R").end) <= offer.due
        assert searched.broken == ()


@pytest.mark.parametrize("seed", range(25))
def test_the_earliest_date_on_one_line_is_that_of_trying_every_place(seed):
    plan = solve(random_book(np.random.default_rng(seed), 7), generations=3, threads=1)
    rush = order("R", 5, product="P0", release=0.0)
    times = {(source, target): hours for source, target, hours in plan.book.setup_times.entries()}
    allowed, harmless = {step.name: max(step.end, step.task.due) for step in plan.steps}, []
    for cut in range(len(plan.costing.lines[0].frozen), 8):
        now, mounted, ends = 0, "(start)", {}
        for each in np.insert(np.array([step.task.order for step in plan.steps]), cut, rush):
            now, mounted = max(now + times[mounted, each.product], each.release) + each.hours, each.product
            ends[each.name] = now
        harmless += [ends["R"]] * all(ends[name] <= limit + 1e-7 for name, limit in allowed.items())
    offer = quote(plan, rush).earliest
    assert offer.due == pytest.approx(min(harmless))
    assert offer.slipped == []
    assert offer.plan.step("R").late_hours == 0


@pytest.mark.parametrize("seed", range(12))
def test_the_first_dates_on_unlike_lines_are_those_of_trying_every_place(seed):
    plan = random_plan(seed, extras=False)
    rush = rush_order(plan.costing, "R", "abc"[seed % 3], 90.0, march(2, 9))
    costing = cost_book(replace(plan.book, orders=(*plan.book.orders, rush)))
    possible = [ends for _at, lines in every_place(plan, "R", costing) if (ends := earliest_ends(costing, lines))]
    found = quote(plan, rush)
    for offer, tried in ((found.soonest, possible), (found.earliest, [e for e in possible if delays_nobody(plan, e)])):
        assert timedelta() <= offer.due - min(ends["R"] for ends in tried) <= timedelta(minutes=1)


@pytest.mark.parametrize("seed", range(12))
def test_every_accepted_quote_is_kept(seed):
    plan, draw = random_plan(seed), np.random.default_rng(seed)
    for product in "abc":
        wanted = march(2, 12) + timedelta(hours=int(draw.integers(0, 60)))
        found = quote(plan, rush_order(plan.costing, f"R{product}", product, float(draw.integers(30, 250)), wanted))
        assert found.earliest
        assert all(slip.order.startswith("F-") for slip in found.earliest.slipped)
        was_late = {step.task.order.name for step in plan.steps if step.late_hours}
        for offer in filter(None, found):
            assert_possible(offer.plan)
            assert offer.plan.broken == ()
            late = {step.task.order.name for step in offer.plan.steps if step.late_hours}
            assert late - was_late == set(offer.newly_late) <= {slip.order for slip in offer.slipped}
            assert offer.order.name not in late
        plan = (found.wanted or found.soonest).plan
    searched = solve(plan.book, warm_start=plan, generations=2, population=10, threads=1)
    assert searched.broken == ()
    assert not any(step.late_hours for step in searched.steps if step.task.order.by_hand)


def lognormal_quantile(share, variation=0.15):
    spread = math.sqrt(math.log1p(variation**2))
    return math.exp(spread * NormalDist().inv_cdf(share) - spread**2 / 2)


def test_the_sure_date_of_a_lone_order_is_the_ninth_decile_of_its_time():
    found = quote(planned(order("A", 100)), order("R", 10, hours=10.0))
    assert found.sure.due == pytest.approx(10 * lognormal_quantile(0.9), rel=1e-3)
    assert lognormal_quantile(found.earliest.chance) == pytest.approx(1, abs=1e-3)
    assert found.sure.chance == pytest.approx(0.9)
    searched = solve(found.sure.plan.book, generations=3, threads=1)
    assert searched.step("R").end == 10  # not just in time, which would make it an even bet


def test_stock_is_sure_at_once():
    found = quote(stocked(Order("A", "x", 5.0, 10.0), stock=50.0), Order("R", "x", 3.0, 40.0))
    assert (found.sure, found.sure.chance, found.sure.is_pinned) == (found.earliest, 1, False)


@pytest.mark.parametrize("seed", range(6))
def test_the_sure_date_is_sure_and_a_quarter_of_an_hour_less_is_not(seed):
    plan = random_plan(seed)
    sure = quote(plan, rush_order(plan.costing, "R", "bc"[seed % 2], 200.0, march(3))).sure
    assert chance_by(sure.plan, "R", sure.due - timedelta(minutes=15)) < 0.9 <= sure.chance
    assert all(slip.order.startswith("F-") for slip in sure.slipped)


def running_day():
    return planned(order("A", march(2, 12), 4.0), order("B", march(3, 16), 4.0), **DAYS)


def test_a_quote_that_is_accepted_later_starts_later_or_lapses():
    plan = running_day()
    found = quote(advance(plan, march(2, 13)).plan, order("R", march(2, 16), 2.0))
    later = advance(plan, march(2, 13, 10)).plan
    assert (found.earliest.due, renewed(found.earliest, later)) == (march(2, 15), None)
    again = renewed(found.wanted, later)
    assert (again.due, again.plan.book.start, again.plan.broken) == (march(2, 16), march(2, 13, 10), ())
    assert renewed(found.sure, later) is None  # ten minutes are most of its margin
    assert renewed(found.sure, advance(plan, march(2, 13, 1)).plan).plan.step("R").start == march(2, 13, 1)
