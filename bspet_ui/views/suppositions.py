"""The controls of What if: two cost sliders, and beside them the goal, a safety time, a shift and an outage."""

from datetime import date, datetime, time

import streamlit as st

from bspet_core.decisions.whatif import ExtraShift, Outage, Supposition
from bspet_core.language import _, current_language, short_number
from bspet_core.model.calendar import DAY
from bspet_core.model.plan import Plan
from bspet_core.model.prices import DEFAULT_SETUP_RATIO, DEFAULT_TARDINESS_RATIO
from bspet_core.phrases import duration, last_day, money
from bspet_core.workbooks.schema import WEEKDAYS

SLIDER_FACTORS = [2 ** (step / 2) for step in range(-10, 11)]
SATURDAY = 5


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
    return short_number(ratio) if ratio >= 0.1 or not ratio else f"{ratio:.2g}"


def in_money(plan: Plan, ratio: float) -> str:
    """What an hour late, or a changeover, costs on average at this ratio."""
    costing = plan.costing
    if costing.own_ratios.are_multipliers:
        return f"× {ratio_text(ratio)}"
    return money(ratio * costing.mean_holding, plan.book.currency[:8])


class Controls:
    """Each starts from `before`, so that a visit to another page loses nothing. A new `serial` starts them afresh."""

    def __init__(self, plan: Plan, before: Supposition, serial: int) -> None:
        self.plan, self.book, self.before, self.serial = plan, plan.book, before, serial

    def show(self) -> Supposition:
        lateness, changeovers, others = st.columns([4, 4, 7], gap="medium")
        with lateness:
            tardiness_ratio = self._slider("tardiness", _("An hour late costs"), self.before.tardiness_ratio)
        with changeovers:
            setup_ratio = self._slider("setup", _("A changeover costs"), self.before.setup_ratio)
        with others, st.container(gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="bottom"):
                safety_time, goal = self._safety_time(), self._goal()
            with st.container(horizontal=True):
                extra_shift = self._extra_shift(self.book.start) if self.book.start else None
                outage = self._outage()
        return Supposition(tardiness_ratio, setup_ratio, goal, safety_time, extra_shift, outage)

    def _key(self, name: str) -> str:
        return f"{name}-{self.serial}-{current_language()}"

    def _slider(self, name: str, label: str, before: float | None) -> float | None:
        own, centre = own_ratios(self.plan)[name], centres(self.plan)[name]
        # Streamlit finds a slider's value by its text, so no two stops may read the same.
        texts = {in_money(self.plan, ratio): ratio for ratio in (*(centre * step for step in SLIDER_FACTORS), own)}
        stops = {ratio: text for text, ratio in texts.items()}
        start = before if before in stops else own
        ratio: float = st.select_slider(label, sorted(stops), start, stops.__getitem__, self._key(f"ratio-{name}"))
        if self.plan.costing.own_ratios.are_multipliers:
            st.caption(_("The book has no holding costs, so this simply multiplies these costs."))
        else:
            meaning = _("On average. As much as holding an order for {time}", time=duration(ratio))
            st.caption(f"{meaning} ({'TC/h' if name == 'tardiness' else 'SC/h'} = {ratio_text(ratio)}).")
        return None if ratio == own else ratio

    def _goal(self) -> str | None:
        is_on = (self.before.goal or self.book.goal) == "on-time"
        advice = _("As few late orders as possible first, and only then the least cost.")
        goal = "on-time" if st.toggle(_("Fewest late orders"), is_on, self._key("goal"), advice) else "cost"
        return None if goal == self.book.goal else goal

    def _safety_time(self) -> float | None:
        own, before = self.book.safety_time, self.before.safety_time
        hours = st.number_input(
            _("Safety time (h)"),
            min_value=0.0,
            max_value=10_000.0,
            value=float(own if before is None else before),
            step=1.0,
            format="%g",
            key=self._key("safety"),
            help=_("Aim to finish this many working hours before each due time."),
            width=185,
        )
        return None if hours == own else hours

    def _line(self, name: str, before: str | None, *, or_all: bool = False) -> str | None:
        names: list[str | None] = [line.name for line in self.book.all_lines]
        if len(names) == 1:
            return None if or_all else names[0]
        names = [None, *names] if or_all else names
        at = names.index(before) if before in names else 0
        return st.selectbox(_("Line"), names, at, lambda line: line or _("Every line"), self._key(f"{name}-line"))

    def _extra_shift(self, start: datetime) -> ExtraShift | None:
        ends = [step.end for step in self.plan.steps if isinstance(step.end, datetime)]
        before = self.before.extra_shift or ExtraShift(
            None, (SATURDAY,), time(6), time(14), last_day(max(ends, default=start + DAY))
        )
        is_on = self.before.extra_shift is not None
        with st.popover(_("Extra shift"), icon=self._icon("shift", is_on, "more_time"), key=self._key("shift-box")):
            line = self._line("shift", before.line, or_all=True)
            weekdays = st.pills(
                _("Days"),
                range(7),
                selection_mode="multi",
                default=before.weekdays,
                format_func=lambda day: _(WEEKDAYS[day]),
                key=self._key("shift-days"),
            )
            with st.container(horizontal=True):
                opens = st.time_input(_("From"), before.opens, key=self._key("shift-from"), width=110)
                closes = st.time_input(_("To"), before.closes, key=self._key("shift-to"), width=110)
                until = self._day(_("Last day"), before.last_day, start, "shift-until")
            is_on = st.toggle(_("Work this shift"), is_on, self._key("shift-on"))
        return ExtraShift(line, tuple(sorted(weekdays)), opens, closes, until) if is_on else None

    def _outage(self) -> Outage | None:
        before, start = self.before.outage, self.book.start
        label, icon = _("Line out of service"), self._icon("outage", before is not None, "build")
        with st.popover(label, icon=icon, key=self._key("outage-box")):
            line = self._line("outage", before.line if before else None) or ""
            outage = self._dated_outage(line, start) if start else self._numeric_outage(line)
            is_on = st.toggle(_("Stop this line"), before is not None, self._key("outage-on"))
        return outage if is_on else None

    def _dated_outage(self, line: str, start: datetime) -> Outage:
        before, first, last = self.before.outage, start.date(), start.date()
        if before and isinstance(before.since, datetime) and isinstance(before.until, datetime):
            first, last = before.since.date(), last_day(before.until)
        with st.container(horizontal=True):
            first = self._day(_("First day"), first, start, "outage-from")
            last = self._day(_("Last day"), last, start, "outage-to")
        return Outage(line, datetime.combine(first, time(0)), datetime.combine(max(first, last) + DAY, time(0)))

    def _numeric_outage(self, line: str) -> Outage:
        before = self.before.outage.until if self.before.outage else 8.0
        until = st.number_input(_("From the start until hour"), 0.5, 1e6, before, 1.0, "%g", self._key("outage-to"))  # type: ignore[arg-type]
        return Outage(line, 0.0, until)

    def _day(self, label: str, before: date, start: datetime, name: str) -> date:
        first, last = start.date(), start.date() + 730 * DAY
        value = min(max(before, first), last)
        return st.date_input(label, value, first, last, self._key(name), format="YYYY-MM-DD", width=140) or value

    def _icon(self, name: str, was_on: bool, icon: str) -> str:
        return f":material/{'check_circle' if st.session_state.get(self._key(f'{name}-on'), was_on) else icon}:"
