"""The controls of What if: two cost sliders, and beside them the goal, a safety time, working time and resources."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time
from typing import NamedTuple

import streamlit as st

from bspet_core.decisions.whatif import ExtraShift, Outage, Supposition
from bspet_core.language import N_, _, full_number, short_number
from bspet_core.model.book import OrderBook
from bspet_core.model.calendar import DAY
from bspet_core.model.capacity import gives_costs
from bspet_core.model.costing import PERIOD_HOURS
from bspet_core.model.plan import Plan
from bspet_core.model.plant import Tool
from bspet_core.model.prices import DEFAULT_SETUP_RATIO, DEFAULT_TARDINESS_RATIO
from bspet_core.phrases import duration, last_day, money
from bspet_core.workbooks.schema import WEEKDAYS

from .. import session
from ..state.choices import Choice
from ..state.explorations import CONTROLS
from .widgets import choose, choose_several, remembered

SLIDER_FACTORS = [2 ** (step / 2) for step in range(-10, 11)]
SATURDAY = 5
LATENESS_LABELS = {"hours": N_("An hour late costs"), "days": N_("A day late costs"), "weeks": N_("A week late costs")}
SHIFT_ON, OUTAGE_ON = Choice(f"{CONTROLS}shift-on", False), Choice(f"{CONTROLS}outage-on", False)
RESOURCES_ON = Choice(f"{CONTROLS}resources-on", False)


class Request(NamedTuple):
    """What the controls ask for. The sliders give factors, since a running plan's own ratios move with the clock."""

    factors: dict[str, float]  # of `centres`, for the sliders that have been moved
    changes: Supposition  # all but the ratios

    def about(self, plan: Plan) -> Supposition:
        ratios = {name: centres(plan)[name] * factor for name, factor in self.factors.items()}
        return replace(self.changes, tardiness_ratio=ratios.get("tardiness"), setup_ratio=ratios.get("setup"))


def own_ratios(plan: Plan) -> dict[str, float]:
    book, own = plan.book, plan.costing.own_ratios
    return {
        "tardiness": float(own.tardiness if book.tardiness_ratio is None else book.tardiness_ratio),
        "setup": float(own.setup if book.setup_ratio is None else book.setup_ratio),
    }


def centres(plan: Plan) -> dict[str, float]:
    """A logarithmic scale cannot be centred on zero."""
    own = own_ratios(plan)
    return {"tardiness": own["tardiness"] or DEFAULT_TARDINESS_RATIO, "setup": own["setup"] or DEFAULT_SETUP_RATIO}


def ratio_text(ratio: float) -> str:
    return short_number(ratio) if ratio >= 0.1 or not ratio else full_number(float(f"{ratio:.2g}"))


def price_of(plan: Plan, name: str, ratio: float) -> str:
    """What a unit of `tardiness`, or a `setup`, costs on average at this ratio. A factor, where that is not money."""
    book, costing = plan.book, plan.costing
    if costing.own_ratios.are_multipliers:
        return f"× {ratio_text(ratio)}"
    if not session.current().memo("gives costs", costing, lambda: gives_costs(book)):
        return f"× {ratio_text(ratio / centres(plan)[name])}"
    hours = _hours_paid(book) if name == "tardiness" else 1.0
    return money(ratio * hours * costing.mean_holding, book.currency[:8])


def _hours_paid(book: OrderBook) -> float:
    """For one of the book's units of lateness."""
    calendar = book.longest_calendar
    lengths = {"days": calendar.day_hours, "weeks": calendar.weekly_hours} if book.dated else PERIOD_HOURS
    return lengths.get(book.lateness, 1.0)


def controls(plan: Plan) -> Request:
    """They keep their values until the plan changes."""
    lateness, changeovers, others = st.columns([4, 4, 7], gap="medium")
    with lateness:
        factors = _slider(plan, "tardiness", _(LATENESS_LABELS[plan.book.lateness]))
    with changeovers:
        factors |= _slider(plan, "setup", _("A changeover costs"))
    with others, st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            safety_time, goal = _safety_time(plan), _goal(plan)
        with st.container(horizontal=True):
            extra_shift = _extra_shift(plan, plan.book.start) if plan.book.start else None
            outage = _outage(plan)
            counts = _resources(plan) if plan.costing.shares_resources else Supposition()
    return Request(factors, replace(counts, goal=goal, safety_time=safety_time, extra_shift=extra_shift, outage=outage))


def _slider(plan: Plan, name: str, label: str) -> dict[str, float]:
    """Its factor under its name, unless it is at the book's own ratio."""
    centre = centres(plan)[name]
    own = own_ratios(plan)[name] / centre
    # Streamlit finds a slider's value by its text, so no two stops may read the same.
    texts = {price_of(plan, name, centre * factor): factor for factor in (*SLIDER_FACTORS, own)}
    stops = {factor: text for text, factor in texts.items()}
    choices, choice = session.current().choices, Choice(CONTROLS + name, own)
    choices[choice] = min(stops, key=lambda stop: abs(stop - choices[choice]))
    factor: float = remembered(
        st.select_slider, choice.name, label, own, options=sorted(stops), format_func=stops.__getitem__
    )
    if plan.costing.own_ratios.are_multipliers:
        st.caption(_("The book has no holding costs, so this simply multiplies these costs."))
    else:
        hours = centre * factor * (_hours_paid(plan.book) if name == "tardiness" else 1.0)
        meaning = _("On average. As much as holding an order for {time}", time=duration(hours))
        st.caption(f"{meaning} ({'TC/h' if name == 'tardiness' else 'SC/h'} = {ratio_text(centre * factor)}).")
    return {} if factor == own else {name: factor}


def _goal(plan: Plan) -> str | None:
    own, advice = plan.book.goal, _("As few late orders as possible first, and only then the least cost.")
    is_on = remembered(st.toggle, f"{CONTROLS}goal", _("Fewest late orders"), own == "on-time", help=advice)
    goal = "on-time" if is_on else "cost"
    return None if goal == own else goal


def _safety_time(plan: Plan) -> float | None:
    own, advice = float(plan.book.safety_time), _("Aim to finish this many working hours before each due time.")
    limits = {"min_value": 0.0, "max_value": 10_000.0, "step": 1.0, "format": "%g"}
    hours = remembered(
        st.number_input, f"{CONTROLS}safety", _("Safety time (h)"), own, help=advice, width=185, **limits
    )
    return None if hours == own else hours


def _line(plan: Plan, name: str, *, or_all: bool = False) -> str | None:
    """None stands for every line."""
    lines: dict[str | None, str] = {None: _("Every line")} if or_all else {}
    lines |= {line.name: line.name for line in plan.book.all_lines}
    first = next(iter(lines))
    return choose(f"{CONTROLS}{name}-line", _("Line"), lines, first) if len(plan.book.all_lines) > 1 else first


def _extra_shift(plan: Plan, start: datetime) -> ExtraShift | None:
    name, ends = f"{CONTROLS}shift-", [step.end for step in plan.steps if isinstance(step.end, datetime)]
    with _box(_("Extra shift"), "more_time", SHIFT_ON):
        line = _line(plan, "shift", or_all=True)
        days = {day: _(WEEKDAYS[day]) for day in range(7)}
        weekdays = choose_several(f"{name}days", _("Days"), days, [SATURDAY], buttons=True)
        with st.container(horizontal=True):
            opens = remembered(st.time_input, f"{name}from", _("From"), time(6), width=110)
            closes = remembered(st.time_input, f"{name}to", _("To"), time(14), width=110)
            until = _day("shift-until", _("Last day"), start, last_day(max(ends, default=start + DAY)))
        is_on = remembered(st.toggle, SHIFT_ON.name, _("Work this shift"), False)
    return ExtraShift(line, tuple(sorted(weekdays)), opens, closes, until) if is_on else None


def _outage(plan: Plan) -> Outage | None:
    with _box(_("Line out of service"), "build", OUTAGE_ON):
        line = _line(plan, "outage") or ""
        if start := plan.book.start:
            with st.container(horizontal=True):
                first = _day("outage-from", _("First day"), start, start.date())
                last = _day("outage-to", _("Last day"), start, start.date())
            outage = Outage(line, datetime.combine(first, time(0)), datetime.combine(max(first, last) + DAY, time(0)))
        else:
            limits = {"min_value": 0.5, "max_value": 1e6, "step": 1.0, "format": "%g"}
            until = remembered(st.number_input, f"{CONTROLS}outage-hour", _("From the start until hour"), 8.0, **limits)
            outage = Outage(line, 0.0, until)
        is_on = remembered(st.toggle, OUTAGE_ON.name, _("Stop this line"), False)
    return outage if is_on else None


def _resources(plan: Plan) -> Supposition:
    """Other counts of one tool, of the crews and of the operators."""
    book, tools = plan.book, plan.costing.tools
    tool = crews = operators = None
    with _box(_("Tools and people"), "engineering", RESOURCES_ON):
        if tools:
            with st.container(horizontal=True):
                names = {name: name for name in tools}
                name = choose(f"{CONTROLS}tool", _("Tool"), names, next(iter(tools)), width=150)
                if count := _other_count(f"count of {name}", _("Count"), tools[name]):
                    tool = Tool(name, count)
        with st.container(horizontal=True):
            if book.crews:
                crews = _other_count("crews", _("Changeover crews"), book.crews)
            if book.operators is not None:
                operators = _other_count("operators", _("Operators"), math.ceil(book.operators))
        is_on = remembered(st.toggle, RESOURCES_ON.name, _("Plan with these"), False)
    return Supposition(tool=tool, crews=crews, operators=operators) if is_on else Supposition()


def _other_count(name: str, label: str, own: int) -> int | None:
    """None while it is the plant's own."""
    limits = {"min_value": min(own, 1), "max_value": max(own, 10_000)}
    count: int = remembered(st.number_input, CONTROLS + name, label, own, width=150, **limits)
    return None if count == own else count


@contextmanager
def _box(label: str, icon: str, switch: Choice[bool]) -> Iterator[None]:
    """A popover that is ticked while its switch is on."""
    icon = "check_circle" if session.current().choices[switch] else icon
    with st.popover(label, icon=f":material/{icon}:", key=f"{switch.name}-box"):
        yield


def _day(name: str, label: str, start: datetime, default: date) -> date:
    first, last = start.date(), start.date() + 730 * DAY
    default, look = min(max(default, first), last), {"format": "YYYY-MM-DD", "width": 140}
    return (
        remembered(st.date_input, CONTROLS + name, label, default, min_value=first, max_value=last, **look) or default
    )
