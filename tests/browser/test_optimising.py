"""The Optimise and Experiment pages."""

import openpyxl
from playwright.sync_api import expect

from ..files import SAMPLES, xlsx
from .books import HEADERS, alternating


def test_the_goal_trades_cost_for_fewer_late_orders_and_only_a_proof_is_called_optimal(planner):
    # The long order first makes all three a little late. Last, it alone is late, and dearly.
    planner.upload(xlsx({"Orders": [HEADERS, ["L", "x", 3, 4, 0, 9], ["M", "x", 2, 1, 0, 1], ["N", "x", 2, 1, 0, 1]]}))
    planner.plan()
    planner.visit("optimise")
    expect(planner.metric("Late orders")).to_have_text("3")
    planner.press("Fewest late orders")
    planner.press("Optimise")
    expect(planner.metric("Late orders")).to_have_text("1")
    planner.sees("Run 2 · The plan in use")
    planner.visit("orders")
    planner.upload(alternating())
    planner.plan()
    planner.visit("optimise")
    expect(planner.main.get_by_text("Proven optimal")).to_have_count(0)
    planner.choose("Method", "Proof for small books")
    planner.press("Optimise")
    planner.sees("Proven optimal")
    expect(planner.metric("Total cost")).to_have_text("30.00")


def test_200_generations_are_watched_and_the_mutation_is_tuned_and_adopted(planner, tmp_path):
    def drawn(key):
        planner.settle()
        return dict(planner.chart(key).evaluate("chart => chart.data.map(trace => [trace.name, [trace.x, trace.y]])"))

    planner.upload(SAMPLES / "paper_60.xlsx")
    planner.visit("optimise")
    planner.fill("Mutation", 6)
    expect(planner.button("Optimise")).to_be_disabled()
    planner.fill("Mutation", "0.6")
    planner.fill("Time limit (s)", "")
    planner.press("Optimise")
    planner.sees("Generations run: 200,")
    lines = drawn("convergence")
    (generations, hybrid), (_generations, published) = lines["Best plan · hybrid"], lines["Best plan · published"]
    assert generations == list(range(201))
    assert hybrid[-1] < published[-1] < lines["Due-date order"][1][0]

    planner.press("Tune the parameters")
    planner.choose("Method", "Published genetic algorithm")
    planner.main.get_by_role("combobox", name="Mutation").press_sequentially("0,45")
    planner.page.get_by_role("option", name="0,45").click()
    planner.page.keyboard.press("Escape")
    planner.sees("Runs in all: 20.")
    planner.press("Run the study")
    workbook = openpyxl.load_workbook(planner.download("Export the study", tmp_path))
    headers, *rows = workbook.worksheets[0].values
    best = min(rows, key=lambda row: row[headers.index("Mean cost")])[headers.index("Mutation")]
    assert len(drawn("tuning")) == len(rows) == 4
    planner.press("Adopt this setting")
    expect(planner.main.get_by_label("Mutation", exact=True)).to_have_value(str(best))
    planner.press("Optimise")
    planner.sees("The plan in use is better")
    planner.sees(f"Mutation {best}")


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
