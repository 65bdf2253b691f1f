"""The Settings sheet, whose every row has its own kind of value."""

import re
from contextlib import suppress
from datetime import datetime
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from ....errors import InputError, Problem, not_one_of
from ....language import _, listing
from ....model.calendar import national_holidays
from ...grid import Cell
from ...schema import SETTINGS, Kind
from ..applying.records import Record, Records
from ..applying.units import ColumnUnit
from ..cells.context import Context, Undecided, Unreadable
from ..cells.values import Column
from ..cells.words import header_key
from ..findings import convention_question
from ..options import ReadOptions
from ..spellings import CHOICES
from ..vocabulary import CHOICE_NAMES, setting_by_name

_READ_APART = ("start", "current_product", "holidays", "time_zone")
_KINDS = {
    "start": Kind.OPENING,
    "safety_time": Kind.DURATION,
    "variation": Kind.SHARE,
    "tardiness_ratio": Kind.NUMBER,
    **dict.fromkeys(("setup_ratio", "crews", "operators", "days_ahead"), Kind.NUMBER),
}


class Settings:
    """Values are typed only when asked for, since some depend on others."""

    def __init__(self, sources: list[Records]) -> None:
        self._records: dict[str, Record] = {}
        for source in sources:
            for record in source:
                self._add(record)
                record.is_sound()

    def _add(self, record: Record) -> None:
        name = setting_by_name(record["setting"] or "")
        if name is None and record["setting"]:
            note = _(
                "“{text}” is not a setting, and is not used. The settings are: {settings}.",
                text=record["setting"],
                settings=listing(map(_, SETTINGS.values()), len(SETTINGS)),
            )
            record.warn("setting", note)
        elif name and record["value"]:
            first = self._records.setdefault(name, record)
            if first["value"] != record["value"] and not record.source.is_kept:
                record.reject("value", _("This setting already has another value."))

    @property
    def given(self) -> frozenset[str]:
        return frozenset(self._records)

    def of_the_book(self) -> dict[str, Any]:
        """Those that are given, and that are fields of a book just as they stand."""
        values = {name: self[name] for name in self._records if name not in _READ_APART}
        return {name: int(value) if name == "crews" else value for name, value in values.items() if value is not None}

    def __getitem__(self, name: str) -> Any:
        """The setting's checked value; None if it is absent or wrong."""
        if (record := self._records.get(name)) is None:
            return None
        if name in _KINDS:
            _read_typed(record, name)
        value = record["value"]
        if name == "time_zone" and (value := _zones().get(value.casefold().replace(" ", "_"))) is None:
            record.reject("value", _("“{text}” is not a time zone, such as America/Bogota.", text=record["value"]))
        elif name in CHOICE_NAMES and (value := CHOICE_NAMES[name].get(header_key(value))) is None:
            record.reject("value", not_one_of(_(SETTINGS[name]), CHOICES[name], record["value"]).cause)
        elif name in ("crews", "operators") and isinstance(value, float):
            if not value or (name == "crews" and not value.is_integer()):
                record.reject("value", _("“{text}” is not a whole number above zero.", text=f"{value:g}"))
        elif name == "holidays":
            try:
                value = _holiday_code(value)
            except InputError as error:
                record.reject("value", str(error))
        return value if record.is_sound() else None


def _read_typed(record: Record, name: str) -> None:
    source, cell = record.source, record.raw("value")
    column = source.new_column(_KINDS[name], [cell])
    column.dated = True
    if column.kind is Kind.DURATION:
        source.units["value"] = ColumnUnit(source.table, "value", column, source.findings)
        source.units["value"].settle(source.table.mapping.fields["value"].unit, stated=record["setting"])
    if name == "days_ahead" and isinstance(cell, str):
        cell = re.sub(r"(?i)\s*(d|days?|d[ií]as?)$", "", cell)
    record.read("value", column, cell)
    if name == "variation" and not record.faults and not record.unsure and "%" not in str(cell):
        is_percentage = "%" in record["setting"] or record["value"] > 1
        record.values["value"] = column.amount(cell) / 100 if is_percentage else record["value"]


def _holiday_code(text: str) -> str:
    """Most regions are in capitals (`ES-CT`), but a few are names (`DE-Augsburg`)."""
    country, dash, region = text.partition("-")
    years = range(datetime.now().year, datetime.now().year + 1)
    for spelt in (region.upper(), region.title()):
        with suppress(InputError):
            national_holidays(code := country.upper() + dash + spelt, years)
            return code
    national_holidays(code := country.upper() + dash + region, years)
    return code


@cache
def _zones() -> dict[str, str]:
    return {zone.casefold(): zone for zone in available_timezones()}


def typed_moment(text: Cell, options: ReadOptions, label: str, *, ending: bool = False, zone: str = "") -> datetime:
    """A moment given outside any sheet. A date alone is the `ending` of its day, or its beginning.

    Raises InputError, which calls it `label`.
    """
    context = Context({"date_order": options.date_order}, zone)
    try:
        moment: datetime | None = Column(Kind.DEADLINE if ending else Kind.OPENING, [text], context, dated=True).read(
            text
        )
    except Unreadable as error:
        raise InputError([Problem(str(error), label)]) from None
    except Undecided as error:
        raise InputError([convention_question(error.args[0], text, label, "")]) from None
    if moment is None:
        raise InputError([Problem(_("{field} is empty.", field=label))])
    return moment
