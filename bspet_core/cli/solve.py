"""`bspet solve`"""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from ..daily import read_plan
from ..language import _, short_number
from ..model.book import OrderBook
from ..model.plan import Plan
from ..planning import check_settings, lp_model, solve, with_settings
from ..sequencer import RunningOrder
from ..solver.compiling import cache_folder
from ..solver.search import Progress
from ..workbooks.formats import read_path
from ..workbooks.reading.exports import running_order
from ..workbooks.reading.summary import summarise
from ..workbooks.writing import plan_sheets, report_sheets, summary_sheet
from ..workbooks.writing.export import plan_workbook
from . import inputs, outputs
from .arguments import BOOK_SETTINGS, SEARCH_SETTINGS
from .console import BREAKS_RULES, interruptible, note, print_json, print_table, warn


def run(args: Namespace) -> int:
    check_arguments(args)
    book = with_aims(args, inputs.read(args)[0].book())
    return show(args, search(args, book))


def check_arguments(args: Namespace) -> None:
    """Refuse bad settings and targets before any work is done."""
    check_settings(**{name: getattr(args, name) for name in (*SEARCH_SETTINGS, *BOOK_SETTINGS, "threads")})
    outputs.check_outputs(args)


def with_aims(args: Namespace, book: OrderBook) -> OrderBook:
    """The book with the settings that the flags give, such as its ratios and goal."""
    return with_settings(book, **{name: getattr(args, name) for name in BOOK_SETTINGS})


def search(args: Namespace, book: OrderBook, warm_start: RunningOrder | None = None) -> Plan:
    """Solve as the flags say, with progress and Ctrl-C. `--warm-start` comes before `warm_start`."""
    settings = {name: getattr(args, name) for name in (*SEARCH_SETTINGS, "threads")}
    warm_start = _sequence_in(args.warm_start) if args.warm_start else warm_start
    if args.write_lp:
        outputs.write(args, args.write_lp, lp_model(book).encode())
    with interruptible() as stop:
        return solve(
            book,
            **settings,
            warm_start=warm_start,
            stop=stop,
            on_progress=_once_a_second(),
            on_compiling=announce_compiling,
        )


def show(args: Namespace, plan: Plan) -> int:
    """Export the plan if asked, print it, and give the exit status."""
    warnings = list(dict.fromkeys(plan.warnings + summarise(plan.costing).warnings))
    book_name = (args.files or [args.plan])[0].stem
    with outputs.exported(args, lambda: plan_workbook(plan, book_name)):
        warn(warnings)
        for breach in plan.broken:
            note(_("Rule broken: {text}", text=breach.sentence()))
        if args.json:
            print_json(plan.to_dict() | {"warnings": warnings})
        else:
            _print_plan(plan)
    return BREAKS_RULES if plan.broken else 0


def _print_plan(plan: Plan) -> None:
    schedule, summary = plan_sheets.schedule(plan), summary_sheet.summary(plan)
    print_table(schedule.headers, schedule.rows)
    print()
    if (covered := report_sheets.covered(plan)).rows:
        print(covered.title)
        print_table(covered.headers, covered.rows)
        print()
    print_table(summary.headers, [row for row in summary.rows if row[1] not in plan.warnings])


def _sequence_in(path: Path) -> RunningOrder:
    """The Schedule sheet alone is enough. Without steps in it, the file is either an empty plan or no export."""
    return running_order(read_path(path)) or read_plan(path)


def announce_compiling() -> None:
    if cache_folder() is None:
        note(
            _(
                "The solver is compiled on every run, because its cache folder cannot be written. Set BSPET_CACHE to "
                "a folder that can."
            )
        )
    else:
        note(_("Compiling the solver. This happens once, and takes about a minute."))


def _once_a_second() -> Callable[[Progress], None]:
    next_at = 0.0

    def report(progress: Progress) -> None:
        nonlocal next_at
        if progress.seconds >= next_at:
            next_at = progress.seconds + 1
            note(
                _(
                    "Generation {generation}: best cost {cost}",
                    generation=progress.generation,
                    cost=short_number(progress.best_cost),
                )
            )

    return report
