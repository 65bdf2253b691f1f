"""Retakes the manual's pictures: `python -m tests.browser.screenshots`."""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from bspet_core.language import _, speaking

from .driver import QUIET, Planner, find_chromium, serving

IMAGES = Path(__file__).parents[2] / "docs" / "images"


def tour(planner, language):
    def take(name):
        planner.page.mouse.move(5, 760)
        planner.page.wait_for_timeout(1000)
        planner.page.screenshot(path=IMAGES / f"{name}_{language}.png")

    planner.arrive().press(_("Three lines"))
    take("orders")
    planner.plan(_("Optimise"), _("See the schedule"))
    planner.gantt().locator(".lane .bar").first.wait_for()
    take("schedule")
    planner.gantt().locator("[data-list=late] .item").first.click()
    planner.gantt().locator(".chance[data-known]").wait_for()
    take("order")
    planner.visit("what_if")
    planner.main.get_by_role("slider").nth(1).press("End")
    planner.bars("gantt-new")
    take("what_if")


if __name__ == "__main__":
    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as home,
        serving(Path(home)) as (address, _server),
    ):
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET)
        for language in ("en", "es"):
            with speaking(language):
                tour(Planner(browser, address, locale=language), language)
