"""Units are understood whole, or asked."""

import pytest

from bspet_core import read_order_book
from bspet_core.model.costing import cost_book
from bspet_core.workbooks.reading.summary import summarise
from tests.files import xlsx
from tests.workbooks.sketches import START, TIMED, cells, changeover, flags, hours, read, sure

FORMS = pytest.mark.parametrize("form", ["csv", "xlsx"])


def with_rate(header, value, quantity="Quantity", amount=600):
    return {
        "Orders": f"Order|Product|{quantity}|Due; A|White|{amount}|2027-03-02",
        "Products": f"Product|{header}; White|{value}",
    }


def with_time(header, value):
    return f"Order|Product|Quantity|Due|{header}; A|White|600|2027-03-02|{value}"


@pytest.mark.parametrize(
    ("header", "value", "expected"),
    [
        ("Rate (boxes/h)", 300, 2),
        ("Rate (widgets per hour)", 300, 2),
        ("Rate (bottles)", 300, 2),
        ("Rate (2026)", 300, 2),
        ("RatePerMinute", 5, 2),
        ("CycleTimeSec", 6, 1),
        ("Rate (units/half hour)", 300, 1),
        ("Rate|Per", "300|8 h", 16),
        ("Rate|Rate unit", "5|pcs/min", 2),
        ("Cycle time (s)|Cavities", "24|4", 1),
        ("Run time (min)|Base quantity", "10|100", 1),
        ("Rate (8h)", 300, 16),
        ("Rate (units/8h)", 300, 16),
        ("Rate per 12 hours", 300, 24),
        ("Rate (pcs / 7.5 h)", 300, 15),
        ("Velocidad (uds/turno de 8 h)", 300, 16),
        ("Velocidad (cajas cada 30 min)", 300, 1),
        ("Taxa (peças por 24 horas)", 300, 48),
        ("Rate (units/8h shift)", 300, 16),
        ("Rate (units/10 min)", 100, 1),
        ("Rate (1000 units/h)", 0.3, 2),
        ("Rate (thousands per hour)", 0.3, 2),
        ("Rate ('000/h)", 0.3, 2),
        ("Velocidad (millares/h)", 0.3, 2),
        ("Rate (dozen/h)", 25, 2),
        ("Speed (bpm)", 5, 2),
        ("Speed [m/min]", 5, 2),
        ("Unidades x hora", 300, 2),
        ("Pieces per hour", 300, 2),
        ("pcs/min", 5, 2),
        ("UPH", 300, 2),
        ("Peças/hora", 300, 2),
        ("Rate kg/h", 300, 2),
        ("Rate (min/1000)", 200, 2),
        ("Rate (h per 1,000 units)", 5, 3),
        ("Rate (min/100 pcs)", 10, 1),
        ("Rate (s/pc)", 6, 1),
        ("Rate (min/caja)", 0.5, 5),
        ("Cycle time (s)", 6, 1),
        ("Cycle time (ms)", 6000, 1),
        ("Cycle time sec", 6, 1),
        ("cycle_time_s", 6, 1),
        ("Cycle time", "00:00:06", 1),
        ("Cycle time (mm:ss)", "0:06", 1),
        ("Takt time [min]", 0.5, 5),
        ("Tiempo de ciclo (seg)", 6, 1),
        ("Tempo de ciclo (s)", 6, 1),
        ("Time per piece (min)", 2, 20),
        ("Minutes per piece", 2, 20),
        ("Seconds per unit", 6, 1),
        ("Horas por unidad", 0.01, 6),
        ("Std time (min/unit)", 2, 20),
        ("Rate", "5 units/min", 2),
    ],
)
def test_rates(header, value, expected):
    assert hours(sure(with_rate(header, value))) == [expected]


@pytest.mark.parametrize(
    ("quantity", "amount", "rate", "value", "expected"),
    [
        ("Quantity (t)", 2, "Rate (kg/h)", 500, 4),
        ("Quantity (kg)", 2000, "Rate (t/h)", 0.5, 4),
        ("Cantidad (toneladas)", 2, "Velocidad (kg/min)", 10, 10 / 3),
        ("Cantidad kg", 2, "Velocidad (g/h)", 500, 4),
        ("Tonnes", 2, "Rate (kg/h)", 500, 4),
        ("Quantity (m³)", 2, "Rate (l/h)", 500, 4),
        ("Qty (hl)", 20, "Rate (litres per hour)", 500, 4),
        ("Quantity (km)", 1.2, "Speed (m/min)", 5, 4),
        ("Quantity (lb)", 1000, "Rate (kg/h)", 453.59237, 1),
        ("Quantity (t)", 2, "Rate (min/kg)", 0.12, 4),
        ("Quantity (t)", 2, "Rate (h/100 kg)", 0.2, 4),
        ("Quantity (thousands)", 2, "Rate (units/h)", 500, 4),
        ("Quantity (x1000)", 2, "Rate (bottles/h)", 500, 4),
        ("Cantidad (docenas)", 50, "Velocidad (uds/h)", 300, 2),
        ("Quantity (cajas)", 600, "Rate (boxes/h)", 300, 2),
        ("Quantity (t)", 2, "Rate", 0.5, 4),
        ("Quantity (kg)", 600, "Rate (units/h)", 300, 2),
        ("Order quantity (GMEIN)", 600, "Rate (kg/h)", 300, 2),
        ("Quantity", "2 t", "Rate (kg/h)", 500, 4),
    ],
)
def test_a_quantitys_unit_against_its_rates(quantity, amount, rate, value, expected):
    assert hours(sure(with_rate(rate, value, quantity, amount))) == [pytest.approx(expected)]


@pytest.mark.parametrize(
    ("header", "value", "expected"),
    [
        ("Tiempo de proceso (min/ud)", 3, 30),
        ("Run time (s/pc)", 6, 1),
        ("Duration (min/kg)", 1, 10),
        ("Duration (min per widget)", 1, 10),
        ("Tempo de processo (min/peça)", 1, 10),
        ("Run time (h/1000)", 5, 3),
        ("Run time (min per 100 units)", 10, 1),
        ("Run time min per unit", 1, 10),
        ("Run time (h/order)", 5, 5),
        ("Cycle time (s)", 6, 1),
        ("Speed (units/min)", 5, 2),
        ("Duration (std hrs)", 5, 5),
        ("Duration (hh:mm)", "1:30", 1.5),
        ("Duration (mm:ss)", "90:00", 1.5),
        ("Duration", "1h 30min", 1.5),
        ("Duration", "1 d 4 h", 28),
        ("Minutos", 90, 1.5),
        ("DurationMinutes", 90, 1.5),
        ("Run mins", 90, 1.5),
        ("Proc. time (min)", 90, 1.5),
    ],
)
def test_times_of_orders(header, value, expected):
    assert hours(sure(with_time(header, value))) == [expected]


@pytest.mark.parametrize(
    ("sheets", "subject", "answer", "expected"),
    [
        (with_rate("Rate (units/shift)", 300), "products.rate", "per 8 h", 16),
        (with_rate("Velocidad por turno", 300), "products.rate", "per 12 h", 24),
        (with_rate("Rate (units/week)", 16800), "products.rate", "per week", 6),
        (with_rate("Rate (Stk/Std)", 300), "products.rate", "per hour", 2),
        (with_rate("Rate (xyz)", 5), "products.rate", "per minute", 2),
        (with_rate("Time per piece", 2), "products.rate", "min", 20),
        (with_rate("Tiempo de ciclo", 6), "products.rate", "s per unit", 1),
        (with_rate("Rate (kg/h)", 300, "Quantity (boxes)"), "products.rate", "0.5 boxes per hour", 4),
        (with_rate("Rate (kg/h)", 300, "Quantity (l)"), "products.rate", "l per hour", 2),
        (with_rate("Rate (boxes/h)", 300, "Quantity (pallets)"), "products.rate", "per hour", 2),
        (with_time("Duration (shifts)", 2), "orders.processing_time", "8 h", 16),
        (with_time("Duration (Std.)", 2), "orders.processing_time", "h", 2),
        (with_time("Duration (m)", 90), "orders.processing_time", "min", 1.5),
        (with_time("Duration (kg/h)", 90), "orders.processing_time", "min", 1.5),
        (with_time("Cycle time", 6), "orders.processing_time", "s per unit", 1),
    ],
)
def test_a_unit_that_is_not_understood_is_asked(sheets, subject, answer, expected):
    assert [problem.subject for problem in read(sheets).problems] == [subject]
    assert hours(sure(sheets, units={subject: answer})) == [expected]


@pytest.mark.parametrize(
    ("sheets", "likely", "other"),
    [
        (with_rate("Rate (min)", 5), 2, 50),
        (with_time("Run time (min/batch)", 6), 0.1, 60),
        (with_rate("Rate", 1, "Quantity (thousands)", 2), 2, 2000),
        ("Times in minutes; Order|Due|Duration; A|2027-03-02|90", 1.5, 90),
    ],
)
def test_a_unit_with_two_readings_is_a_doubt(sheets, likely, other):
    reading = read(sheets)
    (doubt,) = reading.doubts
    assert hours(reading.costing) == [likely]
    assert [hours(sure(sheets, units={doubt.subject: choice})) for choice in doubt.choices] == [[likely], [other]]


@FORMS
@pytest.mark.parametrize(
    "orders",
    [
        "Order|Due|Processing time|UoM; A|2027-03-02|90|MIN; B|2027-03-02|2|H",
        "Orden|Entrega|Duración|Unidad; A|2027-03-02|90|minutos; B|2027-03-02|2|horas",
        "Ordem|Prazo|Unidade de tempo|Duração; A|2027-03-02|seg|5400; B|2027-03-02|hr|2",
        "Order|Due|Duration|; A|2027-03-02|90|min; B|2027-03-02|2|h",
        "Order|Qty|Unit|Due|Duration|Unit; A|5|KG|2027-03-02|90|MIN; B|5|EA|2027-03-02|120|MIN",
        "Order|Qty|Due|Run time|Time unit; A|90|2027-03-02|1|min/pc; B|2|2027-03-02|1|h/pc",
        "Order|Due|Processing time; ||min; A|2027-03-02|90; B|2027-03-02|120",
        "Orden|Cantidad|Entrega|Duración; |[kg]|dd/mm/aaaa|[min]; A|1|2027-03-02|90; B|1|2027-03-02|120",
        "Order|Qty|Due|Duration; |-||-; A|1|2027-03-02|1.5; B|1|2027-03-02|2",
        "Order|Due|Duration; #|date|(s); A|2027-03-02|5400; B|2027-03-02|7200",
    ],
)
def test_units_beside_and_under_the_header(orders, form):
    assert hours(sure(orders, form)) == [1.5, 2]


def test_a_row_with_no_known_unit_is_named():
    orders = "Order|Due|Duration|UoM; A|2027-03-02|90|MIN; B|2027-03-02|2|XYZ; C|2027-03-02|2|; D|2027-03-02|2|H"
    assert cells(read(orders + "; E|2027-03-02|2|H; F|2027-03-02|2|H")) == ["Orders!D3", "Orders!D4"]


@FORMS
def test_each_product_is_counted_as_its_orders_are(form):
    costing = sure(
        {
            "Orders": "Order|Product|Qty|UoM|Due; A|White|2|T|2027-03-02; B|White|500|KG|2027-03-03;"
            "C|Blue|100|L|2027-03-03",
            "Products": "Product|Rate|Unit|Max batch (kg)|Holding cost (per 100 kg per day); White|500|kg/h|1000|24;"
            "Blue|1|l/min",
            "Stock": "Product|Quantity (kg); White|500",
        },
        form,
    )
    assert [(order.name, order.quantity) for order in costing.orders] == [
        ("A#1", 0.75),
        ("A#2", 0.75),
        ("B", 0.5),
        ("C", 100),
    ]
    assert hours(costing) == [1.5, 1.5, 1, pytest.approx(100 / 60)]
    assert costing.holding[2] == pytest.approx(5)


@pytest.mark.parametrize(
    ("name", "sketch"),
    [
        ("Changeovers", "From|To|Time|Unit; White|Blue|90|min; Blue|White|2|h"),
        ("Cambios", "Desde|Hasta|Tiempo; ||min; White|Blue|90; Blue|White|120"),
        ("Changeovers min", "From|To|Time; White|Blue|90; Blue|White|120"),
        ("Changeovers", "From|To|Time (min/changeover); White|Blue|90; Blue|White|120"),
        ("Setup times (s)", "|White|Blue; White|0|5400; Blue|7200|0"),
        ("Hoja2", "Tiempos de cambio en minutos; |White|Blue; White|0|90; Blue|120|0"),
        ("Setup times (2)", "From / To|White|Blue; White|0|1.5; Blue|2|0"),
        ("Setup times", "De / A|White|Blue; White|0|90 min; Blue|2 h|0"),
    ],
)
def test_units_of_changeovers(name, sketch):
    costing = sure({"Orders": TIMED, name: sketch})
    assert (changeover(costing, "White", "Blue"), changeover(costing, "Blue", "White")) == (1.5, 2)


@pytest.mark.parametrize(
    ("sheets", "place", "code", "expected"),
    [
        ({"Orders": [["Due", "Duration"], [5, 90]]}, "Orders!B2", '0 "min"', 1.5),
        ({"Orders": [["Due", "Duration"], [5, 2]]}, "Orders!B2", '0.0" horas"', 2),
        ({"Orders": [["Due", "Qty"], [5, 2]], "Lines": [["Line", "Rate (kg/h)"], ["L", 500]]}, "Orders!B2", '0 "t"', 4),
        ({"Orders": [["Due", "Qty"], [5, 600]], "Lines": [["Line", "Rate"], ["L", 5]]}, "Lines!B2", '0 "u/min"', 2),
    ],
)
def test_a_unit_in_a_number_format(sheets, place, code, expected):
    sheet, cell = place.split("!")
    file = xlsx(sheets, lambda book: setattr(book[sheet][cell], "number_format", code))
    assert hours(cost_book(read_order_book(file, strict=True))) == [expected]


@pytest.mark.parametrize("header", ["Due (week)", "Due week", "Semana de entrega", "Entrega (semana)", "Due (KW)"])
def test_due_in_weeks(header):
    orders = f"Order|{header}|Duration; A|11|2"
    assert flags(read(orders, start=None).problems) == ["orders.due=week number"]
    assert str(sure(orders, units={"due": "week number"}).orders[0].due) == "2027-03-22 00:00:00"
    assert sure(orders, units={"due": "weeks"}, start=None).orders[0].due == 11 * 168


@pytest.mark.parametrize("text", ["2027-W11", "W11", "Semana 11", "21 März 2027", "21 mars 2027", "21 maart 2027"])
def test_weeks_and_months_in_words(text):
    assert str(sure(f"Order|Due|Duration; A|{text}|2").orders[0].due) == "2027-03-22 00:00:00"


def test_the_summary_shows_a_misread_unit_and_what_is_assumed():
    summary = summarise(sure("Order|Product|Due|Duration; A|White|2027-03-01|900; B|Blue|2027-03-02 06:00|0.001"))
    assert (summary.orders, summary.shortest, summary.longest) == (2, ("B", 0.001), ("A", 900))
    assert [tuple(load) for load in summary.lines] == [("", 2, 900.001, 24)]
    assert (summary.first_due.day, summary.last_due) == (2, START.replace(day=2))
    words = ["under a minute", "over 720 h", "37.5 times", "No changeovers", "No shifts"]
    assert all(word in warning for word, warning in zip(words, summary.warnings, strict=True))


def test_the_summary_shares_orders_among_lines():
    orders = "Order|Due|Duration|Line; A|10|4|L1; B|10|3|; C|10|2|"
    summary = summarise(sure({"Orders": orders, "Lines": "Line|Available from; L1; L2|2"}, start=None))
    assert [tuple(load) for load in summary.lines] == [("L1", 2, 6, 10), ("L2", 1, 3, 8)]
    assert summary.warnings == ()
