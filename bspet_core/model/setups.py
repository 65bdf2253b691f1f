"""Each line's changeovers as matrices, over the tasks that may go on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, Problem
from ..language import _, listing
from .book import OrderBook
from .changeovers import ANY, START, Matrix, SetupTable, look_up
from .eligibility import Eligibility, Flags
from .plant import MOST_PRODUCTS, Line
from .routes import Routes
from .tasks import Task

MOST_PAIRS_NAMED = 500
MOST_PAIRS = 25_000_000  # over all lines; each takes 17 bytes, and as much again in a search


@dataclass(frozen=True)
class MissingChangeover(Problem):
    source: str = ""
    target: str = ""
    needs_time: bool = False
    needs_cost: bool = False
    line: str = ""


class State(NamedTuple):
    """What a line can be set up for: a product, with its family at that step and any setup time of its own."""

    product: str
    family: str = ""
    setup_hours: float | None = None


ANY_PRODUCT = State(ANY)  # the one state of a line that has very many products, and no changeovers between them


@dataclass(frozen=True, eq=False)
class Setups:
    """From each of `states` to each. The last row is the first setup, from `mounted`."""

    states: tuple[State, ...]
    mounted: str
    hours: Matrix
    costs: Matrix
    forbidden: Flags

    @property
    def products(self) -> tuple[str, ...]:
        return tuple(state.product for state in self.states)

    @property
    def changes_product(self) -> Flags:
        """Which entries are a permitted change between two different products."""
        codes = {name: code for code, name in enumerate(self.products)}
        targets = np.array([codes[name] for name in self.products], int)
        sources = np.append(targets, codes.get(self.mounted, -1))
        changes = (sources[:, None] != targets) & ~self.forbidden
        changes[-1] &= bool(self.mounted)
        return changes

    def with_forbidden_priced(self) -> "Setups":
        """A forbidden changeover takes the time and cost of the longest."""
        if not self.forbidden.any():
            return self
        longest = self.hours.max()
        cost = self.costs[self.hours == longest].max()
        return replace(
            self, hours=np.where(self.forbidden, longest, self.hours), costs=np.where(self.forbidden, cost, self.costs)
        )


class PlantSetups:
    """`lines` holds each line's setups, in which forbidden ones are still zero. Lines that are alike share one."""

    def __init__(self, where: Eligibility) -> None:
        self.book, self._where, self._routes = where.book, where, Routes(where.book)
        book, self._families = self.book, {product.name: product.family for product in where.book.products}
        owners: tuple[OrderBook | Line, ...] = (book, *book.lines)
        self.has_times = any(np.isfinite(owner.setup_times.values).any() for owner in owners)
        self.has_costs = any(np.isfinite(owner.setup_costs.values).any() for owner in owners)
        self.warnings = [] if self.has_times else _blank_setup_times(where.tasks)
        self.lines: list[Setups] = []
        self.states: list[NDArray[np.int64]] = []  # each task's, or -1 where it may not go
        built: dict[object, Setups] = {}
        pairs = 0
        for number, (line, may_go) in enumerate(zip(book.all_lines, where.possible, strict=True)):
            here = self._states_on(number, np.flatnonzero(may_go))
            codes = {state: code for code, state in enumerate(dict.fromkeys(here))}
            self.states.append(np.full(len(may_go), -1))
            self.states[-1][may_go] = [codes[state] for state in here]
            key = (tuple(codes), self._mounted(line), line.name if _has_changeovers(line) else None)
            if key not in built:
                pairs += len(codes) ** 2
                if pairs > MOST_PAIRS:
                    raise InputError(
                        _("The lines have too many different changeovers. Plan a shorter period, or fewer lines.")
                    )
                built[key] = self._build(line, tuple(codes))
            self.lines.append(built[key])

    def _states_on(self, number: int, indices: NDArray[np.int64]) -> list[State]:
        book, line, tasks = self.book, self.book.all_lines[number], self._where.tasks
        states = [
            State(
                task.product,
                way.family or self._families.get(task.product, ""),
                task.order.setup_hours if way.setup_hours is None else way.setup_hours,
            )
            for task, way in zip(
                map(tasks.__getitem__, indices.tolist()), self._where.ways_on(number, indices), strict=True
            )
        ]
        if len({state.product for state in states}) <= MOST_PRODUCTS:
            return states
        if _has_changeovers(book) or _has_changeovers(line) or any(state.setup_hours for state in states):
            cause = _(
                "Over {limit} products may go on one line, with changeovers between them. Plan a shorter period, or "
                "say which lines make each product.",
                limit=MOST_PRODUCTS,
            )
            raise InputError(_("Line {line}: {text}", line=line.name, text=cause) if line.name else cause)
        return [ANY_PRODUCT] * len(states)

    def _mounted(self, line: Line) -> State:
        """What the line is set up for at the start."""
        product = line.current_product or self.book.current_product
        ways = (way for ways in self._routes.of_product(product).steps for way in ways if line.name in way.lines)
        return State(product, next((way.family for way in ways if product), "") or self._families.get(product, ""))

    def _build(self, line: Line, states: tuple[State, ...]) -> Setups:
        book, products = self.book, [state.product for state in states]
        mounted, families = self._mounted(line).product, [state.family for state in (*states, self._mounted(line))]

        def entries(tables: tuple[SetupTable, SetupTable], *, required: bool) -> Matrix:
            matrix = look_up(tables, products, families, mounted)
            if not mounted and all(np.isnan(table.between([START], table.names)).all() for table in tables):
                matrix[-1] = 0.0
            return matrix if required else np.where(np.isnan(matrix), 0.0, matrix)

        hours = entries((line.setup_times, book.setup_times), required=self.has_times)
        costs = entries((line.setup_costs, book.setup_costs), required=self.has_costs)
        permits = look_up((line.allowed_changeovers, book.allowed_changeovers), products, families, mounted)
        forbidden = np.isinf(hours) | np.isinf(costs) | (permits == 0)
        own = np.array([state.setup_hours for state in states], float)
        from_a_product = slice(None) if mounted else slice(-1)
        np.copyto(hours[from_a_product], own, where=~np.isnan(own))
        same = np.array([*products, mounted], object)[:, None] == np.array(products, object)
        forbidden &= ~same
        hours[same | forbidden] = costs[same | forbidden] = 0.0
        return Setups(states, mounted, hours, costs, forbidden)

    def problems(self) -> list[Problem]:
        """The pairs that a line can need and that no entry covers."""
        problems: dict[tuple[str, str, str], Problem] = {}
        unnamed = 0
        for line, setups in zip(self.book.all_lines, self.lines, strict=True):
            pairs = np.argwhere(np.isnan(setups.hours + setups.costs))
            room = max(0, MOST_PAIRS_NAMED - len(problems))
            owner = line.name if len(self.lines) > 1 and (line.setup_times.names or line.setup_costs.names) else ""
            for problem in _missing(setups, pairs[:room].tolist(), owner):
                problems.setdefault((owner, problem.source, problem.target), problem)
            unnamed = max(unnamed, len(pairs) - room)
        if not unnamed:
            return list(problems.values())
        cause = _("{count} more pairs have no changeover. A row from * to * covers them all.", count=unnamed)
        return [*problems.values(), Problem(cause, _("Changeovers"))]


def _has_changeovers(owner: OrderBook | Line) -> bool:
    return bool(owner.setup_times.names or owner.setup_costs.names or owner.allowed_changeovers.names)


def _blank_setup_times(tasks: Sequence[Task]) -> list[str]:
    """With no table of times to fall back on, a blank among the orders' own setup times is zero."""
    orders = [task.order for task in tasks if not task.step]
    blank = dict.fromkeys(order.name for order in orders if order.setup_hours is None)
    if not (blank and any(order.setup_hours for order in orders)):
        return []
    return [_("No Setup time was given for {orders}. Changing over to them takes no time.", orders=listing(blank, 5))]


def _missing(setups: Setups, pairs: list[list[int]], line: str) -> Iterator[MissingChangeover]:
    sources = (*setups.products, setups.mounted or START)
    for row, column in pairs:
        source, target = sources[row], sources[column]
        no_time, no_cost = bool(np.isnan(setups.hours[row, column])), bool(np.isnan(setups.costs[row, column]))
        if no_time:
            cause = _("No changeover time is given from “{source}” to “{target}”.", source=source, target=target)
        else:
            cause = _("No changeover cost is given from “{source}” to “{target}”.", source=source, target=target)
        if line:
            cause = _("Line {line}: {text}", line=line, text=cause)
        yield MissingChangeover(cause, _("Changeovers"), "", source, target, no_time, no_cost, line)
