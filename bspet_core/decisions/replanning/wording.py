"""An entry of the review in a line of text, for the screen and the command."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from ...language import N_, _, short_number
from ...model.book import CANCELLED, Order
from ...model.demand import ROUNDING, nearest_units
from ...phrases import duration, when
from .amendments import FACTS, RULES
from .news import CHANGED, GONE, NEW, PROMISE, SHIPPED, STILL_OPEN
from .review import Entry

TITLES = {
    PROMISE: N_("Promises and pins"),
    NEW: N_("New"),
    CHANGED: N_("Changed"),
    GONE: N_("Gone"),
    SHIPPED: N_("Gone, and partly made"),
    STILL_OPEN: N_("Still open"),
}
_ENDS, _STARTS, _LENGTHS = ("due", "latest_end"), ("release", "pinned_start"), ("hours", "setup_hours")


def describe(entry: Entry, kind: str, elapsed: float) -> str:
    """All but its name. `elapsed` is how far a numeric book's zero moves, since times are told from the new start."""
    order = entry.order
    if kind in (CHANGED, PROMISE):
        facts = [_change(entry, name, elapsed) for name in entry.differences if (name in RULES) == (kind == PROMISE)]
    elif kind == NEW:
        facts = [summary(order, elapsed)]
    else:
        told = (
            _("the export says {made}", made=short_number(nearest_units(order, order.made)))
            if entry.made_is_given
            else ""
        )
        is_cancelled = entry.left_out is not None and entry.left_out.reason == CANCELLED
        facts = [_("cancelled") if is_cancelled else "", _progress(entry), told]
    return " · ".join(filter(None, [order.product, *facts]))


def summary(order: Order, elapsed: float) -> str:
    facts = [short_number(order.quantity), _("due {when}", when=_value(order, "due", elapsed)), order.customer]
    return " · ".join(filter(None, facts))


def _change(entry: Entry, name: str, elapsed: float) -> str:
    sides = [side for side in (entry.old, entry.new) if side]
    if "delivered" in entry.differences:  # as the export writes it
        sides = [replace(side, quantity=side.quantity + side.delivered) for side in sides]
    before, after = (_value(side, name, elapsed) for side in sides)
    label = _(FACTS[name].label)
    return label if before == after else f"{label} {before} → {after}"


def _progress(entry: Entry) -> str:
    quantity, tally = (entry.old or entry.order).quantity, entry.expected
    if tally.made >= (1 - ROUNDING) * quantity:
        return _("all {quantity} should be made", quantity=short_number(quantity))
    figures = {"quantity": short_number(quantity)}
    for step, units in reversed(list(zip(tally.steps, tally.counts, strict=True))):
        figures["made"] = short_number(nearest_units(entry.order, units) or units)
        if units and step == tally.steps[-1]:
            return _("{made} of {quantity} should be made", **figures)
        if units:
            return _("{made} of {quantity} should have passed {step}", step=step, **figures)
    if entry.should_be_ready:
        return _("{quantity} from stock", **figures)
    return _("{quantity}, just begun", **figures) if entry.is_unconfirmed else _("{quantity}, not begun", **figures)


def _value(order: Order, name: str, elapsed: float) -> str:
    value: Any = getattr(order, name)
    if value in (None, "", ()):
        return "–"
    if name in _ENDS + _STARTS:
        return when(value if isinstance(value, datetime) else value - elapsed, ending=name in _ENDS)
    if name in _LENGTHS:
        return duration(value)
    if isinstance(value, tuple):
        return ", ".join(item if isinstance(item, str) else item.step for item in value)
    return value if isinstance(value, str) else short_number(value)
