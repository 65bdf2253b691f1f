"""Matching the columns of all the tables together, since each helps to explain the others."""

from ....errors import Problem
from ....language import _, listing
from ...grid import cell_at
from ...schema import BY_DATE, BY_LINE, CROSSES, ROLES, SQUARES
from ..cells.profiles import are_known, is_word, mostly
from ..cells.words import as_text, header_key
from ..findings import Findings
from ..options import ONE_SHEET, SHEET_NAME, SIDE, TOP, ReadOptions
from .beyond import SUBJECTS
from .columns import Candidate, Columns, is_open_quantity
from .elsewhere import Elsewhere
from .groups import ungroup
from .needs import Needs
from .rivals import dimensions_in, weigh_rivals
from .sides import take_side_columns
from .table import Table
from .unit_columns import take_unit_columns
from .vocabulary import EITHER_ORDER_OR_PRODUCT, Match, any_match
from .wide import names_in


def match_columns(tables: list[Table], options: ReadOptions, findings: Findings) -> list[Table]:
    """Fill each table's `columns`. Returns the tables that have all they need."""
    _check_answers(tables, options, findings)
    for table in (table for table in tables if table.role == "settings" and not table.header_row):
        first = min(next(at for at, cell in enumerate(row) if cell is not None) for row in table.grid.rows.values())
        table.columns = {"setting": first, "value": first + 1}
    lists = [Columns(table, options, findings) for table in tables if not table.columns]
    for table in tables:
        if table.role == "orders":
            ungroup(table, set() if "product" in table.columns else _products_beside(table, tables))
        elif table.role in (*BY_DATE, "rates") and not (table.turned or table.grid.fallback):
            take_side_columns(table, options)
    needs = Needs(tables, lists)
    needs.take_less_sure_times()
    for columns in sorted(lists, key=lambda columns: columns.table.role == "orders"):
        if not columns.table.grid.fallback:
            _finish(columns, needs, _elsewhere(columns, tables))
    _tell_of_unused(tables, findings)
    unready = [columns.table for columns in lists if not columns.is_complete]
    return [table for table in tables if table not in unready]


def _check_answers(tables: list[Table], options: ReadOptions, findings: Findings) -> None:
    fields = {key for role, spec in ROLES.items() for name in spec.fields for key in (name, f"{role}.{name}")}
    of_crosses = {*CROSSES, *(f"{role}.from" for role in SQUARES)}
    keys = {key.rpartition(ONE_SHEET)[2] for key in (*options.columns, *options.units)}
    for key in sorted(keys - fields - of_crosses - SUBJECTS):
        known = ", ".join(ROLES["orders"].fields)
        cause = _("“{field}” is not a field. The orders' fields are: {fields}.", field=key, fields=known)
        findings.problem(Problem(cause))
    for key, header in options.columns.items() if not options.remembered else ():
        role, _dot, field = (bare := key.rpartition(ONE_SHEET)[2]).rpartition(".")
        if header in ("", SHEET_NAME, TOP, SIDE) or bare not in fields:
            continue
        headed = [table for table in tables if table.find(header) is not None]
        if not headed:
            findings.problem(Problem(_("No sheet has a column headed “{header}”.", header=header)))
        elif not any(role in ("", table.role) and field in ROLES[table.role].fields for table in headed):
            cause = _("“{header}” is a column of “{sheet}”, which has no field {field}.")
            findings.problem(Problem(cause.format(header=header, sheet=headed[0].label, field=bare)))


def _elsewhere(columns: Columns, tables: list[Table]) -> Elsewhere:
    own = columns.table
    if not columns.unused() and not (own.role == "orders" and "line" in own.columns):  # there is nothing to decide
        return Elsewhere(set(), set(), set())
    others = [table for table in tables if table is not own and not table.role == own.role == "orders"]
    products, lines = (
        {name.casefold() for table in others for name in _names(table, field)} - {""} for field in ("product", "line")
    )
    if own.role != "orders" and not products:
        products = names_in(table.grid for table in others if table.role == "orders")
    rates = [table.full_header(table.columns["rate"]) for table in others if "rate" in table.columns]
    rates += [table.grid.name for table in others if table.role == "rates"]
    dimensions = {dimension for header in rates for dimension in dimensions_in(header)}
    return Elsewhere(products, lines, dimensions, any(table.role == "shifts" and table.sample for table in others))


def _products_beside(own: Table, tables: list[Table]) -> set[str]:
    return {name.casefold() for table in tables if table is not own for name in _names(table, "product")} - {""}


def _join_lines(table: Table) -> None:
    """An alternative line is read as if it were listed in the Line cell."""
    at, other = table.columns.get("line"), table.columns.get("other_line")
    if at is None or other is None:
        return
    for number, row in table.body():
        if (first := as_text(cell_at(row, at))) and (second := as_text(cell_at(row, other))):
            table.grid.rows[number] = [*row[:at], f"{first}, {second}", *row[at + 1 :]]


def _names(table: Table, field: str) -> list[str]:
    """What a table calls its products, or its lines."""
    if table.role not in CROSSES:
        at = table.columns.get("from" if (table.role, field) == ("changeovers", "product") else field)
        return [] if at is None else table.texts(at)
    if field == "line" and table.role not in BY_LINE:
        return []
    is_across = table.role in SQUARES or table.turned == (field == "product")
    return list(table.across.values()) if is_across else table.texts(table.columns["from"])


def _finish(columns: Columns, needs: Needs, elsewhere: Elsewhere) -> None:
    table = columns.table
    if table.role == "orders" and "quantity" in table.columns and "delivered" not in columns.settled:
        table.has_open_quantity = is_open_quantity(any_match("orders", table.headers[table.columns["quantity"]]))
    _take_reference(columns, elsewhere.products)
    if columns.is_open("product") and len(table.columns) > 1:  # its values may give it away
        known = [at for at in columns.unused() if are_known(table.values(at), elsewhere.products)]
        if len(known) == 1 and mostly(is_word, table.values(known[0])):
            table.columns["product"] = known[0]
    needs.ask(columns, elsewhere.products)
    take_unit_columns(table, columns.unused(), columns.is_open)
    if columns.is_complete:
        weigh_rivals(columns, elsewhere)
        _join_lines(table)
    if table.has_open_quantity and "made" not in table.columns:
        table.columns.pop("delivered", None)


def _take_reference(columns: Columns, products: set[str]) -> None:
    """Referencia is the product in some plants, and the order in others."""
    table = columns.table
    at = next((at for at in columns.unused() if header_key(table.headers[at]) in EITHER_ORDER_OR_PRODUCT), None)
    if at is None:
        return
    open_fields = list(filter(columns.is_open, ("product", "order")))
    if {"product", "order"} <= table.columns.keys():
        only_describes = "descri" in header_key(table.headers[table.columns["product"]])
        if only_describes and "product" not in columns.settled:
            table.columns["product"] = at
        elif header_key(table.headers[table.columns["product"]]) == "item":  # which may be a position
            columns.candidates["product"].insert(0, Candidate(Match("product", 0), at))
    elif len(open_fields) == 1 or (open_fields and {text.casefold() for text in table.texts(at)} & products):
        table.columns[open_fields[0]] = at
    elif open_fields:
        header = table.headers[at]
        cause = _("“{header}” may be the product or the order. Which column is the product, if any?", header=header)
        columns.ask("product", cause, [at])


def _tell_of_unused(tables: list[Table], findings: Findings) -> None:
    for table in (table for table in tables if not table.grid.fallback and table.role not in SQUARES):
        on_grid = [other for other in tables if other.grid is table.grid]
        used = {at for other in on_grid for at in (*other.columns.values(), *other.across)}
        if unused := [header for at, header in enumerate(table.headers) if header and at not in used]:
            findings.warn(_("These columns are not used: {headers}.", headers=listing(unused, 12)), table.label)
