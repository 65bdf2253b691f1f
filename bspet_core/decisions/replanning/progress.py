"""How far each task has got, if the lines followed the plan whenever they were not stopped."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np

from ...model.axis import Axis
from ...model.book import OrderBook
from ...model.calendar import HOUR, Clock, Moment, WorkingClock, joined_spans
from ...model.plan import Plan
from ...model.resources import handovers, resources_of
from ...model.rules import tolerance
from ...model.schedule import Schedule
from ...model.tasks import Task
from .news import News, Stop, known_stops


class Work(NamedTuple):
    """One task of the plan, at the new start.

    position: its place on its line.
    turn: its planned start, in real hours from the new start.
    begins: its line's working hours from the new start until it begins, so negative once it has.
    share: how much of it is done, from 0 to 1.
    is_changing: whether the changeover into it has begun, and its processing has not.
    wait_ends: if it is done, when the next step may start. None if that is at once.
    """

    task: Task
    line: str
    position: int
    turn: float
    begins: float
    share: float
    is_changing: bool
    wait_ends: Moment | None

    @property
    def is_in_progress(self) -> bool:
        return 0 < self.share < 1

    @property
    def nearness(self) -> tuple[bool, float]:
        """Of several tasks in progress on one line, the least is the likeliest to be running."""
        return self.begins >= 0, abs(self.begins)


def expected_work(plan: Plan, today: OrderBook, news: News) -> dict[str, Work]:
    """By task. Downtime in `today` that the plan did not know of is a stop too.

    Nothing starts before its planned time, so idle time takes up a delay. A task also waits for its previous step, and
    for the tool, crew or operators that it takes over.
    """
    stops = [*news.stops, *known_stops(today)]
    only_line = len(plan.schedules) == len(today.all_lines) == 1  # which may have been named since
    lines = [
        _Line(schedule, [stop for stop in stops if only_line or stop.line in ("", schedule.line.name)], news)
        for schedule in plan.schedules
    ]
    costing, slack, now = plan.costing, tolerance(plan.costing), _hours_until(news.start, plan.book)
    links, times, work = _links(plan), dict[int, dict[str, float]](), {}
    queue = sorted((turn, line.schedule.number, at) for line in lines for at, turn in enumerate(line.turns))
    for turn, number, at in queue:
        line, schedule = lines[number], plan.schedules[number]
        index, task, setup = int(schedule.sequence[at]), schedule.tasks[at], float(schedule.setup_hours[at])
        gates = (
            line.hours(times[link.task][link.event]) + setup * link.holds_setup
            for link in links.get(index, ())
            if link.task in times
        )
        begins = max(max(line.free, line.setup_starts[at]) + setup, -np.inf, *gates)
        line.free = ends = begins + float(schedule.hours[at])
        wait_ends = None
        if costing.is_linked:
            end, wait = line.real(ends), float(schedule.line.wait[index])
            times[index] = {"set_up": line.real(begins), "end": end, "waited": end + wait}
            wait_ends = _later(news.start, min(end - now, 0.0) + wait, plan.book)
        if begins >= line.now - slack:
            share = 0.0
        else:
            share = 1.0 if ends <= line.now + slack else (line.now - begins) / (ends - begins)
        was_changing = task.is_first and task.batch.begun is not None and task.batch.begun.setup_hours is not None
        is_changing = not share and (was_changing or begins - setup < line.now - slack)
        work[task.name] = Work(
            task, schedule.line.name, at, turn - now, begins - line.now, share, is_changing, wait_ends
        )
    return work


class _Line:
    """A line's running hours, which are its working hours less the stops. `free` is when its last task ends."""

    def __init__(self, schedule: Schedule, stops: Sequence[Stop], news: News) -> None:
        clock = _clock(schedule, news)
        spans = np.array([(clock.hours(stop.start), clock.hours(stop.end)) for stop in stops]).reshape(-1, 2).clip(0)
        stopped, restarted = joined_spans(spans[spans[:, 1] > spans[:, 0]]).T
        lost_before = np.cumsum(restarted - stopped) - (restarted - stopped)
        self._working = clock.axis
        self._running = Axis(np.append(0.0, restarted), np.concatenate([[0.0], stopped - lost_before, [np.inf]]))
        self.schedule, self.free = schedule, 0.0
        self.now = float(self._running.working(clock.hours(news.start)))
        self.setup_starts: list[float] = self._running.working(schedule.setup_starts).tolist()
        self.turns: list[float] = np.maximum.accumulate(schedule.line.clock.axis.real(schedule.starts)).tolist()

    def hours(self, real: float) -> float:
        return float(self._running.working(self._working.working(real)))

    def real(self, hours: float) -> float:
        """When work ends that ends at these running hours."""
        return float(self._working.real(self._running.real(hours, ending=True), ending=True))


def _clock(schedule: Schedule, news: News) -> Clock:
    """The line's own axis, drawn out to the new start however late that is."""
    began = schedule.costing.book.start
    if began is None or not isinstance(news.start, datetime):
        return schedule.line.clock
    return WorkingClock(schedule.line.calendar, began, began, news.start, news.freeze)


class _Link(NamedTuple):
    """Another task's `set_up`, `end` or `waited`, which holds back a task's processing, or its setup too."""

    task: int
    event: str
    holds_setup: bool = False


def _links(plan: Plan) -> dict[int, list[_Link]]:
    links: dict[int, list[_Link]] = defaultdict(list)
    for index in np.flatnonzero(~plan.costing.is_first).tolist():
        links[index].append(_Link(index - 1, "waited"))
    for resource in resources_of(plan.schedules) if plan.costing.shares_resources else ():
        event = "set_up" if resource.rule == "crew" else "end"
        for before, use in handovers(resource, 2 * tolerance(plan.costing)):
            links[use.tasks[0]].append(_Link(before.tasks[-1], event, holds_setup=resource.rule != "operators"))
    return links


def _hours_until(moment: Moment, book: OrderBook) -> float:
    if not isinstance(moment, datetime):
        return moment
    assert book.start
    return (_in_utc(moment, book) - _in_utc(book.start, book)) / HOUR


def _later(moment: Moment, hours: float, book: OrderBook) -> Moment | None:
    """None unless it is later. A date is rounded down to the second, so as to break no promise."""
    if hours < 1 / 3600 if book.dated else hours <= 1e-9:
        return None
    if not isinstance(moment, datetime):
        return moment + hours
    later = _in_utc(moment, book) + timedelta(seconds=int(hours * 3600 + 1e-3))
    return later.astimezone(book.calendar.zone).replace(tzinfo=None)


def _in_utc(moment: datetime, book: OrderBook) -> datetime:
    return moment.replace(tzinfo=book.calendar.zone).astimezone(UTC)
