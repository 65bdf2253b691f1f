"""The frame around every page: navigation, language, and the state of the planner's search."""

import streamlit as st

from bspet_core.language import LANGUAGES, N_, _
from bspet_core.phrases import broken_rule

from . import session
from .state.workspace import Workspace
from .views import resuming, running
from .views.widgets import bullet_list, link, safe, show_announcement

STEPS = {
    "orders": (N_("Orders"), "table"),
    "optimise": (N_("Optimise"), "play_circle"),
    "schedule": (N_("Schedule"), "view_timeline"),
    "export": (N_("Export"), "download"),
}
DAILY = {
    "replan": (N_("Replan"), "event_repeat"),
    "rush": (N_("Rush order"), "bolt"),
    "what_if": (N_("What if"), "tune"),
}
EXTRAS = {
    "saved": (N_("Saved plans"), "folder_open"),
    "experiment": (N_("Experiment"), "science"),
}
OLD_ADDRESSES = dict.fromkeys(("late", "adjust"), STEPS["schedule"])
MOST_BREACHES_IN_VIEW = 2
_STYLE = """<style>
[data-testid=stHeader] {background: none; pointer-events: none}
[data-testid=stHeader] * {pointer-events: none}
[data-testid=stHeader] button {pointer-events: auto}
[data-testid=stStatusWidget] button {display: none}
[data-testid=stMain] {scrollbar-gutter: stable}
[data-testid=stMainBlockContainer] {padding: 1.6rem 2.5rem 3rem}
[data-testid=stMainBlockContainer] h2 {padding: 0.3rem 0}
[data-testid=stSidebarHeader] {height: 2rem; margin: 0}
[data-testid=stSidebarUserContent] {padding-bottom: 1rem}
[data-testid=stMetricValue] {font-size: 1.55rem}
[data-testid=stText] {white-space: pre-wrap; overflow-wrap: anywhere}
[data-testid=stMainBlockContainer]:has(.st-key-title-row) {padding: 0.6rem 1rem 3rem 1.25rem}
[data-testid=stVerticalBlock]:has(> * > .st-key-title-row) {gap: 0.5rem}
.st-key-title-row {padding-right: 2.5rem; min-height: 3.1rem}
.st-key-title-row h2 {font-size: 1.6rem}
.st-key-title-row [data-testid=stMetricLabel] {min-height: 0}
.st-key-title-row [data-testid=stMetricLabel] p {font-size: 0.8rem}
:is(.st-key-title-row, .st-key-compared-figures) [data-testid=stMetricValue] {font-size: 1.2rem; padding: 0}
.st-key-broken-rules {padding-right: 1.5rem; flex-wrap: nowrap !important}
.st-key-broken-rules > :has([data-testid=stPopover]) {flex: none}
.st-key-broken-rules [data-testid=stAlertContainer] {padding: 0.4rem 0.8rem}
.st-key-broken-rules p {font-size: 0.9rem}
.st-key-open-book p {overflow-wrap: anywhere}
</style>"""


def navigate() -> None:
    workspace = session.current()
    st.set_page_config("BSPET Planner", "🗓️", layout="wide", initial_sidebar_state=230)
    pages = [
        st.Page(session.page_file(name), title=f"{_(title)} · BSPET Planner", default=name == "orders")
        for name, (title, _icon) in (STEPS | DAILY | EXTRAS | OLD_ADDRESSES).items()
    ]
    page = st.navigation(pages, position="hidden")
    st.session_state["navigated"] = True
    if st.query_params.get(session.URL_KEY) != workspace.id:
        st.query_params.update(session.address())
    st.html(_STYLE)
    with st.sidebar:
        _sidebar(workspace)
    with st.container(key="broken-rules", horizontal=True, vertical_alignment="center"):
        _broken_rules(workspace)
    page.run()


def enter(title: str = "") -> Workspace:
    """Every page begins with this. A first visit straight to a page's URL skips app.py, so it may have to navigate."""
    if "navigated" not in st.session_state:
        navigate()
        st.stop()
    if title:
        st.header(_(title), anchor=False)
    return session.current()


def _broken_rules(workspace: Workspace) -> None:
    if not (workspace.plan and (broken := workspace.plan.broken)):
        return
    heading = (
        _("This plan breaks a rule.") if len(broken) == 1 else _("This plan breaks {count} rules.", count=len(broken))
    )
    first = " ".join(safe(broken_rule(workspace.plan, breach)) for breach in broken[:MOST_BREACHES_IN_VIEW])
    st.error(f"**{heading}** {first}", icon=":material/report:")
    if rest := broken[MOST_BREACHES_IN_VIEW:]:
        with st.popover(_("{count} more", count=len(rest))):
            st.markdown(bullet_list([broken_rule(workspace.plan, breach) for breach in rest]))


def _open_book(workspace: Workspace) -> None:
    if desk := workspace.desk:
        st.markdown(f":material/description: {safe(desk.name)}")
        if desk.plant_name:
            st.markdown(f":material/factory: {safe(desk.plant_name)}")
    if workspace.is_out_of_date:
        st.badge(_("The plan is out of date"), icon=":material/update:", color="orange")
    if workspace.fresh:
        st.badge(_("Export to replan"), icon=":material/event_repeat:", color="blue")


def _sidebar(workspace: Workspace) -> None:
    with st.container(key="open-book", gap="xxsmall"):
        st.subheader("BSPET Planner", anchor=False)
        _open_book(workspace)
    with st.container(gap="xsmall"):
        for number, (name, (title, icon)) in enumerate(STEPS.items(), 1):
            link(name, f"{number} · {_(title)}", icon)
    for heading, pages in ((_("Day to day"), DAILY), (_("When you need more"), EXTRAS)):
        st.caption(heading)
        with st.container(gap="xsmall"):
            for name, (title, icon) in pages.items():
                link(name, _(title), icon)
    st.segmented_control(
        "Language / Idioma",
        LANGUAGES,
        default=workspace.language,
        format_func=LANGUAGES.__getitem__,
        key="language",
        required=True,
        on_change=_change_language,
        label_visibility="collapsed",
    )
    resuming.attend(workspace)
    show_announcement()
    running.sidebar_status(workspace)


def _change_language() -> None:
    session.current().language = st.session_state["language"]
