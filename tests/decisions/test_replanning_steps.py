"""Replanning with steps, tools and crews, on books that can be checked by hand."""

from dataclasses import replace

import pytest

from bspet_core import InputError, solve
from bspet_core.decisions.replanning.advancing import advance, agree_until
from bspet_core.decisions.replanning.news import Stop
from bspet_core.model.book import Order, OrderStep
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.plant import Line, RouteStep

from .test_replanning import PRODUCTS, TWO_LINES, at, carried, changes, export, kept, order, planned, to_make

LINES = (Line("Mixer"), Line("Filler"))
ROUTES = (RouteStep("*", "Mix", ("Mixer",), rate=50.0, wait=3.0), RouteStep("*", "Fill", ("Filler",), rate=10.0))


def routed(*orders, **more):
    """100 units are mixed in 2 hours, rest for 3, and are filled in 10."""
    return planned(*orders, **{"lines": LINES, "routes": ROUTES, "timing": "early"} | more)


def times(plan):
    return {step.name: (step.start, step.end) for step in plan.steps}


@pytest.mark.parametrize(
    ("hours", "left", "made"),
    [(1, [("7@Mix", 50), ("7@Fill", 100)], 0), (3, [("7@Fill", 100)], 0), (9, [("7@Fill", 60)], 40), (15, [], 100)],
)
def test_a_finished_step_is_not_made_again_and_nothing_moves(hours, left, made):
    today = kept(routed(order("7")), hours)
    assert (to_make(today), today.book.orders[0].made) == (left, made)
    assert [step.end for step in today.steps if step.task.is_last] == [at(15)] * bool(left)


def test_a_wait_goes_on_running_from_plan_to_plan():
    assert kept(kept(routed(order("7")), 3), 4).step("7@Fill").start == at(5)
    in_hours = routed(Order("7", "x", 99.0, 100.0), start=None)
    assert kept(kept(in_hours, 3), 1).step("7@Fill").start == 1


def test_a_stop_holds_up_the_next_step_too():
    today = kept(routed(order("7")), 12, stops=(Stop(at(1), at(5), "Mixer"),))
    assert to_make(today) == [("7@Fill", 70)]


def test_what_is_told_of_a_step():
    plan = routed(order("7"), order("8"))
    early = kept(plan, 1, made={"8@Mix": None})
    assert ("8@Mix" in early.names, early.book.begun[1].ready_from) == (False, at(4))
    assert dict(to_make(kept(plan, 9, made={"7@Mix": 30}))) == {"7@Mix": 70, "7@Fill": 100, "8@Fill": 100}
    assert dict(to_make(kept(plan, 0, made={"8@Fill": 25}))) == {"7@Mix": 100, "7@Fill": 100, "8@Fill": 75}
    assert dict(to_make(kept(plan, 9, made={"7": 0}))) == {"7@Fill": 100, "8@Fill": 100}
    assert "N@Mix" not in kept(plan, 0, export(order("N")), add=True, made={"N@Mix": None}).names
    for wrong in ({"7@Bake": None}, {"7@Mix": 101}):
        with pytest.raises(InputError):
            carried(plan, 1, made=wrong)


def test_batches_are_each_at_their_own_step():
    plan = routed(order("7", 200), products=(replace(PRODUCTS[0], max_batch=100.0),))
    assert dict(to_make(kept(plan, 6))) == {"7#1@Fill": 90, "7#2@Fill": 100}
    assert dict(to_make(kept(plan, 6, made={"7#2@Mix": 0}))) == {"7#1@Fill": 90, "7#2@Mix": 100, "7#2@Fill": 100}


def test_an_order_that_is_only_mixed_is_still_open():
    plan, fresh = routed(order("7")), export(order("7"))
    assert (changes(kept(plan, 3, fresh)), len(carried(plan, 3, fresh).doubts)) == ({"still_open": ["7"]}, 1)
    assert to_make(kept(plan, 3, fresh, still_open="make")) == [("7@Mix", 100), ("7@Fill", 100)]


def test_what_an_order_gains_passes_every_step():
    for plan in (kept(routed(order("7")), 3), routed(order("7", next_step="Fill"), start=at(3))):
        today = kept(plan, 3, export(order("7", 130)))
        assert dict(to_make(today)) == {"7@Fill": 100, "7#1@Mix": 30, "7#1@Fill": 30}


def test_a_mixed_batch_is_shared_by_the_rows_of_a_split_order_and_shrinks_with_a_cut():
    plan = routed(order("7"))
    assert dict(to_make(kept(plan, 3, export(order("7", 60), order("7/2", 40, 200))))) == {"7@Fill": 60, "7/2@Fill": 40}
    assert to_make(kept(plan, 1.5, export(order("7", 60), also=["delivered"]))) == [("7@Fill", 60)]


def test_next_step_in_the_export_says_that_the_earlier_ones_are_done():
    fresh = export(order("7", next_step="Fill"), also=["next_step"])
    assert to_make(kept(routed(order("7")), 1, fresh)) == [("7@Fill", 100)]


def own_steps(mixed=0.0, filled=0.0):
    steps = (OrderStep("Mix", ("Mixer",), 2.0, made=mixed), OrderStep("Fill", ("Filler",), 10.0, made=filled))
    return order("7", steps=steps, made=filled)


def test_an_orders_own_steps_keep_count_and_the_exports_made_wins():
    plan = routed(own_steps())
    today = kept(plan, 6, export(order("7")))
    assert ([step.made for step in today.book.orders[0].steps], to_make(today)) == ([100, 40], [("7@Fill", 60)])
    assert changes(kept(today, 6, export(own_steps(), also=["step", "line", "processing_time"]))) == {}
    told = kept(plan, 6, export(own_steps(60.0, 20.0), also=["step", "made"]))
    assert to_make(told) == to_make(kept(told, 6)) == [("7@Mix", 40), ("7@Fill", 80)]


def test_a_step_that_the_route_no_longer_has_is_named():
    routes = (ROUTES[0], replace(ROUTES[1], step="Pack"))
    today = kept(routed(order("7")), 3, export(order("7"), routes=routes))
    assert to_make(today) == [("7@Mix", 100), ("7@Pack", 100)]
    assert any("begin again: 7" in text for text in today.warnings)


def test_new_steps_fit_into_the_sequence():
    plan = routed(order("7"), order("8"))
    today = kept(plan, 6, export(order("N", 10, due=17)), add=True)
    assert (today.running["Filler"], today.figures.late_orders) == (["7@Fill", "N@Fill", "8@Fill"], 0)


def test_the_clock_carries_steps_and_tells_plans_apart_by_them():
    one, other = (routed(order("7"), order("8"), running=names) for names in (["7", "8"], ["8", "7"]))
    assert advance(one, at(2)).names == {name: name for name in one.names if name != "7@Mix"}
    assert (agree_until(one, one, at(2)), agree_until(one, other, at(2))) == (True, False)


def test_a_stop_holds_up_the_line_that_waits_for_the_tool():
    orders = (order("A", tool="M7"), order("B", tool="M7"))
    plan = planned(*orders, lines=TWO_LINES, running={"L1": "A", "L2": "B"})
    first, second = sorted(plan.steps, key=lambda step: step.start)
    today = kept(plan, 12, stops=(Stop(at(2), at(7), first.line),))
    assert (times(today), today.broken) == ({first.name: (at(12), at(15)), second.name: (at(15), at(25))}, ())


def test_a_changeover_that_has_begun_keeps_its_crew():
    lines = (Line("L1", current_product="z"), Line("L2", current_product="z"))
    orders = (order("A", lines=("L1",)), order("B", product="y", lines=("L2",)))
    plan = planned(*orders, lines=lines, crews=1, setup_times=SetupTable.of([("*", "*", 2.0)]))
    today = kept(kept(plan, 0.5), 0.5)
    assert (times(today), today.broken) == (times(plan), ())
    assert sorted(step.start for step in solve(today.book, method="due-date").steps) == [at(2), at(4)]
