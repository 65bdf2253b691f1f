"""An entry of the review in a line of text, for the screen and the command."""

from datetime import datetime
from typing import Any

from ...language import N_, _, short_number
from ...model.book import Order
from ...model.demand import ROUNDING
from ...phrases import duration, when
from .news import CHANGED, GONE, NEW, STILL_OPEN
from .review import FACTS, Entry

TITLES = {NEW: N_("New"), CHANGED: N_("Changed"), GONE: N_("Gone"), STILL_OPEN: N_("Still open")}
_ENDS, _STARTS, _LENGTHS = ("due", "latest_end"), ("release", "pinned_start"), ("hours", "setup_hours")


def describe(entry: Entry, kind: str, elapsed: float) -> str:
    """All but its name. `elapsed` is how far a numeric book's zero moves, since times are told from the new start."""
    order = entry.order
    if kind == CHANGED and entry.old:
        facts = [
            f"{_(FACTS[name].label)} {_value(entry.old, name, elapsed)} → {_value(order, name, elapsed)}"
            for name in entry.differences
        ]
    elif kind == NEW:
        facts = [short_number(order.quantity), _("due {when}", when=_value(order, "due", elapsed)), order.customer]
    else:
        told = _("the export says {made}", made=short_number(order.made)) if entry.made_is_given else ""
        facts = [_progress(entry), told]
    return " · ".join(filter(None, [order.product, *facts]))


def _progress(entry: Entry) -> str:
    quantity, made = (entry.old or entry.order).quantity, entry.should_be_made
    if made >= (1 - ROUNDING) * quantity:
        return _("all {quantity} should be made", quantity=short_number(quantity))
    if made:
        made = round(made) if 10 <= made <= quantity - 1 else made  # it is only an estimate
        return _("{made} of {quantity} should be made", made=short_number(made), quantity=short_number(quantity))
    if entry.should_be_ready:
        return _("{quantity} from stock", quantity=short_number(quantity))
    return _("{quantity}, not begun", quantity=short_number(quantity))


def _value(order: Order, name: str, elapsed: float) -> str:
    value: Any = getattr(order, name)
    if value in (None, "", ()):
        return "–"
    if name in _ENDS + _STARTS:
        return when(value if isinstance(value, datetime) else value - elapsed, ending=name in _ENDS)
    if name in _LENGTHS:
        return duration(value)
    if isinstance(value, tuple):
        return ", ".join(value)
    return value if isinstance(value, str) else short_number(value)
