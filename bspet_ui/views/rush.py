"""Asking for a rush order's dates, and taking one of them."""

from collections.abc import Iterator
from datetime import datetime, time
from itertools import count
from statistics import median_low
from typing import NamedTuple

import streamlit as st

from bspet_core.charts.style import needs_years
from bspet_core.decisions.rush import Offer, Quote, quote, rush_order
from bspet_core.language import N_, _, listing, short_number
from bspet_core.model.calendar import DAY, Moment
from bspet_core.model.demand import catalogue
from bspet_core.model.plan import Plan
from bspet_core.phrases import duration, lateness, money, when
from bspet_core.workbooks.reading.cells.words import as_text

from .. import session
from ..state.workspace import Workspace
from .board_requests import PICKED
from .gantts import gantt
from .widgets import choose, remembered, showing_errors

MOST_NAMED = 4
TITLES = {
    "wanted": N_("The date wanted"),
    "soonest": N_("Earliest date possible"),
    "earliest": N_("Earliest date that delays nobody"),
}


class Request(NamedTuple):
    name: str
    product: str
    quantity: float
    due: Moment
    hours: float | None
    customer: str


def request_form(plan: Plan) -> Request | None:
    """None while the quantity or the date is blank."""
    book = plan.book
    products = list(catalogue(book))
    taken = {order.name for order in book.orders}
    free_name = next(name for number in count(1) if (name := f"{_('Rush')}-{number}") not in taken)
    usual = float(median_low([order.quantity for order in book.orders if order.quantity > 0] or [1.0]))
    columns = st.columns([3, 2, 3, 3, 2, 2], vertical_alignment="bottom")
    with columns[0]:
        product = choose("rush-product", _("Product"), {name: name for name in products}, products[0])
    with columns[1]:
        quantity = _number("rush-quantity", _("Quantity"), usual, 0.001, max(1e12, usual))
    with columns[2]:
        due = _wanted(plan)
    with columns[3]:
        hours = _number("rush-hours", _("Processing time") + " (h)", None, 0.001, 1e5, _("From its rate"))
    with columns[4]:
        name = remembered(st.text_input, "rush-name", _("Order"), "", max_chars=60, placeholder=free_name)
    with columns[5]:
        customer = remembered(st.text_input, "rush-customer", _("Customer"), "", max_chars=60)
    if quantity is None or due is None:
        return None
    return Request(as_text(name) or free_name, product, quantity, due, hours, as_text(customer))


def _number(name: str, label: str, default: float | None, least: float, most: float, hint: str = "") -> float | None:
    options = {"min_value": min(least, default or least), "max_value": most, "step": 1.0, "format": "%.10g"}
    value: float | None = remembered(st.number_input, name, label, default, placeholder=hint, **options)
    return value


def _wanted(plan: Plan) -> Moment | None:
    if not (start := plan.book.start):
        return _number("rush-hour", _("Wanted by hour"), float(round(plan.ends.max(initial=0.0) / 4)), 0.0, 1e6)
    options = {"min_value": start.date(), "max_value": start.date() + 3650 * DAY, "format": "YYYY-MM-DD"}
    day = remembered(st.date_input, "rush-day", _("Wanted by the end of"), (start + 2 * DAY).date(), **options)
    return datetime.combine(day, time(0)) + DAY if day else None


def answer(workspace: Workspace, plan: Plan, request: Request | None) -> None:
    """A quote is shown only while the plan and every input are those that it was asked with."""
    asked: set[bool] = workspace.memo("rush-asked", (plan, request), set)
    if st.button(_("Find dates"), type="primary", disabled=request is None):
        asked.add(True)
    if not (asked and request):
        return
    with showing_errors():
        order = rush_order(plan.costing, *request)
        _offers(workspace, request, workspace.memo("rush-quote", (plan, request), lambda: quote(plan, order)))


def _offers(workspace: Workspace, request: Request, found: Quote) -> None:
    offers = {kind: offer for kind in TITLES if (offer := getattr(found, kind))}
    if found.soonest and found.earliest and found.soonest.due == found.earliest.due:
        del offers["soonest"]
    facts = {"quantity": short_number(request.quantity), "product": request.product}
    if not offers:
        st.warning(_("No date can be promised: every place in the plan would break a hard rule."))
        return
    if found.wanted:
        st.text(_("{quantity} of {product} can be promised for:", **facts))
    else:
        st.text(
            _(
                "{quantity} of {product} cannot be ready by {when}, even ahead of all work that is not frozen, pinned "
                "or promised. It can be promised for:",
                when=when(request.due, ending=True),
                **facts,
            )
        )
    for column, (kind, offer) in zip(st.columns(2, border=True), offers.items(), strict=False):
        with column:
            _offer(workspace, kind, offer)
    st.caption(_("Accepting makes the date a promise, which Optimise keeps. The other orders keep their sequence."))
    titles = {kind: _(TITLES[kind]) for kind in offers}
    shown = offers[choose("rush-shown", _("The plan with"), titles, next(iter(offers)), buttons=True)]
    gantt(workspace, shown.plan, "gantt-rush", marked=shown.batches)


def _offer(workspace: Workspace, kind: str, offer: Offer) -> None:
    year = needs_years(offer.plan.costing)
    st.metric(_(TITLES[kind]), when(offer.due, ending=True, year=year))
    st.text(" ".join(_consequences(offer)))
    if offer.slipped:
        _delays(offer)
    label = _("Accept with the date wanted") if kind == "wanted" else _("Accept with this date")
    if st.button(label, key=f"rush-accept-{kind}", icon=":material/check:"):
        workspace.adopt(offer.plan)
        workspace.choices["rush-name"] = ""  # it is taken now
        workspace.choices[PICKED] = next(iter(offer.batches), None)
        session.go_to("schedule")


def _consequences(offer: Offer) -> Iterator[str]:
    if offer.from_stock:
        yield _("From stock: {quantity}.", quantity=short_number(offer.from_stock))
    if offer.restocked:
        yield _("That stock was meant for {orders}, to be made instead.", orders=listing(offer.restocked, MOST_NAMED))
    if offer.batches:
        made = short_number(offer.order.quantity - offer.from_stock)
        lines = listing(filter(None, offer.lines))
        yield (
            _("To make on {lines}: {quantity}.", quantity=made, lines=lines)
            if lines
            else _("To make: {quantity}.", quantity=made)
        )
    if len(offer.batches) > 1:
        yield _("That takes {count} batches.", count=len(offer.batches))
    if offer.from_forecast > 0:
        yield _("It replaces {quantity} of forecast.", quantity=short_number(offer.from_forecast))
    yield _("The plan's cost changes by {cost}.", cost=money(offer.extra_cost, offer.plan.book.currency, signed=True))
    if offer.newly_late:
        yield _("Late instead: {orders}.", orders=listing(offer.newly_late, MOST_NAMED))
    else:
        yield _("No other order becomes late.") if offer.slipped else _("No other order would be later.")


def _delays(offer: Offer) -> None:
    """Every order that is the worse for it, as its customer would see it."""
    last_steps = {step.order.whole_name: step for step in sorted(offer.plan.steps, key=lambda step: step.end)}
    rows = [
        {
            _("Order"): slip.order,
            _("Customer"): last_steps[slip.order].order.customer,
            _("It would be"): lateness(last_steps[slip.order]),
            _("Lost"): duration(slip.hours),
        }
        for slip in offer.slipped
    ]
    with st.expander(_("Orders delayed: {count}", count=len(rows))):
        st.dataframe(rows, hide_index=True)
