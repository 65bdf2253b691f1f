"""Drawing times in Chromium, eight planners at once, and memory. Needs the `test` and `benchmark` extras."""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from typing import Any

import psutil
from playwright.sync_api import expect, sync_playwright

from bspet_core import generate_book
from bspet_core.workbooks.writing.export import book_workbook
from tests.browser.crowd import plan_at_once
from tests.browser.driver import PAGES, QUIET, Planner, find_chromium, serving
from tests.files import named

from .speed import on_shifts

NewPlanner = Callable[[], Any]
PAINTED = "() => new Promise(resume => requestAnimationFrame(() => requestAnimationFrame(resume)))"


def seconds_to_draw(planner: Any, action: Callable[[], None], chart: str) -> float:
    began = time.perf_counter()
    action()
    planner.page.wait_for_function(f"document.querySelector('.st-key-{chart} .point')", polling=20)
    planner.page.evaluate(PAINTED)
    return time.perf_counter() - began


def with_plan(planner: Any, orders: int, seed: int) -> None:
    """Every second book has 30 products and a calendar, and so many more marks."""
    book = generate_book(orders, seed=seed, products=30 if seed % 2 else 5)
    planner.arrive().upload(named(book_workbook(on_shifts(book) if seed % 2 else book), "book.xlsx"))
    planner.chart("load").wait_for()
    planner.visit("optimise")
    planner.press("Quick")
    planner.press("Optimise")
    planner.button("See the schedule").wait_for()
    planner.settle()


def drawing(new_planner: NewPlanner, _server: Any) -> Iterator[str]:
    planner = new_planner()
    link = planner.page.get_by_test_id("stSidebar").locator("a").nth(PAGES.index("schedule"))
    for orders in (1000, 5000):
        times = []
        for seed in range(4):
            with_plan(planner, orders, seed)
            times.append(seconds_to_draw(planner, link.click, "gantt"))
        yield f"Gantt, {orders} orders: median {median(times):.1f} s, longest {max(times):.1f} s"
    times, slider = [], planner.main.get_by_role("slider").nth(1)
    for seed in range(5):
        with_plan(planner, 100, seed)
        planner.visit("what_if")
        times.append(seconds_to_draw(planner, lambda: slider.press("PageUp"), "gantt-new"))
    yield f"slider to new Gantt, 100 orders: median {median(times):.1f} s, longest {max(times):.1f} s"
    planner.context.close()


def crowd(new_planner: NewPlanner, _server: Any) -> Iterator[str]:
    planners = [new_planner() for _planner in range(8)]
    shown, alone = plan_at_once(planners)
    own = sum(cost == expected for cost, expected in zip(shown, alone, strict=True))
    hosts = {host for planner in planners for host in planner.hosts if host}
    yield f"eight planners at once: {own} got their own book's plan; hosts asked: {', '.join(hosts)}"
    for planner in planners:
        planner.context.close()


def memory(new_planner: NewPlanner, server: Any) -> Iterator[str]:
    planner = new_planner()
    with_plan(planner, 60, 0)
    for run in range(1, 201):
        planner.fill("Seed", run)
        planner.press("Optimise")
        expect(planner.button("Optimise")).to_be_enabled()
        if run % 40 == 0:
            yield f"after {run} runs the server holds {psutil.Process(server.pid).memory_info().rss / 2**20:.0f} MB"


def main() -> None:
    parts = {part.__name__: part for part in (drawing, crowd, memory)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    names = parser.parse_args().only
    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as home,
        serving(Path(home)) as (address, server),
    ):
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET)
        for name in names:
            for line in parts[name](lambda: Planner(browser, address).arrive(), server):
                print(line, flush=True)


if __name__ == "__main__":
    main()
