"""Where each task may go, and how it is made there."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, Problem
from ..language import _, listing, short_number
from .book import Order, OrderBook, Placement
from .calendar import Hours
from .demand import catalogue
from .faults import MissingRate, OrderProblem, RouteProblem
from .plant import MOST_LINES, Line, Product, RouteStep
from .routes import Routes, Ways
from .tasks import Batch, Task, task_name

Flags = NDArray[np.bool_]


class Kind(NamedTuple):
    """What tasks have in common that may go on the same lines, at the same speeds."""

    product: str
    ways: Ways
    lines: tuple[str, ...]


class Eligibility:
    """Rows by line, columns by task. `hours` is NaN where the task may not go.

    A task is `eligible` where it could go if its time were known, and `allowed` where it is known.
    """

    def __init__(self, book: OrderBook, tasks: Sequence[Task]) -> None:
        if len(book.lines) > MOST_LINES:
            raise InputError([Problem(_("The book has over {limit} lines.", limit=MOST_LINES), _("Lines"))])
        self.book, self.tasks, self._products = book, tasks, catalogue(book)
        codes: dict[Kind, int] = {}
        kinds = (Kind(task.product, task.ways, task.lines) for task in tasks)
        self._kind = np.array([codes.setdefault(kind, len(codes)) for kind in kinds], int)
        by_kind = [self._ways_by_line(kind) for kind in codes]
        self._ways = [[ways[number] for ways in by_kind] for number in range(len(book.all_lines))]
        self.eligible: Flags = np.array([[way is not None for way in ways] for ways in self._ways], bool)[:, self._kind]
        self.hours: Hours = np.where(self.eligible, self._hours([kind.product for kind in codes]), np.nan)
        self.allowed: Flags = ~np.isnan(self.hours)

    @classmethod
    def of_orders(cls, book: OrderBook, orders: Iterable[Order]) -> "Eligibility":
        """With a task for each step of each order, whatever is made or in stock."""
        routes, tasks = Routes(book), []
        for order in orders:
            batch = Batch(order.name, order, order.quantity)
            for position, ways in enumerate(routes.of(order).steps):
                own = order.steps[position] if order.steps else order
                task = Task(order.name, batch, ways, order.quantity, hours=own.hours, lines=own.lines or order.lines)
                tasks.append(replace(task, is_first=False) if position else task)
        return cls(book, tasks)

    @property
    def possible(self) -> Flags:
        """Where each task is allowed or, if its time is known nowhere, eligible. So all that it lacks is reported."""
        return np.where(self.allowed.any(0), self.allowed, self.eligible)

    def ways_on(self, number: int, tasks: NDArray[np.int64]) -> list[RouteStep]:
        """How that line makes each of these tasks, all of which are eligible there."""
        ways = self._ways[number]
        return [way for kind in self._kind[tasks].tolist() if (way := ways[kind])]

    def operators(self, number: int, task: Task, way: RouteStep) -> float:
        """The order's figure, else the route's, the product's or the line's."""
        own = (way.operators, task.order.operators) if task.order.steps else (task.order.operators, way.operators)
        figures = (*own, self._products[task.product].operators, self.book.all_lines[number].operators)
        return next((figure for figure in figures if figure is not None), 0.0)

    def _ways_by_line(self, kind: Kind) -> list[RouteStep | None]:
        """Named lines limit the steps of a shared route that one of them can make, and leave its other steps alone."""
        lines, is_shared = self.book.all_lines, bool(kind.ways[0].product)
        usual = self._products[kind.product].lines if is_shared else kind.lines or self._products[kind.product].lines

        def way_on(line: Line) -> RouteStep | None:
            able = (way for way in kind.ways if line.name in (way.lines or usual or (line.name,)))
            return None if kind.product in line.unable else next(able, None)

        ways = [way_on(line) for line in lines]
        named = [way if line.name in kind.lines else None for line, way in zip(lines, ways, strict=True)]
        return named if is_shared and any(named) else ways

    def _hours(self, products: list[str]) -> Hours:
        quantity, head_start, share, given = (
            np.array([getattr(task, name) for task in self.tasks], float)
            for name in ("quantity", "head_start", "share_left", "hours")
        )
        rows = []
        for line, ways in zip(self.book.all_lines, self._ways, strict=True):
            terms = [_time_terms(way, line, self._products[name]) for way, name in zip(ways, products, strict=True)]
            fixed, rate = np.array(terms, float).reshape(-1, 2)[self._kind].T
            rows.append(
                np.where(np.isnan(given), fixed * share + (quantity - head_start) / rate, given) / line.efficiency
            )
        return np.array(rows)

    def held(self) -> tuple["Eligibility", list[str]]:
        """The same once the book's placements are applied, and a warning for each that no longer can be."""
        if not self.book.placements:
            return self, []
        numbers = {line.name: number for number, line in enumerate(self.book.all_lines)}
        tasks, warnings = list(self.tasks), []
        for index, placement in placed(self.tasks, self.book.placements):
            task = tasks[index]
            if placement.line and not (placement.line in numbers and self.allowed[numbers[placement.line], index]):
                cause = _("{order} can no longer go on {line}, so it is not held there.")
                warnings.append(cause.format(order=task.name, line=placement.line))
                continue
            lines = (placement.line,) if placement.line else task.lines
            tasks[index] = replace(task, lines=lines, frozen=placement.frozen, pinned_start=placement.pinned_start)
        return Eligibility(self.book, tasks), warnings

    def problems(self) -> list[Problem]:
        problems: list[Problem] = []
        untimed: dict[str, list[str]] = {}
        known = {line.name for line in self.book.all_lines}
        counts = self.eligible.sum(0).tolist(), self.allowed.sum(0).tolist()
        for task, eligible, choices in zip(self.tasks, *counts, strict=True):
            order = task.order
            if unknown := [line for line in task.lines if line not in known]:
                cause = _(
                    "Order “{order}” names the line “{line}”, which the book does not have.",
                    order=order.name,
                    line=unknown[0],
                )
                problems.append(_blame_order(task, "line", cause))
            elif not eligible:
                problems.append(_nowhere_to_go(task))
            elif not choices and task.step:
                problems.append(_untimed_step(task))
            elif not choices:
                untimed.setdefault(order.product, []).append(order.name)
            elif choices > 1 and task.is_held:
                cause = _(
                    "Order “{order}” is frozen or pinned, so it needs exactly one line. Name it under Line.",
                    order=order.name,
                )
                problems.append(_blame_order(task, "frozen" if task.frozen else "pinned_start", cause))
        problems += self._short_of_operators()
        return [*dict.fromkeys(problems), *(_missing_rate(*entry) for entry in untimed.items())]

    def _short_of_operators(self) -> Iterator[Problem]:
        if (most := self.book.operators) is None:
            return
        for number, allowed in enumerate(self.allowed):
            here = np.flatnonzero(allowed)
            for index, way in zip(here.tolist(), self.ways_on(number, here), strict=True):
                task = self.tasks[index]
                if (needed := self.operators(number, task, way)) > most:
                    yield _too_many_operators(task, way, self.book.all_lines[number], needed, most)


def placed(tasks: Sequence[Task], placements: Iterable[Placement]) -> Iterator[tuple[int, Placement]]:
    """Each placement that is about one of the tasks, after that task's index."""
    by_name = {task_name(placement.order, placement.step): placement for placement in placements}
    for index, task in enumerate(tasks):
        placement = by_name.get(task_name(task.batch.name, task.step))
        if placement := placement or (by_name.get(task.batch.name) if task.is_first else None):
            yield index, placement


def _time_terms(way: RouteStep | None, line: Line, product: Product) -> tuple[float, float]:
    """The hours that any size of batch takes, and the units an hour. The rate is NaN if the time is unknown."""
    if way and (way.rate or way.hours is not None):
        return way.hours or 0.0, way.rate or np.inf
    rates = (line.rate, product.rate) if way and way.product else (product.rate, line.rate)
    return 0.0, line.rates.get(product.name) or rates[0] or rates[1] or np.nan


def _blame_order(task: Task, field: str, cause: str) -> Problem:
    return OrderProblem(cause, _("Orders"), order=task.order.name, field=field, step=task.step)


def _blame_route(task: Task, field: str, cause: str) -> Problem:
    return RouteProblem(cause, _("Routes"), product=task.ways[0].product, step=task.step, field=field)


def _nowhere_to_go(task: Task) -> Problem:
    facts = {"order": task.order.name, "product": task.product, "step": task.step}
    if task.ways[0].product:
        return _blame_route(task, "line", _("No line can make step “{step}” of “{product}”.", **facts))
    cause = _("Order “{order}” has nowhere to go: none of its lines can make “{product}”.", **facts)
    return _blame_order(task, "line" if task.lines else "product", cause)


def _untimed_step(task: Task) -> Problem:
    if owner := task.ways[0].product:
        cause = _(
            "Step “{step}” of “{product}” has no time. Give it a Rate or a Processing time.",
            step=task.step,
            product=owner,
        )
        return _blame_route(task, "rate", cause)
    cause = _("Step “{step}” of order “{order}” has no Processing time.", step=task.step, order=task.order.name)
    return _blame_order(task, "processing_time", cause)


def _too_many_operators(task: Task, way: RouteStep, line: Line, needed: float, most: float) -> Problem:
    counts = {"needed": short_number(needed), "most": short_number(most)}
    if way.product and task.order.operators is None and way.operators is not None:
        cause = _("Step “{step}” of “{product}” needs {needed} operators, and the plant has {most}.")
        return _blame_route(task, "operators", cause.format(step=task.step, product=way.product, **counts))
    if line.name:
        cause = _("Order “{order}” needs {needed} operators on {line}, and the plant has {most}.")
    else:
        cause = _("Order “{order}” needs {needed} operators, and the plant has {most}.")
    return _blame_order(task, "operators", cause.format(order=task.order.name, line=line.name, **counts))


def _missing_rate(product: str, orders: list[str]) -> Problem:
    names = tuple(dict.fromkeys(orders))
    cause = _(
        "Product “{product}” has no Rate, and these orders have no Processing time: {orders}.",
        product=product,
        orders=listing(names, 3),
    )
    return MissingRate(cause, _("Products"), product=product, orders=names)
