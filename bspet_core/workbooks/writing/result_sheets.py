"""Sweeps and experiments as tables."""

from collections.abc import Sequence

from ...decisions.whatif import Scenario, dominated
from ...language import _
from ...study.anova import analyse
from ...study.experiment import COMPARED, LEVELS, PUBLISHED_GAPS, Observation, level_means
from ..grid import Cell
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
    means = {factor: [level_means(observations, method, factor) for method in COMPARED] for factor in LEVELS}
    tables: dict[str, tuple[str, list[str], list[list[Cell]]]] = {
        "treatments": (
            _("Treatments"),
            [*factors.values(), _("mip cost"), _("mip bound"), _("Proven optimal"), *gap_headers],
            [
                [
                    *seen.treatment,
                    seen.mip,
                    seen.mip_bound,
                    _("yes") if seen.mip_proven else "",
                    *map(seen.mean_gap, COMPARED),
                ]
                for seen in observations
            ],
        ),
        "sizes": (
            _("Means by size"),
            [factors["A"], _("%GAP published"), *gap_headers],
            [[size, PUBLISHED_GAPS.get(size), *(by_level[size] for by_level in means["A"])] for size in means["A"][0]],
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
                [*seen.treatment, method, seed, cost, seen.seconds[method]]
                for seen in observations
                for method in COMPARED
                for seed, cost in enumerate(seen.costs[method])
            ],
        ),
    }
    return {name: Sheet(*table, rounded=True) for name, table in tables.items()}
