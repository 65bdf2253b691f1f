"""The Optimise and Experiment pages."""

import openpyxl
from playwright.sync_api import expect

from ..files import SAMPLES, xlsx
from .books import HEADERS, alternating


def test_the_goal_trades_cost_for_fewer_late_orders_and_only_a_proof_is_called_optimal(planner):
    # The long order first makes all three a little late. Last, it alone is late, and dearly.
    planner.upload(xlsx({"Orders": [HEADERS, ["L", "x", 3, 4, 0, 9], ["A", "x", 2, 1, 0, 1], ["B", "x", 2, 1, 0, 1]]}))
    planner.plan()
    planner.visit("optimise")
    expect(planner.metric("Late orders")).to_have_text("3")
    planner.press("Fewest late orders")
    planner.press("Optimise")
    expect(planner.metric("Late orders")).to_have_text("1")
    planner.sees("The search stopped")
    planner.visit("orders")
    planner.upload(alternating())
    planner.plan()
    planner.visit("optimise")
    expect(planner.main.get_by_text("Proven optimal")).to_have_count(0)
    planner.press_text("More settings")
    planner.choose("Method", "Proof for small books")
    planner.press("Optimise")
    planner.sees("Proven optimal")
    expect(planner.metric("Total cost")).to_have_text("30.00")


def test_both_algorithms_on_one_chart(planner):
    planner.upload(SAMPLES / "paper_30.xlsx")
    planner.visit("optimise")
    planner.press_text("More settings")
    planner.press_text("Draw the published algorithm too")
    planner.press("Optimise")
    planner.button("See the schedule").wait_for()
    lines = dict(planner.chart("convergence").evaluate("chart => chart.data.map(trace => [trace.name, trace.y])"))
    paper, hybrid = (lines[f"Best plan · {name} genetic algorithm"] for name in ("Published", "Hybrid"))
    assert hybrid[-1] < paper[-1] < lines["Due-date order"][0] == hybrid[0]


def test_the_experiment_and_the_generator(planner, tmp_path):
    planner.visit("experiment")
    planner.fill("Seconds for the exact model, a book", 1)
    planner.fill("Runs of each algorithm, a book", 2)
    for label in ("30", "60", "Run the experiment"):
        planner.press(label)
    assert len(openpyxl.load_workbook(planner.download("Export the results", tmp_path)).sheetnames) >= 4
    expect(planner.main.locator(".js-plotly-plot")).to_have_count(3)
    planner.press("Generate a book")
    planner.fill("Orders", 17)
    planner.press("Generate and open")
    expect(planner.metric("Orders")).to_have_text("17")
