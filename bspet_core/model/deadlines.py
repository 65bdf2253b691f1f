"""The tasks' due times, releases, pins and promises, in the working hours of one calendar."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from .book import OrderBook
from .calendar import DAY, HOUR, SAME_TIME, Calendar, Clock, Hours, Moment, NumericClock, WorkingClock
from .eligibility import Eligibility
from .setups import Setups
from .tasks import Task

MOST_LINKED_WEEKS = 52 * 30  # of calendar that is laid out for the waits of linked lines
FIRST_MINUTE = 1 / 60


class Deadlines(NamedTuple):
    """The fields of `LineCosting` that depend only on its calendar."""

    clock: Clock
    due: Hours
    release: Hours
    earliest: Hours
    latest: Hours
    pinned: Hours


def deadlines_on(calendar: Calendar, book: OrderBook, tasks: Sequence[Task], most_work: float) -> Deadlines:
    columns = [[getattr(task, name) for task in tasks] for name in ("due", "release", "latest_end", "pinned_start")]
    moments: set[Moment] = {moment for column in columns for moment in column if moment is not None}
    clock: Clock = NumericClock()
    if book.start is not None:
        edges = [book.start, *moments, *(line.available_from for line in book.lines)]
        dates = [edge for edge in edges if isinstance(edge, datetime)]
        clock = WorkingClock(calendar, book.start, min(dates), max(dates), most_work)
    known = {moment: clock.hours(moment) for moment in moments}
    due, release, latest, pinned = (np.array([known.get(moment) for moment in column], float) for column in columns)
    earliest = _earliest_ends(book, tasks, clock, due)
    return Deadlines(clock, due, np.fmax(release, 0.0), earliest, np.fmin(latest, np.inf), pinned)


def _earliest_ends(book: OrderBook, tasks: Sequence[Task], clock: Clock, due: Hours) -> Hours:
    """By Days ahead. It always allows the last working moment before the due time."""
    if (days := book.days_ahead) is None:
        return np.broadcast_to(-np.inf, len(tasks))

    def first_allowed(moment: Any) -> float:
        if book.start is None:
            return float(moment - 24 * days)
        if (moment - book.start) / HOUR <= 24 * days:
            return -np.inf
        limit: Any = moment - days * DAY
        hours = clock.hours(limit)
        # Work that ends as a pause begins has ended before the pause, and so before a limit that lies within it.
        return hours + FIRST_MINUTE * (clock.moment(hours + SAME_TIME / 2, ending=True) < limit)

    exempt = {task.batch.name for task in tasks if task.is_held or _has_begun(task)}
    limits = {moment: first_allowed(moment) for moment in {task.due for task in tasks}}
    ends = [limits[task.due] if task.is_last and task.batch.name not in exempt else -np.inf for task in tasks]
    return np.minimum(np.array(ends, float), due)


def _has_begun(task: Task) -> bool:
    order = task.order
    return task.is_begun or bool(task.batch.begun or order.made or order.next_step or any(s.made for s in order.steps))


def longest_plans(
    where: Eligibility, calendars: Sequence[Calendar], setups: Sequence[Setups], *, is_shared: bool
) -> dict[Calendar, float]:
    """For each calendar, the working hours after the last due time that any sensible plan stays within."""
    book, tasks = where.book, where.tasks
    longest = np.array([line.hours.max(initial=0.0) for line in setups])
    work = np.where(where.allowed, where.hours + longest[:, None], 0.0)
    weekly = np.array([calendar.weekly_hours for calendar in calendars])
    weeks = 0.0
    if book.dated and (is_shared or book.has_steps or book.crews or book.operators):
        # Linked lines may run one after another, and each hand-over may fall into a pause.
        steps = np.bincount(np.cumsum([task.is_first for task in tasks], dtype=int)).max(initial=1)
        waits = max((way.wait for task in tasks for way in task.ways), default=0.0)
        weeks = 2 * (work / weekly[:, None]).max(0).sum() + steps * (1 + waits / 168)
    most: dict[Calendar, float] = {}
    for calendar, own, hours in zip(calendars, work.sum(1).tolist(), weekly.tolist(), strict=True):
        most[calendar] = max(most.get(calendar, 0.0), own, min(weeks, MOST_LINKED_WEEKS) * hours)
    return most
