"""The results of a tuning study: each setting's costs over its seeds, and which differences are more than noise."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, groupby, takewhile
from statistics import fmean, stdev
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..language import _, full_number, number
from ..model.plan import Plan

if TYPE_CHECKING:
    import pandas as pd

CURVE_POINTS = 201
FALSE_ALARMS = 0.05  # the chance of calling any difference real, where all the settings are equally good
DIGITS = 9  # two costs that agree to so many significant digits are the same


class Setting(NamedTuple):
    population: int
    generations: int
    mutation: float

    def label(self) -> str:
        return _(
            "Population {population}, {generations} generations, mutation {mutation}",
            population=number(self.population),
            generations=number(self.generations),
            mutation=full_number(self.mutation),
        )


class Score(NamedTuple):
    """What a search minimises, in order of rank. `late_weight` is 0 unless the goal is on-time."""

    broken_rules: float
    late_weight: float
    cost: float


class SeedResult(NamedTuple):
    """One run. `best_costs` has the best cost under each generation in which that changed."""

    setting: Setting
    seed: int
    score: Score
    seconds: float
    generations_run: int
    ended: str
    best_costs: dict[int, float]

    @classmethod
    def of(cls, setting: Setting, plan: Plan) -> "SeedResult":
        run, counts_late = plan.run, plan.book.goal == "on-time"
        late_orders = (step.task.order for step in plan.steps if step.late_hours and counts_late)
        late = {order.name: order.weight for order in late_orders}
        score = Score(len(plan.broken), sum(late.values()), plan.total_cost)
        costs = {next(same).generation: cost for cost, same in groupby(run.history, lambda point: point.best_cost)}
        costs = costs or {0: score.cost}  # a book with nothing to decide has no generations
        return cls(setting, run.seed, score, run.search_seconds, run.generations_run, run.ended, costs)


class Curve(NamedTuple):
    """The best cost by generation: its mean over the seeds, and the band from the lowest to the highest."""

    generations: list[int]
    mean: list[float]
    low: list[float]
    high: list[float]


@dataclass(frozen=True)
class Trial:
    """One setting's runs, by seed from 0 up."""

    setting: Setting
    runs: tuple[SeedResult, ...] = field(repr=False)

    @property
    def costs(self) -> list[float]:
        return [run.score.cost for run in self.runs]

    @cached_property
    def mean_score(self) -> Score:
        return Score(*map(fmean, zip(*(run.score for run in self.runs), strict=True)))

    @property
    def mean_cost(self) -> float:
        return self.mean_score.cost

    @property
    def spread(self) -> float | None:
        """The standard deviation of the costs. One seed has none."""
        return stdev(self.costs) if len(self.runs) > 1 else None

    @property
    def mean_seconds(self) -> float:
        return fmean(run.seconds for run in self.runs)

    @property
    def mean_generations(self) -> float:
        return fmean(run.generations_run for run in self.runs)

    @cached_property
    def curve(self) -> Curve:
        """A run that ended early keeps its last cost."""
        last = max(run.generations_run for run in self.runs)
        generations = np.unique(np.linspace(0, last, CURVE_POINTS).round().astype(int))
        costs = np.array([_held(run.best_costs, generations) for run in self.runs])
        return Curve(generations.tolist(), costs.mean(0).tolist(), costs.min(0).tolist(), costs.max(0).tolist())


@dataclass(frozen=True)
class Study:
    """A tuning study, whole or as far as it got. `grid` and `seeds` are what was asked for.

    safety_time: the book's. The curves count from the due times that it aims at, and the costs from the true ones.
    """

    grid: tuple[Setting, ...]
    seeds: int
    finished: tuple[SeedResult, ...] = field(repr=False)
    method: str = "hybrid"
    stall: int | None = None
    time_limit: float | None = None
    goal: str = "cost"
    safety_time: float = 0.0

    @cached_property
    def trials(self) -> tuple[Trial, ...]:
        """In the grid's order, less the settings that have no run yet."""
        found = {(run.setting, run.seed): run for run in self.finished}
        trials = []
        for setting in self.grid:
            keys = takewhile(found.__contains__, ((setting, seed) for seed in count()))
            if runs := tuple(found[key] for key in keys):
                trials.append(Trial(setting, runs))
        return tuple(trials)

    @property
    def runs(self) -> list[SeedResult]:
        return [run for trial in self.trials for run in trial.runs]

    @property
    def is_complete(self) -> bool:
        return len(self.finished) == len(self.grid) * self.seeds

    @cached_property
    def best(self) -> Trial | None:
        """The lowest mean score. Of equal ones, that which breeds the fewest plans."""

        def rank(trial: Trial) -> tuple[float, ...]:
            return *map(_rounded, trial.mean_score), trial.setting.population * trial.setting.generations

        return min(self.trials, key=rank, default=None)

    def is_within_noise(self, trial: Trial) -> bool:
        """Whether luck with the seeds could explain all that it loses to the best setting.

        A t-test, paired by seed. The best is picked after the fact, so its level is shared among all ordered pairs.
        """
        if self.best is None or trial is self.best:
            return True
        level = FALSE_ALARMS / math.perm(len(self.trials), 2)
        losses = [
            [_rounded(own) - _rounded(least) for own, least in zip(run.score, best.score, strict=True)]
            for run, best in zip(trial.runs, self.best.runs, strict=False)
        ]
        return all(_chance_of_luck(column) >= level for column in zip(*losses, strict=True))

    def verdict(self) -> str:
        """What the study shows, in a sentence or two."""
        if self.best is None:
            return _("No run was finished.")
        if len(self.trials) == 1:
            return _("Only one setting was run, so there is nothing to compare it with.")
        if min(len(trial.runs) for trial in self.trials) == 1:
            return _("One seed cannot tell a real difference from noise. Run each setting with more seeds.")
        best = self.best.setting.label()
        if len({tuple(map(_rounded, run.score)) for run in self.runs}) == 1:
            return _("Every run gave the same cost, so these settings do not differ on this book.")
        if worse := sum(not self.is_within_noise(trial) for trial in self.trials):
            message = _("Best: {setting}. Settings that are worse by more than the noise: {count} of {others}.")
            return message.format(setting=best, count=worse, others=len(self.trials) - 1)
        return _("The differences are within the noise between seeds, so no setting is clearly the best.")

    def warnings(self) -> list[str]:
        """What makes the comparison say less than it seems to."""
        runs = self.runs
        counts = {
            _("The study was not finished: {count} of {total} runs."): 0 if self.is_complete else len(runs),
            _("{count} of {total} runs ended on the stall, before their last generation."): sum(
                run.ended == "stall" and run.generations_run < run.setting.generations for run in runs
            ),
            _("{count} of {total} runs ended on the time limit, before their last generation."): sum(
                run.ended == "time" for run in runs
            ),
            _("{count} of {total} runs break a hard rule. Settings are ranked by that first."): sum(
                run.score.broken_rules > 0 for run in runs
            ),
        }
        total = number(len(self.grid) * self.seeds)
        warnings = [text.format(count=number(times), total=total) for text, times in counts.items() if times]
        if self.goal == "on-time":
            warnings.append(_("The goal is the fewest late orders, so settings are ranked by those before cost."))
        return warnings

    def _entry(self, trial: Trial) -> dict[str, Any]:
        return trial.setting._asdict() | {
            "costs": trial.costs,
            "mean_cost": trial.mean_cost,
            "mean_seconds": trial.mean_seconds,
            "spread": trial.spread,
            "mean_generations_run": trial.mean_generations,
            "best": trial is self.best,
            "within_noise": self.is_within_noise(trial),
        }

    def to_frame(self) -> "pd.DataFrame":
        """One row a setting, with the columns of `to_dict()["settings"]`, less the curve."""
        import pandas as pd  # noqa: PLC0415 - the command line starts faster without it

        return pd.DataFrame([self._entry(trial) for trial in self.trials])

    def to_dict(self) -> dict[str, Any]:
        """The object that `bspet tune --json` prints."""
        return {
            "settings": [self._entry(trial) | {"curve": trial.curve._asdict()} for trial in self.trials],
            "method": self.method,
            "seeds": self.seeds,
            "complete": self.is_complete,
            "verdict": self.verdict(),
            "warnings": self.warnings(),
        }


def _held(costs: dict[int, float], generations: np.ndarray) -> np.ndarray:
    return np.array(list(costs.values()))[np.maximum(np.searchsorted(list(costs), generations, "right") - 1, 0)]


def _rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")


def _chance_of_luck(losses: tuple[float, ...]) -> float:
    """The one-sided p-value of a mean loss this large, if the true one were zero."""
    from scipy.special import stdtr  # noqa: PLC0415 - slow to load

    if len(losses) < 2 or (mean := fmean(losses)) <= 0:
        return 1.0
    error = stdev(losses) / math.sqrt(len(losses))
    return float(stdtr(len(losses) - 1, -mean / error)) if error else 0.0
