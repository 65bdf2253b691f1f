"""Lines, calendars and demand, as plants lay them out."""

from datetime import datetime

import pytest

from bspet_core import solve
from bspet_core.workbooks.writing.book_sheets import plant_grids
from tests.workbooks.sketches import COUNTED, TIMED, cells, changeover, flags, hours, names, read, sure

FORMS = pytest.mark.parametrize("form", ["csv", "xlsx"])
TWO_LINES = "Line; L1; L2"
RATES = "Product|Rate; White|50; Blue|25"


@FORMS
@pytest.mark.parametrize(
    "plant",
    [
        {"Rates": "Product|L1|L2; White|50|25; Blue||20"},
        {"Rates (units per min)": "|L1|L2; White|0.8333333333|0.4166666667; Blue|-|0.3333333333"},
        {"Velocidades": "Producto|Descripción|L1|L2; White|Blanco|50|25; Blue|Azul|0|20"},
        {"Hoja2": "Artículo|L1 (uds/h)|L2 (uds/8h); White|50|200; Blue|X|160"},
        {"Cycle times (s)": "Item|L1|L2; White|72|144; Blue|n/a|180"},
        {"Capacidad": "Máquina|White|Blue; L1|50|; L2|25|20"},
        {"Products": "Product|Family|Rate L1|Rate L2; White|F|50|25; Blue|F||20"},
        {"Products": "Product|Rate (L1)|Rate (L2); White|50|25; Blue||20"},
        {"Products": "Product|Line|Rate; White|L1|50; White|L2|25; Blue|L2|20"},
        {"Products": "Product|Line|Rate|Capable; White|L1|50|1; White|L2|25|1; Blue|L1|0|0; Blue|L2|20|1"},
        {"Hoja2": "Producto|Máquina|Velocidad|Apto; White|L1|50|Sí; White|L2|25|Sí; Blue|L1|9|No; Blue|L2|20|Sí"},
        {"Roteiro": "Produto|Linha|Tempo de ciclo (s); White|L1|72; White|L2|144; Blue|L2|180"},
        {"Products": "Product|Line|Rate|Can run; White|L1|50|x; White|L2|25|x; Blue|L1|9|; Blue|L2|20|x"},
        {"Products": "Product|Lines|Rate; White|L1, L2|; Blue|L2|20", "Lines": "Line|Rate; L1|50; L2|25"},
        {"Products": "Product|Rate|Line; White|25|; White|50|L1; Blue|20|L2", "Lines": TWO_LINES},
        {"Rates L1": "Product|Rate; White|50", "Rates L2": "Product|Rate; White|25; Blue|20"},
        {
            "Products": "Product|Rate; White|50; Blue|40",
            "Máquinas": "Máquina|OEE; L1|100; L2|50%",
            "Compatibilidad": "Producto|L1|L2; White|X|X; Blue||X",
        },
        {
            "Products": "Product|Rate|L1|L2; White|50|yes|yes; Blue|40|no|yes",
            "Work centres": "Name|Efficiency (%); L1|100; L2|50",
        },
    ],
)
def test_layouts_of_rates(plant, form):
    assert hours(sure({"Orders": COUNTED, **plant}, form)) == [{"L1": 2, "L2": 4}, {"L2": 5}]


@pytest.mark.parametrize(
    ("quantity", "machines"),
    [
        ("Surface", "Machine|Speed; M1|50; M2|25"),
        ("Metres", "Machine|Speed (m/h); M1|50; M2|25"),
        ("Kg", "Máquina|Velocidad (t/h); M1|0.05; M2|0.025"),
        ("Quantidade", "Equipamento|Capacidade (pç/h); M1|50; M2|25"),
        ("Qty", "Machine ID|Cycle time (s); M1|72; M2|144"),
    ],
)
def test_a_speed_for_each_machine(quantity, machines):
    costing = sure({"Orders": f"Order|{quantity}|Due; A|100|2027-03-02", "Hoja2": machines})
    assert hours(costing) == [{"M1": 2, "M2": 4}]


@pytest.mark.parametrize("text", ["L1, L2", "l1,l2", "L1/L2", "L1 o L2", "L1 + L2", "L1 L2"])
def test_a_list_of_lines(text):
    orders = f"Order|Due|Duration|Line; A|5|2|L1; B|5|2|L2; C|5|2|L3; D|5|2|{text}"
    assert hours(sure(orders))[-1] == {"L1": 2, "L2": 2}


def test_a_lines_whole_name_is_not_a_list():
    assert [line.name for line in sure("Due|Duration|Line; 5|2|Filler, hall 2").lines] == ["Filler, hall 2"]
    assert hours(sure({"Orders": "Due|Duration|Line; 5|2|A, B", "Lines": "Line; A; B; A, B"})) == [{"A, B": 2}]


def test_which_lines_a_book_has():
    products = {"Products": "Product|Line|Rate; White|L1|5; White|L3|5"}
    named, partly = ("Product|Due|Duration|Line; White|5|2|L1; White|5|2|" + last for last in ("L2", ""))
    assert read({"Orders": named, **products}).lines == ("L1", "L2")
    assert read({"Orders": partly, **products}).lines == ("L1", "L3")
    assert read({"Orders": partly, "Lines": "Line; L3; L2; L1", **products}).lines == ("L3", "L2", "L1")


@FORMS
def test_changeovers_of_each_line(form):
    costing = sure(
        {
            "Orders": TIMED,
            "Lines": "Line; L1; Filler 2; L3; L4",
            "Changeovers": "From|To|Time|Line; *|*|1|; White|Blue|no|L3",
            "Setup times L1 (min)": "|White|Blue; White|0|30; Blue|X|0",
            "Filler 2 cambios permitidos": "|White|Blue; White|sí|no; Blue|sí|sí",
            "L4": "|White|Blue; White|yes|yes; Blue|no|yes",
        },
        form,
    )
    pairs = [(changeover(costing, "White", "Blue", at), changeover(costing, "Blue", "White", at)) for at in range(4)]
    assert pairs == [(0.5, None), (None, 1), (None, 1), (1, None)]


@pytest.mark.parametrize(
    ("name", "sketch"),
    [
        ("Changeovers", "From|White|Blue; White|0|X; Blue|0|0"),
        ("Allowed changeovers", "|White|Blue; White|1|0; Blue|1|1"),
        ("Allowed changeovers", "|White|Blue; White|X|; Blue|X|X"),
        ("Cambios prohibidos", "|White|Blue; White||X; Blue||"),
        ("Forbidden", "From|To; White|Blue"),
        ("Allowed changeovers", "From|To; Blue|White"),
        ("Trocas", "De|Para|Permitido; White|Blue|Não; Blue|White|Sim"),
    ],
)
def test_forbidden_changeovers(name, sketch):
    costing = sure({"Orders": TIMED, name: sketch})
    assert (changeover(costing, "White", "Blue"), changeover(costing, "Blue", "White")) == (None, 0)


@FORMS
@pytest.mark.parametrize(
    "sketch",
    [
        "|From; To|White|Blue; White|0|5; Blue|1|0",
        "|Producto anterior; Producto siguiente|White|Blue; White|0|5; Blue|1|0",
        "||De; ||White|Blue; Para|White|0|5; |Blue|1|0",
        "||To; ||White|Blue; From|White|0|1; |Blue|5|0",
        "Rows: to, columns: from; Product|White|Blue; White|0|5; Blue|1|0",
        "Hasta (filas) / Desde (columnas)|White|Blue; White|0|5; Blue|1|0",
        "From \\ To|White|Blue; White|0|1; Blue|5|0",
        "To →|White|Blue; White|0|1; Blue|5|0",
    ],
)
def test_which_side_of_a_square_is_from(sketch, form):
    assert changeover(sure({"Orders": TIMED, "Setup times": sketch}, form), "White", "Blue") == 1


@pytest.mark.parametrize(
    "sheets",
    [
        "Order|Product|Due|Duration|Setup (min); A|White|5|2|30; B|Blue|5|2|60",
        "Orden|Producto|Entrega|Horas|Tiempo de alistamiento; A|White|5|2|0:30; B|Blue|5|2|1:00",
        "Order|Product|Due|Setup hrs|Run hrs; A|White|5|0.5|2; B|Blue|5|1|2",
        "Order|Product|Due|Set-up time|Run time|Unit; A|White|5|30|120|min; B|Blue|5|1|2|h",
        {"Orders": TIMED, "Products": "Product|Changeover time (min); White|30; Blue|60"},
        {"Orders": TIMED, "Hoja2": "Produto|Tempo de setup; White|0.5; Blue|1"},
    ],
)
def test_a_setup_time_column(sheets):
    costing = sure(sheets)
    assert (changeover(costing, "White", "Blue"), changeover(costing, "Blue", "White")) == (1, 0.5)
    assert hours(costing) == [2, 2]


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Orders": "Due|Duration|Line; 5|2|L1; 5|2|L1, L9", "Lines": TWO_LINES}, "Orders!C3"),
        ({"Orders": TIMED, "Lines": TWO_LINES, "Downtime": "From|Line; 2027-03-02|L9"}, "Downtime!B2"),
        ({"Orders": COUNTED, "Lines": TWO_LINES, "Rates": "Product|L1|L9; White|5|5; Blue|5|5"}, "Rates!C1"),
        ({"Orders": COUNTED, "Rates": "Product|L1|L2; White|5|5; Blue||"}, "Orders!B3"),
        ({"Orders": COUNTED, "Rates": "Product|L1|L2; White|5|5; Blue|fast|5"}, "Rates!B3"),
        ({"Orders": "Due|Duration|Frozen; 5|2|1", "Lines": TWO_LINES}, "Orders!C2"),
        ({"Orders": "Due|Duration|Pinned start; 5|2|1", "Lines": TWO_LINES}, "Orders!C2"),
        ("Due|Duration|Frozen|Line; 5|2|1|L1; 5|2|1|L2; 5|2|1|L1", "Orders!C4"),
        ({"Orders": TIMED, "Lines": "Line;" + ";".join(f"L{number}" for number in range(101))}, "Lines!A102"),
        ({"Orders": TIMED, "Lines": "Line|Efficiency; L1|0"}, "Lines!B2"),
        ({"Orders": TIMED, "Overtime": "From|To; 2027-03-06 08:00|"}, "Overtime!B2"),
        ({"Orders": TIMED, "Shifts": "Shift|Start|End; Early|06:00|14:00"}, "Shifts!A1"),
        ({"Orders": TIMED, "Stock": "Product|Quantity; White|some"}, "Stock!B2"),
        ({"Orders": TIMED, "Settings": "Setting|Value; Goal|fast"}, "Settings!B2"),
        ("Due|Duration|Latest end; 5|2|2027-03-02", "Orders!C2"),
    ],
)
def test_a_fault_names_its_cell(sheets, expected):
    assert cells(read(sheets)) == [expected]


def test_one_line_alone():
    sheets = {
        "Orders": COUNTED + "; C|Red|100|2027-03-03",
        "Products": "Product|Line|Rate|Holding cost; White|L1|50|1; White|L2|25|2; Blue|L2|20|#N/A; Red|L1|10|1",
        "Shifts": "Day|From|To|Line; Mon-Fri|06:00|14:00|L1; Mon|?|?|L2",
    }
    costing = sure(sheets, line="l1")
    assert (names(costing), hours(costing), costing.lines[0].calendar.weekly_hours) == (["A", "C"], [2, 10], 40)
    assert costing.book.warnings == ("Orders: Line L1 is planned. 1 orders of other lines are left out.",)


@FORMS
@pytest.mark.parametrize(
    ("name", "sketch", "end"),
    [
        ("Downtime", "Date|Start time|End time; 2027-03-01|06:30|07:00", (1, 8, 30)),
        ("Paradas", "Fecha|Hora inicio|Hora fin|Motivo; 2027-03-01|06:30|07:00|Aseo", (1, 8, 30)),
        ("Paradas", "Día|Desde|Hasta; 2027-03-01|06:30|07:00", (1, 8, 30)),
        ("Stops", "Start date|Start time|End date|End time; 2027-03-01|06:30|2027-03-02|07:00", (2, 8, 30)),
        ("Downtime", "Date|From|To; 2027-02-28|22:00|07:00", (1, 9, 0)),
        ("Downtime", "From|Duration (min); 2027-03-01 06:30|30", (1, 8, 30)),
        ("Manutenção", "Data|Hora início|Horas; 2027-03-01|06:30|0.5", (1, 8, 30)),
        ("Mantenimientos", "Maquina|Fecha_Inicio|Fecha_Fin; M1|2027-03-01|2027-03-03", (4, 2, 0)),
        ("Maintenance plan", "Machine|Begin|Until; M1|2027-03-01|2027-03-03", (4, 2, 0)),
        ("Downtime", "StartDate|EndDate; 2027-03-01|2027-03-03", (4, 2, 0)),
        ("Festivos", "Fecha|Nombre; 2027-03-01|Fiesta local", (2, 2, 0)),
        ("Downtime", "From|To|Reason; 06:30|07:00|Break", (1, 8, 30)),
        ("Descansos", "Inicio|Fin; 06:30|06:45; 07:30|07:45", (1, 8, 30)),
        ("Breaks", "Day|From|To; Mon-Fri|06:30|07:00; Tue|07:00|08:00", (1, 8, 30)),
        ("Shifts", "Day|From|To|Break from|Break to; Mon-Fri|06:00|14:00|06:30|07:00", (1, 8, 30)),
        ("Pausas", "Início|Duração (min); 06:30|30", (1, 8, 30)),
    ],
)
def test_stops(name, sketch, end, form):
    costing = sure({"Orders": "Order|Due|Duration; A|2027-03-01 06:00|2", name: sketch}, form)
    assert solve(costing.book, method="due-date").steps[0].end == datetime(2027, 3, *end)


def test_a_break_of_one_line_and_overtime():
    costing = sure(
        {
            "Orders": TIMED,
            "Lines": TWO_LINES,
            "Shifts": "Day|From|To; Mon-Fri|22:00|06:00",
            "Downtime": "From|To|Line; 02:00|02:30|L1; 23:00|23:30|",
            "Horas extra": "Fecha|Desde|Hasta|Línea; 2027-03-06|08:00|12:00|L2",
        }
    )
    assert [line.calendar.weekly_hours for line in costing.lines] == [35, 37.5]
    assert [[span.end for span in line.calendar.overtime] for line in costing.lines] == [[], [datetime(2027, 3, 6, 12)]]


@FORMS
@pytest.mark.parametrize(
    ("name", "sketch"),
    [
        ("Demand", "Date|White|Blue; 2027-03-02|100|50; 2027-03-31|100|0"),
        ("Hoja1", "Fecha|White|Blue|Total; 2027-03-02|100|50|150; 2027-03-31|100||100; Total|200|50|250"),
        ("Pedidos", "Producto|Descripción|2027-03-02|2027-03-31; White|Blanco|100|100; Blue|Azul|50|-"),
        ("MPS", "Plan; |02/03/2027|31/03/2027; White|100|100; Blue|50|"),
        ("Orders", "Due|White|Blue; 2027-03-02|100|50; 2027-03-31|100|"),
    ],
)
def test_demand_as_a_table_of_dates_by_products(name, sketch, form):
    costing = sure({name: sketch, "Products": RATES}, form)
    found = sorted((order.product, order.quantity, order.due.day, order.forecast) for order in costing.orders)
    assert found == [("Blue", 50, 3, False), ("White", 100, 1, False), ("White", 100, 3, False)]


def test_a_forecast_by_month_is_netted():
    sheets = {"Orders": COUNTED, "Products": RATES, "Forecast": "Product|Mar-27|abr 2027; White|150|80"}
    assert [(order.quantity, order.due.month) for order in sure(sheets).orders[2:]] == [(50, 4), (80, 5)]
    sheets["Hoja3"] = sheets.pop("Forecast")
    assert flags(read(sheets).doubts) == ["Hoja3=ignore"]
    assert len(sure(sheets, sheets={"Hoja3": "forecast_table"}).orders) == 4


def test_made_is_what_is_finished_and_not_delivered():
    orders = "Order|Quantity|Delivered|Made|Due|Duration; A|100|20|50|5|8; B|100|50|20|5|8; C|100|0|120|5|8"
    assert [(order.quantity, order.made) for order in sure(orders).book.orders] == [(80, 30), (50, 0), (100, 100)]


def test_settings_and_colours():
    settings = "Objetivo|a tiempo; Safety time (min)|90; Variación|20; Holidays|de-augsburg"
    products = "Product|Colour; White|Blanco; Blue|#00F; Red|RAL 3020"
    book = sure({"Orders": TIMED, "Settings": settings, "Products": products}).book
    assert (book.goal, book.safety_time, book.variation, book.calendar.holidays) == ("on-time", 1.5, 0.2, "DE-Augsburg")
    assert [product.colour for product in book.products] == ["#ffffff", "#0000ff", ""]
    assert "RAL 3020" in book.warnings[0]


def test_a_kept_plant_gives_way_to_the_files():
    plant = {"Rates": "Product|L1|L2; White|50|25; Blue||20", "Shifts": "Day|From|To; Mon-Fri|06:00|14:00"}
    kept = plant_grids(sure({"Orders": COUNTED, **plant}).book)
    assert hours(sure(COUNTED, kept=kept)) == [{"L1": 2, "L2": 4}, {"L2": 5}]
    news = {
        "Products": "Product|Line|Rate; White||10; Blue|L1|100",
        "Shifts": "Day|From|To|Line; Mon|06:00|08:00|L2",
    }
    costing = sure({"Orders": COUNTED, **news}, kept=kept)
    assert hours(costing) == [{"L1": 10, "L2": 10}, {"L1": 1}]
    assert [line.calendar.weekly_hours for line in costing.lines] == [40, 2]
    assert cells(read("Product|Qty|Due|Line; White|5|2027-03-02|L9", kept=kept)) == ["Orders!D2"]


def test_a_plant_that_only_met_its_lines_in_orders_may_meet_more():
    kept = plant_grids(sure("Due|Duration|Line; 5|2|L1").book)
    assert "new to the plant: L2" in sure("Due|Duration|Line; 5|2|L2", kept=kept).book.warnings[0]


@pytest.mark.parametrize(("lines", "name"), [("A; B", "Setup times A (h)"), ("1; 2", "Tiempos de cambio 1")])
def test_a_lone_sheet_for_a_line_with_a_short_name(lines, name):
    sheets = {"Lines": f"Line; {lines}", "Changeovers": "From|To|Time; *|*|1", name: "|White|Blue; White|0|3; Blue|3|0"}
    costing = sure({"Orders": TIMED, **sheets})
    assert [changeover(costing, "White", "Blue", line) for line in (0, 1)] == [3, 1]


def test_stock_that_covers_nothing_or_only_one_line_is_told():
    orders = "Product|Due|Duration|Line; White|2027-03-02|2|L1; White|2027-03-02|2|L2"
    assert "in stock: Whyte" in read({"Orders": orders, "Stock": "Product|Quantity; Whyte|1"}).warnings[0]
    assert "orders alone" in read({"Orders": orders, "Stock": "Product|Quantity; White|1"}, line="L1").warnings[1]


def test_rates_beside_the_dates_and_a_single_line_of_rates():
    assert hours(sure({"Demand": "Product|Rate|2027-03-02; White|50|100; Blue|25|100"})) == [2, 4]
    assert [line.name for line in sure({"Orders": COUNTED, "Rates": "Product|Packer; White|5; Blue|4"}).lines] == [
        "Packer"
    ]
