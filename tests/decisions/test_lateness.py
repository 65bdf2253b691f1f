"""Why an order is late, and what would save it."""

from dataclasses import replace
from datetime import timedelta

import pytest

from bspet_core import read_order_book, solve
from bspet_core.decisions.edits import with_promise
from bspet_core.decisions.lateness import Explainer
from bspet_core.decisions.overtime import closed_time, with_overtime
from bspet_core.decisions.remedies import remedies
from bspet_core.model.book import Forecast, Order, Product
from bspet_core.model.calendar import HOUR, Calendar, Downtime, Overtime
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line
from bspet_core.sequencer import retime
from tests.files import SAMPLES

from .plants import (
    DAYS,
    MONDAY,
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
    running,
    shifts,
)

QUARTER = timedelta(minutes=15)
BATCHES = {"products": (Product("x", max_batch=1.0),)}


def overtime_hours(remedy):
    return sum((span.end - span.start) / HOUR for spans in remedy.overtime.values() for span in spans)


def late_orders(plan):
    return list(dict.fromkeys(step.task.order.name for step in plan.steps if step.late_hours))


@pytest.mark.parametrize(
    ("plan", "cause", "hours"),
    [
        (planned(order("L", -3)), "overdue", 3),
        (planned(order("L", 10, release=9.0)), "material", 1),
        (planned(order("L", 1.5)), "capacity", 0.5),
        (planned(order("L", 3, 4.0, quantity=2.0), **BATCHES), "capacity", 1),
        (planned(order("L", 3), lines=(Line("L1", available_from=4.0),)), "capacity", 3),
        (planned(order("L", 3, pinned_start=5.0)), "pinned", 4),
        (planned(order("A", 50, hours=4.0, frozen=1), order("L", 3)), "frozen", 3),
        (planned(order("L", 2.5), current_product="y", **SETUPS), "changeover", 0.5),
        (planned(order("A", 2, latest_end=2.0), order("L", 3)), "rules", 0),
        (planned(order("A", 9), order("L", 3, product="y"), **SETUPS, **forbidding(("y", "x"))), "rules", 0),
        (planned(order("A", 3), order("L", 3)), "overload", 1),
        (planned(order("A", 9), order("L", 3)), "trade-off", 0),
        (planned(order("A", 3), order("L", 3), lines=TWO_LINES, running={"L1": "AL"}), "trade-off", 0),
    ],
)
def test_each_cause(plan, cause, hours):
    assert Explainer(plan).reason("L")[:2] == (cause, hours)


def test_a_move_says_what_it_costs_and_who_is_late_instead():
    plan = planned(order("A", 2), order("B", 6), order("L", 6.5, product="y"), **SETUPS)
    # Now B is 2 h early and L 0.5 h late: 52.5. Run first, L makes A 3 h and B 1 h late and is 4.5 h early: 58.5.
    (remedy,) = remedies(plan, "L")
    assert (remedy.kind, remedy.extra_cost, remedy.slipped) == ("move", 6, [("A", 3), ("B", 1)])
    assert remedy.sentence() == (
        "Move it to start hour 0. The plan costs 6.00 more. Late instead: A, B. "
        "Chance of being on time: 100%. Its due time becomes a promise."
    )
    assert remedies(plan, "A") == []


def test_another_line_is_priced_with_its_running_cost():
    lines = (Line("L1"), Line("L2", running_cost=5.0))
    plan = planned(order("A", 2, latest_end=2.0), order("L", 3), lines=lines, running={"L1": "AL"})
    (remedy,) = remedies(plan, "L")
    assert (remedy.kind, remedy.extra_cost, remedy.newly_late) == ("line", 10 - 1, ())
    assert remedy.sentence().startswith("Make it on L2, starting hour 1.")


def test_batches_are_spread_over_lines_if_need_be():
    plan = planned(order("L", 2, 6.0, quantity=3.0), **BATCHES, lines=(*TWO_LINES, Line("L3")))
    plan = retime(plan.costing, {"L1": plan.names})
    (remedy,) = remedies(plan, "L#3")
    assert [(step.line, step.end) for step in remedy.plan.steps] == [("L1", 2), ("L2", 2), ("L3", 2)]


def test_a_saved_forecast_is_pinned():
    forecast = {"products": (Product("x", rate=1.0),), "forecasts": (Forecast("x", 2.0, 3.0),)}
    (remedy,) = remedies(planned(Order("A", "x", 4.0, 3.0), **forecast), "F-x-3")
    assert remedy.sentence().endswith("It is then pinned.")
    assert solve(remedy.plan.book, generations=3, threads=1).step("F-x-3").late_hours == 0


@pytest.mark.parametrize(
    ("late", "downtime", "spans"),
    [
        # 1 h 06 short: stay on after the shift.
        (order("L", march(3), 9.1), (), [(march(2, 16), march(2, 17, 15))]),
        # Due at noon, so the evening before.
        (order("L", march(3, 12), 13.0), (), [(march(2, 16), march(2, 17))]),
        (order("L", march(3), 9.0), (Downtime(march(2, 16), march(2, 20)),), [(march(2, 20), march(2, 21))]),
        # Its material comes after the shift has closed.
        (order("L", march(3), 1.0, release=march(2, 19)), (), [(march(2, 23), march(3))]),
        (order("L", march(4), 36.0), (), [(march(2, 16), march(3, 8)), (march(3, 16), march(3, 20))]),
        (order("L", march(3), 9.0, pinned_start=MONDAY), (), [(march(2, 16), march(2, 17))]),
    ],
)
def test_overtime_by_hand(late, downtime, spans):
    (remedy,) = remedies(planned(late, start=MONDAY, calendar=Calendar(shifts(8, 16), downtime)), "L")
    assert remedy.plan.book.calendar.overtime == tuple(Overtime(*span) for span in spans)
    assert remedy.plan.step("L").late_hours == 0


def test_overtime_counts_the_hour_that_a_change_of_the_clocks_takes():
    calendar = Calendar(shifts(8, 16), time_zone="Europe/Madrid")
    plan = planned(order("L", march(29, 12), 8 + 43.0), start=march(27, 8), calendar=calendar)
    (remedy,) = remedies(plan, "L")  # from Friday 16:00 to Sunday noon is 43 hours
    assert (remedy.plan.step("L").end, remedy.plan.broken) == (march(29, 12), ())


def test_what_nothing_saves_has_no_remedy():
    assert remedies(planned(order("L", march(3), 17.0), **DAYS), "L") == []
    assert remedies(planned(order("L", march(1)), **DAYS), "L") == []
    assert remedies(planned(order("L", 1)), "L") == []


def test_overtime_delays_others_only_as_the_last_resort():
    (remedy,) = remedies(planned(order("A", march(2, 12), 4.0), order("L", march(3), 15.0), **DAYS), "L")
    assert (overtime_hours(remedy), remedy.newly_late) == (7, ("A",))


def test_overtime_on_another_line_when_its_own_cannot_do_it():
    lines = (Line("L1", rate=5.0), Line("L2", rate=10.0))
    (remedy,) = remedies(planned(Order("L", "x", march(3), 100.0), lines=lines, running={"L1": "L"}, **DAYS), "L")
    assert remedy.sentence().startswith(
        "Work 2 h of overtime on L2: Mon 2 Mar 16:00–18:00. Make it on L2, starting Mon 2 Mar 08:00."
    )
    assert (remedy.plan.step("L").end, remedy.plan.broken) == (march(2, 18), ())


def test_every_late_order_of_the_paint_sample_can_be_saved_for_good():
    plan = solve(read_order_book(SAMPLES / "paint_plant.xlsx"), generations=10, threads=1)
    assert len(late_orders(plan)) == 8
    assert all(remedies(plan, name) for name in late_orders(plan))
    assert "One move would put this one on time" in Explainer(plan).reason("SO-1011").sentence()
    move, overtime = remedies(plan, "SO-1011")
    assert (move.kind, overtime.kind) == ("move", "overtime")
    assert 0 < move.extra_cost <= 43
    for remedy in (move, overtime):
        assert solve(remedy.plan.book, generations=3, threads=1).step("SO-1011").late_hours == 0


@pytest.mark.parametrize("seed", [*range(7), *range(8, 12)])
def test_every_remedy_does_what_it_says(seed):
    plan = random_plan(seed)
    explainer, was_late = Explainer(plan), set(late_orders(plan))
    assert was_late
    for name in sorted(was_late):
        found = remedies(plan, name)
        movable = explainer.reason(name).cause in ("trade-off", "overload")
        assert movable == any(remedy.kind != "overtime" for remedy in found)
        for remedy in found:
            after = remedy.plan
            assert_possible(after)
            assert after.broken == ()
            assert set(late_orders(after)) - was_late == set(remedy.newly_late)
            assert after.total_cost - plan.total_cost == pytest.approx(remedy.extra_cost, abs=1e-6)
            assert name not in late_orders(after) + late_orders(retime(cost_book(after.book), after))


@pytest.mark.parametrize("seed", range(10))
def test_the_cheapest_move_is_that_of_trying_every_place(seed):
    plan = random_plan(seed, extras=False)
    plan = retime(cost_book(replace(plan.book, goal="cost", safety_time=0.0)), plan)
    for step in plan.steps:
        name, cheapest = step.name, {}
        if not step.late_hours or step.task.frozen or step.task.pinned_start:
            continue
        promised = cost_book(with_promise(plan.book, name, step.task.due))
        for number, lines in every_place(plan, name, promised):
            if earliest_ends(promised, lines):
                kind = "move" if number == plan.places[name][0] else "line"
                cheapest[kind] = min(retime(promised, lines).total_cost, cheapest.get(kind, float("inf")))
        found = {each.kind: each.plan.total_cost for each in remedies(plan, name)[::-1] if each.kind != "overtime"}
        assert found == pytest.approx(cheapest)


@pytest.mark.parametrize("seed", range(10))
def test_a_quarter_of_an_hour_less_overtime_is_not_enough(seed):
    plan = random_plan(seed, extras=False)
    for name in late_orders(plan):
        for remedy in remedies(plan, name):
            if list(remedy.overtime) != [plan.places[name][0]]:
                continue
            ((number, spans),), due = remedy.overtime.items(), plan.step(name).task.due
            line = plan.costing.lines[number]
            gained = remedy.plan.costing.lines[number].clock.hours(due) - line.clock.hours(due)
            assert gained == pytest.approx(overtime_hours(remedy))  # all of it was closed time, and none downtime
            quarters = [
                Overtime(span.start + step * QUARTER, span.start + (step + 1) * QUARTER)
                for span in closed_time(line, MONDAY, due)
                for step in range((span.end - span.start) // QUARTER)
            ]
            fewer = quarters[len(quarters) - round(overtime_hours(remedy) * 4) + 1 :]
            for less in (fewer, [*spans[:-1], replace(spans[-1], end=spans[-1].end - QUARTER)]):
                costing = cost_book(with_promise(with_overtime(plan.book, number, less), name, due))
                places = [lines for at, lines in every_place(plan, name, costing) if at == number]
                for lines in [running(plan)] if plan.step(name).task.frozen else places:
                    ends = earliest_ends(costing, lines)
                    assert not (ends and (remedy.slipped or delays_nobody(plan, ends)))
