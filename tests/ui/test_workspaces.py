"""The server's side of the dashboard: the queue, the workspaces and the book being edited."""

import gc
import threading
import time
import weakref

import pytest

from bspet_core import PlannerError, generate_book, solve
from bspet_core.language import _, speaking
from bspet_core.model.costing import cost_book
from bspet_core.sequencer import retime
from bspet_core.workbooks.formats import read_bytes, read_path
from bspet_core.workbooks.writing.export import plan_workbook
from bspet_ui.state import registry
from bspet_ui.state.desk import Desk
from bspet_ui.state.jobs import Job, JobQueue
from bspet_ui.state.run_settings import EFFORT, METHOD, RunSettings
from bspet_ui.state.searches import Searches
from bspet_ui.state.workspace import Workspace
from tests.files import SAMPLES
from tests.storage.books import whole_book


def until_stopped(job):
    while not job.is_stopped():
        time.sleep(0.005)


def test_the_queue_is_bounded_and_fair():
    queue, jobs = JobQueue(cores=2, most_waiting=2), [Job("", until_stopped) for _ in range(5)]
    for job in jobs[:4]:
        queue.submit(job)
    with pytest.raises(PlannerError, match="busy"):
        queue.submit(jobs[4])
    assert [queue.place_of(job) for job in jobs[:4]] == [(0, 2), (0, 2), (1, 2), (2, 2)]
    assert [job.threads for job in jobs[:2]] == [2, 1]
    for job in (jobs[2], jobs[0]):
        queue.cancel(job)
        assert job.finished.wait(30)
    assert (jobs[2].started_at, queue.place_of(jobs[3])) == (None, (0, 2))
    for job in jobs:
        queue.cancel(job)


def test_a_failing_job_speaks_the_planners_language_and_frees_its_core():
    def fail(_job):
        raise PlannerError(_("There are no orders to plan."))

    queue, ran = JobQueue(cores=1), threading.Event()
    with speaking("es"):
        queue.submit(failing := Job("", fail))
    queue.submit(Job("", lambda _job: ran.set()))
    assert ran.wait(30)
    assert failing.error == "No hay pedidos que programar."


def test_an_abandoned_search_is_ended_and_its_workspace_freed():
    queue, connected = JobQueue(cores=2), {"stays", "leaves"}
    workspaces = registry.Registry(queue, connected.__contains__)
    stays, leaves = (workspaces.attach("a guess", session, "en") for session in ("stays", "leaves"))
    assert len({"a guess", stays.id, leaves.id}) == 3
    for workspace in (stays, leaves):
        workspace.results.job = Job("", until_stopped)
        queue.submit(workspace.job)
    connected.remove("leaves")
    workspaces.tidy(time.monotonic() + registry.ABANDONED_SECONDS + 1)
    assert leaves.job.finished.wait(30)
    assert stays.is_busy
    assert workspaces.attach(leaves.id, "back", "en") is leaves
    gone = weakref.ref(leaves)
    del leaves, workspace
    workspaces.tidy(time.monotonic() + registry.FORGOTTEN_SECONDS + 1)
    gc.collect()
    assert (len(workspaces), gone()) == (1, None)
    queue.cancel(stays.job)


def test_a_run_started_from_another_page_uses_the_settings_on_show():
    workspace = Workspace("id", desk=Desk.holding("book", cost_book(generate_book(12))))
    workspace.choices[METHOD], workspace.choices[EFFORT] = "mip", "quick"
    RunSettings(workspace.choices, "hybrid", 12).enter(population=30)
    Searches().optimise(workspace)
    assert workspace.job.finished.wait(120)
    parameters = workspace.plan.run.parameters
    assert (workspace.choices[METHOD], parameters["generations"], parameters["population"]) == ("hybrid", 50, 30)


def test_opening_another_book_ends_the_search_and_keeps_that_books_plan():
    workspace = Workspace("id", desk=Desk.holding("first", cost_book(generate_book(30))))
    RunSettings(workspace.choices, "hybrid", 30).enter(generations=100_000, time_limit=None)
    Searches().optimise(workspace)
    saved = solve(generate_book(5), method="due-date")
    workspace.open_desk(Desk.holding("second", saved.costing))
    workspace.set_plan(saved)
    assert workspace.job.finished.wait(120)
    assert (workspace.plan, workspace.job.error) == (saved, "")


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("name", ["paint_plant", "planta_salsas", "paper_15", "square"])
def test_an_edit_that_changes_nothing_keeps_the_plan_up_to_date(name, language):
    with speaking(language):
        desk = (
            Desk.holding(name, cost_book(generate_book(90, products=20)))
            if name == "square"
            else Desk(name, read_path(SAMPLES / f"{name}.xlsx"))
        )
        workspace = Workspace("id", desk=desk, plan=solve(desk.costing.book, method="due-date"))
        desk.edit("orders", desk.frames["orders"].copy())
    assert not workspace.is_out_of_date
    desk.edit("orders", desk.frames["orders"].iloc[1:])
    assert workspace.is_out_of_date


def planned_workspace(orders=6):
    plan = solve(generate_book(orders), method="due-date")
    return Workspace("id", desk=Desk.holding("first", plan.costing), plan=plan)


def test_undo_and_redo_bring_back_each_plan_with_its_book():
    workspace = planned_workspace()
    first, second = workspace.plan, solve(generate_book(4), method="due-date")
    assert (workspace.can_undo, workspace.can_redo) == (False, False)
    workspace.adopt(second)
    assert workspace.costing.book == second.book
    workspace.undo()
    assert (workspace.plan, workspace.costing.book, workspace.can_undo) == (first, first.book, False)
    workspace.redo()
    assert (workspace.plan, workspace.costing.book, workspace.can_redo) == (second, second.book, False)
    workspace.undo()
    workspace.adopt(solve(generate_book(3), method="due-date"))
    assert (workspace.plan_before, workspace.can_redo) == (first, False)


def test_undo_throws_no_edit_away():
    workspace = planned_workspace()
    workspace.desk.edit("orders", workspace.desk.frames["orders"].iloc[1:])
    workspace.set_plan(solve(workspace.costing.book, method="due-date"))
    workspace.undo()
    assert (len(workspace.plan.names), len(workspace.costing.orders), workspace.is_out_of_date) == (6, 5, True)


def test_replacing_a_book_is_undone_with_its_plan_even_after_two_wrong_files():
    workspace = planned_workspace()
    mine = workspace.stage
    for name in ("paper_15", "paper_30"):
        workspace.open_desk(Desk(name, read_path(SAMPLES / f"{name}.xlsx")))
    workspace.set_plan(solve(workspace.costing.book, method="due-date"))
    other = workspace.stage
    assert not workspace.can_undo
    workspace.bring_back()
    assert (workspace.stage, workspace.is_out_of_date) == (mine, False)
    workspace.bring_back()
    assert workspace.stage == other


def test_a_replan_brings_its_own_files_in_one_step():
    workspace, fresh = planned_workspace(), Desk("today", read_path(SAMPLES / "paper_15.xlsx"))
    before = workspace.stage
    workspace.adopt(solve(fresh.costing.book, method="due-date"), fresh)
    assert (workspace.desk.grids, workspace.is_out_of_date) == (fresh.grids, False)
    workspace.undo()
    assert workspace.stage == before


def test_an_export_opens_with_its_lines_sequences_and_times():
    by_due = solve(whole_book(), method="due-date")
    plan = retime(by_due.costing, {line: names[::-1] for line, names in by_due.running.items()})
    (workspace := Workspace("id")).open_desk(Desk("export", read_bytes("plan.xlsx", plan_workbook(plan))))
    assert (workspace.plan.running, workspace.is_out_of_date) == (plan.running, False)
    assert [step.end for step in workspace.plan.steps] == [step.end for step in plan.steps]
