"""The canonical workbook: its sheets, their columns, and what each column holds."""

from enum import Enum
from typing import NamedTuple

from ..language import N_


class Kind(Enum):
    TEXT = "text"
    NUMBER = "number"
    QUANTITY = "quantity"
    SHARE = "share"  # 85%, 0.85 or 85
    FLAG = "flag"  # yes or no
    COLOUR = "colour"
    DURATION = "duration"
    COST_RATE = "cost rate"
    SPEED = "speed"
    OPENING = "opening"  # a date alone is the beginning of its day
    DEADLINE = "deadline"  # a date alone is the end of its day
    CLOCK = "clock"


MOMENTS = (Kind.OPENING, Kind.DEADLINE)


class Field(NamedTuple):
    """An `input_only` field is applied on reading, so a book no longer holds it.

    `completes` names the field whose unit or time of day this one gives. One that `may_forbid` can also say "no".
    A duration that `is_clock_time` runs through nights and weekends, so its day has 24 hours.
    """

    label: str
    kind: Kind
    required: bool = False
    input_only: bool = False
    completes: str = ""
    may_forbid: bool = False
    may_be_negative: bool = False
    is_clock_time: bool = False


class Role(NamedTuple):
    """What a sheet is for. One that is only turned into another's rows, as a cross table is, has no fields."""

    title: str
    fields: dict[str, Field]


class Cross(NamedTuple):
    """A cross table is a list of `role` turned wide. These are the fields down its side, along its top and between."""

    role: str
    side: str
    top: str
    cells: str


def _part(label: str, kind: Kind, whole: str) -> Field:
    return Field(label, kind, input_only=True, completes=whole)


_PRODUCT = Field(N_("Product"), Kind.TEXT, required=True)
_QUANTITY = Field(N_("Quantity"), Kind.QUANTITY, required=True)
_DUE = Field(N_("Due"), Kind.DEADLINE, required=True)
_HOLDING = Field(N_("Holding cost"), Kind.COST_RATE)
_TARDINESS = Field(N_("Tardiness cost"), Kind.COST_RATE)
_FROZEN = Field(N_("Frozen"), Kind.NUMBER)
_PINNED = Field(N_("Pinned start"), Kind.OPENING)
_LINE = Field(N_("Line"), Kind.TEXT)
_OTHER_LINE = Field(N_("Alternative line"), Kind.TEXT, input_only=True)
_CAPABLE = Field(N_("Capable"), Kind.FLAG, input_only=True)
_RATE = Field(N_("Rate"), Kind.SPEED)
_SETUP_TIME = Field(N_("Setup time"), Kind.DURATION)
_QUANTITY_UNIT = _part(N_("Unit of the quantity"), Kind.TEXT, "quantity")
_RATE_UNIT = _part(N_("Unit of the rate"), Kind.TEXT, "rate")
_SETUP_UNIT = _part(N_("Unit of the setup time"), Kind.TEXT, "setup_time")
_FROM_TIME = _part(N_("From (time of day)"), Kind.CLOCK, "from")
_TO_TIME = _part(N_("To (time of day)"), Kind.CLOCK, "to")
_CALLED_OFF = Field(N_("Whether it is cancelled"), Kind.TEXT, input_only=True)
_STEP = Field(N_("Step"), Kind.TEXT)
_SEQUENCE = Field(N_("Sequence of the step"), Kind.NUMBER, input_only=True)
_PROCESSING_TIME = Field(N_("Processing time"), Kind.DURATION)
_FAMILY = Field(N_("Family"), Kind.TEXT)
_WAIT = Field(N_("Wait"), Kind.DURATION, is_clock_time=True)
_WAITING = Field(N_("Waiting cost"), Kind.COST_RATE)
_TOOL = Field(N_("Tool"), Kind.TEXT)
_OPERATORS = Field(N_("Operators"), Kind.NUMBER)
_MADE = Field(N_("Made"), Kind.QUANTITY)
_BASE_QUANTITY = Field(N_("Units in that time"), Kind.NUMBER, input_only=True)
_TIME_UNIT = _part(N_("Unit of the time"), Kind.TEXT, "processing_time")
_LENGTH = Field(N_("Duration"), Kind.DURATION, input_only=True)

ROLES = {
    "orders": Role(
        N_("Orders"),
        {
            "order": Field(N_("Order"), Kind.TEXT),
            "product": _PRODUCT._replace(required=False),
            "quantity": _QUANTITY._replace(required=False),
            "due": _DUE,
            "processing_time": _PROCESSING_TIME,
            "customer": Field(N_("Customer"), Kind.TEXT),
            "release": Field(N_("Release"), Kind.OPENING),
            "holding_cost": _HOLDING,
            "tardiness_cost": _TARDINESS,
            "weight": Field(N_("Weight"), Kind.NUMBER),
            "frozen": _FROZEN,
            "line": _LINE,
            "setup_time": _SETUP_TIME,
            "latest_end": Field(N_("Latest end"), Kind.DEADLINE),
            "pinned_start": _PINNED,
            "made": _MADE,
            "by_hand": Field(N_("Added by hand"), Kind.FLAG),
            "step": _STEP,
            "next_step": Field(N_("Next step"), Kind.TEXT),
            "wait": _WAIT,
            "waiting_cost": _WAITING,
            "tool": _TOOL,
            "operators": _OPERATORS,
            "note": Field(N_("Note"), Kind.TEXT),
            "sequence": _SEQUENCE,
            "route": Field(N_("Its steps, as a list"), Kind.TEXT, input_only=True),
            "base_quantity": _BASE_QUANTITY,
            "delivered": Field(N_("Delivered"), Kind.QUANTITY),
            "reserved": Field(N_("Stock set aside"), Kind.QUANTITY),
            "promised_by_hand": Field(N_("Promised by hand"), Kind.FLAG),
            "pinned_by_hand": Field(N_("Pinned by hand"), Kind.FLAG),
            "rate": _RATE._replace(input_only=True),
            "status": Field(N_("Status"), Kind.TEXT, input_only=True),
            "closed": Field(N_("Closed or cancelled"), Kind.TEXT, input_only=True),
            "second_status": Field(N_("Second status"), Kind.TEXT, input_only=True),
            "other_line": _OTHER_LINE,
            "open": Field(N_("Still open"), Kind.FLAG, input_only=True),
            "component": Field(N_("Component"), Kind.TEXT, input_only=True),
            "due_time": _part(N_("Due (time of day)"), Kind.CLOCK, "due"),
            "quantity_unit": _QUANTITY_UNIT,
            "time_unit": _TIME_UNIT,
            "setup_unit": _SETUP_UNIT,
            "rate_unit": _RATE_UNIT,
        },
    ),
    "products": Role(
        N_("Products"),
        {
            "product": _PRODUCT,
            "family": _FAMILY,
            "rate": _RATE,
            "holding_cost": _HOLDING,
            "tardiness_cost": _TARDINESS,
            "line": _LINE,
            "max_batch": Field(N_("Max batch"), Kind.QUANTITY),
            "colour": Field(N_("Colour"), Kind.COLOUR),
            "waiting_cost": _WAITING,
            "tool": _TOOL,
            "operators": _OPERATORS,
            "capable": _CAPABLE,
            "other_line": _OTHER_LINE,
            "setup_time": _SETUP_TIME._replace(input_only=True),
            "setup_cost": Field(N_("Setup cost"), Kind.NUMBER, input_only=True),
            "base_quantity": _BASE_QUANTITY,
            "efficiency": Field(N_("Efficiency"), Kind.SHARE, input_only=True),
            "scrap": Field(N_("Scrap"), Kind.SHARE, input_only=True),
            "stock": Field(N_("Stock"), Kind.QUANTITY, input_only=True, may_be_negative=True),
            "rate_unit": _RATE_UNIT,
            "setup_unit": _SETUP_UNIT,
        },
    ),
    "lines": Role(
        N_("Lines"),
        {
            "line": _LINE._replace(required=True),
            "rate": _RATE,
            "efficiency": Field(N_("Efficiency"), Kind.SHARE),
            "current_product": Field(N_("Current product"), Kind.TEXT),
            "available_from": Field(N_("Available from"), Kind.OPENING),
            "running_cost": Field(N_("Running cost"), Kind.COST_RATE),
            "operators": _OPERATORS,
            "capable": _CAPABLE,
            "setup_time": _SETUP_TIME._replace(input_only=True),
            "rate_unit": _RATE_UNIT,
        },
    ),
    "routes": Role(
        N_("Routes"),
        {
            "product": _PRODUCT,
            "step": _STEP._replace(required=True),
            "line": _LINE,
            "rate": _RATE,
            "processing_time": _PROCESSING_TIME,
            "setup_time": _SETUP_TIME,
            "family": _FAMILY,
            "wait": _WAIT,
            "tool": _TOOL,
            "operators": _OPERATORS,
            "sequence": _SEQUENCE,
            "base_quantity": _BASE_QUANTITY,
            "time_unit": _TIME_UNIT,
            "setup_unit": _SETUP_UNIT,
            "rate_unit": _RATE_UNIT,
        },
    ),
    "tools": Role(
        N_("Tools"),
        {
            "tool": _TOOL._replace(required=True),
            "count": Field(N_("Count"), Kind.NUMBER),
            "line": _LINE._replace(input_only=True),
        },
    ),
    "order_steps": Role(N_("Steps of the orders"), {}),
    "rates": Role(N_("Rates"), {}),
    "capable_lines": Role(N_("Capable lines"), {}),
    "changeovers": Role(
        N_("Changeovers"),
        {
            "from": Field(N_("From"), Kind.TEXT, required=True),
            "to": Field(N_("To"), Kind.TEXT, required=True),
            "time": Field(N_("Time"), Kind.DURATION, may_forbid=True),
            "cost": Field(N_("Cost"), Kind.NUMBER, may_forbid=True),
            "line": _LINE,
            "allowed": Field(N_("Allowed"), Kind.FLAG),
            "time_unit": _part(N_("Unit of the time"), Kind.TEXT, "time"),
        },
    ),
    "setup_times": Role(N_("Setup times"), {}),
    "setup_costs": Role(N_("Setup costs"), {}),
    "allowed_changeovers": Role(N_("Allowed changeovers"), {}),
    "forbidden_changeovers": Role(N_("Forbidden changeovers"), {}),
    "forecast": Role(
        N_("Forecast"),
        {
            "product": _PRODUCT,
            "quantity": _QUANTITY,
            "due": _DUE,
            "frozen": _FROZEN,
            "line": _LINE,
            "quantity_unit": _QUANTITY_UNIT,
        },
    ),
    "demand": Role(N_("Orders by date and product"), {}),
    "forecast_table": Role(N_("Forecast by date and product"), {}),
    "stock": Role(
        N_("Stock"),
        {
            "product": _PRODUCT,
            "quantity": _QUANTITY._replace(may_be_negative=True),
            "quantity_unit": _QUANTITY_UNIT,
            "blocked": Field(N_("Whether it is blocked"), Kind.TEXT, input_only=True),
        },
    ),
    "shifts": Role(
        N_("Shifts"),
        {
            "day": Field(N_("Day"), Kind.TEXT, required=True),
            "from": Field(N_("From"), Kind.CLOCK, required=True),
            "to": Field(N_("To"), Kind.CLOCK, required=True),
            "line": _LINE,
            "break_from": Field(N_("Break from"), Kind.CLOCK, input_only=True),
            "break_length": Field(N_("Length of the break"), Kind.DURATION, input_only=True),
            "break_to": Field(N_("Break to"), Kind.CLOCK, input_only=True),
        },
    ),
    "downtime": Role(
        N_("Downtime"),
        {
            "from": Field(N_("From"), Kind.OPENING, required=True),
            "to": Field(N_("To"), Kind.DEADLINE),
            "reason": Field(N_("Reason"), Kind.TEXT),
            "line": _LINE,
            "from_time": _FROM_TIME,
            "to_time": _TO_TIME,
            "duration": _LENGTH,
            "called_off": _CALLED_OFF,
            "day": Field(N_("Day"), Kind.TEXT, input_only=True),
        },
    ),
    "overtime": Role(
        N_("Overtime"),
        {
            "from": Field(N_("From"), Kind.OPENING, required=True),
            "to": Field(N_("To"), Kind.DEADLINE),
            "line": _LINE,
            "from_time": _FROM_TIME,
            "to_time": _TO_TIME,
            "duration": _LENGTH,
            "called_off": _CALLED_OFF,
        },
    ),
    "placements": Role(
        N_("Held orders"),
        {
            "order": Field(N_("Order"), Kind.TEXT, required=True),
            "line": _LINE,
            "frozen": _FROZEN,
            "pinned_start": _PINNED,
            "step": _STEP,
        },
    ),
    "work_in_progress": Role(
        N_("Work in progress"),
        {
            "order": Field(N_("Order"), Kind.TEXT, required=True),
            "batch": Field(N_("Batch"), Kind.TEXT, required=True),
            "quantity": _QUANTITY,
            "step": _STEP,
            "made": _MADE,
            "ready_from": Field(N_("Ready from"), Kind.OPENING),
            "setup_time": _SETUP_TIME,
        },
    ),
    "settings": Role(
        N_("Settings"),
        {"setting": Field(N_("Setting"), Kind.TEXT, required=True), "value": Field(N_("Value"), Kind.TEXT)},
    ),
}
# An ERP may list the orders in one sheet and their operations in another. A book writes both as rows of Orders.
OF_A_STEP: tuple[str, ...] = (
    "step",
    "sequence",
    "line",
    "processing_time",
    "rate",
    "base_quantity",
    "setup_time",
    "wait",
    "tool",
)
OF_A_STEP += ("operators", "made", "frozen", "pinned_start", "time_unit", "setup_unit", "rate_unit")
_ORDER_STEPS = {
    name: ROLES["orders"].fields[name]._replace(required=name in ("order", "step")) for name in ("order", *OF_A_STEP)
}
IGNORED = "ignore"
SQUARES = ("setup_times", "setup_costs", "allowed_changeovers", "forbidden_changeovers")
BY_LINE = ("rates", "capable_lines")
BY_DATE = ("demand", "forecast_table")
CROSSES = {
    "setup_times": Cross("changeovers", "from", "to", "time"),
    "setup_costs": Cross("changeovers", "from", "to", "cost"),
    "allowed_changeovers": Cross("changeovers", "from", "to", "allowed"),
    "forbidden_changeovers": Cross("changeovers", "from", "to", "allowed"),
    "rates": Cross("products", "product", "line", "rate"),
    "capable_lines": Cross("products", "product", "line", "capable"),
    "demand": Cross("orders", "product", "due", "quantity"),
    "forecast_table": Cross("forecast", "product", "due", "quantity"),
}
WORK = ("orders", "forecast", *BY_DATE)  # the roles that hold something to make
CALENDARS = ("shifts", "downtime", "overtime")

SETTINGS = {
    "start": N_("Start"),
    "current_product": N_("Current product"),
    "holidays": N_("Holidays"),
    "time_zone": N_("Time zone"),
    "currency": N_("Currency"),
    "goal": N_("Goal"),
    "safety_time": N_("Safety time"),
    "variation": N_("Variation"),
    "tardiness_ratio": N_("Tardiness ratio"),
    "setup_ratio": N_("Setup ratio"),
    "crews": N_("Changeover crews"),
    "operators": N_("Operators"),
    "lateness": N_("Lateness"),
    "timing": N_("Timing"),
    "days_ahead": N_("Days ahead"),
}

WEEKDAYS = (N_("Mon"), N_("Tue"), N_("Wed"), N_("Thu"), N_("Fri"), N_("Sat"), N_("Sun"))

# The sheets of an export that report the plan. Reading passes over them.
REPORTS = {
    "summary": N_("Summary"),
    "broken": N_("Broken rules"),
    "by_line": N_("Figures by line"),
    "schedule": N_("Schedule"),
    "run_sheet": N_("Run sheet"),
    "crew": N_("Crew sheet"),
    "lots": N_("Lots"),
    "blocks": N_("Blocks"),
    "late": N_("Late orders"),
    "covered": N_("Already covered"),
    "gantt": N_("Gantt"),
    "convergence": N_("Convergence"),
    "guide": N_("Guide"),
}


def list_role(role: str) -> str:
    """A list's own role, or that of the list which a cross table is turned into."""
    return CROSSES[role].role if role in CROSSES else role


def fields_in(role: str) -> dict[str, Field]:
    """Those that a table of this role can be read into."""
    if role in (IGNORED, "order_steps"):
        return {} if role == IGNORED else _ORDER_STEPS
    return ROLES[list_role(role)].fields
