"""The run sheet and the export's Gantt, as they print."""

import io
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, time
from itertools import pairwise

import numpy as np
import openpyxl
import pytest

from bspet_core import generate_book, replan
from bspet_core.colours import product_colours
from bspet_core.decisions.replanning.news import STILL_OPEN, News
from bspet_core.decisions.replanning.review import review
from bspet_core.decisions.replanning.wording import describe
from bspet_core.language import speaking
from bspet_core.model.book import Order, OrderBook, Product, Stock
from bspet_core.model.calendar import HOUR, Calendar, Downtime, Overtime, Shift
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line
from bspet_core.sequencer import due_date_plan
from bspet_core.workbooks.writing import gantt_weeks, plan_sheets, run_sheet
from bspet_core.workbooks.writing.day_pages import day_pages, today, work_days
from bspet_core.workbooks.writing.export import plan_workbook
from bspet_core.workbooks.writing.run_sheet import day_pages_html
from sample_data.make_samples import juice_plant
from tests.files import march


def shifts(*hours, days=range(5)):
    return tuple(Shift(day, time(opens), time(closes)) for day in days for opens, closes in hours)


def plan_of(work, calendar=None, **facts):
    """Each order is a quantity and its hours. All are overdue, so they run at once from Monday 2 March."""
    orders = tuple(
        Order(f"O{number}", "P", march(1), float(quantity), float(hours), "Acme")
        for number, (quantity, hours) in enumerate(work, 1)
    )
    calendar = calendar or Calendar(shifts((8, 16)))
    return due_date_plan(cost_book(OrderBook(orders, calendar=calendar, start=march(2, 0), **facts)))


def made(plan):
    return [
        (page.day.day, f"{piece.start:%H:%M}-{piece.end:%H:%M}", piece.quantity)
        for page in day_pages(plan)
        for piece in page.pieces
    ]


def printed(plan, title, book_name=""):
    """The sheet, and the rows of each of its printed pages."""
    sheet = openpyxl.load_workbook(io.BytesIO(plan_workbook(plan, book_name)))[title]
    area = sheet[sheet.print_area.split("!")[1].replace("$", "")]
    edges = [area[0][0].row - 1, *(edge.id for edge in sheet.row_breaks.brk), area[-1][0].row]
    return sheet, [[row for row in area if first < row[0].row <= last] for first, last in pairwise(edges)]


def texts(page):
    return [cell.value for row in page for cell in row if isinstance(cell.value, str)]


@pytest.fixture(scope="module")
def juices():
    book = juice_plant()
    return due_date_plan(cost_book(replace(book, orders=book.orders[:36])))


def test_a_whole_order_is_made_in_whole_units_that_add_up():
    assert made(plan_of([(1000, 18)])) == [(2, "08:00-16:00", 444), (3, "08:00-16:00", 444), (4, "08:00-10:00", 112)]


def test_batches_are_whole_too():
    plan = plan_of([(1000, 9)], products=(Product("P", max_batch=400.0),))
    assert [quantity for _day, _hours, quantity in made(plan)] == [333, 334, 222, 111]


@pytest.mark.parametrize(("quantity", "most"), [(250, 100.0), (325, 200.0), (1003, 150.0), (997, None)])
def test_each_days_page_adds_up_to_what_the_next_replan_shows(quantity, most):
    lines = (Line("L1"), Line("L2"))
    plan, so_far = plan_of([(quantity, 67.3)], lines=lines, products=(Product("P", max_batch=most),)), 0
    for day in (2, 3, 4):
        so_far += sum(units for on, _hours, units in made(plan) if on == day)
        (entry,) = review(plan, News(march(day + 1, 0))).entries
        assert f" {so_far:.0f} of " in describe(entry, STILL_OPEN, 0)
        plan = replan(plan, start=march(day + 1, 0), keep_sequence=True)
        left = [row[3] for row in plan_sheets.schedule(plan).rows]
        assert (sum(left), [units % 1 for units in left]) == (quantity - so_far, [0] * len(left))


def test_an_order_that_is_not_whole_keeps_its_decimals():
    assert [quantity for _day, _hours, quantity in made(plan_of([(2.505, 12)]))] == [1.67, 0.835]


@pytest.mark.parametrize("seed", range(8))
def test_the_pages_hold_every_unit_and_hour_once(seed):
    draw = np.random.default_rng(seed)
    lines = (
        Line("Days", shifts=shifts((6, 14), (12, 20)), overtime=(Overtime(march(6, 18), march(8, 3)),)),
        Line("Nights", shifts=shifts((22, 6)), downtime=(Downtime(march(4, 1), march(4, 3)),)),
        Line("Always"),
    )
    work = list(zip(draw.integers(1, 2000, 25).tolist(), draw.choice([0, 0.3, 8, 29.9], 25).tolist(), strict=True))
    plan = plan_of(work, Calendar(), lines=lines, products=(Product("P", max_batch=700.0),))
    pages, units, hours = day_pages(plan), Counter(), Counter()
    for page in pages:
        assert all(one.end <= other.start for one, other in pairwise(page.pieces))
        for piece in page.pieces:
            assert piece.quantity.is_integer()
            assert piece.period.opens <= piece.start <= piece.end <= piece.period.closes
            units[piece.step.task.order.name] += piece.quantity
            hours[piece.step.task.order.name] += (piece.end - piece.start) / HOUR
    for order in plan.book.orders:
        assert (units[order.name], hours[order.name]) == (order.quantity, pytest.approx(order.hours, abs=0.002))
    assert work_days(plan) == sorted({page.day for page in pages})


def test_a_night_shift_stays_on_one_page_across_its_break():
    nights = Calendar(shifts((22, 2)) + shifts((3, 6), days=range(1, 6)))
    assert made(plan_of([(80, 8)], nights)) == [(2, "22:00-02:00", 40), (2, "03:00-06:00", 30), (3, "22:00-23:00", 10)]


def test_downtime_and_overtime_are_on_the_page():
    stop, extra = Downtime(march(2, 10), march(2, 12), "Oil change"), Overtime(march(2, 15), march(2, 18))
    plan = plan_of([(80, 8)], Calendar(shifts((8, 16)), (stop,), overtime=(extra,)))
    assert made(plan) == [(2, "08:00-10:00", 20), (2, "12:00-16:00", 40), (2, "16:00-18:00", 20)]
    html = day_pages_html(plan, date(2026, 3, 2), "")
    assert html.index("08:00</td>") < html.index("Oil change") < html.index("overtime; part of 80")


def test_a_line_that_is_stopped_all_day_has_a_page_that_says_so(monkeypatch):
    monkeypatch.setattr(Calendar, "now", lambda _calendar: march(3, 9))
    plan = plan_of([(80, 9)], Calendar(shifts((8, 16)), (Downtime(march(2, 16), march(5, 10), "Gearbox"),)))
    assert [(page.day.day, len(page.pieces)) for page in day_pages(plan)] == [(2, 1), (3, 0), (4, 0), (5, 1)]
    assert "Gearbox; stopped until Thu 5 Mar 10:00" in day_pages_html(plan, today(plan), "")
    assert len(printed(plan, "Run sheet")[1]) == 4


def test_a_time_in_autumns_repeated_hour_says_which_it_is():
    order = Order("A", "P", datetime(2027, 10, 1), 1.0, 3.5)
    book = OrderBook((order,), calendar=Calendar(time_zone="Europe/Madrid"), start=datetime(2027, 10, 31))
    assert "the second 02:30, after the clocks go back" in day_pages_html(due_date_plan(cost_book(book)), None, "")


def test_a_line_named_like_markup_stays_text():
    plan = plan_of([(1, 1)], lines=(Line("<r>x</r>"),))
    assert "<r>x</r>" in [row[-1] for row in printed(plan, "Run sheet")[0].values]


@pytest.mark.parametrize(("now", "day"), [(march(1, 9), 2), (march(3, 5), 2), (march(3, 9), 3), (march(20, 9), 3)])
def test_today_is_the_day_of_the_running_shift_or_the_nearest(now, day, monkeypatch):
    monkeypatch.setattr(Calendar, "now", lambda _calendar: now)
    assert today(plan_of([(1, 12)], Calendar(shifts((22, 6))))) == date(2026, 3, day)


def test_the_run_sheet_prints_a_headed_page_for_each_line_and_day(juices, monkeypatch):
    monkeypatch.setattr(Calendar, "now", lambda _calendar: datetime(2027, 6, 7, 5, 40))
    _sheet, pages = printed(juices, "Run sheet", "Juices")
    assert [page[0][0].value for page in pages[:4]] == [
        "Line 1 · Mon 7 Jun 2027",
        "Line 2 · Mon 7 Jun 2027",
        "Line 3 · Mon 7 Jun 2027",
        "Line 1 · Tue 8 Jun 2027",
    ]
    assert len(pages) == len(day_pages(juices))
    for _title, issue, header, *rows in pages:
        assert issue[0].value == "Juices · issued Mon 7 Jun 2027 05:40"
        assert [cell.value for cell in header[-2:]] == ["Made", "Signature"]
        for row in (row for row in rows if row[3].value == "Make"):
            assert (row[1].number_format, row[2].number_format) == ("hh:mm", "hh:mm")
            assert (row[8].value, row[-2].value, row[-1].value) == (
                juices.step(row[5].value).order.customer,
                None,
                None,
            )
        assert {row[0].fill.fgColor.rgb for row in rows} <= {cell.fill.fgColor.rgb for cell in rows[-1]}  # the key


def test_a_long_day_goes_on_under_its_heading():
    _sheet, pages = printed(plan_of([(1, 0.25)] * 30), "Run sheet")
    assert [page[0][0].value for page in pages] == ["Mon 2 Mar 2026 (1/2)", "Mon 2 Mar 2026 (2/2)"]


def test_pages_beyond_excels_limit_are_listed_and_said_not_to_print(monkeypatch):
    monkeypatch.setattr(run_sheet, "MOST_PAGES", 2)
    sheet, pages = printed(plan_of([(40, 40)]), "Run sheet")
    assert len(pages) == 2
    assert "Only the first 2 pages are set to print." in texts(pages[0])
    assert sum(row[7] for row in sheet.values if row[4] == "Make") == 40


def test_a_numeric_book_is_printed_in_hours():
    plan = due_date_plan(cost_book(generate_book(8)))
    _sheet, (page,) = printed(plan, "Run sheet")
    assert [row[2].value for row in page if row[3].value == "Make"] == [step.end for step in plan.steps]
    assert (work_days(plan), today(plan)) == ([], None)
    assert "To (h)" in day_pages_html(plan, None, "")
    labels = {text.removeprefix("! ").split("\n")[0] for page in printed(plan, "Gantt")[1] for text in texts(page)}
    assert labels >= set(plan.names)


def test_a_broken_rule_is_on_every_page():
    book = plan_of([(1, 4), (1, 4), (1, 4)]).book
    book = replace(book, orders=(book.orders[0], replace(book.orders[1], latest_end=march(2, 13)), book.orders[2]))
    plan = due_date_plan(cost_book(book))
    _sheet, (monday, tuesday) = printed(plan, "Run sheet")
    assert monday[2][0].value == f"Rule broken: {plan.broken[0].sentence()}"
    assert tuesday[2][0].value.startswith("Rules broken elsewhere in this plan: 1.")
    assert "Rule broken: O2" in day_pages_html(plan, date(2026, 3, 2), "")


def test_a_days_web_page_has_only_that_day_and_keeps_text_as_text(juices):
    with speaking("es"):
        html = day_pages_html(juices, date(2027, 6, 8), "<script>")
    assert (html.count("<section>"), html.count("mar 8 jun 2027</h1>")) == (3, 3)
    assert "<script>" not in html
    assert "Firma" in html
    assert "There is nothing to make." in day_pages_html(juices, date(2027, 6, 13), "")


def test_the_gantt_prints_a_week_a_page_in_the_boards_colours(juices):
    _sheet, pages = printed(juices, "Gantt")
    assert [page[0][0].value for page in pages[:2]] == ["Week of Mon 7 Jun 2027", "Week of Mon 14 Jun 2027"]
    assert {"Mon 7 Jun", "Sun 13 Jun", "Line 3", "06:00", "Filler service"} <= set(texts(pages[0]))
    cells = [cell for page in pages for row in page for cell in row if cell.value]
    bars = {cell.value.split("\n")[0]: f"#{cell.fill.fgColor.rgb[2:]}" for cell in cells}
    colours = product_colours(juices.book)
    for step in juices.steps:
        assert bars["! " * (step.late_hours > 0) + step.order.name] == colours[step.order.product].upper()


def test_a_bar_lies_under_its_hours():
    sheet, _pages = printed(plan_of([(1, 2), (1, 3)]), "Gantt")
    column = {cell.value.split("\n")[0]: cell.column for row in sheet.rows for cell in row if cell.value}
    assert (column["! O1"], column["! O2"]) == (column["08:00"], column["10:00"])


def test_a_gantt_that_is_cut_short_says_so(juices, monkeypatch):
    monkeypatch.setattr(gantt_weeks, "MOST_WEEKS", 1)
    _sheet, (page,) = printed(juices, "Gantt")
    assert "the chart stops after" in page[0][0].value


def test_a_plan_that_is_all_from_stock_prints():
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(plan_of([(5, 1)], stock=(Stock("P", 9.0),)))))
    assert book["Run sheet"]["B2"].value == book["Gantt"]["A1"].value == "There is nothing to make."
    assert list(book["Already covered"].values)[1][3:7] == (5, 0, 5, 0)


@pytest.mark.parametrize(("told", "left"), [(83, [84, 83]), (167, [83]), (100, [67, 83])])
def test_a_count_taken_from_the_page_leaves_no_sliver_of_a_batch(told, left):
    plan = plan_of([(250, 12)], products=(Product("P", max_batch=100.0),))
    plan = replan(plan, start=march(3, 0), made={"O1": told}, keep_sequence=True)
    assert [row[3] for row in plan_sheets.schedule(plan).rows] == left
