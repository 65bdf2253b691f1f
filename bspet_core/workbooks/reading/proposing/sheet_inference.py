"""Explaining a sheet by the others: by the products and lines that they name, and by what they lack."""

from functools import cached_property
from itertools import combinations

from ....language import _, listing
from ...schema import BY_DATE, BY_LINE, CROSSES, IGNORED, ROLES, WORK
from ..applying.table import first_wide_row
from ..cells.dates import weekdays
from ..cells.measures import PERIODS
from ..cells.profiles import are_known, figures, is_clock, is_date, is_duration, is_word, mostly
from ..cells.words import as_text, words
from ..options import chosen
from ..vocabulary import hints_at, role_in_name
from .draft import Draft, Sheet
from .matrix_tables import by_line, lines_by_products, names_in
from .sheets import doubt_use
from .steps import lines_or_steps

_WIDEST = 60  # columns that are looked at


class SheetInference:
    """Adds to `tables`, and replaces those that turn out to be something else."""

    def __init__(self, tables: list[Draft]) -> None:
        self._tables = tables

    def explain(self, unknown: list[Sheet]) -> None:
        unnamed = [table for table in self._guessed("products", "lines", "downtime") if not table.sheet.hinted]
        sheets = [sheet for sheet in unknown if first_wide_row(sheet.grid)]
        sheets += [table.sheet for table in unnamed if _promise(table.sheet.as_list("orders"))[1]]
        if sheets and not self._of(*WORK):
            orders = max((sheet.as_list("orders") for sheet in sheets), key=_promise)
            self._tables[:] = [*(table for table in self._tables if table.sheet is not orders.sheet), orders]
            orders.findings.withdraw(orders.label)
            unknown = [sheet for sheet in unknown if sheet is not orders.sheet]
        for table in self._guessed("products"):
            self._widen(table)
        for table in (table for table in self._guessed(*BY_DATE) if not table.is_turned):
            products = table.sheet.table("products", table.header_row)
            self._tables += (
                [products] if {"product", "rate"} <= products.first_idea().keys() else []
            )  # beside the dates
        for table in (table for table in self._guessed("changeovers") if not table.sheet.hinted):
            self._check_pairs(table)
        for sheet in sorted(unknown, key=lambda sheet: sheet.hinted is None):
            self._adopt(sheet)
        for table in self._guessed("rates"):
            lines_or_steps(table, self._lines)

    def _of(self, *roles: str) -> list[Draft]:
        return [table for table in self._tables if table.role in roles]

    def _guessed(self, *roles: str) -> list[Draft]:
        return [table for table in self._of(*roles) if table.role not in (seed.role for seed in table.sheet.seeds)]

    @cached_property
    def _lines(self) -> set[str]:
        lists = [(table, table.first_idea().get("line")) for table in self._tables if table.role not in CROSSES]
        lists = [(table, at) for table, at in lists if at is not None and not self._has_products_for_lines(table)]
        texts = {as_text(cell) for table, at in lists for cell in table.values(at or 0)}
        return {name.strip().casefold() for text in texts for name in (text, *text.split(","))}

    @cached_property
    def _ordered(self) -> set[str]:
        tables = self._of(*WORK)
        across = {name.casefold() for table in tables for name in table.across.values()}
        return names_in(table.grid for table in tables) | across

    def _has_products_for_lines(self, table: Draft) -> bool:
        """The corner of a table of products by lines may say Line, of the lines along its top."""
        idea = table.first_idea() if table.role == "products" else {}
        if "line" not in idea or "product" in idea:
            return False
        columns = (orders.texts(orders.first_idea().get("product", 0)) for orders in self._of("orders"))
        return are_known(table.values(idea["line"]), {name.casefold() for names in columns for name in names})

    def _needs_rates(self) -> bool:
        is_timed = (
            table.role == "orders" and {"processing_time", "rate"} & {*table.first_idea(), *table.given}
            for table in self._of(*WORK)
        )
        return not all(is_timed)

    def _lacks_rates(self) -> bool:
        uploaded = [table for table in self._of("rates", "routes", "products", "lines") if not table.grid.fallback]
        has_rates = (
            table.role in ("rates", "routes") or "rate" in {*table.first_idea(), *table.given} for table in uploaded
        )
        return self._needs_rates() and not any(has_rates)

    def _widen(self, table: Draft) -> None:
        """A list of products may have a column for each line, beside its other columns or in place of them."""
        sheet, fields = table.sheet, table.first_idea()
        told = next((role for role in sheet.told if role in BY_LINE), None)
        if not told and (sheet.told or chosen(table.options.columns, "products", "rate")):
            return
        named = told or (role if (role := role_in_name(table.grid.name)) in BY_LINE else None)
        cross = None if "product" in fields else lines_by_products(table, self._ordered)
        if self._has_products_for_lines(table) or (
            named and table.headers[fields.get("line", 0)].casefold() in self._lines
        ):
            fields.pop("line", None)  # it is the corner, or a line that is called Machine
        if not cross and (told or "line" not in fields):
            cross = by_line(table, self._lines, insist=bool(named), is_told=bool(told))
        if cross and (named or self._needs_rates() or cross.role == "capable_lines"):
            self._tables.append(cross.widen(named or cross.role, cross.side, cross.across, turned=cross.is_turned))
            if cross.is_turned or {field for field, at in fields.items() if at not in cross.across} <= {"product"}:
                self._tables.remove(table)
            elif "product" not in fields:
                table.columns["product"] = cross.side

    def _check_pairs(self, table: Draft) -> None:
        """From, To and Cost may as well be a list of truck lanes."""
        others = [other for other in table.others() if other.role not in ("changeovers", "lines")]
        ends = [table.values(at) for name, at in table.first_idea().items() if name in ("from", "to")]
        known = names_in(other.grid for other in others) | self._ordered | {"*"}
        known -= {name for name in self._lines if not any(name in other.called("product") for other in others)}
        if any(ends) and known.isdisjoint(as_text(cell).casefold() for cells in ends for cell in cells):
            self._tables.remove(table)
            table.findings.warn(
                _("This sheet is not read as changeovers, because it names none of the products."), table.label
            )

    def _adopt(self, sheet: Sheet) -> None:
        hinted, lacks_rates, table = sheet.hinted, self._lacks_rates(), sheet.as_list("products")
        columns, of_lines = range(min(len(table.headers), _WIDEST)), table.first_idea("lines")
        spoken_for = (of_lines.get("line"), of_lines.get("current_product"))
        names_products = any(are_known(table.values(at), self._ordered) for at in columns[:3] if at not in spoken_for)
        if hinted in ("routes", "tools", "work_in_progress") and not sheet.fits(hinted, loosely=True):
            hinted = None  # such as delivery routes
        cross = lines_by_products(table, self._ordered)
        if names_products and not cross:
            cross = by_line(table, self._lines, insist=hinted in BY_LINE)
        if cross and (hinted == "capable_lines" or (lacks_rates and "rates" in (hinted, cross.role))):
            role = hinted if hinted in BY_LINE else cross.role
            self._tables.append(cross.widen(role, cross.side, cross.across, turned=cross.is_turned))
        elif lacks_rates and not names_products and {"line", "rate"} <= of_lines.keys():
            self._tables.append(sheet.as_list("lines"))
        elif not (cross or names_products or hinted) and self._describes_lines(table, of_lines):
            self._adopt_lines(table, of_lines)
        elif cross or not (names_products and any(mostly(figures, table.values(at)) for at in columns)):
            self._pass_over(table, hinted or (cross.role if cross else _hinted_role(table, names_products=False)))
        elif hinted is None and sheet.fits("stock"):
            self._pass_over(table, "stock")
        # Where a kept plant may have the rates, a sheet is taken for more only if a header says so.
        elif (
            lacks_rates
            and hinted in (None, "rates", "products")
            and ("rate" in table.first_idea() or not any(other.grid.fallback for other in self._tables))
        ):
            self._take_for_rates(table)
        else:
            self._pass_over(table, hinted or _hinted_role(table, names_products=True))

    def _describes_lines(self, table: Draft, fields: dict[str, int]) -> bool:
        """A row for each machine, with something that a line has, or where nothing else names any."""
        names = table.values(fields["line"]) if "line" in fields else []
        is_log = any(mostly(is_date, table.values(at)) for at in range(min(len(table.headers), _WIDEST)))
        adds_to_them = len(fields) > 1 and are_known(names, self._lines)
        are_the_only = len(names) > 1 and not self._lines and hints_at("line", table.headers[fields["line"]])
        are_the_only = are_the_only and any(mostly(figures, table.values(at)) for at in table.unused()[:_WIDEST])
        return len(set(names)) == len(names) and not (is_log or self._of("lines")) and (adds_to_them or are_the_only)

    def _adopt_lines(self, table: Draft, fields: dict[str, int]) -> None:
        if self._lines <= {as_text(cell).casefold() for cell in table.values(fields["line"])} and self._lines:
            self._tables.append(table.sheet.as_list("lines"))
            doubt_use(table.sheet, "lines")
        else:
            self._pass_over(table, "lines")

    def _take_for_rates(self, table: Draft) -> None:
        """Its columns will be asked. Where several could each be a line's, no one column would be the right answer."""
        cross = by_line(table, self._lines, insist=True)
        says_rate = "rate" in table.first_idea() or any(hints_at("rate", header) for header in table.headers)
        if cross and len(cross.across) > 1 and not says_rate:
            cause = _(
                "Are {headers} lines, each with its rates? If only one column holds rates, this is a list of products."
            )
            self._tables.append(cross.widen("rates", cross.side, cross.across))
            if not lines_or_steps(cross, self._lines):
                table.sheet.ask(
                    cause.format(headers=listing(cross.across.values(), 5)), "rates", "products", "routes", IGNORED
                )
            return
        self._tables.append(table)
        if cross and sum(mostly(figures, table.values(at)) for at in range(min(len(table.headers), _WIDEST))) > 1:
            cause = _("This sheet is read as a list of products. It may have a column of rates for each line.")
            table.sheet.doubt(cause, "products", "rates")

    def _by_values(self, sheet: Sheet) -> str | None:
        """What a sheet looks like whatever its language: pairs of products, of times of day, or of dates."""
        table = sheet.table("products", first_wide_row(sheet.grid))
        columns = [table.values(at) for at in range(min(len(table.headers), _WIDEST))]
        named = [set(cells) for cells in columns if are_known(cells, self._ordered) and mostly(is_word, cells)]
        if named:  # a plan has dates and times too
            return "changeovers" if any(one & other for one, other in combinations(named, 2)) else None
        if sum(mostly(is_date, cells) for cells in columns) == 2 and len(columns) < 6:
            return "downtime"
        clocks = [cells for cells in columns if mostly(lambda cell: is_clock(cell) and not figures(cell), cells)]
        if len(clocks) < 2:
            return None
        hours = [
            [int(as_text(cell)[:2].strip(":h ")) for cell in cells if as_text(cell)[:1].isdigit()] for cells in clocks
        ]
        are_breaks = all(0 <= end - start <= 2 for start, end in zip(*hours[:2], strict=False))
        has_days = any(weekdays(as_text(cell)) for cells in columns for cell in cells[:5])
        return (
            "downtime"
            if are_breaks and (not has_days or hints_at("break_length", " ".join(table.headers)))
            else "shifts"
        )

    def _pass_over(self, table: Draft, likely: str | None) -> None:
        if likely := likely or self._by_values(table.sheet):
            table.sheet.doubt(
                _("This sheet is not read. It may be: {role}.", role=_(ROLES[likely].title)), IGNORED, likely
            )
        else:
            table.findings.warn(_("This sheet was not read: neither its name nor its headers are known."), table.label)


def _promise(orders: Draft) -> tuple[bool, bool, int, int]:
    """How much a table looks like the orders."""
    fields = orders.sheet.fields("orders", loosely=True)
    has_dates = any(mostly(is_date, orders.values(at)) for at in range(min(len(orders.headers), _WIDEST)))
    return "due" in fields, has_dates, len(fields), len(orders.grid.rows) * len(orders.headers)


def _hinted_role(table: Draft, *, names_products: bool) -> str | None:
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
    return "stock" if names_products and (is_bare_count or any(hints_at("stock", text) for text in captions)) else None
