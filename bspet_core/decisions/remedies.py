"""What would put a late order on time, and at what price: a move, another line, or overtime."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, time
from functools import cached_property, partial

import numpy as np

from ..language import _, listing
from ..model.book import Order
from ..model.calendar import HOUR, Moment, Overtime
from ..model.costing import cost_book
from ..model.plan import Plan
from ..phrases import day, duration, last_day, money, when
from .confidence import chance_by, percent
from .edits import pin, with_promise
from .overtime import Stretcher, closed_time, with_overtime
from .placing import Batches, Placer, Slip, batches_by_name, newly_late, slips
from .room import Room

MOST_SPANS_NAMED = 4
MOST_OTHER_LINES = 5  # on which overtime is tried

Fit = Callable[[Room, bool], Placer | None]
"""Places the order given a line's room, at the cheapest place if the flag is set."""


@dataclass(frozen=True, eq=False)
class Remedy:
    """One way to have an order on time that breaks no hard rule. `kind` is `move`, `line` or `overtime`.

    `overtime` is by line number. `arranged` has the remedy's sequences and times, and `plan` holds the order there too.
    """

    kind: str
    batches: tuple[Order, ...]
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
    def overtime_hours(self) -> float:
        return sum(map(_hours, self.overtime.values()))

    @property
    def promised(self) -> Moment:
        order = self.batches[0]
        return order.due if order.latest_end is None else min(order.due, order.latest_end)

    @cached_property
    def chance(self) -> float:
        """Of being ready by then, when times vary."""
        return chance_by(self.arranged, self.batches[0].whole_name, self.promised)

    @cached_property
    def plan(self) -> Plan:
        """With the order's due time as its latest end, so that the next search keeps it. A forecast is pinned."""
        order = self.batches[0]
        if order.forecast:
            return self.arranged
        return self.arranged.priced_by(cost_book(with_promise(self.arranged.book, order.whole_name, self.promised)))

    def sentence(self) -> str:
        held = _("It is then pinned.") if self.batches[0].forecast else _("Its due time becomes a promise.")
        chance = _("Chance of being on time: {chance}%.", chance=percent(self.chance))
        return " ".join([*self._actions(), self._price(), *self._consequences(), chance, held])

    def _actions(self) -> Iterator[str]:
        for number, spans in self.overtime.items():
            facts = {"time": duration(_hours(spans)), "when": listing(map(_span, spans), MOST_SPANS_NAMED)}
            if line := self.arranged.costing.lines[number].name:
                yield _("Work {time} of overtime on {line}: {when}.", line=line, **facts)
            else:
                yield _("Work {time} of overtime: {when}.", **facts)
        if self.overtime and self.arranged.places == self.before.places:
            return
        starts, lines = [], []
        for batch in self.batches:
            number, position = self.arranged.places[batch.name]
            line_costing = self.arranged.costing.lines[number]
            starts.append(line_costing.clock.moment(self.arranged.schedules[number].starts[position]))
            lines.append(line_costing.name)
        start = when(min(starts))
        if any(self.arranged.places[batch.name][0] != self.before.places[batch.name][0] for batch in self.batches):
            yield _("Make it on {line}, starting {when}.", line=listing(dict.fromkeys(lines)), when=start)
        else:
            yield _("Move it to start {when}.", when=start)

    def _price(self) -> str:
        amount = money(abs(self.extra_cost), self.before.book.currency)
        if round(self.extra_cost, 2) > 0:
            price = _("The plan costs {amount} more", amount=amount)
        elif round(self.extra_cost, 2) < 0:
            price = _("The plan costs {amount} less", amount=amount)
        else:
            price = _("The plan costs the same")
        return _("{price}, before overtime pay.", price=price) if self.overtime else f"{price}."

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


def remedies(plan: Plan, name: str) -> list[Remedy]:
    """The ways to have this order, with all its batches, on time; none if it is on time or cannot be saved.

    On its own line and then on another: the cheapest move and, if that makes others late, the cheapest that delays
    nobody. Last, the least overtime that delays nobody. The other orders keep their sequence.
    """
    batches = Batches.of(plan, batches_by_name(plan.costing).get(name, []))
    if not batches.late:
        return []
    rescue = _Rescue(plan, batches)
    others = [number for number in range(len(plan.schedules)) if number not in rescue.lines]
    found = [*rescue.moves("move", rescue.lines), *rescue.moves("line", others)]
    if not found and len(batches.every) > 1:
        found += rescue.moves("line", list(range(len(plan.schedules))))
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
    def __init__(self, plan: Plan, batches: Batches) -> None:
        self.plan, self.batches, self._placer = plan, batches, Placer.of(plan)
        self.orders = tuple(plan.costing.orders[index] for index in batches.every)
        self.lines = sorted({plan.places[plan.costing.orders[index].name][0] for index in batches.late})

    def moves(self, kind: str, lines: list[int]) -> Iterator[Remedy]:
        for harmless in (False, True):
            placed = self.batches.moved(self._placer.requiring(on_time=self.batches.every, harmless=harmless), lines)
            if not placed:
                return
            yield (remedy := self._remedy(kind, placed, {}))
            if not remedy.newly_late:
                return

    def overtime(self, *, harmless: bool) -> Remedy | None:
        """On each line where it is late."""
        placer, overtime = self._placer.requiring(on_time=self.batches.every, harmless=harmless), {}
        for number in self.lines:
            if not (found := self._least(placer, number, partial(self._on_its_line, number))):
                return None
            overtime[number], fitted = found
            placer = placer.with_line(number, fitted.rooms[0], fitted.sequences[0])
        overtime = {number: spans for number, spans in overtime.items() if spans}
        return self._remedy("overtime", placer, overtime) if overtime else None  # with none, a move is enough

    def overtime_elsewhere(self, lines: list[int], *, harmless: bool) -> Remedy | None:
        """On whichever of its fastest other lines needs least."""
        placer, index = self._placer.requiring(on_time=self.batches.every, harmless=harmless), self.batches.late[0]
        hours = {number: placer.rooms[number].line.hours[index] for number in lines}
        fastest = sorted((number for number in lines if np.isfinite(hours[number])), key=hours.__getitem__)
        options = [
            (number, *found)
            for number in fastest[:MOST_OTHER_LINES]
            if (found := self._least(placer, number, partial(self._on_another_line, placer, number)))
        ]
        if not options:
            return None
        number, spans, fitted = min(options, key=lambda option: _hours(option[1]))
        return self._remedy("overtime", fitted, {number: spans})

    def _least(self, placer: Placer, number: int, fit: Fit) -> tuple[list[Overtime], Placer] | None:
        """The least overtime on that line with which `fit` finds a place, and the cheapest place then."""
        start, due, room = self.plan.book.start, self.orders[0].due, placer.rooms[number]
        if not (start and isinstance(due, datetime) and start < due):
            return None
        stretcher = Stretcher(self.plan.costing, room)
        spans = stretcher.least(closed_time(room.line, start, due), lambda room: fit(room, False) is not None)
        if spans is None or not (fitted := fit(stretcher.stretched(spans), True)):
            return None
        return spans, fitted

    def _on_its_line(self, number: int, room: Room, priced: bool) -> Placer | None:
        """That line alone with the order on time in `room`: where it is, or else moved."""
        sequence = self._placer.sequences[number]
        alone = Placer(self.plan.costing, (room,), (sequence,))
        here = Batches(*([index for index in indices if index in sequence] for indices in self.batches))
        return here.moved(alone, priced=priced) if alone.failing else alone

    def _on_another_line(self, placer: Placer, number: int, room: Room, priced: bool) -> Placer | None:
        return self.batches.moved(placer.with_line(number, room, placer.sequences[number]), [number], priced=priced)

    def _remedy(self, kind: str, placer: Placer, overtime: Mapping[int, list[Overtime]]) -> Remedy:
        book, order = self.plan.book, self.orders[0]
        for number, spans in overtime.items():
            book = with_overtime(book, number, spans)
        arranged = (replace(placer, costing=cost_book(book)) if overtime else placer).plan()
        if order.forecast:  # it has no latest end to hold it
            arranged = pin(arranged, [order.whole_name])
        return Remedy(kind, self.orders, self.plan, arranged, overtime)
