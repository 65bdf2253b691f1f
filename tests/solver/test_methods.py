import threading
from dataclasses import replace

import highspy
import numpy as np
import pytest

from bspet_core import InputError, PlannerError, generate_book, solve
from bspet_core.model.book import Order, OrderBook
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.planning import lp_model
from bspet_core.sequencer import Sequencer
from bspet_core.solver.exact import proof
from bspet_core.solver.exact.relaxation import in_cells, relax
from bspet_core.solver.paper import uniform_order_crossover
from bspet_core.solver.pricing import line_instance
from tests.oracles import brute_force, cost_by_enumeration, random_book

METHODS = ("hybrid", "paper", "mip", "exact", "due-date")


@pytest.mark.parametrize("seed", range(25))
def test_small_books_match_brute_force(seed):
    book = random_book(np.random.default_rng(seed), 6)
    optimum = brute_force(book)
    for method in ("hybrid", "exact", "mip"):
        plan = solve(book, method=method, population=20, stall=10)
        assert plan.total_cost == pytest.approx(optimum, abs=1e-6), method
        assert plan.status == ("feasible" if method == "hybrid" else "optimal")


@pytest.mark.parametrize("seed", range(60))
def test_the_recursion_finds_the_optimum_without_being_given_it(seed):
    """`exact` normally only confirms the GA's plan, which would hide a recursion that prunes too much."""
    book = random_book(np.random.default_rng(100 + seed), 6)
    sequencer, optimum = Sequencer(cost_book(book)), brute_force(book)
    free = sequencer.problem.orders
    scaled, on_grid = in_cells(line_instance(sequencer.problem.lines[0], free))
    limit = optimum - sequencer.frozen_cost() + (1e-4 if seed % 2 else 50)
    relaxation = relax(scaled, on_grid, limit, 60, lambda: False)
    finished, sequence = proof.search_sets(scaled, relaxation, limit, lambda: False)
    assert finished
    assert sequencer.frozen_cost() + relaxation.bound <= optimum + 1e-6
    assert sequencer.plan([free[sequence]], None).total_cost == pytest.approx(optimum, abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_honours_releases_and_frozen_orders(method):
    book = random_book(np.random.default_rng(3), 7)
    book = replace(
        book, orders=tuple(replace(order, frozen={5: 1, 2: 2}.get(index)) for index, order in enumerate(book.orders))
    )
    plan = solve(book, method=method)
    assert plan.names[:2] == ["O5", "O2"]
    assert all(step.start >= step.order.release - 1e-9 for step in plan.steps)
    assert plan.total_cost == pytest.approx(cost_by_enumeration(book, [step.order for step in plan.steps]))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("frozen", "end", "cost"), [(None, 5, 0), (1, 2, 3)])
def test_one_order_waits_for_its_due_time_unless_frozen(method, frozen, end, cost):
    plan = solve(
        OrderBook((Order("A", "P", 5.0, hours=2.0, holding=1.0, tardiness=1.0, frozen=frozen),)), method=method
    )
    assert (plan.steps[0].end, plan.total_cost) == (end, cost)


def test_blocks_and_lots_of_a_plan_checked_by_hand():
    orders = [("A", "x", 4.0), ("B", "x", 5.0), ("C", "y", 7.0), ("D", "y", 20.0)]
    book = OrderBook(
        tuple(Order(*order, hours=2.0, holding=1.0, tardiness=10.0) for order in orders),
        setup_times=SetupTable.of([("*", "*", 1.0)]),
        setup_costs=SetupTable.of([("*", "*", 5.0)]),
    )
    plan = solve(book, method="due-date")
    # C ends on time, which pulls A and B to 2 and 4: three hours of holding, and one changeover.
    assert [(step.setup_start, step.end, step.lot, step.block) for step in plan.steps] == [
        (0, 2, 1, 1),
        (2, 4, 1, 1),
        (4, 7, 2, 1),
        (18, 20, 3, 2),
    ]
    assert (plan.holding_cost, plan.tardiness_cost, plan.setup_cost, plan.figures.changeovers) == (3, 0, 5, 1)


def test_crossover_keeps_masked_genes_and_fills_in_the_other_parents_order():
    mother, father = np.arange(6, dtype=np.int32), np.array([5, 3, 1, 0, 4, 2], np.int32)
    mask, child, placed = np.array([0, 1, 1, 0, 0, 1], bool), np.empty(6, np.int32), np.empty(6, bool)
    uniform_order_crossover(mother, father, mask, False, child, placed)
    assert child.tolist() == [0, 5, 1, 3, 4, 2]
    uniform_order_crossover(father, mother, mask, True, child, placed)
    assert child.tolist() == [0, 3, 1, 4, 5, 2]


@pytest.mark.parametrize(("orders", "generations"), [(40, 8), (450, 2)])
def test_one_seed_gives_one_plan_whatever_the_thread_count(orders, generations):
    book = generate_book(orders, seed=1)
    plans = [solve(book, seed=7, threads=threads, population=15, generations=generations) for threads in (1, 2, 5)]
    assert plans[0].names == plans[1].names == plans[2].names
    assert sorted(plans[0].names) == sorted(order.name for order in book.orders)


@pytest.mark.parametrize("method", ["hybrid", "paper"])
def test_generations_and_stall_end_the_search(method):
    book, records = generate_book(25), []
    plan = solve(
        book, method=method, population=11, generations=12, stall=100, time_limit=600, on_progress=records.append
    )
    assert [record.generation for record in records] == list(range(13))
    assert records[-1].best_cost == pytest.approx(plan.total_cost)
    assert all(record.best_cost <= record.mean_cost + 1e-6 for record in records)
    records.clear()
    solve(book, method=method, population=11, generations=5000, stall=4, on_progress=records.append)
    costs = [record.best_cost for record in records]
    assert costs == sorted(costs, reverse=True)
    assert costs[-5] == pytest.approx(costs[-1])
    assert len(costs) == 5 or costs[-6] > costs[-1]


@pytest.mark.parametrize("method", ["hybrid", "paper"])
@pytest.mark.parametrize("change", [{"population": 12}, {"mutation": 0.0}, {"seed": 1}])
def test_each_parameter_changes_the_search(method, change):
    def trajectory(**settings):
        records = []
        solve(
            generate_book(50), method=method, generations=5, on_progress=records.append, **{"population": 10} | settings
        )
        return [record.mean_cost for record in records]

    assert trajectory() == trajectory()
    assert trajectory() != trajectory(**change)


def test_a_time_limit_alone_outlasts_the_default_generations():
    records = []
    solve(generate_book(8), population=4, time_limit=600, on_progress=records.append, stop=lambda: len(records) > 300)
    assert len(records) > 300


def test_a_plan_that_costs_nothing_ends_the_search():
    book = OrderBook(tuple(Order(str(due), "P", float(due), hours=1.0) for due in range(1, 6)))
    assert solve(book, time_limit=10**6).total_cost == 0


@pytest.mark.parametrize("orders", [30, 600])
def test_a_stopped_search_is_no_worse_than_its_warm_start_or_due_date_order(orders):
    book = generate_book(orders)
    good = solve(book, population=10, generations=1)
    assert solve(book, warm_start=good, stop=lambda: True).total_cost <= good.total_cost + 1e-6
    assert solve(book, stop=lambda: True).total_cost <= solve(book, method="due-date").total_cost + 1e-6
    assert len(solve(book, method="paper", stop=lambda: True).steps) == orders


def test_searches_on_several_threads_do_not_disturb_each_other():
    books, found = [generate_book(30, seed=seed) for seed in range(4)], {}
    threads = [
        threading.Thread(target=lambda at=at: found.update({at: solve(books[at], generations=5).names}))
        for at in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == {at: solve(book, generations=5).names for at, book in enumerate(books)}


def test_exact_declines_to_claim_what_it_has_not_proved(monkeypatch):
    too_large = solve(generate_book(70), method="exact", time_limit=0.1)
    assert (too_large.status, too_large.run.declined) == ("feasible", "size")
    assert solve(generate_book(20), method="exact", stop=lambda: True).run.declined == "time"
    monkeypatch.setattr(proof, "MEMORY_CAP", 1000)
    cramped = solve(generate_book(12), method="exact")
    assert cramped.status == "feasible"
    assert "memory" in cramped.warnings[-1]


def test_mip_reports_its_bound_and_its_limits():
    book, records = generate_book(15), []
    plan = solve(book, method="mip", on_progress=records.append, stop=lambda: bool(records))
    assert plan.status == "feasible"
    assert plan.run.bound <= solve(book, method="exact").total_cost <= plan.total_cost
    assert plan.gap == pytest.approx(1 - plan.run.bound / plan.total_cost)
    with pytest.raises(PlannerError, match="found no plan"):
        solve(generate_book(60), method="mip", time_limit=0.001)
    with pytest.raises(PlannerError, match="up to 200 orders"):
        solve(generate_book(201), method="mip")


def test_the_lp_file_solves_to_the_optimum(tmp_path):
    book = random_book(np.random.default_rng(5), 6)
    (tmp_path / "model.lp").write_text(lp_model(book))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)  # or its thread count would bind every later test
    assert highs.getObjectiveValue() == pytest.approx(brute_force(book), rel=2e-4)


def test_every_wrong_setting_is_named_at_once():
    with pytest.raises(InputError) as caught:
        solve(
            generate_book(5), method="best", population=1, mutation=float("nan"), seed=-1, time_limit=0, generations=2.5
        )
    assert [problem.cause.split()[0] for problem in caught.value.problems] == [
        "method",
        "time_limit",
        "seed",
        "population",
        "generations",
        "mutation",
    ]


def test_the_generator_follows_the_paper():
    book = generate_book(400, tardiness_ratio=5, setup_ratio=20, setup_hours=(2, 4))
    holding, work = {order.product: order.holding for order in book.orders}, sum(order.hours for order in book.orders)
    assert {order.hours for order in book.orders} == set(range(1, 11))
    assert all(
        order.hours <= order.due <= 1.2 * work and order.tardiness == pytest.approx(5 * order.holding)
        for order in book.orders
    )
    assert all(
        cost == pytest.approx(20 * holding[source] * (source != target))
        for source, target, cost in book.setup_costs.entries()
    )
    assert {hours for source, target, hours in book.setup_times.entries() if source != target} == {2, 3, 4}
