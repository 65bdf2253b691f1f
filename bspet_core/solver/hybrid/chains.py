"""The least cost of a run of orders, as a function that can be extended at one end and joined to another.

A prefix costs  cost + Σ weight·max(0, at − x),  where x is its end time less its work (see `timing`). A suffix is the
same with time mirrored. The breakpoints are a linked list, highest first. Nodes never change, so a longer chain shares
its tail with the shorter one, and trying a move leaves nothing to undo.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import inlined
from ..instance import Instance, Records

NODE = np.dtype([("at", "f8"), ("weight", "f8"), ("next", "i8")])
CHAIN = np.dtype([("head", "i8"), ("free", "i8"), ("product", "i8"), ("cost", "f8"), ("work", "f8"), ("wall", "f8")])
END = 0  # the node that ends every list: it lies at minus infinity


class Chain(NamedTuple):
    head: int
    free: int  # where this chain may write its next node
    product: int  # at the open end
    cost: float
    work: float
    wall: float  # a prefix's least x, set by time 0 and by releases


@inlined
def load(chains: Records, slot: int, free: int) -> Chain:
    stored = chains[slot]
    return Chain(stored.head, free, stored.product, stored.cost, stored.work, stored.wall)


@inlined
def store(chains: Records, slot: int, chain: Chain) -> None:
    stored = chains[slot]
    stored.head, stored.free, stored.product = chain.head, chain.free, chain.product
    stored.cost, stored.work, stored.wall = chain.cost, chain.work, chain.wall


@inlined
def write_node(nodes: Records, slot: int, at: float, weight: float, following: int) -> None:
    node = nodes[slot]
    node.at, node.weight, node.next = at, weight, following


@inlined
def _add_order(nodes: Records, head: int, free: int, at: float, hold: float, pull: float) -> tuple[int, int, float]:
    """The list form of `timing.heap_add_order`. Returns the new head, the next free node and the added cost."""
    cost, left, first = 0.0, pull, free
    while nodes[head].at > at:
        node = nodes[head]
        taken = min(left, node.weight)
        cost += taken * (node.at - at)
        left -= taken
        if taken < node.weight:
            write_node(nodes, free, node.at, node.weight - taken, free + 1)
            free += 1
        head = node.next
    weight = hold + (pull - left)
    if nodes[head].at == at:
        weight += nodes[head].weight
        head = nodes[head].next
    if weight <= 0 and free == first:
        return head, free, cost
    write_node(nodes, free, at, weight, head)
    return first, free + 1, cost


@inlined
def append(instance: Instance, nodes: Records, prefix: Chain, index: int) -> Chain:
    """`prefix`, then order `index`."""
    order = instance.orders[index]
    setup = instance.setups[prefix.product, order.product]
    wall = max(prefix.wall, order.release - prefix.work - setup.hours)
    work = prefix.work + setup.hours + order.hours
    at = max(order.due - work, wall)
    head, free, slide = _add_order(nodes, prefix.head, prefix.free, at, order.holding, order.tardiness)
    cost = prefix.cost + setup.cost + slide + order.tardiness * (at - (order.due - work))
    return Chain(head, free, order.product, cost, work, wall)


@inlined
def prepend(instance: Instance, nodes: Records, suffix: Chain, index: int) -> Chain:
    """Order `index`, then `suffix`."""
    order = instance.orders[index]
    setup = instance.setups[order.product, suffix.product]
    later = suffix.work + setup.hours
    head, free, slide = _add_order(nodes, suffix.head, suffix.free, -order.due - later, order.tardiness, order.holding)
    cost, work = suffix.cost + setup.cost + slide, later + order.hours
    # Nothing starts before its release, so the breakpoints that lie earlier fold into one.
    earliest, weight = -order.release - work, 0.0
    while nodes[head].at > earliest:
        cost += nodes[head].weight * (nodes[head].at - earliest)
        weight += nodes[head].weight
        head = nodes[head].next
    if weight > 0:
        write_node(nodes, free, earliest, weight, head)
        head, free = free, free + 1
    return Chain(head, free, order.product, cost, work, 0.0)


@inlined
def join(instance: Instance, nodes: Records, prefix: Chain, suffix: Chain, limit: float) -> float:
    """The optimally timed cost of `prefix` then `suffix`; or, once that is sure to pass `limit`, some cost above it."""
    setup = instance.setups[prefix.product, suffix.product]
    cost, work = prefix.cost + setup.cost + suffix.cost, prefix.work + setup.hours + suffix.work
    left, right = prefix.head, suffix.head
    push, resistance = nodes[left].weight, nodes[right].weight
    while cost < limit and nodes[left].at > prefix.wall:
        overlap = nodes[left].at + nodes[right].at + work
        if overlap <= 0:
            return cost
        if push < resistance:
            cost += push * overlap
            resistance -= push
            left = nodes[left].next
            push = nodes[left].weight
        else:
            cost += resistance * overlap
            push -= resistance
            right = nodes[right].next
            resistance = nodes[right].weight
    while cost < limit and prefix.wall + nodes[right].at + work > 0:
        cost += resistance * (prefix.wall + nodes[right].at + work)
        right = nodes[right].next
        resistance = nodes[right].weight
    return cost
