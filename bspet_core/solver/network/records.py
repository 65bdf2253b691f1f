"""The records that the network's kernels work in. Times are working hours of the task's own line, unless said."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..instance import Floats, Indices, Records

Record = Any  # one element of an array of records, whose fields kernels read as attributes

NONE = -1
SAME_TIME = 1e-7
SHORTEST = 1e-9  # hours of any task, so that each starts strictly after those that it waits for


def _record(floats: str = "", whole: str = "", flags: str = "") -> np.dtype[Any]:
    kinds = ((floats, "f8"), (whole, "i4"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# One way to make a task: on one line.
#   ready, floor, latest  the earliest start; the earliest end by Days ahead; the latest end by a promise or a pin
#   aim                   the due time less the safety time
#   wish                  where it would end if it were alone: its aim, or as early or as late as can be
#   holding, tardiness    hourly rates, zero for a step that is not the last
#   waiting               the hourly rate of waiting for this task to start
#   pull                  an hourly rate on its end that is no cost, and only makes it early
#   wait                  real hours until its next step may start
#   row, column           its state in `setups`
#   first_span, last_span its line's calendar, as a range of `spans`
WAY = _record(
    floats="hours ready floor due aim wish latest holding tardiness waiting pull running wait operators",
    whole="line row column tool first_span last_span",
)
SETUP = _record(floats="hours cost", flags="is_forbidden")
# Working time: a span opens at a real hour, and its working hours run from `worked` to `closes`.
SPAN = _record(floats="opens worked closes")
CLOCK_CHANGE = _record(floats="at by")

# A task in a plan. After the tasks come the lines' heads, each of which stands before its line's first task.
#   key             its start in real hours. Sorting by it puts each task after all that it waits for
#   early, end      the soonest that it could end, and when it does
#   target          replaces its way's wish, unless NaN: it is late on purpose, or was timed so
#   setup, link     the hours and the cost of the changeover into it, the latter with its running cost
#   clash           hours by which a task that cannot wait takes a resource before it is free
#   cost            all that it adds to the score
#   period_cost     the cost of a day or a week late, counted from the wall hour `due_wall`
#   before, after   its neighbours on its line
#   arc_in, arc_out the first of the arcs into it, and out of it
#   order           its order, which its batches share
#   rank            its place in the list of tasks when that was last sorted
#   side            0 if the search may move it; −1 or 1 if it lies before or after the part that is searched
#   is_fixed        pinned or in progress, so that it waits for no resource
NODE = _record(
    floats="key early end target floor setup link clash cost late_weight period_cost due_wall",
    whole="task way before after arc_in arc_out order rank side first_way last_way",
    flags="is_first is_last is_frozen is_pinned is_fixed is_late is_touched is_ahead is_behind",
)

# `source` hands a resource to `target`. The kind says from which moment of the one to which of the other.
ARC = _record(whole="source target kind next_in next_out")
STEP, TOOL, CREW, OPERATORS = range(4)
# Part of a resource, and who had it last. `also` is a task that may still have it, after a clash.
HOLDING = _record(floats="amount", whole="holder also")

# mean_hours: a task's length in real hours, with its share of pauses.
# period: 24 or 168 where lateness counts days or weeks. crews, operators: zero for no limit.
# has_idle_costs: whether holding or waiting can make a later time the cheaper one.
# The penalties turn a price into one score. pin_weight and clash_weight are in hours past a latest end.
RULES = _record(
    floats="mean_hours period crews operators forbidden_penalty past_penalty late_penalty pin_weight clash_weight",
    whole="tasks lines",
    flags="has_pauses has_steps has_resources has_setups has_idle_costs",
)


class Network(NamedTuple):
    """What no search changes.

    way_on: by task and line, the index in `ways`, or NONE. Each line's head has a way of its own, at the end.
    setups: all lines' matrices, one after another.
    tools: for each tool, its first place among the holdings, and a last entry for the end.
    """

    ways: Records
    way_on: NDArray[np.int32]
    setups: Records
    spans: Records
    clock_changes: Records
    tools: Indices
    rules: Records


class Layout(NamedTuple):
    """One plan. `listed` has its tasks by key, and `late` counts each order's late batches."""

    nodes: Records
    listed: Indices
    late: Indices

    def copy(self) -> "Layout":
        return Layout(self.nodes.copy(), self.listed.copy(), self.late.copy())


class Sharing(NamedTuple):
    """Working memory for who hands what to whom."""

    arcs: Records
    holdings: Records
    users: Indices
    keys: Floats


MOST_HOLDINGS = 256  # parts into which the operators may be divided


def new_sharing(network: Network) -> Sharing:
    rules = network.rules[0]
    tasks = int(rules["tasks"])
    arcs = (10 * tasks + 2 * MOST_HOLDINGS) if rules["has_resources"] else 1
    holdings = max(int(network.tools[-1]), int(rules["crews"]), MOST_HOLDINGS)
    return Sharing(np.empty(arcs, ARC), np.empty(holdings, HOLDING), np.empty((tasks, 2), np.int32), np.empty(tasks))
