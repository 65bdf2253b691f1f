"""`bspet check`"""

from argparse import Namespace
from datetime import datetime

from ..errors import InputError, Problem
from ..language import _, duration
from ..model.calendar import Moment
from ..phrases import when
from ..storage.store import Store
from ..workbooks.reading.findings import Question
from ..workbooks.reading.mapping_file import mapping_toml
from ..workbooks.reading.pipeline import Reading
from ..workbooks.reading.report import ColumnReport, TableReport
from ..workbooks.reading.summary import Summary, summarise
from ..workbooks.schema import CROSSES, ROLES
from . import inputs, outputs
from .console import print_json, print_table, printable, warn


def run(args: Namespace) -> int:
    try:
        outputs.check_outputs(args)
        reading, options = inputs.read(args)
    except InputError as error:
        if args.json:
            print_json(_as_json(Reading(problems=error.problems), None))
        raise
    if args.save_mapping:  # also one that does not read yet, for the planner to correct
        outputs.write(args, args.save_mapping, mapping_toml(reading.mapping).encode())
    if args.save_plant and reading.costing:
        Store().save_plant(args.save_plant, reading.book(), reading.to_keep(options))
    summary = summarise(reading.costing) if reading.costing else None
    if args.json:
        print_json(_as_json(reading, summary))
    else:
        for table in reading.tables:
            _print_table(table)
        if summary:
            _print_summary(summary)
        warn((reading.notes if options.strict else reading.warnings) + (summary.warnings if summary else ()))
    reading.book()
    return 0


def _print_table(table: TableReport) -> None:
    role = _(ROLES[table.role].title)
    print(printable(_("{sheet}: read as {role}, {rows} rows", sheet=table.sheet, role=role, rows=table.rows)))
    is_cross = table.role in CROSSES
    rows = [
        [
            column.field or ("" if is_cross else "-"),
            column.cell,
            column.header,
            " ".join(filter(None, (column.unit, column.date_order, column.decimal))),
            " | ".join(sample[:30] for sample in column.samples),
        ]
        for column in (table.columns if is_cross else table.every_column)
    ]
    for name, source in table.mapping.fields.items():
        if not source.column:
            rows.append([name, "", source.formula or f"={source.value}", table.units(name)[0], ""])
    print_table([_("Field"), _("Cell"), _("Header"), _("Read as"), _("Examples")], rows)
    if table.statuses:
        print()
        statuses = [[entry.value, entry.rows, _("yes") if entry.planned else _("no")] for entry in table.statuses]
        print_table([_("Status"), _("Rows"), _("Planned")], statuses)
    print()


def _print_summary(summary: Summary) -> None:
    loads = [[load.line or "-", load.orders, duration(load.work), duration(load.available)] for load in summary.lines]
    print_table([_("Line"), _("Orders"), _("Work"), _("Available until the last due date")], loads)
    print()
    for label, order in ((_("Shortest order"), summary.shortest), (_("Longest order"), summary.longest)):
        if order:
            print(printable(f"{label}: {order[0]}, {duration(order[1])}"))
    for label, due in ((_("First due"), summary.first_due), (_("Last due"), summary.last_due)):
        if due is not None:
            print(f"{label}: {when(due, ending=True, year=True)}")
    print(_("Ready to plan: {orders} orders of {products} products.", orders=summary.orders, products=summary.products))


def _as_json(reading: Reading, summary: Summary | None) -> dict[str, object]:
    return {
        "ok": not reading.problems,
        "orders": sum(task.is_first for task in reading.costing.tasks) if reading.costing else None,
        "products": len(reading.costing.products) if reading.costing else None,
        "tables": [_table(table) for table in reading.tables],
        "problems": [_problem(problem) for problem in reading.problems],
        "warnings": reading.warnings + (summary.warnings if summary else ()),
        "doubts": [_problem(doubt) for doubt in reading.doubts],
        "unread_sheets": [table.sheet for table in reading.unread],
        "summary": summary and _summary(summary),
    }


def _table(table: TableReport) -> dict[str, object]:
    unused = [] if table.role in CROSSES else [column for column in table.every_column if not column.field]
    return {
        "sheet": table.sheet,
        "role": table.role,
        "rows": table.rows,
        "headers": table.headers,
        "columns": [_column(column) for column in table.columns],
        "unused_columns": [_column(column) for column in unused],
        "statuses": [status._asdict() for status in table.statuses],
    }


def _column(column: ColumnReport) -> dict[str, object]:
    keys = ("field", "header", "cell", "samples", "unit", "date_order", "decimal")
    return {key: getattr(column, key) for key in keys}


def _problem(problem: Problem) -> dict[str, object]:
    asked = {"flag": problem.flag, "choices": problem.choices} if isinstance(problem, Question) else {}
    return {"sheet": problem.sheet, "cell": problem.cell, "cause": problem.cause, **asked}


def _summary(summary: Summary) -> dict[str, object]:
    def order(entry: tuple[str, float] | None) -> object:
        return entry and {"order": entry[0], "hours": entry[1]}

    def moment(due: Moment | None) -> object:
        return due.isoformat() if isinstance(due, datetime) else due

    return {
        "orders": summary.orders,
        "lines": [
            {"line": load.line, "orders": load.orders, "work_hours": load.work, "available_hours": load.available}
            for load in summary.lines
        ],
        "shortest": order(summary.shortest),
        "longest": order(summary.longest),
        "first_due": moment(summary.first_due),
        "last_due": moment(summary.last_due),
        "warnings": summary.warnings,
    }
