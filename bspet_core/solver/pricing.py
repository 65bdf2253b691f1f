"""The timing and price of one line's sequence, with its hard rules and the on-time goal."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .compiling import kernel
from .instance import Floats, Indices, Instance, Records, make_instance
from .problem import LineProblem, PlantProblem, Price, Sequences
from .timing import heap_add_order, heap_cap

SAME_TIME = 1e-7

TERMS = np.dtype(
    [
        *((name, "f8") for name in ("hours", "due", "release", "latest", "holding", "tardiness", "running")),
        ("late_weight", "f8"),
        ("state", "i8"),
    ]
)


class PackedLine(NamedTuple):
    """A `LineProblem` as kernels take it. The matrices are the line's own, not copies."""

    orders: Records
    setup_hours: Floats
    setup_costs: Floats
    forbidden: NDArray[np.bool_]


class Pricer:
    """Times and prices any sequence of a problem's orders on any of its lines. Threads may share one."""

    def __init__(self, problem: PlantProblem) -> None:
        self.problem = problem
        self._lines: dict[int, PackedLine] = {}

    def packed(self, number: int) -> PackedLine:
        if number not in self._lines:
            self._lines[number] = _pack(self.problem.lines[number], self.problem.late_weight)
        return self._lines[number]

    def soonest_ends(self, number: int, sequence: Indices) -> Floats:
        """The end times when nothing waits but for its release."""
        return self._timed(number, sequence)[1][0]

    def end_times(self, number: int, sequence: Indices) -> Floats:
        """The cheapest timing that passes latest ends least, and keeps on time what the goal can; the earliest such."""
        return self._timed(number, sequence)[1][1]

    def price(self, number: int, sequence: Indices) -> Price:
        return self._timed(number, sequence)[0]

    def total(self, sequences: Sequences) -> Price:
        """The price of every line together."""
        return Price.sum(self.price(number, sequence) for number, sequence in enumerate(sequences))

    def _timed(self, number: int, sequence: Indices) -> tuple[Price, Floats]:
        ends, heap = np.empty((2, len(sequence))), np.empty((len(sequence) + 1, 3))
        return Price(*_time(*self.packed(number), _plain(sequence, np.int32), heap, ends)), ends


def _pack(line: LineProblem, late_weight: Floats) -> PackedLine:
    orders = np.empty(len(late_weight), TERMS)
    for name in TERMS.names or ():
        orders[name] = late_weight if name == "late_weight" else getattr(line, name)
    matrices = _plain(line.setup_hours, float), _plain(line.setup_costs, float), _plain(line.forbidden, bool)
    return PackedLine(orders, *matrices)


def _plain(values: Records, kind: type) -> Records:
    """An array that is strided or read-only would have the kernel compiled again."""
    values = np.ascontiguousarray(values, kind)
    return values if values.flags.writeable else values.copy()


@kernel
def _time(
    orders: Records,
    setup_hours: Floats,
    setup_costs: Floats,
    forbidden: NDArray[np.bool_],
    sequence: Indices,
    heap: Floats,
    ends: Floats,
) -> tuple[int, float, float, float]:
    """Fill row 0 of `ends` with the soonest ends and row 1 with the best. Returns the parts of a `Price`.

    A third column of `heap` keeps each order's best x.

    Running as soon as possible is best for every rule at once. So that settles which rules are kept, and they then
    cap the idle time of the cheapest timing.
    """
    banned, hours_past, late_weight, cost = 0, 0.0, 0.0, 0.0
    work, wall, size, mounted = 0.0, 0.0, 0, len(setup_hours) - 1
    for position in range(len(sequence)):
        order = orders[sequence[position]]
        banned += forbidden[mounted, order.state]
        cost += setup_costs[mounted, order.state] + order.running
        work += setup_hours[mounted, order.state]
        wall = max(wall, order.release - work)
        work += order.hours
        soonest, latest, mounted = work + wall, order.latest, order.state
        if soonest > latest + SAME_TIME:
            hours_past += soonest - latest
        if soonest > order.due + SAME_TIME:
            late_weight += order.late_weight
        elif order.late_weight > 0:
            latest = min(latest, order.due)
        size = heap_add_order(heap, size, max(order.due - work, wall), order.holding, order.tardiness)[0]
        size = heap_cap(heap, size, max(latest - work, wall))
        heap[position, 2] = max(wall, heap[0, 0]) if size else wall
        ends[0, position], ends[1, position] = soonest, work
    idle = np.inf
    for position in range(len(sequence) - 1, -1, -1):
        order = orders[sequence[position]]
        idle = min(idle, heap[position, 2])
        ends[1, position] += idle
        lateness = ends[1, position] - order.due
        cost += max(order.tardiness * lateness, -order.holding * lateness)
    return banned, hours_past, late_weight, cost


def line_instance(line: LineProblem, orders: Indices) -> Instance:
    """The one-line problem of these orders, which it numbers from 0."""
    return make_instance(
        hours=line.hours[orders],
        due=line.due[orders],
        release=line.release[orders],
        holding=line.holding[orders],
        tardiness=line.tardiness[orders],
        product=line.state[orders],
        setup_hours=line.setup_hours,
        setup_costs=line.setup_costs,
    )


def one_line_problem(instance: Instance) -> PlantProblem:
    """The reverse of `line_instance`."""
    orders, setups, count = instance.orders, instance.setups[:, :-1], len(instance.orders)
    line = LineProblem(
        allowed=np.ones(count, bool),
        latest=np.full(count, np.inf),
        running=np.zeros(count),
        state=orders["product"],
        setup_hours=setups["hours"],
        setup_costs=setups["cost"],
        forbidden=np.zeros(setups.shape, bool),
        **{name: orders[name] for name in ("hours", "due", "release", "holding", "tardiness")},
    )
    return PlantProblem((line,), np.arange(count, dtype=np.int32), orders["product"], late_weight=np.zeros(count))
