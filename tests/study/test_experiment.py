import numpy as np
import pytest
from scipy import stats

from bspet_core import PlannerError, generate_book
from bspet_core.decisions.whatif import ratio_grid, try_each
from bspet_core.language import speaking
from bspet_core.pool import Batch, run_all
from bspet_core.study.anova import analyse
from bspet_core.study.experiment import TREATMENTS, Observation, experiment_warnings, level_means, run_experiment
from bspet_core.workbooks.writing.result_sheets import experiment_sheets
from tests.test_pool import translated


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as started:
        yield started


def test_analysis_of_variance_against_the_textbook_formulas():
    gaps = np.random.default_rng(0).normal(size=(3, 3, 3)) + np.array([0, 5, 10])[:, None, None]
    observations = [
        Observation(treatment, 100.0, 0.0, False, {"paper": [99 + gap, 101 + gap]}, {})
        for treatment, gap in zip(TREATMENTS, gaps.ravel(), strict=True)
    ]
    squares = [9 * np.sum((gaps.mean(axis=others) - gaps.mean()) ** 2) for others in ((1, 2), (0, 2), (0, 1))]
    residual = np.sum((gaps - gaps.mean()) ** 2) - sum(squares)
    effects = analyse(observations, "paper")
    assert [effect.freedom for effect in effects] == [2, 2, 2, 20]
    assert [effect.squares for effect in effects] == pytest.approx([*squares, residual])
    assert [effect.p for effect in effects[:3]] == pytest.approx(
        [stats.f.sf(each / 2 / (residual / 20), 2, 20) for each in squares]
    )
    assert list(level_means(observations, "paper", "A").values()) == pytest.approx(gaps.mean(axis=(1, 2)))
    assert analyse(observations[:2], "paper") == []


def test_gaps_to_the_optimum_and_each_seeds_own_time():
    costs, times = {"paper": [110.0, 130.0], "hybrid": [100.0, 104.0]}, {"paper": [1.0, 2.0], "hybrid": [3.0, 4.0]}
    proven = Observation(TREATMENTS[0], 200.0, 0.0, False, costs, {}, 80.0, times)
    unproven = proven._replace(treatment=TREATMENTS[-1], optimum=None)
    sheets = experiment_sheets([proven, unproven])
    assert sheets["best"].rows == [
        pytest.approx([15, 1, 1, 50, 27.5, 50, 27.5]),
        pytest.approx([60, 1, 0, None, None, 20, 2]),
    ]
    assert [row[-1] for row in sheets["runs"].rows[:4]] == [1, 2, 3, 4]
    assert "no optimum for 2 of 2 books" in experiment_warnings([proven, unproven])[0]
    assert experiment_warnings([proven._replace(mip_proven=True)]) == []


def test_a_cluster_gives_the_same_results_even_when_a_worker_is_lost(cluster):
    def swept(batch):
        return [
            scenario.plan.to_dict()["orders"]
            for scenario in try_each(generate_book(20), ratio_grid([1, 5, 20], [2, 20, 80]), batch, generations=20)
        ]

    lost = []

    def lose_a_worker(done, _total):
        if done == 1:
            lost.append(process := next(iter(cluster.workers.values())).process.process)
            cluster.sync(process.kill)

    assert swept(Batch(cluster.scheduler_address, on_progress=lose_a_worker)) == swept(Batch())
    assert len(lost) == 1
    there, here = (
        run_experiment(0.2, 2, 0, Batch(address), TREATMENTS[:2]) for address in (cluster.scheduler_address, None)
    )
    assert [seen.costs for seen in there] == [seen.costs for seen in here]
    with speaking("es"):
        assert run_all(translated, ["Seed"], Batch(cluster.scheduler_address)) == ["Semilla"]


def test_an_address_that_is_no_address_is_a_clear_error():
    pytest.importorskip("distributed")
    with pytest.raises(PlannerError, match="cannot be used"):
        try_each(generate_book(5), ratio_grid([1], [1]), Batch("nonsense://"))
