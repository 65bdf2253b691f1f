"""The books that others have replaced, and the way back to each."""

import streamlit as st

from bspet_core.language import _, number

from .. import session
from ..state.saved_work import Stage
from ..state.workspace import MOST_EARLIER_BOOKS, Workspace
from .edits import VIEW
from .widgets import safe


def menu(workspace: Workspace) -> None:
    if not (earlier := workspace.work.earlier):
        return
    label, key = _("Earlier books ({count})", count=len(earlier)), f"earlier-{workspace.books_opened}"
    with st.popover(label, icon=":material/history:", key=key):
        for place, stage in enumerate(reversed(earlier)):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False, width=520):
                if st.button(_("Bring back"), f"{key}-{place}"):
                    _bring_back(stage)
                    session.go_to("orders")
                st.markdown(_described(stage))
        st.caption(_("The last {count} are kept, each with its edits and plan.", count=MOST_EARLIER_BOOKS))


def offer_undo(workspace: Workspace) -> None:
    """Until the planner starts to work on the book that took an edited one's place."""
    desk, replaced = workspace.desk, next(reversed(workspace.work.earlier), None)
    if not (desk and replaced and replaced.desk and replaced.desk.is_edited):
        return
    if not desk.is_edited and (workspace.plan is replaced.plan or desk.reading.running):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            notice = _("“{new}” has replaced “{old}”, which you had edited.", new=desk.name, old=replaced.desk.name)
            st.info(safe(notice))
            st.button(_("Undo"), icon=":material/undo:", on_click=_bring_back, args=(replaced,))


def _described(stage: Stage) -> str:
    planned = stage.planned_orders
    state = _("not planned yet") if planned is None else _("orders planned: {count}", count=number(planned))
    return f"**{safe(stage.desk.name if stage.desk else '-')}** · {state}"


def _bring_back(stage: Stage) -> None:
    workspace = session.current()
    workspace.bring_back(stage)
    workspace.choices[VIEW] = "orders"
