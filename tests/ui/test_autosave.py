"""Work is saved as it goes. A second Registry on the same folder stands for a restarted server."""

import shutil
import sqlite3
import time
from contextlib import closing
from datetime import date, datetime
from datetime import time as time_of_day
from pathlib import Path

import pytest

from bspet_core import generate_book, solve
from bspet_core.language import set_language
from bspet_core.model.calendar import Calendar
from bspet_core.storage import work
from bspet_core.storage.work import WorkStore
from bspet_core.workbooks.formats import read_path
from bspet_core.workbooks.reading.sources import load_grids
from bspet_ui.state import autosave, registry, workspace_documents
from bspet_ui.state.desk import Desk
from bspet_ui.state.jobs import JobQueue
from tests.files import SAMPLES, delimited
from tests.storage.books import whole_book


def server():
    return registry.Registry(JobQueue(cores=1), lambda _session: False)


def at_work(workspaces, browser="mine", language="en"):
    workspace = workspaces.attach(None, "tab", language, browser)
    workspace.open_plan("book", solve(generate_book(5), method="due-date"))
    workspaces.save()
    return workspace


def after_restart(workspace):
    return server().attach(workspace.id, "tab", "en", "whoever has the address")


def rows(table):
    with closing(sqlite3.connect(WorkStore().path)) as connection:
        return connection.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


def test_everything_on_the_desk_survives_a_restart():
    workspaces = server()
    set_language("es")
    before = workspaces.attach(None, "tab", "es", "mine")
    before.open_desk(Desk("edited", read_path(SAMPLES / "paper_15.xlsx")))
    before.desk.edit("orders", before.desk.frames["orders"].iloc[1:])
    before.set_plan(replaced := solve(before.costing.book, method="due-date"))
    before.open_plan("plant", first := solve(whole_book(), method="due-date"))
    before.adopt(solve(generate_book(4), method="due-date"))
    before.fresh = Desk("today", load_grids([delimited([["Order", "Quantity"], ["no due date", 1]])]))
    typed = {"text": "half a wor", "stops": [{"from": datetime(2027, 5, 3, 9), "to": None}], "kept": {("a", 1), 2.5}}
    typed |= {"day": date(2027, 5, 4), "hour": time_of_day(6, 30), "on": True}
    before.choices.data.update(typed | {"not plain": object()})
    workspaces.save()

    after = after_restart(before)
    assert (after.id, after.language, after.connection.browser, after.choices.data) == (before.id, "es", "mine", typed)
    assert (after.plan.to_dict()["orders"], after.is_out_of_date) == (before.plan.to_dict()["orders"], False)
    assert (after.fresh.name, after.fresh.grids, after.fresh.costing) == ("today", before.fresh.grids, None)
    after.undo()
    assert (after.plan.steps, after.costing.book) == (first.steps, whole_book())
    after.bring_back()
    assert (after.desk.name, len(after.costing.orders), after.plan.steps) == ("edited", 14, replaced.steps)
    assert not after.is_out_of_date


def test_only_what_has_changed_is_written_and_nothing_piles_up(monkeypatch):
    workspace, written = at_work(workspaces := server()), []
    monkeypatch.setattr(work, "packed", lambda document, pack=work.packed: written.append(document) or pack(document))
    workspaces.save()
    assert written == []
    workspace.choices.data["note"] = "x"
    workspaces.save()
    assert [document["choices"] for document in written] == [{"note": "x"}]
    for _step in range(10):
        workspace.set_plan(solve(workspace.costing.book, method="due-date"))
        workspaces.save()
    assert (rows("work"), rows("parts")) == (1, 2 + workspace_documents.KEPT_UNDO)


def test_a_browser_is_offered_and_may_discard_only_its_own_work():
    workspaces = server()
    mine, theirs = at_work(workspaces), at_work(workspaces, "theirs")
    workspaces.attach(None, "tab", "en", "mine").choices.data["pasted"] = "no book yet"
    workspaces.attach(theirs.id, "a shared address", "en", "mine").choices.data["note"] = "x"
    workspaces.save()
    assert [(entry.id, entry.book, entry.planned_orders) for entry in server().work_of("mine")] == [
        (mine.id, "book", 5)
    ]
    for workspace in (mine, theirs):
        workspaces.discard(workspace.id, "mine")
    mine.choices.data["note"] = "typed in a tab that is still open"
    workspaces.save()
    assert (server().work_of("mine"), after_restart(mine).desk) == ([], None)
    assert (after_restart(theirs).plan.names, rows("parts")) == (theirs.plan.names, 2)


def test_work_that_was_freed_from_memory_comes_back_from_disk():
    workspace = at_work(workspaces := server())
    workspaces.tidy(time.monotonic() + registry.FORGOTTEN_SECONDS + 1)
    assert len(workspaces) == 0
    assert workspaces.attach(workspace.id, "tab", "en").plan.steps == workspace.plan.steps


def test_old_and_surplus_work_expires(monkeypatch):
    monkeypatch.setattr(work, "MOST_OF_A_BROWSER", 2)
    workspaces, store = server(), WorkStore()
    _oldest, *newer = [at_work(workspaces) for _ in range(3)]
    workspaces.attach(None, "tab", "en", "passer-by").choices.data["note"] = "x"
    workspaces.save()
    store.expire(time.time())
    assert ({entry.id for entry in store.of_browser("mine")}, rows("work")) == ({kept.id for kept in newer}, 3)
    store.expire(time.time() + 29 * work.DAY)
    assert rows("work") == 2
    store.expire(time.time() + 31 * work.DAY)
    assert (rows("work"), rows("parts")) == (0, 0)


def test_a_failing_disk_is_noted_in_the_planners_language_and_tried_again(monkeypatch, caplog):
    monkeypatch.setattr(autosave, "RETRY_SECONDS", 0)
    (folder := WorkStore().path.parent).write_text("a file where the folder should be")
    workspace = at_work(workspaces := server(), language="es")
    assert "No se puede escribir" in workspace.connection.save_fault
    folder.unlink()
    workspaces.save()
    assert (workspace.connection.save_fault, after_restart(workspace).plan.names, caplog.text) == (
        "",
        workspace.plan.names,
        "",
    )


@pytest.mark.parametrize(
    ("damage", "advice"),
    [
        ("UPDATE parts SET content = 'junk'", "damaged"),
        ("PRAGMA user_version = 99", "newer"),
        (f"UPDATE work SET outline = x'{work.packed({'format': 99}).hex()}'", "newer"),
    ],
)
def test_work_that_cannot_be_opened_is_left_untouched(damage, advice):
    workspace = at_work(server())
    with closing(sqlite3.connect(WorkStore().path, isolation_level=None)) as connection:
        connection.execute(damage)
    content, after = WorkStore().path.read_bytes(), after_restart(workspace)
    assert (after.id != workspace.id, after.desk, advice in after.connection.open_fault) == (True, None, True)
    assert WorkStore().path.read_bytes() == content


def test_a_start_that_was_left_to_the_clock_does_not_move_on_with_a_restart(monkeypatch):
    workspace = (workspaces := server()).attach(None, "tab", "en", "mine")
    rows = [["Order", "Processing time", "Due"], ["1", 2, "2031-01-20"]]
    workspace.open_desk(Desk("list", load_grids([delimited(rows)])))
    workspace.set_plan(solve(workspace.costing.book, method="due-date"))
    workspaces.save()
    monkeypatch.setattr(Calendar, "now", lambda _calendar: datetime(2031, 1, 1))
    after = after_restart(workspace)
    assert (after.costing.book.start, after.is_out_of_date) == (workspace.plan.book.start, False)


def test_the_offer_does_not_credit_a_book_with_the_plan_of_the_one_before():
    workspace = at_work(workspaces := server())
    workspace.open_desk(Desk("next", read_path(SAMPLES / "paper_15.xlsx")))
    workspaces.save()
    assert [(entry.book, entry.planned_orders) for entry in workspaces.work_of("mine")] == [("next", None)]


def test_work_in_format_1_is_saved_again_in_todays_and_a_left_over_plan_gets_its_books_name(monkeypatch):
    monkeypatch.setattr(work, "KEPT_DAYS", 100 * 366)
    (store := WorkStore()).path.parent.mkdir()
    shutil.copyfile(Path(__file__).parents[1] / "released" / "v2_work.sqlite", store.path)
    (entry,) = store.of_browser("browser")
    _entry, outline, parts = store.open(entry.id)
    opened = (workspaces := server()).attach(entry.id, "tab", "en")
    workspaces.save()
    again = after_restart(opened)
    assert ("format" in outline, store.open(entry.id)[1]["format"]) == (False, workspace_documents.FORMAT)
    assert (again.plan.steps, again.choices, again.fresh.grids) == (
        opened.plan.steps,
        opened.choices,
        opened.fresh.grids,
    )
    assert [len(stage.desk.costing.orders) for stage in again.work.earlier] == [14]

    # As that format had it when the edited book was opened after the planned one.
    outline |= {"stage": [outline["replaced"][0], outline["stage"][1]], "replaced": outline["stage"]}
    typed = {"hybrid-quick-population-100": 30, "hybrid-quick-mutation-0.6": 0.6, "hybrid-normal-seed-0": 7}
    outline["choices"] = typed | {"effort": "quick"}
    upgraded = workspace_documents.work_from(outline, parts)
    assert (upgraded.stage.desk.name, upgraded.stage.plan_book_name) == ("Edited", "Every field")
    assert upgraded.choices.data == outline["choices"] | {"optimise-field-population": "30"}
