"""Finding the tables in the grids, and what each is for: by its name, by its headers, and by the other tables."""

from dataclasses import replace
from functools import cached_property

from ...errors import Problem
from ...language import _, listing
from ..grid import Grid
from ..schema import BY_DATE, BY_LINE, IGNORED, ROLES, SQUARES, WORK
from .findings import Doubt, Findings
from .headers import best_header, by_headers, first_wide_row, fits, list_in
from .options import ReadOptions, chosen
from .profiles import figures, is_date, mostly
from .squares import find_square, settle_square
from .table import Table
from .vocabulary import REPORT_NAMES, any_match, role_by_name, role_in_name
from .wide import are_known, by_date, by_line, lines_by_products, names_in
from .words import as_text, header_key

# What a sheet's name makes of a list whose headers alone would say something else.
_NAME_OVER_HEADERS = {
    "overtime": ("downtime", "changeovers", "shifts"),
    "downtime": ("downtime", "changeovers", "shifts"),
    "stock": ("products",),
    "placements": ("lines",),
}


class TableFinder:
    """`tables` holds what the grids were found to be. Each grid that is passed over gets a warning or a doubt."""

    def __init__(self, grids: list[Grid], options: ReadOptions, findings: Findings) -> None:
        self._grids, self._options, self._findings = grids, options, findings
        self._with_orders = {grid.file for grid in grids if role_by_name(grid.name) == "orders"}
        self.tables: list[Table] = []
        self._strangers: list[Grid] = []
        for grid in grids:
            self._place(grid)
        if not any(table.role in WORK for table in self.tables):
            self._guess_orders()
        for table in [table for table in self.tables if table.role in ("products", *BY_LINE)]:
            self._widen(table)
        for grid in self._strangers:
            self._adopt(grid)
        self.tables.sort(key=lambda table: next(at for at, grid in enumerate(grids) if grid is table.grid))
        for label in options.sheets.keys() - {grid.label for grid in grids} if not options.remembered else ():
            sheets = listing(grid.label for grid in grids)
            findings.problem(
                Problem(_("There is no sheet “{sheet}”. The sheets are: {sheets}.", sheet=label, sheets=sheets))
            )

    def _told(self, grid: Grid) -> str | None:
        return self._options.for_grid(grid).sheets.get(grid.label)

    def _doubt(self, grid: Grid, cause: str, *roles: str) -> None:
        self._findings.doubt(Doubt(cause, grid.label, "", "sheets", grid.label, roles))

    def _place(self, grid: Grid) -> None:
        told, is_beside_orders = self._told(grid), grid.file in self._with_orders
        if (
            not grid.rows
            or told == IGNORED
            or (not told and is_beside_orders and header_key(grid.name) in REPORT_NAMES)
        ):
            return
        if grid.hidden and not told and not role_by_name(grid.name):
            self._findings.warn(_("This hidden sheet was not read."), grid.label)
        elif (table := self._recognise(grid, told)) is None:
            self._strangers.append(grid)
        elif table.role == "orders" and is_beside_orders and not (told or role_by_name(grid.name)):
            cause = _("This sheet is not read, because another one is named as the orders. It may hold more of them.")
            self._doubt(grid, cause, IGNORED, "orders", "forecast")
        elif table.role != IGNORED:
            self.tables.append(table)

    def _recognise(self, grid: Grid, told: str | None) -> Table | None:
        options, named, hinted = self._options_for(grid), told or role_by_name(grid.name), role_in_name(grid.name)
        if (named or hinted) in (*SQUARES, "changeovers") and (
            table := self._changeovers(grid, named, named or hinted)
        ):
            return table
        if named == "settings":
            number, fields = best_header(grid, named, options)
            return Table(grid, named, number if "setting" in fields else 0)
        if named in BY_LINE:
            return replace(list_in(grid, "products", options), role=named)
        if table := self._by_date(grid, told, named or hinted):
            return table
        if named:
            role = {"demand": "orders", "forecast_table": "forecast"}.get(
                named, "changeovers" if named in SQUARES else named
            )
            # A file's name is weaker evidence than a sheet's: products.csv may well hold the orders.
            is_plain = told or fits(role, best_header(grid, role, options)[1])
            return (None if is_plain else by_headers(grid, options)) or list_in(grid, role, options)
        found = by_headers(grid, options)
        if hinted and ROLES[hinted].fields and hinted not in WORK:
            if found is None or found.role in _NAME_OVER_HEADERS.get(hinted, ()):
                if fits(hinted, best_header(grid, hinted, options, loosely=True)[1]):
                    return list_in(grid, hinted, options)
        return self._checked(found, hinted) if found else self._square(grid, None, insist=False)

    def _options_for(self, grid: Grid) -> ReadOptions:
        """An answer about the columns of one sheet must not make a second sheet look like it."""
        options = self._options.for_grid(grid)
        others = (other for other in self._grids if other is not grid and not other.fallback)
        taken = {self._told(other) or role_by_name(other.name) for other in others} - {"orders"}
        taken.discard(self._told(grid) or role_by_name(grid.name))
        columns = {key: header for key, header in options.columns.items() if key.rpartition(".")[0] not in taken}
        return replace(options, columns=columns)

    def _checked(self, table: Table, hinted: str | None) -> Table:
        """A list known by its headers alone may be another with the same ones."""
        grid = table.grid
        if (
            table.role == "orders"
            and hinted == "forecast"
            and fits(hinted, best_header(grid, hinted, self._options)[1])
        ):
            self._doubt(grid, _("This sheet is read as a forecast. It may hold firm orders."), "forecast", "orders")
            return replace(table, role="forecast")
        if table.role == "downtime" and "reason" not in best_header(grid, "downtime", self._options)[1]:
            cause = _("This sheet is read as downtime. It may be overtime, or something else.")
            self._doubt(grid, cause, "downtime", "overtime", IGNORED)
        return table

    def _changeovers(self, grid: Grid, named: str | None, likely: str | None) -> Table | None:
        number, fields = best_header(grid, "changeovers", self._options_for(grid))
        if {"from", "to"} <= fields and (named or fields & {"time", "cost", "allowed"} or likely in SQUARES[2:]):
            return Table(grid, "changeovers", number, lists=likely if likely in SQUARES[2:] else "")
        is_square = likely in SQUARES and (
            bool(named) or grid.fallback or ":" in as_text(next(iter(grid.rows.values()))[0])
        )
        return self._square(grid, likely, insist=is_square or likely in SQUARES[2:] or (bool(named) and not fields))

    def _square(self, grid: Grid, named: str | None, *, insist: bool) -> Table | None:
        if (square := find_square(grid, insist=insist)) is None:
            return None
        settle_square(square, named, self._options.for_grid(grid), self._findings)
        return square

    def _by_date(self, grid: Grid, told: str | None, named: str | None) -> Table | None:
        if named not in (None, *WORK) or grid.fallback:
            return None
        table = by_date(grid, None)
        if table and not named:
            table = by_date(grid, names_in(other for other in self._grids if other is not grid))
        if table is None:
            return None
        table.role = "forecast_table" if named in ("forecast", "forecast_table") else "demand"
        others = (other for other in self._grids if other is not grid and other.rows and self._told(other) != IGNORED)
        if not told and named in (None, "demand") and any(map(self._holds_orders, others)):
            cause = _("This table of quantities by date is not read. It may be a forecast, or more orders.")
            self._doubt(grid, cause, IGNORED, *BY_DATE[::-1])
            table.role = IGNORED
        return table

    def _holds_orders(self, grid: Grid) -> bool:
        found = by_headers(grid, self._options)
        return role_by_name(grid.name) == "orders" or (found is not None and found.role == "orders")

    def _guess_orders(self) -> None:
        """With no table of orders in sight, the one to ask about."""

        def promise(table: Table) -> tuple[bool, bool, int, int]:
            fields = best_header(table.grid, "orders", self._options, loosely=True)[1]
            has_dates = any(mostly(is_date, table.values(at)) for at in range(min(len(table.headers), 60)))
            return "due" in fields, has_dates, len(fields), len(table.grid.rows) * len(table.headers)

        tables = [list_in(grid, "orders", self._options) for grid in self._strangers if first_wide_row(grid)]
        if tables:
            self.tables.append(guess := max(tables, key=promise))
            self._strangers = [grid for grid in self._strangers if grid is not guess.grid]

    def _fields(self, table: Table) -> dict[str, int]:
        """A first idea of a list's columns."""
        told = {
            chosen(self._options.for_grid(table.grid).columns, table.role, name): name
            for name in ROLES[table.role].fields
        }
        matches = [
            (told.get(text) or ((match := any_match(table.role, text)) and match.field), at)
            for at, text in enumerate(table.headers)
            if text
        ]
        return {field: at for field, at in reversed(matches) if field}

    @cached_property
    def _line_names(self) -> set[str]:
        lists = [(table, self._fields(table).get("line")) for table in self.tables if ROLES[table.role].fields]
        cells = {as_text(cell) for table, at in lists if at is not None for cell in table.values(at)}
        return {name.strip().casefold() for text in cells for name in (text, *text.split(","))}

    @cached_property
    def _ordered_names(self) -> set[str]:
        tables = [table for table in self.tables if table.role in WORK]
        return names_in(table.grid for table in tables) | {
            name.casefold() for t in tables for name in t.across.values()
        }

    def _needs_rates(self) -> bool:
        return any(
            table.role != "orders" or not {"processing_time", "rate"} & self._fields(table).keys()
            for table in self.tables
            if table.role in WORK
        )

    def _lacks_rates(self) -> bool:
        uploaded = [table for table in self.tables if not table.grid.fallback]
        has_rates = any(
            t.role == "rates" or (t.role in ("products", "lines") and "rate" in self._fields(t)) for t in uploaded
        )
        return self._needs_rates() and not has_rates

    def _widen(self, table: Table) -> None:
        """A table of products may have a column for each line, beside its other columns or in place of them."""
        told, options = table.role in BY_LINE, self._options.for_grid(table.grid)
        if not told and (chosen(options.columns, "products", "rate") or self._told(table.grid)):
            return
        role, table.role = table.role, "products"
        fields, is_named = self._fields(table), role_in_name(table.grid.name) in BY_LINE
        insist = told or (
            is_named and ("rate" not in fields or table.headers[fields["rate"]].casefold() in self._line_names)
        )
        cross = by_line(table, self._line_names, insist=insist) if "line" not in fields or insist else None
        if "product" not in fields:
            cross = lines_by_products(table, self._ordered_names) or cross
        if cross is None or not (insist or self._needs_rates() or cross.role == "capable_lines"):
            return
        if told or (role_in_name(table.grid.name) == "rates" and is_named):
            cross.role = role if told else "rates"
        self.tables.append(cross)
        table.across = cross.across
        if cross.turned or not {field for field, at in fields.items() if at not in cross.across} - {"product"}:
            self.tables.remove(table)

    def _adopt(self, grid: Grid) -> None:
        """A sheet that neither its name nor its headers explain may still be about the orders' products."""
        hinted = role_in_name(grid.name)
        table = list_in(grid, "products", self._options_for(grid))
        columns = range(min(len(table.headers), 60))
        is_about_products = any(are_known(table.values(at), self._ordered_names) for at in columns[:3])
        has_figures = any(mostly(figures, table.values(at)) for at in columns)
        cross = lines_by_products(table, self._ordered_names)
        if is_about_products and not cross:
            cross = by_line(table, self._line_names, insist=hinted in BY_LINE)
        fields, of_lines = self._fields(table), self._fields(replace(table, role="lines"))
        if cross and (hinted in BY_LINE or (cross.role == "rates" and self._lacks_rates())):
            cross.role = "rates" if hinted == "rates" else cross.role
            if hinted == "rates" and not self._lacks_rates():
                self._doubt(
                    grid,
                    _("This sheet is not read. It may be: {role}.", role=_(ROLES["rates"].title)),
                    IGNORED,
                    "rates",
                )
            else:
                self.tables.append(cross)
        elif "product" not in fields and {"line", "rate"} <= of_lines.keys() and self._lacks_rates():
            self.tables.append(list_in(grid, "lines", self._options))
        else:
            self._pass_over(table, cross.role if cross else hinted, is_about_products and has_figures)

    def _has_kept_plant(self, table: Table) -> bool:
        """Then a sheet is not asked about, unless it plainly has rates."""
        return any(grid.fallback for grid in self._grids) and "rate" not in self._fields(table)

    def _pass_over(self, table: Table, likely: str | None, is_about_products: bool) -> None:
        grid = table.grid
        if is_about_products and not likely and fits("stock", best_header(grid, "stock", self._options)[1]):
            likely = "stock"
        if is_about_products and likely in (None, "rates") and self._lacks_rates() and not self._has_kept_plant(table):
            self.tables.append(table)  # its columns will be asked
        elif likely:
            cause = _("This sheet is not read. It may be: {role}.", role=_(ROLES[likely].title))
            self._doubt(grid, cause, IGNORED, likely)
        else:
            self._findings.warn(_("This sheet was not read: neither its name nor its headers are known."), grid.label)
