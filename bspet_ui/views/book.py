"""The open book: what it holds, and its sheets."""

import streamlit as st

from bspet_core.charts.plant import MOST_IN_HEAT_MAP, changeover_map, load_chart
from bspet_core.language import _, number, short_number
from bspet_core.model.costing import Costing
from bspet_core.storage.store import Store
from bspet_core.workbooks.writing.export import book_workbook

from ..state.desk import Desk
from ..state.workspace import Workspace
from .editors import sheet_editor
from .guards import optimise_button
from .mapping import how_it_was_read, in_brief
from .settings import settings_form
from .widgets import bullet_list, chart, choose, download, safe, showing_errors


def overview(workspace: Workspace, desk: Desk, costing: Costing) -> None:
    work, capacity, forecasts = (
        float(costing.hours.sum()),
        float(costing.due.max()),
        sum(order.forecast for order in costing.orders),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.metric(_("Orders"), number(len(costing.orders) - forecasts))
        if forecasts:
            st.metric(_("Forecast orders"), number(forecasts))
        st.metric(_("Products"), number(len(costing.products)))
        st.metric(_("Hours of work"), short_number(work))
        st.metric(
            _("Load"),
            f"{100 * work / capacity:.0f}%" if capacity > 0 else _("All overdue"),
            help=_("Processing hours ÷ working hours up to the last due time, before changeovers."),
        )
        optimise_button(workspace, _("Optimise"))
    in_brief(desk)
    if desk.plant_name:
        st.caption(safe(_("With the data of plant “{name}”.", name=desk.plant_name)))
    if warnings := desk.reading.warnings:
        st.warning(bullet_list(warnings))


def sheets(workspace: Workspace, desk: Desk) -> None:
    views = {
        "orders": _("Orders"),
        "load": _("Load"),
        "products": _("Products"),
        "changeovers": _("Changeovers"),
        "forecast": _("Forecast"),
        "calendar": _("Calendar"),
        "settings": _("Settings"),
    }
    views = (views if desk.has_frames else {}) | (
        {} if desk.is_edited or not desk.reading.sheets else {"reading": _("How it was read")}
    )
    if not views:
        return
    view = choose("book-view", _("Sheet"), views, next(iter(views)), buttons=True, label_visibility="collapsed")
    if view == "reading":
        how_it_was_read(desk)
    elif view == "calendar":
        _calendar(desk)
    elif view == "changeovers":
        _changeovers(workspace, desk)
    elif view in ("orders", "products", "forecast"):
        sheet_editor(desk, view)
    elif desk.costing is None:
        st.info(_("The orders have problems to settle first."))
    elif view == "settings":
        settings_form(desk, desk.costing.book, desk.costing.products)
    if desk.costing and view in ("orders", "load"):
        load_against_capacity(workspace, desk.costing)


def load_against_capacity(workspace: Workspace, costing: Costing) -> None:
    st.caption(
        _("Where the work due rises above capacity, some lateness cannot be avoided. Changeovers take further time.")
    )
    chart(workspace.memo("load", costing, lambda: load_chart(costing)), "load")


def _calendar(desk: Desk) -> None:
    st.info(
        _("Earliness and lateness count working hours.")
        if desk.dated
        else _("The due times are numbers of hours, so Start, Shifts, Downtime and Holidays are not used.")
    )
    for column, role, title in zip(st.columns(2), ("shifts", "downtime"), (_("Shifts"), _("Downtime")), strict=True):
        with column:
            st.markdown(f"**{title}**")
            sheet_editor(desk, role)


def _changeovers(workspace: Workspace, desk: Desk) -> None:
    for role, title in (("setup_times", _("Setup times")), ("setup_costs", _("Setup costs"))):
        if role in desk.frames:
            st.markdown(f"**{title}**")
            sheet_editor(desk, role)
    rules, result = st.columns(2)
    with rules:
        sheet_editor(desk, "changeovers")
    if costing := desk.costing:
        with result:
            costs = choose(
                "heat-map", _("What the rules give"), {False: _("Hours"), True: _("Cost")}, False, buttons=True
            )
            chart(
                workspace.memo("heat-map", (costing, costs), lambda: changeover_map(costing, costs=costs)), "heat-map"
            )
            if len(costing.products) > MOST_IN_HEAT_MAP:
                st.caption(_("The first {count} products are shown.", count=MOST_IN_HEAT_MAP))


def keeping(desk: Desk, costing: Costing) -> None:
    with st.container(horizontal=True):
        download(_("Download the book"), lambda: book_workbook(costing.book), f"{desk.name}.xlsx")
        with st.popover(_("Keep as a plant"), icon=":material/factory:"), st.form("keep-plant", border=False):
            st.caption(
                _(
                    "Keeps the products, changeovers, calendar and reading answers, so that next time you upload only "
                    "the orders. A plant of the same name is replaced."
                )
            )
            name = st.text_input(_("Plant name"), desk.plant_name, max_chars=80)
            if st.form_submit_button(_("Save the plant"), type="primary"):
                with showing_errors():
                    Store().save_plant(name, costing.book, desk.options)
                    st.success(_("Saved."))
