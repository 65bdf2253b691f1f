"""What a book adds up to, so that a planner sees at once if it was misread."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ...language import _, duration, listing, short_number
from ...model.calendar import DAY, Hours, Moment
from ...model.costing import Costing

SHORTEST_LIKELY = 1 / 60  # hours, for an order
LONGEST_LIKELY = 30 * 24
MOST_LIKELY_LOAD, LEAST_LIKELY_LOAD = 3.0, 0.002  # work over time available
FURTHEST_LIKELY = 2 * 366 * DAY


class LineLoad(NamedTuple):
    """Hours of processing, and working hours from the start to the last due time.

    An order with a choice of lines counts on the one that it leaves least full.
    """

    line: str
    orders: int
    work: float
    available: float


@dataclass(frozen=True)
class Summary:
    """`shortest` and `longest` are an order's name and hours. They and the due times are None with nothing to make."""

    orders: int
    products: int
    lines: tuple[LineLoad, ...]
    shortest: tuple[str, float] | None
    longest: tuple[str, float] | None
    first_due: Moment | None
    last_due: Moment | None
    warnings: tuple[str, ...]


def summarise(costing: Costing) -> Summary:
    tasks, loads = costing.tasks, _loads(costing)
    if not tasks:
        return Summary(0, 0, loads, None, None, None, None, ())
    hours: dict[str, float] = defaultdict(float)  # by batch, over its steps
    for task, time in zip(tasks, costing.hours.tolist(), strict=True):
        hours[task.batch.name] += time
    shortest, longest = (extreme(hours.items(), key=lambda entry: entry[1]) for extreme in (min, max))
    dues = sorted(task.order.due for task in tasks if task.is_first)
    return Summary(
        orders=len({task.order.name for task in tasks}),
        products=len(costing.products),
        lines=loads,
        shortest=shortest,
        longest=longest,
        first_due=dues[0],
        last_due=dues[-1],
        warnings=(*_about_times(costing, loads), *_about_dates(costing, dues), *_assumptions(costing)),
    )


def _loads(costing: Costing) -> tuple[LineLoad, ...]:
    lines = costing.lines
    available = np.array([max(0.0, line.due.max(initial=0.0) - line.available_from) for line in lines])
    hours: Hours = np.nan_to_num(np.array([line.hours for line in lines]).T, nan=np.inf, posinf=np.inf)
    choices = np.isfinite(hours).sum(axis=1)
    chosen = hours.argmin(axis=1)
    bound = np.flatnonzero(choices == 1)
    work = np.bincount(chosen[bound], hours[bound, chosen[bound]], len(lines)).astype(float)
    room = np.maximum(available, 1e-6)
    for index in sorted(np.flatnonzero(choices > 1), key=lambda index: (choices[index], -costing.hours[index])):
        chosen[index] = ((work + hours[index]) / room).argmin()
        work[chosen[index]] += hours[index, chosen[index]]
    counts = np.bincount(chosen, minlength=len(lines))
    return tuple(
        LineLoad(line.name, int(counts[at]), float(work[at]), float(available[at])) for at, line in enumerate(lines)
    )


def _about_times(costing: Costing, loads: tuple[LineLoad, ...]) -> list[str]:
    warnings, hours = [], costing.hours
    short = [costing.tasks[at].name for at in np.flatnonzero((hours > 0) & (hours < SHORTEST_LIKELY))]
    long = [costing.tasks[at].name for at in np.flatnonzero(hours > LONGEST_LIKELY)] if costing.book.dated else []
    if short:
        warnings.append(_("These orders take under a minute. Check the units: {orders}.", orders=listing(short, 5)))
    if long:
        text = _("These orders take over {time} each. Check the units: {orders}.")
        warnings.append(text.format(time=duration(LONGEST_LIKELY), orders=listing(long, 5)))
    if none := [costing.tasks[at].name for at in np.flatnonzero(hours == 0)]:
        warnings.append(_("These orders take no time at all: {orders}.", orders=listing(none, 5)))
    for load in loads:
        if load.available and load.work > MOST_LIKELY_LOAD * load.available:
            text = _(
                "The work is {times} times the time available up to the last due date. Check the units, and that "
                "the file holds only open orders.",
                times=short_number(load.work / load.available),
            )
            warnings.append(_("Line {line}: {text}", line=load.line, text=text) if len(loads) > 1 else text)
    work, available = sum(load.work for load in loads), sum(load.available for load in loads)
    if len(hours) > 4 and work < LEAST_LIKELY_LOAD * available:
        warnings.append(_("The work fills almost none of the time available. Check the units and the due dates."))
    return warnings


def _about_dates(costing: Costing, dues: list[Moment]) -> list[str]:
    start, last = costing.book.start, dues[-1]
    if start is None or not isinstance(last, datetime):
        return []
    warnings = []
    if 2 * (overdue := sum(isinstance(due, datetime) and due <= start for due in dues)) > len(dues):
        text = _(
            "{count} of {total} orders are due before the plan starts. Check the start, and that they are still open.",
            count=overdue,
            total=len(dues),
        )
        warnings.append(text)
    if last - start > FURTHEST_LIKELY:
        warnings.append(_("The last order is due over two years from the start. Check its date."))
    return warnings


def _assumptions(costing: Costing) -> list[str]:
    warnings, lines = [], costing.lines
    if len(costing.products) > 1 and not any(line.setups.hours.any() or line.setups.costs.any() for line in lines):
        warnings.append(_("No changeovers are given, so changing product is taken to need no time and no money."))
    tireless = [line.name for line in lines if not line.calendar.shifts] if costing.book.dated else []
    if tireless and len(lines) == 1:
        warnings.append(_("No shifts are given, so the line is taken to run day and night, every day."))
    elif tireless:
        text = _("These lines have no shifts, and are taken to run day and night: {lines}.", lines=listing(tireless))
        warnings.append(text)
    return warnings
