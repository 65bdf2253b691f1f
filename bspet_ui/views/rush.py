"""Asking for a rush order's dates, and taking one of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time
from itertools import count
from statistics import median_low
from typing import NamedTuple

import streamlit as st

from bspet_core.charts.style import needs_years
from bspet_core.decisions.comparing import price_of_change
from bspet_core.decisions.confidence import percent
from bspet_core.decisions.rush import SURE, Offer, Quote, is_made_in_steps, quote, renewed, rush_order
from bspet_core.language import N_, _, listing, short_number
from bspet_core.model.calendar import DAY, Moment
from bspet_core.model.chance import variation_of
from bspet_core.model.demand import catalogue
from bspet_core.model.plan import Plan
from bspet_core.phrases import duration, lateness, when
from bspet_core.workbooks.reading.cells.words import as_text

from .. import session
from ..state import present
from ..state.choices import Choice
from ..state.workspace import Workspace
from . import clock
from .board_requests import PICKED
from .gantts import gantt
from .widgets import choose, remembered, safe, showing_errors

MOST_NAMED = 4
TITLES = {
    "wanted": N_("The date wanted"),
    "soonest": N_("Earliest date possible"),
    "earliest": N_("Earliest date that delays nobody"),
    "sure": N_("Earliest date that is 90% sure"),
}
NAME = Choice("rush-name", "")


class Request(NamedTuple):
    name: str
    product: str
    quantity: float
    due: Moment
    hours: float | None
    customer: str


@dataclass
class _Asked:
    """A request's quote, and the plan as of the time when it was given. `lapsed` if an earlier one had to give way."""

    plan: Plan | None = None
    found: Quote | None = None
    lapsed: bool = False

    def ask(self, plan: Plan, request: Request, *, lapsed: bool = False) -> None:
        self.plan, self.found, self.lapsed = plan, quote(plan, rush_order(plan.costing, *request)), lapsed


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
    hours, rest = None, iter(columns[3:])
    if not is_made_in_steps(book, product):
        with next(rest):
            hours = _number("rush-hours", _("Processing time") + " (h)", None, 0.001, 1e5, _("From its rate"))
    with next(rest):
        name = remembered(st.text_input, NAME.name, _("Order"), NAME.default, max_chars=60, placeholder=free_name)
    with next(rest):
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
    """`plan` is as of now. A quote stays as it was given, for as long as nobody changes the plan or an input."""
    asked = workspace.memo("rush-asked", (workspace.plan, present.follows_clock(workspace), request), _Asked)
    is_pressed = st.button(_("Find dates"), type="primary", disabled=request is None)
    if request is None:
        return
    with showing_errors():
        if is_pressed:
            asked.ask(plan, request)
        if asked.lapsed:
            st.warning(
                _("The lines have moved on since that quote, so nothing was accepted. These are the dates now."),
                icon=":material/schedule:",
            )
        if not (asked.found and (offer := _offers(workspace, request, asked.found))):
            return
        if still_open := offer if asked.plan is plan else renewed(offer, plan):
            _accept(workspace, still_open)
        asked.ask(plan, request, lapsed=True)
        st.rerun()


def _accept(workspace: Workspace, offer: Offer) -> None:
    present.adopt(workspace, offer.plan)
    workspace.choices[NAME] = ""  # it is taken now
    workspace.choices[PICKED] = next((task.name for task in offer.tasks if task.is_last), None)
    session.go_to("schedule")


def _offers(workspace: Workspace, request: Request, found: Quote) -> Offer | None:
    """Shows them, and gives the one that has just been accepted."""
    offers = {kind: offer for kind in TITLES if (offer := getattr(found, kind))}
    if found.soonest and found.earliest and found.soonest.due >= found.earliest.due:  # type: ignore[operator]
        del offers["soonest"]
    if found.sure is found.earliest:
        offers.pop("sure", None)
    if not offers:
        st.warning(_("No date can be promised: every place in the plan would break a hard rule."))
        return None
    if caveat := clock.caveat(workspace):
        st.warning(safe(caveat), icon=":material/schedule:")
    st.text(_verdict(request, found))
    titles = {kind: _(TITLES[kind]) for kind in offers}
    if "sure" in offers and any(_is_sure_sooner(offer, offers["sure"]) for offer in offers.values()):
        titles["sure"] = _("90% sure, and delays nobody")
    accepted = None
    for column, (kind, offer) in zip(st.columns(max(2, len(offers)), border=True), offers.items(), strict=False):
        with column:
            accepted = offer if _offer(kind, titles[kind], offer) else accepted
    variation = short_number(100 * variation_of(offers[next(iter(offers))].plan.book))
    st.caption(
        _("Accepting makes the date a promise, which Optimise keeps. The other orders keep their sequence.")
        + " "
        + _("The chances are for times that vary by {variation}%.", variation=variation)
    )
    shown = offers[choose("rush-shown", _("The plan with"), titles, next(iter(offers)), buttons=True)]
    gantt(workspace, shown.plan, "gantt-rush", marked=[task.name for task in shown.tasks])
    return accepted


def _is_sure_sooner(offer: Offer, sure: Offer) -> bool:
    return offer.chance >= SURE and offer.due < sure.due  # type: ignore[operator]


def _verdict(request: Request, found: Quote) -> str:
    if found.wanted:
        text = N_("{quantity} of {product} can be promised for:")
    elif any(offer.due <= request.due for offer in found if offer):  # type: ignore[operator]
        text = N_(
            "{quantity} of {product} can be ready by {when}, but only if it is promised for sooner: stock and "
            "forecasts go to the order that is due first. It can be promised for:"
        )
    else:
        text = N_(
            "{quantity} of {product} cannot be ready by {when} in this plan, even if it delays work that is not "
            "frozen, pinned or promised. It can be promised for:"
        )
    quantity, wanted = short_number(request.quantity), when(request.due, ending=True)
    return _(text, quantity=quantity, product=request.product, when=wanted)


def _offer(kind: str, title: str, offer: Offer) -> bool:
    """Whether it has just been accepted."""
    year = needs_years(offer.plan.costing)
    st.metric(title, when(offer.due, ending=True, year=year))
    chance = safe(_("Chance of being on time: {chance}%.", chance=percent(offer.chance)))
    st.markdown(f":{'green' if offer.chance >= SURE else 'orange'}[**{chance}**]")
    st.text(" ".join(_consequences(offer)))
    if offer.slipped:
        _delays(offer)
    labels = {"wanted": _("Accept with the date wanted"), "sure": _("Accept with the sure date")}
    return st.button(labels.get(kind, _("Accept with this date")), key=f"rush-accept-{kind}", icon=":material/check:")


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
    yield from _route(offer)
    if len(offer.batches) > 1:
        yield _("That takes {count} batches.", count=len(offer.batches))
    if offer.from_forecast > 0:
        yield _("It replaces {quantity} of forecast.", quantity=short_number(offer.from_forecast))
    yield f"{price_of_change(offer.before, offer.plan, offer.extra_cost)}."
    if offer.newly_late:
        yield _("Late instead: {orders}.", orders=listing(offer.newly_late, MOST_NAMED))
    else:
        yield _("No other order becomes late.") if offer.slipped else _("No other order would be later.")
    if offer.is_pinned:
        yield _("It is pinned, so that Optimise leaves it its margin.")


def _route(offer: Offer) -> Iterator[str]:
    """When each step starts, for an order of several."""
    starts: dict[str, list[Moment]] = {}
    for task in offer.tasks:
        starts.setdefault(task.step, []).append(offer.plan.step(task.name).start)
    if len(starts) > 1:
        steps = [_("{step} from {when}", step=step, when=when(min(times))) for step, times in starts.items()]
        yield _("Its steps: {steps}.", steps=listing(steps, MOST_NAMED))


def _delays(offer: Offer) -> None:
    """Every order that is the worse for it, as its customer would see it."""
    by_end = sorted(offer.plan.steps, key=lambda step: step.end)
    last_steps = {step.task.order.name: step for step in by_end if step.task.is_last}
    rows = [
        {
            _("Order"): slip.order,
            _("Customer"): last_steps[slip.order].task.order.customer,
            _("It would be"): lateness(last_steps[slip.order], unit=offer.plan.book.lateness),
            _("Lost"): duration(slip.hours),
        }
        for slip in offer.slipped
    ]
    with st.expander(_("Orders delayed: {count}", count=len(rows))):
        st.dataframe(rows, hide_index=True)
