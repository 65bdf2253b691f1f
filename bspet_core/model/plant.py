"""What stays the same from day to day: products, lines, changeovers and the calendar."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from .calendar import Calendar, Downtime, Moment, Overtime, Shift
from .changeovers import SetupTable

MOST_LINES = 100
MOST_PRODUCTS = 2_000


@dataclass(frozen=True)
class Product:
    """What a product's orders have in common.

    family: a name that changeovers and routes may use for several products.
    rate: units an hour.
    holding, tardiness, waiting: cost of a unit for an hour early, late, or waiting between two steps.
    lines: where its orders go unless they name their own; with none, any line.
    max_batch: the most units that are made as one.
    colour: `#rrggbb`, or empty.
    tool, operators: the tool and the number of people that it needs.
    """

    name: str
    family: str = ""
    rate: float | None = None
    holding: float | None = None
    tardiness: float | None = None
    lines: tuple[str, ...] = ()
    max_batch: float | None = None
    colour: str = ""
    waiting: float | None = None
    tool: str = ""
    operators: float | None = None


@dataclass(frozen=True)
class RouteStep:
    """One way to make one step of a route. Several with the same product and step are alternatives.

    product: a product, a family or `*`.
    step: its name. A route's steps run by rising number or, if they are not all numbers, as first listed.
    lines: where it can be made this way; with none, on the product's lines.
    rate: units an hour.
    hours: time for each order or batch whatever its size, on top of quantity ÷ rate.
    setup_hours: its changeover from any other product.
    family: the product's family at this step.
    wait: clock hours that must pass after it, before the next step starts.
    """

    product: str
    step: str
    lines: tuple[str, ...] = ()
    rate: float | None = None
    hours: float | None = None
    setup_hours: float | None = None
    family: str = ""
    wait: float = 0.0
    tool: str = ""
    operators: float | None = None


@dataclass(frozen=True)
class Tool:
    """A mould, die or the like, of which the plant owns `count`."""

    name: str
    count: int = 1


@dataclass(frozen=True)
class Line:
    """A line's own facts. Its changeovers, shifts, downtime and overtime come on top of the plant's shared ones.

    `rate` is units an hour of any product with no rate, `rates` of particular products, and `unable` the products that
    it never makes. `efficiency` is a share, and `running_cost` is per hour of processing. `operators` is how many
    people it needs while it runs.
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
    operators: float | None = None

    def calendar(self, shared: Calendar) -> Calendar:
        return replace(
            shared,
            shifts=shared.shifts + self.shifts,
            downtime=shared.downtime + self.downtime,
            overtime=shared.overtime + self.overtime,
        )


@dataclass(frozen=True)
class Plant:
    """The part of an order book that outlasts its orders. Each field is the book's field of the same name.

    lines: with none, the plant has one, unnamed. The changeovers and the calendar apply to every line.
    tardiness_ratio, setup_ratio: when set, they rescale the book's own costs.
    safety_time: working hours before its due time at which the search aims an order.
    variation: the standard deviation of times, as a share.
    crews: the most changeovers that run at once; None for no limit.
    operators: the most people at work at once; None for no limit.
    lateness: whether a late order pays for `hours`, or for whole `days` or `weeks`.
    timing: `just-in-time`, or `early`, which does not count holding.
    days_ahead: the most calendar days by which an order ends before its due time; None for no limit.
    """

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
    routes: tuple[RouteStep, ...] = ()
    tools: tuple[Tool, ...] = ()
    crews: int | None = None
    operators: float | None = None
    lateness: str = "hours"
    timing: str = "just-in-time"
    days_ahead: float | None = None
