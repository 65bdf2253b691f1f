"""The record of a search in an export: its lines of the Summary, and its course by generation."""

from bisect import bisect_left

from ...language import N_, _
from ...model.run import ENDINGS, Run
from ..grid import Cell
from ..schema import REPORTS
from .sheet import LineChart, Money, Series, Sheet

PARAMETER_NAMES = {
    "population": N_("Population"),
    "generations": N_("Generations"),
    "mutation": N_("Mutation"),
    "stall": N_("Stall"),
    "time_limit": N_("Time limit (s)"),
    "tardiness_ratio": N_("Optimised at TC/h"),
    "setup_ratio": N_("Optimised at SC/h"),
}


def search_facts(run: Run) -> dict[str, Cell]:
    """None where there is nothing to say."""
    has_history = run.is_genetic and run.history
    return {
        _("Generations run"): run.generations_run if has_history else None,
        _("Best plan found in generation"): run.found_generation if has_history else None,
        _("Why the search stopped"): _(ENDINGS[run.ended]) if run.ended else None,
        _("Began from an earlier plan"): _("yes") if run.began_from_plan else None,
    }


def aimed_note(safety_time: float) -> str:
    return _("The costs by generation count from the due times less the safety time.") if safety_time else ""


def convergence(run: Run) -> Sheet:
    """A restart that thinning left no row for is marked on the next row."""
    headers = [_("Generation"), _("Best plan"), _("Average of each generation"), _("Due-date order")]
    headers += [_("Search time (s)"), _("Note")]
    generations = [point.generation for point in run.history]
    restarts = {bisect_left(generations, generation) for generation in run.restarts}
    notes = dict.fromkeys(restarts, _("restart")) | {0: _aim_of(run)}
    due_date = None if run.due_date_cost is None else Money(run.due_date_cost)
    rows: list[list[Cell]] = [
        [point.generation, Money(point.best_cost), Money(point.mean_cost), due_date, point.seconds, notes.get(row)]
        for row, point in enumerate(run.history)
    ]
    chart = LineChart(0, _("Total cost"), [Series(headers[column], column, range(len(rows))) for column in (1, 2, 3)])
    return Sheet(_(REPORTS["convergence"]), headers, rows, rounded=True, chart=chart)


def _aim_of(run: Run) -> str:
    """Why the curve may not end at the plan's total cost."""
    if run.parameters.keys() & {"tardiness_ratio", "setup_ratio"}:
        return _("These costs are at the ratios that the plan was optimised at.")
    return aimed_note(run.safety_time)
