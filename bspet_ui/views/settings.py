"""The Settings sheet as a form."""

from datetime import datetime
from functools import cache
from zoneinfo import available_timezones

import holidays
import streamlit as st
from babel import Locale

from bspet_core.language import _, current_language
from bspet_core.model.book import OrderBook
from bspet_core.model.chance import DEFAULT_VARIATION
from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.schema import SETTINGS
from bspet_core.workbooks.writing.book_rows import setting_values

from ..state.desk import Desk
from ..state.line_edits import product_names
from ..state.workspace import Workspace
from .editors import sheet_editor

Values = dict[str, Cell]


@cache
def _countries(language: str) -> dict[str, str]:
    names = Locale(language).territories
    return dict(
        sorted(
            ((code, f"{names[code]} ({code})") for code in holidays.list_supported_countries() if code in names),
            key=lambda entry: entry[1],
        )
    )


@cache
def _zones() -> dict[str, str]:
    return {zone: zone for zone in sorted(available_timezones())}


def settings_tab(_workspace: Workspace, desk: Desk) -> None:
    if desk.costing is None:
        sheet_editor(desk, "settings", _("Once the problems above are settled, these become a form."))
        return
    book, key = desk.costing.book, f"{desk.serial}-{current_language()}"
    before = setting_values(book)
    with st.container(horizontal=True):
        values = _today(book, product_names(desk.frames), key)
    if book.dated:
        with st.container(horizontal=True):
            values |= _place(before, key)
    with st.container(horizontal=True):
        values |= _aims(book, key)
    if book.tardiness_ratio is not None or book.setup_ratio is not None:
        st.info(_("This book's costs are rescaled to other ratios, which came with it from the command line."))
        if st.button(_("Use the book's own costs")):
            values |= {"tardiness_ratio": None, "setup_ratio": None}
    if changed := {
        name: value
        for name, value in values.items()
        if (None if value == "" else value) != (before[name] or None) and value != before[name]
    }:
        desk.change_settings(**changed)
        st.rerun()


def _pick(name: str, choices: dict[str, str], now: Cell, key: str, advice: str) -> str:
    chosen = str(now or "")
    choices = {"": ""} | {chosen: chosen} | choices | {"": _("Not set")}
    return st.selectbox(
        _(SETTINGS[name]), choices, list(choices).index(chosen), choices.__getitem__, f"{name}-{key}", advice
    )


def _today(book: OrderBook, products: list[str], key: str) -> Values:
    values: Values = {}
    if book.start:
        limits = {"min_value": datetime(1971, 1, 1), "max_value": datetime(2201, 1, 1)}
        start = st.datetime_input(_("Start"), book.start, **limits, key=f"start-{key}", format="YYYY-MM-DD")  # type: ignore[call-overload]
        values["start"] = start if start and start != book.start.replace(second=0) else book.start
    if len(book.lines) < 2 or book.current_product:  # several lines each have their own
        advice = _("What the line is set up for at the start.")
        known = {name: name for name in products}
        values["current_product"] = _pick("current_product", known, book.current_product, key, advice)
    values["currency"] = st.text_input(_("Currency"), book.currency, max_chars=20, key=f"currency-{key}").strip()
    return values


def _place(before: Values, key: str) -> Values:
    countries = _countries(current_language())
    holidays_advice = _("Shifts that start on a national holiday are not worked.")
    zone_advice = _("Needed only for clock changes, and for times with a UTC offset.")
    return {
        "holidays": _pick("holidays", countries, before["holidays"], key, holidays_advice),
        "time_zone": _pick("time_zone", _zones(), before["time_zone"], key, zone_advice),
    }


def _aims(book: OrderBook, key: str) -> Values:
    goals = {"cost": _("Least cost"), "on-time": _("Fewest late orders")}
    goal = st.selectbox(_("Goal"), goals, list(goals).index(book.goal), goals.__getitem__, f"goal-{key}")
    safety_time = st.number_input(
        f"{_('Safety time')} (h)",
        min_value=0.0,
        value=float(book.safety_time),
        step=1.0,
        format="%g",
        key=f"safety-time-{key}",
        help=_("Optimise aims to end each order this many working hours before it is due."),
    )
    percent = None if book.variation is None else 100.0 * book.variation
    typed = st.number_input(
        f"{_('Variation')} (%)",
        min_value=0.0,
        max_value=max(100.0, percent or 0.0),
        value=percent,
        step=5.0,
        format="%g",
        key=f"variation-{key}",
        help=_("How much real times differ from planned ones. It gives each order's chance of being on time."),
        placeholder=f"{100 * DEFAULT_VARIATION:g}",
    )
    variation = book.variation if typed == percent else None if typed is None else typed / 100
    return {"goal": None if goal == "cost" else goal, "safety_time": safety_time or None, "variation": variation}
