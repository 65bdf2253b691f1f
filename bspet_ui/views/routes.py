"""The routes, and the way through the plant that they give each product."""

import streamlit as st

from bspet_core.language import _, duration
from bspet_core.model.book import OrderBook
from bspet_core.model.routes import Routes, Ways
from bspet_core.workbooks.writing.sheet import Sheet

from ..state.desk import Desk
from ..state.name_lists import line_names, product_names
from ..state.workspace import Workspace
from .editors import sheet_editor
from .widgets import table


def routes_tab(_workspace: Workspace, desk: Desk) -> None:
    if not line_names(desk.frames):
        st.info(_("First add the lines of every step, under Lines."))
    advice = _(
        "A row for each step of a product, in running order. A family's route serves all its products. Give a Rate in "
        "units an hour, a Processing time for each batch, or both. Where lines differ, give the step a row for each."
    )
    sheet_editor(desk, "routes", advice)
    if desk.book and desk.book.routes:
        st.markdown(f"**{_('What the routes give')}**")
        table(_ways_through(desk.book, product_names(desk.frames)))


def _ways_through(book: OrderBook, products: list[str]) -> Sheet:
    """A step out of order, or a product that no route covers, shows here at once."""
    routes, sheet = Routes(book), Sheet("", [_("Product"), _("Route")], [])
    for product in products:
        route = routes.of_product(product)
        steps = [_step_words(ways, is_last=ways is route.steps[-1]) for ways in route.steps if route.is_shared]
        sheet.rows.append([product, " → ".join(steps) or _("No route: it is made in one step")])
    return sheet


def _step_words(ways: Ways, *, is_last: bool) -> str:
    lines = ", ".join(dict.fromkeys(line for way in ways for line in way.lines))
    words = f"{ways[0].step} ({lines})" if lines else ways[0].step
    waits = " / ".join(duration(wait) for wait in sorted({way.wait for way in ways}))
    return f"{words} → {_('Wait')} {waits}" if any(way.wait for way in ways) and not is_last else words
