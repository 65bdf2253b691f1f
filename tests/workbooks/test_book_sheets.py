"""A book's sheets read back as the same book."""

import io
import json
import random
from dataclasses import replace
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from bspet_core import read_order_book
from bspet_core.language import LANGUAGES, _, speaking
from bspet_core.model.book import BegunBatch, Forecast, Order, OrderBook, OrderStep, Placement, Stock
from bspet_core.model.calendar import Calendar, Downtime, Overtime, Shift
from bspet_core.model.changeovers import ANY, FORBIDDEN, SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line, Product, RouteStep, Tool
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import read_grids
from bspet_core.workbooks.writing.book_sheets import book_sheets, plant_grids
from bspet_core.workbooks.writing.export import sheets_workbook
from bspet_core.workbooks.writing.template import template_workbook
from tests.files import named

MONDAY = datetime(2027, 3, 1)
LINE_NAMES = [("L1", "L2", "L3"), ("1", "10", "Rate"), ("Filler, hall 2", "Línea A/B [new], with a long name", "min")]


def random_book(seed):
    """Every feature of the model, dated or not, with few products or enough for squares."""
    draw, dated = random.Random(seed), seed % 4 != 3
    products, names = [f"Deep sea blue {number}" for number in range(18 if seed % 2 else 4)], LINE_NAMES[seed % 3]

    def moment(hours):
        return MONDAY + timedelta(hours=hours) if dated else float(hours)

    def maybe(value):
        return draw.choice([None, value])

    def table(*values):
        pairs = [(one, other) for one in products for other in products if one != other]
        return SetupTable.of([(*pair, draw.choice(values)) for pair in pairs if draw.random() < 0.9])

    def calendar():
        return {
            "shifts": tuple(Shift(day, time(draw.choice([6, 22])), time(14)) for day in range(draw.randint(0, 5))),
            "downtime": (Downtime(MONDAY + timedelta(hours=30), MONDAY + timedelta(days=2), "Wash"),),
            "overtime": (Overtime(MONDAY + timedelta(days=5), MONDAY + timedelta(days=5, hours=draw.choice([4, 24]))),),
        }

    lines = tuple(
        Line(
            name,
            rate=20.0,
            efficiency=draw.choice([1.0, 0.85, 1.1]),
            current_product=draw.choice(["", products[0]]),
            available_from=maybe(moment(24)),
            running_cost=draw.choice([0.0, 2.5]),
            rates={product: draw.choice([1.0, 12.5]) for product in products[1:3] if draw.random() < 0.5},
            unable=frozenset(products[3:] if number == 2 else ()),
            setup_times=table(0.0, 1.5, FORBIDDEN) if number else SetupTable(),
            setup_costs=table(10.0, 20.0) if number == 1 else SetupTable(),
            allowed_changeovers=table(1.0, 1.0, 0.0) if number != 1 else SetupTable(),
            **calendar(),
        )
        for number, name in enumerate(names)
    )
    orders = [
        Order(
            f"A-{number}",
            product,
            moment(draw.choice([48, 61])),
            100.0,
            hours=maybe(2.5),
            lines=draw.choice([(), names[:1], names[:2]]),
            setup_hours=maybe(0.25),
            latest_end=maybe(moment(240)),
            made=draw.choice([0.0, 12.5]),
            by_hand=draw.random() < 0.3,
        )
        for number, product in enumerate(products)
    ]
    orders += [Order(f"B-{name}", products[0], moment(72), lines=(name,), frozen=1) for name in names]
    orders += [Order("C", products[0], moment(72), lines=names[:1], pinned_start=moment(48))]
    return OrderBook(
        orders=tuple(orders),
        products=(
            Product(products[0], "F", 30.0, 0.1, 0.5, max_batch=60.0, colour="#102030"),
            Product(products[1], lines=names[:2]),
            Product(products[2]),
        ),
        setup_times=SetupTable.of([(ANY, ANY, 1.0), ("F", "F", FORBIDDEN)]),
        setup_costs=SetupTable.of([(ANY, ANY, 5.0)]),
        allowed_changeovers=table(1.0, 0.0) if seed % 3 else SetupTable(),
        forecasts=(Forecast(products[1], 0.0, moment(96)), Forecast(products[1], 900.0, moment(96), line=names[0])),
        calendar=Calendar(holidays="CO", **calendar()),
        start=moment(6) if dated else None,
        lines=lines,
        stock=(Stock(products[2], 40.0),),
        placements=(Placement("A-1", names[1], 2), Placement("A-2", names[0], None, moment(24)), Placement("C")),
        safety_time=4.0,
        variation=draw.choice([None, 0.0, 0.15, 1.5]),
        goal=draw.choice(["cost", "on-time"]),
    )


def read_back(book, language):
    with speaking(language):
        sheets = [sheet.without_empty_columns(2) for sheet in book_sheets(book).values() if sheet.rows]
        return read_order_book(named(sheets_workbook(sheets), "book.xlsx"), strict=True)


@pytest.mark.parametrize("seed", range(12))
def test_every_part_of_a_book_survives(seed):
    book = random_book(seed)
    for language in LANGUAGES:
        again = read_back(book, language)
        assert vars(again) == vars(replace(book, warnings=again.warnings, order_columns=again.order_columns))
        assert len(again.warnings) == (not book.dated)  # which says that the calendar is not used


@pytest.mark.parametrize("language", LANGUAGES)
def test_sheets_with_all_their_columns_read_with_no_remark(language):
    book = random_book(0)
    with speaking(language):
        reading = read_grids([sheet.grid() for sheet in book_sheets(book).values()], ReadOptions(strict=True))
        assert (reading.book(), reading.book().warnings) == (book, ())
        assert _("Line") in book_sheets(book)["orders"].headers


def with_steps_and_tools(book, seed):
    """The same plant, with a route for its first family and for any other product, and an order of its own steps."""
    draw, names = random.Random(seed), [line.name for line in book.lines]
    first, last = draw.choice([("10", "20"), ("Mix", "Fill"), ("Pack, by hand", "1.5")])
    routes = (
        RouteStep("F", first, (names[0],), 50.0, 0.5, 0.25, "Base", wait=36.0, tool="M 7", operators=1.5),
        RouteStep("F", first, (names[1],), hours=2.0),
        RouteStep("F", last, tuple(names[:2]), 12.5),
        RouteStep(ANY, first, tuple(names[:2]), operators=0.0),
    )
    own = (
        OrderStep(first, (names[0],), 1.0, 0.5, wait=2.0, tool="101", operators=2.0, made=4.0, frozen=7),
        OrderStep(last, tuple(names[:2]), 3.0),
    )
    product, due = book.products[0], book.orders[0].due
    orders = (
        Order("D", product.name, due, 100.0, waiting=0.5, tool="101", operators=1.0, note="=Truck at 10:00"),
        Order("E", product.name, due, 10.0, next_step=last, note="Cancelled? No"),
        Order("F", product.name, due, 10.0, customer="Acme", weight=2.0, steps=own),
    )
    return replace(
        book,
        orders=orders,
        products=(replace(product, waiting=0.01, tool="M 7", operators=2.0), *book.products[1:]),
        lines=(replace(book.lines[0], operators=3.0), *book.lines[1:]),
        placements=(Placement("D#2", names[1], 1, step=last),),
        begun=(BegunBatch("D", "D#1", 50.0, last, 0.0, book.start or 3.0), BegunBatch("D", "D#2", 50.0, first, 5.0)),
        routes=routes,
        tools=(Tool("M 7", 2), Tool("101")),
        crews=2,
        operators=6.0,
        lateness=draw.choice(["days", "weeks"]),
        timing=draw.choice(["early", "just-in-time"]),
        days_ahead=draw.choice([None, 0.0, 3.0]),
    )


@pytest.mark.parametrize("seed", range(6))
def test_steps_tools_and_days_survive(seed):
    book = with_steps_and_tools(random_book(seed), seed)
    for language in LANGUAGES:
        again = read_back(book, language)
        assert vars(again) == vars(replace(book, warnings=again.warnings, order_columns=again.order_columns))


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_kept_plant_gives_its_routes_and_tools_to_tomorrows_orders(language):
    book = with_steps_and_tools(random_book(0), 0)
    with speaking(language):
        orders = book_sheets(book)["orders"].grid()
        assert read_grids([orders, *plant_grids(book)], ReadOptions()).book().plant == book.plant


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_template_takes_routes_and_tools_as_its_guide_says(language):
    with speaking(language):
        template = openpyxl.load_workbook(io.BytesIO(template_workbook()))
        for line, hours in (("Mixer", 2), ("Filler", 1)):
            template[_("Lines")].append([line])
            template[_("Routes")].append([ANY, line[:-2], line, None, hours])
        template[_("Tools")].append(["Nozzle", 2])
        products = template[_("Products")]
        products.cell(1, column := products.max_column + 1, _("Tool"))
        products.cell(2, column, "Nozzle")
    template.save(content := io.BytesIO())
    book = read_order_book(named(content.getvalue(), "template.xlsx"), strict=True)
    assert book.routes == (RouteStep(ANY, "Mix", ("Mixer",), hours=2), RouteStep(ANY, "Fill", ("Filler",), hours=1))
    assert (book.tools, book.products[0].tool) == ((Tool("Nozzle", 2),), "Nozzle")
    assert (book.lateness, book.safety_time, book.timing) == ("days", 2, "just-in-time")


def test_an_unnamed_line_keeps_its_facts():
    book = OrderBook((Order("A", "P", 5.0, hours=1.0),), lines=(Line(available_from=2.0),))
    assert read_back(book, "en") == book


def test_a_general_rate_of_a_product_with_lines_plans_the_same():
    orders = (Order("A", "P", 5.0, 10.0), Order("B", "P", 5.0, 10.0, lines=("L2",)))
    book = OrderBook(orders, (Product("P", rate=5.0, lines=("L1",)),), lines=(Line("L1"), Line("L2")))
    assert [line.allowed.tolist() for line in cost_book(read_back(book, "es")).lines] == [[True, False], [False, True]]
    assert cost_book(read_back(book, "en")).hours.tolist() == [2, 2]


def test_a_plain_book_needs_only_its_orders():
    sheets = book_sheets(OrderBook((Order("A", "P", 5.0, hours=1.0),)))
    assert [role for role, sheet in sheets.items() if sheet.rows] == ["orders"]
    assert not {"routes", "tools", "work_in_progress"} & set(sheets)
    assert not {"Step", "Tool", "Operators", "Note"} & {header for sheet in sheets.values() for header in sheet.headers}
    assert len(sheets["orders"].without_empty_columns(4).headers) == 5


def test_answers_are_kept_as_documents():
    options = ReadOptions({"due": "F"}, line="L1", start=MONDAY, fixes={("a", "B2"): "x"}, statuses={"Hold": "skip"})
    assert ReadOptions.from_document(json.loads(json.dumps(options.to_document()))) == options
    assert options.for_plant() == replace(options, start=None, fixes={}, remembered=True)
    older = {"columns": {"due": "F"}, "units": {}, "sheets": {}, "date_order": "dmy", "decimal": None, "line": None}
    assert ReadOptions.from_document(older) == ReadOptions({"due": "F"}, date_order="dmy")
