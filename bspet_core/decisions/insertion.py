"""Where on one line a task can be inserted, with the others kept in sequence and within their limits.

All places are checked at once, from each task's soonest and latest end. Nothing here is priced.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..model.calendar import SAME_TIME, Hours
from ..model.costing import Costing, LineCosting
from ..model.eligibility import Flags
from ..model.schedule import Schedule
from ..solver.instance import Indices

FIRST, ABSENT = -1, -2  # in place of the task that leads into another


def work_done(line: LineCosting, sequence: Indices) -> Hours:
    """The hours of setups and processing up to the end of each task."""
    return np.cumsum(line.setups.hours[line.links(sequence)] + line.hours[sequence])


def soonest_ends(line: LineCosting, sequence: Indices) -> Hours:
    """The end times when nothing waits but for its release or its pin."""
    work = work_done(line, sequence)
    waits = np.maximum(line.ready[sequence] + line.hours[sequence] - work, line.available_from)
    return work + np.maximum.accumulate(waits)


def latest_ends(line: LineCosting, sequence: Indices, limits: Hours) -> Hours:
    """How late each task may end, so that neither it nor a later one passes its limit. `limits` is by task."""
    work = work_done(line, sequence)
    return work + np.minimum.accumulate((limits[sequence] - work)[::-1])[::-1]


class Openings(NamedTuple):
    """For a run of tasks that is inserted before each task of a sequence, and after them all.

    setup_hours: the changeover into the run.
    soonest_start, latest_start, soonest_end: of the run's processing.
    fits: whether every task then keeps its limit, and no frozen one is passed.
    clean: whether no forbidden changeover is added.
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


def keeping_days_ahead(line: LineCosting, ends: Hours) -> LineCosting:
    """The line with Days ahead turned into releases, so that it gives way no further than it does at these ends."""
    if np.isneginf(line.earliest).all():
        return line
    earliest = np.minimum(np.minimum(line.earliest, line.latest), np.where(np.isfinite(ends), ends, np.inf))
    release = np.fmax(line.release, earliest - line.hours)
    return replace(line, release=release, earliest=np.full_like(release, -np.inf))


@dataclass(frozen=True, eq=False)
class LineLimits:
    """What a change must respect on one line: it breaks no rule that the plan keeps, and makes no broken one worse.

    The arrays are by task.

    ends: when it ends in the plan; -inf off this line.
    past_latest, past_pin: the hours by which it misses its latest end and its pin in the plan.
    leaders: the task before it in the plan.
    is_last: whether it is its batch's last step, and so can be late.
    harmless: whether no order may become late, and no late one later.
    urgent, excused: the tasks that must be on time, and those that may end at any time.
    frozen: the frozen tasks that other lines could hold up, and must not.
    overruled: the rules that may be broken after all: `latest_end`, `pinned_start` or `changeover`.
    """

    line: LineCosting
    ends: Hours
    past_latest: Hours
    past_pin: Hours
    leaders: Indices
    is_last: Flags
    harmless: bool = False
    urgent: tuple[int, ...] = ()
    excused: tuple[int, ...] = ()
    frozen: tuple[int, ...] = ()
    overruled: tuple[str, ...] = ()

    @classmethod
    def of(cls, schedule: Schedule, costing: Costing | None = None, indices: Indices | None = None) -> "LineLimits":
        """For another `costing` of the same lines, `indices` gives each position's task there, or -1 if it has gone."""
        costing, old = costing or schedule.costing, schedule.line
        line, indices = costing.lines[schedule.number], schedule.sequence if indices is None else indices
        stays = indices >= 0

        def by_task(values: Any, elsewhere: float) -> Any:
            column = np.full(len(line.hours), elsewhere)
            column[indices[stays]] = values[stays]
            return column

        ends = by_task(schedule.ends, -np.inf)
        return cls(
            keeping_days_ahead(line, ends),
            ends,
            past_latest=by_task(np.fmax(schedule.ends - old.latest[schedule.sequence], 0.0), 0.0),
            past_pin=by_task(np.fmax(schedule.starts - old.pinned[schedule.sequence], 0.0), 0.0),
            leaders=by_task(np.append(FIRST, np.where(stays, indices, ABSENT))[:-1], ABSENT),
            is_last=costing.is_last,
            frozen=tuple(line.frozen[np.isfinite(ends[line.frozen])].tolist()) if costing.is_linked else (),
        )

    @cached_property
    def latest(self) -> Hours:
        """The latest that each task may end."""
        line, urgent, frozen = self.line, list(self.urgent), list(self.frozen)
        latest = np.full_like(self.ends, np.inf) if "latest_end" in self.overruled else line.latest + self.past_latest
        if "pinned_start" not in self.overruled:
            latest = np.fmin(latest, line.pinned + line.hours + self.past_pin)
            latest[frozen] = np.minimum(latest[frozen], self.ends[frozen])
        due = np.where(self.is_last, line.due, np.inf)
        if self.harmless:
            latest = np.minimum(latest, np.maximum(due, self.ends))
        latest[urgent] = np.minimum(latest[urgent], due[urgent])
        latest[list(self.excused)] = np.inf
        return latest

    def between(self, release: Hours, latest: Hours) -> "LineLimits":
        """With these earliest starts and latest ends in place of its own, so that it can stand for a linked line."""
        unpinned = replace(self.line, release=release, latest=latest, pinned=np.full_like(latest, np.nan))
        none, overruled = np.zeros_like(latest), tuple(set(self.overruled) & {"changeover"})
        return LineLimits(unpinned, self.ends, none, none, self.leaders, self.is_last, overruled=overruled)

    def are_met(self, sequence: Indices, ends: Hours) -> bool:
        """Whether these ends of the sequence's tasks are in time."""
        return bool((ends <= self.latest[sequence] + SAME_TIME).all())

    def forbids(self, sequence: Indices) -> bool:
        """Whether it has a forbidden changeover that the plan has not."""
        return bool(self._barred(np.append(FIRST, sequence)[:-1], sequence).any())

    def openings(self, others: Indices, run: Indices) -> Openings:
        """Every place for `run` among `others`."""
        line, leaders = self.line, np.append(FIRST, others)
        ends, latest = soonest_ends(line, others), latest_ends(line, others, self.latest)
        setup_in = line.setups.hours[np.append(-1, line.state[others]), line.state[run[0]]]
        setup_out = line.setups.hours[line.state[run[-1]], line.state[others]]

        # The run by itself, counted from the start of its first task's processing.
        work = work_done(line, run)
        work += line.hours[run[0]] - work[0]
        unhindered = work + np.maximum.accumulate(line.ready[run] + line.hours[run] - work)
        start = np.maximum(np.append(line.available_from, ends) + setup_in, line.ready[run[0]])
        must_end = np.append(latest - line.hours[others] - setup_out, np.inf)
        must_start = np.minimum(must_end - work[-1], (self.latest[run] - work).min())

        end = np.maximum(start + work[-1], unhindered[-1])
        fits = (start <= must_start + SAME_TIME) & (end <= must_end + SAME_TIME)
        fits &= bool((unhindered <= self.latest[run] + SAME_TIME).all())
        fits[1:] &= np.logical_and.accumulate(ends <= self.latest[others] + SAME_TIME)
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
        is_new = (self.leaders[followers] != leaders) & ("changeover" not in self.overruled)
        return self.line.setups.forbidden[rows, self.line.state[followers]] & is_new
