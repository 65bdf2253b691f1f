"""Gaps to the reference costs of a folder of books. Its references.csv has the columns book, cost and kind."""

import argparse
import csv
from fnmatch import fnmatch
from pathlib import Path
from statistics import fmean

from bspet_core import OrderBook, Plan, read_order_book, solve

REACHED = 6e-3  # published values have two decimals


def solve_once(book: OrderBook, optimum: float | None, args: argparse.Namespace, seed: int) -> Plan:
    """A run ends early on a proven optimum, since more time could not change its cost.

    A plan that breaks a rule may cost less than the optimum, so only that very cost ends it.
    """
    costs = [float("inf")]
    return solve(
        book,
        method=args.method,
        time_limit=args.time_limit,
        seed=seed,
        on_progress=lambda progress: costs.append(progress.best_cost),
        stop=lambda: args.method == "hybrid" and optimum is not None and abs(costs[-1] - optimum) <= REACHED,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="*", help="patterns of book names, such as 'n30_*,n60_*'")
    parser.add_argument("--method", default="hybrid")
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    args = parser.parse_args()
    with (args.folder / "references.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if any(fnmatch(row["book"], only) for only in args.only.split(","))]
    books = [read_order_book(args.folder / f"{row['book']}.xlsx") for row in rows]
    for seed in args.seeds:
        gaps, reached, proven, broken = [], 0, 0, 0
        for row, book in zip(rows, books, strict=True):
            reference = float(row["cost"])
            plan = solve_once(book, reference if row.get("kind") == "optimal" else None, args, seed)
            reached += plan.total_cost <= reference + REACHED and not plan.broken
            proven += plan.run.proven
            broken += len(plan.broken)
            gap = ""
            if reference and not plan.broken:
                gaps.append(100 * (plan.total_cost / reference - 1))
                gap = f"{gaps[-1]:+.3f}%"
            print(
                f"{row['book']:20} {plan.total_cost:14.2f} {gap:>10} {plan.run.search_seconds:7.2f} s  {plan.status}",
                flush=True,
            )
        print(
            f"{args.folder.name}, seed {seed}: {reached} of {len(rows)} reached, {proven} proven, "
            f"{broken} rules broken, mean gap {fmean(gaps or [0]):+.3f}%, worst {max(gaps, default=0):+.3f}%"
        )


if __name__ == "__main__":
    main()
