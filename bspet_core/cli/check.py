"""`bspet check`"""

from argparse import Namespace
from dataclasses import asdict

from ..errors import InputError, Problem
from ..language import _
from ..storage.store import Store
from ..workbooks.reading.options import Question
from ..workbooks.reading.pipeline import Reading
from ..workbooks.schema import ROLES
from . import inputs
from .console import print_json, print_table, printable, warn


def run(args: Namespace) -> int:
    try:
        reading, options = inputs.read(args)
    except InputError as error:
        if args.json:
            print_json(_as_json(Reading((), (), (), error.problems, (), None, ())))
        raise
    if args.json:
        print_json(_as_json(reading))
    else:
        _print_tables(reading)
        warn(reading.warnings)
    book = reading.book()
    if args.save_plant:
        Store().save_plant(args.save_plant, book, options)
    return 0


def _print_tables(reading: Reading) -> None:
    for table in reading.tables:
        print(
            printable(
                _(
                    "{sheet}: read as {role}, {rows} rows",
                    sheet=table.sheet,
                    role=_(ROLES[table.role].title),
                    rows=table.rows,
                )
            )
        )
        rows = [
            [
                column.field,
                column.cell,
                column.header,
                " ".join(filter(None, (column.unit, column.date_order, column.decimal))),
                " | ".join(column.samples),
            ]
            for column in table.columns
        ]
        print_table([_("Field"), _("Cell"), _("Header"), _("Read as"), _("Examples")], rows)
        print()
    if reading.costing:
        print(
            _(
                "Ready to plan: {orders} orders of {products} products.",
                orders=len(reading.costing.orders),
                products=len(reading.costing.products),
            )
        )


def _as_json(reading: Reading) -> dict[str, object]:
    return {
        "ok": not reading.problems,
        "orders": len(reading.costing.orders) if reading.costing else None,
        "products": len(reading.costing.products) if reading.costing else None,
        "tables": [asdict(table) for table in reading.tables],
        "problems": [_problem(problem) for problem in reading.problems],
        "warnings": reading.warnings,
    }


def _problem(problem: Problem) -> dict[str, object]:
    asked = {"flag": problem.flag, "choices": problem.choices} if isinstance(problem, Question) else {}
    return {"sheet": problem.sheet, "cell": problem.cell, "cause": problem.cause, **asked}
