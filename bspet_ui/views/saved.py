"""Saving plans, and the list of those that are saved."""

from datetime import datetime

import streamlit as st

from bspet_core.language import _
from bspet_core.model.plan import Plan
from bspet_core.storage.store import SavedPlan, Store
from bspet_core.workbooks.writing.export import plan_workbook
from bspet_core.workbooks.writing.sheet import Sheet

from .. import session
from ..state.desk import Desk
from ..state.workspace import Workspace
from .plans import comparison
from .widgets import choose, download, showing_errors, table


def save_form(workspace: Workspace, plan: Plan) -> None:
    suggestion = f"{workspace.desk.name if workspace.desk else ''} {datetime.now():%Y-%m-%d}"
    with st.form("save", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(_("Plan name"), suggestion, max_chars=120, width=380)
        pressed = st.form_submit_button(_("Save the plan"), icon=":material/save:")
    if pressed:
        with showing_errors():
            workspace.choices["last-saved"] = Store().save_plan(name, plan)
            st.success(_("Saved."))


def saved_plans(workspace: Workspace) -> None:
    if not (entries := {entry.id: entry for entry in Store().plans()}):
        st.info(_("No plan has been saved yet."))
        return
    headers = ["#", _("Plan name"), _("Saved on"), _("Orders"), _("Total cost"), _("Late orders"), _("Changeovers")]
    table(Sheet("", headers, [[*entry] for entry in entries.values()]), height=min(250, 38 + 35 * len(entries)))
    labels = {number: f"#{number} {entry.name}" for number, entry in entries.items()}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        # The picker starts afresh, on the newest plan, after each of this planner's saves.
        entry = entries[choose(f"saved-{workspace.choices.get('last-saved')}", _("Plan"), labels, next(iter(labels)))]
        plan = workspace.memo("saved", entry, lambda: Store().open_plan(entry.id))
        _actions(workspace, entry, plan)
    others = (
        {-1: _("Nothing")}
        | ({0: _("Current plan")} if workspace.plan else {})
        | {number: label for number, label in labels.items() if number != entry.id}
    )
    if (other := choose("compared", _("Compare with"), others, -1, width=420)) >= 0:
        second = (
            workspace.memo("saved-other", entries[other], lambda: Store().open_plan(other)) if other else workspace.plan
        )
        assert second is not None
        comparison(workspace, {labels[entry.id]: plan, others[other]: second})


def _actions(workspace: Workspace, entry: SavedPlan, plan: Plan) -> None:
    if st.button(_("Open this plan"), type="primary"):
        workspace.open_desk(Desk.holding(entry.name, plan.costing))
        workspace.set_plan(plan)
        session.go_to("schedule")
    download(_("Export"), lambda: plan_workbook(plan), f"{entry.name}.xlsx")
    with st.popover(_("Delete"), key=f"delete-{entry.id}"):
        if st.button(_("Delete this plan for good")):
            Store().delete_plan(entry.id)
            st.rerun()


def saved_plants() -> None:
    if plants := Store().plants():
        with st.expander(_("Saved plants")), st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox(_("Plant"), plants)
            with st.popover(_("Delete"), key=f"delete-plant-{len(plants)}"):
                if st.button(_("Delete this plant for good")):
                    Store().delete_plant(name)
                    st.rerun()
