"""The plan that an export holds, with its own lines, sequences and times."""

from collections.abc import Iterable, Mapping
from datetime import datetime

import numpy as np

from ..model.calendar import Moment
from ..model.costing import Costing
from ..model.plan import Plan
from ..model.rules import tolerance
from ..model.schedule import Schedule
from ..sequencer import retime


def exported_plan(costing: Costing, running: Mapping[str, Iterable[str]], ends: Mapping[str, Moment]) -> Plan:
    """`running` has each line's order names, and `ends` each order's end, as the Schedule sheet gives them.

    Where the export's book was edited afterwards, an order that no longer fits ends as soon as it can, and one that
    the schedule lacks goes in by its due time.
    """
    plan = retime(costing, running, "imported")
    return Plan.of([_timed_as_written(schedule, ends) for schedule in plan.schedules], plan.run)


def _timed_as_written(schedule: Schedule, written: Mapping[str, Moment]) -> Schedule:
    line, rounding = schedule.line, 2 * tolerance(schedule.costing)
    ends, now = [], line.available_from
    for position, (index, name) in enumerate(zip(schedule.sequence.tolist(), schedule.names, strict=True)):
        soonest = max(now + schedule.setup_hours[position], line.ready[index]) + line.hours[index]
        end = cheapest = schedule.ends[position]
        if name in written and isinstance(written[name], datetime) == schedule.costing.book.dated:
            end = line.clock.hours(written[name])
        # A cell holds whole seconds, which must not open a gap or make an order late.
        exact = (time for time in (cheapest, soonest, line.due[index]) if abs(time - end) <= rounding)
        end = next(exact, end)
        now = end if end > soonest - 1e-9 else soonest
        ends.append(now)
    return Schedule(schedule.costing, schedule.number, schedule.sequence, np.array(ends, float))
