"""Keeping a saved plan's times when the holidays or the time zone that it was made with are later revised."""

import zoneinfo
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from importlib import resources
from pathlib import Path

from ..errors import InputError
from ..language import _, listing
from ..model.calendar import Calendar
from ..model.plan import Plan
from ..phrases import day

MARGIN = timedelta(days=40)  # a line's clock begins some days before the first date, and runs on past the last


def years_of(plan: Plan) -> range:
    """Those whose calendar decides any time or cost of a dated plan."""
    moments = [moment for moment in _moments(plan) if isinstance(moment, datetime)]
    return range((min(moments) - MARGIN).year, (max(moments) + MARGIN).year + 1) if moments else range(0)


def _moments(plan: Plan) -> Iterator[object]:
    yield plan.book.start
    for task in plan.costing.tasks:
        yield from (task.due, task.release, task.latest_end, task.pinned_start)
    for schedule in plan.schedules:
        yield schedule.line.facts.available_from
        yield from (schedule.line.clock.moment(end, ending=True) for end in schedule.ends[-1:])


def fixed(calendar: Calendar, years: range) -> Calendar:
    """The calendar with all that it would look up for these years written into it."""
    closed = calendar.holidays_in(years)
    known = {year: frozenset(holiday for holiday in closed if holiday.year == year) for year in years}
    zone = calendar.known_zone or _zone_file(calendar.time_zone)
    return replace(calendar, known_holidays=known if calendar.holidays else {}, known_zone=zone)


def fixed_where_revised(saved: Calendar, years: range) -> Calendar:
    """A calendar from `fixed`, less whatever would still be looked up alike."""
    holidays = saved.known_holidays if _revised_holidays(saved) else {}
    return replace(saved, known_holidays=holidays, known_zone=saved.known_zone if _zone_differs(saved, years) else b"")


def revisions(calendar: Calendar) -> list[str]:
    """What to tell the planner about a calendar from `fixed_where_revised`."""
    told = []
    if revised := _revised_holidays(calendar):
        days = listing([day(holiday, year=True) for holiday in revised])
        told.append(_("The public holidays have been revised since this plan was saved ({days}).", days=days))
    if calendar.known_zone:
        told.append(_("The time zone’s rules have been revised since this plan was saved."))
    advice = _("It keeps the times that it was saved with. Optimise or replan to use today’s calendar.")
    return [f"{revision} {advice}" for revision in told]


def _revised_holidays(saved: Calendar) -> list[date]:
    if not (years := saved.known_holidays):
        return []
    try:
        today = saved.as_known_today().holidays_in(range(min(years), max(years) + 1))
    except InputError:  # the country's code has been withdrawn
        today = set()
    return sorted(today ^ set().union(*years.values()))


def _zone_differs(saved: Calendar, years: range) -> bool:
    """A zone's file often changes only in its far past, so the two are compared hour by hour."""
    today = _zone_file(saved.time_zone)
    if saved.known_zone in (b"", today):
        return False
    if not today:
        return True
    then, now, first = saved.zone, replace(saved, known_zone=today).zone, datetime(years.start, 1, 1, tzinfo=UTC)
    hours = (first + timedelta(hours=hour) for hour in range(24 * 366 * len(years)))
    return any(hour.astimezone(then).utcoffset() != hour.astimezone(now).utcoffset() for hour in hours)


def _zone_file(key: str) -> bytes:
    """The zone's rules, from where `zoneinfo` finds them."""
    places = [*(Path(folder, key) for folder in zoneinfo.TZPATH), resources.files("tzdata.zoneinfo").joinpath(key)]
    return next((place.read_bytes() for place in places if place.is_file()), b"")
