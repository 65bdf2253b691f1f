"""Codes, numbers, dates and durations, in each way that they are written."""

from datetime import datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from bspet_core import read_order_book, solve
from bspet_core.model.costing import cost_book
from tests.files import march, problems, xlsx

END_OF_12_DECEMBER = datetime(2025, 12, 13)


def book_with(header, cells, **sheets):
    other = ["Duration", 1] if header.startswith(("Due", "Fecha")) else ["Due", 9]
    return xlsx({"Orders": [[header, other[0]], *([cell, other[1]] for cell in cells)], **sheets})


def dues(cells, header="Due", **options):
    return [order.due for order in read_order_book(book_with(header, cells), **options).orders]


def hours(cells, header="Duration", **options):
    return [order.hours for order in read_order_book(book_with(header, cells), **options).orders]


def test_codes_keep_their_zeros_and_match_across_sheets():
    orders = [["Product", "Due"], *([code, 5] for code in ("007", "NA", 1800001.0, "Azul ", "azul", 42))]
    rates = [["Product", "Rate"], *([code, 1] for code in ("007", "NA", "1800001", "AZUL", "00042"))]

    def pad(book):
        book["Orders"]["A7"].number_format = "00000"

    assert cost_book(read_order_book(xlsx({"Orders": orders, "Products": rates}, pad))).products == (
        "007",
        "NA",
        "1800001",
        "Azul",
        "00042",
    )


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.250,5", " 5.315,46", "2.500"], [1250.5, 5315.46, 2500]),
        (["1,250.5", "2,500"], [1250.5, 2500]),
        (["$ 1.200,00", "1 250", "1\u00a0250,5"], [1200, 1250, 1250.5]),
        (["1.250", "0.125", 7], [1.25, 0.125, 7]),
        (["1:30", timedelta(hours=26), time(0, 45), "90 min", "2h15"], [1.5, 26, 0.75, 1.5, 2.25]),
    ],
)
def test_numbers_and_durations(cells, expected):
    assert hours(cells) == expected


def test_an_ambiguous_decimal_mark_is_asked_unless_the_file_hints():
    assert problems(book_with("Duration", ["1.250", "2.500"]))[0].flag == "--decimal comma|point"
    assert hours(["1.250"], decimal="comma") == [1250]
    assert hours(["1.250"], decimal="point") == [1.25]
    assert read_order_book(xlsx([["Duration", "Due"], ["1.250", "7,5"]])).orders[0].hours == 1250


def test_a_cell_against_its_columns_convention_is_an_error():
    assert [problem.cell for problem in problems(book_with("Duration", ["1,5", "2,5", "3.5"]))] == ["A4"]


@pytest.mark.parametrize(
    ("header", "expected"),
    [("Duration (min)", 2), ("Duración (s)", 1 / 30), ("Run time (days)", 2880), ("duration_min", 2)],
)
def test_units_in_headers(header, expected):
    assert hours([120], header) == [pytest.approx(expected)]


def test_a_unit_that_cannot_be_converted_is_asked():
    assert problems(book_with("Duration (weeks)", [1]))[0].flag.startswith("--unit orders.processing_time=")
    assert hours([30], "Duration (weeks)", units={"processing_time": "min"}) == [0.5]


@pytest.mark.parametrize(
    ("header", "rate"), [("Rate", 6), ("Rate (units/min)", 360), ("Rate (min/unit)", 10), ("Rate (kg per day)", 0.25)]
)
def test_rates(header, rate):
    book = read_order_book(
        xlsx({"Orders": [["Product", "Due"], ["A", 1]], "Products": [["Product", header], ["A", 6]]})
    )
    assert book.products[0].rate == pytest.approx(rate)


@pytest.mark.parametrize(
    "cell",
    [
        "12-dic-25",
        "12 Dec 2025",
        "12.12.2025",
        "20251212",
        20251212,
        46003,
        "Dec 12, 2025",
        "viernes, 12 de diciembre de 2025",
        datetime(2025, 12, 12),
        "2025-12-12T00:00:00",
        "2025-12-12 24:00",
    ],
)
def test_ways_to_write_one_day(cell):
    assert dues([cell]) == [END_OF_12_DECEMBER]


def test_a_1904_workbook():
    file = xlsx(
        [["Due", "Duration"], [datetime(2025, 12, 12), 1], [46003 - 1462, 1]],
        lambda book: setattr(book, "epoch", CALENDAR_MAC_1904),
    )
    assert [order.due for order in read_order_book(file).orders] == [END_OF_12_DECEMBER] * 2


def test_the_values_decide_the_date_order():
    assert dues(["15-01-2026", "09-01-2026"]) == [datetime(2026, 1, 16), datetime(2026, 1, 10)]
    assert dues(["5/21/2021", "6/1/2021 2:30 PM"], "Fecha de entrega") == [
        datetime(2021, 5, 22),
        datetime(2021, 6, 1, 14, 30),
    ]
    assert problems(book_with("Due", ["03/04/2026", "05/06/2026"]))[0].flag == "--date-order dmy|mdy"
    assert dues(["03/04/2026"], date_order="mdy") == [march(5)]


def test_an_offset_is_converted_to_the_plants_time():
    file = book_with(
        "Due",
        ["2026-03-03T02:00Z", "2026-03-03T05:00Z"],
        Settings=[["Setting", "Value"], ["Time zone", "America/Bogota"]],
    )
    assert [order.due for order in read_order_book(file).orders] == [march(2, 21), march(3)]
    assert "no Time zone" in read_order_book(book_with("Due", ["2026-03-03T02:00Z"])).warnings[0]


def test_large_numbers_of_hours_stay_hours():
    assert dues([12, 900, 46003]) == [12, 900, 46003]
    assert dues([46003], "Due (h)") == [46003]


@pytest.mark.parametrize(
    "cell", [datetime(9999, 12, 31), "9999-12-31", "31/12/2099", 2958465, datetime(1900, 1, 1), 12]
)
def test_dates_that_stand_for_no_date_are_caught(cell):
    assert [problem.cell for problem in problems(book_with("Due", [march(3), march(4), cell]), start=march(2))] == [
        "A4"
    ]


def test_every_bad_cell_is_named_at_once_and_can_be_skipped():
    rows = [["Order", "Quantity", "Due", "Duration"], *([f"A{row}", 1, march(9), 1] for row in range(2, 502))]
    for row in range(10, 80, 10):
        rows[row - 1][2] = None
    rows[99][1], rows[100][1], rows[101][3], rows[102][3] = "#N/A", -4, "=1+1", "nan"
    found = problems(xlsx(rows))
    assert [problem.cell for problem in found] == [
        *(f"C{row}" for row in range(10, 80, 10)),
        "B100",
        "B101",
        "D102",
        "D103",
    ]
    assert all(
        word in problem.cause
        for word, problem in zip(["empty", "#N/A", "negative", "formula", "not a number"], found[6:], strict=True)
    )
    plan = solve(read_order_book(xlsx(rows), skip_bad_rows=True), method="due-date")
    assert len(plan.steps) == 489
    assert sum("was skipped" in warning for warning in plan.warnings) == 11


def test_problems_in_every_sheet_come_together_and_in_spanish():
    sheets = {
        "Pedidos": [["Producto", "Entrega", "Duración", "Congelado"], ["A", march(3), 1, 1], ["B", march(3), 1, 1]],
        "Turnos": [["Día", "Desde", "Hasta"], ["Algún día", "8:00", "25:00"]],
        "Paradas": [["Desde", "Hasta"], [march(5), march(3)]],
        "Parámetros": [["Parámetro", "Valor"], ["Festivos", "XX"], ["Zona horaria", "Marte"]],
    }
    found = problems(xlsx(sheets), language="es")
    assert {f"{problem.sheet}!{problem.cell}" for problem in found} == {
        "Pedidos!D3",
        "Turnos!A2",
        "Turnos!C2",
        "Paradas!B2",
        "Parámetros!B2",
        "Parámetros!B3",
    }
    assert any("no es una zona horaria" in problem.cause for problem in found)


def test_a_blank_among_quantities_is_one_with_a_warning():
    book = read_order_book(xlsx([["Due", "Duration", "Quantity"], [5, 1, 300], [6, 1]]))
    assert [order.quantity for order in book.orders] == [300, 1]
    assert book.warnings == ("Orders: These rows have no quantity, which is taken as 1: 3.",)
