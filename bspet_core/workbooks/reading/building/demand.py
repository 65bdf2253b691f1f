"""Orders, forecasts, held orders and work in progress from their records."""

from collections import Counter
from datetime import datetime, timedelta
from typing import Any

from ....language import _, listing
from ....model.book import (
    CANCELLED,
    CLOSED,
    DELIVERED,
    SKIPPED,
    BegunBatch,
    Forecast,
    LeftOut,
    Order,
    OrderStep,
    Placement,
)
from ....model.calendar import HOUR, Moment
from ....model.changeovers import ANY, START
from ..applying.records import Place, Record, Records
from ..applying.statuses import is_cancelled
from ..cells.words import as_text
from .lines import LineNames
from .names import Names
from .routes import as_steps, rows_by_order

HORIZON_YEARS = 30
HORIZON_HOURS = 10_000_000  # in a numeric book, whose "hours" may be any small unit
ONLY_PRODUCT = "Product"
_MOMENTS, _DURATIONS = {"due", "release", "latest_end", "pinned_start"}, {"processing_time", "setup_time", "wait"}


class Demand:
    """Collects what is to be made from any number of tables."""

    def __init__(self, start: datetime | None, products: Names, tools: Names, lines: LineNames) -> None:
        self.start, self._products, self._tools, self._lines = start, products, tools, lines
        self.orders: list[Order] = []
        self.forecasts: list[Forecast] = []
        self.placements: list[Placement] = []
        self.begun: list[BegunBatch] = []
        self.left_out: list[LeftOut] = []
        self.records: dict[str, list[Record]] = {}  # by order, one for each of its own steps
        self.forecast_records: dict[Forecast, Record] = {}
        self.first_cell: dict[str, Place] = {}  # by product
        self.listed_steps: dict[str, list[Record]] = {}  # by order, from a sheet of their own
        self._names: Counter[str] = Counter()
        self._periods: set[tuple[str, str, Moment]] = set()

    def add(self, source: Records) -> None:
        if source.role == "orders":
            self._add_orders(source)
            return
        for record in source:
            if source.role == "order_steps":
                self.listed_steps.setdefault((record["order"] or "").casefold(), []).append(record)
                continue
            self._check(record)
            line, step = self._lines.one_or_none(record), record["step"] or ""
            if source.role == "forecast":
                self._add_forecast(record, line)
            elif record.is_sound() and source.role == "placements":
                self.placements.append(Placement(record["order"], line, _frozen(record), record["pinned_start"], step))
            elif record.is_sound():
                progress = step, record["made"] or 0.0, record["ready_from"], record["setup_time"]
                self.begun.append(BegunBatch(record["order"], record["batch"], record["quantity"], *progress))

    def _add_orders(self, source: Records) -> None:
        records = list(source)
        written = {record["order"] for record in records}
        seen: dict[tuple[object, ...], int] = {}
        finished, repeats = [], []
        orders = rows_by_order(records) if "step" in source.columns else [[record] for record in records]
        for rows in orders:
            record = rows[-1]
            product = self._products(record["product"] or ONLY_PRODUCT)
            name = record["order"] or (
                f"{product} {as_text(record.raw('due'))}" if source.across else row_name(record.number)
            )
            left, made, delivered = _quantities(record, product)
            if left <= 0:
                finished.append(name)
                self._leave_out(DELIVERED, record, delivered)
                continue
            work = as_steps(listed) if (listed := self.listed_steps.pop(name.casefold(), None)) else rows
            for row in dict.fromkeys((*work, record)):
                self._check(row)
            steps = [
                self._step(row, product, left, made if row is record else _made(row, record, product)) for row in work
            ]
            if all([row.is_sound() for row in dict.fromkeys((*work, record))]):  # noqa: C419 - each reports its faults
                if (earlier := seen.setdefault(tuple(record.cells), record.number)) != record.number:
                    repeats.append(f"{record.number} = {earlier}")
                self.orders.append(self._order(record, work, self._distinct(name, written), left, delivered, steps))
                self.records[self.orders[-1].name] = work if work is rows else [*work, record]
            else:
                self._leave_out(SKIPPED, record, delivered)
        for record, status in source.closed("order", "product", "due", "delivered", "line", "step"):
            if not (record["step"] and record["order"] in written):  # it is only one step of an order that is open
                reason = DELIVERED if record["delivered"] else CANCELLED if is_cancelled(status) else CLOSED
                self._leave_out(reason, record, record["delivered"] or 0.0)
        unsized = [row.number for row in records if row["quantity"] is None and not (row.faults or row.unsure)]
        notes = [
            finished
            and _("These orders have nothing left to make, and are left out: {orders}.", orders=listing(finished, 200)),
            repeats
            and _(
                "Some rows repeat an earlier row exactly, and are kept as separate orders: {rows}.",
                rows=listing(dict.fromkeys(repeats), 20),
            ),
        ]
        if unsized and any(record["quantity"] for record in records):
            notes.append(_("These rows have no quantity, which is taken as 1: {rows}.", rows=listing(unsized, 20)))
        if len(written - {None}) < sum(rows[0].raw("order") is not None for rows in orders):
            notes.append(
                _("An order number that stands on several rows gives separate orders, named with /2, /3 and so on.")
            )
        for note in filter(None, notes):
            source.findings.warn(str(note), source.table.label)

    def _leave_out(self, reason: str, record: Record, delivered: float) -> None:
        product = record["product"] or ("" if "product" in record.source.columns else ONLY_PRODUCT)
        lines = tuple(filter(self._lines.known, self._lines.split(record["line"] or "")))
        due = None if record["due"] is None or not self._within_horizon(record["due"]) else record["due"]
        self.left_out.append(LeftOut(reason, record["order"] or "", self._products(product), due, delivered, lines))

    def _add_forecast(self, record: Record, line: str) -> None:
        product = self._products(record["product"] or "")
        if (product, line, record["due"]) in self._periods and not record.source.across:
            record.reject("due", _("This product already has a forecast for this period."))
        if record.is_sound():
            self._periods.add((product, line, record["due"]))
            quantity = record.in_units_of(product, "quantity") or 0.0
            self.forecasts.append(Forecast(self._product(record), quantity, record["due"], _frozen(record), line))
            self.forecast_records[self.forecasts[-1]] = record

    def _check(self, record: Record) -> None:
        given = record.values.get
        if (product := given("product")) is None and "product" in record.source.columns:
            record.require("product")
        if product in (ANY, START):
            cause = _("“{text}” has a meaning in Changeovers, so it cannot name a product.", text=product)
            record.reject("product", cause)
        if given("due_time") and isinstance(record["due"], datetime):
            last_day = (record["due"] - timedelta(seconds=1)).date()
            if (due := datetime.combine(last_day, record["due_time"])).hour or due.minute:
                record.values["due"] = due
        for name, value in record.values.items():
            if name in _MOMENTS and value is not None and not self._within_horizon(value):
                cause = _("{text} is outside the planning horizon. It may stand for “no date”.")
                record.reject(name, cause.format(text=as_text(record.raw(name))))
            elif name in _DURATIONS and (value or 0) > HORIZON_HOURS:
                record.reject(name, _("“{text}” is too large.", text=record.raw(name)))
        if given("frozen") and not record["frozen"].is_integer():
            record.reject("frozen", _("Frozen must be a whole number: 1 runs first, 2 second, and so on."))

    def _within_horizon(self, moment: Moment) -> bool:
        if isinstance(moment, datetime):
            return self.start is None or abs(moment - self.start) / HOUR < HORIZON_YEARS * 8766
        return abs(moment) < HORIZON_HOURS

    def _product(self, record: Record) -> str:
        product = self._products(record["product"] or ONLY_PRODUCT)
        if product not in self.first_cell:
            self.first_cell[product] = record.place("product")
        return product

    def _distinct(self, name: str, written: set[str]) -> str:
        self._names[name] += 1
        if self._names[name] == 1:
            return name
        while (numbered := f"{name}/{self._names[name]}") in written or numbered in self._names:
            self._names[name] += 1
        self._names[numbered] = 1
        return numbered

    def _step(self, record: Record, product: str, quantity: float, made: float) -> dict[str, Any]:
        """What a row says of its own step, under the names that an order and a step both have for it."""
        given = record.values.get
        hours = _for_all(record, "processing_time", product, quantity)
        if hours and given("base_quantity"):
            hours *= (1.0 if record.unit("processing_time").per_unit else quantity) / record["base_quantity"]
        if hours is None and (rate := record.in_units_of(product, "rate")):
            hours = quantity / rate
        return {
            "lines": self._lines.named_by(record),
            "hours": hours,
            "setup_hours": given("setup_time"),
            "tool": self._tools(given("tool") or ""),
            "operators": given("operators"),
            "made": made,
            "frozen": _frozen(record),
            "pinned_start": given("pinned_start"),
        }

    def _order(
        self,
        record: Record,
        rows: list[Record],
        name: str,
        quantity: float,
        delivered: float,
        steps: list[dict[str, Any]],
    ) -> Order:
        product, given, of_work = self._product(record), record.values.get, steps[-1]
        if rows[-1]["step"]:
            own = (
                OrderStep(row["step"], wait=row["wait"] or 0.0, **step) for row, step in zip(rows, steps, strict=True)
            )
            of_work = {"steps": tuple(own), "made": of_work["made"]}
        return Order(
            name=name,
            product=product,
            due=record["due"],
            quantity=quantity,
            customer=given("customer") or "",
            release=given("release"),
            holding=_for_all(record, "holding_cost", product, quantity),
            tardiness=_for_all(record, "tardiness_cost", product, quantity),
            weight=1.0 if given("weight") is None else record["weight"],
            latest_end=given("latest_end"),
            by_hand=bool(given("by_hand")),
            next_step=given("next_step") or "",
            waiting=_for_all(record, "waiting_cost", product, quantity),
            note=given("note") or "",
            delivered=delivered,
            reserved=given("reserved") or 0.0,
            promised_by_hand=bool(given("promised_by_hand")),
            pinned_by_hand=bool(given("pinned_by_hand")),
            **of_work,
        )


def _quantities(record: Record, product: str) -> tuple[float, float, float]:
    """What is still to be delivered, how much of that is made, and what has been delivered."""
    given, is_open = record.values.get, record.source.table.mapping.open_quantity
    if is_open and not given("made"):  # Delivered then changes nothing that is planned
        record.faults.pop("delivered", None)
    if record.unsure or given("quantity") is None or "delivered" in record.faults:
        if "quantity" in record.source.columns and given("processing_time") is None:
            record.require("quantity")
        return 1.0, min(1.0, given("made") or 0.0), 0.0
    factor = 1.0
    if counted := record.unit("quantity").counted:
        record.source.context.counted.setdefault(product, counted)
        factor = (record.in_units_of(product, "quantity") or 0.0) / (record["quantity"] or 1.0)

    def amount(name: str) -> float:
        """With no unit of its own, it is in that of the row's quantity."""
        if (figure := given(name)) and record.unit(name).counted:
            return record.in_units_of(product, name) or 0.0
        return float((figure or 0.0) * factor)

    delivered = amount("delivered") if given("delivered") else 0.0
    left = record["quantity"] * factor - (0.0 if is_open else delivered)
    return left, min(left, max(0.0, amount("made") - delivered)) if given("made") else 0.0, delivered


def _made(step: Record, order: Record, product: str) -> float:
    """How much of what the order has still to deliver has passed one of its steps."""
    if step.source is order.source:
        return _quantities(step, product)[1]
    left, _finished, delivered = _quantities(order, product)
    return min(left, max(0.0, (step.in_units_of(product, "made") or 0.0) - delivered))


def _for_all(record: Record, field: str, product: str, quantity: float) -> float | None:
    """A time or a cost for the whole order."""
    value: float | None = record.values.get(field)
    if value is None or not record.unit(field).per_unit:
        return value
    return (record.per_unit_of(product, field) or 0.0) * quantity


def _frozen(record: Record) -> int | None:
    return int(record.values.get("frozen") or 0) or None


def row_name(number: int) -> str:
    # Not translated: an order keeps its name when the planner changes language.
    return f"Row {number}"
