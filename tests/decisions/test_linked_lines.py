"""Moves, remedies, quotes and causes where lines are linked by steps, tools, a crew or operators."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

from bspet_core import PlannerError, read_order_book, solve
from bspet_core.decisions.arrangement import Arrangement
from bspet_core.decisions.edits import move, pin, promise
from bspet_core.decisions.lateness import Explainer
from bspet_core.decisions.placing import fitted_in
from bspet_core.decisions.remedies import remedies
from bspet_core.decisions.rush import quote, rush_order
from bspet_core.model.book import OrderBook, OrderStep
from bspet_core.model.costing import cost_book
from bspet_core.model.eligibility import Eligibility
from bspet_core.model.plan import Plan
from bspet_core.model.plant import Line
from bspet_core.model.run import Run
from bspet_core.sequencer import Sequencer, retime
from bspet_core.solver.problem import Draft

from .linked_plants import faults, late_orders, linked_plan, others_keep_their_places
from .plants import DAYS, MONDAY, SETUPS, TWO_LINES, march, order, planned, shifts, starts

SEEDS = range(15)
STAGES = {"lines": (Line("Mixer"), Line("Packer"))}


def routed(name, due, mix=2.0, pack=2.0, wait=0.0, **more):
    steps = OrderStep("Mix", ("Mixer",), mix, wait=wait), OrderStep("Pack", ("Packer",), pack)
    return order(name, due, None, steps=steps, **more)


def flow(*orders, **book):
    return planned(*orders, running=[each.name for each in orders], **STAGES, **book)


def three_in_a_row():
    """Mixed 0-2, 2-4 and 4-6, and each packed in the two hours after."""
    return flow(routed("A", 4), routed("B", 6), routed("C", 8))


def test_a_step_dragged_earlier_takes_the_step_before_it_along():
    moved = move(three_in_a_row(), ["C@Pack"], 1, 2.0)
    assert moved.running == {"Mixer": ["C@Mix", "A@Mix", "B@Mix"], "Packer": ["C@Pack", "A@Pack", "B@Pack"]}
    assert [step.name for step in moved.steps if step.task.is_held] == ["C@Pack"]
    assert starts(move(three_in_a_row(), ["C@Pack"], 1, 0.0))["C@Pack"] == 2  # it cannot be mixed sooner


def test_a_step_dragged_later_takes_the_step_after_it_along_and_holds_up_nobody():
    moved = move(three_in_a_row(), ["A@Mix"], 0, 20.0)
    assert {name: start for name, start in starts(moved).items() if "Pack" in name} == {
        "B@Pack": 4,
        "C@Pack": 6,
        "A@Pack": 22,
    }


def test_other_steps_stay_where_they_need_not_move_and_a_pinned_one_holds():
    plan = three_in_a_row()
    assert move(plan, ["A@Pack"], 1, 20.0).running["Mixer"] == plan.running["Mixer"]
    assert starts(move(pin(plan, ["B@Pack"]), ["B@Mix"], 0, 20.0))["B@Mix"] == 2
    with pytest.raises(PlannerError, match=r"not among its lines for the step Mix. It can go on Mixer"):
        move(plan, ["A@Mix"], 1, 0.0)


def test_a_drop_takes_a_tool_from_free_work_and_waits_for_pinned_work():
    orders = order("A", 2, tool="M7"), order("B", 9, tool="M7")
    plan = planned(*orders, lines=TWO_LINES, running={"L1": "A", "L2": "B"})
    assert starts(move(plan, ["B"], 1, 0.0)) == {"B": 0, "A": 2}
    assert starts(move(pin(plan, ["A"]), ["B"], 1, 0.5)) == {"A": 0, "B": 2}


def test_a_promise_made_on_any_step_is_the_orders():
    promised = promise(three_in_a_row(), "B@Mix", 7.0)
    assert [each.latest_end for each in promised.book.orders] == [None, 7, None]


def test_why_late_names_the_step_and_its_line():
    reason = Explainer(flow(routed("L", 5, mix=1.0, pack=3.0, wait=1.5))).reason("L@Mix")
    assert reason.sentence().endswith("it lacks 30 min of working time. Its longest step is Pack, on Packer.")
    for first, step, line in (
        (routed("A", 50, 6.0, 1.0), "Mix", "Mixer"),
        (routed("A", 50, 1.0, 9.0), "Pack", "Packer"),
        (routed("A", 50, 6.0, 3.0), "Pack", "Packer"),  # it queues longer at the mixer, to no effect
    ):
        reason = Explainer(flow(first, routed("L", 6))).reason("L")
        assert (reason.cause, reason.step, reason.line) == ("trade-off", step, line)


@pytest.mark.parametrize(
    ("needs", "book", "cause", "ending"),
    [
        ({"tool": "M7"}, {}, "tool", "L2 stands for 2 h waiting for M7, which is on L1."),
        ({"operators": 2.0}, {"operators": 3.0}, "operators", "L2 stands for 2 h waiting for operators."),
        ({}, {"crews": 1, "current_product": "y", **SETUPS}, "crew", "1 h waiting for the changeover crew."),
    ],
)
def test_why_late_names_the_resource_and_the_remedy_takes_it_first(needs, book, cause, ending):
    first = planned(
        order("A", 3, lines=("L1",), **needs), order("L", 30, lines=("L2",), **needs), lines=TWO_LINES, **book
    )
    orders = order("A", 9, lines=("L1",), holding=0.0, **needs), order("L", 3, lines=("L2",), **needs)
    plan = retime(cost_book(replace(first.book, orders=orders)), first)
    reason = Explainer(plan).reason("L")
    assert reason.cause == cause
    assert reason.sentence().endswith(ending)
    (remedy,) = remedies(plan, "L")
    assert (remedy.plan.figures.late_orders, remedy.plan.broken) == (0, ())


def test_a_tool_with_too_much_to_do_is_named_though_no_line_waits_for_it():
    plan = planned(order("A", 3, tool="M7"), order("L", 3, tool="M7"), lines=TWO_LINES, running={"L1": "AL"})
    assert "need M7 for at least 1 h longer than it can run" in Explainer(plan).reason("L").sentence()


def test_a_remedy_moves_the_whole_route():
    (remedy,) = remedies(flow(routed("A", 20), routed("L", 4)), "L@Pack")
    assert remedy.sentence().startswith("Run Mix on Mixer from hour 0, Pack on Packer from hour 2.")
    assert (remedy.plan.figures.late_orders, remedy.slipped) == (0, [])


def test_overtime_goes_to_the_step_that_needs_it():
    (remedy,) = remedies(flow(routed("L", march(3), mix=7.0, wait=0.5), **DAYS), "L")
    assert remedy.sentence().startswith("Work 1 h 30 of overtime on Packer: Mon 2 Mar 16:00–17:30.")
    (remedy,) = remedies(flow(routed("L", march(3), mix=9.0, pack=1.0), **DAYS), "L")
    assert [sum((span.end - span.start for span in spans), timedelta()) for spans in remedy.overtime.values()] == [
        timedelta(hours=1)
    ] * 2


def test_a_quote_takes_its_steps_from_the_products_other_orders():
    plan = flow(routed("A", 4, quantity=10.0), routed("B", 20, quantity=10.0, wait=1.0))
    found = quote(plan, rush_order(plan.costing, "R", "x", 5.0, 3.0))
    assert (found.earliest.due, found.earliest.lines, found.earliest.batches) == (5, ["Mixer", "Packer"], ["R"])
    assert (found.wanted.newly_late, found.sure.chance) == (("A",), pytest.approx(0.9))


def test_a_quote_pulls_no_order_beyond_days_ahead():
    plan = planned(order("A", 30, 4.0), days_ahead=0.0, timing="early")
    found = quote(plan, order("R", 29, 28.0))
    assert (found.wanted.newly_late, found.earliest.due, found.earliest.plan.step("A").end) == (("A",), 58, 30)
    assert found.sure.chance >= 0.9


@pytest.mark.parametrize("seed", SEEDS)
def test_every_remedy_keeps_the_rules_and_does_what_it_says(seed):
    plan = linked_plan(seed)
    explainer, was_late, was_broken = Explainer(plan), late_orders(plan), faults(plan)
    assert {rule for rule, _name in was_broken} <= {"days ahead"}
    for name in sorted(was_late)[:3]:
        found, reason = remedies(plan, name), explainer.reason(name)
        can_move = any(remedy.kind != "overtime" for remedy in found)
        if reason.cause not in ("tool", "tool load", "crew", "operators"):
            assert can_move == (reason.cause in ("trade-off", "overload"))
        for remedy in found:
            assert faults(remedy.plan) <= was_broken
            assert remedy.plan.broken == ()
            assert late_orders(remedy.plan) - was_late == set(remedy.newly_late)
            assert name not in late_orders(remedy.plan)
            assert others_keep_their_places(plan, remedy.plan, name)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_quote_keeps_the_rules(seed):
    plan, draw = linked_plan(seed), np.random.default_rng(seed)
    wanted = march(3, 12) + timedelta(hours=int(draw.integers(0, 60)))
    found = quote(plan, rush_order(plan.costing, "R", "abc"[seed % 3], float(draw.integers(30, 200)), wanted))
    assert found.earliest.slipped == found.sure.slipped == []
    assert found.sure.chance >= 0.9
    for offer in filter(None, found):
        assert faults(offer.plan) <= faults(plan)
        assert offer.plan.broken == ()
        assert late_orders(offer.plan) - late_orders(plan) == set(offer.newly_late)
        assert others_keep_their_places(plan, offer.plan, "R")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_move_breaks_nothing_but_promises(seed):
    plan, draw = linked_plan(seed), np.random.default_rng(seed)
    assert faults(retime(pin(plan, plan.names).costing, plan)) <= faults(plan)
    for _move in range(4):
        task = plan.costing.tasks[draw.integers(len(plan.names))]
        line = int(draw.choice(np.flatnonzero(Eligibility(plan.book, [task.unplaced()]).allowed)))
        before = plan
        try:
            plan = move(plan, [task.name], line, MONDAY + timedelta(hours=draw.uniform(-5, 100)))
        except PlannerError:
            assert any(plan.costing.tasks[index].is_held for index in plan.costing.tasks_of[task.order.name])
            continue
        for version in (plan, retime(plan.costing, plan)):
            assert {rule for rule, _name in faults(version) - faults(before)} <= {"promise"}
            assert {breach.rule for breach in version.broken} <= {"latest_end"}
        assert (plan.places[task.name][0], plan.step(task.name).task.is_held) == (line, True)
        assert others_keep_their_places(before, plan, task.order.name)


@pytest.mark.parametrize("seed", SEEDS)
def test_tasks_that_are_left_out_are_fitted_in(seed):
    plan, draw = linked_plan(seed), np.random.default_rng(seed)
    sequencer = Sequencer(plan.costing)
    draft = sequencer.with_frozen(sequencer.draft_from(plan))
    stays = np.array(
        [task.is_held or task.order.latest_end is not None or draw.random() < 0.6 for task in plan.costing.tasks]
    )
    kept = tuple(sequence[stays[sequence]] for sequence in draft.sequences)
    fitted = fitted_in(plan.costing, Draft(kept, draft.turns))
    assert sorted(fitted.names) == sorted(plan.names)
    assert all(
        np.array_equal(line.sequence[stays[line.sequence]], old)
        for line, old in zip(fitted.schedules, kept, strict=True)
    )
    assert {rule for rule, _name in faults(fitted)} <= {"promise", "pin", "days ahead"}


def test_a_new_order_that_is_a_day_late_anywhere_goes_behind_those_that_can_be_on_time():
    orders = order("A", march(3), 3.0), order("B", march(3), 3.0), order("N", march(3), 9.0, tardiness=3.0)
    costing = planned(*orders, lateness="days", timing="early", **DAYS).costing
    assert fitted_in(costing, Draft((np.array([0, 1], np.int32),))).names == ["A", "B", "N"]


def test_a_changeover_that_ends_with_its_shift_keeps_its_turn_with_the_crew():
    lines = Line("Days", shifts=shifts(8, 16)), Line("Evenings", shifts=shifts(8, 22))
    orders = order("A", march(3, 10), lines=("Days",)), order("B", march(2, 19), lines=("Evenings",))
    costing = cost_book(OrderBook(orders, lines=lines, start=MONDAY, crews=1, current_product="y", **SETUPS))
    plan = Plan(costing, np.array([0, 1], np.int32), np.array([10.0, 11.0]), Run("manual"), np.array([0, 1]))
    assert (plan.step("A").setup_start, plan.step("B").setup_start) == (march(2, 15), march(2, 16))
    assert Arrangement.of(plan).turns.tolist() == [8, 9]


def test_a_delayed_changeover_does_not_hold_up_lines_that_could_have_had_the_crew_before_it():
    book = read_order_book(Path(__file__).parents[2] / "sample_data" / "press_shop.xlsx")
    plan = solve(book, lateness="days", safety_time=2, generations=50, stall=10**9)
    moves = [(name, each) for name in late_orders(plan) for each in remedies(plan, name) if each.kind == "line"]
    assert moves
    for name, remedy in moves:
        # The other presses stand empty for the first day, so only those that wait for its mould need be late.
        assert {plan.step(late).task.ways[0].tool for late in remedy.newly_late} <= {plan.step(name).task.ways[0].tool}
