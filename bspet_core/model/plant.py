"""What stays the same from day to day: products, lines, changeovers and the calendar."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from .calendar import Calendar, Downtime, Moment, Overtime, Shift
from .changeovers import SetupTable

MOST_LINES = 100
MOST_PRODUCTS = 2_000


@dataclass(frozen=True)
class Product:
    """`rate` is in units an hour; `holding` and `tardiness` are per unit and hour.

    `lines` are where its orders go unless they name their own; with none, any line. `colour` is `#rrggbb` or empty.
    """

    name: str
    family: str = ""
    rate: float | None = None
    holding: float | None = None
    tardiness: float | None = None
    lines: tuple[str, ...] = ()
    max_batch: float | None = None
    colour: str = ""


@dataclass(frozen=True)
class Line:
    """A line's own facts. Its changeovers, shifts, downtime and overtime come on top of the plant's shared ones.

    `rate` is units an hour of any product with no rate, `rates` of particular products, and `unable` the products that
    it never makes. `efficiency` is a share, and `running_cost` is per hour of processing.
    """

    name: str = ""
    rate: float | None = None
    efficiency: float = 1.0
    current_product: str = ""
    available_from: Moment | None = None
    running_cost: float = 0.0
    rates: Mapping[str, float] = field(default_factory=dict)
    unable: frozenset[str] = frozenset()
    setup_times: SetupTable = field(default_factory=SetupTable)
    setup_costs: SetupTable = field(default_factory=SetupTable)
    allowed_changeovers: SetupTable = field(default_factory=SetupTable)
    shifts: tuple[Shift, ...] = ()
    downtime: tuple[Downtime, ...] = ()
    overtime: tuple[Overtime, ...] = ()

    def calendar(self, shared: Calendar) -> Calendar:
        return replace(
            shared,
            shifts=shared.shifts + self.shifts,
            downtime=shared.downtime + self.downtime,
            overtime=shared.overtime + self.overtime,
        )


@dataclass(frozen=True)
class Plant:
    """The part of an order book that outlasts its orders. Each field is the book's field of the same name."""

    products: tuple[Product, ...] = ()
    lines: tuple[Line, ...] = ()
    setup_times: SetupTable = field(default_factory=SetupTable)
    setup_costs: SetupTable = field(default_factory=SetupTable)
    allowed_changeovers: SetupTable = field(default_factory=SetupTable)
    calendar: Calendar = field(default_factory=Calendar)
    currency: str = ""
    tardiness_ratio: float | None = None
    setup_ratio: float | None = None
    safety_time: float = 0.0
    variation: float | None = None
    goal: str = "cost"
