"""What each list needs, which depends on what the others have: above all, where the orders' times come from."""

from ....errors import Problem
from ....language import _
from ...schema import BY_LINE, SQUARES, WORK, Kind
from ..cells.grammar import told_unit, unit_in
from ..cells.measures import BATCHES
from ..cells.profiles import is_date, mostly, suits
from ..cells.units import Unit, UnknownUnit
from ..cells.words import header_key, words
from ..options import chosen
from .asking import ask_for
from .columns import Candidate, Columns
from .table import Table
from .vocabulary import Sureness, hints_at

_TIMES = {"processing_time", "rate"}
_ABOUT_PRODUCTS = ("products", "changeovers", "stock", *SQUARES, *BY_LINE)


class Needs:
    def __init__(self, tables: list[Table], lists: list[Columns]) -> None:
        self._tables = tables
        self._orders = [columns for columns in lists if columns.table.role == "orders"]
        self._with_rates = [columns for columns in lists if columns.table.role in ("products", "lines")]

    def take_less_sure_times(self) -> None:
        """A less sure header gives the orders' times, or the rates, only where nothing surer does."""
        for columns in self._orders:
            for name in ("processing_time", "rate"):
                if columns.is_open(name) and "processing_time" not in columns.table.columns:
                    self._take_orders_time(columns, name, columns.offered(name))
            offered = columns.offered("quantity")
            if columns.is_open("quantity") and _needs_quantity(columns) and len(offered) == 1:
                columns.table.columns["quantity"] = offered[0].at
        for columns in self._with_rates:
            offered = (
                columns.offered("rate") if columns.is_open("rate") and not self._has_rates_beside(columns.table) else []
            )
            if offered and (self._lacks_times() or self._has_blank_times()):
                self._take_rate(columns, offered[0])
            _take_batch_size(columns)

    def _take_orders_time(self, columns: Columns, name: str, offered: list[Candidate]) -> None:
        if not offered:
            return
        at = offered[0].at
        header = columns.table.full_header(at)
        may_be_price = header_key(header) in ("rate", "tasa", "taxa") and not _unit(header, Kind.SPEED).period
        if may_be_price and not self._has_rates():
            columns.doubt_use(name, at, is_used=True)
        elif not may_be_price and self._has_rates(uploaded=True):
            columns.doubt_use(name, at, is_used=False)
        elif not may_be_price:
            columns.table.columns[name] = at

    def _take_rate(self, columns: Columns, candidate: Candidate) -> None:
        unit, has_others = _unit(columns.table.full_header(candidate.at), Kind.SPEED), self._has_rates(uploaded=True)
        is_plain = bool(unit.period) or unit.per_unit or candidate.match.sureness is Sureness.NEAR
        if is_plain and (columns.table.role == "products" or not has_others):
            columns.table.columns["rate"] = candidate.at
        else:
            columns.doubt_use("rate", candidate.at, is_used=not has_others)

    def _has_rates(self, *, uploaded: bool = False) -> bool:
        tables = [table for table in self._tables if table.role != "orders" and not (uploaded and table.grid.fallback)]
        lists = [table for table in tables if "rate" in table.columns]
        return any(table.role in ("rates", "routes") for table in tables) or any(
            t.values(t.columns["rate"]) for t in lists
        )

    def _has_rates_beside(self, table: Table) -> bool:
        return any(other.role == "rates" and other.grid is table.grid for other in self._tables)

    def _lacks_times(self) -> bool:
        """Whether there is something to make whose time must come from a rate."""
        return any(not _TIMES & table.columns.keys() for table in self._tables if table.role in WORK)

    def _has_blank_times(self) -> bool:
        timed = [columns.table for columns in self._orders if "processing_time" in columns.table.columns]
        return any("" in table.texts(table.columns["processing_time"]) for table in timed)

    def ask(self, columns: Columns, products: set[str]) -> None:
        """For whatever this list lacks. The orders come last, since they lean on the others."""
        table, useful = columns.table, []
        has = table.columns.keys()
        required = (name for name, spec in columns.fields.items() if spec.required and name not in has)
        needed = [name for name in required if columns.is_complete or name not in columns.settled]
        if table.role == "orders":
            needed += self._of_orders(columns)
            useful = [name for name in _of_any_orders(columns) if name not in needed]
        elif table.role == "changeovers" and not {"time", "cost", "allowed"} & has and not table.lists:
            needed.append("time")
        elif columns in self._with_rates and columns.is_open("rate") and _has_figures(columns):
            needed += ["rate"] if self._lacks_times() and not self._has_rates() else []
        elif table.role in ("downtime", "overtime") and columns.is_open("to") and not {"to_time", "duration"} & has:
            needed += ["to"] if _has_spare_end(columns) else []
        if needed or useful:
            ask_for(columns, needed, useful, products)

    def _of_orders(self, columns: Columns) -> list[str]:
        table = columns.table
        uploaded = {other.role for other in self._tables if not other.grid.fallback and other.sample}
        is_timed = bool(_TIMES & table.columns.keys())
        rates_will_come = self._has_rates() or not all(other.is_complete for other in self._with_rates)
        asks_time = not (is_timed or rates_will_come) and columns.is_open("processing_time") and _has_figures(columns)
        lines_have_rates = any(other.role == "lines" and "rate" in other.columns for other in self._tables)
        wanted = {
            "processing_time": asks_time,
            "quantity": _needs_quantity(columns) and not asks_time and (rates_will_come or _has_figures(columns)),
            "product": bool(uploaded.intersection(_ABOUT_PRODUCTS)) or not (is_timed or asks_time or lines_have_rates),
        }
        needed = [name for name in wanted if wanted[name] and columns.is_open(name) and columns.unused()]
        if not (is_timed or needed or rates_will_come or "product" in table.columns) and "due" in table.columns:
            cause = _("The orders have no times. Add a Processing time column, or Product and Quantity, and the rates.")
            columns.findings.problem(Problem(cause, table.label))
            columns.is_complete = False
        return needed


def _take_batch_size(columns: Columns) -> None:
    """Beside a time for each batch, its size says how many units that time is for."""
    table, sizes = columns.table, columns.offered("max_batch")
    said = words(table.headers[table.columns["rate"]]) if "rate" in table.columns else []
    if sizes and columns.is_open("base_quantity") and BATCHES.intersection(said) - {"run", "cycle", "ciclo"}:
        columns.doubt_use("base_quantity", sizes[0].at, is_used=True)


def _of_any_orders(columns: Columns) -> list[str]:
    """Where next to no header is known, the fields that most orders have are worth a question too."""
    known = columns.table.columns.keys() - columns.settled
    is_foreign = len(known) < 2 and not known & {"due", "processing_time", "quantity"}
    is_foreign |= not known & {"due", "order", "product"}
    return list(filter(columns.is_open, ("order", "product", "quantity"))) if is_foreign else []


def _has_figures(columns: Columns) -> bool:
    return any(suits(Kind.DURATION, columns.table.values(at)) for at in columns.unused())


def _has_spare_end(columns: Columns) -> bool:
    table = columns.table
    dates = [at for at in columns.unused() if mostly(is_date, table.values(at))]
    return any(hints_at("to", table.headers[at]) for at in dates) if "from" in table.columns else len(dates) > 1


def _needs_quantity(columns: Columns) -> bool:
    table = columns.table
    if (at := table.columns.get("processing_time")) is None:
        return True
    told = chosen(columns.options.units, table.role, "processing_time")
    return _unit(told or table.full_header(at), Kind.DURATION, is_told=bool(told)).per_unit


def _unit(text: str, kind: Kind, *, is_told: bool = False) -> Unit:
    """One that is not understood will be asked later. Here it is enough that there is one."""
    try:
        return told_unit(text, kind) if is_told else unit_in(text, kind)
    except UnknownUnit:
        return Unit("?")
