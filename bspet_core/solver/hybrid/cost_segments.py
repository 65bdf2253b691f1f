"""The least cost of a run of orders, as a function that can be extended at one end and joined to another.

A prefix costs  cost + Σ weight·max(0, at − x),  where x is its end time less its work (see `timing`). A suffix is the
same with time mirrored. The breakpoints are a linked list, highest first. Nodes never change, so a longer chain shares
its tail with the shorter one, and trying a move leaves nothing to undo.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, inlined
from .memory import Record

END = 0  # the node that ends every list: it lies at minus infinity
GRACE = 1e-8  # hours past a rule that are only rounding


class Chain(NamedTuple):
    head: int
    free: int  # where this chain may write its next node
    state: int  # at the open end
    cost: float
    work: float
    wall: float  # a prefix's least x, set by time 0 and by releases


@inlined
def load(stored: Record, free: int) -> Chain:
    return Chain(stored.head, free, stored.state, stored.cost, stored.work, stored.wall)


@inlined
def store(stored: Record, chain: Chain) -> None:
    stored.head, stored.free, stored.state = chain.head, chain.free, chain.state
    stored.cost, stored.work, stored.wall = chain.cost, chain.work, chain.wall


@inlined
def _add_bend(window: Record, head: int, free: int, at: float, hold: float, pull: float) -> tuple[int, int, float]:
    """The list form of `timing.heap_add_order`. Returns the new head, the next free node and the added cost."""
    nodes, cost, left, first = window.nodes, 0.0, pull, free
    node = nodes[head]
    while node.at > at:
        taken = min(left, node.weight)
        cost += taken * (node.at - at)
        left -= taken
        hold += taken
        copy = nodes[free]
        copy.at, copy.weight, copy.next = node.at, node.weight - taken, free + 1
        free += taken < node.weight
        head = node.next
        node = nodes[head]
    if hold <= 0 and free == first:
        return head, free, cost
    if node.at == at:
        hold, head = hold + node.weight, node.next
    added = nodes[free]
    added.at, added.weight, added.next = at, hold, head
    return first, free + 1, cost


@inlined
def append(window: Record, prefix: Chain, index: int) -> Chain:
    """`prefix`, then order `index`. It is fined if it cannot be on time, and else is kept on time."""
    order = window.orders[index]
    setup = window.setups[prefix.state, order.state]
    wall = max(prefix.wall, order.release - prefix.work - setup.hours)
    work = prefix.work + setup.hours + order.hours
    at = max(order.due - work, wall)
    head, free, slide = _add_bend(window, prefix.head, prefix.free, at, order.holding, order.tardiness)
    cost = prefix.cost + setup.cost + order.running + slide + order.tardiness * (at - (order.due - work))
    if window.has_rules:
        is_late = work + wall > order.due + GRACE
        ceiling = deadline(order, is_late) - work
        head, free, slide = _add_bend(window, head, free, max(ceiling, wall), 0.0, window.overrun)
        cost += slide + window.overrun * max(0.0, wall - ceiling) + order.fine * is_late
    return Chain(head, free, order.state, cost, work, wall)


@inlined
def prepend(window: Record, suffix: Chain, index: int) -> Chain:
    """Order `index`, then `suffix`. Whether the order can be on time depends on what precedes it, so is assumed."""
    order, nodes = window.orders[index], window.nodes
    setup = window.setups[order.state, suffix.state]
    later = suffix.work + setup.hours
    head, free, slide = _add_bend(window, suffix.head, suffix.free, -order.due - later, order.tardiness, order.holding)
    cost = suffix.cost + setup.cost + order.running + slide + order.fine * order.is_late
    latest = deadline(order, order.is_late > 0)
    if latest < np.inf:
        head, free, _nothing = _add_bend(window, head, free, -latest - later, window.overrun, 0.0)
    # Nothing starts before its release, so the breakpoints that lie earlier fold into one.
    work = later + order.hours
    earliest, weight = -order.release - work, 0.0
    while nodes[head].at > earliest:
        cost += nodes[head].weight * (nodes[head].at - earliest)
        weight += nodes[head].weight
        head = nodes[head].next
    if weight > 0:
        folded = nodes[free]
        folded.at, folded.weight, folded.next = earliest, weight, head
        head, free = free, free + 1
    return Chain(head, free, order.state, cost, work, 0.0)


@inlined
def deadline(order: Record, is_late: bool) -> float:
    """The time after which the order's end is penalised by the hour."""
    return (order.latest if is_late or order.fine == 0 else min(order.latest, order.due)) + GRACE


@helper
def join(window: Record, prefix: Chain, suffix: Chain, limit: float) -> tuple[float, float]:
    """The optimally timed cost of `prefix` then `suffix`, and the prefix's x in that timing.

    Once the cost is sure to pass `limit`, it is just some cost above that.
    """
    nodes, setup = window.nodes, window.setups[prefix.state, suffix.state]
    cost, work = prefix.cost + setup.cost + suffix.cost, prefix.work + setup.hours + suffix.work
    left, right = nodes[prefix.head], nodes[suffix.head]
    push, resistance, x = left.weight, right.weight, max(left.at, prefix.wall)
    while cost < limit:
        overlap = max(left.at, prefix.wall) + right.at + work
        if overlap <= 0:
            break
        if push < resistance and left.at > prefix.wall:
            cost += push * overlap
            resistance -= push
            left = nodes[left.next]
            push, x = left.weight, max(left.at, prefix.wall, -right.at - work)
        else:
            cost += resistance * overlap
            push -= resistance
            right = nodes[right.next]
            resistance = right.weight
    return cost, x
