"""`bspet experiment`"""

from argparse import Namespace

from ..files import check_target, write_whole
from ..planning import check_settings
from ..pool import Batch
from ..study.anova import analyse
from ..study.experiment import COMPARED, LEVELS, PUBLISHED_GAPS, TREATMENTS, level_means, run_experiment
from ..workbooks.writing.export import sheets_workbook
from ..workbooks.writing.result_sheets import experiment_sheets
from .console import count_off, interruptible, print_json, print_table


def run(args: Namespace) -> int:
    check_settings(threads=args.threads)
    if args.out:
        check_target(args.out)
    treatments = [treatment for treatment in TREATMENTS if not args.orders or treatment.A in args.orders]
    with interruptible() as stop:
        observations = run_experiment(
            args.time_limit, args.replications, args.seed, Batch(args.dask, args.threads, stop, count_off), treatments
        )
    sheets = experiment_sheets(observations)
    if args.json:
        print_json(
            {
                "treatments": [
                    seen._asdict()
                    | {
                        "treatment": seen.treatment._asdict(),
                        "gap": {method: seen.mean_gap(method) for method in COMPARED},
                    }
                    for seen in observations
                ],
                "published_gap": PUBLISHED_GAPS,
                "main_effects": {
                    method: {factor: level_means(observations, method, factor) for factor in LEVELS}
                    for method in COMPARED
                },
                "anova": {
                    method: [effect._asdict() for effect in analyse(observations, method)] for method in COMPARED
                },
            }
        )
    else:
        for sheet in (sheet for name, sheet in sheets.items() if name != "runs"):
            print(f"\n{sheet.title}")
            print_table(sheet.headers, sheet.rows)
    if args.out:
        write_whole(args.out, sheets_workbook(list(sheets.values())))
    return 0
