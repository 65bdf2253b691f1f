"""Two questions of What if that are answered by a short table: is more equipment worth it, and is making early?"""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bspet_core.decisions.whatif import Scenario, Supposition, more_resources, timings
from bspet_core.language import _, number, short_number
from bspet_core.model.capacity import gives_costs
from bspet_core.model.plan import Plan
from bspet_core.model.rules import clashes
from bspet_core.phrases import money

from ..state.explorations import CONTROLS, Trial
from ..state.workspace import Workspace
from .plans import expected_late_label, physical_measures
from .what_if import offer
from .widgets import remembered, safe

MOST_RESOURCES = 8  # each takes a search; any other can be tried by itself

Row = dict[str, str]


def resources(workspace: Workspace, plan: Plan) -> None:
    suppositions = workspace.memo("more resources", plan, lambda: more_resources(plan))
    if not suppositions:
        st.info(_("The plant has enough tools and people for all its lines at once, so more would change nothing."))
        return
    advice = _(
        "Plans these orders again with one more of each thing that lines share. What it costs to buy or hire is not "
        "counted."
    )
    if len(suppositions) > MOST_RESOURCES:
        advice += " " + _("These are the ones that lines wait for longest. Any other is under Try a change.")
    if trial := offer(workspace, plan, "resources", _("Price each"), advice, suppositions[:MOST_RESOURCES]):
        today = {_("With"): _("What the plant has")} | _figures(trial.reference)
        rows = workspace.memo("resource rows", trial.scenarios, lambda: _resource_rows(trial))
        _table(workspace, "resources", {None: today} | rows)


def _resource_rows(trial: Trial) -> dict[int | None, Row]:
    """The best first. A plan that leaves the extra unused has no figures, since any gain is the search's luck."""
    base, has_costs, rows = trial.base, gives_costs(trial.base.book), dict[int | None, Row]()
    names = [{_("With"): _addition(base, scenario.supposed)} for scenario in trial.scenarios]
    using = {place: each.plan for place, each in enumerate(trial.scenarios) if _uses_the_extra(base, each.plan)}
    for place in sorted(
        using, key=lambda at: (0 if has_costs else using[at].figures.late_orders, using[at].total_cost)
    ):
        saving = round(trial.reference.total_cost, 2) - round(using[place].total_cost, 2)
        saves = {_("Saves"): money(saving, base.book.currency[:8]) if saving > 0 else _("nothing")}
        rows[place] = names[place] | _figures(using[place]) | (saves if has_costs else {})
    unused = {_("Late orders"): _("no gain found")}
    return rows | {place: name | unused for place, name in enumerate(names) if place not in using}


def _uses_the_extra(base: Plan, plan: Plan) -> bool:
    return any(clashes(plan.priced_by(base.costing).schedules))


def _addition(plan: Plan, supposed: Supposition) -> str:
    if tool := supposed.tool:
        if tool.count == 2:
            return _("A second {tool}", tool=tool.name)
        return _("One more {tool}, {count} in all", tool=tool.name, count=tool.count)
    if supposed.crews:
        return _("One more changeover crew")
    now, then = (short_number(count or 0.0) for count in (plan.book.operators, supposed.operators))
    return _("{then} operators instead of {now}", then=then, now=now)


def _figures(plan: Plan) -> Row:
    figures = {label: written(measure(plan)) for label, measure, written in physical_measures(plan)}
    return figures | ({_("Total cost"): money(plan.total_cost)} if gives_costs(plan.book) else {})


def timing(workspace: Workspace, plan: Plan) -> None:
    look = {"min_value": 0.0, "max_value": 3650.0, "step": 1.0, "format": "%g", "placeholder": _("No limit")}
    own = None if plan.book.days_ahead is None else float(plan.book.days_ahead)
    ahead = remembered(st.number_input, f"{CONTROLS}ahead", _("At most this many days ahead"), own, width=240, **look)
    advice = _("Making early leaves room for delays, and fills the store. Just in time does the opposite.")
    if trial := offer(workspace, plan, "timing", _("Compare them"), advice, timings(ahead)):
        _table(
            workspace, "timing", {place: _timing_row(trial.base, each) for place, each in enumerate(trial.scenarios)}
        )


def _timing_row(base: Plan, scenario: Scenario) -> Row:
    plan, stock, days = scenario.plan, scenario.stock, scenario.supposed.days_ahead
    name = _("As early as possible") if plan.book.timing == "early" else _("Just in time")
    if days is not None and math.isfinite(days):
        name += ", " + _("at most {days} days ahead", days=short_number(days))
    if (plan.book.timing, plan.book.days_ahead) == (base.book.timing, base.book.days_ahead):
        name += f" ({_('in use')})"
    row = {
        _("Timing"): name,
        _("Late orders"): number(plan.figures.late_orders),
        expected_late_label(plan): number(scenario.expected_late_orders, 1),
        _("Average stock (units)"): short_number(stock.mean),
        _("Peak stock (units)"): short_number(stock.peak),
        _("Days in stock"): number(stock.days, 1),
    }
    return row | ({_("Holding cost"): money(stock.cost, plan.book.currency[:8])} if gives_costs(plan.book) else {})


def _table(workspace: Workspace, tool: str, rows: dict[int | None, Row]) -> None:
    """Each row is under its scenario's place in the tool's trial. One that has figures has a button for its plan."""
    explorations = workspace.work.explorations
    picked = explorations.trials[tool].picked
    headers = list(dict.fromkeys(header for row in rows.values() for header in row))

    def line(key: str, texts: list[str], write: Callable[[str], object]) -> DeltaGenerator:
        with st.container(key=f"{tool}-{key}"):
            *cells, last = st.columns([2.2, *[1] * (len(headers) - 1), 1.2], vertical_alignment="center")
        for cell, text in zip(cells, texts, strict=True):
            with cell:
                write(safe(text))
        return last

    with st.container(border=True, gap="xxsmall", key=tool):
        line("headers", headers, st.caption)
        for place, row in rows.items():
            last = line(str(place), [row.get(header, "") for header in headers], st.markdown)
            if place is not None and len(row) > 2:
                look: dict[str, Any] = {"type": "primary"} if place == picked else {}
                last.button(
                    _("See the plan"), f"{tool}-see-{place}", on_click=explorations.pick, args=(tool, place), **look
                )
