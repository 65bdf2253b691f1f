"""What a row of the export changes in the book's order. It wins in each column that the export has."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from ...language import N_
from ...model.book import Order, OrderBook, OrderStep
from .matching import has_column


class Fact(NamedTuple):
    column: str
    label: str


FACTS = {
    "name": Fact("order", N_("Order")),
    "product": Fact("product", N_("Product")),
    "quantity": Fact("quantity", N_("Quantity")),
    "delivered": Fact("delivered", N_("Delivered")),
    "due": Fact("due", N_("Due")),
    "hours": Fact("processing_time", N_("Processing time")),
    "customer": Fact("customer", N_("Customer")),
    "release": Fact("release", N_("Release")),
    "holding": Fact("holding_cost", N_("Holding cost")),
    "tardiness": Fact("tardiness_cost", N_("Tardiness cost")),
    "waiting": Fact("waiting_cost", N_("Waiting cost")),
    "weight": Fact("weight", N_("Weight")),
    "lines": Fact("line", N_("Line")),
    "setup_hours": Fact("setup_time", N_("Setup time")),
    "latest_end": Fact("latest_end", N_("Promised for")),
    "pinned_start": Fact("pinned_start", N_("Pinned start")),
    "made": Fact("made", N_("Made")),
    "frozen": Fact("frozen", N_("Frozen")),
    "steps": Fact("step", N_("Steps")),
    "next_step": Fact("next_step", N_("Next step")),
    "tool": Fact("tool", N_("Tool")),
    "operators": Fact("operators", N_("Operators")),
    "note": Fact("note", N_("Note")),
}
"""By attribute of Order."""

RULES = {"latest_end": "promised_by_hand", "pinned_start": "pinned_by_hand"}
"""A promise and a pin, each with the attribute that says that it was made in the dashboard."""


def amended(old: Order, row: Order, export: OrderBook) -> tuple[Order, tuple[str, ...]]:
    """The order as the row would have it, and the keys of FACTS in which that is news."""
    derived = {"hours": row.hours is not None, "lines": bool(row.lines)}  # from a rate, or from a sheet's name
    given = {
        name: vars(row)[name] for name, fact in FACTS.items() if has_column(export, fact.column) or derived.get(name)
    }
    kept: dict[str, Any] = {"name": row.name, "by_hand": False}
    for rule, mark in RULES.items():
        value = vars(old)[rule]
        kept[mark] = value is not None and (old.by_hand or vars(old)[mark]) and given.get(rule) in (None, value)
        if kept[mark]:
            given.pop(rule, None)
    if "steps" in given:
        given["steps"] = _steps(old, row, export)
    new = replace(_basis(old, row, given), **given | kept)
    # Frozen is numbered afresh each day, and a pin is let go once its order has begun, so those are no news.
    ignored = {"frozen", "pinned_start"} if old.made and old.pinned_start is None else {"frozen"}
    return new, tuple(name for name in given if name not in ignored and not _agree(name, old, new))


def _basis(old: Order, row: Order, given: dict[str, Any]) -> Order:
    """The facts for which the export has no column. Times and cost rates follow the quantity."""
    if given.get("product", old.product) != old.product:
        kept = {name: vars(old)[name] for name in ("due", "frozen", "note", *RULES)}
        return replace(row, **kept)
    growth = given.get("quantity", old.quantity) / old.quantity if old.quantity else 1.0
    if growth == 1:
        return old
    figures = {name: vars(old)[name] for name in ("hours", "holding", "tardiness", "waiting")}
    scaled = {name: figure * growth for name, figure in figures.items() if figure is not None}
    steps = tuple(replace(step, hours=step.hours and step.hours * growth) for step in old.steps)
    # The units that it gains have passed no step. Those that had are work in progress by now.
    return replace(old, **scaled, steps=steps, next_step=old.next_step if growth < 1 else "")


def _steps(old: Order, row: Order, export: OrderBook) -> tuple[OrderStep, ...]:
    before = {step.step: vars(step) for step in old.steps} if old.product == row.product else {}
    kept = [name for name in ("made", "frozen", "pinned_start") if not has_column(export, name)]
    return tuple(
        replace(step, **{name: before.get(step.step, vars(step))[name] for name in kept}) for step in row.steps
    )


def _agree(name: str, old: Order, new: Order) -> bool:
    one, other = _comparable(old, name), _comparable(new, name)
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)
    return one == other


def _comparable(order: Order, name: str) -> object:
    if name == "steps":
        return [replace(step, made=0.0, frozen=None) for step in order.steps]
    return {"quantity": order.quantity + order.delivered, "lines": set(order.lines)}.get(name, vars(order)[name])
