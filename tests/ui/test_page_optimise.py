"""Optimise: what is set is what runs, and what is shown belongs to the run that it names."""

import json
from dataclasses import replace

import pytest

from bspet_core import solve
from bspet_core.decisions import edits
from bspet_core.decisions.whatif import Supposition, what_if
from bspet_core.model.costing import cost_book
from bspet_core.phrases import money
from bspet_core.sequencer import retime
from bspet_ui import session
from bspet_ui.state.desk import Desk
from bspet_ui.state.run_settings import RunSettings
from tests.decisions.plants import order, planned


@pytest.fixture
def page(dashboard):
    """A small population keeps the runs short."""
    return dashboard.load("paper_15", method=None).visit("optimise").set("text_input", "Population", "8")


def curves(page):
    """Each line of the chart by name, as its points."""
    charts = page.app.get("plotly_chart")
    traces = json.loads(charts[0].proto.spec)["data"] if charts else []
    return {trace["name"]: list(zip(trace["x"], trace["y"], strict=True)) for trace in traces}


def fields(page):
    return {field.label: field.value for field in page.app.text_input}


def test_200_generations_are_run_and_drawn_with_the_published_curve_beside_them(page):
    page.press("Optimise")
    run, drawn = page.workspace.plan.run, curves(page)
    assert (run.generations_run, run.ended, run.began_from_plan) == (200, "generations", False)
    assert drawn["Best plan · hybrid"][-1] == (200, pytest.approx(page.workspace.plan.total_cost))
    assert drawn["Best plan · published"][-1][0] == 200
    assert [generation for generation, _cost in drawn["Restart"]] == list(run.restarts) != []
    page.set("segmented_control", "Chart", "seconds")
    assert curves(page)["Best plan · hybrid"][-1][0] == run.history[-1].seconds
    assert curves(page.restart().visit("optimise"))["Best plan"][-1][1] == run.history[-1].best_cost


@pytest.mark.parametrize(
    ("label", "slip"),
    [
        ("Mutation", "6"),
        ("Mutation", ""),
        ("Population", "1"),
        ("Generations", "2.5"),
        ("Stall", "ten"),
        ("Seed", "-1"),
    ],
)
def test_a_slip_blocks_the_button_even_when_it_arrives_with_the_click(page, label, slip):
    page.widget("text_input", label).set_value(slip)
    page.press("Optimise")
    assert page.widget("button", "Optimise").disabled
    assert f"{label} must be" in page.text
    assert "A setting on the Optimise page is wrong" in page.visit("schedule").press("Optimise").text
    assert page.workspace.job is None


def test_effort_and_method_fill_only_the_fields_that_were_not_typed_in(page):
    page.set("text_input", "Mutation", "0,25").set("segmented_control", "Effort", "quick")
    usual = {"Population": "8", "Mutation": "0,25", "Seed": "0"}
    assert fields(page) == usual | {"Generations": "50", "Time limit (s)": "5", "Stall": ""}
    page.set("selectbox", "Method", "paper")
    assert fields(page) == usual | {"Generations": "200", "Time limit (s)": "", "Stall": "10"}
    assert "Your own values are kept: Population, Mutation." in page.text
    page.set("text_input", "Generations", "1.000").press("Optimise")
    assert page.workspace.plan.run.settings == {"population": 8, "generations": 1000, "mutation": 0.25, "stall": 10}
    assert fields(page.press("Use the usual values"))["Population"] == "100"


def test_the_published_algorithm_takes_one_press_and_only_offers_a_dearer_plan(page):
    better = page.press("Optimise").workspace.plan
    page.press("Run the published algorithm")
    published = solve(better.book, method="paper")
    assert page.workspace.plan is better
    assert page.metrics["Total cost"].replace("\\", "") == money(published.total_cost) != money(better.total_cost)
    assert "Run 2 · Not in use:** Published genetic algorithm" in page.text
    assert (fields(page)["Population"], fields(page)["Stall"]) == ("100", "10")
    page.set("multiselect", "Draw on the chart too", [1])
    assert curves(page)["Run 1"][-1][1] == pytest.approx(better.total_cost)
    assert page.press("Use this run's plan instead").workspace.plan.names == published.names
    assert page.press("Use its plan").workspace.plan.names == better.names


def test_a_second_run_starts_afresh_unless_asked_and_then_says_so(page):
    page.set("text_input", "Generations", "20").set("text_input", "Population", "100").press("Optimise")
    assert "The best plan came at the start" in page.text
    page.set("text_input", "Mutation", "0.3").press("Optimise")
    assert not page.workspace.results.runs.results[-1].plan.run.began_from_plan
    page.set("checkbox", "Start from the current plan", True).press("Optimise")
    assert "It began from an earlier plan, and found nothing better." in page.text
    assert "The best plan came" not in page.text


def test_the_published_algorithm_plans_several_lines(dashboard):
    by_due_date = dashboard.load("three_lines").workspace.plan
    plan = dashboard.visit("optimise").press("Run the published algorithm").workspace.plan
    assert (plan.run.method, plan.total_cost < by_due_date.total_cost) == ("paper", True)
    assert curves(dashboard)["Best plan"][-1][1] == pytest.approx(plan.total_cost)


def test_a_refused_method_is_blocked_and_the_plan_keeps_its_own_methods_name(dashboard):
    dashboard.load("three_lines").visit("optimise").set("selectbox", "Method", "mip")
    for page in (dashboard, dashboard.restart().visit("optimise")):
        assert page.widget("button", "Optimise").disabled
        assert "The method “mip”" in page.text
        assert "The plan in use:** Due-date order" in page.text


def test_an_adopted_what_if_shows_its_own_chart_and_a_plan_by_hand_none(page):
    workspace = page.press("Optimise").workspace
    tried = what_if(workspace.plan.book, Supposition(setup_ratio=500), generations=7, population=4).plan
    workspace.adopt(tried)
    assert curves(page.run())["Best plan"][-1][0] == 7
    assert "Generations run: 7," in page.text
    assert "costs that were tried in What if" in page.text
    workspace.set_plan(retime(tried.costing, tried.running))
    assert curves(page.run()) == {}
    assert "Generations run" not in page.text


def test_a_proof_with_a_safety_time_claims_nothing(dashboard):
    book = replace(dashboard.load("paper_15", method=None).workspace.costing.book, safety_time=8)
    dashboard.workspace.open_desk(Desk.holding("book", cost_book(book)))
    text = dashboard.visit("optimise").set("selectbox", "Method", "exact").press("Optimise").text
    assert "another plan may cost less" in text
    assert "no plan can be better" not in text
    assert "Proven optimal" not in text


def test_the_goal_and_the_timing_are_written_into_the_book(page):
    page.load("paper_15").run().set("segmented_control", "Goal", "on-time").set("segmented_control", "Timing", "early")
    assert ("The book has changed since" in page.text, page.metrics) == (True, {})
    book = page.set("number_input", "Days ahead", 3).workspace.costing.book
    assert (book.goal, book.timing, book.days_ahead) == ("on-time", "early", 3)
    assert page.set("number_input", "Days ahead", None).workspace.costing.book.days_ahead is None


def test_a_plan_that_is_changed_during_a_run_is_not_replaced(page):
    workspace = page.press("Optimise").workspace
    RunSettings(workspace.choices, "hybrid", 15).enter(generations=100_000, time_limit=None)
    session.searches().optimise(workspace)
    moved = edits.move(workspace.plan, workspace.plan.names[-1:], 0, 0.0)
    workspace.adopt(moved)
    while not (workspace.results.runs.live or workspace.job.finished.wait(0.01)):
        pass
    workspace.job.stop()
    assert "The plan was changed during this run" in page.run().text
    assert workspace.plan is moved


def test_the_saving_is_measured_against_due_date_order_or_the_planners_own_list(dashboard):
    # B then A is on time. As listed, B is 2 hours late.
    listed = planned(order("A", 4), order("B", 2))
    dashboard.workspace.open_desk(Desk.holding("book", listed.costing), solve(listed.book, method="as-listed"))
    assert dashboard.visit("optimise").metrics["Saving"] == "–"
    dashboard.set("segmented_control", "Saving against", "as-listed")
    assert dashboard.metrics["Saving against your list"] == "0%"
    assert dashboard.press("Optimise").metrics["Saving against your list"] == "100%"


def test_a_study_gives_what_solve_does_and_its_best_setting_is_adopted(page):
    page.set("segmented_control", "Task", "tune").set("selectbox", "Method", "paper")
    page.set("text_input", "Seeds", "0")
    assert page.widget("button", "Run the study").disabled
    page.set("text_input", "Seeds", "3").set("multiselect", "Mutation", ["0", "0.9"]).press("Run the study")
    book = page.workspace.costing.book
    means = [
        sum(solve(book, method="paper", mutation=mutation, seed=seed).total_cost for seed in range(3)) / 3
        for mutation in (0, 0.9)
    ]
    assert page.app.dataframe[0].value["Mean cost"].tolist() == pytest.approx(means, abs=0.01)
    assert page.workspace.plan is None
    run = page.press("Adopt this setting").press("Optimise").workspace.plan.run
    best = (0, 0.9)[means.index(min(means))]
    assert (run.method, run.settings) == (
        "paper",
        {"population": 100, "generations": 200, "mutation": best, "stall": 10},
    )
