"""Nothing is planned in the past: the clock, its switch, and each change that the board makes to a running plan."""

from datetime import UTC, datetime, timedelta

import pytest

from bspet_core import PlannerError
from bspet_core.workbooks.reading.sources import load_grids
from bspet_ui.state import present
from bspet_ui.state.desk import Desk
from bspet_ui.state.workspace import Workspace
from tests.browser.books import alternating
from tests.clocks import friday, thursday

from .running_plan import ask_board, made, open_day, panel


@pytest.fixture
def workspace(clock):
    return open_day(Workspace("w"))


def test_a_plan_that_has_not_begun_is_left_as_it_is(workspace):
    now = present.present(workspace)
    assert (now.plan, now.costing, present.is_running(workspace)) == (workspace.plan, workspace.costing, False)


def test_what_is_made_or_begun_stays_and_looking_changes_nothing(workspace, clock):
    clock.set(thursday(17, 51))
    morning, now = workspace.plan, present.present(workspace)
    assert [(step.name, step.start, step.end) for step in now.plan.steps] == [
        ("C", thursday(17, 55), thursday(20)),
        ("D", thursday(20), friday(12)),
        ("E", friday(12), friday(16)),
    ]
    assert (now.name_of("A"), present.under_way(workspace, now.plan), workspace.plan) == (None, {"C"}, morning)
    clock.set(thursday(17, 55))
    assert present.present(workspace) is now


def test_now_is_in_the_books_time_zone(clock):
    workspace = open_day(Workspace("w"), **{"Time zone": "America/Bogota"})
    clock.set(thursday(10, 30).replace(tzinfo=UTC))  # 05:30 there
    assert not present.is_running(workspace)
    clock.set(thursday(22, 55).replace(tzinfo=UTC))
    assert present.present(workspace).plan.book.start == thursday(17, 55)


def test_a_first_plan_starts_now_with_nothing_made(clock):
    workspace = open_day(Workspace("w"), planned=False)
    clock.set(thursday(17, 55))
    costing, plan = present.catch_up(workspace)
    assert (costing, plan, costing.book.start) == (workspace.costing, None, thursday(17, 55))
    assert sum(order.quantity for order in costing.tasks) == 260


def test_another_books_plan_has_made_nothing_of_this_one(workspace, clock):
    clock.set(thursday(17, 55))
    open_day(workspace, ["F", "x", 10, friday(20)], planned=False)
    assert len(present.present(workspace).costing.tasks) == 6


def test_edits_since_the_plan_are_carried_and_a_later_start_stays(workspace, clock):
    clock.set(thursday(10))
    workspace.desk.change_settings(start=friday(6))
    costing, plan = present.catch_up(workspace)
    assert (costing.book.start, made(workspace), plan.names) == (friday(6), {"A": 40}, list("BCDE"))
    assert not workspace.is_out_of_date


def test_the_switch_begins_off_for_an_old_book_and_a_book_in_hours_has_none(workspace, clock):
    clock.set(friday(16) + timedelta(days=7))
    assert present.follows_clock(workspace)
    clock.set(friday(16, 1) + timedelta(days=7))
    assert present.present(workspace).plan is workspace.plan
    workspace.follows_clock = True
    assert present.present(workspace).plan.names == []
    workspace.open_desk(Desk("hours", load_grids([alternating()])))
    workspace.follows_clock = True
    assert not present.follows_clock(workspace)


def test_an_order_dropped_in_the_past_lands_after_the_work_in_progress(workspace, clock):
    clock.set(thursday(17, 55))
    news = ask_board(workspace, "move", "E", line=0, x=7)
    assert "E, to Thu 4 Mar 20:00" in news
    assert "The plan now starts Thu 4 Mar 17:55. Made by then, and no longer on the board: A, B." in news
    assert (workspace.plan.names, made(workspace)) == (list("CED"), {"A": 40, "B": 40, "C": 39})


@pytest.mark.parametrize("order", "AC")
@pytest.mark.parametrize("action", ["move", "pin"])
def test_what_is_made_or_begun_cannot_be_moved(workspace, clock, order, action):
    clock.set(thursday(17, 55))
    morning = workspace.plan
    assert "made or begun by now" in ask_board(workspace, action, order, line=0, x=40)
    assert workspace.plan is morning


def test_unfreezing_leaves_the_work_in_progress(workspace, clock):
    clock.set(thursday(17, 55))
    ask_board(workspace, "freeze", "D")
    ask_board(workspace, "unfreeze", "D")
    assert [order.name for order in workspace.plan.costing.tasks if order.frozen] == ["C"]


def test_a_change_is_undone_until_the_line_has_worked_to_it(workspace, clock):
    morning = workspace.plan
    clock.set(thursday(17, 55))
    ask_board(workspace, "move", "E", line=0, x=20)
    clock.set(thursday(19, 50))
    assert ask_board(workspace, "undo") == "Undone. The plan now starts Thu 4 Mar 06:00."
    assert workspace.plan is morning
    ask_board(workspace, "redo")
    clock.set(thursday(20, 10))
    assert "would make some of that again" in ask_board(workspace, "undo")
    assert workspace.plan.names == list("CED")


def test_a_slip_of_the_hand_is_undone_even_if_it_has_begun(workspace, clock):
    clock.set(thursday(20))
    ask_board(workspace, "move", "E", line=0, x=20)
    clock.set(thursday(20, 10))
    assert (ask_board(workspace, "undo")[:7], workspace.plan.names) == ("Undone.", list("ABCDE"))


def test_a_plan_that_was_worked_out_long_ago_is_not_taken(workspace, clock):
    clock.set(thursday(17, 55))
    ask_board(workspace, "move", "E", line=0, x=20)
    tried = workspace.plan
    ask_board(workspace, "undo")
    clock.set(thursday(20, 10))
    with pytest.raises(PlannerError, match="moved on"):
        present.adopt(workspace, tried)


def test_a_remedy_starts_no_earlier_than_now_and_lapses_with_time(clock):
    workspace = open_day(Workspace("w"), ["L", "y", 10, thursday(21, 30)], ["K", "y", 10, thursday(21)])
    clock.set(thursday(17, 55))
    move = panel(workspace, "L")["remedies"][0]
    assert move["sentence"].startswith("Move it to start Thu 4 Mar 20:00.")
    clock.set(thursday(20, 5))
    assert "moved on" in ask_board(workspace, "remedy", "L", terms=move["terms"])
    clock.set(thursday(18, 5))
    assert "L is now on time" in ask_board(workspace, "remedy", "L", terms=move["terms"])
    assert (workspace.plan.book.start, workspace.plan.step("L").end) == (thursday(18, 5), thursday(21))


def test_a_promise_is_what_chance_and_spare_time_are_measured_against(clock):
    workspace = open_day(Workspace("w"), ["F", "x", 40, datetime(2027, 3, 19)])
    workspace.follows_clock = False
    ask_board(workspace, "move", "F", line=0, x=4 * 24 + 6)  # Monday, 06:00 to 10:00
    assert "being on time: 100%" in panel(workspace, "F")["chance"]
    assert "“Plan from now” is off" in ask_board(workspace, "promise", "F", x=4 * 24 + 10.35)
    told = panel(workspace, "F")
    assert told["margin"] == "21 min of working time to spare before the promise"
    assert "keeping the promise: 73%" in told["chance"]  # ln(4.35 ÷ 4) lies 0.64 deviations above the mean
    assert workspace.plan.outlook.chances[-1] == pytest.approx(0.738, abs=0.002)
