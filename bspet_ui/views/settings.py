"""The Settings sheet as a form."""

from collections.abc import Callable
from datetime import datetime
from functools import cache
from typing import Any
from zoneinfo import available_timezones

import holidays
import streamlit as st
from babel import Locale

from bspet_core.language import _, current_language
from bspet_core.model.book import OrderBook
from bspet_core.model.calendar import regions_of
from bspet_core.model.chance import DEFAULT_VARIATION
from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.schema import SETTINGS
from bspet_core.workbooks.writing.book_rows import share_cell

from ..state.desk import Desk
from ..state.frames import setting_cell
from ..state.name_lists import product_names
from ..state.workspace import Workspace
from .editors import sheet_editor
from .edits import book_field, on_edit, optional_number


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
    if (book := desk.book) is None:
        sheet_editor(desk, "settings", _("Once the problems above are settled, these become a form."))
        return
    with st.container(horizontal=True):
        _today(book, product_names(desk.frames))
    if book.dated:
        with st.container(horizontal=True):
            _place(book)
    with st.container(horizontal=True):
        _aims(book)
    with st.container(horizontal=True):
        _lateness_and_timing(book)
    if "tools" in desk.features:
        with st.container(horizontal=True):
            limit_fields(desk)
    if book.tardiness_ratio is not None or book.setup_ratio is not None:
        st.info(_("This book's costs are rescaled to other ratios, which came with it from the command line."))
        reset = on_edit(lambda current: current.change_settings(tardiness_ratio=None, setup_ratio=None))
        st.button(_("Use the book's own costs"), on_click=reset)


def limit_fields(desk: Desk) -> None:
    """How many changeover crews and operators the plant has. Too few is an error, so these need no sound book."""
    crews, operators = (setting_cell(desk.frames, name) for name in ("crews", "operators"))
    unlimited: dict[str, Any] = {"placeholder": _("No limit")}
    advice = _("The most changeovers that can run at once, in the whole plant.")
    shown = int(crews) if isinstance(crews, float) and crews >= 1 else None
    _setting(optional_number, "crews", shown, min_value=1, step=1, help=advice, **unlimited)
    advice = _("The most people at work at once. Say how many each line needs under Lines, or by product.")
    people = operators if isinstance(operators, float) and operators >= 0 else None
    _amount("operators", people, help=advice, **unlimited)


def _setting(widget: Callable[..., Any], name: str, value: object, label: str = "", **options: Any) -> None:
    def put(desk: Desk, typed: Cell) -> None:
        if name == "variation" and isinstance(typed, float):
            typed = share_cell(typed / 100)
        if typed or name != "start":  # with no Start, the plan would move on with the clock
            desk.change_settings(**{name: typed})

    book_field(widget, f"{name}-{label}", label or _(SETTINGS[name]), value, put, **options)


def _amount(name: str, value: float | None, unit: str = "", step: float = 1.0, **options: Any) -> None:
    label, shown = _(SETTINGS[name]) + (f" ({unit})" if unit else ""), None if value is None else float(value)
    _setting(optional_number, name, shown, label, min_value=0.0, step=step, format="%g", **options)


def _pick(name: str, choices: dict[str, str], now: str, advice: str | None = None, label: str = "") -> None:
    def selectbox(label: str, value: str, **options: Any) -> str:
        labels = choices if value in choices else choices | {value: value}
        return st.selectbox(label, labels, list(labels).index(value), labels.__getitem__, **options)

    _setting(selectbox, name, now, label, help=advice)


def _or_none(choices: dict[str, str]) -> dict[str, str]:
    return {"": _("Not set")} | choices


def _today(book: OrderBook, products: list[str]) -> None:
    if book.start:
        limits: dict[str, Any] = {"min_value": datetime(1971, 1, 1), "max_value": datetime(2201, 1, 1)}
        _setting(st.datetime_input, "start", book.start.replace(second=0, microsecond=0), format="YYYY-MM-DD", **limits)
    if len(book.lines) < 2 or book.current_product:  # several lines each have their own
        advice = _("What the line is set up for at the start.")
        _pick("current_product", _or_none({name: name for name in products}), book.current_product, advice)
    _setting(st.text_input, "currency", book.currency, max_chars=20)


def _place(book: OrderBook) -> None:
    holidays_advice = _("Shifts that start on a national holiday are not worked.")
    country = book.calendar.holidays.partition("-")[0]
    _pick("holidays", _or_none(_countries(current_language())), country, holidays_advice)
    if regions := regions_of(country):
        choices = {country: _("The whole country")} | {code: code for code in regions}
        _pick("holidays", choices, book.calendar.holidays, _("Adds that region's own holidays."), _("Region"))
    zone_advice = _("Needed only for clock changes, and for times with a UTC offset.")
    _pick("time_zone", _or_none(_zones()), book.calendar.time_zone, zone_advice)


def _aims(book: OrderBook) -> None:
    _pick("goal", {"cost": _("Least cost"), "on-time": _("Fewest late orders")}, book.goal)
    advice = _("Optimise aims to end each order this many working hours before it is due.")
    _amount("safety_time", book.safety_time, "h", help=advice)
    advice = _("How much real times differ from planned ones. It gives each order's chance of being on time.")
    percent = None if book.variation is None else 100 * book.variation
    _amount("variation", percent, "%", 5.0, help=advice, placeholder=f"{100 * DEFAULT_VARIATION:g}")


def _lateness_and_timing(book: OrderBook) -> None:
    units = {"hours": _("In working hours"), "days": _("In calendar days"), "weeks": _("In weeks")}
    advice = _("In days or weeks, an order that misses its due time by a minute pays for a whole one.")
    _pick("lateness", units, book.lateness, advice)
    timings = {"early": _("As early as possible"), "just-in-time": _("Just in time")}
    _pick("timing", timings, book.timing, _("Just in time holds work back, to keep stock low."))
    advice = _("No order ends more than this many calendar days before it is due.")
    _amount("days_ahead", book.days_ahead, help=advice, placeholder=_("No limit"))
