"""Each folder of order_files/ is a kind of file that was once misread. Every answer here is one that is offered."""

from dataclasses import replace
from datetime import datetime, time
from pathlib import Path

import pytest

from bspet_core import read_order_book, solve, write_plan
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import read_grids
from bspet_core.workbooks.reading.sources import load_grids
from bspet_core.workbooks.reading.summary import summarise
from tests.workbooks.sketches import changeover, flags, hours, names, questions

FILES = Path(__file__).parent / "order_files"
MARCH, JANUARY = datetime(2027, 3, 1), datetime(2027, 1, 1)


def read(case, options):
    return read_grids(load_grids(sorted((FILES / case).iterdir())), options)


def answered(case, *choices, start=MARCH):
    """The strict reading, once each question has had one of `choices`, or else its first. Also the answers given."""
    options, given = ReadOptions(start=start, strict=True), []
    while asked := questions(reading := read(case, options)):
        for question in asked:
            choice = next((choice for choice in choices if choice in question.choices), question.choices[0])
            options = options.answering(question.option, question.subject, choice)
            assert f"{question.subject}={choice}" not in given
            given.append(f"{question.subject}={choice}")
    assert reading.problems == ()
    return reading.costing, given


def planned(costing):
    return solve(replace(costing.book, timing="early"), method="due-date")


@pytest.mark.parametrize(
    ("case", "expected", "answers"),
    [
        ("rate_offered_as_time", [{"Press 1": 3}, {"Press 2": 2}, {"Press 1": 6}], 2),
        ("hours_per_base_quantity", [24, 2], 1),
        ("lines_column_in_stock", [{"West": 20}] * 2, 1),
        ("availability_unread", [{"P1": 12}, {"P2": 5}], 2),
        ("rates_corner_says_line", [{"Line A": 2, "Line B": 4}, {"Line A": 3, "Line B": 2}], 0),
        ("sales_order_taken_for_work_order", [{"L1": 4}, {"L2": 3}, {"L1": 5}, {"L2": 2}, {"L1": 6}, {"L2": 1}], 2),
        ("dated_headers_with_weekday", [2, 1, 4], 0),
        ("repeated_title_as_header", [4, 6, 2], 5),
        ("batch_time_with_max_batch", [1, 1], 0),
        ("stock_blocked", [8], 1),
        ("scrap", [12.5], 1),
        ("html_title_unit", [2], 1),
        ("html_headings", [{"K1": 2}, {"K1": 2}, {"K2": 2}], 0),
        ("html_caption", [2], 0),
        ("html_hidden_span", [2], 0),
        ("html_link_first", [2], 0),
        ("html_nested_cell", [2], 0),
        ("xml2003_external_link", [2], 0),
        ("html_two_tables", [10], 0),
        ("mht_sheet_names", [6], 0),
    ],
)
def test_hours(case, expected, answers):
    costing, given = answered(case)
    assert (hours(costing), len(given)) == (expected, answers)


def test_a_square_beside_setup_times_names_both():
    (doubt,) = read("setup_factor_square", ReadOptions(start=MARCH)).doubts
    assert (doubt.sheet, "“Setup time (min)” of “Products”" in doubt.cause) == ("Factors", True)
    readings = (answered("setup_factor_square", role)[0] for role in ("ignore", "setup_times"))
    assert [changeover(costing, "Pin", "Cam") for costing in readings] == [4, 0.5]


def test_one_sheet_gives_the_lines_and_their_downtime():
    east, west = answered("lines_sheet_as_products")[0].book.lines
    assert [(line.name, line.rate, line.current_product) for line in (east, west)] == [
        ("East", 10, "Wax"),
        ("West", 5, "Gum"),
    ]
    assert ([(stop.start, stop.end.day) for stop in east.downtime], west.downtime) == ([(MARCH, 3)], ())


def test_orders_with_no_due_header_are_still_the_orders():
    costing, given = answered("orders_read_as_products")
    assert (given, hours(costing)) == (["due=Fecha Fin"], [{"T1": 3}, {"T2": 4}])
    assert [[stop.start.day for stop in line.downtime] for line in costing.book.lines] == [[1], []]


def test_an_answer_about_the_orders_leaves_the_holidays_alone():
    costing, given = answered("answer_turns_holidays_into_orders")
    assert (given, hours(costing)) == (["due=Date"], [10, 5])
    assert [(stop.start.day, stop.end.day) for stop in costing.book.calendar.downtime] == [(3, 4)]


def test_a_products_several_rates_ask_for_their_lines():
    costing, given = answered("long_rates_line_name", start=None)
    assert given == ["products.rate=real_rate_kgph", "products.line=line_label"]
    assert hours(costing) == [{"North": 2}, {"South": 2}]


def test_times_of_day_with_no_days_are_breaks():
    costing, _given = answered("breaks_offered_as_shifts", start=MARCH.replace(hour=6))
    assert planned(costing).steps[0].end.time() == time(15)


def test_pairs_that_name_no_product_are_not_changeovers():
    costing, given = answered("foreign_pairs_as_changeovers")
    assert (given, hours(costing), changeover(costing, "Cup", "Lid")) == ([], [2, 2], 0.5)


def test_job_numbers_kinds_starts_and_looms():
    costing, _given = answered("job_number_as_product", "lines", "material_kind", "start_date", start=None)
    assert ([line.name for line in costing.lines], costing.products) == (["T1", "T2"], ("K1", "K2"))
    assert [order.release for order in costing.book.orders] == [0, 0, 20]


def test_a_stop_in_hours_puts_off_the_start():
    assert planned(answered("downtime_in_hours", start=None)[0]).steps[0].start == 5


def test_a_clean_line_has_no_first_changeover():
    costing, given = answered("clean_start", start=None)
    assert (given, costing.lines[0].setups.hours.tolist()) == (["CLEAN="], [[0, 1], [1, 0], [0, 0]])


def test_stages_are_asked_about():
    assert flags(read("stages_as_parallel_lines", ReadOptions(start=MARCH)).problems[:1]) == ["Capacity=routes"]
    costing, _given = answered("stages_as_parallel_lines")
    assert [task.name for task in costing.tasks[:3]] == ["A@Cutting", "A@Welding", "A@Packing"]
    assert costing.hours.tolist() == [6, 12, 3, 6, 10, 2]


def test_six_digits_are_a_year_and_a_month():
    costing, _given = answered("year_month_due", start=None)
    assert [order.due for order in costing.book.orders] == [datetime(2027, month, 1) for month in (4, 5, 6)]


@pytest.mark.parametrize(("case", "answers"), [("forecast_month_cells", 0), ("forecast_period_start", 1)])
def test_a_forecast_is_due_at_the_end_of_its_month(case, answers):
    costing, given = answered(case, start=JANUARY)
    added = [(task.order.quantity, task.order.due) for task in costing.tasks if task.order.forecast]
    assert (added, len(given)) == ([(500, datetime(2027, 2, 1)), (400, MARCH)], answers)


def test_a_long_setup_beside_minutes_is_in_minutes():
    costing, given = answered("setup_unit_unasked")
    assert ("products.setup_time=min" in given, changeover(costing, "Pin", "Cam")) == (True, 0.75)


def test_a_time_may_be_for_each_piece():
    readings = (answered("time_per_piece_unasked", unit)[0] for unit in ("h", "h per unit"))
    assert [sum(hours(costing)) for costing in readings] == [5, 160]


def test_a_penalty_is_offered_as_the_tardiness_cost():
    costing, _given = answered("penalty_unread", "Penalty", start=None)
    assert solve(costing.book, generations=5, threads=1).steps[0].name == "K3"


def test_shifts_that_alternate_are_doubted():
    (doubt,) = read("shifts_alternating", ReadOptions(start=MARCH)).doubts
    assert (doubt.cell, "Overtime" in doubt.cause) == ("A1", True)


def test_a_shift_to_2359_ends_at_midnight():
    assert planned(answered("shifts_2359")[0]).steps[0].end == datetime(2027, 3, 3)


def test_a_time_of_day_with_a_point_is_doubted():
    books = (answered("shifts_decimal_hours", unit)[0].book for unit in ("h.mm", "decimal hours"))
    assert [book.calendar.shifts[0].opens for book in books] == [time(8, 50), time(8, 30)]


def test_an_order_that_takes_no_time_is_named():
    assert "take no time at all: A2" in " ".join(summarise(answered("zero_duration")[0]).warnings)


def test_a_web_pages_stored_time_counts():
    assert answered("html_stored_time")[0].book.orders[0].due == datetime(2027, 3, 2, 14)


def test_a_line_called_total_reads_back_from_its_export(tmp_path):
    costing, _given = answered("line_total")
    write_plan(solve(costing.book, method="due-date"), tmp_path / "plan.xlsx")
    assert read_order_book(tmp_path / "plan.xlsx", strict=True) == costing.book
    assert names(costing) == ["A", "B"]
