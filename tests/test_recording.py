from dataclasses import replace
from itertools import pairwise

import pytest

from bspet_core import generate_book, solve
from bspet_core.model.run import NO_STALL
from bspet_core.recording import Thinned
from bspet_core.storage.documents import plan_document, plan_from


@pytest.mark.parametrize("count", [0, 1, 9, 10, 11, 19, 20, 21, 1234])
def test_thinning_keeps_both_ends_and_even_steps(count):
    thinned = Thinned(most=10)
    for item in range(count):
        thinned.add(item)
    items = thinned.items()
    if count <= 10:
        assert items == tuple(range(count))
    else:
        assert (items[0], items[-1]) == (0, count - 1)
        assert 5 <= len(items) <= 10
        assert len({after - before for before, after in pairwise(items[:-1])}) == 1


@pytest.mark.parametrize("method", ["hybrid", "paper"])
def test_the_record_is_what_the_callbacks_saw(method):
    book, progress, gains, records = generate_book(15), [], [], []
    listeners = {"on_progress": progress.append, "on_improvement": gains.append, "on_record": records.append}
    plan = solve(book, method=method, population=20, generations=120, stall=NO_STALL, **listeners)
    result, run = plan.to_dict(), plan.run
    assert (result["generations_run"], result["ended"]) == (120, "generations")
    assert result["history"] == [point._asdict() for point in progress]
    assert plan.history[-1].best_cost == pytest.approx(plan.total_cost)
    assert run.found_generation == next(p.generation for p in progress if p.best_cost == pytest.approx(plan.total_cost))
    assert run.found_seconds == gains[-1].seconds
    assert run.due_date_cost == pytest.approx(solve(book, method="due-date").total_cost)
    assert bool(run.restarts) == (method == "hybrid")
    assert (records[0].history, records[0].ended) == (run.history[:1], "")
    assert "stall" not in run.settings
    assert plan_from(plan_document(plan)).run == run


def test_a_long_history_is_thinned():
    plan = solve(generate_book(6), method="paper", population=2, generations=5000, stall=NO_STALL)
    assert 1000 < len(plan.history) <= 2000
    assert (plan.history[0].generation, plan.history[-1].generation, plan.generations_run) == (0, 5000, 5000)


def test_a_run_says_that_it_began_from_a_plan():
    book = generate_book(8)
    first = solve(book, generations=20)
    again = solve(book, generations=2, warm_start=first).run
    assert (first.run.began_from_plan, again.began_from_plan, again.kept_its_start) == (False, True, True)
    assert again.start_cost == pytest.approx(first.total_cost)
    assert not solve(book, method="paper", warm_start=first).run.began_from_plan


@pytest.mark.parametrize(("method", "orders"), [("exact", 8), ("mip", 4), ("hybrid", 1)])
def test_nothing_is_unbeatable_with_a_safety_time(method, orders):
    book = generate_book(8)
    book = replace(book, orders=book.orders[:orders])
    assert solve(book, method=method).run.ended == "unbeatable"
    plan = solve(book, method=method, safety_time=8)
    assert (plan.status, plan.run.bound, plan.run.ended) == ("feasible", None, "aim")
    assert plan.ended == ("stall" if method == "hybrid" else None)


def test_as_listed_keeps_the_rows_sequence():
    book = generate_book(8)
    plan = solve(book, method="as-listed")
    assert plan.names == [order.name for order in book.orders] != solve(book, method="due-date").names
    assert (plan.history, plan.generations_run, plan.ended) == ((), None, None)
