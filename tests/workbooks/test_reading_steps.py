"""Routes, an order's own steps, tools, crews and the settings about days."""

import pytest

from bspet_core.language import LANGUAGES, _, speaking
from bspet_core.model.book import OrderStep
from bspet_core.model.plant import RouteStep, Tool
from bspet_core.workbooks.schema import SETTINGS
from tests.workbooks.sketches import COUNTED, TIMED, cells, names, read, sure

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
