"""What would change the plan is used, doubted or asked, and nothing else is."""

import pytest

from bspet_core import InputError, read_order_book
from bspet_core.workbooks.reading.options import ReadOptions
from tests.workbooks.sketches import COUNTED, TIMED, cells, changeover, files_of, flags, hours, names, read, sure

FORMS = pytest.mark.parametrize("form", ["csv", "xlsx"])
RATES = "Product|Rate; White|50; Blue|25"


def with_column(header, *values):
    rows = (f"{name}|White|2027-03-02|2|{value}" for name, value in zip("ABCD", values, strict=False))
    return "; ".join([f"Order|Product|Due|Duration|{header}", *rows])


def answered(sheets, doubt, choice):
    options = ReadOptions().answering(doubt.option, doubt.subject, choice)
    return sure(sheets, **{doubt.option: getattr(options, doubt.option)})


@pytest.mark.parametrize(
    "column",
    [
        ("Status", "Open", "Cancelled", "Closed"),
        ("Order Status", "In progress", "Completed", "canceled"),
        ("Estado", "Pendiente", "Anulado", "Entregada"),
        ("Estado del pedido", "Entregado parcialmente", "CERRADO", "Facturado"),
        ("Situación", "Por entregar", "Terminada", "Cancelada"),
        ("Situação", "Em aberto", "Concluído", "Encerrado"),
        ("System Status", "REL PCNF PRC", "REL CNF DLV", "TECO"),
        ("State", "To Close", "Done", "Cancelled"),
        ("Status", "", "Shipped", "Void"),
        ("Status", "Not delivered", "Delivered", "Invoiced"),
        ("Cancelled", "N", "Y", "Y"),
        ("Anulado", "", "X", "X"),
        ("Closed", "", "2027-02-01", "2027-02-02"),
        ("Open", "Yes", "No", "No"),
        ("Closed?", "FALSE", "TRUE", "TRUE"),
    ],
)
def test_closed_orders_are_left_out_with_a_warning(column):
    costing = sure(with_column(*column))
    assert names(costing) == ["A"]
    assert "B, C" in costing.book.warnings[0]


def test_an_unknown_status_is_kept_with_a_doubt():
    orders = with_column("Status", "Open", "On hold", "Closed")
    reading = read(orders)
    assert (names(reading.costing), flags(reading.doubts)) == (["A", "B"], ["On hold=plan"])
    assert '--status "On hold=skip"' in reading.book().warnings[0]
    assert reading.tables[0].statuses == (("Open", 1, True), ("On hold", 1, True), ("Closed", 1, False))
    assert names(sure(orders, statuses={"on hold": "skip", "Closed": "plan"})) == ["A", "C"]
    with pytest.raises(InputError, match='--status "On hold=plan"'):
        read_order_book(files_of(orders, "csv"), strict=True)


def test_the_bad_cells_of_a_closed_order_do_not_matter():
    assert names(sure("Order|Due|Duration|Status; A|2027-03-02|2|Open; B||#N/A|Cancelled; ||3|")) == ["A"]


@pytest.mark.parametrize(
    ("sheets", "measure", "likely", "other"),
    [
        (with_column("Fase", "Open", "Closed"), names, ["A"], ["A", "B"]),
        (with_column("DocStatus", "O", "C"), names, ["A"], ["A", "B"]),
        (with_column("Reason for rejection", "", "Too late"), names, ["A", "B"], ["A"]),
        (with_column("Active", "Y", "N"), names, ["A", "B"], ["A"]),
        ({"Orders": COUNTED, "Products": "Product|Rate|OEE; White|50|0.5; Blue|25|1"}, hours, [2, 4], [4, 4]),
        (
            {"Orders": COUNTED, "Products": "Product|Rate|Plants; White|50|Plant1, Plant2; Blue|25|Plant2"},
            hours,
            [{"Plant1": 2, "Plant2": 2}, {"Plant2": 4}],
            [2, 4],
        ),
        (
            {"Orders": COUNTED, "Products": "Product|Line|Rate|Active; White|L1|50|Y; Blue|L1|50|N; Blue|L2|25|Y"},
            hours,
            [{"L1": 2}, {"L2": 4}],
            [{"L1": 2}, {"L1": 2, "L2": 4}],
        ),
        (with_column("Made", "no", "yes"), names, ["A"], ["A", "B"]),
        (with_column("Equipment", "E1", "E2"), hours, [{"E1": 2}, {"E2": 2}], [2, 2]),
        (with_column("Línea|Máquina", "Hogar|M1", "Hogar|M2"), hours, [2, 2], [{"M1": 2}, {"M2": 2}]),
        (with_column("Line|Work center", "X|M1", "X|M2"), hours, [2, 2], [{"M1": 2}, {"M2": 2}]),
        (with_column("Machine|Resource", "X|M1", "X|M2"), hours, [2, 2], [{"M1": 2}, {"M2": 2}]),
        (
            "Order|Line|Due|Duration; 7|1|2027-03-02|2; 7|2|2027-03-02|3; 8|1|2027-03-02|4",
            hours,
            [2, 3, 4],
            [{"1": 2}, {"2": 3}, {"1": 4}],
        ),
        (with_column("Ship date", "2027-03-05"), lambda costing: costing.orders[0].due.day, 3, 6),
        (with_column("Fecha confirmada", "2027-03-05"), lambda costing: costing.orders[0].due.day, 3, 6),
        (with_column("Customer requested dlv", "2027-03-05"), lambda costing: costing.orders[0].due.day, 3, 6),
        (with_column("Rüstzeit", "1"), lambda costing: costing.orders[0].setup_hours, None, 1),
        (with_column("Not before", "2027-03-02"), lambda costing: bool(costing.orders[0].release), False, True),
        (
            "Pedido|Ítem|Descripción|Entrega|Horas; 1|1|Tapa|2027-03-02|2; 1|2|Vaso|2027-03-02|2;2|1|Vaso|2027-03-02|2",
            lambda costing: costing.products,
            ("Tapa", "Vaso"),
            ("1", "2"),
        ),
        (
            "Order|Product|SKU|Due|Duration; A|Paint|P1|2027-03-02|2; B|Paint|P2|2027-03-02|2",
            lambda costing: costing.products,
            ("Paint",),
            ("P1", "P2"),
        ),
        (
            "Orden|Producto|Entrega|Horas|Materia prima|Consumo; 1|Tapa|2027-03-02|2|PP|5; 1|Tapa|2027-03-02|2|Tinta|1",
            hours,
            [2],
            [2, 2],
        ),
        ("Order|Due|Duration|Text; A|2027-03-02|2|Resin; A|2027-03-02|2|Can", hours, [2, 2], [2]),
        (
            "Order|Open qty|Produced|Due|Duration; A|60|40|2027-03-02|6",
            lambda costing: costing.orders[0].quantity,
            60,
            20,
        ),
        ({"Orders": COUNTED, "Products": "Product|Rate|On hand; White|50|100; Blue|25|0"}, names, ["A", "B"], ["B"]),
        ({"Orders": TIMED, "Hoja3": "Product|Qty; White|1"}, names, ["A", "B"], ["B"]),
        ({"All": TIMED, "Late": "Order|Product|Due|Duration; A|White|2027-03-02|2"}, hours, [2, 2], [2, 2, 2]),
        (
            {"Orders": TIMED, "Hoja2": "|White|Blue; White|0|3; Blue|1|0"},
            lambda costing: changeover(costing, "White", "Blue"),
            3,
            0,
        ),
        (
            {"Orders": TIMED, "Similitud": "|White|Blue; White|1|0.3; Blue|0.3|1"},
            lambda costing: changeover(costing, "White", "Blue"),
            0,
            0.3,
        ),
        (
            {"Orders": TIMED, "Setup times": "To \\ From|White|Blue; White|0|5; Blue|1|0"},
            lambda costing: changeover(costing, "White", "Blue"),
            1,
            5,
        ),
        (
            {"Orders": TIMED, "Shifts": "Day|From|To|Line; Mon-Fri|06:00|14:00|L1; Mon-Fri|14:00|22:00|L2"},
            lambda costing: [line.calendar.weekly_hours for line in costing.lines],
            [40, 40],
            [80],
        ),
        (
            {"Línea 1": TIMED, "Línea 2": "Order|Product|Due|Duration; C|Red|2027-03-02|3"},
            hours,
            [{"Línea 1": 2}, {"Línea 1": 2}, {"Línea 2": 3}],
            [2, 2, 3],
        ),
    ],
)
def test_a_doubt_takes_the_likely_reading_and_either_answer_settles_it(sheets, measure, likely, other):
    reading = read(sheets)
    (doubt,) = reading.doubts
    assert measure(reading.costing) == likely
    assert [measure(answered(sheets, doubt, choice)) for choice in doubt.choices[:2]] == [likely, other]
    assert read(sheets, strict=True).problems == (doubt,)


@FORMS
@pytest.mark.parametrize(
    "sheets",
    [
        with_column("Order date|Document date|Created on", *["2027-02-01|2027-02-02|2027-02-03"] * 2),
        with_column("Description|Priority|Price|Rate|Amount", "Paint|1|4.5|4.5|9", "Paint|2|4.5|4.5|9"),
        with_column("Size|Colour|Notes|Plant|Kg", "S|red|call first|1000|5", "M|blue||1000|"),
        with_column("Ship date|Delivery address", "2027-03-02|High St", "2027-03-02|Low St"),
        with_column("Made in|Setup|Delivery terms", "Spain|standard|EXW", "Peru|special|DAP"),
        with_column("Week|Unit|Hold", "9|Plant 1|N", "10|Plant 2|N"),
        with_column("Line|Machine", "L1|Filler", "L1|Filler"),
        with_column("Status|Payment status", "Open|Paid", "Released|Unpaid"),
        with_column("Weight (kg)|Height|Sales rep", "5|2|Ana", "6|3|Luis"),
        {"Orders": TIMED, "Products": "Product|Family|Cycle time|Price; White|F|3|5; Blue|F|4|6"},
        {"Orders": TIMED, "Customers": "Name|City; Acme|Leeds", "Prices": "Product|Price; White|5; Blue|6"},
        {"Orders": TIMED, "Plan": "Order|Product|Start date|End date; A|White|2027-03-01|2027-03-02"},
        {"Orders": TIMED, "Products": "Product|Rate|Price 2026|Price 2027|UoM; White|5|1|2|GAL; Blue|5|1|2|XYZ"},
        {"Orders (daily)": TIMED},
        {"Pedidos (semana 12)": TIMED},
        with_column("2027-03-01|2027-03-02", "2|", "|2"),
        {"Orders": TIMED, "Setup times 2027": "|White|Blue; White|X|0; Blue|0|X"},
    ],
)
def test_what_does_not_change_the_plan_raises_nothing(sheets, form):
    assert hours(sure(sheets, form)) == [2, 2]


@pytest.mark.parametrize(
    "header",
    [
        "Sales Doc.|Material|Open Qty|Deliv. Date|Run hrs|Sold-to|Work centre",
        "Ord. No|Matl|Qnty|Dlv Dt|Proc Time|Cust|Work Ctr",
        "Nº Ped.|Cód. Art.|Cant. Pend.|F. Entrega|T. Proceso|Cte.|Máq.",
        "Ordem Prod.|Cod. Produto|Qtde|Dt. Entrega|Tempo Proc.|Cliente|Linha",
        "WO #|Prodcut|Quantty|Req. Date|Machine Hours|Cust. Name|Machine No",
        "OrderNo|ItemDescr|OpenQnty|PromiseDate|RunHours|CustName|WorkCenter",
    ],
)
def test_abbreviations_and_slips(header):
    (order,) = sure(f"{header}; 45|Mayo|800|16/03/2027|2.25|Acme|L2").orders
    assert (order.name, order.product, order.quantity, order.due.day) == ("45", "Mayo", 800, 17)
    assert (order.hours, order.customer, order.lines) == (2.25, "Acme", ("L2",))


@FORMS
@pytest.mark.parametrize(
    "header",
    [
        "Auftrag|Artikel|Menge|Belegdatum|Liefertermin|Dauer",
        "Tilaus|Nimike|Kpl|Luotu|Toimitus|Tunnit",
        "订单|产品|数量|下单|交期|工时",
    ],
)
def test_an_unknown_language_is_asked_all_at_once(header, form):
    rows = "T-1|Rot|500|2027-02-01|2027-03-02|2.5; T-2|Blau|300|2027-02-01|2027-03-04|3;"
    rows += "T-3|Rot|90|2027-02-03|2027-03-05|1"
    sheets, headers = {"Blatt1": f"{header}; {rows}"}, header.split("|")
    fields = ["order", "product", "quantity", "due", "processing_time"]
    answers = dict(zip(fields, headers[:3] + headers[4:], strict=True))
    assert {question.subject: question.choices[0] for question in read(sheets, form).problems} == answers
    assert hours(sure(sheets, form, columns=answers)) == [2.5, 3, 1]


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        (
            {
                "Aufträge": "Auftrag|Artikel|Menge|Termin; 1|Rot|100|2027-03-02; 2|Blau|100|2027-03-02",
                "Stammdaten": "Artikel|Leistung; Rot|50; Blau|25",
            },
            [2, 4],
        ),
        ({"export": "Commande|Échéance|Durée; C1|2027-03-02|2; C2|2027-03-02|4"}, [2, 4]),
        ({"export": "A1|White|2027-03-02|2; A2|Blue|2027-03-02|4"}, [2, 4]),
        ({"export": "Job|Deadline|PT; A|5|2; B|9|4"}, [2, 4]),
        ({"export": "Order|Product|Qty|Due|TP; A|White|500|2027-03-02|2; B|Blue|70|2027-03-02|4"}, [2, 4]),
        ({"Orders": COUNTED, "Products": "Code|Norm; White|50; Blue|25"}, [2, 4]),
        ({"Orders": "Order|Thing|How many|Due; A|White|100|2027-03-02; B|Blue|100|2027-03-02", "x": RATES}, [2, 4]),
    ],
)
def test_taking_each_first_choice_leads_to_a_plan(sheets, expected):
    questions = read(sheets).problems
    answers = {question.subject: question.choices[0] for question in questions}
    assert questions
    assert hours(read(sheets, columns=answers).costing) == expected


def test_orders_with_no_times_are_told_so():
    for sheets, columns in (("Order|Due; A|5", {}), ("Job|Due|PT; A|5|2", {"processing_time": "", "quantity": ""})):
        (problem,) = read(sheets, columns=columns | {"product": ""}).problems
        assert "Add a Processing time" in problem.cause
    (problem,) = read({"Orders": "Order|Qty|Due; A|5|5", "Products": RATES}).problems
    assert "name no product" in problem.cause


def test_a_blank_duration_is_blamed_on_its_own_cell():
    orders = TIMED + "; C|Blue|2027-03-03|"
    assert cells(read(orders)) == ["Orders!D4"]
    assert names(sure(orders, skip_bad_rows=True)) == ["A", "B"]


@FORMS
@pytest.mark.parametrize(
    "orders",
    [
        "Reference|Product|Deadline|Qty|Duration; Confirmed (2)|||30|5; A|White|2027-03-02|10|2;B|Blue|2027-03-03|20|3",
        "Referencia|Producto|Fecha límite|Duración; Confirmado (2)|||5; A|White|2027-03-02|2; B|Blue|2027-03-03|3;"
        "Cancelado (1)|||4; C|Blue|2027-03-03|4",
        "Order|Product|Due|Duration; marzo 2027 (2)||2027-03-02|5; A|White|2027-03-02|2; B|Blue|2027-03-03|3",
        "Order|Product|Due|Duration; Acme Ltd|||5; A|White|2027-03-02|2; B|Blue|2027-03-03|3",
        "Order|Product|Due|Duration; A|White|2027-03-02|2; |||2; B|Blue|2027-03-03|3; |||3; Grand total|||5",
        "Order|Due|Duration; Product: White; A|2027-03-02|2; Subtotal||2; Product: Blue; B|2027-03-03|3",
        "Order|Product|Due|Duration; Customer:|Acme; A|White|2027-03-02|2; Cliente: Zeta; B|Blue|2027-03-03|3",
        "Order|Product|Due|Duration|Component; A|White|2027-03-02|2|Resin; ||||Can; B|Blue|2027-03-03|3|Resin",
    ],
)
def test_grouped_exports(orders, form):
    costing = sure(orders, form)
    assert (names(costing), costing.products, hours(costing)) == (["A", "B"], ("White", "Blue"), [2, 3])


@pytest.mark.parametrize("label", ["Machine: {}", "Línea: {} (1)"])
def test_a_group_gives_its_orders_their_line(label):
    orders = f"Order|Due|Duration; {label.format('M1')}; A|2027-03-02|2; {label.format('M2')}; B|2027-03-02|3"
    assert hours(sure(orders)) == [{"M1": 2}, {"M2": 3}]


@FORMS
@pytest.mark.parametrize(
    "copy",
    [TIMED, "Para imprimir; Entrega|Pedido|Duración|Producto; 2027-03-03|B|2|Blue; 2027-03-02|A|2|White"],
)
def test_a_copy_of_the_orders_is_planned_once(copy, form):
    costing = sure({"Plan": TIMED, "Imprimir": copy}, form)
    assert names(costing) == ["A", "B"]
    assert "is a copy of “Plan”" in " ".join(costing.book.warnings)


def test_the_report_changes_a_columns_meaning_and_unit():
    sheets = "Order|Due|Duration||Due; A|2027-03-02|2|90|2027-03-05"
    options = ReadOptions(columns={"due": "Due [E]"})
    (table,) = read(sheets, columns=options.columns).tables
    assert [column.field for column in table.every_column] == ["order", "", "processing_time", "", "due"]
    assert table.preview == ((2, ("A", "2027-03-02", "2", "90", "2027-03-05")),)
    options = table.with_unit(options, table.every_column[2], "min")
    options = table.with_meaning(options, table.every_column[3], "processing_time")
    costing = sure(sheets, columns=options.columns, units=options.units)
    assert (hours(costing), costing.orders[0].due.day) == ([1.5], 6)


def test_sheets_of_one_role_are_answered_each_on_its_own():
    sheets = {"North": "Order|Due|PT; A|5|2", "South": "Order|Due|Zeit; B|5|90"}
    assert flags(read(sheets).problems) == ["North!orders.processing_time=PT", "South!orders.processing_time=Zeit"]
    columns = dict(flag.split("=") for flag in flags(read(sheets).problems))
    assert hours(sure(sheets, columns=columns, units={"South!orders.processing_time": "min"})) == [2, 1.5]


def test_setup_times_without_products_are_a_doubt():
    orders = "Order|Due|Duration|Setup time; A|5|2|1; B|5|2|3"
    assert [doubt.choices for doubt in read(orders).doubts] == [("", "Order")]
    costing = sure(orders, columns={"product": "Order"})
    assert (names(costing), changeover(costing, "A", "B")) == (["A", "B"], 3)
