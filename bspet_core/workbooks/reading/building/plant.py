"""Products, lines and stock from their records, and from tables of products by lines."""

from collections import Counter, defaultdict
from typing import Any

from ....language import _, listing
from ....model.book import Stock
from ....model.changeovers import ANY
from ....model.plant import Line, Product
from ...schema import BY_LINE
from ..applying.records import Record, Records
from ..cells.marks import is_cross, is_not_applicable, is_tick, yes_or_no
from ..cells.profiles import figures
from ..cells.words import as_text
from ..vocabulary import hints_at
from .changeovers import Changeovers
from .lines import SHARED, LineNames
from .names import Names


class PlantFacts:
    """Rows complete each other, but may not contradict each other. What was kept with a plant gives way."""

    def __init__(self, names: Names, tools: Names, lines: LineNames, changeovers: Changeovers) -> None:
        self._tools = tools
        self._names, self._lines, self._changeovers = names, lines, changeovers
        self._products: dict[str, dict[str, Any]] = {}
        self._line_facts: dict[str, dict[str, Any]] = defaultdict(dict)
        self._rates: dict[str, dict[str, float]] = defaultdict(dict)  # by line, then product
        self._able: dict[str, dict[str, bool]] = defaultdict(dict)
        self._rows: dict[str, dict[str, None]] = defaultdict(dict)  # the lines of each product's rows
        self._uploaded: set[tuple[str, str]] = set()  # each a product, and "rate" or "lines"
        self._staffed: dict[str, Record] = {}  # by product, or under SHARED for lines: the row with the most operators
        self._stock: list[Stock] = []
        self._short: dict[str, float] = defaultdict(float)  # negative stock, by product

    def products(self) -> tuple[Product, ...]:
        return tuple(
            Product(
                name,
                family=facts.get("family", ""),
                rate=self._rates[SHARED].get(name),
                holding=facts.get("holding_cost"),
                tardiness=facts.get("tardiness_cost"),
                lines=() if SHARED in self._rows[name] else tuple(self._rows[name]),
                max_batch=facts.get("max_batch") or None,
                colour=facts.get("colour", ""),
                waiting=facts.get("waiting_cost"),
                tool=facts.get("tool", ""),
                operators=facts.get("operators"),
            )
            for name, facts in self._products.items()
        )

    def stock(self) -> tuple[Stock, ...]:
        """A product's negative rows are taken off its others."""
        short, kept = dict(self._short), []
        for entry in self._stock:
            taken = min(entry.quantity, short.get(entry.product, 0.0))
            short[entry.product] = short.get(entry.product, 0.0) - taken
            kept.append(Stock(entry.product, entry.quantity - taken))
        return tuple(kept)

    def has_unnamed_line(self) -> bool:
        return bool(self._line_facts[SHARED]) or False in self._able[SHARED].values()

    def line(self, name: str) -> Line:
        able = self._able[SHARED] | self._able[name]
        unable = frozenset(product for product, can in able.items() if not can)
        rates = {product: rate for product, rate in self._rates[name].items() if product not in unable} if name else {}
        return Line(name, **self._line_facts[name], rates=rates, unable=unable)

    def family(self, product: str) -> str:
        return str(self._products.get(product, {}).get("family", ""))

    def _note_operators(self, owner: str, record: Record) -> float:
        self._staffed[owner] = max(self._staffed.get(owner, record), record, key=lambda row: row["operators"])
        return float(self._staffed[owner]["operators"])

    def operators_row(self, product: str) -> Record | None:
        """The row that says how many operators the product needs: its own, else a line's."""
        return self._staffed.get(self._names(product)) or self._staffed.get(SHARED)

    def keep_busy(self, line: str, hours: float) -> None:
        for facts in (self._line_facts[name] for name in ([line] if line else self._lines.names or [SHARED])):
            facts["available_from"] = max(hours, facts.get("available_from", 0.0))

    def add(self, source: Records, ordered: list[str]) -> None:
        """`ordered` are the products that are to be made, in whose units a line's own rate is counted."""
        if source.role == "changeovers":
            self._changeovers.add(source)
        elif source.role == "lines":
            self._add_lines(source, ordered)
        elif source.role == "stock":
            self._add_stock(source)
        elif source.table.role in BY_LINE and source.across:
            self._add_by_line(source, source.across.cells)
        else:
            self._add_products(source)

    def _add_products(self, source: Records) -> None:
        unknown_colours = []
        for record in source:
            owners = self._lines.owners(record)
            # With one line planned, other lines' rows only say where else an order could go.
            is_aside = self._lines.wanted and not {self._lines.wanted, SHARED} & set(owners)
            if record["product"]:
                product = self._names(record["product"])
                facts = self._products.setdefault(product, {})
                self._add_route(record, product, owners)
                if not is_aside:
                    self._add_facts(record, product, facts)
                    self._changeovers.add_into(record, product, owners)
            if record.raw("colour") is not None and not record["colour"]:
                unknown_colours.append(as_text(record.raw("colour")))
            if not is_aside:
                record.is_sound()
        if unknown_colours:
            note = _(
                "These colours are not known, so others are drawn: {colours}. Write them like #1f77b4.",
                colours=listing(dict.fromkeys(unknown_colours)),
            )
            source.findings.warn(note, source.table.label)

    def _add_facts(self, record: Record, product: str, facts: dict[str, Any]) -> None:
        given = {
            "family": record["family"] and self._names(record["family"]),
            "holding_cost": record.per_unit_of(product, "holding_cost"),
            "tardiness_cost": record.per_unit_of(product, "tardiness_cost"),
            "max_batch": record.in_units_of(product, "max_batch"),
            "colour": record["colour"],
            "waiting_cost": record.per_unit_of(product, "waiting_cost"),
        }
        if record["operators"] is not None:  # of several lines' figures, the largest is safe
            facts["operators"] = self._note_operators(product, record)
        if (
            (tool := self._tools(record["tool"] or ""))
            and facts.setdefault("tool", tool) != tool
            and not record.source.is_kept
        ):
            note = _("“{product}” keeps its first tool. For a tool on each line, use Routes.", product=product)
            record.warn("tool", note)
        for field, value in given.items():
            _keep(record, field, facts, field, value)
        stock = record.in_units_of(product, "stock")
        if stock and "stock" not in facts:  # each line's row may repeat it
            self._hold(record, "stock", product)
        _keep(record, "stock", facts, "stock", stock)

    def _add_route(self, record: Record, product: str, owners: tuple[str, ...]) -> None:
        source, rate = record.source, record.in_units_of(product, "rate")
        if rate:
            pieces = record["base_quantity"] if record.unit("rate").per_unit else None  # in each cycle
            rate *= (record["efficiency"] or 1.0) * (pieces or 1.0) * _good_share(record)
        if "line" in source.columns and self._may_say(product, "lines", is_kept=source.is_kept):
            self._rows[product] |= dict.fromkeys(owners)
        if rate is not None and owners == (SHARED,) and not source.is_kept:
            self._uploaded.add((product, "rate"))
        capable = _is_capable(record)
        if capable is None and rate is not None and owners != (SHARED,):
            capable = True
        for line in owners:
            _keep(record, "capable", self._able[line], product, capable)
            _keep(record, "rate", self._rates[line], product, rate)

    def _may_say(self, product: str, topic: str, *, is_kept: bool) -> bool:
        if not is_kept:
            self._uploaded.add((product, topic))
        return not is_kept or (product, topic) not in self._uploaded

    def _add_by_line(self, source: Records, field: str) -> None:
        """Each cell says whether its line can make its product, and perhaps at what rate."""
        crosses_tick = all(map(is_tick, source.columns[field].cells))
        for record in source:
            product, cell = self._names(record["product"] or ""), record.raw(field)
            can = False if is_not_applicable(cell) else crosses_tick if is_cross(cell) else yes_or_no(cell)
            rate = None
            if field == "rate" and (can is None or as_text(cell) == "1"):
                # A cell at fault counts as given, or its product would also be said to have nowhere to go.
                rate = 1.0 if field in record.faults or record.unsure else record.in_units_of(product, field)
                can = rate is not None
            elif can is not None:
                record.faults.pop(field, None)
            for line in self._lines.named_by(record) if product else ():
                self._may_say(product, "lines", is_kept=source.is_kept)
                rate = None if source.is_kept and (product, "rate") in self._uploaded else rate
                agrees = self._able[line].setdefault(product, can is not False) == (can is not False)
                if (agrees and (rate is None or self._rates[line].setdefault(product, rate) == rate)) or source.is_kept:
                    continue
                if field == "capable" and can is False:
                    self._able[line][product] = False
                elif field == "rate" and can == bool(rate):
                    record.reject(field, _("Product “{product}” already has another value for this.", product=product))
            record.is_sound()

    def _add_lines(self, source: Records, ordered: list[str]) -> None:
        for record in source:
            line = self._lines.known(record["line"]) if record["line"] else SHARED
            if line is None or (line == SHARED and self._lines.names):
                record.is_sound()
                continue
            if record["efficiency"] == 0:
                record.reject(
                    "efficiency", _("An efficiency must be above zero. For a line that stands still, use Downtime.")
                )
            given = {
                "rate": self._line_rate(record, line, ordered),
                "efficiency": record["efficiency"] or None,
                "current_product": record["current_product"] and self._names(record["current_product"]),
                "available_from": record["available_from"],
                "running_cost": record["running_cost"],
                "operators": record["operators"],
            }
            for field, value in given.items():
                _keep(record, field, self._line_facts[line], field, value)
            if record["operators"]:
                self._note_operators(SHARED, record)
            if _is_capable(record) is False:
                self._able[line] |= dict.fromkeys(ordered, False)
            self._changeovers.add_into(record, ANY, (line,))
            record.is_sound()

    def _line_rate(self, record: Record, line: str, ordered: list[str]) -> float | None:
        """A product that is counted unlike most gets a rate of its own."""
        if record["rate"] is None:
            return None
        users = [name for name in ordered if name not in self._rates[SHARED] and name not in self._rates[line]]
        rates = {name: record.in_units_of(name, "rate") or 0.0 for name in users or [ANY]}
        ((commonest, _count),) = Counter(rates.values()).most_common(1)
        self._rates[line] |= {name: rate for name, rate in rates.items() if rate != commonest}
        return commonest

    def _add_stock(self, source: Records) -> None:
        for record in source:
            product = self._names(record["product"] or "")
            if record.raw("quantity") is None:  # a list of every product leaves blank those that it has none of
                continue
            if record.is_sound():
                self._hold(record, "quantity", product)

    def _hold(self, record: Record, field: str, product: str) -> None:
        quantity = record.in_units_of(product, field) or 0.0
        if quantity >= 0:
            self._stock.append(Stock(product, quantity))
            return
        self._short[product] -= quantity
        note = _("This stock is negative. It is taken off the rest of “{product}”, down to none.", product=product)
        record.warn(field, note)


def _is_capable(record: Record) -> bool | None:
    """Among ticks, a blank is a no. Under a header such as Blocked, so is a yes."""
    source, capable = record.source, record["capable"]
    if "capable" not in source.columns:
        return None
    if capable is None and any(map(is_cross, source.columns["capable"].cells[:500])):
        capable = False
    return None if capable is None else capable != hints_at("incapable", source.header("capable"))


def _good_share(record: Record) -> float:
    """What is not scrap. Beside a 5 or a 0.8, a 0.2 is a percentage too."""
    if not (scrap := record["scrap"]):
        return 1.0
    written = (figure for cell in record.source.columns["scrap"].cells[:500] for figure in figures(cell))
    scrap = scrap / 100 if scrap in figures(record.raw("scrap")) and max(written) > 0.5 else scrap
    if scrap >= 1:
        record.reject("scrap", _("“{text}” is too large.", text=as_text(record.raw("scrap"))))
    return float(1 - scrap)


def _keep(record: Record, field: str, facts: dict[str, Any], key: str, value: object) -> None:
    if value is not None and facts.setdefault(key, value) != value and not record.source.is_kept:
        of_line = _("Line “{line}” already has another value for this.", line=record["line"])
        of_product = _("Product “{product}” already has another value for this.", product=record["product"])
        record.reject(field, of_line if record.source.role == "lines" else of_product)
