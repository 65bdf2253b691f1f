"""The order book as the planner wrote it. `costing` derives the figures that a search needs."""

from dataclasses import dataclass, field, fields, replace
from datetime import datetime

from .calendar import Calendar, Moment
from .changeovers import SetupTable
from .plant import MOST_PRODUCTS, Line, Plant, Product

__all__ = ["GOALS", "MOST_ORDERS", "MOST_PRODUCTS", "Forecast", "Order", "OrderBook", "Placement", "Product", "Stock"]

MOST_ORDERS = 20_000
GOALS = ("cost", "on-time")


@dataclass(frozen=True)
class Order:
    """`holding` and `tardiness` are per hour for the whole order. They, and `hours`, override the product's figures.

    `quantity` is what has not been delivered, and `made` the part of that which is finished. `lines` are those that it
    names. `setup_hours` is its changeover from any other product. `by_hand` marks an order that was typed in or
    accepted as a rush order, and that no export has listed yet. Only `demand` sets `batch_of`.
    """

    name: str
    product: str
    due: Moment
    quantity: float = 1.0
    hours: float | None = None
    customer: str = ""
    release: Moment | None = None
    holding: float | None = None
    tardiness: float | None = None
    weight: float = 1.0
    frozen: int | None = None
    forecast: bool = False
    lines: tuple[str, ...] = ()
    setup_hours: float | None = None
    latest_end: Moment | None = None
    pinned_start: Moment | None = None
    made: float = 0.0
    by_hand: bool = False
    batch_of: str = ""

    @property
    def whole_name(self) -> str:
        """The order that a batch belongs to, else its own name."""
        return self.batch_of or self.name


@dataclass(frozen=True)
class Forecast:
    """Expected demand, firm orders included, for the period that ends at `due`. `line` is empty for the whole plant."""

    product: str
    quantity: float
    due: Moment
    frozen: int | None = None
    line: str = ""


@dataclass(frozen=True)
class Stock:
    product: str
    quantity: float


@dataclass(frozen=True)
class Placement:
    """Where the planner holds an order, a batch or a forecast's order. It replaces that one's own Frozen and pin.

    It stands apart from the order, so that letting go gives back the order's own choice of lines.
    """

    order: str
    line: str = ""
    frozen: int | None = None
    pinned_start: Moment | None = None


@dataclass(frozen=True)
class OrderBook:
    """A plant and its orders. Get one from `read_order_book`, which checks it.

    `start` is None in a numeric book. The changeovers, `calendar` and `current_product` apply to every line, and a book
    with no `lines` has one, unnamed. The two ratios, when set, rescale the book's own costs. `safety_time` is in
    working hours, and `variation` is the standard deviation of times as a share. `order_columns` are the fields of
    Orders that the files had a column for.
    """

    orders: tuple[Order, ...]
    products: tuple[Product, ...] = ()
    setup_times: SetupTable = field(default_factory=SetupTable)
    setup_costs: SetupTable = field(default_factory=SetupTable)
    forecasts: tuple[Forecast, ...] = ()
    calendar: Calendar = field(default_factory=Calendar)
    start: datetime | None = None
    current_product: str = ""
    currency: str = ""
    tardiness_ratio: float | None = None
    setup_ratio: float | None = None
    warnings: tuple[str, ...] = field(default=(), compare=False)
    sources: tuple[str, ...] = field(default=(), compare=False)
    lines: tuple[Line, ...] = ()
    allowed_changeovers: SetupTable = field(default_factory=SetupTable)
    stock: tuple[Stock, ...] = ()
    placements: tuple[Placement, ...] = ()
    safety_time: float = 0.0
    variation: float | None = None
    goal: str = "cost"
    order_columns: frozenset[str] | None = field(default=None, compare=False)

    @classmethod
    def of(cls, plant: Plant) -> "OrderBook":
        """The plant's book with no orders in it."""
        return cls((), **vars(plant))

    @property
    def plant(self) -> Plant:
        """Without what is true only today: what each line is set up for, and when it is free."""
        lines = tuple(replace(line, current_product="", available_from=None) for line in self.lines)
        plant = Plant(**{fact.name: getattr(self, fact.name) for fact in fields(Plant)})
        return replace(plant, lines=lines, calendar=self.calendar.as_known_today())

    @property
    def dated(self) -> bool:
        return self.start is not None

    @property
    def all_lines(self) -> tuple[Line, ...]:
        return self.lines or (Line(),)

    @property
    def longest_calendar(self) -> Calendar:
        """That of the line with the most weekly working hours, which sets the cost scale and the length of a day."""
        calendars = (line.calendar(self.calendar) for line in self.all_lines)
        return max(calendars, key=lambda calendar: calendar.weekly_hours)
