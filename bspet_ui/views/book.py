"""The open book: its figures, its files and tables, and the ways to keep it."""

import streamlit as st

from bspet_core.language import _, duration, listing, number
from bspet_core.model.costing import Costing
from bspet_core.workbooks.writing.export import book_workbook

from .. import session
from ..state.desk import Desk
from ..state.workspace import Workspace
from . import plants
from .edits import VIEW, show_edit_notice
from .guards import optimise_button
from .importing import import_screen
from .problems import settle
from .questions import open_questions
from .sheets import tabs
from .totals import load, notes, summary_of
from .widgets import choose, download, safe

FILES = "files"  # the tab of the import screen


def open_book(workspace: Workspace, desk: Desk) -> None:
    top = st.container()  # filled last, so that it shows the edit that has just been made below it
    tab = _tab(desk)
    if tab == FILES:
        import_screen(desk, "orders")
    else:
        tabs(desk)[tab][1](workspace, desk)
    show_edit_notice()
    with top:
        if desk.costing:
            _overview(workspace, desk, desk.costing)
            plants.differences(workspace, desk, desk.costing)
        if tab != FILES and desk.uploaded and (count := len(open_questions(desk))):
            st.caption(f":orange[{_('Doubts that wait for your answer under “Your files”: {count}.', count=count)}]")
        if tab != FILES or not desk.is_importing:  # the import screen settles its own
            settle(desk, "edits", briefly=tab not in (FILES, "orders"))
    if desk.costing:
        if tab != FILES:
            notes(desk)
        _keeping(desk, desk.costing)


def _tab(desk: Desk) -> str:
    if not desk.has_frames:
        session.current().choices[VIEW] = FILES
        return FILES
    titles = {FILES: _("Your files")} if desk.uploaded else {}
    titles |= {name: title for name, (title, _view) in tabs(desk).items()}
    return choose(VIEW.name, _("Sheet"), titles, VIEW.default, buttons=True, label_visibility="collapsed")


def _overview(workspace: Workspace, desk: Desk, costing: Costing) -> None:
    summary = summary_of(desk)
    work, available = sum(line.work for line in summary.lines), sum(line.available for line in summary.lines)
    forecasts = len({task.order.name for task in costing.tasks if task.order.forecast})
    with st.container(horizontal=True, vertical_alignment="center"):
        st.metric(_("Orders"), number(len(costing.book.orders)))
        if forecasts:
            st.metric(_("Forecast orders"), number(forecasts))
        st.metric(_("Products"), number(summary.products))
        if len(costing.lines) > 1:
            st.metric(_("Lines"), number(len(costing.lines)))
        st.metric(_("Hours of work"), duration(work) if work < 10 and round(work * 60) % 60 else number(work))
        advice = _("Processing hours ÷ working hours up to the last due time, before changeovers.")
        st.metric(_("Load"), load(work, available), help=advice)
        optimise_button(workspace, _("Optimise"))
    if remarks := _remarks(desk, costing):
        st.caption(safe(" ".join(remarks)))


def _remarks(desk: Desk, costing: Costing) -> list[str]:
    remarks = [_("With the data of plant “{name}”.", name=desk.plant_name)] if desk.plant_name else []
    if advised := desk.advised:
        words = {
            "lateness": _("lateness in calendar days"),
            "safety_time": _("a safety time of {time}", time=duration(costing.book.safety_time)),
            "timing": _("work as early as possible, since no holding cost is given"),
        }
        remarks.append(
            _("Written into Settings for you: {settings}.", settings="; ".join(words[name] for name in advised))
        )
    if covered := [entry.order.name for entry in costing.from_stock]:
        remarks.append(_("Stock covers all or part of {orders}: see Stock.", orders=listing(covered, 5)))
    if finished := [order.name for order in costing.finished]:
        remarks.append(_("Already made: {orders}.", orders=listing(finished, 5)))
    return remarks


def _keeping(desk: Desk, costing: Costing) -> None:
    with st.container(horizontal=True):
        download(_("Download the book"), lambda: book_workbook(costing.book), f"{desk.name}.xlsx")
        plants.keep_form(desk)
