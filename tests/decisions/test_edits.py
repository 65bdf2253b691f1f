"""Moves, pins, freezes and promises."""

from datetime import timedelta

import numpy as np
import pytest

from bspet_core import PlannerError, solve
from bspet_core.decisions.edits import freeze_through, move, pin, promise, unfreeze, unpin
from bspet_core.model.book import Forecast, Order, Product, Stock
from bspet_core.model.eligibility import Eligibility
from bspet_core.model.plant import Line
from bspet_core.sequencer import retime

from .plants import (
    DAYS,
    MONDAY,
    SETUPS,
    TWO_LINES,
    assert_possible,
    forbidding,
    march,
    order,
    planned,
    random_plan,
    running,
    starts,
)


def possible_lines(plan, names):
    tasks = [plan.step(name).task.unplaced() for name in names]
    return np.flatnonzero(Eligibility(plan.book, tasks).allowed.all(axis=1)).tolist()


def full_line(**last):
    """A 0-2, B 2-4, C 4-6 and D 6-8, each due as it ends."""
    return planned(order("A", 2), order("B", 4), order("C", 6), order("D", 8, **last))


@pytest.mark.parametrize(
    ("name", "dropped", "sequence", "lands"),
    [
        ("D", 2.4, "ADBC", 2),  # on the first half of B
        ("D", 3.4, "ABDC", 4),  # on its second half
        ("A", 4.3, "BCAD", 4),  # B and C close up behind it
        ("B", 2.6, "ABCD", 2),  # not far enough to pass C, and a full line is left no gap
        ("B", 20.5, "ACDB", 20.5),
        ("C", -5, "CABD", 0),
    ],
)
def test_a_drop_on_a_full_line_snaps_to_the_nearer_edge(name, dropped, sequence, lands):
    moved = move(full_line(), [name], 0, float(dropped))
    assert ("".join(moved.names), moved.step(name).start, moved.step(name).task.pinned_start) == (
        sequence,
        lands,
        lands,
    )


def test_a_drop_on_idle_time_lands_as_dropped():
    plan = planned(order("A", 2), order("B", 22), order("C", 42))
    assert starts(move(plan, ["C"], 0, 7.25)) == {"A": 0, "C": 7.25, "B": 20}


def test_a_drop_gives_way_to_frozen_work_its_release_and_other_pins():
    assert starts(move(freeze_through(full_line(), "B"), ["D"], 0, 0.0))["D"] == 4
    assert starts(move(full_line(release=3.0), ["D"], 0, 0.0))["D"] == 3
    pinned = planned(order("P", 12, pinned_start=10.0), order("M", 30, product="y"), **SETUPS)
    assert starts(move(pinned, ["M"], 0, 9.0)) == {"M": 7, "P": 10}
    assert starts(move(pinned, ["M"], 0, 11.0)) == {"P": 10, "M": 13}


def test_a_move_that_breaks_a_promise_or_a_changeover_says_so():
    promised = promise(full_line(), "A", 2.0)
    assert [breach[:2] for breach in move(promised, ["D"], 0, 0.0).broken] == [("latest_end", "A")]
    plan = planned(order("X", 2), order("Y", 9, product="y"), **SETUPS, **forbidding(("y", "x")))
    assert [breach[:2] for breach in move(plan, ["Y"], 0, 0.0).broken] == [("changeover", "X")]


def test_a_lot_moved_to_another_line_stays_through_a_search_until_unpinned():
    plan = planned(order("A", 2), order("B", 4), order("C", 6), lines=TWO_LINES, running={"L1": "ABC"})
    moved = move(plan, ["A", "B"], 1, 10.0)
    searched = solve(moved.book, generations=3, threads=1)
    assert (running(searched)["L2"][-2:], starts(searched)) == (["A", "B"], {"A": 10, "B": 12, "C": 4})
    assert possible_lines(moved, ["A"]) == [0, 1]
    assert move(moved, ["A"], 0, 0.0).step("A").line == "L1"
    assert unpin(moved, ["A", "B"]).book == plan.book


@pytest.mark.parametrize(
    ("second", "named", "why"),
    [
        (Line("L2", rate=5.0, unable=frozenset("x")), (), "which does not make x"),
        (Line("L2"), (), "which has no rate for x"),
        (Line("L2", rate=5.0), ("L1",), "not among the lines that the order names"),
    ],
)
def test_a_line_that_cannot_make_it_says_why(second, named, why):
    plan = planned(Order("A", "x", 5.0, 10.0, lines=named), lines=(Line("L1", rate=5.0), second))
    with pytest.raises(PlannerError, match=f"A cannot go on L2, .*{why}. It can go on L1."):
        move(plan, ["A"], 1, 0.0)


def test_what_cannot_be_edited_is_refused_in_words():
    plan, dated = full_line(), planned(order("A", march(3)), **DAYS)
    for edit, message in (
        (lambda: move(plan, ["Z"], 0, 0.0), "does not make Z"),
        (lambda: pin(plan, []), "Choose an order"),
        (lambda: move(plan, ["A"], 1, 0.0), "no such line"),
        (lambda: promise(plan, "A", MONDAY), "give a number"),
        (lambda: move(dated, ["A"], 0, 3.0), "give a date"),
        (lambda: promise(dated, "A", MONDAY.replace(year=9999)), "over 20 years"),
    ):
        with pytest.raises(PlannerError, match=message):
            edit()


def test_a_drop_in_a_pause_starts_at_the_next_opening():
    moved = move(planned(order("A", march(3)), **DAYS), ["A"], 0, march(7, 11))
    assert (moved.step("A").task.pinned_start, moved.broken) == (march(9, 8), ())


def test_pinning_an_order_that_ends_just_on_time_leaves_it_on_time():
    plan = planned(order("A", march(3, 12), 1 / 7), order("B", march(3, 12), 3 / 11), **DAYS)
    pinned = pin(plan, ["A", "B"])
    assert all(step.task.pinned_start.microsecond == 0 for step in pinned.steps)
    assert (pinned.figures.late_orders, retime(pinned.costing, pinned).figures.late_orders) == (0, 0)


def test_pins_on_a_line_with_no_time_to_spare_break_nothing():
    """Each start is rounded up, by 0.7 s here, and the pins behind it give way."""
    plan = planned(*(order(f"O{number}", MONDAY, 1 / 7) for number in range(8)), **DAYS)
    for name in reversed(plan.names):
        plan = pin(plan, [name])
        assert retime(plan.costing, plan).broken == plan.broken == ()


def test_a_pin_between_the_start_and_a_promise_takes_the_nearest_second():
    plan = planned(order("A", MONDAY, 1 / 7), order("B", MONDAY, 6 / 7, latest_end=march(2, 9)), **DAYS)
    pinned = pin(plan, ["B"])
    assert pinned.step("B").task.pinned_start == MONDAY + timedelta(seconds=514)
    assert retime(pinned.costing, pinned).broken == pinned.broken == ()


def test_freezing_counts_within_a_line_and_keeps_pins():
    orders = [order(name, 20) for name in "ABCD"]
    plan = pin(planned(*orders, lines=TWO_LINES, running={"L1": "AB", "L2": "CD"}), ["D"])
    frozen = freeze_through(freeze_through(plan, "D"), "B")
    assert [step.task.frozen for step in frozen.steps] == [1, 2, 1, 2]
    assert starts(frozen) == {"A": 0, "B": 2, "C": 0, "D": starts(plan)["D"]}
    assert [step.task.frozen for step in freeze_through(frozen, "A").steps] == [1, None, 1, 2]
    assert unfreeze(frozen).book == plan.book
    assert move(frozen, ["A"], 0, 9.0).step("A").task.frozen is None


def test_batches_and_forecasts_are_moved_and_only_firm_orders_promised():
    products = (Product("x", rate=10.0, max_batch=20.0),)
    plan = planned(Order("A", "x", 9.0, 40.0), products=products, forecasts=(Forecast("x", 50.0, 20.0),))
    moved = move(move(plan, ["A#2"], 0, 30.0), ["F-x-20"], 0, 0.0)
    assert starts(solve(moved.book, generations=3, threads=1)) == {"F-x-20": 0, "A#1": 7, "A#2": 30}
    assert [step.task.latest_end for step in promise(plan, "A#2", 8.0).steps] == [8, 8, None]
    assert promise(promise(plan, "A", 8.0), "A", None).book == plan.book
    with pytest.raises(PlannerError, match="forecast"):
        promise(plan, "F-x-20", 8.0)


def test_holding_an_order_and_letting_it_go_leave_what_stock_covers():
    orders = order("P", 1, quantity=10.0, pinned_start=0.0), order("A", 5, quantity=10.0), order("B", 9, quantity=10.0)
    plan = planned(*orders, stock=(Stock("x", 15.0),))
    for edited in (
        pin(plan, ["B"]),
        move(plan, ["B"], 0, 3.0),
        freeze_through(plan, "B"),
        unpin(pin(plan, ["B"]), ["B"]),
    ):
        assert [(order.name, quantity) for order, quantity in edited.costing.from_stock] == [("A", 10), ("B", 5)]
    # Only its pin in Orders kept P from the stock.
    released = unpin(plan, ["P"])
    assert [(order.name, quantity) for order, quantity in released.costing.from_stock] == [("P", 10), ("A", 5)]
    assert released.names == ["A", "B"]


def test_a_pin_changes_no_default_cost():
    lines = (Line("L1", rate=5.0), Line("L2", rate=10.0))
    plan = planned(Order("A", "x", 1.0, 20.0), Order("B", "x", 1.0, 70.0), lines=lines)
    assert pin(plan, ["A"]).total_cost == plan.total_cost > 0


@pytest.mark.parametrize("seed", range(12))
def test_random_moves_land_pinned_and_keep_every_pin(seed):
    plan, draw = random_plan(seed), np.random.default_rng(seed)
    cover = [(order.name, quantity) for order, quantity in plan.costing.from_stock]
    assert pin(plan, plan.names).total_cost == pytest.approx(plan.total_cost, abs=0.5)
    for _move in range(4):
        lots = plan.lots()
        names = [step.name for step in lots[draw.integers(len(lots))]]
        line = int(draw.choice(possible_lines(plan, names)))
        pins = {step.name: step.start for step in plan.steps if step.task.pinned_start}
        plan = move(plan, names, line, MONDAY + timedelta(hours=draw.uniform(-5, 100)))
        assert_possible(plan)
        for version in (plan, retime(plan.costing, plan)):
            assert all(breach.rule != "pinned_start" for breach in version.broken)
            assert all(version.step(name).start == version.step(name).task.pinned_start for name in names)
        assert {plan.places[name][0] for name in names} == {line}
        assert all(abs(plan.step(name).start - pins[name]) < timedelta(seconds=9) for name in pins.keys() - names)
        assert [(order.name, quantity) for order, quantity in plan.costing.from_stock] == cover


def test_a_lot_stays_one_wherever_it_is_dropped():
    orders = [order(name, march(6), hours=1 / 7) for name in "ABC"]
    plan = planned(*orders, order("D", march(6), hours=1 / 7, release=march(3, 9)), **DAYS)
    for dropped, earliest in ((march(4, 10), march(4, 10)), (march(2, 10), march(3, 8, 34))):
        moved = move(plan, list("ABCD"), 0, dropped)
        assert (len(moved.lots()), len(moved.blocks()), moved.broken) == (1, 1, ())
        assert moved.step("A").start.replace(second=0) == earliest  # D is released at 09:00, three sevenths in
