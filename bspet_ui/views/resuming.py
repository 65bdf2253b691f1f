"""Work that is saved as it goes: the offer to continue it, and what is said when it cannot be saved."""

from datetime import UTC, datetime, timedelta
from typing import Literal

import streamlit as st

from bspet_core.language import _, number
from bspet_core.phrases import when
from bspet_core.storage.work import KEPT_DAYS, Work

from .. import session
from ..state.workspace import Workspace
from .widgets import safe, showing_errors

COOKIE_DAYS = 400  # the most that browsers allow


def attend(workspace: Workspace) -> None:
    """For the sidebar of every page."""
    cookie = f"{session.COOKIE}={session.browser_token()}; max-age={COOKIE_DAYS * 86400}; path=/; samesite=strict"
    with st.container(key="browser-token"):
        st.html(
            f"""<style>div:has(> .st-key-browser-token) {{display: none}}</style>
            <script>document.cookie = "{cookie}" + (location.protocol === "https:" ? "; secure" : "")</script>""",
            unsafe_allow_javascript=True,
        )
        _redraw_on_reconnecting()
    if workspace.connection.open_fault:
        _alert(_("Your earlier work cannot be opened."), workspace.connection.open_fault)
        workspace.connection.open_fault = ""
    if fault := workspace.connection.save_fault:
        st.markdown(f":red[:small[:material/sync_problem: {_('Your work is not being saved.')}]]", help=safe(fault))
        if not st.session_state.get("told-of-save-fault"):
            _alert(_("Your work is not being saved."), f"{_('Export the plan before you leave.')} {fault}")
    st.session_state["told-of-save-fault"] = bool(fault)


@st.fragment(run_every=timedelta(days=1))
def _redraw_on_reconnecting() -> None:
    """A tab that reconnects asks for the page again only if it has a timer, and this is one.

    Otherwise a restarted server would not know the tab's widgets, and would drop the first input from any of them.
    """


def _alert(headline: str, cause: str) -> None:
    st.toast(f"**{headline}** {safe(cause)}", icon=":material/sync_problem:", duration="infinite")


def offer(workspace: Workspace) -> None:
    """For the top of the first screen. It draws nothing once a book is open, or in a browser with no earlier work."""
    if st.session_state.pop("continued", False) and workspace.plan and not workspace.is_out_of_date:
        session.go_to("schedule")
    if workspace.desk:
        return
    with showing_errors():
        if earlier := session.registry().work_of(session.browser()):
            with st.container(border=True, key="resume"):
                st.markdown(f"**{_('Continue where you left off')}**")
                _row(earlier[0], newest=True)
                if older := earlier[1:]:
                    with st.expander(_("Older work ({count})", count=len(older))):
                        for work in older:
                            _row(work, newest=False)
                st.caption(_("Offered only in this browser, for {days} days after the last change.", days=KEPT_DAYS))


def _row(work: Work, *, newest: bool) -> None:
    saved_at = datetime.fromtimestamp(work.saved_at, UTC) - timedelta(minutes=st.context.timezone_offset or 0)
    facts = [f"**{safe(work.book or '-')}**", when(saved_at.replace(tzinfo=None))]
    if work.planned_orders is None:
        facts.append(_("not planned yet"))
    else:
        facts.append(_("orders planned: {count}", count=number(work.planned_orders)))
    with st.container(horizontal=True, vertical_alignment="center"):
        kind: Literal["primary", "secondary"] = "primary" if newest else "secondary"
        st.button(_("Continue"), f"continue-{work.id}", on_click=_continue, args=(work.id,), type=kind)
        st.markdown(" · ".join(facts), width="stretch")
        with st.popover(_("Discard"), type="tertiary", key=f"discard-{work.id}"):
            if st.button(_("Discard this work for good"), f"really-{work.id}"):
                session.registry().discard(work.id, session.browser())
                st.rerun()


def _continue(work_id: str) -> None:
    session.switch_to(work_id)
    st.session_state["continued"] = True
