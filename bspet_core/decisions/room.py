"""Where on one line an order fits, with the others kept in sequence and within their limits. Nothing here is priced."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..model.calendar import SAME_TIME, Hours
from ..model.costing import LineCosting
from ..model.eligibility import Flags
from ..model.schedule import Schedule
from ..solver.instance import Indices

FIRST, ABSENT = -1, -2  # in place of the order that leads into another


def work_done(line: LineCosting, sequence: Indices) -> Hours:
    """The hours of setups and processing up to the end of each order."""
    return np.cumsum(line.setups.hours[line.links(sequence)] + line.hours[sequence])


def soonest_ends(line: LineCosting, sequence: Indices) -> Hours:
    """The end times when nothing waits but for its release or its pin."""
    work = work_done(line, sequence)
    waits = np.maximum(line.ready[sequence] + line.hours[sequence] - work, line.available_from)
    return work + np.maximum.accumulate(waits)


def latest_ends(line: LineCosting, sequence: Indices, limits: Hours) -> Hours:
    """How late each order may end, so that neither it nor a later one passes its limit. `limits` is by order."""
    work = work_done(line, sequence)
    return work + np.minimum.accumulate((limits[sequence] - work)[::-1])[::-1]


class Openings(NamedTuple):
    """For a run of orders put before each order of a sequence, and after them all.

    `fits` is whether every order then keeps its limit and no frozen one is passed. `clean` is whether no forbidden
    changeover is added.
    """

    setup_hours: Hours
    soonest_start: Hours
    latest_start: Hours
    soonest_end: Hours
    fits: Flags
    clean: Flags

    @property
    def cuts(self) -> Indices:
        return np.flatnonzero(self.fits & self.clean).astype(np.int32)


@dataclass(frozen=True, eq=False)
class Room:
    """A line, and what a change to its plan must respect: no rule may be broken that is kept, or be broken further.

    The arrays are by order: when it ends now (-inf off this line), the hours by which it misses its latest end and its
    pin now, and the order before it. A `harmless` change makes no order late, and no late one later. The `urgent`
    orders must be on time, and the `excused` ones may end at any time.
    """

    line: LineCosting
    ends: Hours
    past_latest: Hours
    past_pin: Hours
    leaders: Indices
    harmless: bool = False
    urgent: tuple[int, ...] = ()
    excused: tuple[int, ...] = ()

    @classmethod
    def of(cls, schedule: Schedule, line: LineCosting | None = None, indices: Indices | None = None) -> "Room":
        """For `line` of another costing, `indices` gives each position's order there, or -1 if it has gone."""
        old, line = schedule.line, line or schedule.line
        indices = schedule.sequence if indices is None else indices
        stays = indices >= 0

        def by_order(values: Any, elsewhere: float) -> Any:
            column = np.full(len(line.hours), elsewhere)
            column[indices[stays]] = values[stays]
            return column

        return cls(
            line,
            ends=by_order(schedule.ends, -np.inf),
            past_latest=by_order(np.fmax(schedule.ends - old.latest[schedule.sequence], 0.0), 0.0),
            past_pin=by_order(np.fmax(schedule.starts - old.pinned[schedule.sequence], 0.0), 0.0),
            leaders=by_order(np.append(FIRST, np.where(stays, indices, ABSENT))[:-1], ABSENT),
        )

    @cached_property
    def limits(self) -> Hours:
        """The latest that each order may end."""
        line, urgent = self.line, list(self.urgent)
        limits = np.fmin(line.latest + self.past_latest, line.pinned + line.hours + self.past_pin)
        if self.harmless:
            limits = np.minimum(limits, np.maximum(line.due, self.ends))
        limits[urgent] = np.minimum(limits[urgent], line.due[urgent])
        limits[list(self.excused)] = np.inf
        return limits

    def holds(self, sequence: Indices) -> bool:
        in_time = soonest_ends(self.line, sequence) <= self.limits[sequence] + SAME_TIME
        return bool(in_time.all() and not self._barred(np.append(FIRST, sequence)[:-1], sequence).any())

    def openings(self, others: Indices, run: Indices) -> Openings:
        line, leaders = self.line, np.append(FIRST, others)
        ends, latest = soonest_ends(line, others), latest_ends(line, others, self.limits)
        setup_in = line.setups.hours[np.append(-1, line.state[others]), line.state[run[0]]]
        setup_out = line.setups.hours[line.state[run[-1]], line.state[others]]

        # The run by itself, counted from the start of its first order's processing.
        work = work_done(line, run)
        work += line.hours[run[0]] - work[0]
        unhindered = work + np.maximum.accumulate(line.ready[run] + line.hours[run] - work)
        start = np.maximum(np.append(line.available_from, ends) + setup_in, line.ready[run[0]])
        must_end = np.append(latest - line.hours[others] - setup_out, np.inf)
        must_start = np.minimum(must_end - work[-1], (self.limits[run] - work).min())

        end = np.maximum(start + work[-1], unhindered[-1])
        fits = (start <= must_start + SAME_TIME) & (end <= must_end + SAME_TIME)
        fits &= bool((unhindered <= self.limits[run] + SAME_TIME).all())
        fits[1:] &= np.logical_and.accumulate(ends <= self.limits[others] + SAME_TIME)
        can_end = line.ready[others] + line.hours[others] <= latest + SAME_TIME
        fits[:-1] &= np.logical_and.accumulate(can_end[::-1])[::-1]
        fits[: np.isin(line.frozen, others).sum()] = False

        barred = np.append(self._barred(leaders[:-1], others), False)
        clean = (barred.sum() == barred) & ~self._barred(leaders, run[:1])
        clean[:-1] &= ~self._barred(run[-1:], others)
        return Openings(setup_in, start, must_start, end, fits, clean)

    def _barred(self, leaders: Indices, followers: Indices) -> Flags:
        """Which of these changeovers are forbidden, and not in the plan already."""
        rows = np.where(leaders == FIRST, -1, self.line.state[leaders])
        return self.line.setups.forbidden[rows, self.line.state[followers]] & (self.leaders[followers] != leaders)
