"""Sweeps and experiments as tables."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from ...decisions.whatif import Scenario, dominated
from ...language import _
from ...study.anova import analyse
from ...study.experiment import (
    COMPARED,
    LEVELS,
    PUBLISHED_GAPS,
    Observation,
    experiment_warnings,
    level_means,
    size_means,
)
from ..grid import Cell
from .export import sheets_workbook
from .sheet import Sheet


def sweep_sheet(scenarios: Sequence[Scenario]) -> Sheet:
    headers = [
        "TC/h",
        "SC/h",
        _("Late orders"),
        _("Late hours"),
        _("Changeovers"),
        _("Stock (unit-hours)"),
        _("True cost"),
        _("Beaten by another"),
    ]
    rows: list[list[Cell]] = [
        [
            scenario.tardiness_ratio,
            scenario.setup_ratio,
            figures.late_orders,
            figures.late_hours,
            figures.changeovers,
            figures.stock,
            scenario.plan.total_cost,
            _("yes") if beaten else "",
        ]
        for scenario, beaten in zip(scenarios, dominated(scenarios), strict=True)
        for figures in [scenario.plan.figures]
    ]
    return Sheet(_("Trade-off map"), headers, rows, rounded=True)


def factor_names() -> dict[str, str]:
    return {"A": _("A: orders"), "B": "B: TC/h", "C": "C: SC/h"}


def experiment_sheets(observations: Sequence[Observation]) -> dict[str, Sheet]:
    factors, gap_headers = factor_names(), [f"%GAP {method}" for method in COMPARED]
    to_optimum = [_("% above the optimum, {method}", method=method) for method in COMPARED]
    to_best = [_("% above the best plan, {method}", method=method) for method in COMPARED]
    means = {factor: [level_means(observations, method, factor) for method in COMPARED] for factor in LEVELS}
    tables: dict[str, tuple[str, list[str], list[list[Cell]]]] = {
        "treatments": (
            _("Treatments"),
            [
                *factors.values(),
                _("mip cost"),
                _("mip bound"),
                _("Proven optimal"),
                *gap_headers,
                _("Optimum"),
                *to_optimum,
            ],
            [
                [
                    *seen.treatment,
                    seen.mip,
                    seen.mip_bound,
                    _("yes") if seen.mip_proven else "",
                    *map(seen.mean_gap, COMPARED),
                    seen.optimum,
                    *map(seen.gap_to_optimum, COMPARED),
                ]
                for seen in observations
            ],
        ),
        "sizes": (
            _("Means by size"),
            [factors["A"], _("%GAP published"), *gap_headers],
            [[size, PUBLISHED_GAPS.get(size), *(by_level[size] for by_level in means["A"])] for size in means["A"][0]],
        ),
        "best": (
            _("Gaps to the best plans"),
            [factors["A"], _("Books"), _("Proven optimal"), *to_optimum, *to_best],
            _gaps_to_best(observations),
        ),
        "effects": (
            _("Main effects"),
            [_("Factor"), _("Level"), *gap_headers],
            [
                [factors[factor], level, *(by_level[level] for by_level in means[factor])]
                for factor in LEVELS
                for level in means[factor][0]
            ],
        ),
        "anova": (
            _("Analysis of variance"),
            [_("Method"), _("Factor"), _("Degrees of freedom"), _("Sum of squares"), "F", "p"],
            [
                [method, factors.get(effect.source, _("Residual")), *effect[1:]]
                for method in COMPARED
                for effect in analyse(observations, method)
            ],
        ),
        "runs": (
            _("Runs"),
            [*factors.values(), _("Method"), _("Seed"), _("Cost"), _("Search time (s)")],
            [
                [*seen.treatment, method, seed, cost, seen.run_seconds[method][seed] if seen.run_seconds else None]
                for seen in observations
                for method in COMPARED
                for seed, cost in enumerate(seen.costs[method])
            ],
        ),
    }
    return {name: Sheet(*table, rounded=True) for name, table in tables.items()}


def _gaps_to_best(observations: Sequence[Observation]) -> list[list[Cell]]:
    gaps = (Observation.gap_to_optimum, Observation.gap_to_best)
    columns = [size_means(observations, partial(gap, method=method)) for gap in gaps for method in COMPARED]
    books = Counter(seen.treatment.A for seen in observations)
    proven = Counter(seen.treatment.A for seen in observations if seen.optimum is not None)
    return [[size, books[size], proven[size], *(means[size] for means in columns)] for size in sorted(books)]


def experiment_workbook(observations: Sequence[Observation]) -> bytes:
    """The tables, and then any warnings."""
    notes = Sheet(_("Warnings"), [_("Note")], [[warning] for warning in experiment_warnings(observations)])
    return sheets_workbook([*experiment_sheets(observations).values(), *([notes] if notes.rows else [])])
