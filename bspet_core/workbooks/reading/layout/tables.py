"""Finding the table in each grid, and what it is for, by its name and its headers."""

from collections import Counter
from dataclasses import replace

from ....errors import Problem
from ....language import _, listing
from ...grid import Grid
from ...schema import BY_DATE, BY_LINE, IGNORED, ROLES, SQUARES, WORK
from ..cells.words import as_text, header_key
from ..findings import Findings, sheet_doubt
from ..options import ReadOptions
from .headers import best_header, by_headers, fits, is_about_work, list_in
from .names import REPORT_NAMES, is_role_name, line_in_corner, role_by_name, role_in_name
from .squares import find_square, settle_square
from .strangers import Neighbours
from .table import Table
from .wide import by_date, names_in

_PERMISSIONS = ("allowed_changeovers", "forbidden_changeovers")
# What a sheet's name makes of a list whose headers alone would say something else.
_NAME_OVER_HEADERS = {
    "overtime": ("downtime", "changeovers", "shifts"),
    "downtime": ("downtime", "changeovers", "shifts"),
    "stock": ("products",),
    "placements": ("lines",),
    "routes": ("products",),
}
# Headers that would change the plan, and yet say little about their sheet.
_SCANT = (("lines", {"line", "efficiency"}), ("products", {"product", "line"}))
# The list to look for in a sheet that was said to be a cross table, and is not.
_AS_A_LIST = {"demand": "orders", "forecast_table": "forecast", **dict.fromkeys(SQUARES, "changeovers")}


def find_tables(grids: list[Grid], options: ReadOptions, findings: Findings) -> list[Table]:
    """In the grids' sequence. Each grid that is passed over gets a warning or a doubt."""
    with_orders = {grid.file for grid in grids if role_by_name(grid.name) == "orders"}
    tables, strangers = [], []
    for grid in grids:
        sheet = _Sheet(grid, grids, options, findings)
        is_report = grid.file in with_orders and header_key(grid.name) in REPORT_NAMES
        if not grid.rows or sheet.told == IGNORED or (is_report and not sheet.told):
            continue
        if grid.hidden and not sheet.named and not is_role_name(grid.name):
            findings.warn(_("This hidden sheet was not read."), grid.label)
        elif (table := sheet.recognise()) is None:
            strangers.append(grid)
        elif table.role == "orders" and grid.file in with_orders and not sheet.named:
            cause = _("This sheet is not read, because another one is named as the orders. It may hold more of them.")
            findings.doubt(sheet_doubt(grid, cause, IGNORED, "orders", "forecast"))
        elif table.role != IGNORED:
            tables.append(table)
    Neighbours(tables, options, findings).explain(strangers)
    roles = Counter(table.role for table in tables if not table.grid.fallback)
    for table in tables:
        table.has_peers = roles[table.role] > 1
    labels = [grid.label for grid in grids]
    for label in sorted(options.sheets.keys() - labels) if not options.remembered else ():
        cause = _("There is no sheet “{sheet}”. The sheets are: {sheets}.", sheet=label, sheets=listing(labels))
        findings.problem(Problem(cause))
    return sorted(tables, key=lambda table: labels.index(table.label))


class _Sheet:
    """One grid. Its role may be `told` in an answer, surely `named` by that or by its name, or only `hinted` at."""

    def __init__(self, grid: Grid, grids: list[Grid], options: ReadOptions, findings: Findings) -> None:
        self._grid, self._findings = grid, findings
        self._others = [other for other in grids if other is not grid and options.sheets.get(other.label) != IGNORED]
        self._options = options = options.for_grid(grid)
        self.told = options.sheets.get(grid.label)
        self.named = self.told or role_by_name(grid.name)
        self._hinted = self.named or role_in_name(grid.name)
        if options.columns:
            self._options = replace(options, columns=self._own_answers())

    def _own_answers(self) -> dict[str, str]:
        """An answer about the columns of one sheet must not make a second sheet look like it."""
        uploaded = (other for other in self._others if not other.fallback)
        taken = {self._options.sheets.get(other.label) or role_by_name(other.name) for other in uploaded}
        taken -= {"orders", self.named}
        return {key: header for key, header in self._options.columns.items() if key.rpartition(".")[0] not in taken}

    def recognise(self) -> Table | None:
        grid, options, named = self._grid, self._options, self.named
        if self._hinted in (*SQUARES, "changeovers") and (table := self._changeovers()):
            return table
        if named == "settings":
            number, fields = best_header(grid, named, options)
            return Table(grid, named, number if "setting" in fields else 0)
        if named in BY_LINE:
            return replace(list_in(grid, "products", options), role=named)
        if self._hinted in (None, *WORK) and not grid.fallback and (table := self._by_date()):
            return table
        if named:
            role = _AS_A_LIST.get(named, named)
            # A file's name is weaker evidence than a sheet's: products.csv may well hold the orders.
            is_plain = self.told or role == "shifts" or self._fits(role)
            return (None if is_plain else by_headers(grid, options)) or list_in(grid, role, options)
        found = by_headers(grid, options)
        return self._hinted_list(found) or (self._checked(found) if found else self._square(insist=False))

    def _fits(self, role: str, *, loosely: bool = False) -> bool:
        return fits(role, best_header(self._grid, role, self._options, loosely=loosely)[1])

    def _doubt(self, cause: str, *roles: str) -> None:
        self._findings.doubt(sheet_doubt(self._grid, cause, *roles))

    def _hinted_list(self, found: Table | None) -> Table | None:
        grid, role = self._grid, self._hinted
        if not role or role in WORK or not ROLES[role].fields or not self._fits(role, loosely=True):
            return None
        if found and found.role not in _NAME_OVER_HEADERS.get(role, ()):
            return None
        if role in ("lines", "products") and is_about_work(grid, self._options):
            return None
        if role in ("stock", "lines", "tools") and not is_role_name(grid.name):  # such as Safety stock
            return None
        is_alias = role == "lines" and header_key(grid.name) not in ("lines", "lineas", "linhas")
        if is_alias and best_header(grid, role, self._options, loosely=True)[1] == {"line"}:  # they may be one line's
            self._doubt_use(role)
        return list_in(grid, role, self._options)

    def _checked(self, table: Table) -> Table:
        """A list known by its headers alone may be another with the same ones."""
        if table.role == "orders" and self._hinted == "forecast" and self._fits("forecast"):
            self._doubt(_("This sheet is read as a forecast. It may hold firm orders."), "forecast", "orders")
            return replace(table, role="forecast")
        if table.role == "orders":
            return table
        fields = best_header(self._grid, table.role, self._options, loosely=True)[1]
        if table.role == "downtime" and "reason" not in fields:
            cause = _("This sheet is read as downtime. It may be overtime, or something else.")
            self._doubt(cause, "downtime", "overtime", IGNORED)
        elif not self._hinted and (table.role, fields) in _SCANT:
            self._doubt_use(table.role)
        return table

    def _doubt_use(self, role: str) -> None:
        self._doubt(
            _("This sheet is read as {role}. It may be something else.", role=_(ROLES[role].title)), role, IGNORED
        )

    def _changeovers(self) -> Table | None:
        grid, role = self._grid, self._hinted
        number, fields = best_header(grid, "changeovers", self._options)
        if {"from", "to"} <= fields and (self.named or role in _PERMISSIONS or fields & {"time", "cost", "allowed"}):
            return Table(grid, "changeovers", number, lists=role if role in _PERMISSIONS else "")
        has_line = bool(line_in_corner(as_text(next(iter(grid.rows.values()))[0])))
        is_square = self.named in SQUARES or has_line or (role in _PERMISSIONS and is_role_name(grid.name))
        if not self.told and {"product", "setup_time"} <= best_header(grid, "products", self._options)[1]:
            return self._square(insist=False) or list_in(grid, "products", self._options)  # a time for each product
        return self._square(insist=is_square or (bool(self.named) and not fields))

    def _square(self, *, insist: bool) -> Table | None:
        if square := find_square(self._grid, insist=insist):
            settle_square(square, self._hinted, self._options, self._findings)
        return square

    def _by_date(self) -> Table | None:
        table = by_date(self._grid, None)
        if table and not self._hinted:
            table = by_date(self._grid, names_in(self._others))
        if table is None:
            return None
        table.role = "forecast_table" if self._hinted in ("forecast", "forecast_table") else "demand"
        if not self.told and self._hinted in (None, "demand") and any(map(self._holds_orders, self._others)):
            cause = _("This table of quantities by date is not read. It may be a forecast, or more orders.")
            self._doubt(cause, IGNORED, *reversed(BY_DATE))
            table.role = IGNORED
        return table

    def _holds_orders(self, grid: Grid) -> bool:
        found = by_headers(grid, self._options) if grid.rows else None
        return role_by_name(grid.name) == "orders" or (found is not None and found.role == "orders")
