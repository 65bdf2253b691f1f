"""Routes, an order's own steps, tools, crews and the settings about days."""

import pytest

from bspet_core.language import LANGUAGES, _, speaking
from bspet_core.model.book import OrderStep
from bspet_core.model.plant import RouteStep, Tool
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.summary import summarise
from bspet_core.workbooks.schema import SETTINGS
from tests.workbooks.sketches import COUNTED, TIMED, cells, hours, names, questions, read, sure

STEPS = "Order|Product|Step|Line|Processing time|Release|Due"


def book_of(sheets, **options):
    reading = read(sheets, **options)
    assert reading.doubts == ()
    return reading.uncosted or reading.book()


def test_routes_with_alternatives_and_units():
    routes = "Product|Step|Line|Rate|Processing time (min)|Family|Wait (days)|Tool|Operators;"
    routes += "*|Mix|M1|50|30|Base|1||2; *|Fill|F1, F2|25||||Jar; *|Fill|F3|20"
    book = book_of({"Orders": COUNTED, "Routes": routes, "Shifts": "Day|From|To; Mon-Fri|06:00|14:00"})
    assert book.routes == (
        RouteStep("*", "Mix", ("M1",), 50, 0.5, family="Base", wait=24, operators=2),
        RouteStep("*", "Fill", ("F1", "F2"), 25, tool="Jar"),
        RouteStep("*", "Fill", ("F3",), 20),
    )
    assert [line.name for line in book.lines] == ["M1", "F1", "F2", "F3"]
    assert "“Step” is read" in book.warnings[0]


def test_an_orders_rows_are_its_steps_by_rising_number():
    rows = "7|White|20|L2|3|2027-03-03|2027-03-09; 7|White|5|L1|2|2027-03-02|2027-03-04; 8|Blue||L1|1||2027-03-05"
    stepped, plain = book_of(f"{STEPS}; {rows}").orders
    assert stepped.steps == (OrderStep("5", ("L1",), 2), OrderStep("20", ("L2",), 3))
    assert (stepped.release.day, stepped.due.day, stepped.hours, stepped.lines) == (2, 10, None, ())
    assert (plain.steps, plain.hours, plain.lines) == ((), 1, ("L1",))


def test_an_orders_facts_may_stand_on_its_first_row_alone():
    rows = "7|White|100|20|2027-03-09|Cut|L1|2|70; |||||Glue|L2|2|20"
    (order,) = book_of(f"Order|Product|Quantity|Delivered|Due|Step|Line|Processing time|Made; {rows}").orders
    assert [(step.step, step.made) for step in order.steps] == [("Cut", 50), ("Glue", 0)]
    assert (order.name, order.product, order.quantity, order.made) == ("7", "White", 80, 0)


@pytest.mark.parametrize("language", LANGUAGES)
def test_tools_crews_days_and_notes_in_each_language(language):
    with speaking(language):
        tool, count = _("Tool"), _("Count")
        values = {"crews": 2, "operators": 7, "lateness": _("days"), "timing": "early", "days_ahead": 5}
        book = book_of(
            {
                "Orders": f"Order|Due|Duration|{tool}|{_('Operators')}|{_('Note')}; A|9|2|m7|3|Truck at 10:00",
                _("Tools"): f"{tool}|{count}; M7|2; M8|",
                _("Settings"): ";".join(f"{_(SETTINGS[name])}|{value}" for name, value in values.items()),
            }
        )
    assert [getattr(book, name) for name in values] == [2, 7, "days", "early", 5]
    assert [tool.count for tool in book.tools] == [2, 1]
    assert (book.orders[0].operators, book.orders[0].note) == (3, "Truck at 10:00")
    assert Tool(book.orders[0].tool, 2) in book.tools


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Orders": f"{STEPS}; 7|White|1|L1|2||9; 7|White|1|L2|2||9"}, "Orders!C3"),
        ({"Orders": f"{STEPS}; 7|White|1|L1|2||9; 7|White||L2|2||9"}, "Orders!C3"),
        ({"Routes": "Product|Step|Line|Rate; *|1|L1|5; *|1|L1, L2|6"}, "Routes!B3"),
        ({"Routes": "Product|Step|Line|Rate; *|1|L1, L2|5; *|2||6"}, "Routes!C3"),
        ({"Tools": "Tool|Count; M7|1.5"}, "Tools!B2"),
        ({"Tools": "Tool|Count; M7|0"}, "Tools!B2"),
        ({"Settings": "Setting|Value; Lateness|months"}, "Settings!B2"),
        ({"Settings": "Setting|Value; Timing|late"}, "Settings!B2"),
        ({"Settings": "Setting|Value; Days ahead|-1"}, "Settings!B2"),
        ({"Settings": "Setting|Value; Changeover crews|1.5"}, "Settings!B2"),
    ],
)
def test_a_fault_names_its_cell(sheets, expected):
    assert cells(read({"Orders": TIMED} | sheets))[0] == expected


def test_delivery_routes_are_not_production_routes():
    routes = "Route|Step|Customer|Driver|Duration; North|1|Acme|Van 1|2; North|2|Zeta|Van 1|3"
    costing = sure({"Orders": TIMED, "Routes": routes})
    assert (names(costing), costing.book.routes) == (["A", "B"], ())


def tasks(costing):
    """Each task's name and its hours by line."""
    return dict(zip((task.name for task in costing.tasks), hours(costing), strict=True))


ONE = "Order|Product|Quantity|Due; A|White|100|2027-03-09"
CUT_THEN_GLUE = {"A@Cut": {"C1": 2}, "A@Glue": {"G1": 4}}
STAGES = "Process|Machine|Rate; Cut|C1|50; Print|P1|10; Glue|G1|25"


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        (
            {"Hoja2": "Item|Operation|Sequence|Work centre|Speed; White|Glue|20|G1|25; White|Cut|10|C1|50"},
            CUT_THEN_GLUE,
        ),
        ({"Rutas": "Producto|Operación|Máquina|Velocidad; White|Cut|C1|50; White|Glue|G1|25"}, CUT_THEN_GLUE),
        (
            {
                "Routing": "Item|Operation|Sequence; White|Glue|2; White|Cut|1",
                "Speeds": "Item|Operation|Machine|Speed; White|Glue|G1|25; White|Cut|C1|50",
            },
            CUT_THEN_GLUE,
        ),
        (
            {
                "AFVC": "Order|Operation|Sequence|Work centre|Hours|Completed Qty; A|Glue|20|G1|4|0; A|Cut|10|C1|4|50"
                "; Z|Cut|1|C1|1"
            },
            CUT_THEN_GLUE,
        ),
        ({"Machines": STAGES.replace(" Print|P1|10;", "")}, CUT_THEN_GLUE),
        (
            {"Orders": "Order|Product|Quantity|Due|Route; A|White|100|2027-03-09|Cut-Glue", "Machines": STAGES},
            CUT_THEN_GLUE,
        ),
        (
            {"Orders": "Order|Product|Quantity|Due|Current step; A|White|100|2027-03-09|Glue", "Machines": STAGES},
            {"A@Glue": {"G1": 4}},
        ),
        (
            {"Capacity": "Product|Cutting|Printing|Gluing; White|50|0|25"},
            {"A@Cutting": {"Cutting": 2}, "A@Gluing": {"Gluing": 4}},
        ),
        (
            {"Orders": "Order|Due|Cutting (h)|Gluing (min); A|9|2|240"},
            {"A@Cutting": {"Cutting": 2}, "A@Gluing": {"Gluing": 4}},
        ),
        (
            {"Orders": "AUFNR|VORNR|ARBPL|Qty|Base quantity|Hours|Due; A|0020|G1|100|50|2|9; A|0010|C1|100|50|1|9"},
            {"A@0010": {"C1": 2}, "A@0020": {"G1": 4}},
        ),
        (
            {
                "Orders": "Manufacturing Order|Operation|Work Center|Sequence|Duration (minutes)|Deadline;"
                "A|Glue|G1|2|240|9; A|Cut|C1|1|120|9"
            },
            CUT_THEN_GLUE,
        ),
        (
            {
                "Orders": "Work Order|Operation|Workstation|Sequence ID|Qty|Completed Qty|Hours|Due;"
                "A|Cut|C1|1|10|5|4|9; A|Glue|G1|2|10|0|4|9"
            },
            CUT_THEN_GLUE,
        ),
        (
            {
                "Orders": "Prod. Order No.|Operation No.|Work Center No.|Setup Time|Run Time|Wait Time|Due;"
                "A|10|C1|1|2|1|9; A|20|G1|1|4|0|9"
            },
            {"A@10": {"C1": 2}, "A@20": {"G1": 4}},
        ),
    ],
)
def test_layouts_of_steps(sheets, expected):
    options = ReadOptions()
    for question in questions(read({"Orders": ONE} | sheets)):
        options = options.answering(question.option, question.subject, question.choices[0])
    reading = read({"Orders": ONE} | sheets, sheets=options.sheets)
    assert (reading.problems, tasks(reading.costing)) == ((), expected)


def test_moulds_with_their_number_the_presses_that_they_fit_and_operators():
    lines = "Line|Rate|Crew; P1|50|2; P2|25|3"
    moulds = "Mould|Product|Number owned|Presses; M1|White|2|P2; M2|Blue|1|P1, P2"
    costing = read({"Orders": COUNTED, "Lines": lines, "Moulds": moulds}).costing
    assert (hours(costing), costing.tools) == ([{"P2": 4}, {"P1": 2, "P2": 4}], {"M1": 2, "M2": 1})
    assert [line.operators for line in costing.book.lines] == [2, 3]
    products = "Product|Mould|Moulds owned; White|M1|2; Blue|M1|2"
    assert read({"Orders": COUNTED, "Lines": lines, "Products": products}).costing.tools == {"M1": 2}


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Routes": "Product|Step|Line|Rate; *|1|L1|5; *|2|L2|"}, "Routes!D3"),
        ({"Orders": f"{STEPS}; 7|White|1|L1|||9; 7|White|2|L2|2||9"}, "Orders!E2"),
        (
            {"Orders": "Product|Due|Next step; White|9|Paint", "Routes": "Product|Step|Line|Rate; *|Cut|L1|5"},
            "Orders!C2",
        ),
        ({"Orders": STEPS + "".join(f"; 7|White|{step}|L1|2||9" for step in range(51))}, "Orders!C52"),
        ({"Orders": "Due|Duration|Operators; 9|2|5", "Settings": "Setting|Value; Operators|4"}, "Orders!C2"),
        (
            {"Products": "Product|Rate|Operators; White|5|5; Blue|5|1", "Settings": "Setting|Value; Operators|4"},
            "Products!C2",
        ),
        ({"Lines": "Line|Rate|Operators; L1|5|5", "Settings": "Setting|Value; Operators|4"}, "Lines!C2"),
    ],
)
def test_a_fault_that_costing_finds_names_its_cell(sheets, expected):
    assert cells(read({"Orders": COUNTED} | sheets))[:1] == [expected]


def test_the_summary_counts_orders_and_adds_up_their_steps():
    summary = summarise(sure(f"{STEPS}; 7|White|1|L1|2||9; 7|White|2|L2|3||9; 8|White|1|L1|4||9"))
    assert (summary.orders, summary.shortest, summary.longest) == (2, ("8", 4), ("7", 5))


def test_a_book_with_too_many_steps_names_the_order_that_passes_the_limit(monkeypatch):
    monkeypatch.setattr("bspet_core.model.demand.MOST_STEPS", 2)
    assert cells(read(f"{STEPS}; 7|White|1|L1|2||9; 7|White|2|L2|3||9; 8|White|1|L1|4||9")) == ["Orders!A4"]


def test_a_doubt_gives_flags_that_can_be_pasted():
    (doubt,) = read("Order|Product|Due|Processing time|Tool; 1|x|9|1|Mould 7; 2|x|9|1|Mould 7; 3|x|9|1|Mould7").doubts
    assert str(doubt).endswith('--name Mould7=Mould7, or change it with --name "Mould7=Mould 7")')
