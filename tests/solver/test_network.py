"""Steps, shared resources and whole days, against a linear program, brute force and the rules written out again."""

from dataclasses import replace

import numpy as np
import pytest

from bspet_core import read_order_book, solve
from bspet_core.decisions.exported import exported_plan
from bspet_core.model.costing import cost_book
from bspet_core.sequencer import Sequencer, retime
from bspet_core.solver.network import evolution
from bspet_core.solver.problem import Draft

from ..files import SAMPLES
from ..linked_plants import UNIT, random_plant
from ..oracles import random_book

KINDS = {
    "steps": {},
    "calendars": {"dated": True},
    "days": {"lateness": "days"},
    "dated days": {"dated": True, "lateness": "days"},
    "weeks": {"dated": True, "lateness": "weeks"},
    "shared": {"shared": True},
    "everything": {"dated": True, "lateness": "days", "shared": True},
}


def checked_cost(plant, plan):
    cost = float(plant.judge(*plant.read(plan)))
    assert (plan.broken, cost) == ((), pytest.approx(plan.total_cost, abs=0.02))
    return cost


@pytest.mark.parametrize("seed", range(30))
def test_timing_is_the_linear_programs_cheapest_and_earliest(seed):
    draw = np.random.default_rng(seed)
    plant = random_plant(draw, draw.integers(1, 4, 12).tolist(), lines=3)
    for job in plant.jobs if seed % 2 else ():
        job.hours *= draw.uniform(0.3, 1)
    plan = solve(plant.book(), method="as-listed" if seed % 3 else "due-date")
    sequences, ends = plant.read(plan)
    cheapest, earliest = plant.linear_program(sequences)
    assert checked_cost(plant, plan) == pytest.approx(cheapest, abs=1e-5)
    assert ends == pytest.approx(earliest, abs=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_the_network_times_a_single_line_as_the_heap_does(seed):
    sequencer = Sequencer(cost_book(random_book(np.random.default_rng(seed), 12)))
    plan = sequencer.plan(sequencer.due_date_sequences, None)
    timed = sequencer.timer.timed(sequencer.with_frozen(Draft(sequencer.due_date_sequences)))
    assert timed.ends[plan.sequence] == pytest.approx(plan.ends, abs=1e-6)
    assert timed.cost == pytest.approx(plan.total_cost, abs=1e-5)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_small_books_match_brute_force(kind, seed):
    steps = [[2, 2], [1, 1, 1, 1], [1, 2, 1]][seed % 3]
    plant = random_plant(np.random.default_rng(seed), steps, **KINDS[kind])
    assert checked_cost(plant, solve(plant.book(), generations=40)) <= plant.brute_force(slots=12) + 0.02


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["hybrid", "paper", "due-date", "as-listed"])
def test_every_method_keeps_the_rules_and_reports_the_true_cost(method, kind):
    for seed in range(3):
        draw = np.random.default_rng(seed)
        plant = random_plant(draw, draw.integers(1, 4, 14).tolist(), lines=4, **KINDS[kind])
        plan = solve(plant.book(), method=method, population=20, generations=8, seed=seed)
        checked_cost(plant, plan)
        assert not plan.history or plan.history[-1].best_cost == pytest.approx(plan.total_cost)


@pytest.mark.parametrize("kind", ["calendars", "dated days", "everything"])
@pytest.mark.parametrize("seed", range(8))
def test_no_single_step_can_be_shifted_to_lower_the_cost(kind, seed):
    draw = np.random.default_rng(seed)
    plant = random_plant(draw, draw.integers(1, 4, 8).tolist(), lines=3, **KINDS[kind])
    plan = solve(plant.book(), method="due-date")
    sequences, ends = plant.read(plan)
    for at in range(len(ends)):
        shifted = [end + np.arange(-8 * UNIT, 8 * UNIT, 0.5) * (other == at) for other, end in enumerate(ends)]
        assert plant.judge(sequences, shifted).min() >= plan.total_cost - 0.02


@pytest.mark.parametrize("kind", KINDS)
def test_a_plan_survives_its_export_and_being_timed_again(kind):
    draw = np.random.default_rng(7)
    plant = random_plant(draw, draw.integers(1, 4, 10).tolist(), lines=3, **KINDS[kind])
    for job in plant.jobs:
        job.hours *= draw.uniform(0.3, 1)
    plan = solve(plant.book(), population=20, generations=8)
    again = exported_plan(plan.costing, plan.running, {step.name: step.end for step in plan.steps})
    assert again.running == plan.running
    assert again.ends == pytest.approx(plan.ends, abs=1e-3)
    assert (again.broken, again.figures.late_orders) == ((), plan.figures.late_orders)
    assert checked_cost(plant, retime(plan.costing, plan)) <= 1.02 * plan.total_cost


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.xlsx")), ids=lambda path: path.stem)
def test_the_published_algorithm_beats_due_date_order_on_every_sample(sample):
    plan = solve(read_order_book(sample), method="paper")
    assert (plan.total_cost < plan.run.due_date_cost, plan.broken) == (True, ())


def test_sequences_that_wait_for_each_other_are_mended():
    plant = random_plant(np.random.default_rng(1), [3] * 6, lines=3, shared=True)
    plan = solve(plant.book(), method="due-date")
    checked_cost(plant, retime(plan.costing, {line: names[::-1] for line, names in plan.running.items()}))


@pytest.mark.parametrize("kind", ["steps", "everything"])
def test_a_plan_in_stretches_is_valid_and_the_same_on_any_number_of_threads(kind, monkeypatch):
    monkeypatch.setattr(evolution, "FEWEST_IN_STRETCHES", 10)
    plant = random_plant(np.random.default_rng(2), [2] * 15, lines=4, **KINDS[kind])
    one, three = (solve(plant.book(), population=20, generations=10, threads=threads) for threads in (1, 3))
    assert one.steps == three.steps
    assert checked_cost(plant, one) < solve(plant.book(), method="due-date").total_cost


@pytest.mark.parametrize("kind", ["steps", "everything"])
def test_a_flow_shop_starts_stage_by_stage(kind, monkeypatch):
    monkeypatch.setattr(evolution, "FEWEST_BY_STAGE", 10)
    plant = random_plant(np.random.default_rng(3), [2] * 15, lines=4, **KINDS[kind])
    for job in plant.jobs:
        job.lines = (2, 3) if job.is_last else (0, 1)
    costs = []
    plan = solve(plant.book(), population=10, generations=2, on_improvement=lambda found: costs.append(found.cost))
    assert checked_cost(plant, plan) <= costs[1] < costs[0] == pytest.approx(plan.run.due_date_cost)


def test_a_warm_start_is_never_lost_and_stop_ends_the_search():
    book = random_plant(np.random.default_rng(4), [2] * 12, lines=3, shared=True).book()
    good = solve(book, population=40, generations=30)
    stopped = solve(book, warm_start=good, stop=lambda: True)
    assert (stopped.ended, stopped.total_cost <= good.total_cost + 1e-6) == ("stopped", True)


@pytest.mark.parametrize("seed", range(8))
def test_frozen_and_pinned_steps_keep_their_places(seed):
    draw = np.random.default_rng(seed)
    plant = random_plant(draw, [2] * 8, lines=3, shared=seed % 2 == 1)
    plant.jobs[0].lines, plant.jobs[3].lines, plant.jobs[2].lines, plant.jobs[5].lines = (0,), (1,), (2,), (2,)
    first, second, third, *others = (book := plant.book()).orders
    orders = (
        replace(first, frozen=1),
        replace(second, steps=(second.steps[0], replace(second.steps[1], frozen=1))),
        replace(third, steps=(third.steps[0], replace(third.steps[1], pinned_start=120.0))),
    )
    plan = solve(replace(book, orders=(*orders, *others)), population=30, generations=20)
    checked_cost(plant, plan)
    assert (plan.running["L0"][0], plan.running["L1"][0]) == ("O0@0", "O1@1")
    assert plan.step("O2@1").start == pytest.approx(120)
