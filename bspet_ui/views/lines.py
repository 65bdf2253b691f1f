"""The lines, and how fast each makes each product."""

import numpy as np
import pandas as pd
import streamlit as st

from bspet_core.errors import PlannerError
from bspet_core.language import _, listing
from bspet_core.model.costing import Costing
from bspet_core.model.routes import Routes

from ..state.desk import Desk
from ..state.frames import CORNER
from ..state.line_edits import add_line, every_rate, line_names, remove_line, rename_line
from ..state.workspace import Workspace
from .editors import editor
from .widgets import choose, safe, showing_errors


def lines_tab(_workspace: Workspace, desk: Desk) -> None:
    names = line_names(desk.frames)
    st.caption(
        _("A line's Rate, in units an hour, counts for products that have none. Type over a name to change it.")
        if names
        else _("This book has one line. Add another, and Optimise will also choose the line for each order.")
    )
    if (
        len(desk.frames["lines"])
        and (edited := editor(desk, "lines", desk.frames["lines"], hide_index=True)) is not None
    ):
        _take_lines(desk, edited)
    if refusal := st.session_state.pop("line_error", None):
        st.error(safe(refusal))
    with st.container(horizontal=True), showing_errors():
        if st.button(_("Add a line"), icon=":material/add:"):
            desk.change(add_line(desk.frames))
            st.rerun()
        if len(names) > 1:
            _removal(desk, names)
    if names:
        _rates(desk)


def _take_lines(desk: Desk, edited: pd.DataFrame) -> None:
    names = [(old or "", new or "") for old, new in zip(desk.frames["lines"]["line"], edited["line"], strict=True)]
    if all(old == new for old, new in names):
        desk.edit("lines", edited)
        return
    frames = desk.frames
    try:
        for old, new in names:
            frames = rename_line(frames, old, new) if old and old != new else frames
        desk.change(frames | {"lines": edited})
    except PlannerError as error:
        st.session_state["line_error"] = str(error)
        desk.change(desk.frames)
    st.rerun()


def _removal(desk: Desk, names: list[str]) -> None:
    with st.popover(_("Remove a line"), icon=":material/remove:"):
        name = choose("removed-line", _("Line"), {name: name for name in names}, names[-1])
        st.caption(_("Its own rates, changeovers and calendar go with it. Its orders may go on the other lines."))
        if st.button(_("Remove this line")):
            desk.change(remove_line(desk.frames, name))
            st.rerun()


def _rates(desk: Desk) -> None:
    st.markdown(f"**{_('Rates')}**")
    st.caption(
        _(
            "Units an hour of each product on each line. “yes” means at the product's or the line's own Rate. Leave a "
            "cell empty where the line cannot make the product."
        )
    )
    if desk.frames["products"]["line"].notna().any():
        st.caption(_("Under Products, the Line column also keeps some products to certain lines."))
    rates = every_rate(desk.frames)
    width = min(1000, 240 + 140 * (len(rates.columns) - 1))
    if (edited := editor(desk, "rates", rates, hide_index=True, disabled=[CORNER], width=width)) is not None:
        desk.edit("rates", edited)
    if desk.costing and (pairs := _untimed(desk.costing)):
        st.warning(safe(_("These have no rate yet, so no order is planned there: {pairs}.", pairs=listing(pairs))))


def _untimed(costing: Costing) -> list[str]:
    """Each product with a line that may make it, if only its time there were known."""
    routes = Routes(costing.book, costing.orders)
    places = np.argwhere(routes.eligible & ~routes.allowed).tolist()
    pairs = dict.fromkeys((costing.orders[order].product, costing.lines[line].name) for line, order in places)
    return [f"{product} ({line})" for product, line in pairs]
