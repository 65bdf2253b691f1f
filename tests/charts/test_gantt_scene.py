"""The Gantt chart's scene. Its places are hours from the midnight before the start, here Monday 2 March."""

import json
import re
from datetime import date

import pytest

from bspet_core.charts.gantt import Timeline, scene_of
from bspet_core.decisions import edits
from bspet_core.model.book import Stock
from bspet_core.model.calendar import Calendar, Downtime, Overtime
from bspet_core.model.plant import Line
from tests.decisions.plants import DAYS, MONDAY, SETUPS, TWO_LINES, march, order, planned, random_plan, shifts

UNLIKE_LINES = {"start": MONDAY, "lines": (Line("L1", shifts=shifts(8, 16)), Line("L2", shifts=shifts(8, 20, 6)))}


def test_each_line_pauses_by_its_own_calendar_and_only_shared_pauses_fold():
    orders = [order(name, march(2), 10) for name in "AB"]
    scene = scene_of(planned(*orders, running={"L1": ["A"], "L2": ["B"]}, **UNLIKE_LINES))
    assert [lane.bars[0].pieces for lane in scene.lanes] == [[(8, 16), (32, 34)], [(8, 18)]]
    assert [lane.pauses[:2] for lane in scene.lanes] == [[(0, 8), (16, 32)], [(0, 8), (20, 32)]]
    assert scene.folds[:2] == [(0, 8), (20, 32)]
    assert scene.folds[6] == (5 * 24 + 20, 7 * 24 + 8)  # L2 works on Saturday


def test_a_changeover_pauses_too_and_counts_in_the_days_load():
    plan = planned(order("A", march(2), 7.5), order("B", march(2), 2, "y"), **DAYS, **SETUPS)
    (lane,) = scene_of(plan).lanes
    first_setup = plan.steps[0].setup_hours
    assert (first_setup, lane.bars[1].setup) == (0, [(15.5, 16), (32, 32.5)])
    assert lane.bars[1].setup_facts == "Changeover to y: 1 h. Its cost is part of order B."
    assert lane.load[:3] == [(0, 8, 8), (1, 2.5, 8), (2, 0, 8)]
    assert [day for day, _busy, _available in lane.load[:6]] == [0, 1, 2, 3, 4, 7]


def test_downtime_holidays_and_overtime_are_named_and_never_folded():
    calendar = Calendar(
        shifts(8, 16),
        downtime=(Downtime(march(3, 8), march(3, 12), "Service"), Downtime(march(1), march(1, 12), "Past")),
        overtime=(Overtime(march(7, 8), march(7, 10)),),
        holidays="CO",
        known_holidays={2026: frozenset({date(2026, 3, 4)})},
    )
    lines = (Line("L1", available_from=march(2, 10)),)
    scene = scene_of(planned(order("A", march(2)), start=MONDAY, calendar=calendar, lines=lines))
    (lane,) = scene.lanes
    assert lane.stops == [(8, 10, "Not available"), (32, 36, "Service"), (56, 64, "Holiday")]
    assert lane.overtime == [(128, 130, "Overtime")]
    assert scene.folds[1:7] == [(16, 32), (40, 56), (64, 80), (88, 104), (112, 128), (130, 176)]
    assert lane.load[:3] == [(0, 2, 6), (1, 0, 4), (3, 0, 8)]


def test_lateness_is_in_a_customers_terms():
    plan = planned(order("A", march(2), 39), order("B", march(7), 2), **DAYS)
    assert [bar.late for bar in scene_of(plan).lanes[0].bars] == ["5 days late", "3 days late"]


def test_a_hint_splits_the_orders_cost_and_says_how_early_it_is():
    orders = [order("A", march(4, 10), pinned_start=march(2, 8)), order("B", march(2, 12), product="y", tardiness=7.0)]
    early, late = scene_of(planned(*orders, **DAYS, **SETUPS)).lanes[0].bars
    assert {"ready Mon 2 Mar, on time, 2 days early", "Holding 16.00 + Lateness 0.00 + Changeover 0.00"} <= set(
        early.facts
    )
    assert {"ready Mon 2 Mar, 1 h late", "Holding 0.00 + Lateness 7.00 + Changeover 50.00"} <= set(late.facts)
    assert (
        "ready hour 2, on time, 3 h early" in scene_of(planned(order("A", 5, pinned_start=0.0))).lanes[0].bars[0].facts
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_costs_in_the_hints_add_up_to_the_plans(seed):
    plan = random_plan(seed)
    bars = [bar for lane in scene_of(plan).lanes for bar in lane.bars]
    hints = " ".join(f"{bar.facts[-1]} {bar.setup_facts}" for bar in bars)
    amounts = [float(amount.replace(",", "")) for amount in re.findall(r"[\d,]+\.\d\d", hints)]
    assert sum(amounts) == pytest.approx(plan.total_cost, abs=0.005 * len(amounts))


def test_holds_and_broken_rules_are_on_the_bars():
    orders = [order("A", 2, frozen=1), order("B", 4, latest_end=3.0), order("C", 9, pinned_start=6.0), order("D", 12)]
    bars = scene_of(planned(*orders)).lanes[0].bars
    assert [(bar.frozen, bar.promise, bar.broken, bar.pinned) for bar in bars] == [
        (True, None, False, False),
        (False, 3, True, False),
        (False, None, False, True),
        (False, None, False, False),
    ]


def test_a_moved_order_can_still_be_dragged_to_its_other_lines():
    lines = (*TWO_LINES, Line("L3", unable=frozenset("x")))
    plan = planned(order("A", 2), order("B", 4, lines=("L1",)), running={"L1": ["A", "B"]}, lines=lines)
    scene = scene_of(edits.move(plan, ["A"], 1, 0.0))
    assert {bar.name: scene.line_sets[bar.lines] for lane in scene.lanes for bar in lane.bars} == {
        "A": (0, 1),
        "B": (0,),
    }


@pytest.mark.parametrize(
    ("orders", "book", "opening"),
    [
        ([order("A", march(2), 100)], DAYS, (0, 168)),
        ([order("A", march(2), 10)], DAYS, (8, 34)),
        ([order("A", march(18), 8), order("B", march(31), 8)], DAYS, (15 * 24, 22 * 24)),
        ([order("A", 900, 900)], {}, (0, 900)),
    ],
)
def test_it_opens_on_the_first_week_of_work_or_on_all_of_a_short_plan(orders, book, opening):
    assert scene_of(planned(*orders, **book)).opening == opening


def test_plans_side_by_side_share_a_scale():
    short, long = planned(order("A", 2)), planned(order("A", 2, 30))
    assert (scene_of(short).whole, scene_of(short, [long]).whole, scene_of(long, [short]).whole) == (
        (0, 2),
        (0, 30),
        (0, 30),
    )


def test_what_need_not_be_made_is_listed_even_when_nothing_is_left():
    orders = [order("A", march(3), quantity=10), order("B", march(3), product="y", quantity=4, made=4)]
    scene = scene_of(planned(*orders, running={"L1": []}, stock=(Stock("x", 25),), lines=TWO_LINES, **DAYS))
    assert [(entry.name, entry.share) for entry in scene.unplanned] == [
        ("A", "10 of 10 from stock"),
        ("B", "4 of 4 made"),
    ]
    assert [(lane.bars, lane.notes) for lane in scene.lanes] == [([], ["No orders"])] * 2


@pytest.mark.parametrize("seed", range(20))
def test_the_bars_and_the_load_add_up_to_the_plans_hours(seed):
    plan = random_plan(seed)
    scene, timeline = scene_of(plan), Timeline(plan.book)
    for lane, schedule in zip(scene.lanes, plan.schedules, strict=True):
        for bar, step in zip(lane.bars, schedule.steps, strict=True):
            assert sum(until - since for since, until in bar.pieces) == pytest.approx(step.hours, abs=1e-3)
            assert timeline.x(timeline.moment(bar.pieces[0][0])) == timeline.x(step.start)
        work = schedule.hours.sum() + schedule.setup_hours.sum()
        assert sum(day.busy for day in lane.load) == pytest.approx(work, abs=0.02)
    assert "NaN" not in scene.to_json()
    assert [bar["name"] for lane in json.loads(scene.to_json())["lanes"] for bar in lane["bars"]] == plan.names
