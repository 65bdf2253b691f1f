"""The order book as the planner wrote it. `costing` derives the figures that a search needs."""

from dataclasses import dataclass, field, fields, replace
from datetime import datetime

from .calendar import Calendar, Moment
from .changeovers import SetupTable
from .plant import MOST_PRODUCTS, Line, Plant, Product, RouteStep, Tool

__all__ = ["GOALS", "MOST_ORDERS", "MOST_PRODUCTS", "Forecast", "Order", "OrderBook", "Placement", "Product", "Stock"]

MOST_ORDERS = 20_000
MOST_STEPS = 50_000  # over all orders and batches
MOST_STEPS_OF_AN_ORDER = 50
GOALS = ("cost", "on-time")
LATENESS_UNITS = ("hours", "days", "weeks")
TIMINGS = ("just-in-time", "early")
DELIVERED, CLOSED, CANCELLED, SKIPPED = "delivered", "closed", "cancelled", "skipped"


@dataclass(frozen=True)
class OrderStep:
    """A step that an order lists for itself. The fields mean what they do in `Order`, for this step alone.

    made: the units of the order's quantity that have passed this step.
    wait: clock hours that must pass after it, before the next step starts.
    """

    step: str
    lines: tuple[str, ...] = ()
    hours: float | None = None
    setup_hours: float | None = None
    wait: float = 0.0
    tool: str = ""
    operators: float | None = None
    made: float = 0.0
    frozen: int | None = None
    pinned_start: Moment | None = None


@dataclass(frozen=True)
class Order:
    """What a customer wants, and by when. A figure that is None comes from the product or the line.

    quantity: units that have not been delivered.
    hours: processing time of that whole quantity.
    release: the earliest start of processing.
    holding, tardiness, waiting: cost of the whole order for an hour early, late, or waiting between two steps.
    weight: multiplies the tardiness cost, and is what the order counts under the on-time goal.
    frozen: its position among the orders that run first on its line.
    forecast: whether it stands for the part of a forecast that no firm order covers.
    lines: the lines that it may go on; with none, its product's.
    setup_hours: its changeover from any other product.
    latest_end: a promise, which no cost outweighs.
    pinned_start: when its processing must start.
    made: units of the quantity that are finished.
    by_hand: whether it was typed in or accepted as a rush order, and no export has listed it yet.
    batch_of: in a plan's rows, the order of which this is one batch. It is empty in a book.
    steps: its own steps in running order, which replace its product's route.
    next_step: the step that it has reached. The earlier ones are done.
    tool, operators: the tool and the number of people that it needs.
    note: free text, which changes no plan.
    delivered: units that have shipped. They are not part of the quantity.
    reserved: units of stock that it takes before any other order, because a replan has kept them for its promise.
    promised_by_hand, pinned_by_hand: whether that was done in the dashboard, so that a blank cell does not undo it.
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
    steps: tuple[OrderStep, ...] = ()
    next_step: str = ""
    waiting: float | None = None
    tool: str = ""
    operators: float | None = None
    note: str = ""
    delivered: float = 0.0
    reserved: float = 0.0
    promised_by_hand: bool = False
    pinned_by_hand: bool = False

    @property
    def whole_name(self) -> str:
        """The order that a batch belongs to, else its own name."""
        return self.batch_of or self.name


@dataclass(frozen=True)
class LeftOut:
    """A row of Orders that is not planned, with as much of it as could be read.

    reason: DELIVERED if nothing is left to ship, CLOSED or CANCELLED by its status, or SKIPPED for a fault.
    order: its number as written, or empty.
    delivered: units that have shipped, which still count against a forecast.
    """

    reason: str
    order: str = ""
    product: str = ""
    due: Moment | None = None
    delivered: float = 0.0
    lines: tuple[str, ...] = ()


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

    It stands apart from the order, so that letting go gives back the order's own choice of lines. With no `step`, it is
    about the first step that is left.
    """

    order: str
    line: str = ""
    frozen: int | None = None
    pinned_start: Moment | None = None
    step: str = ""


@dataclass(frozen=True)
class BegunBatch:
    """Work in progress: a batch that has begun, and so keeps its name and size when its order is planned again.

    order: the name of its order, or of a forecast's order.
    batch: its own name, which is the order's if the order is made in one.
    quantity: its whole size in units.
    step: the first step that it has not finished.
    made: units that have passed that step, with the share of one that is under way. At the last step the finished
        ones count in the order's Made too.
    ready_from: when the Wait after its previous step is over.
    setup_hours: what is left of a changeover into that step which holds a crew or a tool.
    """

    order: str
    batch: str
    quantity: float
    step: str = ""
    made: float = 0.0
    ready_from: Moment | None = None
    setup_hours: float | None = None


@dataclass(frozen=True)
class OrderBook:
    """A plant and its orders. Get one from `read_order_book`, which checks it. `Plant` describes the plant's fields.

    start: when the plan begins; None in a numeric book.
    current_product: what a line is set up for, unless it says otherwise.
    placements: the steps that the planner has frozen or pinned.
    begun: the batches that are in progress.
    order_columns: the fields of Orders that the files had a column for.
    left_out: the rows of Orders that are not planned.
    may_be_empty: whether having no orders is news, as in a replan, and not a mistake.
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
    routes: tuple[RouteStep, ...] = ()
    begun: tuple[BegunBatch, ...] = ()
    tools: tuple[Tool, ...] = ()
    crews: int | None = None
    operators: float | None = None
    lateness: str = "hours"
    timing: str = "just-in-time"
    days_ahead: float | None = None
    left_out: tuple[LeftOut, ...] = field(default=(), compare=False)
    may_be_empty: bool = field(default=False, compare=False)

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
    def has_steps(self) -> bool:
        return bool(self.routes) or any(order.steps for order in self.orders)

    @property
    def all_lines(self) -> tuple[Line, ...]:
        return self.lines or (Line(),)

    @property
    def longest_calendar(self) -> Calendar:
        """That of the line with the most weekly working hours, which sets the cost scale and the length of a day."""
        calendars = (line.calendar(self.calendar) for line in self.all_lines)
        return max(calendars, key=lambda calendar: calendar.weekly_hours)
