"""What reading a cell depends on, and how it can fail."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from ..options import ReadOptions
from .counting import Counting


class Unreadable(Exception):
    """A cell holds nothing of its column's kind. The message says why."""


class Undecided(Exception):
    """A cell has two readings, and nothing says which. The argument names the option that would."""


@dataclass
class Context:
    """What reading a cell depends on, beyond its own column."""

    options: ReadOptions
    zone: str = ""
    day_hours: float = 24.0
    week_hours: float = 168.0
    today: date = field(default_factory=date.today)  # the plan's first day, once it is known
    counting: Counting = field(default_factory=Counting)
    hints: dict[str, Counter[str]] = field(default_factory=dict)  # by file: cells that allow one convention only
