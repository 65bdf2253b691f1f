"""`hybrid` against CP-SAT, on books of one line or several. Needs the `benchmark` extra."""

import argparse
from pathlib import Path

import numpy as np
from ortools.sat.python import cp_model

from bspet_core import read_order_book, solve
from bspet_core.model.costing import cost_book
from bspet_core.model.run import Run
from bspet_core.planning import available_cores
from bspet_core.sequencer import Sequencer
from bspet_core.solver.problem import LineProblem, PlantProblem, Sequences

COST_SCALE = 1000  # CP-SAT takes whole costs
FINE_TICKS = 100  # in an hour, where times are not whole hours


class Model:
    """For each line, a circuit through the orders that it makes, with a redundant no-overlap for its propagation."""

    def __init__(self, problem: PlantProblem) -> None:
        self.model, self.per_hour = cp_model.CpModel(), 1 if all(map(has_whole_hours, problem.lines)) else FINE_TICKS
        self.costs: list[cp_model.LinearExprT] = []
        self.choices: dict[int, list[cp_model.IntVar]] = {index: [] for index in problem.orders.tolist()}
        self.links = [self._add_line(line) for line in problem.lines]
        for lines in self.choices.values():
            self.model.add_exactly_one(lines)
        self.model.minimize(sum(self.costs))

    def ticks(self, hours: float) -> int:
        return round(self.per_hour * hours)

    def price(self, cost: float) -> int:
        return round(COST_SCALE * self.per_hour * cost)

    def _add_line(self, line: LineProblem) -> dict[tuple[int, int], cp_model.IntVar]:
        """Returns whether each order directly follows each other, where -1 is the line's start and end."""
        model, orders = self.model, np.flatnonzero(line.allowed).tolist()
        work = (line.hours[orders] + line.setup_hours.max(initial=0)).sum()
        horizon = self.ticks(np.fmax(abs(line.due), line.release)[orders].max(initial=0) + work)
        starts = {index: model.new_int_var(self.ticks(line.release[index]), horizon, "") for index in orders}
        ends = {-1: 0} | {index: starts[index] + self.ticks(line.hours[index]) for index in orders}
        links, intervals = {(-1, -1): model.new_bool_var("")}, []
        for index in orders:
            is_here = model.new_bool_var("")
            self.choices[index].append(is_here)
            model.add_implication(is_here, ~links[-1, -1])
            length = self.ticks(line.hours[index])
            intervals.append(model.new_optional_fixed_size_interval_var(starts[index], length, is_here, ""))
            self._add_order(line, index, ends[index], is_here, horizon)
            links[index, -1] = model.new_bool_var("")
            for other, end in ends.items():
                setup = (line.state[other] if other >= 0 else -1, line.state[index])
                if other != index and not line.forbidden[setup]:
                    follows = links[other, index] = model.new_bool_var("")
                    model.add(starts[index] >= end + self.ticks(line.setup_hours[setup])).only_enforce_if(follows)
                    self.costs.append(self.price(line.setup_costs[setup]) * follows)
        skips = [(index + 1, index + 1, ~self.choices[index][-1]) for index in orders]
        model.add_circuit([(source + 1, target + 1, follows) for (source, target), follows in links.items()] + skips)
        model.add_no_overlap(intervals)
        return links

    def _add_order(
        self, line: LineProblem, index: int, end: cp_model.LinearExprT, is_here: cp_model.IntVar, horizon: int
    ) -> None:
        early, late = (self.model.new_int_var(0, 2 * horizon, "") for _side in range(2))
        self.model.add(end + early - late == self.ticks(line.due[index])).only_enforce_if(is_here)
        if np.isfinite(line.latest[index]):
            self.model.add(end <= self.ticks(line.latest[index])).only_enforce_if(is_here)
        self.costs += [
            self.price(line.holding[index] / self.per_hour) * early,
            self.price(line.tardiness[index] / self.per_hour) * late,
            self.price(line.running[index]) * is_here,
        ]

    def solve(self, seconds: float) -> Sequences | None:
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, available_cores()
        if solver.solve(self.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        sequences = []
        for links in self.links:
            following = dict(link for link, follows in links.items() if solver.value(follows))
            sequence = [following[-1]]
            while sequence[-1] >= 0:
                sequence.append(following[sequence[-1]])
            sequences.append(np.array(sequence[:-1], np.int32))
        return tuple(sequences)


def has_whole_hours(line: LineProblem) -> bool:
    times = [column[line.allowed] for column in (line.hours, line.due, line.release)]
    return not any(np.any(column % 1) for column in (*times, line.setup_hours))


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
        sequences = Model(sequencer.problem).solve(args.peer_seconds)
        # Its sequences are timed again, optimally and with no rounding, so both plans are costed alike.
        peer = float("inf") if sequences is None else sequencer.plan(sequences, Run("manual")).total_cost
        print(f"{path.stem:16} hybrid {ours:12.2f}   CP-SAT {peer:12.2f}   ratio {peer / ours:6.2f}", flush=True)


if __name__ == "__main__":
    main()
