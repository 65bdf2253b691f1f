"""`bspet tune`"""

from argparse import Namespace

from ..model.costing import cost_book
from ..planning import check_settings, kernels_for
from ..pool import Batch
from ..sequencer import Sequencer
from ..solver.methods import needs_compiling
from ..study.tuning import check_study, grid_of, run_tuning
from ..workbooks.writing.export import sheets_workbook
from ..workbooks.writing.tuning_sheets import tuning_sheets
from . import inputs, outputs
from .arguments import BOOK_SETTINGS
from .console import BREAKS_RULES, count_off, interruptible, print_json, print_table, warn
from .solve import announce_compiling, with_aims


def run(args: Namespace) -> int:
    options = {name: getattr(args, name) for name in ("method", "seeds", "stall", "time_limit")}
    check_settings(**{name: getattr(args, name) for name in (*BOOK_SETTINGS, "threads")})
    grid = grid_of(args.population, args.generations, args.mutation)
    check_study(grid, **options)
    outputs.check_outputs(args)
    book = with_aims(args, inputs.read(args)[0].book())
    costing = cost_book(book)
    warn(book.warnings + costing.warnings)
    needed = [] if args.dask else kernels_for(args.method, Sequencer(costing))
    if any(needs_compiling(name, lines, on_network=on_network) for name, lines, on_network in needed):
        announce_compiling()
    with interruptible() as stop:
        study = run_tuning(book, grid, Batch(args.dask, args.threads, stop, count_off), **options)
    sheets = tuning_sheets(study)
    with outputs.exported(args, lambda: sheets_workbook(list(sheets.values()))):
        warn(study.warnings())
        if args.json:
            print_json(study.to_dict())
        else:
            print_table(sheets["settings"].headers, sheets["settings"].rows)
            print(f"\n{study.verdict()}")
    return BREAKS_RULES if any(run.score.broken_rules for run in study.runs) else 0
