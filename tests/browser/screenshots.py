"""Retakes the guides' pictures: `python -m tests.browser.screenshots`."""

import tempfile
from datetime import timedelta
from io import BytesIO
from pathlib import Path

import openpyxl
from PIL import Image
from playwright.sync_api import sync_playwright

from bspet_core.language import _, current_language, speaking

from ..files import SAMPLES, named, xlsx
from .driver import QUIET, Planner, find_chromium, serving

IMAGES = Path(__file__).parents[2] / "docs" / "images"
WIDTH, HEIGHT = 1366, 768


def tuesdays_export():
    """Since Monday, 4101 and 4102 have shipped, 4140 is cancelled, two orders have changed and two are new."""
    headers, *rows = openpyxl.load_workbook(SAMPLES / "three_lines.xlsx")["Orders"].values
    orders = {str(row[0]): dict(zip(headers, row, strict=True)) for row in rows}
    for name in ("4101", "4102", "4140"):
        del orders[name]
    orders["4126"]["Quantity"] += 600
    orders["4150"]["Due"] -= timedelta(days=2)
    orders |= {new: orders[like] | {"Order": new} for new, like in (("4171", "4155"), ("4172", "4163"))}
    columns = ["Order", "Product", "Quantity", "Due", "Customer"]
    table = [columns, *([order[column] for column in columns] for order in orders.values())]
    return named(xlsx(table).getvalue(), f"{_('Orders')} 2027-06-08.xlsx")


def take(planner, name, height=HEIGHT):
    page = planner.page
    page.set_viewport_size({"width": WIDTH, "height": height})
    planner.main.evaluate("main => main.scrollTo(0, 0)")
    page.mouse.move(WIDTH - 60, 5)
    page.wait_for_timeout(1500)
    picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(IMAGES / f"{name}_{current_language()}.png", optimize=True)
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})


def open_board(planner, sample):
    planner.context.clear_cookies()
    planner.arrive().press(_(sample))
    planner.plan(_("Optimise"), _("See the schedule"))
    planner.gantt().locator(".lane .bar").first.wait_for()


def tour(planner):
    planner.arrive().upload(SAMPLES / "paper_60.xlsx")
    planner.visit("optimise")
    planner.press(_("Optimise"))
    planner.button(_("See the schedule")).wait_for()
    planner.settle()
    take(planner, "optimise", 810)

    open_board(planner, "Three lines")
    take(planner, "schedule")

    planner.visit("orders")
    planner.press(_("Lines"))
    take(planner, "plant", 960)

    planner.visit("replan")
    planner.upload(tuesdays_export())
    planner.button(_("Use the optimised plan")).wait_for()
    take(planner, "morning", 1060)
    planner.press(_("Remove the export"))

    planner.visit("rush")
    planner.choose(_("Product"), "Mango")
    planner.fill(_("Quantity"), 1500)
    planner.press(_("Find dates"))
    take(planner, "promise", 780)
    planner.press(_("Accept with the date wanted"))

    planner.visit("replan")
    planner.press(_("The line stopped…"))
    planner.choose(_("Line"), "Line 2")
    planner.type_hour(_("Stopped from"), 13)
    planner.type_hour(_("Stopped until"), 20)
    planner.button(_("Use the optimised plan")).wait_for()
    take(planner, "breakdown", 890)


def steps_and_tools(planner):
    open_board(planner, "Make and pack")
    planner.gantt().get_by_role("searchbox").fill("7210")
    planner.gantt().locator("button.item").click()
    planner.settle()
    take(planner, "steps")
    open_board(planner, "Presses and moulds")
    take(planner, "tools")


if __name__ == "__main__":
    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as home,
        serving(Path(home)) as (address, _server),
    ):
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET)
        for language in ("en", "es"):
            with speaking(language):
                tour(planner := Planner(browser, address, locale=language))
                steps_and_tools(planner)
