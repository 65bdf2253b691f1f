"""Matching the columns of all the tables together, since what one needs depends on what the others have."""

from ...errors import Problem
from ...language import _, listing
from ..schema import BY_LINE, CROSSES, IGNORED, ROLES, SQUARES, WORK, Kind
from .columns import Columns
from .findings import Doubt, Findings
from .needs import ask_for, has_figures
from .options import SHEET_NAME, SIDE, TOP, ReadOptions, chosen
from .profiles import is_date, is_word, mostly
from .rivals import weigh_rivals
from .rows import ungroup
from .table import Table
from .units import UnknownUnit, told_unit, unit_in
from .vocabulary import EITHER_ORDER_OR_PRODUCT, NEAR, OPEN_QUANTITY_RANK, any_match, hints_at, line_in_name
from .wide import are_known, names_in
from .words import header_key

_IDENTITY = ("order", "product", "due", "quantity")


class Matcher:
    """Fills each table's `columns`. `complete` are the tables that have all they need."""

    def __init__(self, tables: list[Table], options: ReadOptions, findings: Findings) -> None:
        self._tables, self._options, self._findings = tables, options, findings
        self._check_answers()
        for table in (table for table in tables if table.role == "settings" and not table.header_row):
            first = min(next(at for at, cell in enumerate(row) if cell is not None) for row in table.grid.rows.values())
            table.columns = {"setting": first, "value": first + 1}
        self._lists = [Columns(table, options, findings) for table in tables if not table.columns]
        for columns in self._of("orders"):
            ungroup(columns.table)
        self._take_times()
        for columns in sorted(self._lists, key=lambda columns: columns.table.role == "orders"):
            self._finish(columns)
        unready = [columns.table for columns in self._lists if not columns.is_complete]
        self.complete = [table for table in tables if table not in unready]
        self._drop_copies()

    def _of(self, *roles: str) -> list[Columns]:
        return [columns for columns in self._lists if columns.table.role in roles]

    def _check_answers(self) -> None:
        options = self._options
        known = {key for role, spec in ROLES.items() for name in spec.fields for key in (name, f"{role}.{name}")}
        for key in (
            (options.columns.keys() | options.units.keys()) - known - {*CROSSES, *(f"{role}.from" for role in SQUARES)}
        ):
            fields = ", ".join(ROLES["orders"].fields)
            self._findings.problem(
                Problem(_("“{field}” is not a field. The orders' fields are: {fields}.", field=key, fields=fields))
            )
        for key, header in options.columns.items() if not options.remembered else ():
            is_column = header not in ("", SHEET_NAME, TOP, SIDE) and key in known
            if is_column and all(table.find(header) is None for table in self._tables):
                self._findings.problem(Problem(_("No sheet has a column headed “{header}”.", header=header)))

    def _names(self, field: str, *, besides: Table) -> set[str]:
        """What the other tables call their products, or their lines."""
        names: set[str] = set()
        for table in (table for table in self._tables if table is not besides):
            if table.role in CROSSES:
                is_across = table.role in SQUARES or table.turned == (field == "product")
                if field == "product" or table.role in BY_LINE:
                    names.update(table.across.values() if is_across else table.texts(table.columns["from"]))
            elif table.role != "orders" or besides.role != "orders":
                for name in (field, "from") if field == "product" and table.role == "changeovers" else (field,):
                    names.update(table.texts(table.columns[name]) if name in table.columns else ())
        return {name.casefold() for name in names} - {""}

    def _has_rates(self) -> bool:
        return any(
            table.role == "rates"
            or (table.role != "orders" and "rate" in table.columns and table.values(table.columns["rate"]))
            for table in self._tables
        )

    def _lacks_times(self) -> bool:
        """Whether there is something to make whose time must come from a rate."""
        return any(
            not {"processing_time", "rate"} & table.columns.keys() for table in self._tables if table.role in WORK
        )

    def _take_times(self) -> None:
        """A less sure header gives the orders' times or the rates only where nothing surer does."""
        for columns in self._of("orders"):
            for name in ("processing_time", "rate"):
                if (
                    columns.is_open(name)
                    and "processing_time" not in columns.table.columns
                    and (offered := columns.offered(name))
                ):
                    at = offered[0][1]
                    is_price = (
                        header_key(columns.table.headers[at]) in ("rate", "tasa", "taxa")
                        and "/" not in columns.table.headers[at]
                    )
                    if not self._has_rates() and not is_price:
                        columns.table.columns[name] = at
                    elif not (is_price and self._has_rates()):
                        columns.doubt_use(name, at, is_used=not self._has_rates())
            if (
                columns.is_open("quantity")
                and self._needs_quantity(columns)
                and (offered := columns.offered("quantity"))
            ):
                if len(offered) == 1:
                    columns.table.columns["quantity"] = offered[0][1]
        has_blanks = (
            any(
                "" in table.texts(at)
                for table in self._tables
                if (at := table.columns.get("processing_time")) is not None
            )
            if self._of("products", "lines")
            else False
        )
        for columns in self._of("products", "lines") if self._lacks_times() or has_blanks else ():
            if columns.is_open("rate") and (offered := columns.offered("rate")) and not columns.table.across:
                match, at = offered[0]
                says_time = any(
                    word in columns.table.full_header(at).casefold()
                    for word in ("/", "per", "por", "(", "cycl", "ciclo", "tim", "tiem", "temp", "takt")
                )
                if says_time or match.how == NEAR:
                    columns.table.columns["rate"] = at
                else:
                    columns.doubt_use("rate", at, is_used=not self._has_rates())

    def _needs_quantity(self, columns: Columns) -> bool:
        at = columns.table.columns.get("processing_time")
        return at is None or states_each(columns.table.full_header(at), columns.options, columns.table.role)

    def _finish(self, columns: Columns) -> None:
        table = columns.table
        if (at := table.columns.get("quantity")) is not None:
            match = any_match(table.role, table.headers[at])
            table.has_open_quantity = (
                match is not None
                and match[:2] == ("quantity", OPEN_QUANTITY_RANK)
                and "delivered" not in columns.settled
            )
        if table.grid.fallback:
            return
        has_choice = bool(columns.unused()) or table.role == "orders"
        products = self._names("product", besides=table) if has_choice and "product" in columns.fields else set()
        if table.role != "orders" and has_choice and not products:
            products = names_in(other.grid for other in self._tables if other.role == "orders")
        self._take_reference(columns, products)
        if columns.is_open("product"):
            known = [at for at in columns.unused() if are_known(table.values(at), products)]
            if len(known) == 1 and mostly(is_word, table.values(known[0])) and len(table.columns) > 1:
                table.columns["product"] = known[0]
        self._ask(columns, products)
        columns.find_unit_columns()
        if columns.is_complete:
            weigh_rivals(columns, products, self._names("line", besides=table) if has_choice else set())
        if unused := [table.headers[at] for at in columns.unused() if table.headers[at]]:
            self._findings.warn(_("These columns are not used: {headers}.", headers=listing(unused, 12)), table.label)

    def _take_reference(self, columns: Columns, products: set[str]) -> None:
        """Referencia is the product in some plants, and the order in others."""
        table = columns.table
        at = next((at for at in columns.unused() if header_key(table.headers[at]) in EITHER_ORDER_OR_PRODUCT), None)
        open_fields = [name for name in ("product", "order") if columns.is_open(name)]
        if at is None:
            return
        if {"product", "order"} <= table.columns.keys():
            header = table.headers[table.columns["product"]]
            if "descri" in header_key(header) and "product" not in columns.settled:
                table.columns["product"] = at
        elif len(open_fields) == 1 or (open_fields and {text.casefold() for text in table.texts(at)} & products):
            table.columns[open_fields[0]] = at
        elif open_fields:
            cause = _(
                "“{header}” may be the product or the order. Which column is the product, if any?",
                header=table.headers[at],
            )
            columns.ask("product", cause, [at])

    def _ask(self, columns: Columns, products: set[str]) -> None:
        table = columns.table
        has = table.columns.keys()
        needed = [name for name, spec in columns.fields.items() if spec.required and name not in has]
        if not columns.is_complete:
            needed = [name for name in needed if name not in columns.settled]
        useful = []
        if table.role == "orders":
            wanted, useful = self._wanted_of_orders(columns)
            needed += wanted
        elif table.role == "changeovers" and not {"time", "cost", "allowed"} & has and not table.lists:
            needed.append("time")
        elif table.role in ("products", "lines") and columns.is_open("rate") and has_figures(columns):
            needed += ["rate"] if self._lacks_times() and not self._has_rates() else []
        elif table.role in ("downtime", "overtime") and columns.is_open("to") and "to_time" not in has:
            needed += ["to"] if "duration" not in has and self._has_spare_dates(columns) else []
        if needed or useful:
            ask_for(columns, needed, useful, products)

    def _has_spare_dates(self, columns: Columns) -> bool:
        spare = sum(mostly(is_date, columns.table.values(at)) for at in columns.unused())
        is_hinted = any(hints_at("to", columns.table.headers[at]) for at in columns.unused())
        return spare > 1 if "from" not in columns.table.columns else spare > 0 and is_hinted

    def _wanted_of_orders(self, columns: Columns) -> tuple[list[str], list[str]]:
        """The fields that these orders cannot be planned without, and others that are worth asking with them."""
        table, needed = columns.table, []
        uploaded = [other for other in self._tables if not other.grid.fallback and other.sample]
        is_timed = bool({"processing_time", "rate"} & table.columns.keys())
        expects_rates = self._has_rates() or any(other.role in ("products", "lines") for other in uploaded)
        if any(other.role in ("products", "changeovers", "stock", *SQUARES, *BY_LINE) for other in uploaded):
            needed.append("product")
        if not is_timed and not self._has_rates() and has_figures(columns) and columns.is_open("processing_time"):
            if not any(not other.is_complete for other in self._of("products", "lines")):
                needed.append("processing_time")
        if (
            self._needs_quantity(columns)
            and "processing_time" not in needed
            and (expects_rates or has_figures(columns))
        ):
            needed.append("quantity")
        if (
            not is_timed
            and "processing_time" not in needed
            and not any("rate" in other.table.columns for other in self._of("lines"))
        ):
            needed.append("product")
        needed = [name for name in dict.fromkeys(needed) if columns.is_open(name) and columns.unused()]
        if not (is_timed or needed or expects_rates or "product" in table.columns) and "due" in table.columns:
            cause = _(
                "The orders have no times. Add a Processing time column, or Product and Quantity with each product's Rate."
            )
            self._findings.problem(Problem(cause, table.label))
            columns.is_complete = False
        is_foreign = (
            not table.columns.keys() & {"due", "processing_time", "quantity"} - columns.settled
            and len(table.columns.keys() - columns.settled) < 2
        )
        useful = [name for name in ("order", "product", "quantity") if columns.is_open(name) and name not in needed]
        return needed, useful if is_foreign else []

    def _drop_copies(self) -> None:
        """A sheet that repeats another's orders, as a copy for printing does, is read once."""
        tables = [table for table in self.complete if table.role == "orders"]
        for table in sorted(tables, key=lambda table: (len(table.grid.rows), len(table.columns), -tables.index(table))):
            for other in (other for other in tables if other is not table and other in self.complete):
                if table in self.complete and table.label not in self._options.sheets:
                    self._compare(table, other)
        if len(labels := [table.label for table in tables if table in self.complete]) > 1:
            self._findings.warn(_("The orders of these sheets are planned together: {sheets}.", sheets=listing(labels)))

    def _compare(self, table: Table, other: Table) -> None:
        shared = [name for name in (*_IDENTITY, "line") if name in table.columns and name in other.columns]
        if "order" not in shared:
            shared += [name for name in ("processing_time",) if name in table.columns and name in other.columns]
        ours, theirs = (
            {row for row in zip(*(one.texts(one.columns[name]) for name in shared), strict=True) if all(row[:2])}
            for one in (table, other)
        )
        names = {"sheet": other.label, "count": len(ours & theirs)}
        if not ours & theirs or (
            line_in_name(table.grid.name) != line_in_name(other.grid.name) and ours == theirs and "order" not in shared
        ):
            return
        if ours == theirs:
            self._findings.warn(
                _("This sheet is a copy of “{sheet}”, so its orders are planned once.", **names), table.label
            )
        elif ours <= theirs and "order" in shared:
            cause = _(
                "All the orders of this sheet are in “{sheet}” too, so it is not read. They may be further orders.",
                **names,
            )
            self._findings.doubt(Doubt(cause, table.label, "", "sheets", table.label, (IGNORED, "orders")))
        else:
            if "order" in shared and len(ours) <= len(theirs):
                cause = _(
                    "{count} orders of this sheet are in “{sheet}” too, and are planned twice. It may be a copy.",
                    **names,
                )
                self._findings.doubt(Doubt(cause, table.label, "", "sheets", table.label, ("orders", IGNORED)))
            return
        self.complete.remove(table)
        self._tables.remove(table)


def states_each(header: str, options: ReadOptions, role: str) -> bool:
    """Whether the orders' time is for each unit."""
    told = chosen(options.units, role, "processing_time")
    try:
        return (told_unit(told, Kind.DURATION) if told else unit_in(header, Kind.DURATION)).per_unit
    except UnknownUnit:
        return False
