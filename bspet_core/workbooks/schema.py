"""The canonical workbook: its sheets, their columns, and what each column holds."""

from enum import Enum
from typing import NamedTuple

from ..language import N_


class Kind(Enum):
    TEXT = "text"
    NUMBER = "number"
    DURATION = "duration"
    COST_RATE = "cost rate"
    SPEED = "speed"
    OPENING = "opening"  # a date alone is the beginning of its day
    DEADLINE = "deadline"  # a date alone is the end of its day
    CLOCK = "clock"


class Field(NamedTuple):
    label: str
    kind: Kind
    required: bool = False


class Role(NamedTuple):
    """What a sheet is for. The two square tables have no fields."""

    title: str
    fields: dict[str, Field]


_HOLDING = Field(N_("Holding cost"), Kind.COST_RATE)
_TARDINESS = Field(N_("Tardiness cost"), Kind.COST_RATE)
_FROZEN = Field(N_("Frozen"), Kind.NUMBER)
_LINE = Field(N_("Line"), Kind.TEXT)

ROLES = {
    "orders": Role(
        N_("Orders"),
        {
            "order": Field(N_("Order"), Kind.TEXT),
            "product": Field(N_("Product"), Kind.TEXT),
            "quantity": Field(N_("Quantity"), Kind.NUMBER),
            "due": Field(N_("Due"), Kind.DEADLINE, required=True),
            "processing_time": Field(N_("Processing time"), Kind.DURATION),
            "customer": Field(N_("Customer"), Kind.TEXT),
            "release": Field(N_("Release"), Kind.OPENING),
            "holding_cost": _HOLDING,
            "tardiness_cost": _TARDINESS,
            "weight": Field(N_("Weight"), Kind.NUMBER),
            "frozen": _FROZEN,
            "line": _LINE,
            "delivered": Field(N_("Delivered"), Kind.NUMBER),
        },
    ),
    "products": Role(
        N_("Products"),
        {
            "product": Field(N_("Product"), Kind.TEXT, required=True),
            "family": Field(N_("Family"), Kind.TEXT),
            "rate": Field(N_("Rate"), Kind.SPEED),
            "holding_cost": _HOLDING,
            "tardiness_cost": _TARDINESS,
            "line": _LINE,
        },
    ),
    "changeovers": Role(
        N_("Changeovers"),
        {
            "from": Field(N_("From"), Kind.TEXT, required=True),
            "to": Field(N_("To"), Kind.TEXT, required=True),
            "time": Field(N_("Time"), Kind.DURATION),
            "cost": Field(N_("Cost"), Kind.NUMBER),
            "line": _LINE,
        },
    ),
    "setup_times": Role(N_("Setup times"), {}),
    "setup_costs": Role(N_("Setup costs"), {}),
    "forecast": Role(
        N_("Forecast"),
        {
            "product": Field(N_("Product"), Kind.TEXT, required=True),
            "quantity": Field(N_("Quantity"), Kind.NUMBER, required=True),
            "due": Field(N_("Due"), Kind.DEADLINE, required=True),
            "frozen": _FROZEN,
            "line": _LINE,
        },
    ),
    "shifts": Role(
        N_("Shifts"),
        {
            "day": Field(N_("Day"), Kind.TEXT, required=True),
            "from": Field(N_("From"), Kind.CLOCK, required=True),
            "to": Field(N_("To"), Kind.CLOCK, required=True),
            "line": _LINE,
        },
    ),
    "downtime": Role(
        N_("Downtime"),
        {
            "from": Field(N_("From"), Kind.OPENING, required=True),
            "to": Field(N_("To"), Kind.DEADLINE),
            "reason": Field(N_("Reason"), Kind.TEXT),
            "line": _LINE,
        },
    ),
    "settings": Role(
        N_("Settings"),
        {"setting": Field(N_("Setting"), Kind.TEXT, required=True), "value": Field(N_("Value"), Kind.TEXT)},
    ),
}
IGNORED = "ignore"
INPUT_ONLY_FIELDS = ("line", "delivered")  # applied on reading, so a book no longer holds them

SETTINGS = {
    "start": N_("Start"),
    "current_product": N_("Current product"),
    "holidays": N_("Holidays"),
    "time_zone": N_("Time zone"),
    "currency": N_("Currency"),
    "tardiness_ratio": N_("Tardiness ratio"),
    "setup_ratio": N_("Setup ratio"),
}

WEEKDAYS = (N_("Mon"), N_("Tue"), N_("Wed"), N_("Thu"), N_("Fri"), N_("Sat"), N_("Sun"))

# The sheets of an export that report the plan. Reading passes over them.
REPORTS = {
    "summary": N_("Summary"),
    "schedule": N_("Schedule"),
    "run_sheet": N_("Run sheet"),
    "lots": N_("Lots"),
    "blocks": N_("Blocks"),
    "late": N_("Late orders"),
    "gantt": N_("Gantt"),
    "guide": N_("Guide"),
}
