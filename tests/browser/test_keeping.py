"""No work is lost: to a killed server, a change of page or language, or the passing of versions."""

import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from playwright.sync_api import expect

from bspet_core import read_order_book, solve
from bspet_core.decisions.comparing import moved
from bspet_core.phrases import money
from bspet_core.sequencer import retime
from bspet_core.storage.store import Store
from tests.files import delimited
from tests.storage.books import whole_book

from .books import HEADERS, alternating, generated

RELEASED = Path(__file__).parent.parent / "released"
PROCESSING_TIME = 510  # pixels from the left of the orders grid


def field(planner, label):
    return planner.main.get_by_label(label, exact=True)


def click_by_hand(planner, target):
    """Straight from a field, with no Enter. What was typed is sent while the mouse button is down."""
    target.click(delay=100)
    planner.settle()


def is_offered_work(planner):
    return planner.main.locator(".st-key-resume").count() > 0


def test_work_survives_a_killed_server_and_is_offered_to_its_own_browser_only(own_server):
    planner = own_server.arrive()
    assert not is_offered_work(planner)
    planner.upload(alternating())
    planner.plan()
    planner.move("A", 16)
    assert planner.bars() == list("BCDA")
    planner.visit("saved")
    field(planner, "Plan name").fill("half a na")
    click_by_hand(planner, planner.page.get_by_role("link", name="1 · Orders"))
    planner.press_text("Load other orders")
    planner.upload(generated(7))
    address = planner.page.url
    stranger = own_server.arrive()
    assert not is_offered_work(stranger)
    stranger.upload(generated(4))

    own_server.kill()
    own_server.start()
    expect(stranger.page.locator("[data-test-connection-state=CONNECTED]")).to_be_attached()
    stranger.settle()
    stranger.visit("optimise")  # a tab that was left open carries on
    expect(stranger.page.get_by_test_id("stSidebar")).to_contain_text("book4")
    stranger.arrive()
    expect(stranger.main.locator(".st-key-resume")).to_contain_text("book4")
    expect(stranger.main.locator(".st-key-resume")).not_to_contain_text("book7")
    planner.arrive()
    expect(planner.main.locator(".st-key-resume")).to_contain_text("book7")
    planner.press("Continue")
    assert planner.page.url == address
    planner.press("Undo")
    planner.visit("schedule")
    assert planner.bars() == list("BCDA")
    planner.visit("saved")
    expect(field(planner, "Plan name")).to_have_value("half a na")
    field(planner, "Plan name").fill("medio nom")
    click_by_hand(planner, planner.button("Español"))
    expect(field(planner, "Nombre del plan")).to_have_value("medio nom")

    planner.arrive()
    planner.press("Discard")
    planner.press("Discard this work for good")
    assert not is_offered_work(planner)
    stranger.page.goto(address)
    stranger.sees("Load your orders")


def restart(server, planner):
    """The tab stays open, and reconnects by itself."""
    server.kill()
    expect(planner.page.locator("[data-test-connection-state=CONNECTED]")).not_to_be_attached()
    server.start()
    expect(planner.page.locator("[data-test-connection-state=CONNECTED]")).to_be_attached()
    planner.settle()


def test_the_first_input_after_a_restart_holds_and_an_export_dropped_on_orders_keeps_the_plan(own_server):
    planner = own_server.arrive()
    planner.upload(alternating())
    planner.press("Orders")
    planner.type_in_grid(PROCESSING_TIME, 0, 3)
    expect(planner.metric("Hours of work")).to_have_text("15")
    restart(own_server, planner)
    planner.type_in_grid(PROCESSING_TIME, 1, 2)
    expect(planner.metric("Hours of work")).to_have_text("13")

    planner.plan()
    planner.move("D", 30)
    planner.visit("orders")
    planner.press_text("Load other orders")
    restart(own_server, planner)
    planner.upload(delimited([HEADERS, ["C", "x", 12, 4, 1, 5], ["D", "y", 16, 4, 1, 5], ["E", "y", 40, 4, 1, 5]]))
    planner.sees("Is “export” today's export?")
    planner.press("Yes, replan with it")
    planner.fill("Hours that have passed", 2)
    planner.press("Keep the sequence")
    assert planner.bars() == list("CDE")
    expect(planner.bar("D")).to_have_attribute("data-pinned", re.compile(".*"))


def test_a_disk_that_fails_is_told_once_and_planning_goes_on(server, arrive):
    (work := server[1] / "work.sqlite").unlink(missing_ok=True)
    work.mkdir()
    try:
        planner = arrive()
        planner.upload(generated(5))
        planner.plan()
        for page in ("saved", "orders"):
            planner.visit(page)
        expect(planner.page.get_by_test_id("stToast")).to_have_count(1)
        expect(planner.page.get_by_test_id("stToast")).to_contain_text("Your work is not being saved.")
        expect(planner.page.get_by_test_id("stSidebar")).to_contain_text("Your work is not being saved.")
    finally:
        work.rmdir()


def test_plans_of_several_lines_are_shared_compared_exported_reopened_and_deleted(server, arrive, tmp_path):
    first = solve(whole_book(), method="due-date")
    second = retime(first.costing, {line: names[::-1] for line, names in first.running.items()})
    Store(server[1] / "bspet.sqlite").save_plan("first", first)
    Store(server[1] / "bspet.sqlite").save_plan("second", second)

    planner = arrive(path="saved")
    planner.choose("Plan", "#1 first")
    planner.choose("Compare with", "#2 second")
    expect(planner.metric("Total cost")).to_have_text(f"{money(first.total_cost)} → {money(second.total_cost)}")
    assert (planner.bars("gantt-old"), planner.bars("gantt-new")) == (first.names, second.names)
    assert set(planner.marked("gantt-new")) == moved(first, second) != set()
    assert read_order_book(planner.download("Export", tmp_path)).orders == first.book.orders
    planner.press("Open this plan")
    assert planner.bars_by_line() == first.running
    planner.visit("saved")
    planner.fill("Plan name", "mine")
    planner.press("Save the plan")
    expect(planner.main.get_by_role("combobox", name="Plan", exact=True)).to_have_value(re.compile("#3 mine"))
    for _plan in range(3):
        planner.press("Delete")
        planner.press("Delete this plan for good")
    planner.sees("No plan has been saved yet.")


def test_a_format_1_plan_that_no_longer_matches_its_cost_says_so(server, arrive):
    path = shutil.copyfile(RELEASED / "v1.sqlite", server[1] / "bspet.sqlite")
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute("UPDATE plans SET total_cost = 0")
    planner = arrive(path="saved")
    expect(planner.main.get_by_test_id("stAlert")).to_contain_text("its cost was 0.00")
    planner.press("Open this plan")
    planner.sees("no longer matches what was saved")
