"""Orders, times, lengths of time and money as a planner says them, the same on screen and on paper."""

import math
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import cache

from .language import _, current_language, duration, number, short_number
from .model.calendar import Moment
from .model.costing import PERIOD_HOURS, PERIOD_ROUNDING
from .model.plan import Plan
from .model.rules import Breach
from .model.schedule import Step
from .model.tasks import Task

__all__ = ["broken_rule", "day", "duration", "how_late", "label", "labels", "last_day", "lateness", "money", "when"]


def label(task: Task) -> str:
    """`7`, or for a named step `7 · Mix`."""
    return f"{task.batch.name} · {task.step}" if task.step else task.name


def labels(plan: Plan, names: Iterable[str]) -> list[str]:
    """Of the plan's tasks of these names. Any other name stays as it is."""
    tasks, index = plan.costing.tasks, plan.costing.index
    return [label(tasks[index[name]]) if name in index else name for name in names]


def broken_rule(plan: Plan, breach: Breach) -> str:
    """Its sentence, with each task under its label."""
    order, *others = labels(plan, (breach.order, *breach.others))
    return breach._replace(order=order, others=tuple(others)).sentence()


@cache
def _names(language: str) -> tuple[list[str], list[str]]:
    from babel.dates import get_day_names, get_month_names  # noqa: PLC0415 - slow to load

    days, months = get_day_names("abbreviated", locale=language), get_month_names("abbreviated", locale=language)
    return [days[day] for day in range(7)], [months[month] for month in range(1, 13)]


def day(moment: date, *, year: bool = False) -> str:
    """`Tue 4 May`"""
    days, months = _names(current_language())
    return f"{days[moment.weekday()]} {moment.day} {months[moment.month - 1]}" + (f" {moment.year}" if year else "")


def last_day(moment: datetime) -> date:
    """The day that an end or a due time belongs to: midnight closes the day before."""
    return (moment - timedelta(seconds=1)).date()


def when(moment: Moment, *, ending: bool = False, year: bool = False) -> str:
    """`Tue 4 May 10:30`, or `hour 12.5` in a numeric book. An `ending` at midnight is `end of Mon 3 May`."""
    if not isinstance(moment, datetime):
        return _("hour {hours}", hours=short_number(moment))
    if ending and moment.time() == time(0):
        return _("end of {day}", day=day(last_day(moment), year=year))
    return f"{day(moment, year=year)} {moment:%H:%M}"


def money(amount: float, currency: str = "", *, signed: bool = False) -> str:
    """`1,250.50 EUR`: always two decimals, so that a column of amounts lines up."""
    amount = round(amount, 2)
    sign = "−" if amount < 0 else "+" if signed and amount else ""
    return f"{sign}{number(abs(amount), 2)} {currency}".rstrip()


def how_late(end: Moment, due: Moment, unit: str = "hours") -> str:
    """In the days or weeks that are paid for, where those are the book's `unit` of lateness.

    Otherwise as a customer counts it: in calendar days, or by the clock when it is ready on the due day itself.
    """
    if isinstance(end, datetime) and isinstance(due, datetime):
        hours, count = (end - due) / timedelta(hours=1), (last_day(end) - last_day(due)).days
    else:
        hours, count = end - due, 0  # type: ignore[operator, assignment]
    if unit in PERIOD_HOURS:
        count = max(math.ceil((hours - PERIOD_ROUNDING) / PERIOD_HOURS[unit]), 1)
    if count < 1:
        return _("{time} late", time=duration(hours))
    if unit == "weeks":
        return _("1 week late") if count == 1 else _("{weeks} weeks late", weeks=number(count))
    return _("1 day late") if count == 1 else _("{days} days late", days=number(count))


def _how_early(step: Step) -> str:
    """In calendar days, or in working time when it is ready on the due day itself."""
    end, due = step.end, step.task.due
    days = (last_day(due) - last_day(end)).days if isinstance(end, datetime) and isinstance(due, datetime) else 0
    if days < 1:
        return _("on time, {time} early", time=duration(step.early_hours)) if step.early_hours else _("on time")
    return _("on time, 1 day early") if days == 1 else _("on time, {days} days early", days=number(days))


def lateness(step: Step, *, year: bool = False, unit: str = "hours") -> str:
    """`ready Tue 4 May, 5 days late`, or `ready Tue 4 May, on time, 2 days early`."""
    ready = day(last_day(step.end), year=year) if isinstance(step.end, datetime) else when(step.end)
    verdict = how_late(step.end, step.task.due, unit) if step.late_hours else _how_early(step)
    return _("ready {when}, {verdict}", when=ready, verdict=verdict)
