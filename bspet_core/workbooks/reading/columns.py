"""Which column holds which field."""

from ...errors import Problem
from ...language import _, listing
from ..grid import address, cell_at
from ..schema import ROLES
from .options import Findings, Question, ReadOptions, chosen
from .tables import SQUARES, Table
from .vocabulary import EITHER_ORDER_OR_PRODUCT, OPEN_QUANTITY_RANK, match_header
from .words import as_text, header_key

# Taking the wrong one of two such columns would change the plan, so the planner is asked.
_WORTH_ASKING = {"product", "quantity", "due", "processing_time", "rate", "time", "cost", "release"}


def match_columns(tables: list[Table], options: ReadOptions, findings: Findings) -> list[Table]:
    """Fill each table's `columns`. Returns the tables that have all they need."""
    _check_told_columns(tables, options, findings)
    complete: list[Table] = []
    for table in sorted(tables, key=lambda table: table.role == "orders"):  # the orders may lean on the others
        before = len(findings.problems)
        if table.role == "settings" and not table.header_row:
            first = min(next(at for at, cell in enumerate(row) if cell is not None) for row in table.grid.rows.values())
            table.columns = {"setting": first, "value": first + 1}
        elif table.role not in SQUARES:
            _match(table, complete, options.for_grid(table.grid), findings)
        if len(findings.problems) == before:
            complete.append(table)
    return [table for table in tables if any(table is other for other in complete)]


def _find(table: Table, header: str) -> int | None:
    headers = table.headers
    if header in headers:
        return headers.index(header)
    return next(
        (column for column, text in enumerate(headers) if text and header_key(text) == header_key(header)), None
    )


def _check_told_columns(tables: list[Table], options: ReadOptions, findings: Findings) -> None:
    known = {key for role, spec in ROLES.items() for name in spec.fields for key in (name, f"{role}.{name}")}
    for key in (options.columns.keys() | options.units.keys()) - known - set(SQUARES):
        findings.problem(
            Problem(
                _(
                    "“{field}” is not a field. The orders' fields are: {fields}.",
                    field=key,
                    fields=", ".join(ROLES["orders"].fields),
                )
            )
        )
    for key, header in options.columns.items():
        if (
            header
            and key in known
            and not options.remembered
            and not any(_find(table, header) is not None for table in tables)
        ):
            findings.problem(Problem(_("No sheet has a column headed “{header}”.", header=header)))


def _match(table: Table, others: list[Table], options: ReadOptions, findings: Findings) -> None:
    fields, headers = ROLES[table.role].fields, table.headers
    told = {name: chosen(options.columns, table.role, name) for name in fields}
    table.columns = {
        name: column for name, header in told.items() if header and (column := _find(table, header)) is not None
    }
    settled = {name for name, header in told.items() if header == ""} | table.columns.keys()
    taken = set(table.columns.values())
    candidates: dict[str, list[tuple[int, int]]] = {}
    for column, header in enumerate(headers):
        if column not in taken and (found := match_header(table.role, header)) and found[0] not in settled:
            candidates.setdefault(found[0], []).append((found[1], column))

    def ask(name: str, cause: str, columns: list[int]) -> None:
        choices = tuple(dict.fromkeys(headers[column] for column in columns))
        subject = name if table.role == "orders" else f"{table.role}.{name}"
        cell = address(columns[0] if columns else 0, table.header_row)
        findings.problem(
            Question(cause, table.grid.label, cell, "columns", subject, choices)
            if choices
            else Problem(cause, table.grid.label, cell)
        )
        settled.add(name)

    for name, ranked in candidates.items():
        rivals = [column for rank, column in ranked if rank == min(ranked)[0]]
        table.columns[name] = rivals[0]
        if name in _WORTH_ASKING and len({_contents(table, column) for column in rivals}) > 1:
            ask(name, _("Several columns could be {field}. Which one is it?", field=_(fields[name].label)), rivals)
    if "delivered" not in settled and _is_open_quantity(table):
        table.columns.pop("delivered", None)

    def unused() -> list[int]:
        return [column for column, header in enumerate(headers) if header and column not in table.columns.values()]

    reference = next((column for column in unused() if header_key(headers[column]) in EITHER_ORDER_OR_PRODUCT), None)
    open_fields = [name for name in ("product", "order") if name in fields and name not in {*table.columns, *settled}]
    if reference is not None and "product" in table.columns and "order" in table.columns and _only_describes(table):
        table.columns["product"] = reference
    elif reference is not None and open_fields:
        if len(open_fields) == 1 or _names_products(table, reference, others):
            table.columns[open_fields[0]] = reference
        else:
            ask(
                "product",
                _(
                    "“{header}” may be the product or the order. Which column is the product, if any?",
                    header=headers[reference],
                ),
                [reference],
            )

    needed = [name for name, spec in fields.items() if spec.required]
    if table.role == "orders" and unused():
        if any(
            other.role in ("products", "changeovers", *SQUARES) and not other.grid.fallback and other.body()
            for other in others
        ):
            needed.append("product")
        if "processing_time" not in table.columns:
            needed.append("quantity")
    for name in needed:
        if name not in table.columns and (name not in settled or (fields[name].required and told[name] == "")):
            ask(
                name,
                _("No column is headed {field}. Which one holds it?", field=_(fields[name].label))
                if unused()
                else _("The column {field} is missing.", field=_(fields[name].label)),
                unused(),
            )
    if table.role == "changeovers" and not {"time", "cost"} & table.columns.keys():
        ask("time", _("No column is headed {field}. Which one holds it?", field=_("Time")), unused())
    if unused():
        findings.warn(
            _("These columns are not used: {headers}.", headers=listing((headers[column] for column in unused()), 12)),
            table.grid.label,
        )


def _contents(table: Table, column: int) -> tuple[str, ...]:
    return tuple(as_text(cell_at(row, column)) for _number, row in table.body())


def _is_open_quantity(table: Table) -> bool:
    """An open quantity already has the deliveries taken off."""
    return "quantity" in table.columns and match_header(table.role, table.headers[table.columns["quantity"]]) == (
        "quantity",
        OPEN_QUANTITY_RANK,
    )


def _only_describes(table: Table) -> bool:
    return "descri" in header_key(table.headers[table.columns["product"]])


def _names_products(table: Table, column: int, others: list[Table]) -> bool:
    known = {name.casefold() for other in others if other.role in SQUARES for name in other.headers}
    for other in others:
        for name in other.columns.keys() & {"product", "from"}:
            known.update(text.casefold() for text in _contents(other, other.columns[name]))
    return any(text and text.casefold() in known for text in _contents(table, column))
