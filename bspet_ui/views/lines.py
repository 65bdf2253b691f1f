"""The lines, and how fast each makes each product."""

import numpy as np
import streamlit as st

from bspet_core.language import _, listing
from bspet_core.model.costing import Costing
from bspet_core.model.eligibility import Eligibility

from ..state.desk import Desk
from ..state.features import FEATURES, features_in
from ..state.frames import CORNER, title_of
from ..state.line_edits import add_line, remove_line
from ..state.name_lists import line_names
from ..state.workspace import Workspace
from .editors import editor
from .edits import book_field
from .widgets import choose, safe, showing_errors


def lines_tab(_workspace: Workspace, desk: Desk) -> None:
    names = line_names(desk.frames)
    st.caption(
        _("A line's Rate, in units an hour, counts for products that have none. Type over a name to change it.")
        if names
        else _("This book has one line. Add another, and Optimise will also choose the line for each order.")
    )
    if len(desk.frames["lines"]):
        editor(desk, "lines")
    with st.container(horizontal=True), showing_errors():
        if st.button(_("Add a line"), icon=":material/add:"):
            desk.change(add_line(desk.frames))
            st.rerun()
        if len(names) > 1:
            _removal(desk, names)
    _features(desk)
    if names and desk.frames["routes"].notna().any(axis=None):
        with st.expander(_("Rates, where Routes gives none")):
            _rates(desk)
    elif names:
        st.markdown(f"**{_('Rates')}**")
        _rates(desk)


def _features(desk: Desk) -> None:
    """The one place where a plant asks for more than it has been shown."""
    used, shown = features_in(desk.frames), desk.features
    for name, feature in FEATURES.items():
        book_field(
            st.checkbox,
            name,
            _(feature.label),
            name in shown,
            lambda current, ticked, name=name: current.show_feature(name, shown=ticked),  # type: ignore[misc]
            disabled=name in used,
            help=_("Adds the tab “{tab}”, and its columns.", tab=title_of(feature.table)),
        )


def _removal(desk: Desk, names: list[str]) -> None:
    with st.popover(_("Remove a line"), icon=":material/remove:"):
        name = choose("removed-line", _("Line"), {name: name for name in names}, names[-1])
        st.caption(_("Its own rates, changeovers and calendar go with it. Its orders may go on the other lines."))
        if st.button(_("Remove this line")):
            desk.change(remove_line(desk.frames, name))
            st.rerun()


def _rates(desk: Desk) -> None:
    st.caption(
        _(
            "Units an hour of each product on each line. “yes” means at the product's or the line's own Rate. Leave a "
            "cell empty where the line cannot make the product."
        )
    )
    if desk.frames["products"]["line"].notna().any():
        st.caption(_("Under Products, the Line column also keeps some products to certain lines."))
    editor(desk, "rates", disabled=[CORNER], width=min(1000, 240 + 140 * len(line_names(desk.frames))))
    if desk.costing and (pairs := _untimed(desk.costing)):
        st.warning(safe(_("These have no rate yet, so no order is planned there: {pairs}.", pairs=listing(pairs))))


def _untimed(costing: Costing) -> list[str]:
    """Each product with a line that may make it, if only its time there were known."""
    routes = Eligibility(costing.book, costing.tasks)
    places = np.argwhere(routes.eligible & ~routes.allowed).tolist()
    pairs = dict.fromkeys((costing.tasks[order].product, costing.lines[line].name) for line, order in places)
    return [f"{product} ({line})" for product, line in pairs]
