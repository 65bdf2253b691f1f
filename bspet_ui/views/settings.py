"""The Settings sheet as a form."""

from datetime import datetime
from functools import cache
from zoneinfo import available_timezones

import holidays
import streamlit as st
from babel import Locale

from bspet_core.language import _, current_language
from bspet_core.model.book import OrderBook
from bspet_core.workbooks.grid import Cell
from bspet_core.workbooks.schema import SETTINGS
from bspet_core.workbooks.writing.book_sheets import setting_values

from ..state.desk import Desk
from ..state.frames import make_frame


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


def _pick(name: str, choices: dict[str, str], now: Cell, key: str, advice: str) -> str:
    choices = {"": _("Not set")} | {str(now): str(now)} | choices | {"": _("Not set")}
    return st.selectbox(
        _(SETTINGS[name]), choices, list(choices).index(str(now)), choices.__getitem__, f"{name}-{key}", advice
    )


def settings_form(desk: Desk, book: OrderBook, products: tuple[str, ...]) -> None:
    before, key = setting_values(book), f"{desk.serial}-{current_language()}"
    values = dict(before)
    with st.container(horizontal=True):
        if book.start:
            limits = {"min_value": datetime(1990, 1, 1), "max_value": datetime(2199, 1, 1)}
            start = st.datetime_input(_("Start"), book.start, **limits, key=f"start-{key}", format="YYYY-MM-DD")  # type: ignore[call-overload]
            values["start"] = start if start and start != book.start.replace(second=0) else book.start
        known = {name: name for name in (*products, *(product.name for product in book.products))}
        values["current_product"] = _pick(
            "current_product", known, book.current_product, key, _("What the line is set up for at the start.")
        )
        values["currency"] = st.text_input(_("Currency"), book.currency, max_chars=20, key=f"currency-{key}").strip()
    if book.dated:
        with st.container(horizontal=True):
            values["holidays"] = _pick(
                "holidays",
                _countries(current_language()),
                before["holidays"],
                key,
                _("Shifts that start on a national holiday are not worked."),
            )
            values["time_zone"] = _pick(
                "time_zone",
                _zones(),
                before["time_zone"],
                key,
                _("Needed only for clock changes, and for times with a UTC offset."),
            )
    if book.tardiness_ratio is not None or book.setup_ratio is not None:
        st.info(_("This book's costs are rescaled to other ratios, which came with it from the command line."))
        if st.button(_("Use the book's own costs")):
            values |= {"tardiness_ratio": None, "setup_ratio": None}
    if values != before:
        desk.edit(
            "settings",
            make_frame(
                "settings",
                [[_(SETTINGS[name]), value] for name, value in values.items() if value not in (None, "")],
                dated=True,
            ),
        )
        st.rerun()
