"""A search waits for the compiled code that it uses, and for no other."""

import threading

import pytest

from bspet_core import read_order_book
from bspet_core.model.costing import cost_book
from bspet_ui import session
from bspet_ui.state.compiler import WARM_UP, Compiler, Kernels
from bspet_ui.state.jobs import Job
from tests.files import SAMPLES, xlsx


@pytest.fixture
def stuck():
    """Makes a compiler that never finishes the network's kernels, or never the plain ones."""
    test_is_over = threading.Event()
    yield lambda *, on_network: Compiler(lambda kernels: kernels.on_network != on_network or test_is_over.wait())
    test_is_over.set()


@pytest.mark.parametrize("sample", ["paper_15", "three_lines", "press_shop"])
def test_a_first_run_is_warmed_up_for_and_does_not_wait_for_the_other_kind_of_plant(stuck, sample):
    (kernels,) = Kernels.of("hybrid", cost_book(read_order_book(SAMPLES / f"{sample}.xlsx")))
    assert kernels in WARM_UP[kernels.on_network]
    compiler = stuck(on_network=not kernels.on_network)
    assert compiler.wait(Job("", print), [kernels])
    assert compiler.wait(Job("", print), [kernels._replace(method="due-date")])
    assert not compiler.is_ready


def test_a_large_plant_with_steps_needs_both_kinds_and_both_are_warmed_up():
    needed = Kernels.of("hybrid", cost_book(read_order_book(SAMPLES / "make_and_pack.xlsx")))
    assert needed == [WARM_UP[1][-1], WARM_UP[0][-1]] == [Kernels("hybrid", on_network=True), Kernels("hybrid", 2)]


def test_the_published_curve_is_left_out_rather_than_compiled_for(stuck, dashboard, monkeypatch):
    monkeypatch.setattr(session.searches(), "compiler", stuck(on_network=True))
    orders = [["Order", "Due", "Processing time", "Line"], ["A", 2, 3, "L1, L2"], ["B", 2, 4, "L1, L2"]]
    page = dashboard.visit("orders").upload(xlsx({"Orders": orders, "Lines": [["Line"], ["L1"], ["L2"]]}))
    page.visit("optimise")
    page.set("text_input", "Population", "4").set("text_input", "Generations", "2").press("Optimise")
    (result,) = page.workspace.results.runs.results
    assert (result.plan.run.method, result.published) == ("hybrid", None)
