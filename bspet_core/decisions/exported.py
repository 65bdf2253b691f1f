"""The plan that an export holds, with its own lines, sequences and times."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime

import numpy as np

from ..model.calendar import Clock, Moment
from ..model.costing import Costing
from ..model.plan import Plan
from ..model.resources import turns_of
from ..model.rules import tolerance
from ..model.schedule import Schedule
from ..networks import needs_network
from ..sequencer import Sequencer, retime
from ..solver.problem import Draft


def exported_plan(costing: Costing, running: Mapping[str, Iterable[str]], ends: Mapping[str, Moment]) -> Plan:
    """`running` has each line's order names, and `ends` each order's end, as the Schedule sheet gives them.

    Where the export's book was edited afterwards, an order that no longer fits ends as soon as it can, and one that
    the schedule lacks goes in by its due time.
    """
    plan = retime(costing, running, "imported")
    if needs_network(costing):
        return _network_as_written(plan, ends)
    return Plan.of([_timed_as_written(schedule, ends) for schedule in plan.schedules], plan.run)


def _hours(clock: Clock, end: Moment, expected: float) -> float:
    """A cell does not say which of autumn's two repeated hours it means, so it is the one nearer to `expected`."""
    readings = [end.replace(fold=fold) for fold in (0, 1)] if isinstance(end, datetime) else [end]
    return min(map(clock.hours, readings), key=lambda hours: abs(hours - expected))


def _network_as_written(plan: Plan, written: Mapping[str, Moment]) -> Plan:
    sequencer, dated, rounding = Sequencer(plan.costing), plan.book.dated, 2 * tolerance(plan.costing)
    ends = np.empty(len(plan.ends))
    for schedule in plan.schedules:
        clock, given = schedule.line.clock, [written.get(name) for name in schedule.names]
        hours = [
            np.nan if end is None or isinstance(end, datetime) != dated else _hours(clock, end, cheapest)
            for end, cheapest in zip(given, schedule.ends, strict=True)
        ]
        ends[schedule.sequence] = np.where(np.isnan(hours), schedule.ends, hours)
    turns = turns_of(replace(plan, ends=ends[plan.sequence]).schedules, rounding)
    draft = Draft(tuple(schedule.sequence for schedule in plan.schedules), turns)
    cheapest = sequencer.timer.timed(draft)
    # A cell holds whole seconds, which must not open a gap or make an order late.
    if np.allclose(cheapest.ends, ends, rtol=0, atol=rounding):
        return sequencer.plan_of(cheapest, plan.run)
    return sequencer.plan_of(sequencer.timer.at_ends(draft, ends, rounding), plan.run)


def _timed_as_written(schedule: Schedule, written: Mapping[str, Moment]) -> Schedule:
    line, rounding = schedule.line, 2 * tolerance(schedule.costing)
    ends, now = [], line.available_from
    for position, (index, name) in enumerate(zip(schedule.sequence.tolist(), schedule.names, strict=True)):
        soonest = max(now + schedule.setup_hours[position], line.ready[index]) + line.hours[index]
        end = cheapest = schedule.ends[position]
        if name in written and isinstance(written[name], datetime) == schedule.costing.book.dated:
            end = _hours(line.clock, written[name], cheapest)
        # A cell holds whole seconds, which must not open a gap or make an order late.
        exact = (time for time in (cheapest, soonest, line.due[index]) if abs(time - end) <= rounding)
        end = next(exact, end)
        now = end if end > soonest - 1e-9 else soonest
        ends.append(now)
    return Schedule(schedule.costing, schedule.number, schedule.sequence, np.array(ends, float))
