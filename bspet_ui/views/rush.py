"""Asking for a rush order's dates, and taking one of them."""

from datetime import datetime, time
from itertools import count

import streamlit as st

from bspet_core.charts.style import needs_years, when
from bspet_core.decisions.rush import Offer, Quote, quote, rush_order
from bspet_core.language import _, listing, short_number
from bspet_core.model.calendar import DAY, Moment
from bspet_core.model.plan import Plan
from bspet_core.workbooks.reading.words import as_text

from .. import session
from ..state.workspace import Workspace
from .widgets import money, showing_errors


def request_form(workspace: Workspace, plan: Plan) -> None:
    costing, start = plan.costing, plan.book.start
    free_name = next(name for number in count(1) if (name := f"{_('Rush')}-{number}") not in costing.index)
    with st.form("rush"):
        with st.container(horizontal=True):
            product = st.selectbox(
                _("Product"),
                list(dict.fromkeys([*costing.products, *(product.name for product in plan.book.products)])),
            )
            quantity = st.number_input(
                _("Quantity"),
                0.001,
                1e12,
                sorted(order.quantity for order in costing.orders)[len(costing.orders) // 2],
                format="%g",
            )
            due: Moment
            if start:
                day = st.date_input(
                    _("Wanted by the end of"),
                    (start + 2 * DAY).date(),
                    start.date(),
                    start.date() + 3650 * DAY,
                    format="YYYY-MM-DD",
                )
                due = datetime.combine(day or start.date(), time(0)) + DAY
            else:
                due = st.number_input(_("Wanted by hour"), 0.0, 1e6, float(round(plan.ends[-1] / 4)), format="%g")
            hours = st.number_input(
                _("Processing time") + " (h)", 0.001, 1e5, None, format="%g", placeholder=_("From its rate")
            )
            name = st.text_input(_("Order"), free_name, max_chars=60)
        if st.form_submit_button(_("Find dates"), type="primary"):
            workspace.explorations.quote = None
            with showing_errors():
                workspace.explorations.quote = quote(
                    plan, rush_order(costing, as_text(name) or free_name, product, quantity, due, hours)
                )


def offers(workspace: Workspace, found: Quote) -> None:
    earliest, wanted = st.columns(2, border=True)
    with earliest:
        _offer(workspace, _("Earliest date that delays nobody"), found.earliest, _("Accept with this date"))
    with wanted:
        if found.wanted:
            _offer(workspace, _("The date wanted"), found.wanted, _("Accept with the date wanted"))
        else:
            st.metric(_("The date wanted"), _("Not possible"))
            soonest = when(found.soonest, year=needs_years(found.earliest.plan.costing))
            st.text(_("Even ahead of everything that is not frozen, its earliest end is {when}.", when=soonest))
    st.caption(_("The other orders keep their sequence. Optimising after you accept may lower the cost."))
    if st.button(_("Discard")):
        workspace.explorations.quote = None
        st.rerun()


def _offer(workspace: Workspace, title: str, offer: Offer, accept: str) -> None:
    st.metric(title, when(offer.due, deadline=True, year=needs_years(offer.plan.costing)))
    st.text(_("It adds {cost} to the plan's cost.", cost=money(offer.extra_cost, offer.plan.book.currency)))
    slipped = listing((f"{slip.order} (+{short_number(slip.hours)} h)" for slip in offer.slipped), 12)
    st.text(_("That delays {orders}.", orders=slipped) if slipped else _("No other order would be later."))
    if st.button(accept, icon=":material/check:"):
        workspace.adopt(offer.plan)
        session.go_to("schedule")
