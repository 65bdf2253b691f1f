"""How far each line has got, if it followed the plan whenever it was not stopped."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from ...model.book import Order, OrderBook
from ...model.calendar import Clock, WorkingClock
from ...model.plan import Plan
from ...model.rules import tolerance
from ...model.schedule import Schedule
from .news import News, Stop


class Work(NamedTuple):
    """One step of the plan at the new start. `begins` is in working hours from then, so negative once it has begun."""

    order: Order
    line: str
    begins: float
    done: float
    is_changing: bool  # the changeover into it has begun, and its processing has not

    @property
    def is_open(self) -> bool:
        return self.done < self.order.quantity or (not self.order.quantity and self.begins >= 0)

    @property
    def is_in_progress(self) -> bool:
        return 0 < self.done < self.order.quantity

    @property
    def nearness(self) -> tuple[bool, float]:
        """Of several steps in progress on one line, the least is the likeliest to be running."""
        return self.begins >= 0, abs(self.begins)


def expected_work(plan: Plan, today: OrderBook, news: News) -> list[Work]:
    """In running order, line by line. Downtime in `today` that the plan did not know of is a stop too."""
    stops = [*news.stops]
    if today.dated:
        stops += [Stop(down.start, down.end) for down in today.calendar.downtime]
        stops += [Stop(down.start, down.end, line.name) for line in today.lines for down in line.downtime]
    only_line = len(plan.schedules) == len(today.all_lines) == 1  # which may have been named since
    work: list[Work] = []
    for schedule in plan.schedules:
        own = [stop for stop in stops if only_line or stop.line in ("", schedule.line.name)]
        work += _follow(schedule, own, news)
    return work


def _follow(schedule: Schedule, stops: Sequence[Stop], news: News) -> Iterator[Work]:
    """Nothing starts before its planned time, so idle time takes up a delay."""
    clock, slack = _clock(schedule, news), tolerance(schedule.costing)
    lost = _joined([(max(clock.hours(stop.start), 0.0), clock.hours(stop.end)) for stop in stops])

    def less_stops(hours: float) -> float:
        return hours - sum(min(hours, end) - start for start, end in lost if start < hours)

    now, ends = less_stops(clock.hours(news.start)), 0.0
    columns = (schedule.setup_starts.tolist(), schedule.setup_hours.tolist(), schedule.hours.tolist())
    for order, planned, setup, hours in zip(schedule.orders, *columns, strict=True):
        begins = max(ends, less_stops(planned)) + setup
        ends = begins + hours
        if begins >= now - slack:
            share = 0.0
        elif ends <= now + slack:
            share = 1.0
        else:
            share = (now - begins) / hours
        is_changing = not share and begins - setup < now - slack
        yield Work(order, schedule.line.name, begins - now, share * order.quantity, is_changing)


def _clock(schedule: Schedule, news: News) -> Clock:
    """The line's own axis, drawn out to the new start however late that is."""
    began = schedule.costing.book.start
    if began is None or not isinstance(news.start, datetime):
        return schedule.line.clock
    return WorkingClock(schedule.line.calendar, began, began, news.start, news.freeze)


def _joined(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    joined: list[tuple[float, float]] = []
    for start, end in sorted(span for span in spans if span[1] > span[0]):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end))
        else:
            joined.append((start, end))
    return joined


def corrected(steps: Sequence[Work], done: float) -> list[Work]:
    """One order's steps when `done` was made of it. What is not as expected goes to the earliest steps."""
    if abs(done - sum(step.done for step in steps)) <= 1e-9 * done:
        return list(steps)
    result = []
    for step in sorted(steps, key=lambda step: step.begins):
        share = step.order.quantity if done >= (1 - 1e-9) * step.order.quantity else done
        result.append(step._replace(done=share))
        done = max(0.0, done - share) if done - share > 1e-9 * share else 0.0
    return result
