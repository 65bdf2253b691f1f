"""A search in progress: its place in the queue, its progress and Stop. And the choice among finished ones."""

import time
from collections.abc import Callable
from typing import Any

import streamlit as st

from bspet_core.language import N_, _

from .. import session
from ..state.jobs import Job
from ..state.runs import Shelf
from ..state.workspace import Workspace
from .widgets import safe

PREPARING = N_("Preparing the solver. The first time, this takes about a minute.")


def _state(job: Job) -> str:
    place, running = session.searches().queue.place_of(job)
    if place:
        return _(
            "Waiting for a free core: number {place} in the queue, with {running} searches running.",
            place=place,
            running=running,
        )
    seconds = f"{time.monotonic() - (job.started_at or time.monotonic()):.0f} s"
    if job.preparing:
        return f"{_(PREPARING)} · {seconds}"
    return f"{_(job.title)}… {job.step} · {seconds}" if job.step else f"{_(job.title)}… {seconds}"


def watch(workspace: Workspace, live: Callable[[Workspace], None] | None = None, *, every: float = 0.4) -> bool:
    """Progress and Stop, with `live` redrawn below them. Says whether a search is running; its end redraws the page."""
    job, is_running = workspace.job, workspace.is_busy
    if job and not is_running and job.error:
        st.error(safe(job.error))
        job.error = ""
    if not job or not is_running:
        return False

    @st.fragment(run_every=every)
    def tick() -> None:
        workspace = session.current()
        if job.finished.is_set():
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.progress(min(job.progress, 1.0), _state(job))
            st.button(
                _("Stop"),
                icon=":material/stop:",
                on_click=session.searches().queue.cancel,
                args=(job,),
                help=_("Keeps the best found so far."),
            )
        if live:
            live(workspace)

    tick()
    return True


def pick_from(shelf: Shelf[Any], title: str, usual: int) -> int:
    """The number of the study to show, with a switch where the shelf has several."""
    names = {number: f"{title} {number}" for number in shelf.findings}
    if len(names) == 1:
        return usual
    names |= {number: _("{title} (stopped)", title=names[number]) for number in shelf.stopped & names.keys()}
    key = f"shelf-{names[max(names)]}-{session.current().books_opened}"  # a new study brings back the usual choice
    return st.segmented_control(
        title, names, default=usual, format_func=names.__getitem__, key=key, required=True, label_visibility="collapsed"
    )


def sidebar_status(workspace: Workspace) -> None:
    """On every page: says that the solver is compiling or that a search is running, and notices when that ends."""
    compiler = session.searches().compiler
    job = workspace.job if workspace.is_busy else None
    if compiler.is_ready and not job:
        return

    @st.fragment(run_every=1)
    def tick() -> None:
        session.current()
        if job and job.finished.is_set():
            st.rerun()
        if job:
            st.caption(_state(job))
        elif not compiler.is_ready:
            st.caption(_(PREPARING))

    tick()
