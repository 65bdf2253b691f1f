"""Optimise on a plan that the lines are already working to."""

import pytest

from bspet_core import solve
from bspet_core.sequencer import retime
from tests.clocks import friday, thursday

from .running_plan import open_day


@pytest.mark.parametrize(("now", "stays"), [(thursday(5), False), (thursday(7), True)])
def test_an_equally_good_sequence_replaces_the_plan_only_until_it_is_running(dashboard, clock, now, stays):
    twins = [[name, "x", 10, friday(22)] for name in "FG"]
    workspace = open_day(dashboard.workspace, *twins)
    found = solve(workspace.costing.book, method="due-date")
    workspace.set_plan(retime(found.costing, {"": list("ABCDEGF")}))
    assert (found.names, workspace.plan.total_cost) == (list("ABCDEFG"), pytest.approx(found.total_cost))
    clock.set(now)
    page = dashboard.visit("optimise").set("selectbox", "Method", "due-date").press("Optimise")
    assert workspace.plan.names[-2:] == list("GF" if stays else "FG")
    assert ("This run's plan is no better" in page.text) == stays
