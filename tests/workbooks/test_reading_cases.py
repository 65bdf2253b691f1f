"""Each folder of plants/ is the shape of something found in planners' own files."""

from datetime import datetime
from pathlib import Path

import pytest

from bspet_core import solve
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import read_grids
from bspet_core.workbooks.reading.sources import load_grids
from tests.workbooks.sketches import START, changeover, flags, hours, names

PLANTS = Path(__file__).parent / "plants"


def read(case, **options):
    return read_grids(load_grids(sorted((PLANTS / case).iterdir())), ReadOptions(**{"start": START} | options))


def first_step(costing):
    return solve(costing.book, method="due-date").steps[0]


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("rate_per_8h", [16]),
        ("time_per_ud", [5]),
        ("tonnes_vs_kg", [4]),
        ("unit_column", [1.5, 2]),
        ("units_row", [1.5]),
        ("cycle_time", [1]),
        ("closed_status", [2]),
        ("print_copy", [2]),
        ("grouped_export", [2, 3]),
        ("wide_demand", [2, 2, 2]),
        ("not_capable", [{"L1": 2, "L2": 4}, {"L2": 4}]),
        ("machine_speed", [{"M1": 2, "M2": 4}] * 2),
        ("wide_rates", [{"L1": 2, "L2": 4}, {"L1": 2.5, "L2": 5}]),
        ("line_list", [{"L1": 2}, {"L1": 2, "L2": 2}]),
        ("abbreviated_report", [{"L1": 3.5}, {"L2": 2.25}]),
    ],
)
def test_hours(case, expected):
    reading = read(case, strict=True)
    assert reading.problems == ()
    assert hours(reading.costing) == expected


@pytest.mark.parametrize(("case", "words"), [("closed_status", "B, C"), ("print_copy", "Print: This sheet is a copy")])
def test_what_is_left_out_is_told(case, words):
    assert words in read(case).warnings[0]


def test_an_abbreviated_report_keeps_its_numbers_and_customers():
    orders = read("abbreviated_report").book().orders
    assert [(order.name, order.customer, order.quantity) for order in orders] == [
        ("4500101", "Customer 1", 1250.5),
        ("4500102", "Customer 2", 800),
    ]


@pytest.mark.parametrize(
    ("case", "expected"), [("setup_column", 1), ("matrix_to_down", 1), ("forbidden_changeover", None)]
)
def test_white_to_blue(case, expected):
    assert changeover(read(case, strict=True).costing, "White", "Blue") == expected


def test_a_forbidden_changeover_is_avoided():
    plan = solve(read("forbidden_changeover").book(), generations=5, threads=1)
    assert [step.order.product for step in plan.steps] == ["Blue", "White"]


def test_stops():
    assert first_step(read("downtime_end_dropped", strict=True).costing).start == datetime(2027, 3, 4)
    for case in ("downtime_date_and_times", "daily_breaks"):
        assert first_step(read(case, strict=True).costing).end == datetime(2027, 3, 1, 8, 30)
    assert first_step(read("daily_breaks", start=START.replace(day=9)).costing).end == datetime(2027, 3, 9, 8, 30)


@pytest.mark.parametrize(
    ("case", "choices"),
    [
        ("component_rows", ("Component", "")),
        ("line_beats_machine", ("Línea", "Máquina")),
        ("line_ship_date", ("DocDueDate", "ShipDate")),
        ("item_is_position", ("Material Description", "Item")),
        ("affinity_square", ("ignore", "setup_times", "setup_costs")),
    ],
)
def test_doubts(case, choices):
    reading = read(case)
    (doubt,) = reading.doubts
    assert (doubt.choices, reading.problems) == (choices, ())
    assert str(doubt) in reading.book().warnings
    assert read(case, strict=True).problems == (doubt,)


def test_the_likely_readings():
    assert hours(read("component_rows", strict=True, columns={"component": "Component"}).costing) == [2]
    assert read("item_is_position").costing.products == ("White", "Blue")
    assert changeover(read("affinity_square").costing, "White", "Blue") == 0


def test_questions():
    assert flags(read("due_in_weeks", start=None).problems) == ["orders.due=week number"]
    assert flags(read("duration_not_asked", start=None).problems) == ["processing_time=PT"]
    columns = {"products.rate": "Time per piece"}
    assert flags(read("time_per_piece_as_rate", columns=columns).problems) == ["products.rate=min per unit"]
    assert hours(read("time_per_piece_as_rate", columns=columns, units={"products.rate": "min"}).costing) == [20]


def test_an_answer_about_one_sheet_does_not_capture_another():
    columns = {"products.product": "Model", "products.rate": "L1"}
    reading = read("answer_captures_sheet", sheets={"capacity": "products"}, columns=columns)
    assert (names(reading.costing), hours(reading.costing)) == (["A", "B"], [2, 4])
    assert [table.sheet for table in reading.unread] == ["batch"]
