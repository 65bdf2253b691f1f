"""A tuning study as tables."""

from ...language import _
from ...model.run import ENDINGS, METHOD_NAMES, NO_STALL
from ...study.trials import Setting, Study, Trial
from ..grid import Cell
from .excel import LINE_COLOURS
from .run_facts import PARAMETER_NAMES, aimed_note
from .sheet import Given, LineChart, Money, Series, Sheet


def tuning_sheets(study: Study) -> dict[str, Sheet]:
    return {"settings": _settings(study), "summary": _summary(study), "curves": _curves(study), "runs": _runs(study)}


def _setting_headers() -> list[str]:
    return [_("Population"), _("Generations"), _("Mutation")]


def _cells(setting: Setting) -> list[Cell]:
    return [setting.population, setting.generations, Given(setting.mutation)]


def _settings(study: Study) -> Sheet:
    headers = [_("Seeds"), _("Mean cost"), _("Standard deviation"), _("Lowest"), _("Highest"), _("Mean time (s)")]
    headers += [_("Mean generations run"), _("Against the best"), _("Mean weight of late orders")]
    rows: list[list[Cell]] = [
        [
            *_cells(trial.setting),
            len(trial.runs),
            Money(trial.mean_cost),
            None if trial.spread is None else Money(trial.spread),
            Money(min(trial.costs)),
            Money(max(trial.costs)),
            trial.mean_seconds,
            trial.mean_generations,
            _standing(study, trial),
            trial.mean_score.late_weight if study.goal == "on-time" else None,
        ]
        for trial in study.trials
    ]
    return Sheet(_("Tuning"), _setting_headers() + headers, rows, rounded=True).without_empty_columns(11)


def _standing(study: Study, trial: Trial) -> str:
    if trial is study.best:
        return _("best")
    if len(trial.runs) < 2:
        return _("too few seeds")
    return _("within the noise") if study.is_within_noise(trial) else _("worse")


def _summary(study: Study) -> Sheet:
    facts: dict[str, Cell] = {
        _("Result"): study.verdict(),
        _("Method"): f"{_(METHOD_NAMES[study.method])} ({study.method})",
        _("Seeds"): study.seeds,
        _(PARAMETER_NAMES["stall"]): _("none") if study.stall == NO_STALL else study.stall,
        _(PARAMETER_NAMES["time_limit"]): study.time_limit,
    }
    rows: list[list[Cell]] = [[name, value] for name, value in facts.items() if value is not None]
    rows += [[_("Note"), note] for note in (*study.warnings(), aimed_note(study.safety_time)) if note]
    return Sheet(_("Summary"), [_("Figure"), _("Value")], rows, rounded=True)


def _curves(study: Study) -> Sheet:
    """The chart has the best few settings, since more lines could not be told apart."""
    drawn = sorted(study.trials, key=lambda trial: trial.mean_score)[: len(LINE_COLOURS)]
    rows: list[list[Cell]] = []
    series, ruled = [], set()
    for trial in study.trials:
        first = len(rows)
        rows += [[*_cells(trial.setting), at, *map(Money, costs)] for at, *costs in zip(*trial.curve, strict=True)]
        ruled.add(first)
        if trial in drawn:
            series.append(Series(trial.setting.label(), 4, range(first, len(rows))))
    headers = [*_setting_headers(), _("Generation"), _("Mean cost"), _("Lowest"), _("Highest")]
    return Sheet(_("Curves"), headers, rows, rounded=True, ruled=ruled, chart=LineChart(3, _("Mean cost"), series))


def _runs(study: Study) -> Sheet:
    headers = [_("Seed"), _("Cost"), _("Search time (s)"), _("Generations run"), _("Why the search stopped")]
    rows: list[list[Cell]] = [
        [*_cells(run.setting), run.seed, Money(run.score.cost), run.seconds, run.generations_run, _(ENDINGS[run.ended])]
        for run in study.runs
    ]
    return Sheet(_("Runs"), _setting_headers() + headers, rows, rounded=True)
