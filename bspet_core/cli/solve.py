"""`bspet solve`"""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from ..errors import InputError, Problem
from ..files import check_target, write_whole
from ..language import _, short_number
from ..planning import check_settings, lp_model, solve, with_settings
from ..solver.compiling import cache_folder
from ..solver.methods import needs_compiling
from ..solver.search import Progress
from ..workbooks.formats import read_path
from ..workbooks.reading.pipeline import exported_sequence
from ..workbooks.writing import plan_sheets
from ..workbooks.writing.export import plan_workbook
from . import inputs
from .arguments import BOOK_SETTINGS, SEARCH_SETTINGS
from .console import interruptible, note, print_json, print_table, warn


def run(args: Namespace) -> int:
    settings = {name: getattr(args, name) for name in (*SEARCH_SETTINGS, "threads")}
    check_settings(**settings)
    sources = [*args.files, *filter(None, [args.warm_start])]
    for target in filter(None, (args.out, args.write_lp)):
        check_target(target, sources)
    book = with_settings(inputs.read(args)[0].book(), **{name: getattr(args, name) for name in BOOK_SETTINGS})
    warm_start = args.warm_start and _sequence_in(args.warm_start)
    if args.write_lp:
        write_whole(args.write_lp, lp_model(book).encode())
    _announce_compiling(args.method)
    with interruptible() as stop:
        plan = solve(book, **settings, warm_start=warm_start, stop=stop, on_progress=_once_a_second())
    warn(plan.warnings)
    if args.json:
        print_json(plan.to_dict())
    else:
        schedule, summary = plan_sheets.schedule(plan), plan_sheets.summary(plan)
        print_table(schedule.headers, schedule.rows)
        print()
        print_table(summary.headers, [row for row in summary.rows if row[1] not in plan.warnings])
    if args.out:
        write_whole(args.out, plan_workbook(plan), sources)
    return 3 if plan.broken else 0


def _sequence_in(path: Path) -> tuple[str, ...]:
    if not (sequence := exported_sequence(read_path(path))):
        raise InputError([Problem(_("This is not an exported plan: it has no Schedule sheet."), path.name)])
    return sequence


def _announce_compiling(method: str) -> None:
    if cache_folder() is None:
        note(
            _(
                "The solver is compiled on every run, because its cache folder cannot be written. Set BSPET_CACHE to "
                "a folder that can."
            )
        )
    elif needs_compiling(method):
        note(_("Compiling the solver. This happens once, and takes about half a minute."))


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
