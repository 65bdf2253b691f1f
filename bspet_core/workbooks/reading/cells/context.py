"""What reading a cell depends on, and how it can fail."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from .measures import Counted


class Unreadable(Exception):
    """A cell holds nothing of its column's kind. The message says why."""


class Undecided(Exception):
    """A cell has two readings, and nothing says which. The argument names the option that would."""


@dataclass
class Context:
    """What reading a cell depends on, beyond its own column."""

    told: dict[str, str | None] = field(default_factory=dict)  # "date_order" and "decimal"
    zone: str = ""
    day_hours: float = 24.0
    week_hours: float = 168.0
    today: date = field(default_factory=date.today)  # the plan's first day, once it is known
    counted: dict[str, Counted] = field(default_factory=dict)  # by product: the unit of its first order
    statuses: dict[str, str] = field(default_factory=dict)  # an order status to "plan" or "skip"
    skips_bad_rows: bool = False
    hints: dict[str, Counter[str]] = field(default_factory=dict)  # by file: cells that allow one convention only
