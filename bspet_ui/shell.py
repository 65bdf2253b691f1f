"""The frame around every page: navigation, language, and the state of the planner's search."""

import streamlit as st

from bspet_core.language import LANGUAGES, N_, _

from . import session
from .state.workspace import Workspace
from .views import gantts, running

STEPS = {
    "orders": (N_("Orders"), "table"),
    "optimise": (N_("Optimise"), "play_circle"),
    "schedule": (N_("Schedule"), "view_timeline"),
    "export": (N_("Export"), "download"),
}
EXTRAS = {
    "late": (N_("Why late?"), "schedule"),
    "what_if": (N_("What if"), "tune"),
    "adjust": (N_("Adjust by hand"), "drag_pan"),
    "rush": (N_("Rush order"), "bolt"),
    "replan": (N_("Replan"), "event_repeat"),
    "saved": (N_("Saved plans"), "folder_open"),
    "experiment": (N_("Experiment"), "science"),
}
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
[class*=st-key-gantt] :is(.xtick, .ytick, .g-xtitle, .legend) text {fill: currentColor !important}
.st-key-page-width {display: none}
</style>"""


def navigate() -> None:
    workspace = session.current()
    st.set_page_config("BSPET Planner", "🗓️", layout="wide", initial_sidebar_state=230)
    pages = [
        st.Page(session.page_file(name), title=f"{_(title)} · BSPET Planner", default=name == "orders")
        for name, (title, _icon) in (STEPS | EXTRAS).items()
    ]
    page = st.navigation(pages, position="hidden")
    st.session_state["navigated"] = True
    if st.query_params.get(session.URL_KEY) != workspace.id:
        st.query_params.update(session.address())
    st.html(_STYLE)
    with st.sidebar:
        _sidebar(workspace)
    page.run()


def enter(title: str) -> Workspace:
    """Every page begins with this. A first visit straight to a page's URL skips app.py, so it may have to navigate."""
    if "navigated" not in st.session_state:
        navigate()
        st.stop()
    st.header(_(title), anchor=False)
    return session.current()


def _sidebar(workspace: Workspace) -> None:
    st.subheader("BSPET Planner", anchor=False)
    with st.container(gap="xsmall"):
        for number, (name, (title, icon)) in enumerate(STEPS.items(), 1):
            st.page_link(
                session.page_file(name),
                label=f"{number} · {_(title)}",
                icon=f":material/{icon}:",
                query_params=session.address(),
            )
    st.caption(_("When you need more"))
    with st.container(gap="xsmall"):
        for name, (title, icon) in EXTRAS.items():
            st.page_link(
                session.page_file(name), label=_(title), icon=f":material/{icon}:", query_params=session.address()
            )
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
    gantts.measure_page()
    running.sidebar_status(workspace)


def _change_language() -> None:
    session.current().language = st.session_state["language"]
