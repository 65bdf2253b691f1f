import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from scipy import stats

from bspet_core import InputError, generate_book, solve, tune
from bspet_core.cli import main
from bspet_core.model.run import NO_STALL
from bspet_core.pool import Batch
from bspet_core.study.trials import Score, SeedResult, Setting, Study
from bspet_core.study.tuning import grid_of, run_tuning
from bspet_core.workbooks.writing.export import sheets_workbook
from bspet_core.workbooks.writing.tuning_sheets import tuning_sheets
from tests.files import SAMPLES


def study_of(*scores, **facts):
    """A setting for each list of scores. A bare number is a cost."""
    grid = tuple(Setting(10 + place, 5, 0.5) for place in range(len(scores)))
    runs = tuple(
        SeedResult(setting, seed, score if isinstance(score, Score) else Score(0, 0, score), 0.1, 5, "time", {0: 1.0})
        for setting, column in zip(grid, scores, strict=True)
        for seed, score in enumerate(column)
    )
    return Study(grid, max(map(len, scores)), runs, **facts)


@pytest.mark.parametrize("method", ["hybrid", "paper"])
def test_each_cost_and_curve_is_what_solve_gives(method):
    book = generate_book(20)
    study = tune(book, method=method, population=[4, 8], generations=30, mutation=(0.1, 0.9), stall=4, seeds=3)
    assert [trial.setting for trial in study.trials] == [(4, 30, 0.1), (4, 30, 0.9), (8, 30, 0.1), (8, 30, 0.9)]
    for trial in study.trials:
        plans = [solve(book, method=method, **trial.setting._asdict(), stall=4, seed=seed) for seed in range(3)]
        assert trial.costs == [plan.total_cost for plan in plans]
        assert trial.spread == pytest.approx(np.std(trial.costs, ddof=1))
        last = max(plan.generations_run for plan in plans)
        held = np.array([[p.history[min(at, p.generations_run)].best_cost for at in range(last + 1)] for p in plans])
        assert np.allclose(trial.curve, [range(last + 1), held.mean(0), held.min(0), held.max(0)])
    assert list(study.to_frame()["mean_cost"]) == [trial.mean_cost for trial in study.trials]


def test_the_noise_is_judged_as_a_paired_t_test_would():
    random, verdicts = np.random.default_rng(0), set()
    for shift in np.linspace(0, 3, 30):
        first, second = 100 + random.normal(size=6), 100 + shift + random.normal(size=6)
        study = study_of(first, second)
        is_noise = all(map(study.is_within_noise, study.trials))
        assert is_noise == (stats.ttest_rel(first, second).pvalue >= 0.05) == ("within the noise" in study.verdict())
        verdicts.add(is_noise)
    assert verdicts == {True, False}


def test_equal_settings_are_seldom_told_apart_however_many_there_are():
    random = np.random.default_rng(1)
    studies = [study_of(*(100 + random.normal(size=(8, 5)))) for _study in range(200)]
    assert sum(study.verdict().startswith("Best") for study in studies) <= 10


def test_what_cannot_be_compared_is_said():
    assert "One seed" in study_of([1], [9]).verdict()
    assert "nothing to compare" in study_of([1, 2]).verdict()
    assert "same cost" in (tied := study_of([5 + 1e-12, 5], [5, 5])).verdict()
    assert tied.best.setting.population == 10


def test_rules_and_late_orders_rank_before_cost():
    study = study_of([Score(1, 0, 1)] * 3, [Score(0, 2, 5)] * 3, [Score(0, 1, 9)] * 3, goal="on-time")
    assert [study.is_within_noise(trial) for trial in study.trials] == [False, False, True]
    assert "3 of 9 runs break a hard rule. Settings are ranked by that first." in study.warnings()


def test_a_stopped_study_keeps_its_finished_runs():
    book, seen = generate_book(15), []
    batch = Batch(threads=1, stop=lambda: len(seen) >= 3)
    grid = grid_of(generations=100, mutation=[0.2, 0.8])
    study = run_tuning(book, grid, batch, method="paper", seeds=900, stall=NO_STALL, on_study=seen.append)
    assert (study.is_complete, len(study.trials), study.finished) == (False, 2, seen[-1].finished)
    assert {run.generations_run for run in study.runs} == {100}
    assert "not finished" in study.warnings()[0]
    empty = replace(study, finished=())
    assert (empty.best, empty.to_dict()["settings"]) == (None, [])
    assert sheets_workbook(list(tuning_sheets(empty).values()))


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"population": [50, 1]}, "population must be a whole number from 2"),
        ({"population": "50,100"}, "population must be a whole number"),
        ({"generations": [10, None]}, "generations must be a whole number"),
        ({"mutation": [0.5, float("nan")]}, "mutation must be a number from 0 to 1"),
        ({"mutation": []}, "at least one value"),
        ({"seeds": 0}, "seeds must be a whole number"),
        ({"method": "exact"}, "hybrid, paper"),
        ({"population": range(2, 22), "generations": range(1, 7)}, "120 settings"),
        ({"population": range(2, 22), "seeds": 101}, "2,020 runs"),
        ({"generations": 10**8, "stall": NO_STALL}, "100,000,000,000 plans"),
    ],
)
def test_bad_values_and_too_large_a_grid_are_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        tune(generate_book(5), **given)


def test_the_command_prints_the_contracts_object_and_exports(tmp_path, capsys):
    book, out = str(SAMPLES / "paper_15.xlsx"), tmp_path / "study.xlsx"
    flags = ["--method", "paper", "--population", "10,20", "--seeds", "2"]
    assert main(["tune", book, *flags, "--json", "--out", str(out)]) == 0
    printed = capsys.readouterr()
    first, second = json.loads(printed.out)["settings"]
    assert (first["population"], first["generations"], first["mutation"]) == (10, 200, 0.6)
    assert "4 of 4 done" in printed.err
    main(["solve", book, "--method", "paper", "--population", "20", "--seed", "1", "--json"])
    assert second["costs"][1] == json.loads(capsys.readouterr().out)["total_cost"]
    workbook = openpyxl.load_workbook(out)
    assert workbook["Tuning"]["E3"].value == pytest.approx(second["mean_cost"])
    assert [row[4] for row in workbook["Runs"].values][1:] == pytest.approx(first["costs"] + second["costs"])
    assert zipfile.ZipFile(io.BytesIO(out.read_bytes())).read("xl/charts/chart1.xml").count(b"<c:ser>") == 2
    assert main(["tune", book, *flags]) == 0
    assert "Against the best" in capsys.readouterr().out
