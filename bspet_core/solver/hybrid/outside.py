"""What lies before and after a window, each folded into one chain."""

import numpy as np

from ..compiling import kernel
from ..instance import Floats, Indices
from ..problem import LineProblem
from ..timing import heap_add_order, heap_cap
from .chains import END, GRACE
from .memory import NODES_PER_USE, OUTSIDE, Record

EXACT = 60  # breakpoints that are kept as they are; the rest, which only a long push reaches, are merged in groups


def fix_outside(window: Record, line: LineProblem, weight: Floats, sequence: Indices, first: int, last: int) -> None:
    """Write the chains of `sequence[:first]` and `sequence[last:]`, less what they cost by themselves.

    `weight` is each order's if it is late.
    """
    nodes, states = window["nodes"], line.state[sequence]
    nodes[END] = (-np.inf, 0.0, END)
    setups = line.setup_hours[np.append(-1, states)[:-1], states]
    work = np.cumsum(setups + line.hours[sequence])
    floor = line.release[sequence] + line.hours[sequence] - work
    wall = np.maximum.accumulate(np.maximum(floor, 0))
    due, latest = line.due[sequence] - work, line.latest[sequence] - work
    latest = np.where((weight[sequence] > 0) & (wall <= due + GRACE), np.minimum(due, latest), latest) + GRACE
    holding, tardiness = line.holding[sequence], line.tardiness[sequence]
    nothing, overrun = np.zeros(len(sequence)), np.where(np.isfinite(latest), window["overrun"], 0.0)

    steps = np.array([np.maximum(due, wall), holding, tardiness, np.maximum(latest, wall), nothing, overrun])
    chain = window["prefixes"][0]
    chain["head"], chain["free"] = _write(nodes, END + 1, _breakpoints(steps[:, :first], nothing[:first] + np.inf))
    chain["work"], chain["wall"] = (work[first - 1], wall[first - 1]) if first else (0.0, 0.0)

    total = work[-1] if len(work) else 0.0
    steps = np.array([-due - total, tardiness, holding, -latest - total, overrun, nothing])
    chain = window["suffixes"][0]
    chain["soonest"], chain["latest"] = -np.inf, np.inf
    mirrored = _breakpoints(steps[:, last:][:, ::-1], (-floor - total)[last:][::-1])
    chain["head"], chain["free"] = _write(nodes, NODES_PER_USE, mirrored)
    chain["work"] = total - work[last] + line.hours[sequence[last]] if last < len(sequence) else 0.0


def _breakpoints(steps: Floats, caps: Floats) -> Floats:
    """Rows of place and weight, highest first, and at most OUTSIDE."""
    heap = np.empty((2 * len(caps) + 1, 2))
    heap = heap[: _fold(steps.copy(), caps.copy(), heap)]
    at, weight = heap[np.argsort(-heap[:, 0], kind="stable")].T
    if len(at) > OUTSIDE:
        groups = np.append(np.arange(EXACT), np.unique(np.geomspace(EXACT, len(at) - 1, OUTSIDE - EXACT).astype(int)))
        moment, weight = np.add.reduceat(at * weight, groups), np.add.reduceat(weight, groups)
        at = moment / weight
    return np.array([at, weight])


@kernel
def _fold(steps: Floats, caps: Floats, heap: Floats) -> int:
    """Each column of `steps` is an order: a place, hold and pull for its due time, and the same for its latest end."""
    size = 0
    for order in range(len(caps)):
        for row in (0, 3):
            size = heap_add_order(heap, size, steps[row, order], steps[row + 1, order], steps[row + 2, order])[0]
        size = heap_cap(heap, size, caps[order])
    return size


def _write(nodes: Record, first: int, breakpoints: Floats) -> tuple[int, int]:
    """Returns the list's head, and the node after it."""
    count = breakpoints.shape[1]
    written = nodes[first : first + count]
    written["at"], written["weight"] = breakpoints
    written["next"] = first + 1 + np.arange(count)
    written["next"][-1:] = END
    return first if count else END, first + count
