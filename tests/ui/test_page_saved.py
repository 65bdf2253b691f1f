"""Saved plans, with no browser, and the addresses of pages that have gone."""

import pytest

from bspet_core import generate_book, solve
from bspet_core.storage.store import Store


def test_a_plan_is_saved_compared_and_deleted(dashboard):
    dashboard.load().visit("saved").set("text_input", "Plan name", "Monday").press("Save the plan")
    (entry,) = Store().plans()
    assert (entry.name, entry.total_cost) == ("Monday", dashboard.workspace.plan.total_cost)
    before, after = dashboard.set("selectbox", "Compare with", 0).metrics["Total cost"].split(" → ")
    assert before == after
    assert "No plan has been saved yet." in dashboard.press("Delete this plan for good").text


def test_unsaved_work_comes_back_after_any_number_of_saved_plans_and_a_restart(dashboard):
    saved = [Store().save_plan(f"plan {size}", solve(generate_book(size), method="due-date")) for size in (3, 4, 5)]
    desk = dashboard.load().workspace.desk
    desk.edit("orders", desk.frames["orders"].iloc[1:])
    for plan_id in saved:
        dashboard.visit("saved").set("selectbox", "Plan", plan_id).press("Open this plan")
        if plan_id == saved[1]:
            dashboard.workspace.adopt(solve(generate_book(2), method="due-date"))
    assert "“plan 4” is kept under Earlier books" in dashboard.text
    # The first was only looked at, and is still among the saved plans.
    assert [stage.desk.name for stage in dashboard.workspace.work.earlier] == ["paper_15", "plan 4"]
    dashboard.restart().visit("saved")
    [button for button in dashboard.app.button if button.label == "Bring back"][-1].click()
    workspace = dashboard.run().workspace
    assert (workspace.desk.name, dashboard.metrics["Orders"], len(workspace.plan.names)) == ("paper_15", "14", 15)
    assert [stage.planned_orders for stage in workspace.work.earlier] == [2, 5]


@pytest.mark.parametrize("page", ["late", "adjust"])
def test_an_old_address_leads_to_the_board(dashboard, page):
    assert dashboard.load().visit(page).app.header[0].value == "Schedule"
