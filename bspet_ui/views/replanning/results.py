"""The two plans side by side, and above everything the promises and pins that they put in danger."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bspet_core.language import _, listing, number
from bspet_core.model.capacity import gives_costs
from bspet_core.model.plan import Plan
from bspet_core.phrases import broken_rule, labels, money

from ... import session
from ...state.fresh import Offer, take_up
from ...state.workspace import Workspace
from .. import gantts, running
from ..board_requests import PICKED
from ..plans import physical_measures
from ..widgets import bullet_list, forget, safe, showing_errors
from . import FORM


def side_by_side(workspace: Workspace, offer: Offer, top: DeltaGenerator) -> None:
    with showing_errors():
        offer.keep_searching(workspace, session.searches())
    optimised = offer.optimised(workspace)
    with top:
        _dangers(offer.kept, optimised)
    if offer.carried.remarks:
        st.info(bullet_list(offer.carried.remarks))
    left, right = st.columns(2, gap="small")
    with left, st.container(border=True, height="stretch", key="result-kept"):
        _result(workspace, offer, offer.kept, "kept", _("Keeping the sequence"), _("Keep the sequence"))
    with right, st.container(border=True, height="stretch", key="result-optimised"):
        if optimised:
            _result(workspace, offer, optimised, "optimised", _("Optimised"), _("Use the optimised plan"))
        else:
            st.markdown(f"**{_('Optimised')}**")
            if not running.watch(workspace):
                st.button(_("Optimise"), icon=":material/play_arrow:", on_click=offer.ask_for_search)


def _dangers(kept: Plan, optimised: Plan | None) -> None:
    if not kept.broken:
        return
    dangers = bullet_list([broken_rule(kept, breach) for breach in kept.broken])
    text = f"**{_('In danger, if the sequence is kept')}**\n\n{dangers}"
    if optimised and optimised.broken:
        left = listing(labels(optimised, dict.fromkeys(breach.order for breach in optimised.broken)))
        text += "\n\n" + safe(_("The optimised plan still breaks a rule for {orders}.", orders=left))
    elif optimised:
        text += "\n\n" + _("The optimised plan keeps every promise, pin and rule.")
    st.error(text, icon=":material/warning:")


def _result(workspace: Workspace, offer: Offer, plan: Plan, key: str, title: str, label: str) -> None:
    shifted = workspace.memo(f"replan-moved-{key}", plan, lambda: offer.carried.moved_in(plan))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{title}**", width="stretch")
        if st.button(label, type="primary"):
            take_up(workspace, offer, plan, session.searches())
            forget(FORM)
            workspace.choices[PICKED] = None  # an open panel would hide the day's late orders
            session.go_to("schedule")
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        if gives_costs(plan.book):
            st.metric(_("Total cost"), safe(money(plan.total_cost, plan.book.currency[:8])), width="content")
        else:
            *_lateness, (name, measure, written) = physical_measures(plan)
            st.metric(name, written(measure(plan)), width="content")
        st.metric(_("Late orders"), number(plan.figures.late_orders), width="content")
        advice = _("The fewest orders to put in another place or on another line. New orders move nothing.")
        st.metric(_("Orders moved"), number(len(shifted)), help=advice, width="content")
    if plan.broken:
        st.markdown(f":red[{_('Rules broken: {count}', count=number(len(plan.broken)))}]")
    other = offer.optimised(workspace) if plan is offer.kept else offer.kept
    marked = (*shifted, *offer.carried.changes["new"])
    gantts.gantt(workspace, plan, f"gantt-{key}", marked=marked, beside=[other] if other else [])
    if shifted:
        st.caption(safe(_("Moved: {orders}.", orders=listing(shifted, 30))))
