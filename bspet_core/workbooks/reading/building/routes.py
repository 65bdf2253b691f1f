"""Routes and tools from their records, and the rows of Orders that are one order's steps."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ....language import _, listing
from ....model.book import Order, OrderBook, OrderStep
from ....model.changeovers import ANY
from ....model.plant import RouteStep, Tool
from ...schema import OF_A_STEP
from ..applying.records import Record, Records
from .lines import LineNames
from .names import Names

Lines = tuple[str, ...]


class Routes:
    """Sheets complete each other, so one may list the steps and another their speeds. A kept route gives way whole."""

    def __init__(self, sources: list[Records], names: Names, tools: Names, lines: LineNames) -> None:
        self._names, self._tools, self._lines, self._step_names = names, tools, lines, Names()
        self._ways: dict[tuple[str, str], dict[Lines, dict[str, Any]]] = defaultdict(dict)  # by product and step
        self._rows: dict[tuple[str, str], list[tuple[Lines, Record]]] = defaultdict(list)
        uploaded: set[str] = set()
        for source in sources:
            for record in in_running_order(source, by_number=False):
                product = names(record["product"] or "")
                if not source.is_kept:
                    uploaded.add(product)
                if not (source.is_kept and product in uploaded):
                    self._add(record, product)
        self._lengths = Counter(product for product, _step in self._ways)
        self.steps = tuple(step for key in self._ways for step in self._alternatives(*key))

    def picked(self, order: Order, record: Record, family: Callable[[str], str]) -> Order:
        """An order that lists its steps in one cell, as `Cut-Glue`, takes them from its product's route."""
        if not record["route"] or order.steps:
            return order
        owner = next((name for name in (order.product, family(order.product)) if name in self._lengths), ANY)
        route = [way for way in self.steps if way.product == owner]
        marks = r"\s*(?:-+>|[>→,;|])\s*" if re.search("[>→,;|]", record["route"]) else r"\s*[-–+/]\s*"
        steps = []
        for name in filter(None, re.split(marks, record["route"])):
            ways = [way for way in route if way.step == self._step_names(name)]
            if not (lines := tuple(line for way in ways for line in way.lines) or self._lines.known(name)) and not ways:
                known = listing(dict.fromkeys(way.step for way in route) or self._lines.names)
                record.reject("route", _("There is no step “{step}”. The steps are: {steps}.", step=name, steps=known))
            way = ways[0] if ways else RouteStep(owner, name)
            hours = (way.hours or 0.0) + (order.quantity / way.rate if way.rate else 0.0) or None
            named = (lines,) if isinstance(lines, str) else lines or ()
            steps.append(OrderStep(way.step, named, hours, way.setup_hours, way.wait, way.tool, way.operators))
        if not record.is_sound() or [step.step for step in steps] == list(dict.fromkeys(way.step for way in route)):
            return order
        return replace(order, steps=tuple(steps), hours=None, lines=())

    def record_of(self, product: str, step: str, field: str = "") -> Record | None:
        """The step's first row or, of its operators, the row with the most."""
        rows = (record for _lines, record in self._rows.get((product, step), ()))
        return max(rows, key=lambda record: (field == "operators" and record[field]) or 0, default=None)

    def _add(self, record: Record, product: str) -> None:
        lines, key = self._lines.named_by(record), (product, self._step_names(record["step"] or ""))
        for others, earlier in self._rows[key]:
            if earlier.source is record.source and (others == lines or set(others) & set(lines)):
                record.reject("step", given_twice(record, earlier))
        given = _times(record, product) | {
            "setup_hours": record["setup_time"],
            "family": record["family"] and self._names(record["family"]),
            "wait": record["wait"],
            "tool": record["tool"] and self._tools(record["tool"]),
            "operators": record["operators"],
        }
        if record.is_sound():
            self._rows[key].append((lines, record))
            self._ways[key].setdefault(lines, {}).update(
                (name, value) for name, value in given.items() if value is not None
            )

    def _alternatives(self, product: str, step: str) -> list[RouteStep]:
        """A row with no line says what the step's rows with lines have in common."""
        ways = self._ways[product, step]
        shared = ways.pop((), {}) if len(ways) > 1 else {}
        if (
            () in ways
            and len(self._lines.names) > 1
            and self._lengths[product] > 1
            and (record := self.record_of(product, step))
        ):
            record.reject("line", _("Step “{step}” has no line. Name the lines that can make it.", step=step))
            record.is_sound()
        return [RouteStep(product, step, lines, **(shared | facts)) for lines, facts in ways.items()]


def _times(record: Record, product: str) -> dict[str, float | None]:
    """A time for each unit, or for a base quantity, is a rate."""
    rate, hours = record.in_units_of(product, "rate"), record["processing_time"]
    if rate and record.unit("rate").per_unit:
        rate *= record["base_quantity"] or 1.0
    if hours and (record.unit("processing_time").per_unit or record["base_quantity"]):
        each = (record.per_unit_of(product, "processing_time") or 0.0) / (record["base_quantity"] or 1.0)
        return {"rate": 1 / (each + (1 / rate if rate else 0.0))}
    return {"rate": rate, "hours": hours}


def given_twice(record: Record, earlier: Record) -> str:
    return _("Step “{step}” is already given in row {row}.", step=record["step"], row=earlier.number)


def in_running_order(steps: Iterable[Record], *, by_number: bool = True) -> list[Record]:
    """By Sequence, else by the steps' own numbers, else as listed."""
    records = list(steps)
    if records and all(record["sequence"] is not None for record in records):
        first = {record["product"]: at for at, record in reversed(list(enumerate(records)))}
        records.sort(key=lambda record: (0 if by_number else first[record["product"]], record["sequence"]))
        _number_repeats(records)
    elif by_number and all(math.isfinite(_number(record["step"])) for record in records):
        records.sort(key=lambda record: _number(record["step"]))
    return records


def _number_repeats(records: list[Record]) -> None:
    """Wash, Dry, Wash: an operation that comes again is told apart by its sequence number."""
    first: dict[tuple[str, str], float] = {}
    for record in records:
        if first.setdefault((record["product"], record["step"]), record["sequence"]) != record["sequence"]:
            record.values["step"] = f"{record['step']} {record['sequence']:g}"


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def rows_by_order(records: list[Record]) -> list[list[Record]]:
    """Each order's rows in running order: one row, or one for each step. Each then holds the order's own facts."""
    with_steps = {record["order"] for record in records if record["step"]} - {None}
    groups: dict[object, list[Record]] = {}
    products: dict[str, str] = {}
    for record in records:
        if (order := record["order"]) in with_steps:
            products[order] = (record["product"] or products.get(order, "")).casefold()
        groups.setdefault((order, products[order]) if order in with_steps else record, []).append(record)
    return [as_steps(rows) if len(rows) > 1 else rows for rows in groups.values()]


def as_steps(rows: list[Record]) -> list[Record]:
    if not (steps := in_running_order(row for row in rows if row["step"])):
        steps = rows[:1]
    # A row with no step and no time only heads its order's steps.
    headings = [row for row in rows if row not in steps]
    for row in headings:
        if row["processing_time"] or row["line"] or row.raw("step") is not None:
            row.require("step")
    for name in rows[0].source.columns.keys() - set(OF_A_STEP):
        filled = [row for row in (*headings, *steps) if row.raw(name) is not None]
        for row in (*steps, *headings) if filled else ():
            row.borrow(name, filled[0] if name == "release" else filled[-1])
    seen: dict[str, Record] = {}
    for row in steps:
        if (earlier := seen.setdefault((row["step"] or "").casefold(), row)) is not row:
            row.reject("step", given_twice(row, earlier))
    for row in headings:
        steps[-1].faults |= {f"{name} {row.number}": fault for name, fault in row.faults.items()}
    return steps


class Tools:
    """`owned` are those that are listed. A row may also name the lines that its tool fits."""

    def __init__(self, sources: list[Records], names: Names, lines: LineNames) -> None:
        owned: dict[str, Tool] = {}
        self._fits: dict[str, Lines] = defaultdict(tuple)
        for record in (record for source in sources for record in source):
            count, fits = 1.0 if record["count"] is None else record["count"], lines.named_by(record)
            if count < 1 or not count.is_integer():
                record.reject("count", _("“{text}” is not a whole number above zero.", text=f"{count:g}"))
            elif not record.faults and not record.unsure:
                tool = Tool(names(record["tool"]), int(count))
                self._fits[tool.name] += fits
                if owned.setdefault(tool.name, tool) != tool and record["count"] and not record.source.is_kept:
                    record.reject("count", _("Tool “{tool}” already has another count.", tool=tool.name))
            record.is_sound()
        self.owned = tuple(owned.values())

    def fitted(self, book: OrderBook) -> OrderBook:
        """Whatever needs a tool goes only where that fits. An order that names other lines is taken at its word."""

        def limited(entries: tuple[Any, ...]) -> tuple[Any, ...]:
            fits = (tuple(dict.fromkeys(self._fits.get(entry.tool, ()))) for entry in entries)
            both = (
                (entry, tuple(line for line in fit if line in (entry.lines or fit)))
                for entry, fit in zip(entries, fits, strict=True)
            )
            return tuple(replace(entry, lines=lines) if lines else entry for entry, lines in both)

        if not any(self._fits.values()):
            return book
        return replace(book, orders=limited(book.orders), products=limited(book.products), routes=limited(book.routes))
