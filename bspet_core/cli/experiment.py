"""`bspet experiment`"""

from argparse import Namespace
from collections.abc import Sequence

from ..planning import check_settings
from ..pool import Batch
from ..study.anova import analyse
from ..study.experiment import (
    COMPARED,
    LEVELS,
    PUBLISHED_GAPS,
    TREATMENTS,
    Observation,
    experiment_warnings,
    level_means,
    run_experiment,
)
from ..workbooks.writing.result_sheets import experiment_sheets, experiment_workbook
from . import outputs
from .console import count_off, interruptible, print_json, print_table, warn


def run(args: Namespace) -> int:
    check_settings(threads=args.threads)
    outputs.check_outputs(args)
    treatments = [treatment for treatment in TREATMENTS if not args.orders or treatment.A in args.orders]
    with interruptible() as stop:
        observations = run_experiment(
            args.time_limit, args.replications, args.seed, Batch(args.dask, args.threads, stop, count_off), treatments
        )
    with outputs.exported(args, lambda: experiment_workbook(observations)):
        warn(experiment_warnings(observations))
        if args.json:
            print_json(_as_json(observations))
        else:
            for sheet in (sheet for name, sheet in experiment_sheets(observations).items() if name != "runs"):
                print(f"\n{sheet.title}")
                print_table(sheet.headers, sheet.rows)
    return 0


def _as_json(observations: Sequence[Observation]) -> dict[str, object]:
    return {
        "treatments": [_treatment(seen) for seen in observations],
        "published_gap": PUBLISHED_GAPS,
        "main_effects": {
            method: {factor: level_means(observations, method, factor) for factor in LEVELS} for method in COMPARED
        },
        "anova": {method: [effect._asdict() for effect in analyse(observations, method)] for method in COMPARED},
        "warnings": experiment_warnings(observations),
    }


def _treatment(seen: Observation) -> dict[str, object]:
    gaps = {"gap": seen.mean_gap, "gap_to_optimum": seen.gap_to_optimum, "gap_to_best": seen.gap_to_best}
    by_method = {name: {method: gap(method) for method in COMPARED} for name, gap in gaps.items()}
    return seen._asdict() | {"treatment": seen.treatment._asdict()} | by_method
