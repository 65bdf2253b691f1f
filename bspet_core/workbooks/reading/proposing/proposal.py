"""The whole proposal: the sheets' roles first, and then their columns, since each table helps to explain the others."""

from ....errors import Problem
from ....language import _, listing
from ...grid import Grid
from ...schema import CALENDARS, CROSSES, ROLES, SQUARES, fields_in
from ..applying.rows import spread_headings
from ..applying.table import mark_peers
from ..cells.grammar import without_unit
from ..cells.profiles import are_known, is_word, mostly
from ..cells.words import header_key, plain, words
from ..findings import Doubt, Findings
from ..formulas import Formula, is_a_formula
from ..options import ONE_SHEET, SHEET_NAME, SIDE, TOP, ReadOptions, chosen
from ..vocabulary import EITHER_ORDER_OR_PRODUCT, Match, any_match, is_role_name, line_in_corner, line_in_name
from .ambiguous_columns import doubt_columns
from .columns import is_open_quantity, match_columns
from .draft import Candidate, Draft, Sheet
from .known_tables import known_tables, reopen_gone_columns
from .matrix_tables import names_in, take_side_columns
from .missing_columns import ask_what_is_missing, take_less_sure_times
from .second_tables import add_second_tables
from .sheet_inference import SheetInference
from .sheets import drop_copies, find_tables
from .steps import take_batch_time, take_step_columns
from .units import doubt_units, find_units_row, take_unit_columns
from .unsupported_columns import SUBJECTS, doubt_unsupported


def propose(grids: list[Grid], options: ReadOptions, findings: Findings) -> list[Draft]:
    """The grids' tables, in their sequence. What the planner has mapped or answered stands, and the rest is guessed."""
    tables: list[Draft] = []
    known = known_tables(grids, options, findings)
    sheets = [Sheet(grid, known.get(grid.label, []), options, findings, tables) for grid in grids if grid.rows]
    for sheet in sheets:
        sheet.neighbours = [other for other in sheets if other is not sheet]
    unknown = find_tables(sheets, tables, is_exact=options.is_exact)
    SheetInference(tables).explain(unknown)
    add_second_tables(tables)
    tables.sort(key=lambda table: sheets.index(table.sheet))
    mark_peers(tables)
    _check_answers(grids, tables, options, findings)
    for table in tables:
        table.take_answers()
        if options.remembered and not options.is_exact:
            reopen_gone_columns(table)
    open_tables = [table for table in tables if not (table.is_settled and (options.is_exact or not table.unused()))]
    _match(open_tables)
    _take_lines_of_sheets(tables, open_tables)
    drop_copies(tables)
    for table in (table for table in open_tables if table in tables and table.is_complete):
        doubt_units(table)
    return tables


def _match(tables: list[Draft]) -> None:
    lists = [table for table in tables if not table.mapping.across or table.role not in (*CROSSES, "routes")]
    for table in lists:
        if table.role == "settings" and not table.header_row and not table.columns:
            first = min(next(at for at, cell in enumerate(row) if cell is not None) for row in table.grid.rows.values())
            table.columns = {"setting": first, "value": first + 1}
            table.headers += [""] * (first + 2 - len(table.headers))
        elif table.role != "settings":
            find_units_row(table)
        match_columns(table)
    with_bare_headings = [
        table for table in lists if table.role == "orders" and spread_headings(table, table.sheet.tables)
    ]
    for table in tables:
        table.set(headings=bool(table.heading_rows) or table.mapping.headings)
        if table in lists:
            take_step_columns(table)
        elif table.role not in SQUARES and not (table.is_turned or table.sheet.seeds):
            take_side_columns(table)
    for table in sorted(lists, key=lambda table: table.role != "orders"):
        take_less_sure_times(table)
        if table.role == "products":
            take_batch_time(table)
    for table in sorted(lists, key=lambda table: table.role == "orders"):
        _finish(table, has_bare_headings=table in with_bare_headings)
    for table in (table for table in tables if table.role not in SQUARES):
        if unused := [table.headers[at] for at in table.unused() if table.headers[at]]:
            table.findings.warn(_("These columns are not used: {headers}.", headers=listing(unused, 12)), table.label)


def _finish(table: Draft, *, has_bare_headings: bool) -> None:
    is_orders = table.role == "orders"
    others = [other for other in table.others() if not (is_orders and other.role == "orders")]
    others = others if table.unused() or (is_orders and "line" in table.columns) else []  # there is nothing to decide
    products, lines = (set[str]().union(*(other.called(field) for other in others)) for field in ("product", "line"))
    products = products or names_in(other.grid for other in others if other.role == "orders")
    if is_orders and "quantity" in table.columns and "delivered" not in table.settled and not table.is_settled:
        table.set(open_quantity=is_open_quantity(any_match("orders", table.headers[table.columns["quantity"]])))
    _take_reference(table, products)
    if table.is_open("product") and len(table.columns) > 1:  # its values may give it away
        known = [at for at in table.unused() if are_known(table.values(at), products)]
        table.columns |= {"product": known[0]} if len(known) == 1 and mostly(is_word, table.values(known[0])) else {}
    ask_what_is_missing(table, products)
    take_unit_columns(table)
    if table.is_complete:
        doubt_columns(table, products, lines)
        doubt_unsupported(table, has_bare_headings=has_bare_headings)
    if table.is_open("note") and table.offered("note"):  # last, since it may say more than a note
        table.columns["note"] = table.offered("note")[0].at


def _take_reference(table: Draft, products: set[str]) -> None:
    """Referencia is the product in some plants, and the order in others."""
    at = next((at for at in table.unused() if header_key(table.headers[at]) in EITHER_ORDER_OR_PRODUCT), None)
    if at is None:
        return
    open_fields = list(filter(table.is_open, ("product", "order")))
    if {"product", "order"} <= table.columns.keys():
        header = header_key(table.headers[table.columns["product"]])
        if "descri" in header and "product" not in table.settled:
            table.columns["product"] = at
        elif header == "item":  # which may be a position
            table.candidates["product"].insert(0, Candidate(Match("product", 0), at))
    elif len(open_fields) == 1 or (open_fields and {text.casefold() for text in table.texts(at)} & products):
        table.columns[open_fields[0]] = at
    elif open_fields:
        cause = _(
            "“{header}” may be the product or the order. Which column is the product, if any?", header=table.headers[at]
        )
        table.ask("product", cause, [at])


def _take_lines_of_sheets(tables: list[Draft], open_tables: list[Draft]) -> None:
    """A table with no Line may have one in its corner or its sheet's name."""
    candidates = [
        table for table in tables if table.role in ("orders", "products", "changeovers", *SQUARES, *CALENDARS)
    ]
    candidates = [table for table in candidates if "line" not in table.given and not table.grid.canonical]
    named = (
        [table.written_lines() for table in sorted(tables, key=lambda table: table.role != "lines")]
        if candidates
        else []
    )
    known = [name for names in named for name in names]
    for table in (table for table in candidates if table in open_tables and not table.is_settled):
        alike, told = (
            [other for other in candidates if other.role == table.role],
            chosen(table.options.columns, table.role, "line"),
        )
        name = line_in_corner(table.corner) if table.across else ""
        if name := name or ("" if told == "" else _line_of_sheet(table, known, has_peers=len(alike) > 1)):
            table.fix("line", name)
            if table.role == "orders" and told is None and (name not in known or len(alike) < 2):
                cause = _("A sheet's name is taken as the line of its orders. It may mean something else.")
                table.findings.doubt(Doubt(cause, alike[0].label, "", "columns", "orders.line", (SHEET_NAME, "")))
    calendars = [table for table in tables if table.role in CALENDARS and table.written_lines()]
    if calendars and not any(table.written_lines() for table in tables if table.role not in CALENDARS):
        names, table = dict.fromkeys(name for table in calendars for name in table.written_lines()), calendars[0]
        if (
            len(set(map(plain, names))) > 1
            and not (table.is_settled or table.options.line)
            and table.told("line") is None
        ):
            cause = _(
                "Only the calendar names lines: {lines}. The orders are shared among them, but may all be for one line."
            )
            at = table.columns.get("line")
            name, cell = (SHEET_NAME, "") if at is None else (table.names[at], table.cell(at))
            table.findings.doubt(
                Doubt(
                    cause.format(lines=listing(names)), table.label, cell, "columns", f"{table.role}.line", (name, "")
                )
            )


def _line_of_sheet(table: Draft, lines: list[str], *, has_peers: bool) -> str:
    """The line in a sheet's name: one of `lines`, else what looks like one.

    That may be chance, unless the sheet `has_peers` of its role or is a square, which has no other way to name it.
    """
    sheet, seeming = words(without_unit(table.grid.name)), line_in_name(table.grid.name)

    def is_named(line: str) -> bool:
        if line.isdigit() or len(line) == 1:  # too common, unless it follows a word for a line or the sheet's own name
            ends_with_it = len(sheet) > 1 and sheet[-1:] == words(line)
            return words(seeming)[-1:] == words(line) or (
                ends_with_it and (has_peers or is_role_name(" ".join(sheet[:-1])))
            )
        return bool(words(line)) and f" {' '.join(words(line))} " in f" {' '.join(sheet)} "

    if known := max(filter(is_named, lines), key=len, default=""):
        return known if has_peers or seeming or table.role not in ("orders", "products") else ""
    return seeming if has_peers or (lines and table.role in SQUARES) else ""


def _check_answers(grids: list[Grid], tables: list[Draft], options: ReadOptions, findings: Findings) -> None:
    labels = [grid.label for grid in grids]
    for label in sorted(options.sheets.keys() - labels) if not options.remembered else ():
        cause = _("There is no sheet “{sheet}”. The sheets are: {sheets}.", sheet=label, sheets=listing(labels))
        findings.problem(Problem(cause))
    fields = {key for role in ROLES for name in fields_in(role) for key in (name, f"{role}.{name}")}
    for key in sorted(
        {key.rpartition(ONE_SHEET)[2] for key in (*options.columns, *options.units)}
        - fields
        - SUBJECTS
        - CROSSES.keys()
    ):
        cause = _("“{field}” is not a field. The orders' fields are: {fields}.")
        findings.problem(Problem(cause.format(field=key, fields=", ".join(ROLES["orders"].fields))))
    for key, answer in options.columns.items() if not options.remembered else ():
        role, _dot, field = (bare := key.rpartition(ONE_SHEET)[2]).rpartition(".")
        if answer in ("", SHEET_NAME, TOP, SIDE) or answer.startswith("=") or bare not in fields:
            continue
        is_formula = is_a_formula(answer) and not any(answer in table.names for table in tables)
        for header in Formula(answer).columns if is_formula else (answer,):
            headed = [table for table in tables if table.find(header) is not None]
            if not headed:
                findings.problem(Problem(_("No sheet has a column headed “{header}”.", header=header)))
            elif not any(role in ("", table.role) and field in table.fields for table in headed):
                cause = _("“{header}” is a column of “{sheet}”, which has no field {field}.")
                findings.problem(Problem(cause.format(header=header, sheet=headed[0].label, field=bare)))
