"""The board, eight planners at once, and memory, in Chromium. Needs the `test` and `benchmark` extras."""

import argparse
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Any

import psutil
from playwright.sync_api import expect, sync_playwright

from bspet_core import OrderBook, generate_book
from bspet_core.model.book import OrderStep
from bspet_core.model.plant import Line
from bspet_core.workbooks.writing.export import book_workbook
from tests.browser.crowd import plan_at_once
from tests.browser.driver import PAGES, QUIET, Planner, find_chromium, serving
from tests.files import named

from .speed import on_lines, on_shifts

NewPlanner = Callable[[], Any]
FOUND = "([host, selector]) => Boolean(document.querySelector(host)?.shadowRoot?.querySelector(selector))"
PAINTED = "() => new Promise(resume => requestAnimationFrame(() => requestAnimationFrame(resume)))"


def seconds_until(planner: Any, action: Callable[[], None], chart: str, selector: str) -> float:
    """Until that chart has painted something that matches the selector."""
    host = f".st-key-{chart} [data-testid=stBidiComponentIsolated]"
    began = time.perf_counter()
    action()
    planner.page.wait_for_function(FOUND, arg=[host, selector], polling=20)
    planner.page.evaluate(PAINTED)
    return time.perf_counter() - began


def summary(label: str, times: list[float]) -> str:
    return f"{label}: median {median(times):.1f} s, longest {max(times):.1f} s"


def optimised(planner: Any, book: OrderBook) -> None:
    planner.arrive().upload(named(book_workbook(book), "book.xlsx"))
    planner.button("Optimise").wait_for()
    planner.visit("optimise")
    planner.press("Quick")
    planner.press("Optimise")
    planner.button("See the schedule").wait_for()
    planner.settle()


def with_plan(planner: Any, orders: int, seed: int) -> None:
    """Every second book has 30 products and a calendar, and so many more marks."""
    book = generate_book(orders, seed=seed, products=30 if seed % 2 else 5)
    optimised(planner, on_shifts(book) if seed % 2 else book)


def seconds_to_open_board(planner: Any) -> float:
    link = planner.page.get_by_test_id("stSidebar").locator("a").nth(PAGES.index("schedule"))
    return seconds_until(planner, link.click, "gantt", ".lane .bar")


def with_packing(book: OrderBook, packers: int) -> OrderBook:
    """Each order is made as before, cools for an hour, and is then packed in a third of that time."""
    making, packing = tuple(line.name for line in book.lines), tuple(f"P{number + 1}" for number in range(packers))
    orders = tuple(
        replace(
            order,
            hours=None,
            steps=(
                OrderStep("Make", making, order.hours, wait=1.0),
                OrderStep("Pack", packing, (order.hours or 0) / 3),
            ),
        )
        for order in book.orders
    )
    return replace(book, orders=orders, lines=(*book.lines, *map(Line, packing)))


def board(new_planner: NewPlanner, _server: Any) -> Iterator[str]:
    """Each step counts until the server's answer is painted."""
    planner = new_planner()
    books = {
        "1000 orders on 5 lines": (on_shifts(on_lines(1000, 5)), 3),
        "5000 orders on 50 lines": (on_shifts(on_lines(5000, 50)), 1),
        "1000 orders of two steps on 8 lines": (with_packing(on_shifts(on_lines(1000, 5)), 3), 3),
    }
    for label, (book, rounds) in books.items():
        times: dict[str, list[float]] = defaultdict(list)
        for _round in range(rounds):
            optimised(planner, book)
            times["drawn"].append(seconds_to_open_board(planner))
            for place in range(3):
                for step, seconds in click_and_drop(planner, place).items():
                    times[step].append(seconds)
        yield from (summary(f"board, {label}, {step}", own) for step, own in times.items())
    planner.context.close()


def click_and_drop(planner: Any, place: int) -> dict[str, float]:
    """Opens a late order, or any other if none is late, and drags another from L1 to L4, which makes the same."""
    planner.settle()
    chart, late = planner.gantt(), planner.gantt().locator("[data-list=late] .item")
    target = late.nth(place) if late.count() > place else chart.locator(".lane .bar").nth(place)
    target.hover()
    planner.page.mouse.down()
    click = seconds_until(planner, planner.page.mouse.up, "gantt", "dd")
    priced = click + seconds_until(planner, lambda: None, "gantt", ".chance[data-known]")
    planner.settle()
    bar = chart.locator("[data-line=L1] .bar:not([data-pinned])").nth(1)
    name = bar.get_attribute("data-order")
    planner.drag(bar, "L4")
    answered = f"[aria-busy=false] [data-panel='{name}'] dd"
    drop = seconds_until(planner, planner.page.mouse.up, "gantt", answered)
    assert "to L4" in chart.get_by_role("status").inner_text()
    planner.settle()
    chart.locator("aside").get_by_role("button", name="Close").click()
    return {"click": click, "click, with its remedies": priced, "drop": drop}


def drawing(new_planner: NewPlanner, _server: Any) -> Iterator[str]:
    planner = new_planner()
    for orders in (1000, 5000):
        times = []
        for seed in range(4):
            with_plan(planner, orders, seed)
            times.append(seconds_to_open_board(planner))
        yield summary(f"board, {orders} orders on one line, drawn", times)
    times, slider = [], planner.main.get_by_role("slider").nth(1)
    for seed in range(5):
        with_plan(planner, 100, seed)
        planner.visit("what_if")
        times.append(seconds_until(planner, lambda: slider.press("End"), "gantt-new", ".lane .bar"))
    yield summary("slider to new Gantt, 100 orders", times)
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
    planner.press("Quick")
    for run in range(1, 201):
        planner.fill("Population", 20 + run)
        planner.press("Optimise")
        expect(planner.button("Optimise")).to_be_enabled()
        if run % 40 == 0:
            yield f"after {run} runs the server holds {psutil.Process(server.pid).memory_info().rss / 2**20:.0f} MB"


def main() -> None:
    parts = {part.__name__: part for part in (board, drawing, crowd, memory)}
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
