"""Explaining a sheet by the others: by the products and lines that they name, and by what they lack."""

from dataclasses import replace
from functools import cached_property
from itertools import combinations

from ....language import _, listing
from ...grid import Grid
from ...schema import BY_DATE, BY_LINE, IGNORED, ROLES, WORK
from ..cells.measures import PERIODS
from ..cells.profiles import are_known, figures, is_clock, is_date, is_duration, is_word, mostly
from ..cells.words import as_text, words
from ..findings import Findings, Question, sheet_doubt
from ..options import ReadOptions, chosen
from .headers import best_header, first_wide_row, fits, list_in
from .names import role_in_name
from .table import Table
from .vocabulary import any_match, hints_at
from .wide import by_line, lines_by_products, names_in

_WIDEST = 60  # columns that are looked at


class Neighbours:
    """Adds to `tables`, and replaces those that turn out to be tables of products by lines."""

    def __init__(self, tables: list[Table], options: ReadOptions, findings: Findings) -> None:
        self._tables, self._options, self._findings = tables, options, findings

    def explain(self, strangers: list[Grid]) -> None:
        """`strangers` are the grids that neither their names nor their headers explain."""
        if not self._of(*WORK) and (guess := self._likeliest_orders(strangers)):
            self._tables.append(guess)
            strangers = [grid for grid in strangers if grid is not guess.grid]
        for table in self._of("products", *BY_LINE):
            self._widen(table)
        for table in (table for table in self._of(*BY_DATE) if not table.turned):
            products = Table(table.grid, "products", table.header_row, across=table.across)
            if {"product", "rate"} <= self._fields(products).keys():  # beside the dates
                self._tables.append(products)
        for grid in sorted(strangers, key=lambda grid: role_in_name(grid.name) is None):
            self._adopt(grid)

    def _of(self, *roles: str) -> list[Table]:
        return [table for table in self._tables if table.role in roles]

    def _likeliest_orders(self, grids: list[Grid]) -> Table | None:
        def promise(table: Table) -> tuple[bool, bool, int, int]:
            fields = best_header(table.grid, "orders", self._options, loosely=True)[1]
            has_dates = any(mostly(is_date, table.values(at)) for at in range(min(len(table.headers), _WIDEST)))
            return "due" in fields, has_dates, len(fields), len(table.grid.rows) * len(table.headers)

        tables = [list_in(grid, "orders", self._options) for grid in grids if first_wide_row(grid)]
        return max(tables, key=promise, default=None)

    def _fields(self, table: Table, role: str = "") -> dict[str, int]:
        """A first idea of a list's columns."""
        role, answers = role or table.role, self._options.for_grid(table.grid).columns
        told = {chosen(answers, role, name): name for name in ROLES[role].fields}
        fields: dict[str, int] = {}
        for at, header in enumerate(table.headers):
            if header in told and header:
                fields[told[header]] = at
            elif match := any_match(role, header):
                fields.setdefault(match.field, at)
        return fields

    @cached_property
    def _lines(self) -> set[str]:
        lists = [(table, self._fields(table).get("line")) for table in self._tables if ROLES[table.role].fields]
        texts = {as_text(cell) for table, at in lists if at is not None for cell in table.values(at)}
        return {name.strip().casefold() for text in texts for name in (text, *text.split(","))}

    @cached_property
    def _ordered(self) -> set[str]:
        tables = self._of(*WORK)
        across = {name.casefold() for table in tables for name in table.across.values()}
        return names_in(table.grid for table in tables) | across

    def _needs_rates(self) -> bool:
        untimed = (
            table for table in self._of("orders") if not {"processing_time", "rate"} & self._fields(table).keys()
        )
        return len(self._of(*WORK)) > len(self._of("orders")) or any(untimed)

    def _lacks_rates(self) -> bool:
        uploaded = [table for table in self._of("rates", "routes", "products", "lines") if not table.grid.fallback]
        return self._needs_rates() and not any(
            t.role in ("rates", "routes") or "rate" in self._fields(t) for t in uploaded
        )

    def _widen(self, table: Table) -> None:
        """A table of products may have a column for each line, beside its other columns or in place of them."""
        told, options = table.role if table.role in BY_LINE else None, self._options.for_grid(table.grid)
        if not told and (chosen(options.columns, "products", "rate") or table.label in options.sheets):
            return
        table.role = "products"
        named = told or (role if (role := role_in_name(table.grid.name)) in BY_LINE else None)
        fields = self._fields(table)
        cross = None if "product" in fields else lines_by_products(table, self._ordered)
        if not cross and (told or "line" not in fields or (named and self._is_line(table, fields["line"]))):
            cross = by_line(table, self._lines, insist=bool(named), is_told=bool(told))
        if cross is None or not (named or self._needs_rates() or cross.role == "capable_lines"):
            return
        self._tables.append(replace(cross, role=named or cross.role))
        table.across = cross.across
        others = {field for field, at in fields.items() if at not in cross.across} - {"product"}
        if cross.turned or not others:
            self._tables.remove(table)

    def _is_line(self, table: Table, at: int) -> bool:
        """A line may be called Line, or Machine."""
        return table.headers[at].casefold() in self._lines

    def _adopt(self, grid: Grid) -> None:
        hinted, lacks_rates = role_in_name(grid.name), self._lacks_rates()
        table = list_in(grid, "products", self._options)
        columns = range(min(len(table.headers), _WIDEST))
        line = self._fields(table, "lines").get("line")
        names_products = any(are_known(table.values(at), self._ordered) for at in columns[:3] if at != line)
        if hinted in ("routes", "tools", "work_in_progress") and "product" not in self._fields(
            table
        ):  # such as delivery routes
            hinted = None
        cross = lines_by_products(table, self._ordered)
        if names_products and not cross:
            cross = by_line(table, self._lines, insist=hinted in BY_LINE)
        if cross and (hinted == "capable_lines" or (lacks_rates and "rates" in (hinted, cross.role))):
            self._tables.append(replace(cross, role=hinted if hinted in BY_LINE else cross.role))
        elif lacks_rates and not names_products and {"line", "rate"} <= self._fields(table, "lines").keys():
            self._tables.append(list_in(grid, "lines", self._options))
        elif cross or not (names_products and any(mostly(figures, table.values(at)) for at in columns)):
            self._pass_over(grid, hinted or (cross.role if cross else _hinted_role(table, names_products=False)))
        elif hinted is None and fits("stock", best_header(grid, "stock", self._options)[1]):
            self._pass_over(grid, "stock")
        elif lacks_rates and hinted in (None, "rates", "products") and self._may_ask(table):
            self._take_for_rates(table)
        else:
            self._pass_over(grid, hinted or _hinted_role(table, names_products=True))

    def _take_for_rates(self, table: Table) -> None:
        """Its columns will be asked. Where several could each be a line's, no one column would be the right answer."""
        cross = by_line(table, self._lines, insist=True)
        has_several = sum(mostly(figures, table.values(at)) for at in range(min(len(table.headers), _WIDEST))) > 1
        says_rate = "rate" in self._fields(table) or any(hints_at("rate", header) for header in table.headers)
        if cross and len(cross.across) > 1 and not says_rate:
            cause = _(
                "Are {headers} lines, each with its rates? If only one column holds rates, this is a list of products.",
                headers=listing(cross.across.values(), 5),
            )
            choices = ("rates", "products", IGNORED)
            self._findings.problem(Question(cause, table.label, "", "sheets", table.label, choices))
            self._tables.append(replace(cross, role="rates"))
            return
        self._tables.append(table)
        if cross and has_several:
            cause = _("This sheet is read as a list of products. It may have a column of rates for each line.")
            self._findings.doubt(sheet_doubt(table.grid, cause, "products", "rates"))

    def _may_ask(self, table: Table) -> bool:
        """Where a kept plant may have the rates, a sheet is taken for more only if a header says so."""
        return "rate" in self._fields(table) or not any(other.grid.fallback for other in self._tables)

    def _by_values(self, grid: Grid) -> str | None:
        """What a sheet looks like whatever its language: pairs of products, of times of day, or of dates."""
        table = Table(grid, IGNORED, first_wide_row(grid))
        columns = [table.values(at) for at in range(min(len(table.headers), _WIDEST))]
        named = [set(cells) for cells in columns if are_known(cells, self._ordered) and mostly(is_word, cells)]
        if any(one & other for one, other in combinations(named, 2)):
            return "changeovers"
        if named:  # a plan has dates and times too
            return None
        if sum(mostly(is_date, cells) for cells in columns) == 2 and len(columns) < 6:
            return "downtime"
        clocks = sum(mostly(lambda cell: is_clock(cell) and not figures(cell), cells) for cells in columns)
        return "shifts" if clocks > 1 else None

    def _pass_over(self, grid: Grid, likely: str | None) -> None:
        if likely := likely or self._by_values(grid):
            cause = _("This sheet is not read. It may be: {role}.", role=_(ROLES[likely].title))
            self._findings.doubt(sheet_doubt(grid, cause, IGNORED, likely))
        else:
            self._findings.warn(_("This sheet was not read: neither its name nor its headers are known."), grid.label)


def _hinted_role(table: Table, *, names_products: bool) -> str | None:
    """What a sheet's name, or the headers of its figures, suggest in any language."""
    columns = range(min(len(table.headers), _WIDEST))
    headers = [table.full_header(at) for at in columns if mostly(is_duration, table.values(at))]
    captions = [table.grid.name, *headers] if headers else []
    if any(mostly(is_date, table.values(at)) for at in columns) and not hints_at("stock", table.grid.name):
        return None  # a log
    is_timed = any(PERIODS.get(word) in ("min", "h") for caption in captions for word in words(caption))
    if any(hints_at("setup_time", caption) for caption in captions) and (names_products or is_timed):
        return "products" if names_products else "changeovers"
    is_bare_count = len(table.headers) < 4 and any(hints_at("quantity", text) for text in headers if " " not in text)
    if names_products and (is_bare_count or any(hints_at("stock", caption) for caption in captions)):
        return "stock"
    return None
