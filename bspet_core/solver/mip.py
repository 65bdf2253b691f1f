"""The paper's mixed-integer model, with a start node, on HiGHS. See docs/method.md."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from .exact.relaxation import horizon
from .instance import Floats, Indices, Instance
from .search import Outcome, Search
from .timing import cost_of

_CUT_SHORT = (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt)


class Model:
    """x[i, k] = 1 if k directly follows i. Node `count` is both the start and the end of the sequence."""

    def __init__(self, instance: Instance, fixed_cost: float = 0.0) -> None:
        orders, count = instance.orders, len(instance.orders)
        self.highs: Any = highspy.Highs()
        self.highs.silent()
        self.highs.changeObjectiveOffset(fixed_cost)
        self._names: list[str] = []
        self.node_names = [*(str(order + 1) for order in range(count)), "0"]
        products = np.append(orders["product"], -1)
        setups = instance.setups[np.ix_(products, products)]
        self.arcs = ~np.eye(count + 1, dtype=bool)
        self.follows = np.zeros_like(self.arcs, np.int32)
        names = [f"x_{self.node_names[i]}_{self.node_names[k]}" for i, k in np.argwhere(self.arcs)]
        self.follows[self.arcs] = self._columns(names, setups["cost"][self.arcs], 0.0, 1.0)
        self.highs.changeColsIntegrality(len(names), self.follows[self.arcs], np.ones(len(names), np.uint8))

        soonest, latest = orders["release"] + orders["hours"], horizon(instance)
        ends = self._per_order("end", 0.0, soonest, latest)
        early, late = (
            self._per_order("early", orders["holding"], 0.0, np.inf),
            self._per_order("late", orders["tardiness"], 0.0, np.inf),
        )
        for links in (self.follows, self.follows.T):  # one successor, and one predecessor
            self._rows(links[self.arcs].reshape(count + 1, count), 1.0, 1.0, 1.0)
        self._rows(np.column_stack([ends, early, late]), [1.0, 1.0, -1.0], orders["due"], orders["due"])

        lead = setups["hours"][:, :count] + orders["hours"]
        self._rows(
            np.column_stack([ends, self.follows[count, :count]]),
            np.column_stack([np.ones(count), -lead[count]]),
            0.0,
            np.inf,
        )
        i, k = np.nonzero(self.arcs[:count, :count])
        self._precede(ends, i, k, lead[i, k], latest + lead[i, k] - soonest[k])
        if (instant := lead[i, k] < 1e-4).any():  # orders that take no time could otherwise form a loop of their own
            self._precede(
                self._per_order("rank", 0.0, 0.0, count),
                i[instant],
                k[instant],
                1.0,
                np.full(instant.sum(), count + 1.0),
            )
        for column, name in enumerate(self._names):
            self.highs.passColName(column, name)

    def _columns(self, names: list[str], cost: Any, lower: Any, upper: Any) -> Indices:
        first, none = len(self._names), np.empty(0, np.int32)
        self._names += names
        self.highs.addCols(
            len(names), *(np.full(len(names), side, float) for side in (cost, lower, upper)), 0, none, none, np.empty(0)
        )
        return np.arange(first, len(self._names), dtype=np.int32)

    def _per_order(self, name: str, cost: Any, lower: Any, upper: Any) -> Indices:
        return self._columns([f"{name}_{node}" for node in self.node_names[:-1]], cost, lower, upper)

    def _rows(self, columns: Indices, factors: Any, lower: Any, upper: Any) -> None:
        rows, width = columns.shape
        starts, values = np.arange(rows, dtype=np.int32) * width, np.full(columns.shape, factors, float).ravel()
        self.highs.addRows(
            rows,
            np.full(rows, lower, float),
            np.full(rows, upper, float),
            columns.size,
            starts,
            columns.ravel(),
            values,
        )

    def _precede(self, times: Indices, i: Any, k: Any, lead: Any, big: Floats) -> None:
        """times[k] ≥ times[i] + lead − big·(1 − x[i, k])"""
        factors = np.column_stack([np.ones(len(i)), -np.ones(len(i)), -big])
        self._rows(np.column_stack([times[k], times[i], self.follows[i, k]]), factors, lead - big, np.inf)

    def sequence(self, values: Any) -> Indices | None:
        """The orders that a solution chains from the start node; None if it leaves some out."""
        successor = np.where(self.arcs, np.asarray(values)[self.follows], -1).argmax(axis=1)
        chain = [successor[-1]]
        while len(chain) < len(successor) - 1:
            chain.append(successor[chain[-1]])
        return np.array(chain, np.int32) if sorted(chain) == list(range(len(chain))) else None

    def lp_text(self) -> str:
        with tempfile.TemporaryDirectory() as folder:
            self.highs.writeModel(str(Path(folder) / "model.lp"))
            return (Path(folder) / "model.lp").read_text()


def _run_alone(highs: Any) -> Any:
    try:
        return highs.run()
    finally:
        highs.resetThreadScheduler(True)


def run_mip(instance: Instance, search: Search) -> Outcome:
    model = Model(instance)
    highs = model.highs
    options = {
        "threads": 1,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 0.0,
        "mip_feasibility_tolerance": 1e-8,
        "random_seed": search.seed % 2**31,
    }
    for name, value in (options | {"time_limit": float(search.time_limit or np.inf)}).items():
        highs.setOptionValue(name, value)
    found: list[tuple[float, Indices]] = []

    def keep(values: Any) -> None:
        if (sequence := model.sequence(values)) is not None:
            found.append((cost_of(instance, sequence), sequence))
            best = min(cost for cost, _sequence in found)
            search.report(len(found) - 1, best, best)

    for event in (highs.cbMipInterrupt, highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
        event.subscribe(lambda event: event.interrupt(search.stop()))
    highs.cbMipImprovingSolution.subscribe(lambda event: keep(event.data_out.mip_solution))
    # HiGHS keeps one scheduler a thread, and refuses to run where a caller has started it with other threads.
    with ThreadPoolExecutor(1) as own_thread:
        status = own_thread.submit(_run_alone, highs).result()
    highs.clearCallbacks()
    if status == highspy.HighsStatus.kError:
        return Outcome(None, ended="failed")
    if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
        keep(highs.getSolution().col_value)
    if not found:
        return Outcome(None, ended="" if highs.getModelStatus() in _CUT_SHORT else "failed")
    cost, sequence = min(found, key=lambda entry: entry[0])
    bound = min(cost, max(0.0, highs.getInfo().mip_dual_bound))
    # The solver's tolerances can let a big-M row leak, so optimality is claimed only against the re-timed cost.
    return Outcome(
        sequence,
        bound,
        highs.getModelStatus() == highspy.HighsModelStatus.kOptimal and cost - bound <= 1e-6 * max(cost, 1.0),
    )
