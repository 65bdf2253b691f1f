"""Proves the hybrid's plan optimal, or finds the plan that is."""

from dataclasses import replace

import numpy as np

from ..hybrid.evolution import run_hybrid
from ..instance import Indices, Instance, Records, due_date_order
from ..pricing import one_line_problem
from ..search import Outcome, Parameters, Search, Stop
from ..timing import cost_of
from .recursion import LABEL, NONE, ROOM_PER_LABEL, STATE, TRAIL, Layer, expand, new_layer
from .relaxation import Relaxation, in_cells, relax

MOST_ORDERS = 63  # a set is the bits of one integer
MEMORY_CAP = 2**30  # bytes, for the recursion's tables
TOLERANCE = 1e-9  # share of the cost within which two plans count as equally cheap
STATES_PER_CHUNK = 5000
_BYTES_PER_LABEL = LABEL.itemsize + STATE.itemsize + 12


def run_exact(instance: Instance, search: Search) -> Outcome:
    count = len(instance.orders)
    if count > MOST_ORDERS:
        return _by_hybrid(instance, search)
    known = _by_hybrid(instance, replace(search, parameters=Parameters(stall=5 + count // 3), time_limit=None)).sequence
    assert known is not None
    cost = cost_of(instance, known)
    if cost <= 0:
        return Outcome(known, 0.0, proven=True)
    scaled, on_grid = in_cells(instance)
    relaxation = relax(scaled, on_grid, cost, 2 * count**2, search.stop)
    finished, better = search_sets(scaled, relaxation, cost * (1 - TOLERANCE), search.stop)
    if not finished:
        return Outcome(known, min(cost, max(relaxation.bound, 0.0)), ended="" if search.stop() else "memory")
    best = known if better is None else better
    return Outcome(best, cost_of(instance, best), proven=True)


def _by_hybrid(instance: Instance, search: Search) -> Outcome:
    starts = [(start,) for start in (due_date_order(instance), search.warm_start) if start is not None]
    # Its costs are one line's, which only `report` turns into the whole plan's.
    found = run_hybrid(one_line_problem(instance), starts, replace(search, improved=lambda cost: None))
    assert found.sequences is not None
    return Outcome(found.sequences[0], ended=found.ended)


def search_sets(instance: Instance, relaxation: Relaxation, limit: float, stop: Stop) -> tuple[bool, Indices | None]:
    """Whether the recursion finished, and the cheapest sequence if that costs under `limit`."""
    count = len(instance.orders)
    layer = new_layer(1)
    layer.states[0], layer.labels[0] = (0, len(instance.setups) - 1, 0), (0.0, 0.0, 0.0, 0.0, NONE, NONE, NONE)
    layer.counts[:2] = 1
    trails: list[Records] = []
    for _size in range(count):
        used = int(layer.counts[1])
        trails.append(np.empty(used, TRAIL))
        trails[-1]["before"], trails[-1]["order"] = layer.labels["trail"][:used], layer.labels["order"][:used]
        room = (MEMORY_CAP - sum(trail.nbytes for trail in trails)) // _BYTES_PER_LABEL - used
        # Untouched pages cost nothing, so the layer gets room for its worst case.
        target = new_layer(max(1, min(room, (used + 1) * ROOM_PER_LABEL * count)))
        for first in range(0, layer.counts[0], STATES_PER_CHUNK):
            last = min(first + STATES_PER_CHUNK, int(layer.counts[0]))
            if stop() or not expand(instance, relaxation, limit, layer, first, last, target):
                return False, None
        layer = target._replace(slots=layer.slots)  # a finished layer is only walked, so its table can go
    return True, _cheapest(layer, trails, limit)


def _cheapest(layer: Layer, trails: list[Records], limit: float) -> Indices | None:
    best = None
    for head in layer.states["head"][: layer.counts[0]]:
        at = head
        while at != NONE:
            label = layer.labels[at]
            if (cost := label["cost"] + label["slope"] * (label["late"] - label["early"])) < limit:
                best, limit = label, cost
            at = label["next"]
    if best is None:
        return None
    backwards, at = [best["order"]], best["trail"]
    for trail in reversed(trails[1:]):
        backwards.append(trail["order"][at])
        at = trail["before"][at]
    return np.array(backwards[::-1], np.int32)
