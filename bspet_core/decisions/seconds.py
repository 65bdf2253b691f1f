"""Dated pins are whole seconds, and a plan's times are not. This shifts a schedule by the fractions between them."""

import math
from collections.abc import Collection

import numpy as np

from ..model.calendar import SAME_TIME, Hours
from ..model.schedule import Schedule
from .room import Room, latest_ends, soonest_ends

SECOND = 1 / 3600


def on_whole_seconds(schedule: Schedule, positions: Collection[int]) -> tuple[Hours, set[int]]:
    """End times at which the orders at `positions` start on whole seconds, and all the positions to be pinned there.

    A start is rounded up, or down where a later order would miss its due time or a rule. On a line with no time to
    spare it has to go up, and a pin directly behind it gives way by those seconds.
    """
    line, sequence = schedule.line, schedule.sequence
    room = Room.of(schedule)
    on_time = np.where(room.ends <= line.due + SAME_TIME, line.due, np.inf)
    keeps_pin = np.abs(schedule.starts - line.pinned[sequence]) < SECOND
    whole = {*positions, *np.flatnonzero(keeps_pin).tolist()}

    starts = _pushed(schedule, schedule.starts, whole)
    latest = np.minimum(room.limits, on_time)[sequence]
    next_setup = math.inf
    for position in reversed(range(len(sequence))):
        start = min(starts[position], min(latest[position], next_setup) - schedule.hours[position])
        starts[position] = math.floor((start + SAME_TIME) / SECOND) * SECOND if position in whole else start
        next_setup = starts[position] - schedule.setup_hours[position]
    starts = _pushed(schedule, np.maximum(starts, soonest_ends(line, sequence) - schedule.hours), whole)

    given_way = keeps_pin & (starts > line.pinned[sequence] + SAME_TIME)
    return starts + schedule.hours, {*positions, *np.flatnonzero(given_way).tolist()}


def _pushed(schedule: Schedule, starts: Hours, whole: Collection[int]) -> Hours:
    """No earlier than `starts`, with no overlap, and at the positions in `whole` rounded up."""
    line, pushed = schedule.line, starts.copy()
    promised = line.latest + Room.of(schedule).past_latest
    last_starts = latest_ends(line, schedule.sequence, promised) - schedule.hours
    free_at = line.available_from
    for position, setup in enumerate(schedule.setup_hours.tolist()):
        start = max(starts[position], free_at + setup)
        if position in whole:
            rounded = math.ceil((start - SAME_TIME) / SECOND) * SECOND
            # A promise cannot give way. The pin then takes the nearest second, which is within the rules' tolerance.
            if rounded <= last_starts[position] + SAME_TIME or rounded - start < SECOND / 2:
                start = rounded
        pushed[position] = start
        free_at = start + schedule.hours[position]
    return pushed
