"""Putting orders into a plan without rearranging its others, and what that does to them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..model.book import Order
from ..model.costing import Costing
from ..model.plan import Plan
from ..model.run import Run
from ..sequencer import Sequencer
from ..solver.instance import Indices
from ..solver.problem import Sequences
from .room import Openings, Room, soonest_ends

MOST_PRICED = 400  # places on a line, the latest first


@dataclass(frozen=True, eq=False)
class Placer:
    """`sequences` are each line's orders, frozen ones included. Methods that place give None where nothing fits."""

    costing: Costing
    rooms: tuple[Room, ...]
    sequences: Sequences
    seed: int = 0

    @classmethod
    def of(cls, plan: Plan, costing: Costing | None = None) -> "Placer":
        """The plan, or as much of it as is left in another `costing` of the same lines."""
        costing, rooms, sequences = costing or plan.costing, [], []
        for line, schedule in zip(costing.lines, plan.schedules, strict=True):
            indices = np.array([costing.index.get(name, -1) for name in schedule.names], np.int32)
            stays = indices >= 0
            stays[stays] = line.allowed[indices[stays]]
            sequences.append(indices[stays])
            rooms.append(Room.of(schedule, line, np.where(stays, indices, -1)))
        return cls(costing, tuple(rooms), tuple(sequences), plan.run.seed)

    def requiring(self, *, on_time: Iterable[int] = (), harmless: bool = False) -> "Placer":
        urgent = tuple(on_time)
        return replace(self, rooms=tuple(replace(room, urgent=urgent, harmless=harmless) for room in self.rooms))

    def excusing(self, orders: Sequence[int]) -> "Placer":
        return replace(self, rooms=tuple(replace(room, excused=(*room.excused, *orders)) for room in self.rooms))

    def hurrying(self, orders: Sequence[int]) -> "Placer":
        """With these orders timed as early as their places allow, whatever that costs."""
        rooms = []
        for room, sequence in zip(self.rooms, self.sequences, strict=True):
            latest, hurried = room.line.latest.copy(), np.isin(sequence, orders)
            latest[sequence[hurried]] = soonest_ends(room.line, sequence)[hurried]
            rooms.append(replace(room, line=replace(room.line, latest=latest)))
        return replace(self, rooms=tuple(rooms))

    def with_line(self, number: int, room: Room, sequence: Indices) -> "Placer":
        rooms, sequences = list(self.rooms), list(self.sequences)
        rooms[number], sequences[number] = room, sequence
        return replace(self, rooms=tuple(rooms), sequences=tuple(sequences))

    def only(self, numbers: Sequence[int]) -> "Placer":
        """These lines alone, numbered afresh."""
        rooms = tuple(self.rooms[number] for number in numbers)
        return replace(self, rooms=rooms, sequences=tuple(self.sequences[number] for number in numbers))

    def without(self, orders: Sequence[int]) -> "Placer":
        return replace(self, sequences=tuple(sequence[~np.isin(sequence, orders)] for sequence in self.sequences))

    def inserting(self, number: int, cut: int, run: Sequence[int]) -> "Placer":
        return self.with_line(number, self.rooms[number], np.insert(self.sequences[number], cut, run))

    @cached_property
    def failing(self) -> list[int]:
        """The lines that pass a limit or have a new forbidden changeover, which taking an order out can cause."""
        return [number for number, room in enumerate(self.rooms) if not room.holds(self.sequences[number])]

    def place(self, run: Sequence[int], lines: Iterable[int] | None = None, *, priced: bool = True) -> "Placer | None":
        """The orders together, where they cost least; failing that, one by one where each ends soonest."""
        lines = range(len(self.rooms)) if lines is None else list(lines)
        places = [
            (number, cut)
            for number, openings in self._openings(run, lines)
            for cut in openings.cuts[::-1][: MOST_PRICED if priced else 1].tolist()
        ]
        if places:
            number, cut = min(places, key=lambda place: self._extra(run, *place)) if priced else places[0]
            return self.inserting(number, cut, run)
        return self.place_soonest(run, lines) if len(run) > 1 else None

    def place_soonest(self, orders: Sequence[int], lines: Iterable[int] | None = None) -> "Placer | None":
        placer, lines = self, range(len(self.rooms)) if lines is None else list(lines)
        for index in orders:
            places = []
            for number, openings in placer._openings([index], lines):
                passed = np.flatnonzero(np.isin(placer.sequences[number], orders)).max(initial=-1)
                # Behind those already placed. Of equal ends the last, which disturbs fewest.
                if len(cuts := openings.cuts[openings.cuts > passed][::-1]):
                    cut = int(cuts[openings.soonest_end[cuts].argmin()])
                    places.append((self.rooms[number].line.clock.elapsed(openings.soonest_end[cut]), number, cut))
            if not places:
                return None
            _end, number, cut = min(places)
            placer = placer.inserting(number, cut, [index])
        return None if placer.failing else placer

    def _openings(self, run: Sequence[int], lines: Iterable[int]) -> Iterator[tuple[int, Openings]]:
        indices = np.array(run, np.int32)
        for number in lines:
            room = self.rooms[number]
            if room.line.allowed[indices].all() and self.failing in ([], [number]):
                yield number, room.openings(self.sequences[number], indices)

    @cached_property
    def _sequencer(self) -> Sequencer:
        lines = tuple(replace(room.line, latest=np.minimum(room.line.latest, room.limits)) for room in self.rooms)
        return Sequencer(replace(self.costing, lines=lines))

    @cached_property
    def _free(self) -> Sequences:
        return tuple(self.sequences[number][len(room.line.frozen) :] for number, room in enumerate(self.rooms))

    @cached_property
    def _prices(self) -> list[tuple[float, float]]:
        return [self._price(number, sequence) for number, sequence in enumerate(self._free)]

    def _price(self, number: int, sequence: Indices) -> tuple[float, float]:
        if not len(sequence):
            return 0.0, 0.0
        price = self._sequencer.pricer.price(number, sequence)
        return price.late_weight, price.cost

    def _extra(self, run: Sequence[int], number: int, cut: int) -> tuple[float, float]:
        """What the run adds there by the book's goal: the weight of late orders, and then the cost."""
        free, at = self._free[number], cut - len(self.rooms[number].line.frozen)
        late, cost = self._price(number, np.concatenate([free[:at], np.array(run, np.int32), free[at:]]))
        late_before, cost_before = self._prices[number]
        return round(late - late_before, 6), round(cost - cost_before, 6)

    def plan(self) -> Plan:
        """In the cheapest timing that keeps the limits."""
        return self._sequencer.plan(self._free, Run("manual", self.seed)).priced_by(self.costing)


class Batches(NamedTuple):
    """What a plan makes of one order: `every` batch, those that are `late`, and those `free` of a pin or a freeze."""

    every: list[int]
    late: list[int]
    free: list[int]

    @classmethod
    def of(cls, plan: Plan, every: list[int]) -> "Batches":
        orders, late = plan.costing.orders, []
        for index in every:
            number, position = plan.places[orders[index].name]
            if plan.schedules[number].lateness[position] > 0:
                late.append(index)
        return cls(every, late, [index for index in every if not is_held(orders[index])])

    def moved(self, placer: Placer, lines: Sequence[int] | None = None, *, priced: bool = True) -> Placer | None:
        """With the late batches moved to where `placer` lets them be, or if need be all the free ones."""
        late = [index for index in self.late if index in self.free]
        for run in [late] if late == self.free else [late, self.free]:
            if run and (placed := placer.without(run).place(run, lines, priced=priced)):
                return placed
        return None


def is_held(order: Order) -> bool:
    return bool(order.frozen) or order.pinned_start is not None


def batches_by_name(costing: Costing) -> dict[str, list[int]]:
    """All the batches of an order, under its own name and under each of theirs."""
    batches: dict[str, list[int]] = {}
    for index, order in enumerate(costing.orders):
        batches[order.name] = batches.setdefault(order.whole_name, [])
        batches[order.name].append(index)
    return batches


class Slip(NamedTuple):
    order: str
    hours: float  # working hours later against its due time than it was


def slips(before: Plan, after: Plan) -> list[Slip]:
    """The orders that become late in `after`, or later than they were, worst first."""
    was, found = _late_orders(before), []
    for name, (end, hours) in _late_orders(after).items():
        old_end, old_hours = was.get(name, (-np.inf, 0.0))
        if end > old_end + 1e-6:
            found.append(Slip(name, max(hours - old_hours, 0.0)))
    return sorted(found, key=lambda slip: -slip.hours)


def newly_late(before: Plan, after: Plan) -> tuple[str, ...]:
    was = _late_orders(before)
    return tuple(name for name in _late_orders(after) if name not in was)


def _late_orders(plan: Plan) -> dict[str, tuple[float, float]]:
    """Each late order's end in real hours from the start, and its working hours late, by its last batch."""
    late: dict[str, tuple[float, float]] = {}
    for schedule in plan.schedules:
        for position in np.flatnonzero(schedule.lateness > 0).tolist():
            name = schedule.orders[position].whole_name
            found = schedule.line.clock.elapsed(schedule.ends[position]), float(schedule.lateness[position])
            late[name] = max(found, late.get(name, found))
    return late
