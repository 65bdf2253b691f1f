"""How large a generated book `exact` proves, with whole and with fractional times."""

import argparse
import resource
from dataclasses import replace
from statistics import median

from bspet_core import generate_book, solve
from bspet_core.study.experiment import SETUP_HOURS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, nargs="+", default=[20, 25, 30])
    parser.add_argument("--time-limit", type=float, default=20)
    args = parser.parse_args()
    for orders in args.orders:
        for kind, stretch in (("whole", 1.0), ("fractional", 0.9871)):
            plans = []
            for setup_ratio, setup_hours in SETUP_HOURS.items():
                book = generate_book(orders, setup_ratio=setup_ratio, setup_hours=setup_hours, seed=setup_ratio)
                book = replace(
                    book, orders=tuple(replace(order, hours=(order.hours or 0) * stretch) for order in book.orders)
                )
                plans.append(solve(book, method="exact", time_limit=args.time_limit))
            seconds = [plan.run.search_seconds for plan in plans]
            print(
                f"{orders} orders, {kind}: {sum(plan.run.proven for plan in plans)} of {len(plans)} proven, "
                f"median {median(seconds):.1f} s, longest {max(seconds):.1f} s",
                flush=True,
            )
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
