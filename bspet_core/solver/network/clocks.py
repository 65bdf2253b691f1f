"""Turning one line's working hours into real hours and into another line's, and counting days late."""

import math

import numpy as np

from ..compiling import helper, inlined
from ..instance import Records
from .records import SAME_TIME, Network, Record

PERIOD_ROUNDING = 1e-6  # hours past a whole day or week that do not begin another


@helper
def _real(spans: Records, low: int, high: int, hours: float, nudge: float) -> float:
    while high - low > 1:
        middle = (low + high) >> 1
        if spans[middle].worked < hours + nudge:
            low = middle
        else:
            high = middle
    return float(spans[low].opens + hours - spans[low].worked)


@helper
def _working(spans: Records, low: int, high: int, real: float) -> float:
    while high - low > 1:
        middle = (low + high) >> 1
        if spans[middle].opens <= real:
            low = middle
        else:
            high = middle
    return float(min(spans[low].worked + real - spans[low].opens, spans[low].closes))


@inlined
def real_start(network: Network, way: Record, hours: float) -> float:
    """On the edge of a pause, work starts at the next opening."""
    if not network.rules[0].has_pauses:
        return hours
    return _real(network.spans, way.first_span, way.last_span, hours, SAME_TIME)


@inlined
def real_end(network: Network, way: Record, hours: float) -> float:
    """On the edge of a pause, work ends at the closing time. A task that takes no time ends when it starts."""
    if not network.rules[0].has_pauses:
        return hours
    nudge = -SAME_TIME if way.hours > SAME_TIME else SAME_TIME
    return _real(network.spans, way.first_span, way.last_span, hours, nudge)


@inlined
def working(network: Network, way: Record, real: float) -> float:
    if not network.rules[0].has_pauses:
        return real
    return _working(network.spans, way.first_span, way.last_span, real)


@inlined
def is_linear(network: Network, source: Record, target: Record, wait: float) -> bool:
    """Whether an hour more on the one way's line is always an hour more on the other's."""
    return not network.rules[0].has_pauses or (source.first_span == target.first_span and wait == 0)


@inlined
def passed_on(network: Network, source: Record, target: Record, hours: float, wait: float) -> float:
    """When work that ends at `hours` on the source's line, and then waits, is ready on the target's."""
    if is_linear(network, source, target, wait):
        return hours + wait
    return working(network, target, real_end(network, source, hours) + wait)


@inlined
def needed_by(network: Network, source: Record, target: Record, hours: float, wait: float) -> float:
    """The reverse: by when it must end on the source's line, to be ready at `hours` on the target's."""
    if is_linear(network, source, target, wait):
        return hours - wait
    return working(network, source, real_start(network, target, hours) - wait)


@helper
def _clock_shift(changes: Records, real: float) -> float:
    """Wall hours less real hours."""
    shift = 0.0
    for index in range(len(changes)):
        if changes[index].at > real:
            break
        shift = changes[index].by
    return shift


@inlined
def periods_late(network: Network, node: Record, way: Record, end: float) -> float:
    """The days or weeks, or parts of one, by which a late task is late."""
    if network.rules[0].has_pauses:
        end = real_end(network, way, end)
        end += _clock_shift(network.clock_changes, end)
    return float(max(1.0, np.ceil((end - node.due_wall - PERIOD_ROUNDING) / network.rules[0].period)))


@inlined
def period_end(network: Network, node: Record, way: Record, end: float) -> float:
    """The latest end that is as many days or weeks late as this one."""
    if end <= way.due + SAME_TIME:
        return float(way.due)
    if math.isinf(end):
        return end
    wall = node.due_wall + network.rules[0].period * periods_late(network, node, way, end)
    if network.rules[0].has_pauses:
        changes = network.clock_changes
        wall = working(network, way, wall - _clock_shift(changes, wall - _clock_shift(changes, wall)))
    return float(max(wall, end))
