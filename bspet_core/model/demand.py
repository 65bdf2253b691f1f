"""What is to be made: orders and forecasts, less what is made or in stock, as batches and their tasks."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, count
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import InputError, Problem
from ..language import _, listing
from .book import MOST_ORDERS, MOST_STEPS, MOST_STEPS_OF_AN_ORDER, BegunBatch, Order, OrderBook, OrderStep
from .faults import OrderProblem, RouteProblem
from .forecasts import forecast_orders, forecast_warnings
from .plant import Product
from .routes import Route, Routes, with_tool
from .tasks import Batch, Task, task_name

if TYPE_CHECKING:
    from .plan import Plan

ROUNDING = 1e-9  # share of a quantity that counts as nothing
UNIT_ROUNDING = 1e-6  # of one unit


class Covered(NamedTuple):
    """How much of an order comes from stock."""

    order: Order
    quantity: float


class Demand(NamedTuple):
    """A batch's `tasks` stand together, in running order. `finished` orders are wholly made, and wait to be shipped."""

    tasks: tuple[Task, ...]
    from_stock: tuple[Covered, ...]
    finished: tuple[Order, ...]
    warnings: tuple[str, ...] = ()


def catalogue(book: OrderBook) -> dict[str, Product]:
    """Every product that the book lists, orders or forecasts."""
    named = [*(order.product for order in book.orders), *(forecast.product for forecast in book.forecasts)]
    return {name: Product(name) for name in dict.fromkeys(named)} | {facts.name: facts for facts in book.products}


def _is_counted(order: Order) -> bool:
    """Whether it is in whole units. A quantity of 1 is no count."""
    return order.quantity > 1 and order.quantity % 1 == 0


def finished_units(order: Order, made: float) -> float:
    """Without the unit that is under way, if the order is counted in whole units."""
    return float(math.floor(made + UNIT_ROUNDING)) if _is_counted(order) else made


def nearest_units(order: Order, units: float) -> float:
    """As they are shown. Equal batches leave fractions even of an order that is counted in whole units."""
    return finished_units(order, units + 0.5) if _is_counted(order) else units


def shown_cover(order: Order, from_stock: float) -> tuple[float, float, float]:
    """What is made, from stock and left to make. They add up to the order."""
    made, covered = nearest_units(order, order.made), nearest_units(order, order.made + from_stock)
    return made, covered - made if _is_counted(order) else from_stock, max(0.0, order.quantity - covered)


def shown_quantities(plan: "Plan") -> dict[str, float]:
    """By task. The equal batches of an order in whole units become whole numbers with the same sum.

    Rounding the order's running total makes the batches that are finished add up to what a replan shows as made.
    """
    tasks = [step.task for step in sorted(plan.steps, key=lambda step: step.end)]
    later: dict[str, float] = defaultdict(float)
    rounding = {}
    for task in reversed([task for task in tasks if task.is_last and _is_counted(task.order)]):
        total = task.order.quantity - later[task.order.name]
        later[task.order.name] += task.quantity
        whole = nearest_units(task.order, total) - nearest_units(task.order, total - task.quantity)
        rounding[task.batch.name] = whole - task.quantity
    return {
        task.name: max(0.0, round(task.quantity + rounding[task.batch.name], 6)) or task.quantity
        if task.batch.name in rounding
        else task.quantity
        for task in tasks
    }


def demand_of(book: OrderBook) -> Demand:
    """Raises InputError if the book is empty or too large, or if an order's steps are at fault."""
    wanted = (*book.orders, *forecast_orders(book))
    if not (wanted or book.may_be_empty):
        raise InputError(" ".join([_("There are no orders to plan."), *forecast_warnings(book)]))
    maker = _TaskMaker(book, wanted)
    if problems := maker.problems():
        raise InputError(problems)
    from_stock = tuple(_stock_cover(book, wanted, maker.in_progress))
    covered = {entry.order.name: entry.quantity for entry in from_stock}
    tasks: list[Task] = []
    batches = 0
    for order in wanted:
        for task in maker.tasks(order, covered.get(order.name, 0.0)):
            tasks.append(task)
            batches += task.is_first
            _check_size(order, batches, len(tasks))
    finished = tuple(order for order in wanted if order.made and order.made >= (1 - ROUNDING) * order.quantity)
    return Demand(tuple(tasks), from_stock, finished, (*maker.warnings(), *forecast_warnings(book)))


def _check_size(order: Order, batches: int, tasks: int) -> None:
    if batches > MOST_ORDERS:
        message = _(
            "The book has over {limit} orders. Plan a shorter period, or one line at a time.", limit=MOST_ORDERS
        )
        raise InputError(message)
    if tasks > MOST_STEPS:
        cause = _("The book has over {limit} steps in all. Plan a shorter period.", limit=MOST_STEPS)
        raise InputError([OrderProblem(cause, _("Orders"), order=order.name, field="order")])


def _stock_cover(book: OrderBook, wanted: Sequence[Order], in_progress: Mapping[str, float]) -> Iterator[Covered]:
    """What is set aside, then firm orders by due time, then forecasts. Held and begun work is made anyway."""
    stock: dict[str, float] = defaultdict(float)
    for entry in book.stock:
        stock[entry.product] += entry.quantity
    takers = [order for order in wanted if order.product in stock and not _is_held(order)]
    takers.sort(key=lambda order: (order.forecast, order.due))
    taken: dict[str, float] = defaultdict(float)
    for order, most in [*((order, order.reserved) for order in takers), *((order, math.inf) for order in takers)]:
        needed = order.quantity - order.made - in_progress.get(order.name, 0.0) - taken[order.name]
        if (quantity := min(stock[order.product], needed, most)) > ROUNDING * order.quantity:
            stock[order.product] -= quantity
            taken[order.name] += quantity
    return (Covered(order, taken[order.name]) for order in takers if taken[order.name])


def _is_held(order: Order) -> bool:
    holders: tuple[Order | OrderStep, ...] = (order, *order.steps)
    return any(holder.frozen or holder.pinned_start is not None for holder in holders)


class _TaskMaker:
    """Cuts orders into batches, and gives each batch the steps that it has left.

    `in_progress` is, for each order, the unfinished units of its begun batches.
    """

    def __init__(self, book: OrderBook, wanted: Sequence[Order]) -> None:
        self._wanted, self._products, routes = wanted, catalogue(book), Routes(book)
        self._routes = {order.name: routes.of(order) for order in wanted}
        self._with_tools: dict[tuple[str, str], Route] = {}
        self._begun: dict[str, list[BegunBatch]] = defaultdict(list)
        for begun in book.begun:
            if begun.order in self._routes:
                self._begun[begun.order].append(begun)
        self._taken = {order.name for order in wanted}
        self.in_progress = {
            order.name: sum(self._unfinished(order, begun) for begun in self._begun[order.name])
            for order in wanted
            if order.name in self._begun
        }

    def problems(self) -> list[Problem]:
        problems: list[Problem] = []
        for order in self._wanted:
            route = self._routes[order.name]
            if len(route.steps) > MOST_STEPS_OF_AN_ORDER:
                problems.append(_too_many_steps(order, route))
            if order.next_step and order.next_step not in route.names:
                problems.append(_unknown_step(order, order.next_step, route, _("Orders")))
            steps = (begun.step for begun in self._begun.get(order.name, ()))
            problems += (
                _unknown_step(order, step, route, _("Work in progress"))
                for step in steps
                if step and step not in route.names
            )
        return list(dict.fromkeys(problems))

    def warnings(self) -> Iterator[str]:
        timed = (order for order in self._wanted if order.hours is not None and not order.steps)
        if unused := [order.name for order in timed if len(self._routes[order.name].steps) > 1]:
            yield _(
                "These orders take their times from their routes, so their own Processing time is not used: {orders}.",
                orders=listing(unused, 5),
            )

    def tasks(self, order: Order, from_stock: float) -> Iterator[Task]:
        left = order.quantity - order.made - from_stock
        if left <= ROUNDING * order.quantity and left != order.quantity:
            return
        route = self._route_with_tool(order)
        batches, pinned = list(self._batches(order, left)), set[str]()
        if len(batches) == 1 and not (batches[0].begun or order.made or from_stock or route.steps[0][0].step):
            yield _only_task(batches[0], route)
            return
        for batch, through in zip(batches, _passed_by_batch(order, batches, route), strict=True):
            for task in self._steps_left(batch, route, through):
                # The first batch takes a pin, and the others follow it.
                if (pin := task.pinned_start) is not None and task.step in pinned:
                    yield replace(task, release=pin, pinned_start=None)
                else:
                    pinned.update([task.step] if pin is not None else ())
                    yield task

    def _route_with_tool(self, order: Order) -> Route:
        route, tools = self._routes[order.name], (order.tool, self._products[order.product].tool)
        if order.steps or not any(tools):
            return with_tool(route, *tools) if any(tools) else route
        if (order.product, order.tool) not in self._with_tools:  # shared, so that alike tasks are worked out once
            self._with_tools[order.product, order.tool] = with_tool(route, *tools)
        return self._with_tools[order.product, order.tool]

    def _unfinished(self, order: Order, begun: BegunBatch) -> float:
        names = self._routes[order.name].names
        finished = finished_units(order, begun.made) if (begun.step or names[0]) == names[-1] else 0.0
        return max(0.0, begun.quantity - finished)

    def _batches(self, order: Order, left: float) -> Iterator[Batch]:
        """Those that have begun, as far as they are still wanted, and then the fewest equal ones for the rest."""
        rest, kept, most = left, set[str](), self._products[order.product].max_batch
        records = self._begun.get(order.name, ())
        if len(records) == 1 and not most and len(self._routes[order.name].steps) == 1:  # it can simply run on
            yield Batch(order.name, order, left, begun=records[0])
            return
        for begun in records:
            if (quantity := min(self._unfinished(order, begun), rest)) > ROUNDING * order.quantity:
                rest -= quantity
                kept.add(begun.batch)
                yield Batch(begun.batch, order, quantity, quantity / left, begun)
        if kept and rest <= ROUNDING * order.quantity:
            return
        equal = max(1, math.ceil(rest / most - ROUNDING)) if most else 1
        if equal == 1 and not kept:
            yield Batch(order.name, order, left)
            return
        names = (name for number in count(1) if (name := self._free(f"{order.name}#{number}")) not in kept)
        for _number in range(equal):
            yield Batch(next(names), order, rest / equal, rest / left / equal)

    def _free(self, name: str) -> str:
        """Unlike any order's name."""
        while name in self._taken:
            name += "'"
        return name

    def _steps_left(self, batch: Batch, route: Route, through: Sequence[float]) -> Iterator[Task]:
        """`through` is how many of the batch's units have passed each step."""
        order, last, is_first = batch.order, len(route.steps) - 1, True
        for number, (ways, done) in enumerate(zip(route.steps, through, strict=True)):
            if number < last and done > 0 and done >= (1 - ROUNDING) * batch.quantity:
                continue
            whole = finished_units(order, done)
            quantity = batch.quantity if number == last else batch.quantity - whole
            head_start = done - whole if 0 < done - whole < quantity else 0.0
            begun = batch.begun if batch.begun and batch.begun.step in ("", ways[0].step) and is_first else None
            gates: list[Any] = [order.release if is_first else None, begun.ready_from if begun else None]
            setup_left = begun.setup_hours if begun else None
            own: Order | OrderStep = order.steps[number] if order.steps else order
            hours = own.hours if order.steps or last == 0 else None
            holder = own if own is not order and (own.frozen or own.pinned_start is not None) else None
            holder = holder or (order if is_first and _is_at_first_step(batch, route, number) else None)
            name = task_name(batch.name, ways[0].step)
            yield Task(
                name=self._free(name) if ways[0].step else name,
                batch=batch,
                ways=ways if setup_left is None else tuple(replace(way, setup_hours=setup_left) for way in ways),
                quantity=quantity,
                head_start=head_start,
                share_left=(quantity - head_start) / (whole + quantity) if done else 1.0,
                hours=hours and hours * ((quantity - head_start) / order.quantity if order.quantity else 1.0),
                lines=own.lines or order.lines,
                release=max((gate for gate in gates if gate is not None), default=None),
                frozen=holder.frozen if holder else None,
                pinned_start=holder.pinned_start if holder else None,
                is_first=is_first,
                is_last=number == last,
                is_begun=done > 0 or (last == 0 and order.made > 0 and bool(order.frozen)),
            )
            is_first = False


def _only_task(batch: Batch, route: Route) -> Task:
    """The usual case, quickly: a whole order with no route, of which nothing is made."""
    order = batch.order
    facts = order.hours, order.lines, order.release, order.frozen, order.pinned_start
    return Task(order.name, batch, route.steps[0], order.quantity, 1.0, *facts)


def _is_at_first_step(batch: Batch, route: Route, number: int) -> bool:
    """Whether the order's own Frozen and pin are about this step. A begun batch may have gone past it."""
    return not batch.begun or number <= route.names.index(batch.order.next_step or route.names[0])


def _passed(order: Order, route: Route) -> list[float]:
    """The order's unfinished units that have passed each step. Those that have passed one have passed all before it."""
    reached = route.names.index(order.next_step) if order.next_step else 0
    made = [own.made - order.made for own in order.steps] or [0.0] * len(route.steps)
    units = [math.inf if number < reached else max(0.0, done) for number, done in enumerate(made[:-1])]
    return [*list(accumulate(reversed(units), max))[::-1], 0.0]


def _passed_by_batch(order: Order, batches: Sequence[Batch], route: Route) -> list[list[float]]:
    """Begun batches have their own records. What more the order has part-way goes to the first batches."""
    through = [_passed_by_begun(batch.begun, route) for batch in batches]
    for step, units in enumerate(_passed(order, route)[:-1]):
        room = [max(0.0, batch.quantity - own[step]) for batch, own in zip(batches, through, strict=True)]
        spare = units - sum(batch.quantity for batch in batches) + sum(room)
        for own, free in zip(through, room, strict=True):
            if spare > ROUNDING * order.quantity:
                own[step], spare = own[step] + min(spare, free), spare - free
    return through


def _passed_by_begun(begun: BegunBatch | None, route: Route) -> list[float]:
    if begun is None:
        return [0.0] * len(route.steps)
    reached = route.names.index(begun.step) if begun.step else 0
    return [begun.quantity] * reached + [begun.made] + [0.0] * (len(route.steps) - reached - 1)


def _too_many_steps(order: Order, route: Route) -> Problem:
    extra, limit = route.steps[MOST_STEPS_OF_AN_ORDER][0], MOST_STEPS_OF_AN_ORDER
    if route.is_shared:
        cause = _("The route of “{product}” has over {limit} steps.", product=extra.product, limit=limit)
        return RouteProblem(cause, _("Routes"), product=extra.product, step=extra.step, field="step")
    cause = _("Order “{order}” has over {limit} steps.", order=order.name, limit=limit)
    return OrderProblem(cause, _("Orders"), order=order.name, field="step", step=extra.step)


def _unknown_step(order: Order, step: str, route: Route, sheet: str) -> Problem:
    if route.names == [""]:
        cause = _("Order “{order}” has no route, so it has no step “{step}”.", order=order.name, step=step)
    else:
        cause = _(
            "Order “{order}” has no step “{step}”. Its steps are {steps}.",
            order=order.name,
            step=step,
            steps=listing(route.names),
        )
    return OrderProblem(cause, sheet, order=order.name, field="next_step")
