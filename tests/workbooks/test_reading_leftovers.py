"""Columns and sheets that would change the plan are never merely listed as unused."""

import pytest

from bspet_core import read_order_book
from tests.files import delimited
from tests.workbooks.sketches import COUNTED, START, TIMED, changeover, flags, hours, names, read, rows_of, sure

RATES = "Product|Rate; White|50; Blue|25"
STOP = "2027-03-01 06:00|2027-03-01 08:00"


def orders_with(headers, first, second):
    return f"Order|Product|Due|Duration|{headers}; A|White|2027-03-02|2|{first}; B|Blue|2027-03-03|2|{second}"


def stops_with(header, first, second):
    return {"Orders": TIMED, "Downtime": f"From|To|{header}; {STOP}|{first}; 2027-03-04|2027-03-05|{second}"}


@pytest.mark.parametrize(
    "column", [("Status", "Cancelled", "Done"), ("Estado", "Anulada", "Programada"), ("Cancelled", "x", "")]
)
def test_a_cancelled_stop_is_left_out_and_one_that_is_done_stays(column):
    book = sure(stops_with(*column)).book
    assert [stop.start.day for stop in book.calendar.downtime] == [4]
    assert any("cancelled" in warning for warning in book.warnings)


@pytest.mark.parametrize(
    ("sheets", "answer"),
    [
        (stops_with("Status", "Tentative", "Planned"), "downtime.called_off=Status"),
        (stops_with("Active", "no", "yes"), "downtime.called_off=Active"),
        (stops_with("Repeats", "weekly", ""), "downtime.repeats="),
        (stops_with("Tipo", "Cada semana", ""), "downtime.repeats="),
        ({"Orders": COUNTED, "Lines": "Line|Rate|Hours per day; L1|50|8"}, "lines.working_time="),
        ({"Orders": COUNTED, "Lines": "Línea|Velocidad|Turnos; L1|50|2"}, "lines.working_time="),
        ({"Orders": TIMED, "Shifts": "Day|From|To|Break (min); Mon-Fri|06:00|14:00|30"}, "shifts.break_length="),
        ({"Orders": TIMED, "Shifts": "Day|From|To|Meal mins; Mon-Fri|06:00|14:00|30"}, "shifts.break_length="),
        (orders_with("% complete", 0, 50), "orders.progress="),
        (orders_with("Avance", "0%", "50%"), "orders.progress="),
        (orders_with("Setup (min)|Cleaning (min)", "10|5", "20|5"), "orders.more_setup="),
        (orders_with("L1|L2", "x|", "x|x"), "orders.line_ticks="),
        (orders_with("C/O min", 30, 30), "orders.setup_time=C/O min"),
        ("Product|Quantity|Due|Duration|Zutat; White|9|2027-03-02|2|Resin; White|9|2027-03-02|2|Can", "component="),
    ],
)
def test_a_column_is_doubted_until_it_is_answered(sheets, answer):
    assert flags(read(sheets).doubts) == [answer]
    assert sure(sheets, columns=dict([answer.split("=")]))


@pytest.mark.parametrize(
    "sheets",
    [
        stops_with("Repeats", "no", "once"),
        stops_with("Reason", "Weekly cleaning", "Cancelled order"),
        {"Orders": TIMED, "Downtime": "From|To|Repeats; 12:00|12:30|daily"},
        {"Orders": COUNTED, "Lines": "Line|Rate|Hours per day; L1|50|24"},
        {"Orders": TIMED, "Prices": "Product|Price; White|3; Blue|4"},
        orders_with("% complete", 0, 0),
        orders_with("Discount %", 5, 10),
        orders_with("Setup (min)|Setup cost", "10|5", "20|5"),
    ],
)
def test_what_would_change_nothing_is_not_doubted(sheets):
    assert names(sure(sheets)) == ["A", "B"]


def test_the_stroke_of_an_abbreviation_is_no_unit():
    assert [order.setup_hours for order in read(orders_with("C/O min", 30, 15)).costing.orders] == [0.5, 0.25]


def test_an_abbreviation_of_two_fields_is_the_one_that_it_lacks_a_letter_of():
    assert names(sure(TIMED.replace("Order", "Ordr"))) == ["A", "B"]


@pytest.mark.parametrize(
    ("name", "sketch", "role"),
    [
        ("Bestand", "Material|Menge; White|100", "stock"),
        ("Tabelle3", "Artikel|Lagerort|Charge|Lagerbestand; White|Nord|X1|100", "stock"),
        ("Wash", "Product|Minutes; White|30; Blue|15", "products"),
        ("Hoja3", "Producto|Lavado (min); White|30; Blue|15", "products"),
    ],
)
def test_a_sheet_of_stock_or_of_washes_is_doubted(name, sketch, role):
    reading = read({"Orders": COUNTED, "Products": RATES, name: sketch})
    assert [doubt.choices for doubt in reading.doubts] == [("ignore", role)]


def test_the_answers_lead_to_a_sheet_of_washes_being_used():
    sheets = {"Orders": COUNTED, "Products": RATES, "Wash": "Product|Minutes; White|30; Blue|15"}
    (doubt,) = read(sheets, sheets={"Wash": "products"}).doubts
    costing = sure(sheets, sheets={"Wash": "products"}, columns={doubt.subject: doubt.choices[1]})
    assert changeover(costing, "White", "Blue") == 0.25


def test_rates_under_names_of_machines_ask_what_the_sheet_is():
    sheets = {"Orders": COUNTED, "Hoja2": "Product|Krones|Sidel; White|50|; Blue||25"}
    assert flags(read(sheets).problems) == ["Hoja2=rates"]
    assert hours(sure(sheets, sheets={"Hoja2": "rates"})) == [{"Krones": 2}, {"Sidel": 4}]


@pytest.mark.parametrize(("unit", "rate"), [("MM units/h", "0.00005"), ("M pcs/h", "0.05")])
def test_m_before_things_is_asked(unit, rate):
    sheets = {"Orders": COUNTED, "Products": f"Product|Rate ({unit}); White|{rate}; Blue|{rate}"}
    (question,) = read(sheets).problems
    assert hours(sure(sheets, units={question.subject: question.choices[0]})) == [2, 2]


@pytest.mark.parametrize(
    ("product", "encoding", "is_garbled"),
    [("Белый", "cp1251", True), ("Biały", "cp1250", True), ("Açaí ração", "cp1252", False)],
)
def test_text_in_another_code_page_is_warned_of(product, encoding, is_garbled):
    book = read_order_book(delimited(rows_of(TIMED.replace("White", product)), encoding=encoding), start=START)
    assert any("garbled" in warning for warning in book.warnings) == is_garbled


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "sheets",
    [
        "Order|Product|Due|Processing; number|code|date|time (min); A|White|2027-03-02|120",
        "Order|Product|Due|Duration; no.|code|date|min; A|White|2027-03-02|120",
        "Orden||Fecha|Tiempo; |Producto|entrega|proceso; A|White|2027-03-02|2",
        {"Orders": "Order|Product|Due|Quantity|; |||Ordered|Open; A|White|2027-03-02|500|100", "Products": RATES},
        "Order|Product|Due|Duration; ----|----|----|----; A|White|2027-03-02|2",
        "Customer|ACME; Order|Product|Due|Duration; A|White|2027-03-02|2",
    ],
)
def test_a_header_may_take_two_rows(sheets, form):
    costing = sure(sheets, form)
    assert (names(costing), hours(costing)) == (["A"], [2])


def test_bare_headings_are_passed_over_with_a_doubt():
    orders = "Order|Product|Due|Duration; ACME; A|White|2027-03-02|2; Beta SA; B|Blue|2027-03-03|3"
    assert flags(read(orders).doubts) == ["orders.headings="]
    assert names(sure(orders, columns={"orders.headings": ""})) == ["A", "B"]


def test_orders_with_nothing_but_a_number_are_no_headings():
    assert read("Order|Product|Due|Duration; A1; A2|White|2027-03-02|2; A3; A4|Blue|2027-03-03|3").problems
