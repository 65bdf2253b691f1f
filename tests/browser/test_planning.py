"""Upload, optimise, schedule, export."""

import re

import openpyxl
from playwright.sync_api import expect

from bspet_core import read_order_book
from bspet_core.phrases import money

from ..files import SAMPLES, xlsx
from .books import HEADERS, alternating, generated
from .driver import PAGES


def start_long_search(planner, book):
    planner.upload(book)
    planner.visit("optimise")
    planner.press("Thorough")
    planner.press("Optimise")


def wait_for_generation_after(planner, generation):
    traces = "document.querySelector('.st-key-convergence .js-plotly-plot')?.data"
    drawn = f"{traces}?.find(trace => trace.name.startsWith('Best plan'))?.x.at(-1)"
    return planner.page.wait_for_function(f"{drawn} > {generation} && {drawn}").json_value()


def test_from_upload_to_export(planner, tmp_path):
    start_long_search(planner, book := generated(150))
    wait_for_generation_after(planner, wait_for_generation_after(planner, 0))
    planner.sees(re.compile(r"generation \d+ of 2,000"))
    planner.press("Stop")
    planner.press("See the schedule")
    shown, cost = planner.bars(), planner.metric("Total cost").inner_text()
    planner.visit("export")
    export = planner.download("Download the plan", tmp_path)

    workbook = openpyxl.load_workbook(export)
    assert {"Summary", "Schedule", "Lots", "Blocks", "Late orders", "Gantt", "Orders"} <= set(workbook.sheetnames)
    assert [cell.value for cell in workbook["Schedule"]["B"][1:]] == shown
    assert (len(shown), money(dict(workbook["Summary"].values)["Total cost"])) == (150, cost)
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
    pauses = planner.gantt().locator(".lane .pauses")
    assert pauses.get_attribute("d").count("z") > 20
    folded = planner.bar("SO-1001").locator(".fill").bounding_box()["width"]
    planner.press_text("Hide non-working time")
    assert planner.bar("SO-1001").locator(".fill").bounding_box()["width"] < 0.8 * folded
    planner.press("Week")
    assert 10 < planner.gantt().locator(".lane .bar").count() < 40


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
    planner.press("Orders")
    for row, name in enumerate(["first", "second"]):
        planner.type_in_grid(120, row, name)
    expect(planner.page.get_by_test_id("stSidebar")).to_contain_text("The plan is out of date")
    planner.visit("schedule")
    planner.sees("out of date")
    planner.plan("Optimise again")
    assert planner.bars() == ["first", "second", "C", "D"]


def test_the_planners_text_stays_text(planner):
    texts = ["=1+1", "<b>x</b>", "A*1*B", "![a](b)", "<img src=b>", ":red[x]"]
    orders = [[text, text, 1, 2, 1, 1] for text in texts]
    planner.upload(
        xlsx([HEADERS, *orders], lambda book: [setattr(cell, "data_type", "s") for cell in book.active[2][:2]])
    )
    planner.plan()
    chart = planner.gantt()
    expect(chart.locator(".head .product")).to_have_text(
        sorted(texts, key=lambda text: (text == "=1+1", text.casefold()))
    )
    assert sorted(chart.locator("[data-list=late] b").all_inner_texts()) == sorted(texts)
    planner.bar("<img src=b>").hover()
    expect(chart.get_by_role("tooltip").locator("b")).to_have_text("<img src=b>")
    planner.pick("![a](b)")
    planner.press("Pin")
    expect(chart.get_by_role("status")).to_contain_text("![a](b)")
    planner.pick("<img src=b>")
    planner.press("Promise")
    planner.fill("Ready by", 1)
    planner.press("Promise it")
    planner.sees("<img src=b> ends")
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


def test_a_book_that_stock_covers_says_so_and_draws_no_empty_charts(planner):
    orders = [["Order", "Product", "Quantity", "Due", "Processing time"], ["A", "x", 10, 5, 1]]
    planner.upload(xlsx({"Orders": orders, "Stock": [["Product", "Quantity"], ["x", 10]]}))
    planner.press("Optimise")
    planner.sees("no plan can be better")
    expect(planner.main.get_by_test_id("stPlotlyChart")).to_have_count(0)
    planner.press("See the schedule")
    planner.sees("Nothing is left to make")
    expect(planner.gantt().locator("[data-list=stock] [data-item=A]")).to_be_visible()
    expect(planner.main.get_by_test_id("stPlotlyChart")).to_have_count(0)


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
