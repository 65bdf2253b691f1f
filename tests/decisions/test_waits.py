"""What a gap before a task is caused by."""

import numpy as np
import pytest

from bspet_core.decisions.waits import waits_of
from bspet_core.decisions.whatif import Supposition, more_resources, stock_carried, timings
from bspet_core.model.book import OrderBook, OrderStep
from bspet_core.model.costing import cost_book
from bspet_core.model.plan import Plan
from bspet_core.model.plant import Tool
from bspet_core.model.run import Run

from .plants import SETUPS, TWO_LINES, order


def timed(*orders, ends, **book):
    """`ends` has each task's line number and end, in running order."""
    costing = cost_book(OrderBook(orders, lines=TWO_LINES, **book))
    numbers, times = np.array(list(ends.values())).T
    tasks = np.array([costing.index[name] for name in ends], np.int32)
    return Plan(costing, tasks, times.astype(float), Run("manual"), numbers.astype(int))


@pytest.mark.parametrize(
    ("needs", "book", "end", "sentence", "more"),
    [
        ({"tool": "M7"}, {}, 4, "waiting for M7, on L1", Supposition(tool=Tool("M7", 2))),
        ({"operators": 2.0}, {"operators": 3.0}, 4, "waiting for operators, on L1", Supposition(operators=4.0)),
        (
            {},
            {"crews": 1, "current_product": "y", **SETUPS},
            4,
            "waiting for the changeover crew, on L1",
            Supposition(crews=2),
        ),
    ],
)
def test_a_gap_names_the_resource_and_one_more_of_it_is_offered(needs, book, end, sentence, more):
    orders, first = (order("A", 9, **needs), order("B", 9, **needs)), 3 if "crews" in book else 2
    plan = timed(*orders, ends={"A": (0, first), "B": (1, end)}, **book)
    ((name, wait),) = waits_of(plan).items()
    assert (name, wait.other, wait.hours, wait.sentence()) == ("B", "A", end - first, sentence)
    assert more_resources(plan) == [more]
    assert more_resources(plan.priced_by(cost_book(more.changed(plan.book)))) == []
    assert waits_of(timed(*orders, ends={"A": (0, first), "B": (1, 9)}, **book)) == {}  # later by choice


def test_a_step_waits_for_the_one_before_and_a_first_step_for_its_material():
    steps = OrderStep("Mix", ("L1",), 2.0, wait=1.5), OrderStep("Pack", ("L2",), 1.0)
    plan = timed(order("A", 9, None, steps=steps, release=1.0), ends={"A@Mix": (0, 3), "A@Pack": (1, 5.5)})
    assert {name: (wait.sentence(), wait.hours) for name, wait in waits_of(plan).items()} == {
        "A@Mix": ("waiting for its material", 1),
        "A@Pack": ("waiting for Mix, on L1", 4.5),
    }


def test_stock_is_counted_even_where_the_timing_does_not_pay_for_it():
    orders = order("A", 26, quantity=10.0), order("B", 52, quantity=30.0), order("L", 1, quantity=40.0)
    plan = timed(*orders, ends={"A": (0, 2), "B": (0, 4), "L": (1, 2)}, timing="early")
    assert stock_carried(plan) == pytest.approx(((10 * 24 + 30 * 48) / 52, 40, (10 + 30 * 2) / 80, 24 + 48))
    books = [supposed.changed(plan.book) for supposed in timings(3.0)]
    assert [(book.timing, book.days_ahead) for book in books] == [("early", None), ("early", 3), ("just-in-time", 3)]


@pytest.mark.parametrize(("last_end", "since"), [(5, 0), (22, 20)])
def test_a_wait_leaves_out_the_time_in_which_the_resource_was_free_for_long_enough(last_end, since):
    orders = (order(name, 30, operators=1.0) for name in "ABC")  # of 2 hours each
    plan = timed(*orders, ends={"A": (0, 2), "B": (0, last_end), "C": (1, last_end + 2)}, operators=1.0)
    wait = waits_of(plan)["C"]
    assert (wait.since, wait.until) == (since, last_end)
