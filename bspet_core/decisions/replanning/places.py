"""Where yesterday's batches stand in today's book: their names, their pins, and what runs first."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import Any, NamedTuple

from ...language import _, listing
from ...model.book import BegunBatch, OrderBook, Placement
from ...model.calendar import SAME_TIME
from ...model.demand import demand_of
from ...model.eligibility import Eligibility, placed
from ...model.forecasts import forecast_orders
from ...model.routes import Routes
from ...model.tasks import Task
from .news import News
from .progress import Work
from .tallies import BatchTally

IN_PROGRESS, FROZEN, SOON = range(3)


class Renamed(NamedTuple):
    """`book` has its work in progress, and `tasks` are its own. `work` is the plan's open tasks, by today's names."""

    book: OrderBook
    tasks: tuple[Task, ...]
    work: dict[str, Work]


def rename(
    book: OrderBook, batches: Mapping[str, Sequence[BatchTally]], changeovers: Mapping[str, float], news: News
) -> Renamed:
    """`batches` are the unfinished ones, under the name of today's order. `changeovers` is as in `SetUp`.

    A begun batch keeps its name and size. The rest of an order is cut afresh, and takes the new names in turn.
    """
    routes, begun, unbegun, lost = Routes(book), dict[str, BatchTally](), defaultdict(list), []
    records = list(book.begun)
    for order in (*book.orders, *forecast_orders(book)):
        for batch in batches.get(order.name, ()):
            step = batch.steps[batch.reached]
            setup_hours = changeovers.get(batch.work[step].task.name) if step in batch.work else None
            if not batch.passed[0] and setup_hours is None:
                unbegun[order.name].append(batch)
            elif step in routes.of(order).names:
                name = next(name for name in _names_for(batch, order.name) if name not in begun)
                begun[name] = batch
                records.append(_with_wait_left(replace(batch.record(order.name, name), setup_hours=setup_hours), news))
            elif len(batch.steps) > 1:
                lost.append(order.name)
    if lost:
        warning = _("These orders no longer have the step that they had reached, and begin again: {orders}.")
        book = replace(book, warnings=(*book.warnings, warning.format(orders=listing(dict.fromkeys(lost)))))
    book = replace(book, begun=tuple(records))
    tasks = demand_of(book).tasks
    return Renamed(book, tasks, dict(_work_by_name(tasks, begun, unbegun)))


def _names_for(batch: BatchTally, order: str) -> Iterator[str]:
    return chain([order + batch.name.removeprefix(batch.order.name)], (f"{order}#{number}" for number in count(1)))


def _with_wait_left(record: BegunBatch, news: News) -> BegunBatch:
    """Counted from the new start."""
    ready: Any = None if news.is_past(record.ready_from) else record.ready_from
    return replace(record, ready_from=ready - news.elapsed if ready and news.elapsed else ready)


def _work_by_name(
    tasks: Sequence[Task], begun: Mapping[str, BatchTally], unbegun: Mapping[str, Sequence[BatchTally]]
) -> Iterator[tuple[str, Work]]:
    fresh: dict[str, list[str]] = defaultdict(list)
    was: dict[str, BatchTally | None] = {}
    for batch in (task.batch for task in tasks if task.is_first):
        if batch.begun:
            was[batch.name] = begun.get(batch.begun.batch)
        else:
            fresh[batch.order.name].append(batch.name)
    for order, names in fresh.items():
        staying = sorted(unbegun.get(order, ()), key=lambda batch: batch.begins)[: len(names)]
        was |= zip(names, sorted(staying, key=lambda batch: (len(batch.name), batch.name)), strict=False)
    work = {(name, step.task.step): step for name, batch in was.items() if batch for step in batch.work_done()}
    return ((task.name, step) for task in tasks if (step := work.get((task.batch.name, task.step))))


def hold(today: Renamed, planned: Collection[str], stopped: Mapping[str, Any], freeze: float) -> OrderBook:
    """The book with what is frozen and pinned now, where it still has yesterday's placements.

    `planned` are the names of the plan's batches, and `stopped` says until when each line is stopped.
    """
    book, tasks = today.book, today.tasks
    others = dict(placed(tasks, (placement for placement in book.placements if placement.order not in planned)))
    before = [step.task for step in today.work.values()]
    placements = {before[index].name: placement for index, placement in placed(before, book.placements)}
    holds, let_go = _Holds(stopped, freeze), []
    for index, (task, allowed) in enumerate(zip(tasks, Eligibility(book, tasks).allowed.T, strict=True)):
        lines = [line.name for line, may_go in zip(book.all_lines, allowed, strict=True) if may_go]
        step = today.work.get(task.name)
        placement = placements.get(step.task.name) if step else others.get(index)
        if step and len(book.all_lines) == 1:
            step = step._replace(line=book.all_lines[0].name)
        if placement and placement.line not in ("", *lines):
            let_go.append(task.order.name)
            placement = None
        holds.add(task, lines, placement, step)
    if let_go:
        warning = _("These orders can no longer go on the line where they were held: {orders}.", orders=listing(let_go))
        book = replace(book, warnings=(*book.warnings, warning))
    return holds.written_into(book)


class _Holds:
    """Each line runs its work in progress first, then what was frozen, then what is about to begin."""

    def __init__(self, stopped: Mapping[str, Any], freeze: float) -> None:
        self._stopped, self._freeze, self._last_is_frozen = stopped, freeze, False
        self._queues: dict[str, list[tuple[tuple[float, ...], Task]]] = defaultdict(list)
        self._placements: dict[Task, Placement] = {}

    def add(self, task: Task, lines: list[str], placement: Placement | None, step: Work | None) -> None:
        """A batch's tasks come in running order."""
        frozen, pin = (placement.frozen, placement.pinned_start) if placement else (task.frozen, task.pinned_start)
        line = (placement and placement.line) or (step.line if step and step.line in lines else next(iter(lines), ""))
        step = step if step and step.line == line else None
        may_leave = any(self._stopped[other] < self._stopped[line] for other in lines)
        is_changing = bool(task.is_first and task.batch.begun and task.batch.begun.setup_hours is not None)
        turn: tuple[float, ...] | None = None
        if step and (step.is_in_progress or is_changing or (task.is_begun and step.task.frozen and not step.position)):
            turn = None if may_leave and not is_changing else (IN_PROGRESS, *step.nearness)
            pin = None if step.share else pin
        elif frozen:
            turn = (FROZEN, frozen)
        elif step and not may_leave and (task.is_first or self._last_is_frozen) and self._begins_soon(task, step):
            turn = (SOON, step.begins)
        self._last_is_frozen = bool(turn)
        if turn:
            self._queues[line].append((turn, task))
        if turn or pin is not None:
            says_it_all = not (placement or task.step or task.batch.is_part) and len(lines) == 1
            if not (says_it_all and bool(turn) == bool(task.frozen) and pin == task.pinned_start):
                self._placements[task] = task.placement(line, None, pin)
        elif task.is_held:
            self._placements[task] = task.placement()

    def _begins_soon(self, task: Task, step: Work) -> bool:
        """Not if its material has been put off: frozen, it would hold up its line."""
        release: Any = task.order.release
        if isinstance(release, int | float):
            is_put_off = release > self._freeze
        else:
            is_put_off = release is not None and (step.task.order.release is None or release > step.task.order.release)
        return bool(self._freeze) and step.begins < self._freeze - SAME_TIME and not is_put_off

    def written_into(self, book: OrderBook) -> OrderBook:
        placements, first_turns = dict(self._placements), dict[str, int]()
        for queue in self._queues.values():
            for rank, (_turn, task) in enumerate(sorted(queue, key=lambda entry: entry[0]), 1):
                first_turns.setdefault(task.order.name, rank)
                if task in placements or task.order.forecast:
                    placements[task] = replace(placements.get(task, task.placement()), frozen=rank)
        orders = (
            replace(order, frozen=first_turns.get(order.name)) if order.frozen else order for order in book.orders
        )
        forecasts = (replace(forecast, frozen=None) for forecast in book.forecasts)
        return replace(book, orders=tuple(orders), forecasts=tuple(forecasts), placements=tuple(placements.values()))
