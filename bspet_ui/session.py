"""Ties a browser session to its workspace, and holds what all sessions share."""

import threading

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from bspet_core.language import set_language, supported

from .state.registry import Registry
from .state.searches import Searches
from .state.workspace import Workspace

URL_KEY = "w"


@st.cache_resource(show_spinner=False)
def searches() -> Searches:
    return Searches()


@st.cache_resource(show_spinner=False)
def _registry() -> Registry:
    registry = Registry(
        searches().queue, lambda session: not runtime.exists() or runtime.get_instance().is_active_session(session)
    )
    threading.Thread(target=registry.keep_tidy, name="tidier", daemon=True).start()
    return registry


def current() -> Workspace:
    """This session's workspace, with its language set. Fragments and callbacks call it too: they run before app.py."""
    context = get_script_run_ctx()
    wanted = st.session_state.get("workspace") or st.query_params.get(URL_KEY)
    workspace = _registry().attach(wanted, context.session_id if context else "", supported(st.context.locale))
    st.session_state["workspace"] = workspace.id
    set_language(workspace.language)
    return workspace


def page_file(page: str) -> str:
    return f"pages/{page}.py"


def address() -> dict[str, str]:
    """The part of every URL by which a refresh finds the workspace again."""
    return {URL_KEY: st.session_state["workspace"]}


def go_to(page: str) -> None:
    st.switch_page(page_file(page), query_params=address())
