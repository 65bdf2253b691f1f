"""Saving plans, and the list of those that are saved."""

import zlib

import streamlit as st

from bspet_core.clock import now
from bspet_core.decisions.comparing import moved
from bspet_core.language import _
from bspet_core.model.plan import Plan
from bspet_core.storage.calendars import revisions
from bspet_core.storage.store import SavedPlan, Store, change_since
from bspet_core.workbooks.writing.export import plan_workbook
from bspet_core.workbooks.writing.sheet import Money, Sheet

from .. import session
from ..state.choices import Choice
from ..state.workspace import Workspace
from . import earlier_books
from .plans import comparison, orders_among
from .widgets import announce, choose, download, remembered, safe, showing_errors, table

LISTED = Choice("saved-plan", 0)  # the id of the saved plan on show


def save_form(workspace: Workspace, plan: Plan) -> None:
    book_name, today = workspace.stage.plan_book_name, f"{now():%Y-%m-%d}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        # The suggestion is part of the name, so that another book or another day brings its own.
        suggestion = f"{book_name[:100].removesuffix(today).strip()} {today}".strip()
        key = f"plan-name-{zlib.crc32(suggestion.encode(errors='replace'))}"
        name = remembered(st.text_input, key, _("Plan name"), suggestion, max_chars=120, width=380)
        pressed = st.button(_("Save the plan"), icon=":material/save:")
    if pressed:
        with showing_errors():
            workspace.choices[LISTED] = Store().save_plan(name, plan)
            st.success(_("Saved."))


def _listing(entries: list[SavedPlan]) -> Sheet:
    columns = {
        "id": "#",
        "name": _("Plan name"),
        "saved_at": _("Saved on"),
        "lines": _("Lines"),
        "orders": _("Orders"),
        "total_cost": _("Total cost"),
        "late_orders": _("Late orders"),
        "changeovers": _("Changeovers"),
        "broken_rules": _("Broken rules"),
    }
    if all(entry.lines == 1 for entry in entries):
        del columns["lines"]
    if not any(entry.broken_rules for entry in entries):
        del columns["broken_rules"]
    rows = [entry._asdict() | {"total_cost": Money(entry.total_cost)} for entry in entries]
    return Sheet("", list(columns.values()), [[row[name] for name in columns] for row in rows])


def saved_plans(workspace: Workspace) -> None:
    if not (entries := {entry.id: entry for entry in Store().plans()}):
        st.info(_("No plan has been saved yet."))
        return
    table(_listing(list(entries.values())), height=min(250, 38 + 35 * len(entries)))
    labels = {entry.id: f"#{entry.id} {entry.name}" for entry in entries.values()}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        entry = entries[choose(LISTED.name, _("Plan"), labels, next(iter(labels)))]
        plan = workspace.memo("saved", entry, lambda: Store().open_plan(entry.id))
        _actions(workspace, entry, plan)
    _changes(entry, plan)
    others = (
        {-1: _("Nothing")}
        | ({0: _("Current plan")} if workspace.plan else {})
        | {other: label for other, label in labels.items() if other != entry.id}
    )
    if (other := choose("compared", _("Compare with"), others, -1, width=420)) >= 0:
        second = (
            workspace.memo("saved-other", entries[other], lambda: Store().open_plan(other)) if other else workspace.plan
        )
        assert second is not None
        if other:
            _changes(entries[other], second)
        marked = workspace.memo("saved-moved", (plan, second), lambda: moved(plan, second))
        if marked:
            st.caption(_("Orders that change line or place stand out ({count}).", count=orders_among(plan, marked)))
        comparison(workspace, {labels[entry.id]: plan, others[other]: second}, marked=marked)


def _changes(entry: SavedPlan, plan: Plan) -> None:
    for change in filter(
        None, [change_since(plan, entry.total_cost, entry.late_orders), *revisions(plan.book.calendar)]
    ):
        st.warning(safe(f"#{entry.id} {entry.name}: {change}"), icon=":material/warning:")


def _actions(workspace: Workspace, entry: SavedPlan, plan: Plan) -> None:
    if st.button(_("Open this plan"), type="primary"):
        before = workspace.stage
        workspace.open_plan(entry.name, plan)
        if before.desk and before in workspace.work.earlier:
            kept = _("“{name}” is kept under Earlier books, in Orders and in Saved plans.", name=before.desk.name)
            announce(kept, "history")
        session.go_to("schedule")
    download(_("Export"), lambda: plan_workbook(plan, entry.name), f"{entry.name}.xlsx")
    with st.popover(_("Delete"), key=f"delete-{entry.id}"):
        if st.button(_("Delete this plan for good")):
            Store().delete_plan(entry.id)
            st.rerun()
    earlier_books.menu(workspace)


def saved_plants() -> None:
    if plants := Store().plants():
        with st.expander(_("Saved plants")), st.container(horizontal=True, vertical_alignment="bottom"):
            name = choose("saved-plant", _("Plant"), {name: name for name in plants}, plants[0])
            with st.popover(_("Delete"), key=f"delete-plant-{len(plants)}"):
                if st.button(_("Delete this plant for good")):
                    Store().delete_plant(name)
                    st.rerun()
