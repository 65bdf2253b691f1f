"""Orders and forecasts from their records."""

from collections import Counter
from datetime import datetime

from ...language import _, listing
from ...model.book import Forecast, Order
from ...model.calendar import HOUR, Moment
from ...model.changeovers import ANY, START
from .options import Findings
from .records import Record, Records
from .words import Names

HORIZON_YEARS = 30
HORIZON_HOURS = 10_000_000  # in a numeric book, whose "hours" may be any small unit
ONLY_PRODUCT = "Product"


class Demand:
    """Collects the orders and forecasts of any number of tables."""

    def __init__(self, start: datetime | None, products: Names, several_lines: bool, findings: Findings) -> None:
        self.start, self.products, self.several_lines, self.findings = start, products, several_lines, findings
        self.orders: list[Order] = []
        self.forecasts: list[Forecast] = []
        self.first_cell: dict[str, tuple[str, str]] = {}  # by product
        self._names: Counter[str] = Counter()
        self._frozen: dict[float, Record] = {}

    def add_orders(self, source: Records) -> None:
        records = list(source)
        written = {record["order"] for record in records}
        seen: dict[tuple[object, ...], int] = {}
        finished, repeats, above = [], [], None
        for record in records:
            if record["order"] is None and above is not None:  # a number written only on an order's first line
                record.values |= {"order": above["order"], "customer": record["customer"] or above["customer"]}
            above = record if record["order"] else None
            name = record["order"] or row_name(record.number)
            left = self._quantity_left(record)
            if left <= 0:
                finished.append(name)
                continue
            self._check(record)
            if self.several_lines and "line" in source.columns:
                record.require("line")
            if record.is_sound():
                if seen.setdefault(tuple(record.cells), record.number) != record.number:
                    repeats.append(f"{record.number} = {seen[tuple(record.cells)]}")
                self.orders.append(self._order(record, self._distinct(name, written), left))
        sheet = source.table.grid.label
        if finished:
            self.findings.warn(
                _("These orders have nothing left to make, and are left out: {orders}.", orders=listing(finished, 200)),
                sheet,
            )
        if repeats:
            self.findings.warn(
                _(
                    "Some rows repeat an earlier row exactly, and are kept as separate orders: {rows}.",
                    rows=listing(repeats, 20),
                ),
                sheet,
            )
        unsized = [record.number for record in records if record.raw("quantity") is None and not record.faults]
        if unsized and any(record["quantity"] for record in records):
            self.findings.warn(
                _("These rows have no quantity, which is taken as 1: {rows}.", rows=listing(unsized, 20)), sheet
            )
        if any(record["order"] and record.raw("order") is None for record in records):
            self.findings.warn(_("Rows with no order number are taken as further lines of the order above."), sheet)
        if len(written - {None}) < sum(record.raw("order") is not None for record in records):
            self.findings.warn(
                _("An order number that stands on several rows gives separate orders, named with /2, /3 and so on."),
                sheet,
            )

    def add_forecasts(self, source: Records) -> None:
        seen = set()
        for record in source:
            self._check(record)
            if record["product"] and (period := (self.products(record["product"]), record["due"])) in seen:
                record.reject("due", _("This product already has a forecast for this period."))
            if record.is_sound():
                seen.add(period)
                self.forecasts.append(
                    Forecast(
                        self._product(record), record["quantity"], record["due"], int(record["frozen"] or 0) or None
                    )
                )

    def _quantity_left(self, record: Record) -> float:
        if record.unsure or record.faults.keys() & {"quantity", "delivered"} or record["quantity"] is None:
            if "quantity" in record.source.columns and record["processing_time"] is None:
                record.require("quantity")
            return 1.0
        return float(record["quantity"] - (record["delivered"] or 0.0))

    def _check(self, record: Record) -> None:
        if "product" in record.source.columns:
            record.require("product")
        if record["product"] in (ANY, START):
            record.reject(
                "product",
                _("“{text}” has a meaning in Changeovers, so it cannot name a product.", text=record["product"]),
            )
        for name in ("due", "release"):
            if record[name] is not None and not self._within_horizon(record[name]):
                record.reject(
                    name,
                    _("{text} is outside the planning horizon. It may stand for “no date”.", text=record.raw(name)),
                )
        if (record["processing_time"] or 0) > HORIZON_HOURS:
            record.reject("processing_time", _("“{text}” is too large.", text=record.raw("processing_time")))
        if place := record["frozen"]:
            if not place.is_integer():
                record.reject("frozen", _("Frozen must be a whole number: 1 runs first, 2 second, and so on."))
            elif (rival := self._frozen.setdefault(place, record)) is not record:
                record.reject(
                    "frozen", _("Frozen {place} is already taken in row {row}.", place=int(place), row=rival.number)
                )

    def _within_horizon(self, moment: Moment) -> bool:
        if isinstance(moment, datetime):
            return self.start is None or abs(moment - self.start) / HOUR < HORIZON_YEARS * 8766
        return abs(moment) < HORIZON_HOURS

    def _product(self, record: Record) -> str:
        product = self.products(record["product"] or ONLY_PRODUCT)
        self.first_cell.setdefault(product, (record.sheet, record.address("product")))
        return product

    def _distinct(self, name: str, written: set[str]) -> str:
        self._names[name] += 1
        if self._names[name] == 1:
            return name
        while (numbered := f"{name}/{self._names[name]}") in written or numbered in self._names:
            self._names[name] += 1
        self._names[numbered] = 1
        return numbered

    def _order(self, record: Record, name: str, quantity: float) -> Order:
        def whole_order(field: str) -> float | None:
            if record[field] is None:
                return None
            unit = record.source.columns[field].unit
            return float(record[field] * (quantity if unit and unit.per_unit else 1.0))

        return Order(
            name=name,
            product=self._product(record),
            due=record["due"],
            quantity=quantity,
            hours=whole_order("processing_time"),
            customer=record["customer"] or "",
            release=record["release"],
            holding=whole_order("holding_cost"),
            tardiness=whole_order("tardiness_cost"),
            weight=1.0 if record["weight"] is None else record["weight"],
            frozen=int(record["frozen"] or 0) or None,
        )


def row_name(number: int) -> str:
    # Not translated: an order keeps its name when the planner changes language.
    return f"Row {number}"
