"""`hybrid` against CP-SAT, on books whose times are whole hours. Needs the `benchmark` extra."""

import argparse
from pathlib import Path

import numpy as np
from ortools.sat.python import cp_model

from bspet_core import read_order_book, solve
from bspet_core.model.costing import cost_book
from bspet_core.planning import available_cores
from bspet_core.sequencer import Sequencer
from bspet_core.solver.exact.relaxation import horizon
from bspet_core.solver.instance import Indices, Instance
from bspet_core.solver.pricing import line_instance
from bspet_core.solver.timing import cost_of

COST_SCALE = 1000  # CP-SAT takes whole costs


def solve_with_cp_sat(instance: Instance, seconds: float) -> Indices | None:
    """A circuit through the orders, with a redundant no-overlap constraint for its propagation."""
    orders, setups, count = instance.orders, instance.setups, len(instance.orders)
    if any(np.any(times % 1) for times in (orders["hours"], orders["due"], orders["release"], setups["hours"])):
        raise SystemExit("This model needs whole hours.")
    model, latest = cp_model.CpModel(), int(horizon(instance))
    hours, due = orders["hours"].astype(int).tolist(), orders["due"].astype(int).tolist()
    starts = [model.new_int_var(int(order["release"]), latest, "") for order in orders]
    model.add_no_overlap(
        model.new_fixed_size_interval_var(start, length, "") for start, length in zip(starts, hours, strict=True)
    )
    costs, arcs = [], []
    for k, order in enumerate(orders):
        early, late = model.new_int_var(0, latest, ""), model.new_int_var(0, latest + abs(due[k]), "")
        model.add(starts[k] + hours[k] + early - late == due[k])
        costs += [round(COST_SCALE * order["holding"]) * early, round(COST_SCALE * order["tardiness"]) * late]
        arcs.append((k, count, model.new_bool_var("")))
        for i in (i for i in range(count + 1) if i != k):
            follows, setup = model.new_bool_var(""), setups[orders["product"][i] if i < count else -1, order["product"]]
            model.add(starts[k] >= (starts[i] + hours[i] if i < count else 0) + int(setup["hours"])).only_enforce_if(
                follows
            )
            costs.append(round(COST_SCALE * setup["cost"]) * follows)
            arcs.append((i, k, follows))
    model.add_circuit(arcs)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, available_cores()
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return np.argsort([solver.value(start) for start in starts]).astype(np.int32)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("books", type=Path, nargs="+")
    parser.add_argument("--peer-seconds", type=float, default=60)
    parser.add_argument("--hybrid-seconds", type=float, default=1)
    args = parser.parse_args()
    for path in args.books:
        book = read_order_book(path)
        sequencer = Sequencer(cost_book(book))
        ours = solve(book, time_limit=args.hybrid_seconds).total_cost
        sequence = solve_with_cp_sat(
            line_instance(sequencer.problem.lines[0], sequencer.problem.orders), args.peer_seconds
        )
        # Its sequence is re-timed optimally, which can only help it.
        peer = (
            float("inf")
            if sequence is None
            else sequencer.frozen_cost()
            + cost_of(line_instance(sequencer.problem.lines[0], sequencer.problem.orders), sequence)
        )
        print(f"{path.stem:16} hybrid {ours:12.2f}   CP-SAT {peer:12.2f}   ratio {peer / ours:6.2f}", flush=True)


if __name__ == "__main__":
    main()
