"""What would put a late order on time, and at what price: a move, another line, or overtime."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, time
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..language import _, listing
from ..model.book import Order
from ..model.calendar import HOUR, Moment, Overtime
from ..model.capacity import gives_costs
from ..model.costing import cost_book
from ..model.plan import Plan
from ..model.tasks import Task
from ..phrases import day, duration, last_day, when
from .arrangement import Arrangement
from .comparing import Slip, newly_late, price_of_change, slips
from .confidence import chance_by, percent
from .edits import pin, with_promise
from .overtime import Stretcher, closed_time, with_overtime
from .placing import OrderTasks

MOST_NAMED = 4  # stretches of overtime, or steps
MOST_OTHER_LINES = 5  # on which overtime is tried

Overtimes = dict[int, list[Overtime]]
Fit = Callable[[Arrangement, bool], Arrangement | None]
"""Puts the order on time within these limits, at the cheapest place if the flag is set."""


@dataclass(frozen=True, eq=False)
class Remedy:
    """One way to have an order on time that breaks no hard rule. `kind` is `move`, `line` or `overtime`.

    `overtime` is by line number. `arranged` has the remedy's sequences and times, and `plan` holds the order there too.
    """

    kind: str
    order: Order
    before: Plan
    arranged: Plan
    overtime: Mapping[int, list[Overtime]]

    @property
    def extra_cost(self) -> float:
        """The change in the plan's total cost. The book has no price for overtime itself."""
        return self.arranged.total_cost - self.before.total_cost

    @cached_property
    def newly_late(self) -> tuple[str, ...]:
        return newly_late(self.before, self.arranged)

    @cached_property
    def slipped(self) -> list[Slip]:
        """The orders that become late, and the late ones that become later."""
        return slips(self.before, self.arranged)

    @property
    def tasks(self) -> list[Task]:
        return [self.before.costing.tasks[index] for index in self.before.costing.tasks_of[self.order.name]]

    @property
    def promised(self) -> Moment:
        order = self.order
        return order.due if order.latest_end is None else min(order.due, order.latest_end)

    @cached_property
    def chance(self) -> float:
        """Of being ready by then, when times vary."""
        return chance_by(self.arranged, self.order.name, self.promised)

    @cached_property
    def plan(self) -> Plan:
        """With the order's due time as its latest end, so that the next search keeps it. A forecast is pinned."""
        order = self.order
        if order.forecast:
            return self.arranged
        return self.arranged.priced_by(cost_book(with_promise(self.arranged.book, order.name, self.promised)))

    def sentence(self) -> str:
        held = _("It is then pinned.") if self.order.forecast else _("Its due time becomes a promise.")
        chance = _("Chance of being on time: {chance}%.", chance=percent(self.chance))
        return " ".join([*self._actions(), self._price(), *self._consequences(), chance, held])

    def _actions(self) -> Iterator[str]:
        for number, spans in self.overtime.items():
            facts = {"time": duration(_hours(spans)), "when": listing(map(_span, spans), MOST_NAMED)}
            if line := self.arranged.costing.lines[number].name:
                yield _("Work {time} of overtime on {line}: {when}.", line=line, **facts)
            else:
                yield _("Work {time} of overtime: {when}.", **facts)
        if self.overtime and self.arranged.places == self.before.places:
            return
        steps = {step: self._start_of(step) for step in dict.fromkeys(task.step for task in self.tasks)}
        if len(steps) > 1:
            places = [_("{step} on {line} from {when}", step=step, **facts) for step, facts in steps.items()]
            yield _("Run {steps}.", steps=listing(places, MOST_NAMED))
        elif _changes_line(self.before, self.arranged):
            yield _("Make it on {line}, starting {when}.", **steps.popitem()[1])
        else:
            yield _("Move it to start {when}.", when=steps.popitem()[1]["when"])

    def _start_of(self, step: str) -> dict[str, Any]:
        """The lines of that step's batches, and when the first starts."""
        places = [self.arranged.places[task.name] for task in self.tasks if task.step == step]
        schedules = [(self.arranged.schedules[number], position) for number, position in places]
        start = min(schedule.line.clock.moment(schedule.starts[position]) for schedule, position in schedules)
        return {"line": listing(dict.fromkeys(schedule.line.name for schedule, _at in schedules)), "when": when(start)}

    def _price(self) -> str:
        price, is_money = price_of_change(self.before, self.arranged, self.extra_cost), gives_costs(self.before.book)
        return _("{price}, before overtime pay.", price=price) if self.overtime and is_money else f"{price}."

    def _consequences(self) -> Iterator[str]:
        if self.newly_late:
            yield _("Late instead: {orders}.", orders=listing(self.newly_late, 5))
        else:
            yield _("No other order becomes late.")
        if later := [slip.order for slip in self.slipped if slip.order not in self.newly_late]:
            yield _("Already late, and then later: {orders}.", orders=listing(later, 3))


def _hours(spans: list[Overtime]) -> float:
    return sum((span.end - span.start) / HOUR for span in spans)


def _span(span: Overtime) -> str:
    """`Fri 30 Apr 16:00–18:30`"""
    if span.end.date() == span.start.date():
        return f"{when(span.start)}–{span.end:%H:%M}"
    if span.end.time() == time(0) and last_day(span.end) == span.start.date():
        return _("{day} from {time} to midnight", day=day(span.start), time=f"{span.start:%H:%M}")
    return f"{when(span.start)} – {when(span.end, ending=True)}"


def _changes_line(before: Plan, after: Plan) -> bool:
    return any(after.places[name][0] != number for name, (number, _position) in before.places.items())


def remedies(plan: Plan, name: str) -> list[Remedy]:
    """The ways to have an order on time, with all its batches and steps; none if it is on time or cannot be saved.

    `name` is the order's, or that of any of its tasks. On its own lines and then on others: the cheapest move and, if
    that makes others late, the cheapest that delays nobody. Last, the least overtime that delays nobody. The other
    orders keep their sequence.
    """
    tasks = OrderTasks.of(plan, name)
    if not tasks.late:
        return []
    rescue, every_line = _Rescue(plan, tasks), list(range(len(plan.schedules)))
    others = [number for number in every_line if number not in rescue.lines]
    found = list(rescue.moves(rescue.lines))
    if any(plan.costing.lines[number].allowed[tasks.free].any() for number in others):
        elsewhere = rescue.moves(every_line if rescue.has_steps else others)
        found += [remedy for remedy in elsewhere if remedy.kind == "line" or not found]
    if not found and len(tasks.every) > 1 and not rescue.has_steps:
        found += rescue.moves(every_line)
    if overtime := rescue.overtime(harmless=True):
        return [*found, overtime]
    if found:
        return found
    last_resorts = (
        partial(rescue.overtime_elsewhere, others, harmless=True),
        partial(rescue.overtime, harmless=False),
        partial(rescue.overtime_elsewhere, others, harmless=False),
    )
    return next(([remedy] for attempt in last_resorts if (remedy := attempt())), [])


class _Rescue:
    """The search for one order's remedies. `lines` are those that its late batches are on."""

    def __init__(self, plan: Plan, tasks: OrderTasks) -> None:
        self.plan, self.tasks, self._arranged = plan, tasks, Arrangement.of(plan)
        self.order = plan.costing.tasks[tasks.every[0]].order
        self.lines: list[int] = np.unique(self._arranged.line_of[tasks.late]).tolist()
        self.has_steps = not plan.costing.is_last[tasks.every].all()

    def _required(self, *, harmless: bool) -> Arrangement:
        return self._arranged.requiring(on_time=self.tasks.every, harmless=harmless)

    def moves(self, lines: list[int]) -> Iterator[Remedy]:
        for harmless in (False, True):
            if not (placed := self.tasks.moved(self._required(harmless=harmless), lines)):
                return
            stays = np.isin(placed.line_of[self.tasks.late], self.lines).all()
            yield (remedy := self._remedy("move" if stays else "line", placed, {}))
            if not remedy.newly_late:
                return

    def overtime(self, *, harmless: bool) -> Remedy | None:
        """On its own lines. Of linked lines, the one with most of its work is the last to do without."""
        arranged, overtime = self._required(harmless=harmless), Overtimes()
        lines, line_of = self.plan.costing.lines, arranged.line_of
        work = {
            at: sum(lines[at].hours[index] for index in self.tasks.late if line_of[index] == at) for at in self.lines
        }
        for group in [sorted(work, key=work.__getitem__)] if arranged.is_linked else [[at] for at in self.lines]:
            if not (found := self._least(arranged.watching(group), group, partial(self._on_its_lines, group))):
                return None
            arranged, overtime = found[1], overtime | found[0]
        return self._remedy("overtime", arranged, overtime) if overtime else None  # with none, a move is enough

    def overtime_elsewhere(self, lines: list[int], *, harmless: bool) -> Remedy | None:
        """On whichever of its fastest other lines needs least."""
        hours = {at: np.fmin.reduce(self.plan.costing.lines[at].hours[self.tasks.late]) for at in lines}
        fastest = sorted((number for number in lines if np.isfinite(hours[number])), key=hours.__getitem__)
        options = [
            found
            for number in fastest[:MOST_OTHER_LINES]
            if (found := self._least(self._required(harmless=harmless), [number], partial(self._on_another, number)))
        ]
        if not options:
            return None
        overtime, fitted = min(options, key=lambda option: sum(map(_hours, option[0].values())))
        return self._remedy("overtime" if overtime else "line", fitted, overtime)

    def _least(self, arranged: Arrangement, lines: list[int], fit: Fit) -> tuple[Overtimes, Arrangement] | None:
        """The least overtime with which `fit` finds a place, and the cheapest place then.

        Each of the lines in turn gets the least that will do, while those after it work all their closed time.
        """
        start, due = self.plan.book.start, self.order.due
        if not (start and isinstance(due, datetime) and start < due):
            return None
        closed = {number: closed_time(self.plan.costing.lines[number], start, due) for number in lines}
        stretchers = {number: Stretcher(self.plan.costing, number, arranged.limits[number]) for number in lines}
        for number in lines[1:]:
            arranged = arranged.with_limits(number, stretchers[number].stretched(closed[number]))
        overtime = {}
        for number, stretcher in stretchers.items():
            changed = partial(arranged.with_limits, number)
            spans = stretcher.least(closed[number], lambda limits: bool(fit(changed(limits), False)))  # noqa: B023
            if spans is None:
                return None
            arranged, overtime[number] = changed(stretcher.stretched(spans)), spans
        fitted = fit(arranged, True)
        return ({number: spans for number, spans in overtime.items() if spans}, fitted) if fitted else None

    def _on_its_lines(self, lines: list[int], arranged: Arrangement, priced: bool) -> Arrangement | None:
        """Where it is, or else moved within those lines."""
        here = OrderTasks(
            *([index for index in tasks if self._arranged.line_of[index] in lines] for tasks in self.tasks)
        )
        return arranged if arranged.keeps_limits else here.moved(arranged, lines, priced=priced)

    def _on_another(self, number: int, arranged: Arrangement, priced: bool) -> Arrangement | None:
        return self.tasks.moved(arranged, [number, *(self.lines if self.has_steps else ())], priced=priced)

    def _remedy(self, kind: str, placed: Arrangement, overtime: Overtimes) -> Remedy:
        book = self.plan.book
        for number, spans in overtime.items():
            book = with_overtime(book, number, spans)
        arranged = placed.plan().priced_by(cost_book(book)) if overtime else placed.plan()
        if self.order.forecast:  # it has no latest end to hold it
            arranged = pin(arranged, [self.order.name])
        return Remedy(kind, self.order, self.plan, arranged, overtime)
