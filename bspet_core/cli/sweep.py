"""`bspet sweep`"""

from argparse import Namespace

from ..decisions.whatif import Scenario, dominated, ratio_grid, try_each
from ..language import _
from ..planning import check_settings
from ..pool import Batch
from ..workbooks.writing.export import sheets_workbook
from ..workbooks.writing.result_sheets import sweep_sheet
from . import inputs, outputs
from .arguments import SEARCH_SETTINGS
from .console import BREAKS_RULES, count_off, interruptible, note, print_json, print_table, warn


def run(args: Namespace) -> int:
    settings = {name: getattr(args, name) for name in SEARCH_SETTINGS}
    check_settings(**settings, threads=args.threads)
    outputs.check_outputs(args)
    reading = inputs.read(args)[0]
    book = reading.book()
    warn(reading.warnings)
    grid = ratio_grid(args.tardiness_ratio, args.setup_ratio)
    with interruptible() as stop:
        scenarios = try_each(book, grid, Batch(args.dask, args.threads, stop, count_off), **settings)
    if broken := sum(bool(scenario.plan.broken) for scenario in scenarios):
        note(_("{count} of these plans break a hard rule.", count=broken))
    sheet = sweep_sheet(scenarios)
    with outputs.exported(args, lambda: sheets_workbook([sheet])):
        if args.json:
            plans = list(map(_entry, scenarios, dominated(scenarios)))
            print_json({"plans": plans, "warnings": reading.warnings})
        else:
            print_table(sheet.headers, sheet.rows)
    return BREAKS_RULES if broken else 0


def _entry(scenario: Scenario, is_dominated: bool) -> dict[str, object]:
    return {
        "tardiness_ratio": scenario.tardiness_ratio,
        "setup_ratio": scenario.setup_ratio,
        "total_cost": scenario.scenario_cost,
        "true_cost": scenario.plan.total_cost,
        **scenario.plan.figures._asdict(),
        "dominated": is_dominated,
        "sequence": scenario.plan.names,
        "status": scenario.plan.status,
    }
