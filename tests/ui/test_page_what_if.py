"""What if, with no browser. In `alternating`, dear changeovers make A, C, B, D best, at a true cost of 34."""

from dataclasses import replace
from datetime import date, time

import pytest

from bspet_core import solve
from bspet_core.decisions.whatif import ExtraShift
from bspet_core.sequencer import retime
from bspet_core.workbooks.reading.sources import load_grids
from bspet_ui.state.desk import Desk
from tests.browser.books import HEADERS, alternating
from tests.files import march, xlsx

SEARCH = {"population": 20, "generations": 15, "mutation": 0.3, "seed": 4}


def opened(dashboard, file, **settings):
    dashboard.workspace.open_desk(Desk("book", load_grids([file])))
    dashboard.workspace.set_plan(solve(dashboard.workspace.costing.book, **SEARCH | settings))
    return dashboard.visit("what_if")


def trial(dashboard, tool="sliders"):
    return dashboard.workspace.work.explorations.trials[tool]


@pytest.mark.parametrize("method", ["hybrid", "paper"])
def test_a_slider_repeats_the_plans_own_run_and_adopting_keeps_that_record(dashboard, method):
    own = opened(dashboard, alternating(), method=method).workspace.plan.run
    dashboard.set("select_slider", "A changeover costs", 32.0)
    assert dashboard.metrics["Total cost"] == "30.00 → 34.00"
    found = trial(dashboard).shown.plan.run
    assert (found.method, found.seed, found.parameters) == (method, 4, own.parameters | {"setup_ratio": 320})
    assert dashboard.press("Adopt this plan").workspace.plan.run == found != own
    assert dashboard.visit("what_if").widget("select_slider", "A changeover costs").value == 1


def test_a_slider_is_not_credited_with_what_optimising_again_would_gain(dashboard):
    workspace = opened(dashboard, alternating()).workspace
    workspace.set_plan(retime(workspace.costing, list("DCBA")))
    dashboard.run().set("select_slider", "An hour late costs", 2.0)
    assert "with nothing changed gives a cost of 30.00" in dashboard.text
    assert ("no order would move" in dashboard.text, dashboard.metrics["Total cost"]) == (True, "30.00 → 30.00")


def test_moving_a_control_ends_the_search_for_its_last_value(dashboard):
    workspace = opened(dashboard, alternating()).workspace
    endless = replace(workspace.plan.run, parameters={"time_limit": 3600})
    workspace.set_plan(replace(workspace.plan, run=endless))
    dashboard.run().widget("select_slider", "A changeover costs").set_value(32.0).run()
    assert workspace.is_busy
    dashboard.set("select_slider", "A changeover costs", 1.0)
    assert (workspace.job.is_stopped(), workspace.work.explorations.trials) == (True, {})


def test_controls_and_results_come_back_after_a_restart_with_no_new_search(dashboard):
    opened(dashboard, alternating()).set("select_slider", "A changeover costs", 32.0)
    dashboard.set("number_input", "From the start until hour", 3.0)  # typed, and not switched on
    dashboard.set("segmented_control", "What if", "map").press("Draw the map")
    points = [scenario.point for scenario in trial(dashboard, "map").scenarios]
    dashboard.restart().visit("what_if")
    assert (len(points), [scenario.point for scenario in trial(dashboard, "map").scenarios]) == (25, points)
    dashboard.set("segmented_control", "What if", "sliders")
    assert dashboard.widget("select_slider", "A changeover costs").value == 32
    assert dashboard.widget("number_input", "From the start until hour").value == 3
    assert (dashboard.metrics["Total cost"], dashboard.workspace.job) == ("30.00 → 34.00", None)


def test_a_running_plan_is_tried_from_now_and_a_result_that_the_lines_have_passed_is_refused(dashboard, monkeypatch):
    sheets = {
        "Orders": [HEADERS, ["A", "x", march(6, 10), 2, 1, 5], ["B", "x", march(7, 12), 10, 1, 5]],
        "Shifts": [["Day", "From", "To"], ["Mon-Fri", "08:00", "16:00"]],
        "Settings": [["Start", march(6, 8)]],
    }
    monkeypatch.setenv("BSPET_NOW", march(6, 11).isoformat())
    opened(dashboard, xlsx(sheets)).set("toggle", "Work this shift", True)
    shown = trial(dashboard).shown
    assert (shown.plan.book.start, shown.plan.names, dashboard.metrics["Late orders"]) == (march(6, 11), ["B"], "1 → 0")

    monkeypatch.setenv("BSPET_NOW", march(7, 9).isoformat())  # the Saturday shift was not worked
    before = dashboard.restart().workspace.plan
    assert trial(dashboard).shown.supposed.extra_shift == ExtraShift(None, (5,), time(6), time(14), date(2026, 3, 9))
    dashboard.visit("what_if").press("Adopt this plan")
    assert (dashboard.workspace.plan, trial(dashboard).base.book.start) == (before, march(7, 9))


def one_mould():
    """A and B are both due at 4 and share M1, so one is 4 h late at 5. M2 is never wanted twice at once."""
    orders = [["A", "x", 4, 4, 1, 5, "M1"], ["B", "y", 4, 4, 1, 5, "M1"], ["C", "z", 20, 1, 1, 5, "M2"]]
    return xlsx({"Orders": [[*HEADERS, "Tool"], *orders], "Lines": [["Line"], ["L1"], ["L2"]]})


def test_a_second_mould_is_priced_kept_over_a_restart_and_adopted_into_the_book(dashboard):
    opened(dashboard, one_mould()).set("segmented_control", "What if", "resources").press("Price each")
    table = "What the plant has\n1\n4 h\n1\n20.00\n\nA second M1\n0\n0 h\n1\n0.00\n20.00\nA second M2\nno gain found"
    assert table in dashboard.restart().visit("what_if").text
    assert dashboard.press("See the plan").metrics["Total cost"] == "20.00 → 0.00"
    assert dashboard.press("Adopt this plan").workspace.costing.tools == {"M1": 2, "M2": 1}


def test_any_count_of_a_tool_can_be_tried_by_itself_and_a_plain_plant_is_offered_none(dashboard):
    opened(dashboard, one_mould()).set("number_input", "Count", 3).set("toggle", "Plan with these", True)
    assert (dashboard.metrics["Late orders"], "Tried: M1 × 3." in dashboard.text) == ("1 → 0", True)
    assert "More tools or people" not in opened(dashboard, alternating()).widget("segmented_control", "What if").options
    assert "Plan with these" not in [toggle.label for toggle in dashboard.app.toggle]


def test_early_and_just_in_time_are_compared_by_risk_and_stock_with_no_invented_money(dashboard):
    opened(dashboard, xlsx({"Orders": [["Order", "Quantity", "Due", "Processing time"], ["A", 10, 100, 4]]}))
    assert dashboard.widget("select_slider", "An hour late costs").options[10] == "× 1"
    dashboard.set("segmented_control", "What if", "timing").set("number_input", "At most this many days ahead", 1.0)
    dashboard.press("Compare them").restart().visit("what_if")
    early, limited, in_time = trial(dashboard, "timing").scenarios
    assert [each.plan.steps[0].end for each in (early, limited, in_time)] == [4, 76, 100]
    assert "As early as possible\n0\n0.0\n9.6\n10\n4.0" in dashboard.text  # 10 units for 96 of the 100 hours
    assert in_time.expected_late_orders > 0.3
    assert "Total cost" not in dashboard.press("See the plan").metrics
    assert dashboard.press("Adopt this plan").workspace.costing.book.timing == "early"
    figures = dashboard.visit("schedule").metrics
    assert (next(iter(figures)), figures["Free hours by week"], "Saving" in figures) == ("Late orders", "164", False)
