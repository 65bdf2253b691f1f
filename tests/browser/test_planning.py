"""Upload, optimise, schedule, export."""

import openpyxl
from playwright.sync_api import expect

from bspet_core import read_order_book
from bspet_core.language import short_number

from ..files import SAMPLES, xlsx
from .books import HEADERS, alternating, generated
from .driver import PAGES


def start_long_search(planner, book):
    planner.upload(book)
    planner.visit("optimise")
    planner.press("Thorough")
    planner.press("Optimise")


def wait_for_generation_after(planner, generation):
    drawn = "document.querySelector('.st-key-convergence .js-plotly-plot')?.data?.[0].x.at(-1)"
    return planner.page.wait_for_function(f"{drawn} > {generation} && {drawn}").json_value()


def test_from_upload_to_export(planner, tmp_path):
    start_long_search(planner, book := generated(150))
    wait_for_generation_after(planner, wait_for_generation_after(planner, 0))
    planner.press("Stop")
    planner.press("See the schedule")
    shown, cost = planner.bars(), planner.metric("Total cost").inner_text()
    planner.visit("export")
    export = planner.download("Download the plan", tmp_path)

    workbook = openpyxl.load_workbook(export)
    assert {"Summary", "Schedule", "Lots", "Blocks", "Late orders", "Gantt", "Orders"} <= set(workbook.sheetnames)
    assert [cell.value for cell in workbook["Schedule"]["B"][1:]] == shown
    assert (len(shown), short_number(dict(workbook["Summary"].values)["Total cost"])) == (150, cost)
    assert read_order_book(export) == read_order_book(book)

    planner.visit("orders")
    planner.press_text("Load other orders")
    planner.upload(export)
    planner.visit("schedule")
    assert planner.bars() == shown


def test_three_clicks_lead_to_a_samples_gantt(planner):
    for label in ("Paint plant", "Optimise", "See the schedule"):
        planner.press(label)
    assert len(planner.bars()) == 62
    shading = planner.chart("gantt").locator(".shapelayer path")
    assert shading.get_attribute("d").count("Z") > 20
    planner.press_text("Hide non-working time")
    expect(shading).to_have_count(0)
    planner.choose("Period", "Week of 2027-04-26")
    assert 10 < len(planner.bars()) < 40


def test_a_refresh_keeps_the_book_the_search_and_the_plan(planner):
    start_long_search(planner, generated(150))
    generation = wait_for_generation_after(planner, 0)
    planner.page.reload()
    wait_for_generation_after(planner, generation)
    planner.press("Stop")
    planner.press("See the schedule")
    before = planner.bars()
    planner.page.reload()
    assert planner.bars() == before


def test_edits_outlast_a_change_of_page_and_mark_the_plan_out_of_date(planner):
    planner.upload(alternating())
    planner.plan()
    planner.visit("orders")
    for row, name in enumerate(["first", "second"]):
        planner.type_in_grid(120, row, name)
    planner.visit("schedule")
    planner.sees("out of date")
    planner.plan("Optimise again")
    assert planner.bars() == ["first", "second", "C", "D"]


def test_only_a_proof_is_called_optimal(planner):
    planner.upload(alternating())
    planner.plan()
    expect(planner.main.get_by_text("Proven optimal")).to_have_count(0)
    planner.visit("optimise")
    planner.choose("Method", "Proof for small books")
    planner.press("Optimise")
    planner.sees("Proven optimal")
    expect(planner.metric("Total cost")).to_have_text("30")


def test_both_algorithms_on_one_chart(planner):
    planner.upload(SAMPLES / "paper_30.xlsx")
    planner.visit("optimise")
    planner.press_text("Draw the published algorithm too")
    planner.press("Optimise")
    planner.button("See the schedule").wait_for()
    best = planner.chart("convergence").evaluate("chart => chart.data.map(trace => [trace.name, trace.y.at(-1)])")
    paper, hybrid = (dict(best)[f"Best plan · {name} genetic algorithm"] for name in ("Published", "Hybrid"))
    assert hybrid < paper < dict(best)["Due-date order"]


def test_the_planners_text_stays_text(planner):
    texts = ["=1+1", "<b>x</b>", "A*1*B", "![a](b)", "<img src=b>", ":red[x]"]
    orders = [[text, text, 1, 2, 1, 1] for text in texts]
    planner.upload(
        xlsx([HEADERS, *orders], lambda book: [setattr(cell, "data_type", "s") for cell in book.active[2][:2]])
    )
    planner.plan()
    expect(planner.chart("gantt").locator(".ytick")).to_have_text(
        ["Block", *sorted(texts, key=lambda text: (text == "=1+1", text.casefold()))]
    )
    planner.visit("late")
    assert sorted(planner.main.locator("strong").all_inner_texts()) == sorted(texts)
    expect(planner.main.locator("img, em")).to_have_count(0)


def test_every_page_opens_in_spanish_with_no_book_and_with_one_order(arrive):
    planner = arrive("schedule", "es-CO")
    planner.sees("Ir a Pedidos")
    for page in [*PAGES[1:], "orders"]:
        planner.visit(page)
    planner.upload(xlsx([["Due", "Processing time"], ["2030-01-15", 3]]))
    planner.plan("Optimizar", "Ver el programa")
    assert len(planner.bars()) == 1
    for page in PAGES:
        planner.visit(page)


def test_spanish_reaches_errors_and_workbooks_and_can_be_left(arrive, tmp_path):
    planner = arrive(locale="es-CO")
    assert "Pedidos" in openpyxl.load_workbook(planner.download("Plantilla", tmp_path)).sheetnames
    planner.upload(xlsx([["Entrega", "Duración"], [5, "pronto"]]))
    planner.sees("Celdas que no se pueden leer: 1")
    planner.press_text("Cargar otros pedidos")
    planner.upload(SAMPLES / "planta_salsas.xlsx")
    planner.plan("Optimizar", "Ver el programa")
    planner.visit("export")
    assert "Programa" in openpyxl.load_workbook(planner.download("Descargar el plan", tmp_path)).sheetnames
    planner.press("English")
    planner.page.reload()
    planner.sees("Download the plan")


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
