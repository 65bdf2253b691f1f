"""Orders and forecasts from their records."""

from collections import Counter
from datetime import datetime, timedelta

from ....language import _, listing
from ....model.book import BegunBatch, Forecast, Order, OrderStep, Placement
from ....model.calendar import HOUR, Moment
from ....model.changeovers import ANY, START
from ...grid import Cell, cell_at
from ...schema import Kind
from ..cells.context import Undecided, Unreadable
from ..cells.dates import month_end
from ..cells.values import Column
from ..cells.words import Names, as_text
from ..findings import Findings
from .crosses import Cross
from .lines import LineNames
from .records import Record, Records
from .routes import rows_by_order

HORIZON_YEARS = 30
HORIZON_HOURS = 10_000_000  # in a numeric book, whose "hours" may be any small unit
ONLY_PRODUCT = "Product"
_MOMENTS, _DURATIONS = {"due", "release", "latest_end", "pinned_start"}, {"processing_time", "setup_time", "wait"}


class Demand:
    """Collects the orders and forecasts of any number of tables."""

    def __init__(
        self, start: datetime | None, products: Names, tools: Names, lines: LineNames, findings: Findings
    ) -> None:
        self._tools = tools
        self.begun: list[BegunBatch] = []
        self.step_records: dict[tuple[str, str], Record] = {}  # by order and step
        self.start, self.products, self.lines, self.findings = start, products, lines, findings
        self.orders: list[Order] = []
        self.forecasts: list[Forecast] = []
        self.placements: list[Placement] = []
        self.records: dict[str, Record] = {}  # by order
        self.forecast_records: dict[Forecast, Record] = {}
        self.first_cell: dict[str, tuple[str, str]] = {}  # by product
        self._names: Counter[str] = Counter()
        self._periods: set[tuple[str, str, Moment]] = set()

    def add_orders(self, source: Records) -> None:
        records = list(source)
        written = {record["order"] for record in records}
        seen: dict[tuple[object, ...], int] = {}
        finished, repeats = [], []
        orders = rows_by_order(records) if "step" in source.columns else [[record] for record in records]
        for rows in orders:
            record = rows[-1]
            name = record["order"] or row_name(record.number)
            product = self.products(record["product"] or ONLY_PRODUCT)
            left, made = self._quantities(record, product)
            if left <= 0:
                finished.append(name)
                continue
            for row in rows:
                self._check(row)
            lines = [self.lines.named_by(row) for row in rows]
            if all([row.is_sound() for row in rows]):  # noqa: C419 - each reports its faults
                if seen.setdefault(tuple(record.cells), record.number) != record.number:
                    repeats.append(f"{record.number} = {seen[tuple(record.cells)]}")
                steps = [self._step(row, product, named) for row, named in zip(rows, lines, strict=True)]
                self.orders.append(self._order(record, self._distinct(name, written), left, made, steps))
                self.step_records |= {(self.orders[-1].name, row["step"]): row for row in rows if row["step"]}
                self.records[self.orders[-1].name] = record
        sheet = source.table.label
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
        unsized = [
            record.number for record in records if record["quantity"] is None and not (record.faults or record.unsure)
        ]
        if unsized and any(record["quantity"] for record in records):
            self.findings.warn(
                _("These rows have no quantity, which is taken as 1: {rows}.", rows=listing(unsized, 20)), sheet
            )
        if len(written - {None}) < sum(rows[0].raw("order") is not None for rows in orders):
            self.findings.warn(
                _("An order number that stands on several rows gives separate orders, named with /2, /3 and so on."),
                sheet,
            )

    def add_forecasts(self, source: Records) -> None:
        for record in source:
            self._check(record)
            lines, product = self.lines.named_by(record), self.products(record["product"] or "")
            if len(lines) > 1:
                record.reject("line", _("Name one line here, or none."))
            line = lines[0] if lines else ""
            if (product, line, record["due"]) in self._periods:
                record.reject("due", _("This product already has a forecast for this period."))
            if record.is_sound():
                self._periods.add((product, line, record["due"]))
                quantity = record.in_units_of(product, "quantity") or 0.0
                self.forecasts.append(Forecast(self._product(record), quantity, record["due"], _frozen(record), line))
                self.forecast_records[self.forecasts[-1]] = record

    def add_table(self, source: Cross, dates: Column) -> None:
        """Each filled cell of a table of products by dates is an order, or a forecast."""
        for entry in source.entries():
            product = self.products(as_text(entry.down))
            if not (quantity := source.figure(entry, product)):
                continue
            try:
                due = dates.read(_period_end(entry.across))
                if not self._within_horizon(due):
                    raise Unreadable(_outside_horizon(entry.across))
            except (Unreadable, Undecided) as error:
                place = (source.first, entry.number) if source.table.turned else (entry.at, source.table.header_row)
                source.report(error, entry.across, *place, _("Due"))
                continue
            self.first_cell.setdefault(product, (source.table.label, entry.address))
            lines = self.lines.beside(source, entry)
            if source.table.role == "demand":
                name = self._distinct(f"{product} {as_text(entry.across)}", set())
                customer = source.beside(entry, "customer")
                self.orders.append(Order(name, product, due, quantity, customer=customer, lines=lines))
            else:
                self.forecasts.append(Forecast(product, quantity, due, line=lines[0] if len(lines) == 1 else ""))

    def add_placements(self, source: Records) -> None:
        for record in source:
            self._check(record)
            if len(lines := self.lines.named_by(record)) > 1:
                record.reject("line", _("Name one line here, or none."))
            if record.is_sound():
                line = lines[0] if lines else ""
                self.placements.append(
                    Placement(record["order"], line, _frozen(record), record["pinned_start"], record["step"] or "")
                )

    def add_begun(self, source: Records) -> None:
        for record in source:
            if record.is_sound():
                progress = record["step"] or "", record["made"] or 0.0, record["ready_from"]
                self.begun.append(BegunBatch(record["order"], record["batch"], record["quantity"], *progress))

    def _quantities(self, record: Record, product: str) -> tuple[float, float]:
        """What is still to be delivered, and how much of that is made."""
        if record.unsure or record.faults.keys() & {"quantity", "delivered"} or record["quantity"] is None:
            if "quantity" in record.source.columns and record["processing_time"] is None:
                record.require("quantity")
            return 1.0, min(1.0, record["made"] or 0.0)
        counted = record.unit("quantity").counted
        record.source.context.counting.note_order(product, counted)
        factor = (record.in_units_of(product, "quantity") or 0.0) / (record["quantity"] or 1.0) if counted else 1.0

        def amount(name: str) -> float:
            """With no unit of its own, it is in that of the row's quantity."""
            if record[name] and record.unit(name).counted:
                return record.in_units_of(product, name) or 0.0
            return float((record[name] or 0.0) * factor)

        delivered = amount("delivered")
        left = amount("quantity") - (0.0 if record.source.table.has_open_quantity else delivered)
        return left, min(left, max(0.0, amount("made") - delivered))

    def _check(self, record: Record) -> None:
        if "product" in record.source.columns:
            record.require("product")
        if record["product"] in (ANY, START):
            record.reject(
                "product",
                _("“{text}” has a meaning in Changeovers, so it cannot name a product.", text=record["product"]),
            )
        if record["due_time"] and isinstance(record["due"], datetime):
            last_day = (record["due"] - timedelta(seconds=1)).date()
            if (due := datetime.combine(last_day, record["due_time"])).hour or due.minute:
                record.values["due"] = due
        for name, value in record.values.items():
            if name in _MOMENTS and value is not None and not self._within_horizon(value):
                record.reject(name, _outside_horizon(record.raw(name)))
            elif name in _DURATIONS and (value or 0) > HORIZON_HOURS:
                record.reject(name, _("“{text}” is too large.", text=record.raw(name)))
        if record["frozen"] and not record["frozen"].is_integer():
            record.reject("frozen", _("Frozen must be a whole number: 1 runs first, 2 second, and so on."))

    def _within_horizon(self, moment: Moment) -> bool:
        if isinstance(moment, datetime):
            return self.start is None or abs(moment - self.start) / HOUR < HORIZON_YEARS * 8766
        return abs(moment) < HORIZON_HOURS

    def _product(self, record: Record) -> str:
        product = self.products(record["product"] or ONLY_PRODUCT)
        if product not in self.first_cell:
            self.first_cell[product] = (record.sheet, record.address("product"))
        return product

    def _distinct(self, name: str, written: set[str]) -> str:
        self._names[name] += 1
        if self._names[name] == 1:
            return name
        while (numbered := f"{name}/{self._names[name]}") in written or numbered in self._names:
            self._names[name] += 1
        self._names[numbered] = 1
        return numbered

    def _step(self, record: Record, product: str, lines: tuple[str, ...]) -> OrderStep:
        """What a row says of its own step. An order with no Step is one such."""
        given, (quantity, made) = record.values.get, self._quantities(record, product)
        hours = _for_all(record, "processing_time", product, quantity)
        if hours is None and (rate := record.in_units_of(product, "rate")):
            hours = quantity / rate
        return OrderStep(
            step=given("step") or "",
            lines=lines,
            hours=hours,
            setup_hours=given("setup_time"),
            wait=given("wait") or 0.0,
            tool=self._tools(record["tool"]) if given("tool") else "",
            operators=given("operators"),
            made=made,
            frozen=_frozen(record),
            pinned_start=given("pinned_start"),
        )

    def _order(self, record: Record, name: str, quantity: float, made: float, steps: list[OrderStep]) -> Order:
        product, given = self._product(record), record.values.get
        only = OrderStep("") if steps[0].step else steps.pop()
        return Order(
            name=name,
            product=product,
            due=record["due"],
            quantity=quantity,
            hours=only.hours,
            customer=given("customer") or "",
            release=given("release"),
            holding=_for_all(record, "holding_cost", product, quantity),
            tardiness=_for_all(record, "tardiness_cost", product, quantity),
            weight=1.0 if record["weight"] is None else record["weight"],
            frozen=only.frozen,
            lines=only.lines,
            setup_hours=only.setup_hours,
            latest_end=given("latest_end"),
            pinned_start=only.pinned_start,
            made=made,
            by_hand=bool(given("by_hand")),
            steps=tuple(steps),
            next_step=given("next_step") or "",
            waiting=_for_all(record, "waiting_cost", product, quantity),
            tool=only.tool,
            operators=only.operators,
            note=given("note") or "",
        )


def _for_all(record: Record, field: str, product: str, quantity: float) -> float | None:
    """A time or a cost for the whole order."""
    value: float | None = record[field]
    if value is None or not record.unit(field).per_unit:
        return value
    return (record.per_unit_of(product, field) or 0.0) * quantity


def dates_of(source: Cross) -> Column:
    """The reader of the dates along one side of a table of products by dates."""
    table = source.table
    if table.turned:
        cells = [cell_at(row, source.first) for _number, row in source.rows]
    else:
        cells = [table.grid.rows[table.header_row][at] for at in table.across]
    return source.new_column(Kind.DEADLINE, [_period_end(as_text(c) if isinstance(c, str) else c) for c in cells])


def _period_end(cell: Cell) -> Cell:
    return (isinstance(cell, str) and month_end(cell)) or cell


def _frozen(record: Record) -> int | None:
    return int(record["frozen"] or 0) or None


def _outside_horizon(cell: Cell) -> str:
    return _("{text} is outside the planning horizon. It may stand for “no date”.", text=as_text(cell))


def row_name(number: int) -> str:
    # Not translated: an order keeps its name when the planner changes language.
    return f"Row {number}"
