"""The planner's own changes to a plan."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ..model.book import OrderBook
from ..model.costing import cost_book
from ..model.forecasts import periods
from ..model.plan import Plan
from ..sequencer import retime


def with_frozen(book: OrderBook, names: Sequence[str]) -> OrderBook:
    """The book with exactly these orders frozen, in this sequence."""
    places = {name: place for place, name in enumerate(names, 1)}
    forecast_names = {forecast: name for forecast, name, _firm in periods(book)}
    return replace(
        book,
        orders=tuple(replace(order, frozen=places.get(order.name)) for order in book.orders),
        forecasts=tuple(replace(forecast, frozen=places.get(forecast_names[forecast])) for forecast in book.forecasts),
    )


def move(plan: Plan, names: Collection[str], position: int) -> Plan:
    """Put these orders, in their present sequence, before the order now at `position` (from 0), and re-time.

    An order that lands among frozen ones is frozen, and a frozen one that leaves them is free again.
    """
    running, frozen = plan.names, set(plan.names[: len(plan.costing.frozen)])
    moved = [name for name in running if name in names]
    ahead, behind = ([name for name in part if name not in names] for part in (running[:position], running[position:]))
    sequence = ahead + moved + behind
    staying = frozen - set(moved)
    stays_frozen = bool(staying & set(behind)) or (frozen >= set(moved) and frozen >= set(ahead))
    return _refrozen(plan, sequence, len(staying) + len(moved) * stays_frozen)


def freeze_through(plan: Plan, name: str | None) -> Plan:
    """Freeze the plan up to and including this order; None frees every order."""
    return _refrozen(plan, plan.names, 0 if name is None else plan.names.index(name) + 1)


def freeze_next(plan: Plan, names: Collection[str]) -> Plan:
    """Run these orders straight after the frozen ones, and freeze them."""
    frozen = {*plan.names[: len(plan.costing.frozen)], *names}
    return _refrozen(plan, sorted(plan.names, key=lambda name: name not in frozen), len(frozen))


def _refrozen(plan: Plan, sequence: list[str], count: int) -> Plan:
    unchanged = sequence[:count] == plan.names[: len(plan.costing.frozen)]
    return retime(plan.costing if unchanged else cost_book(with_frozen(plan.book, sequence[:count])), sequence)
