"""Times and peak memory of whole processes, and of searches, on generated books. Needs Linux."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from datetime import time as clock_time
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

from bspet_core import OrderBook, generate_book, solve
from bspet_core.model.calendar import Calendar, Shift
from bspet_core.model.costing import cost_book
from bspet_core.workbooks.writing.export import book_workbook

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


def start_up() -> Iterator[str]:
    cache = str(Path("cache").resolve())
    for label, orders in (("first compile", 60), ("compiled", 60), ("compiled", 1000), ("compiled", 5000)):
        run = bspet("solve", written(generate_book(orders)), "--time-limit", 1, "--json", BSPET_CACHE=cache)
        yield f"{label}, {orders} orders: {run.outside_search:.1f} s outside the search"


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


def on_shifts(book: OrderBook) -> OrderBook:
    """The book's hours, laid out on a plant's calendar."""
    shifts = tuple(Shift(day, clock_time(opens), clock_time(opens + 7)) for day in range(5) for opens in (6, 14))
    start = datetime(2027, 1, 4, 6)
    far = tuple(replace(order, due=start + timedelta(days=max(30, len(book.orders)))) for order in book.orders)
    dated = replace(book, orders=far, start=start, calendar=Calendar(shifts, (), "ES", "Europe/Madrid"))
    clock = cost_book(dated).clock
    dues = (clock.moment(hours, ending=True) for hours in cost_book(book).due)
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
    parts = {part.__name__: part for part in (start_up, searches, stopping, calendar, reading)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    names = parser.parse_args().only
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in names:
            for line in parts[name]():
                print(line, flush=True)


if __name__ == "__main__":
    main()
