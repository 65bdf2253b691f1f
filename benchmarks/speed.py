"""Times and peak memory of whole processes, and of searches, on generated books. Needs Linux."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from datetime import time as clock_time
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple, cast

import numpy as np

from bspet_core import OrderBook, generate_book, solve
from bspet_core.model.book import Order
from bspet_core.model.calendar import Calendar, Shift
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line, Product, RouteStep
from bspet_core.workbooks.writing.export import book_workbook, plan_workbook

# The child reads its own peak, because the one that `wait` reports starts from this process's size.
UNDER_4_GB = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
from bspet_core.cli import main
status = main()
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0], file=sys.stderr)
sys.exit(status)"""


class Process(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    @property
    def outside_search(self) -> float:
        return self.seconds - float(json.loads(self.output)["search_seconds"])

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB"


def bspet(*arguments: object, status: int = 0, **environment: str) -> Process:
    began = time.perf_counter()
    command = [sys.executable, "-c", UNDER_4_GB, *map(str, arguments)]
    child = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=False)
    assert child.returncode == status, child.stderr
    return Process(time.perf_counter() - began, int(child.stderr.split()[-1]) / 1024, child.stdout)


def written(book: OrderBook) -> Path:
    (path := Path("book.xlsx")).write_bytes(book_workbook(book))
    return path


def on_lines(orders: int, count: int) -> OrderBook:
    """A generated book on lines of unlike speeds, each of which cannot make a third of the products."""
    book = generate_book(orders, products=3 * count)
    unlike = tuple(
        Line(
            f"L{number + 1}",
            efficiency=0.7 + 0.1 * (number % 4),
            running_cost=float(number % 3),
            unable=frozenset(book.setup_times.names[number % 3 :: 3]),
        )
        for number in range(count)
    )
    shared = tuple(replace(order, due=cast(float, order.due) * 1.3 / count) for order in book.orders)
    return replace(book, orders=shared, lines=unlike)


def with_steps(orders: int, steps: int, lines_a_stage: int = 5) -> OrderBook:
    """60 products, each with a choice of two lines and one of eight families at every stage, at about 70% load."""
    draw, products = np.random.default_rng(0), [f"P{number}" for number in range(60)]
    routes = tuple(
        RouteStep(name, str(step), (f"S{step}L{line}",), draw.uniform(80, 140), family=f"F{family}", wait=number % 3)
        for number, name in enumerate(products)
        for step, family in enumerate(draw.integers(0, 8, steps).tolist())
        for line in draw.choice(lines_a_stage, 2, replace=False).tolist()
    )
    dues, quantities = 24 + draw.uniform(0, 4 * orders / lines_a_stage, orders), draw.uniform(100, 500, orders).round()
    return OrderBook(
        tuple(
            Order(f"O{number}", str(draw.choice(products)), float(dues[number]), float(quantities[number]))
            for number in range(orders)
        ),
        tuple(Product(name, holding=0.002, tardiness=0.02) for name in products),
        SetupTable.of([("*", "*", 0.7), *((f"F{family}", f"F{family}", 0.0) for family in range(8))]),
        lines=tuple(Line(f"S{step}L{line}") for step in range(steps) for line in range(lines_a_stage)),
        routes=routes,
    )


def first_solve() -> Iterator[str]:
    """Each book starts from an empty cache of its own."""
    books = {"60 orders on one line": generate_book(60), "60 orders on three lines": on_lines(60, 3)}
    for label, book in (
        books | {f"{orders} orders of two steps": with_steps(orders, 2) for orders in (30, 60)}
    ).items():
        run = bspet("solve", written(book), "--time-limit", 1, "--json", BSPET_CACHE=str(Path(label).resolve()))
        yield f"first solve, {label}: {run.outside_search:.1f} s outside the search"


def start_up() -> Iterator[str]:
    solve(generate_book(60), generations=1)  # fills the cache
    for orders in (60, 1000, 5000):
        run = bspet("solve", written(generate_book(orders)), "--time-limit", 1, "--json")
        yield f"compiled, {orders} orders: {run.outside_search:.1f} s outside the search"


def many_lines() -> Iterator[str]:
    solve(on_lines(60, 3), generations=1)  # so that the compiler's memory is not counted
    run = bspet("solve", written(on_lines(5000, 20)), "--time-limit", 20, "--json")
    yield f"hybrid, 5,000 orders on 20 lines for 20 s: {run}, {run.outside_search:.1f} s outside the search"


def many_steps() -> Iterator[str]:
    solve(with_steps(60, 2), generations=1)
    run = bspet("solve", written(with_steps(5000, 4)), "--time-limit", 10, "--json")
    yield f"hybrid, 5,000 orders of four steps for 10 s: {run}, {run.outside_search:.1f} s outside the search"


def seconds_of(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def chances() -> Iterator[str]:
    for label, book in {
        "one line": generate_book(1000),
        "five lines": on_lines(1000, 5),
        "two stages": with_steps(1000, 2),
    }.items():
        plans = [solve(book, method="due-date") for _run in range(3)]  # a plan works its chances out only once
        seconds = median(seconds_of(partial(getattr, plan, "outlook")) for plan in plans)
        yield f"chances of being on time, 1,000 orders on {label}: median {seconds:.2f} s"


def exporting() -> Iterator[str]:
    books = {"20 lines": on_lines(5000, 20), "one line with shifts": on_shifts(generate_book(5000))}
    for label, book in books.items():
        seconds = seconds_of(partial(plan_workbook, solve(book, method="due-date")))
        yield f"export, 5,000 orders on {label}: {seconds:.1f} s"


def searches() -> Iterator[str]:
    runs = [solve(generate_book(60, seed=seed), method="paper", stall=200).run.search_seconds for seed in range(9)]
    yield f"paper, 200 generations, 60 orders: median {median(runs):.3f} s"
    for orders, books in ((60, 9), (1000, 2)):
        runs = [solve(generate_book(orders, seed=seed)).run.search_seconds for seed in range(books)]
        yield f"hybrid, no time limit, {orders} orders: longest of {books} books {max(runs):.1f} s"
    yield f"hybrid, 5,000 orders for 60 s: {bspet('solve', written(generate_book(5000)), '--time-limit', 60)}"


def longest_without_asking(book: OrderBook, method: str) -> float:
    """Stop waits for the search's next look at it, and then for the plan to be returned."""
    asked: list[float] = []

    def stop() -> bool:
        asked.append(time.perf_counter())
        return asked[-1] - asked[0] > 4

    solve(book, method=method, time_limit=60, threads=1, stop=stop)
    return max(later - earlier for earlier, later in pairwise([*asked, time.perf_counter()]))


def stopping() -> Iterator[str]:
    for method, orders in (("hybrid", 400), ("hybrid", 20_000), ("paper", 20_000), ("exact", 40), ("mip", 30)):
        yield f"{method}, {orders} orders: stops within {longest_without_asking(generate_book(orders), method):.2f} s"
    for orders, steps in ((200, 2), (5000, 4)):
        seconds = longest_without_asking(with_steps(orders, steps), "hybrid")
        yield f"hybrid, {orders} orders of {steps} steps: stops within {seconds:.2f} s"


def on_shifts(book: OrderBook) -> OrderBook:
    """The book's hours, laid out on a plant's calendar."""
    shifts = tuple(Shift(day, clock_time(opens), clock_time(opens + 7)) for day in range(5) for opens in (6, 14))
    start = datetime(2027, 1, 4, 6)
    far = tuple(replace(order, due=start + timedelta(days=max(30, len(book.orders)))) for order in book.orders)
    dated = replace(book, orders=far, start=start, calendar=Calendar(shifts, (), "ES", "Europe/Madrid"))
    clock = cost_book(dated).lines[0].clock
    dues = (clock.moment(hours, ending=True) for hours in cost_book(book).lines[0].due)
    return replace(dated, orders=tuple(replace(order, due=due) for order, due in zip(far, dues, strict=True)))


def calendar() -> Iterator[str]:
    """Both books give the same search, so the fastest of a few runs shows the calendar's own cost."""
    plain = generate_book(1000)
    books = {"no calendar": plain, "shifts, holidays and a time zone": on_shifts(plain)}
    runs: dict[str, list[Process]] = {label: [] for label in books}
    for label in [*books] * 3:
        runs[label].append(bspet("solve", written(books[label]), "--generations", 60, "--json"))
    for label, own in runs.items():
        fastest = min(own)
        cost = json.loads(fastest.output)["total_cost"]
        yield f"1,000 orders, {label}: {fastest}, {fastest.outside_search:.1f} s outside the search, cost {cost:.0f}"


def reading() -> Iterator[str]:
    for orders in (5000, 10_000, 20_000):
        yield f"check, {orders} orders in xlsx: {bspet('check', written(generate_book(orders)))}"
    path = Path("orders.csv")
    for rows, status in ((20_000, 0), (20_001, 2), (1_200_000, 2)):
        lines = (f"O{row};P{row % 2000};{row % 28 + 1}/12/2027;1.250,{row % 9};1:30\n" for row in range(rows))
        path.write_text("Order;Product;Due;Quantity;Duration\n" + "".join(lines))
        yield f"check, {rows} orders of 2,000 products in csv: {bspet('check', path, status=status)}, exit {status}"
    path = written(generate_book(5))
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive, archive.open("padding", "w") as padding:
        for _megabyte in range(500):
            padding.write(bytes(2**20))
    yield f"check, a file that unpacks to 500 MB: {bspet('check', path, status=2)}, exit 2"


def main() -> None:
    every = (first_solve, start_up, searches, many_lines, many_steps, chances, stopping, calendar, reading, exporting)
    parts = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts), help="the parts to run")
    names = parser.parse_args().only
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in names:
            for line in parts[name]():
                print(line, flush=True)


if __name__ == "__main__":
    main()
