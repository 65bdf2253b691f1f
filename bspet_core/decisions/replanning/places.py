"""Where yesterday's steps stand in today's book: their names, their pins, and what runs first."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...language import _, listing
from ...model.book import Order, OrderBook, Placement
from ...model.calendar import SAME_TIME
from ...model.demand import demand_of
from ...model.eligibility import Eligibility
from .progress import Work

IN_PROGRESS, FROZEN, SOON = range(3)


class Placed(NamedTuple):
    """`steps` are the plan's open steps, in running order, under the names that they have in `book`."""

    book: OrderBook
    steps: dict[str, Work]


def place(book: OrderBook, work: Sequence[Work], wholes: Mapping[str, str], freeze: float) -> Placed:
    """`book` still has yesterday's placements. `wholes` gives today's name of each order and forecast that stays."""
    bare = replace(book, placements=())
    tasks = demand_of(bare).tasks
    orders = [task.as_order() for task in tasks]
    steps = _steps_today(work, orders, wholes, {record.batch for record in book.begun})
    names = {step.order.name: name for name, step in steps.items()}
    in_plan = {step.order.name for step in work}
    placements = {hold.order: hold for hold in book.placements if hold.order not in in_plan}
    placements |= {names[hold.order]: hold for hold in book.placements if hold.order in names}
    holds, let_go = _Holds(), []
    for order, allowed in zip(orders, Eligibility(bare, tasks).allowed.T, strict=True):
        lines = [line.name for line, may_go in zip(book.all_lines, allowed, strict=True) if may_go]
        step, placement = steps.get(order.name), placements.get(order.name)
        if step and len(book.all_lines) == 1:
            step = step._replace(line=book.all_lines[0].name)
        if placement and placement.line not in ("", *lines):
            let_go.append(order.whole_name)
            placement = None
        holds.add(order, lines, placement, step, freeze)
    book = holds.written_into(book)
    if let_go:
        warning = _("These orders can no longer go on the line where they were held: {orders}.", orders=listing(let_go))
        book = replace(book, warnings=(*book.warnings, warning))
    return Placed(book, steps)


def _steps_today(
    work: Sequence[Work], orders: Sequence[Order], wholes: Mapping[str, str], begun: Collection[str]
) -> dict[str, Work]:
    """The `begun` batches stay. The rest of an order is cut afresh, so its open batches take the new names in turn."""
    batches: dict[str, list[str]] = defaultdict(list)
    for order in orders:
        batches[order.whole_name].append(order.name)
    names: dict[str, str] = {}
    open_steps: dict[str, list[Work]] = defaultdict(list)
    for step in work:
        if step.is_open and (whole := wholes.get(step.order.whole_name)):
            name = whole + step.order.name.removeprefix(step.order.whole_name)
            if name in begun and name in batches[whole]:
                names[step.order.name] = name
                batches[whole].remove(name)
            else:
                open_steps[whole].append(step)
    for whole, steps in open_steps.items():
        staying = sorted(steps, key=lambda step: (not step.is_in_progress, step.begins))[: len(batches[whole])]
        by_number = sorted((step.order.name for step in staying), key=lambda name: (len(name), name))
        names |= dict(zip(by_number, batches[whole], strict=False))
    return {names[step.order.name]: step for step in work if step.order.name in names}


class _Holds:
    """Each line runs its work in progress first, then what was frozen, then what is about to begin."""

    def __init__(self) -> None:
        self._queues: dict[str, list[tuple[tuple[float, ...], Order]]] = defaultdict(list)
        self._placements: dict[str, Placement] = {}

    def add(self, order: Order, lines: list[str], placed: Placement | None, step: Work | None, freeze: float) -> None:
        hold = placed or Placement(order.name, "", order.frozen, order.pinned_start)
        line = hold.line or (step.line if step and step.line in lines else next(iter(lines), ""))
        step = step if step and step.line == line else None
        turn: tuple[float, ...] | None = None
        if step and step.is_in_progress:
            turn, hold = (IN_PROGRESS, *step.nearness), replace(hold, pinned_start=None)
        elif hold.frozen:
            turn = (FROZEN, hold.frozen)
        elif step and freeze and step.begins < freeze - SAME_TIME and not _waits_longer(order, step, freeze):
            turn = (SOON, step.begins)
        if turn:
            self._queues[line].append((turn, order))
        holds_itself = bool(order.frozen) or order.pinned_start is not None
        if turn or hold.pinned_start is not None:
            says_it_all = not placed and len(lines) == 1 and bool(turn) == bool(order.frozen)
            if not says_it_all or hold.pinned_start != order.pinned_start:
                self._placements[order.name] = Placement(order.name, line, None, hold.pinned_start)
        elif holds_itself:
            self._placements[order.name] = Placement(order.name)

    def written_into(self, book: OrderBook) -> OrderBook:
        placements, first_turns = dict(self._placements), dict[str, int]()
        for queue in self._queues.values():
            for rank, (_turn, order) in enumerate(sorted(queue, key=lambda entry: entry[0]), 1):
                first_turns.setdefault(order.whole_name, rank)
                if order.name in placements or order.forecast:
                    placements[order.name] = replace(placements.get(order.name, Placement(order.name)), frozen=rank)
        orders = (
            replace(order, frozen=first_turns.get(order.name)) if order.frozen else order for order in book.orders
        )
        forecasts = (replace(forecast, frozen=None) for forecast in book.forecasts)
        return replace(book, orders=tuple(orders), forecasts=tuple(forecasts), placements=tuple(placements.values()))


def _waits_longer(order: Order, step: Work, freeze: float) -> bool:
    """Frozen, an order whose material has been put off would hold up its line."""
    release: Any = order.release
    if isinstance(release, int | float):
        return release > freeze
    return release is not None and (step.order.release is None or release > step.order.release)
