"""What a page needs before it can show anything. Each guard offers the way to get it."""

import streamlit as st

from bspet_core.language import _
from bspet_core.model.costing import Costing
from bspet_core.model.plan import Plan

from .. import session
from ..state.workspace import Workspace
from .widgets import link, showing_errors


def need_book(workspace: Workspace) -> Costing:
    if workspace.costing is None:
        st.info(
            _("The orders have problems to settle first.")
            if workspace.desk
            else _("There are no orders yet. Upload your own, or load a sample.")
        )
        link("orders", _("Go to Orders"))
        st.stop()
    return workspace.costing


def need_plan(workspace: Workspace, *, up_to_date: bool = False) -> Plan:
    """A page that changes the book asks for an `up_to_date` plan, or it would undo the planner's newer edits."""
    if workspace.plan is None:
        need_book(workspace)
        st.info(_("There is no plan yet."))
        optimise_button(workspace, _("Optimise"))
        st.stop()
    if workspace.is_out_of_date:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(
                _("This plan is out of date: the orders or the plant's data have changed since it was made."),
                icon=":material/update:",
            )
            optimise_button(workspace, _("Optimise again"))
        if up_to_date:
            st.stop()
    return workspace.plan


def optimise_button(workspace: Workspace, label: str, *, primary: bool = True) -> None:
    """Starts a run, from the current plan if there is one, and shows it."""
    if not workspace.costing:
        link("orders", _("Go to Orders"))
    elif st.button(label, type="primary" if primary else "secondary", icon=":material/play_arrow:"):
        with showing_errors():
            if not workspace.is_busy:
                session.searches().optimise(workspace, from_plan=True)
            session.go_to("optimise")
