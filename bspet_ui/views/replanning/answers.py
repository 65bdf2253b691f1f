"""What is new, changed, gone and still open, each with a tick, and corrections to what the line has done."""

from dataclasses import replace

import streamlit as st

from bspet_core.decisions.replanning.news import CHANGED, GONE, NEW, PROMISE, SHIPPED, STILL_OPEN, News
from bspet_core.decisions.replanning.review import Entry, Review
from bspet_core.decisions.replanning.wording import TITLES, describe
from bspet_core.language import N_, _, number
from bspet_core.model.demand import catalogue, nearest_units
from bspet_core.model.tasks import task_name

from ... import session
from ...state.choices import Choice
from ...state.workspace import Workspace
from ..widgets import choose, choose_several, remembered, safe
from . import FORM

PAGE = 30  # rows of a list that are drawn at once
ROWS_IN_VIEW, ROW_HEIGHT = 5, 30
MEANINGS = {
    PROMISE: N_("Ticked: as the export says. Unticked: the promise or pin stays as it is."),
    SHIPPED: N_("Ticked: what was made has shipped. Unticked: it is in stock."),
    NEW: N_("Ticked orders join the plan."),
    CHANGED: N_("Ticked orders take the export's values."),
    GONE: N_("Ticked orders leave the plan."),
    STILL_OPEN: N_("Ticked: made, and not shipped yet. Unticked: still to be made."),
}


def answered(workspace: Workspace, review: Review, news: News) -> News:
    """Draws the lists, and gives `news` with the planner's answers."""
    lists = [(kind, _(TITLES[kind]), review.of_kind(kind)) for kind in TITLES]
    lists = [entry for entry in (*lists, (STILL_OPEN, _("Made by now"), review.unconfirmed)) if entry[2]]
    if review.export and not lists:
        st.caption(_("The export agrees with the plan."))
    for first in range(0, len(lists), 2):
        for column, place in zip(st.columns(2, gap="small"), range(first, len(lists)), strict=False):
            with column, st.container(border=True, gap="xxsmall", height="stretch"):
                _list(*lists[place], news.elapsed, place)
    refused = frozenset(
        (kind, entry.order.name)
        for kind, _title, entries in lists
        for entry in entries
        if not workspace.choices[_tick(kind, entry)]
    )
    return _corrections(review, replace(news, refused=refused, still_open="made", gone="shipped"))


def _tick(kind: str, entry: Entry) -> Choice[bool]:
    return Choice(f"{FORM}{kind}-{entry.order.name}", kind != PROMISE)


def _list(kind: str, title: str, entries: list[Entry], elapsed: float, place: int) -> None:
    ticks = [_tick(kind, entry) for entry in entries]
    with st.container(horizontal=True, vertical_alignment="center", key=f"list-{kind}-{place}"):
        st.markdown(f"**{title} ({number(len(entries))})**", width="stretch")
        for label, value in ((_("Accept all"), True), (_("Refuse all"), False)):
            st.button(label, key=f"all-{value}-{place}", type="tertiary", on_click=_tick_all, args=(ticks, value))
    is_given = kind == STILL_OPEN and entries[0].made_is_given
    st.caption(
        _("Ticked: made as far as the export says. Unticked: still to be made.") if is_given else _(MEANINGS[kind])
    )
    first = 0
    if len(entries) > PAGE:
        pages = {at: f"{at + 1}–{min(at + PAGE, len(entries))}" for at in range(0, len(entries), PAGE)}
        first = choose(f"{FORM}page-{place}", title, pages, 0, label_visibility="collapsed", width=160)
    is_long = len(entries) > ROWS_IN_VIEW
    with st.container(height=ROWS_IN_VIEW * ROW_HEIGHT if is_long else "content", border=False, gap="xxsmall"):
        for entry, tick in list(zip(entries, ticks, strict=True))[first : first + PAGE]:
            label = f"**{safe(entry.order.name)}** {safe(describe(entry, kind, elapsed))}"
            if kind == GONE and entry.order.latest_end is not None:
                label = f":orange-badge[{_('promised')}] {label}"
            remembered(st.checkbox, tick.name, label, tick.default)


def _tick_all(ticks: list[Choice[bool]], value: bool) -> None:
    choices = session.current().choices
    for tick in ticks:
        choices[tick] = value


def _corrections(review: Review, news: News) -> News:
    with st.expander(_("Correct what was made, or freeze the next hours")):
        made, mounted = _made(review), _mounted(review)
        advice = _("Work in progress always runs first. What the plan starts within this time follows, unchanged.")
        label = _("Freeze the next working hours")
        hours = {"min_value": 0.0, "max_value": 1e4, "step": 1.0, "format": "%g"}
        freeze = remembered(st.number_input, f"{FORM}freeze", label, 0.0, **hours, help=advice, width=300)
    return replace(news, made=made, mounted=mounted, freeze=freeze or 0.0)


def _made(review: Review) -> dict[str, float]:
    tallies = {entry.order.name: entry.expected for entry in review.entries if not entry.is_gone} | dict(review.others)
    expected = {
        name if step == tally.steps[-1] else task_name(name, step): (
            nearest_units(tally.batches[0].order, units) if tally.batches else units
        )
        for name, tally in tallies.items()
        for step, units in zip(tally.steps, tally.counts, strict=True)
    }
    label = _("Orders of which more or less was made than planned")
    names = choose_several(f"{FORM}corrected", label, {name: name for name in expected}, placeholder=_("Choose orders"))
    with st.container(horizontal=True):
        made = {
            name: remembered(
                st.number_input,
                f"{FORM}made-{name}",
                safe(_("Made of {order}", order=name)),
                float(expected[name]),
                min_value=0.0,
                step=1.0,
                format="%g",
                width=200,
            )
            for name in names
        }
    return {name: quantity for name, quantity in made.items() if quantity is not None}


def _mounted(review: Review) -> dict[str, str]:
    products, mounted = {"": _("As the plan left it")} | {name: name for name in catalogue(review.book)}, {}
    with st.container(horizontal=True):
        for line in review.plan.costing.lines:
            label = " · ".join(filter(None, (_("Current product"), safe(line.name))))
            if product := choose(f"{FORM}mounted-{line.name}", label, products, "", width=230):
                mounted[line.name] = product
    return mounted
