"""The order book as the planner wrote it. `costing` derives the figures that a search needs."""

from dataclasses import dataclass, field
from datetime import datetime

from .calendar import Calendar, Moment
from .changeovers import SetupTable

MOST_ORDERS = 20_000
MOST_PRODUCTS = 2_000


@dataclass(frozen=True)
class Order:
    """`holding` and `tardiness` are per hour for the whole order. They, and `hours`, override the product's figures."""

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


@dataclass(frozen=True)
class Product:
    """`rate` is in units an hour; `holding` and `tardiness` are per unit and hour."""

    name: str
    family: str = ""
    rate: float | None = None
    holding: float | None = None
    tardiness: float | None = None


@dataclass(frozen=True)
class Forecast:
    """Expected demand, firm orders included, for the period that ends at `due`."""

    product: str
    quantity: float
    due: Moment
    frozen: int | None = None


@dataclass(frozen=True)
class OrderBook:
    """One line's orders and plant data. Get one from `read_order_book`, which checks it.

    `start` is None in a numeric book. The two ratios, when set, rescale the book's own costs.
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

    @property
    def dated(self) -> bool:
        return self.start is not None
