"""What format 2 stored still opens whole. Format 1 is in test_formats.py and test_store.py."""

import json
import shutil
from pathlib import Path

import pytest

from bspet_core.storage import work
from bspet_core.storage.store import Store
from bspet_core.workbooks.formats import read_path
from bspet_ui.state.autosave import Autosave
from bspet_ui.state.desk import Desk
from bspet_ui.state.workspace import Workspace

from .books import may

RELEASED = Path(__file__).parent.parent / "released"


def assert_is_as_saved(plan):
    saved, opened = json.loads((RELEASED / "v2_plan.json").read_text(encoding="utf-8")), plan.to_dict()
    assert opened["total_cost"] == pytest.approx(saved["total_cost"])
    assert (opened["broken"], opened["from_stock"]) == (saved["broken"], saved["from_stock"])
    for now, then in zip(opened["orders"], saved["orders"], strict=True):
        del then["on_time_chance"]  # simulated, not stored
        assert {key: now[key] for key in then} == pytest.approx(then)


def test_the_saved_plan_its_plant_and_its_exports(tmp_path):
    store = Store(Path(shutil.copy(RELEASED / "v2.sqlite", tmp_path)))
    assert_is_as_saved(plan := store.open_plan(1))
    plant, answers = store.open_plant("Every field")
    assert (plant, answers.columns, answers.date_order) == (plan.book.plant, {"due": "When"}, "dmy")
    for export in ("v2_plan_en.xlsx", "v2_plan_es.xlsx"):
        (workspace := Workspace("id")).open_desk(Desk(export, read_path(RELEASED / export)))
        assert workspace.plan.book == plan.book
        assert_is_as_saved(workspace.plan)


@pytest.mark.parametrize("name", ["Ended forecast", "Night break"])
def test_plans_that_rested_on_a_fault_since_mended_open_as_they_were(name, tmp_path):
    store = Store(Path(shutil.copy(RELEASED / "v2_mended.sqlite", tmp_path)))
    (entry,) = (entry for entry in store.plans() if entry.name == name)
    plan, saved = store.open_plan(entry.id), json.loads((RELEASED / "v2_mended.json").read_text(encoding="utf-8"))[name]
    assert plan.total_cost == pytest.approx(entry.total_cost)
    assert [[row[key] for key in ("order", "start", "end")] for row in plan.to_dict()["orders"]] == saved
    assert store.open_plan(store.save_plan("again", plan)).steps == plan.steps


def test_the_work_in_progress(tmp_path, monkeypatch):
    monkeypatch.setattr(work, "KEPT_DAYS", 100 * 366)
    store = work.WorkStore(Path(shutil.copy(RELEASED / "v2_work.sqlite", tmp_path)))
    (entry,) = store.of_browser("browser")
    workspace = Autosave(store).open(entry.id)
    assert_is_as_saved(workspace.plan)
    assert workspace.costing.book == workspace.plan.book
    assert workspace.choices.data == {"typed": ["half a wor", may(4, 9)]}
    assert [order.name for order in workspace.fresh.costing.orders] == ["6"]
    (replaced,) = workspace.work.earlier
    assert (replaced.desk.name, len(replaced.desk.costing.orders)) == ("Edited", 14)
