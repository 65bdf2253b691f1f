"""Ties a browser session to its workspace, and holds what all sessions share."""

import atexit
import re
import secrets
import threading

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from bspet_core.language import set_language, supported
from bspet_core.storage.work import browser_key

from .hosts import stop_address_look_ups
from .state.registry import Registry
from .state.searches import Searches
from .state.workspace import Workspace

URL_KEY = "w"
COOKIE = "bspet_browser"

stop_address_look_ups()  # for `streamlit run app.py`, which does not pass through __main__


@st.cache_resource(show_spinner=False)
def searches() -> Searches:
    return Searches()


@st.cache_resource(show_spinner=False)
def registry() -> Registry:
    workspaces = Registry(
        searches().queue, lambda session: not runtime.exists() or runtime.get_instance().is_active_session(session)
    )
    threading.Thread(target=workspaces.keep, name="autosave", daemon=True).start()
    atexit.register(workspaces.save)
    return workspaces


def browser_token() -> str:
    """The secret by which this browser is known again: the one in its cookie, else a new one to put there."""
    if "browser" not in st.session_state:
        sent = str(st.context.cookies.get(COOKIE, ""))
        st.session_state["browser"] = sent if re.fullmatch("[0-9a-f]{64}", sent) else secrets.token_hex(32)
    return str(st.session_state["browser"])


def browser() -> str:
    return browser_key(browser_token())


def current() -> Workspace:
    """This session's workspace, with its language set. Fragments and callbacks call it too: they run before app.py."""
    return _attach(st.session_state.get("workspace") or st.query_params.get(URL_KEY))


def switch_to(work_id: str) -> Workspace:
    workspace = _attach(work_id)
    st.session_state["language"] = workspace.language  # the sidebar's switch; so call this only in a callback
    return workspace


def _attach(wanted: str | None) -> Workspace:
    context = get_script_run_ctx()
    session_id = context.session_id if context else ""
    workspace = registry().attach(wanted, session_id, supported(st.context.locale), browser())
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
