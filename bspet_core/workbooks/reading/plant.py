"""Products, shifts, downtime and settings from their records."""

from datetime import datetime, time
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from ...errors import InputError
from ...language import _, listing
from ...model.book import Product
from ...model.calendar import DAY, Downtime, Shift, national_holidays
from ..grid import cell_at
from ..schema import SETTINGS, Kind
from .dates import weekdays
from .records import Record, Records
from .vocabulary import SETTING_NAMES
from .words import Names, header_key


def read_products(sources: list[Records], names: Names) -> tuple[Product, ...]:
    """Rows for one product complete each other, but may not contradict each other."""
    facts: dict[str, dict[str, Any]] = {}
    for source in sources:
        for record in source:
            known = facts.setdefault(names(record["product"]), {}) if record["product"] else {}
            given = {"family": record["family"] and names(record["family"]), "rate": record["rate"]}
            given |= {"holding_cost": record["holding_cost"], "tardiness_cost": record["tardiness_cost"]}
            for field, value in given.items():
                if value is not None and known.setdefault(field, value) != value and not source.table.grid.fallback:
                    record.reject(
                        field, _("Product “{product}” already has another value for this.", product=record["product"])
                    )
            record.is_sound()
    return tuple(
        Product(
            name, known.get("family", ""), known.get("rate"), known.get("holding_cost"), known.get("tardiness_cost")
        )
        for name, known in facts.items()
    )


def read_shifts(sources: list[Records]) -> tuple[Shift, ...]:
    shifts: list[Shift] = []
    for source in sources:
        for record in source if not (shifts and source.table.grid.fallback) else ():
            days = weekdays(record["day"] or "")
            if days is None:
                record.reject(
                    "day", _("“{text}” is not a day or a range of days, such as Mon or Mon-Fri.", text=record["day"])
                )
            if record.is_sound():
                shifts += [Shift(day, record["from"], record["to"]) for day in days or ()]
    return tuple(dict.fromkeys(shifts))


def read_downtime(sources: list[Records]) -> tuple[Downtime, ...]:
    stops = []
    for source in sources:
        for column in source.columns.values():
            column.dated = True
        for record in source:
            start, end = record["from"], record["to"]
            if start and not end and not record.unsure and start.time() != time(0):
                record.reject("to", _("From has a time of day, so To is needed too."))
            elif start and end and end <= start:
                record.reject("to", _("To must be after From."))
            if record.is_sound():
                stops.append(Downtime(start, end or start + DAY, record["reason"] or ""))
    return tuple(dict.fromkeys(stops))


def setting_records(sources: list[Records]) -> dict[str, Record]:
    """The row that gives each setting. Its value is typed later, by `read_setting`."""
    found: dict[str, Record] = {}
    for source in sources:
        for record in source:
            name = SETTING_NAMES.get(header_key(record["setting"] or ""))
            if name is None and record["setting"]:
                known = listing(map(_, SETTINGS.values()))
                source.findings.warn(
                    _(
                        "“{text}” is not a setting, and is not used. The settings are: {settings}.",
                        text=record["setting"],
                        settings=known,
                    ),
                    record.sheet,
                    record.address("setting"),
                )
            elif (
                name
                and record["value"]
                and found.setdefault(name, record)["value"] != record["value"]
                and not source.table.grid.fallback
            ):
                record.reject("value", _("This setting already has another value."))
            record.is_sound()
    return found


def read_setting(records: dict[str, Record], name: str) -> Any:
    """The setting's checked value; None if it is absent or wrong."""
    if (record := records.get(name)) is None:
        return None
    if name == "start" or name.endswith("_ratio"):
        cell = cell_at(record.cells, record.source.table.columns["value"])
        column = record.source.new_column(Kind.OPENING if name == "start" else Kind.NUMBER, [cell])
        column.dated = True
        record.read("value", column)
    value = record["value"]
    if name == "time_zone" and (value := _zones().get(value.casefold().replace(" ", "_"))) is None:
        record.reject("value", _("“{text}” is not a time zone, such as America/Bogota.", text=record["value"]))
    if name == "holidays":
        value = value.upper()
        try:
            national_holidays(value, range(datetime.now().year, datetime.now().year + 1))
        except InputError as error:
            record.reject("value", str(error))
    return value if record.is_sound() else None


@cache
def _zones() -> dict[str, str]:
    return {zone.casefold(): zone for zone in available_timezones()}
