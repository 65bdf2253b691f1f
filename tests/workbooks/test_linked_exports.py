"""Exports of plans with steps, tools, days or no costs. Each plan is timed by hand, from Monday 2 March."""

import io
from dataclasses import replace
from datetime import date, time

import numpy as np
import openpyxl
import pytest

from bspet_core.decisions.exported import exported_plan
from bspet_core.language import speaking
from bspet_core.model.book import Order, OrderBook
from bspet_core.model.calendar import Calendar, Shift
from bspet_core.model.capacity import free_hours_by_week, gives_costs
from bspet_core.model.changeovers import FORBIDDEN, SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.model.plan import Plan
from bspet_core.model.plant import Line, Product, RouteStep
from bspet_core.model.run import Run
from bspet_core.model.schedule import Schedule
from bspet_core.workbooks.formats import read_bytes
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import read_grids
from bspet_core.workbooks.writing.export import plan_workbook
from bspet_core.workbooks.writing.run_sheet import day_pages_html
from bspet_core.workbooks.writing.sheet import Money
from bspet_core.workbooks.writing.summary_sheet import summary
from tests.files import march

from .test_export import records

DAYS = Calendar(tuple(Shift(day, time(8), time(16)) for day in range(5)))
AN_HOUR = SetupTable.of([("*", "*", 1.0)])


def timed(book, *lines):
    """Each line maps its tasks' names to the working hours at which they end."""
    costing = cost_book(replace(book, calendar=DAYS, start=march(2, 8)))
    schedules = [
        Schedule(
            costing, at, np.array([costing.index[name] for name in ends], np.int32), np.array([*ends.values()], float)
        )
        for at, ends in enumerate(lines)
    ]
    return Plan.of(schedules, Run("imported"))


def exported(plan):
    return openpyxl.load_workbook(io.BytesIO(plan_workbook(plan)))


def notes(workbook, task="Make"):
    rows = records(workbook["Run sheet"])
    return {(row["Order"], row["Line"]): row["Note"] for row in rows if row["Task"] == task}


@pytest.fixture(scope="module")
def mixed_and_filled():
    """A is mixed by 10:00 and may be filled from 13:00, but waits until 14:00. B was mixed earlier."""
    orders = (
        Order("A", "Soap", march(2, 15), 100.0, holding=1.0, tardiness=5.0, waiting=3.0, note="Truck <at> 10:00"),
        Order("B", "Soap", march(3, 0), 50.0, holding=0.0, tardiness=5.0, next_step="Fill"),
    )
    routes = (RouteStep("*", "Mix", ("Mixer",), hours=2.0, wait=3.0), RouteStep("*", "Fill", ("Filler",), 50.0))
    book = OrderBook(orders, lines=(Line("Mixer"), Line("Filler")), routes=routes)
    return timed(book, {"A@Mix": 2}, {"B@Fill": 1, "A@Fill": 8})


def test_the_schedule_has_a_row_for_each_step_and_its_costs_add_up(mixed_and_filled):
    workbook = exported(mixed_and_filled)
    rows = [(row["Order"], row["Step"], row["Waiting hours"], row["Cost"]) for row in records(workbook["Schedule"])]
    assert rows == [("A", "Mix", 0, 0), ("B", "Fill", 0, 0), ("A", "Fill", 1, 3 + 5)]
    figures = dict(workbook["Summary"].values)
    assert (figures["Total cost"], figures["Waiting cost"], figures["Orders"], figures["Late orders"]) == (8, 3, 2, 1)
    by_line = [
        (row["Total cost"], row["Waiting cost"], row["Late orders"]) for row in records(workbook["Figures by line"])
    ]
    assert by_line == [(0, 0, 0), (8, 3, 1), (8, 3, 1)]
    assert [(row["Order"], row["Note"]) for row in records(workbook["Late orders"])] == [("A", "Truck <at> 10:00")]


def test_a_run_sheet_says_where_each_job_comes_from_and_goes(mixed_and_filled):
    assert notes(exported(mixed_and_filled)) == {
        ("A", "Mixer"): "Truck <at> 10:00\nMix: then Fill on Filler, Mon 2 Mar 14:00",
        ("B", "Filler"): "Fill: after Mix, which is done; last step",
        ("A", "Filler"): "Truck <at> 10:00\nFill: from Mix on Mixer, ready Mon 2 Mar 13:00; last step\n1 h late",
    }
    assert "Truck &lt;at&gt; 10:00\nMix: then" in day_pages_html(mixed_and_filled, date(2026, 3, 2), "")


@pytest.mark.parametrize("language", ["en", "es"])
def test_an_export_reads_back_with_its_steps_and_their_times(mixed_and_filled, language):
    with speaking(language):
        reading = read_grids(read_bytes("plan.xlsx", plan_workbook(mixed_and_filled)), ReadOptions())
    again = exported_plan(reading.costing, reading.running, reading.ends)
    assert again.book == mixed_and_filled.book
    assert [(step.name, step.end) for step in again.steps] == [(step.name, step.end) for step in mixed_and_filled.steps]


def test_the_crew_has_every_changeover_in_time_order_and_run_sheets_name_the_tool():
    products = (Product("Lid", tool="M1"), Product("Cup", tool="M2"), Product("Tray"))
    orders = tuple(
        Order(name, product, march(9), hours=2.0)
        for name, product in zip("1234", ["Lid", "Cup", "Lid", "Tray"], strict=True)
    )
    lines = (Line("P1", current_product="Tray"), Line("P2", current_product="Cup"))
    book = OrderBook(orders, products, AN_HOUR, lines=lines, crews=1)
    plan = timed(book, {"1": 3, "2": 10}, {"4": 4, "3": 7})
    workbook, wanted = exported(plan), ("Start", "End", "Line", "From", "To", "Tool", "Tool to take off")
    assert [tuple(map(row.get, wanted)) for row in records(workbook["Crew sheet"])] == [
        (march(2, 8), march(2, 9), "P1", "Tray", "Lid", "M1", None),
        (march(2, 9), march(2, 10), "P2", "Cup", "Tray", None, "M2"),
        (march(2, 12), march(2, 13), "P2", "Tray", "Lid", "M1", None),
        (march(2, 15), march(2, 16), "P1", "Lid", "Cup", "M2", "M1"),
    ]
    assert notes(workbook)["2", "P1"] == notes(workbook, "Changeover")["2", "P1"] == "tool M2"
    reading = read_grids(read_bytes("plan.xlsx", plan_workbook(plan)), ReadOptions(strict=True))
    assert reading.book() == plan.book
    clash = exported(timed(book, {"1": 3, "2": 10}, {"3": 3, "4": 6}))
    assert {row["Rule"] for row in records(clash["Broken rules"])} == {"Tool", "Changeover crews"}
    assert "Crew sheet" not in exported(timed(OrderBook(orders[:1], setup_times=AN_HOUR), {"1": 3})).sheetnames


def test_days_late_are_those_that_are_paid_for():
    orders = (Order("1", "P", march(7, 0), 10.0, 2.0, tardiness=1.0),)  # due at the end of Friday
    book = OrderBook(orders, (Product("P", max_batch=5.0),), lateness="days")
    workbook = exported(timed(book, {"1#1": 41, "1#2": 49}))  # on Monday and on Tuesday
    assert [row["Days late"] for row in records(workbook["Schedule"])] == [3, 4]
    assert [row["Days late"] for row in records(workbook["Late orders"])] == [3, 4]
    assert dict(workbook["Summary"].values)["Days late"] == 4


def test_with_no_costs_the_summary_leads_with_lateness_changeovers_and_free_hours():
    orders = (Order("1", "P", march(4, 0), hours=30.0), Order("2", "Q", march(17, 0), hours=14.0))
    plan = timed(
        OrderBook(orders, setup_times=AN_HOUR, lines=(Line("A"), Line("B", available_from=march(4, 8)))),
        {"1": 30, "2": 48},
        {},
    )
    assert free_hours_by_week(plan).free.tolist() == [[3, 32, 40], [24, 40, 40]]
    rows = summary(plan).rows
    assert rows[:5] == [
        ["Late orders", 1],
        ["Late hours", 14],
        ["Changeovers", 1],
        ["Setup hours", 1],
        ["Free hours, week of Mon 2 Mar", 27],
    ]
    assert not any(isinstance(value, Money) or "Saving" in name for name, value in rows)


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({"products": (Product("not ordered", holding=1.0),)}, False),
        ({"setup_costs": SetupTable.of([("P", "Q", FORBIDDEN)])}, False),
        ({"products": (Product("P", tardiness=0.0),)}, True),
        ({"lines": (Line("A", running_cost=2.0),)}, True),
        ({"lines": (Line("A", setup_costs=AN_HOUR),)}, True),
    ],
)
def test_any_cost_of_the_plants_own_counts(facts, expected):
    assert gives_costs(OrderBook((Order("1", "P", 5.0, hours=1.0),), **facts)) == expected
