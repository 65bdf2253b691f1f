"""Mappings: written by hand, saved from a reading, kept with a plant, and edited."""

from dataclasses import replace

import pytest

from bspet_core import InputError, read_order_book
from bspet_core.model.costing import cost_book
from bspet_core.workbooks.reading.findings import BadColumn
from bspet_core.workbooks.reading.formulas import Formula
from bspet_core.workbooks.reading.mapping import Across
from bspet_core.workbooks.reading.mapping_file import mapping_toml
from bspet_core.workbooks.reading.options import ReadOptions
from bspet_core.workbooks.reading.pipeline import read_grids
from bspet_core.workbooks.reading.sources import load_grids
from tests.files import SAMPLES
from tests.workbooks.sketches import (
    COUNTED,
    START,
    TIMED,
    cells,
    changeover,
    files_of,
    flags,
    hours,
    names,
    questions,
    read,
    sure,
)
from tests.workbooks.test_reading_cases import PLANTS
from tests.workbooks.test_reading_order_files import FILES

EXPORT = """Plant report; Order no.|Qty|Base qty|Hours||Status|Priority|Part;
    7|3000|1000|2|2027-03-09|Open|High|Resin; 7|3000|1000|2|2027-03-09|open|High|Can;
    8|500|2000|8|2027-03-10|Released|normal|Resin; 9|1|1|1|2027-03-10|Void|High|Can"""
MAPPING = """
[[table]]
sheet = "Work orders"
role = "orders"
keep = { Status = ["Open", "Released"] }
distinct = true
[table.fields]
order = "Order no."
due = "[E]"
line = { value = "Press 1" }
quantity = { column = "Qty", unit = "kg" }
weight = { column = "Priority", values = { High = 3, Normal = 1 } }
processing_time = { formula = "{Hours} * {Qty} / {Base qty}", unit = "h" }
"""
ORDERS = '[[table]]\nsheet = "Orders"\nrole = "orders"\n'
ORDERS += 'fields = { order = "Order", product = "Product", quantity = "Quantity", due = "Due" }\n'


@pytest.fixture
def mapped(tmp_path):
    def mapped(sheets, toml, **options):
        (path := tmp_path / "map.toml").write_text(toml, encoding="utf-8")
        return read_order_book(files_of(sheets, "csv"), mapping=path, start=START, strict=True, **options)

    return mapped


def test_a_mapping_says_it_all_and_other_sheets_are_not_read(mapped):
    book = mapped({"Work orders": EXPORT, "Orders": TIMED}, MAPPING)
    assert [(order.name, order.quantity, order.hours, order.weight, order.lines) for order in book.orders] == [
        ("7", 3000, 6, 3, ("Press 1",)),
        ("8", 500, 2, 1, ("Press 1",)),
    ]
    assert [warning.split(": ")[1][:6] for warning in book.warnings] == ["1 rows", "1 rows"]


def test_the_flags_edit_a_mapping(mapped):
    answers = {"columns": {"weight": "", "product": "Priority", "line": "=P2"}, "units": {"processing_time": "min"}}
    first, _second = mapped({"Work orders": EXPORT}, MAPPING, **answers).orders
    assert (first.weight, first.product, first.lines, first.hours) == (1, "High", ("P2",), 0.1)


def test_a_wide_table_is_turned_long(mapped):
    capacity = "Product|Annual volume|Cut|Weld; White|900|50|25; Blue|900||20"
    table = '[[table]]\nsheet = "Capacity"\nrole = "routes"\nfields = { product = "Product" }\n'
    table += 'across = { except = ["Annual volume"], headers = ["step", "line"], cells = "rate" }'
    costing = cost_book(mapped({"Orders": COUNTED, "Capacity": capacity}, ORDERS + table))
    assert dict(zip((task.name for task in costing.tasks), costing.hours, strict=True)) == {
        "A@Cut": 2,
        "A@Weld": 4,
        "B@Weld": 5,
    }


def test_a_cross_table_needs_only_its_role(mapped):
    sheets = {"Orders": COUNTED, "x": "|L1|L2; White|50|; Blue||25", "y (min)": "|White|Blue; White|0|30; Blue|6|0"}
    tables = '[[table]]\nsheet = "x"\nrole = "rates"\n[[table]]\nsheet = "y*"\nrole = "setup_times"'
    book = mapped(sheets, ORDERS + tables)
    assert hours(cost_book(book)) == [{"L1": 2}, {"L2": 4}]
    assert ("White", "Blue", 0.5) in book.setup_times.entries()


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("distinct", "distinkt", "table[1].distinkt"),
        ('"orders"', '"order"', "table[1].role"),
        ('role = "orders"', "", "table[1].role"),
        ("true", '"yes"', "table[1].distinct"),
        ("distinct = true", "header = -1", "table[1].header"),
        ("due =", "dew =", "table[1].fields.dew"),
        ('"[E]"', "5", "table[1].fields.due"),
        ('value = "Press 1"', 'value = "P", column = "Qty"', "table[1].fields.line"),
        ('"h"', '"parsecs"', "table[1].fields.processing_time.unit"),
        ("{Hours} *", "__import__('os') *", "table[1].fields.processing_time.formula"),
        ("{Hours} *", "{Hours} **", "table[1].fields.processing_time.formula"),
        ("distinct = true", 'across = { headers = ["day"], cells = "rate" }', "table[1].across.headers"),
        ("[[table]]", 'date_order = "ymd"\n[[table]]', "date_order"),
        ("Work orders", "Work order", "table[1].sheet"),
        ("[[table]]", "[[table]", ""),
    ],
)
def test_a_bad_mapping_names_its_key(mapped, old, new, key):
    with pytest.raises(InputError) as error:
        mapped({"Work orders": EXPORT}, MAPPING.replace(old, new))
    assert error.value.problems[0].cell == key


def test_a_column_that_has_gone_is_named_with_the_nearest(mapped):
    with pytest.raises(InputError, match=r"no column “Priority”\. The nearest is “Prio”"):
        mapped({"Work orders": EXPORT.replace("Priority", "Prio")}, MAPPING)


@pytest.mark.parametrize(
    ("text", "value"), [("{a} / ({b} * 2)", 1.5), ("{a} - {b} - 1", 3), ("-{a} * -{b} + .5", 12.5), ("{a}/{b}/3", 1)]
)
def test_formulas(text, value):
    assert Formula(text).value({"a": 6, "b": 2}) == value


@pytest.mark.parametrize("text", ["", "{a} {b}", "({a}", "{a})", "{a} +", "a", "1) + (2", "{a}.real", "2 ^ 3"])
def test_what_is_no_formula(text):
    with pytest.raises(InputError):
        Formula(text)


def test_a_formula_names_the_cell_at_fault():
    orders = "Order|Due|Qty|Each; A|5|10|5; B|5|10|0; C|5|ten|5"
    assert cells(read(orders, columns={"processing_time": "{Qty} / {Each}"})) == ["Orders!D3", "Orders!C4"]


@pytest.mark.parametrize(
    "path",
    [*sorted(SAMPLES.glob("*.xlsx")), *sorted(PLANTS.iterdir()), *sorted(FILES.iterdir())],
    ids=lambda path: path.name,
)
def test_a_saved_mapping_gives_the_same_book_with_no_doubt(path, tmp_path):
    grids = load_grids(sorted(path.iterdir()) if path.is_dir() else [path])
    options = ReadOptions(start=START)
    while asked := questions(first := read_grids(grids, options)):
        assert asked[0].subject not in getattr(options, asked[0].option)
        options = options.answering(asked[0].option, asked[0].subject, asked[0].choices[0])
    (saved := tmp_path / "map.toml").write_text(mapping_toml(first.mapping), encoding="utf-8")
    kept = ReadOptions.from_document(first.to_keep(options).to_document())
    for told in (ReadOptions().with_mapping(saved), kept):
        assert read_grids(grids, replace(told, start=START, strict=True)).book() == first.book()


def tomorrow(today, answers, sheets):
    reading = read(today, **answers)
    return read(sheets, **vars(reading.to_keep(ReadOptions(**answers))) | {"start": START})


def test_a_plant_knows_tomorrows_export_by_its_headers_and_keeps_the_date_order():
    today = {"export_0301": "Order|Due|Ship date|PT; A|13/03/2027|14/03/2027|2"}
    sheets = {"export_0302": "A longer; title; Order|Due|Ship date|PT; B|04/05/2027|05/05/2027|3"}
    reading = tomorrow(today, {"columns": {"processing_time": "PT"}}, sheets)
    (order,) = reading.book().orders
    assert (order.due.month, order.hours, reading.doubts) == (5, 3, ())


def test_a_plant_asks_about_a_column_that_has_gone_or_is_new():
    today, answers = "Order|Customer|Due|PT; A|Acme|5|2", {"columns": {"processing_time": "PT"}}
    assert flags(tomorrow(today, answers, today.replace("PT", "PT2")).problems) == ["processing_time=PT2"]
    assert flags(tomorrow(today, answers, "Order|Customer|Due|PT|Penalty; A|Acme|5|2|9").doubts) == ["tardiness_cost="]
    assert names(tomorrow(today, answers, "Order|Due date|PT; A|5|2").costing) == ["A"]


def test_edits_on_the_import_screen_leave_other_doubts_open():
    sheets, options = "Title|x; Order|Due|Duration|Penalty|Site; A|5|2|9|n; B|5|3|9|s", ReadOptions()
    options = read(sheets).tables[0].with_keys(options, drop={"Site": ("S",)})
    reading = read(sheets, tables=options.tables)
    assert (names(reading.costing), flags(reading.doubts)) == (["A"], ["tardiness_cost="])
    assert reading.tables[0].words("Site") == {"n": 1, "s": 1}


def test_any_header_row_and_any_columns_turned():
    sheets, options = "Item|Due|Duration; Job|Due|Saw|Mill; A|9|2|3", ReadOptions()
    for keys in ({"header": 2}, {"across": Across(("step", "line"), "processing_time", ("Saw", "Mill"))}):
        options = read(sheets, tables=options.tables).tables[0].with_keys(options, **keys)
    assert hours(sure(sheets, tables=options.tables)) == [{"Saw": 2}, {"Mill": 3}]


def test_a_fault_down_a_column_is_one_problem():
    orders = "Order|Due|Duration; A|5|2;" + ";".join(f"B{row}|5|soon" for row in range(200))
    (problem,) = read(orders).problems
    assert (type(problem), problem.cell, len(problem.cells)) == (BadColumn, "C3", 200)
    assert "--column processing_time=" in str(problem)
    (warning,) = sure(orders, skip_bad_rows=True, start=None).book.warnings
    assert "202 (B199)" in warning


PLAIN = "Order|Product|Quantity|Due|Duration|Line; A|Peanut|9|2027-03-02|2|L1; B|Plain|9|2027-03-02|2|L1"


@pytest.mark.parametrize(
    ("name", "sketch", "slip", "meant", "measure", "expected"),
    [
        (
            "Forbidden",
            "From|To; Peanut|Plian",
            "Plian",
            "Plain",
            lambda costing: changeover(costing, "Peanut", "Plain"),
            None,
        ),
        ("Stock", "Product|Quantity; Peanuts|9", "Peanuts", "Peanut", names, ["B"]),
        (
            "Shifts",
            "Day|From|To|Line; Mon|06:00|14:00|L11",
            "L11",
            "L1",
            lambda costing: costing.lines[0].calendar.weekly_hours,
            8,
        ),
        ("Products", "Product|Tool; Peanut|M-7; Plain|M7", "M7", "M-7", lambda costing: len(costing.tools), 1),
    ],
)
def test_a_name_that_nearly_matches_is_a_doubt(name, sketch, slip, meant, measure, expected):
    sheets = {"Orders": PLAIN, name: sketch}
    assert [doubt.choices for doubt in read(sheets).doubts] == [(slip, meant)]
    assert measure(sure(sheets, names={slip: meant})) == expected
    assert sure(sheets, names={slip: slip})


@pytest.mark.parametrize(
    "sheets",
    [
        {"Orders": PLAIN, "Forbidden": "From|To; Peanut|Sesame"},
        {"Orders": PLAIN, "Products": "Product; Peanut; Plain; Plaid", "Stock": "Product|Quantity; Plaid|9"},
        {"Orders": "Product|Due|Duration; P12|5|2; Pack A|5|2", "Stock": "Product|Quantity; P13|9; P1|9; Pack B|9"},
        {"Orders": "Product|Due|Duration; Black|5|2; Block|5|2; LDPE|5|2; LLDPE|5|2"},
    ],
)
def test_a_name_that_is_merely_another_is_not_doubted(sheets):
    assert sure(sheets)


def test_accents_make_no_other_name_unless_a_list_has_both():
    orders = "Product|Due; Anil|5; Cana|5; Caña|5"
    assert hours(sure({"Orders": orders, "Products": "Product|Rate; Añil|1; Cana|2; Caña|4"})) == [1, 0.5, 0.25]


def test_the_rows_that_are_left_out_are_listed_with_their_reasons():
    rows = "A|5|0|9|2|Open; B|5|5|9|2|Open; C|5|0|x|2|Cancelled; D|5|0|9|2|Closed; E|5|0|9|x|Open; F|5|3|9|2|Closed"
    book = sure(f"Order|Quantity|Delivered|Due|Duration|Status; {rows}", skip_bad_rows=True).book
    assert sorted((row.order, row.reason, row.due, row.delivered) for row in book.left_out) == [
        ("B", "delivered", 9, 5),
        ("C", "cancelled", None, 0),
        ("D", "closed", 9, 0),
        ("E", "skipped", 9, 0),
        ("F", "delivered", 9, 3),
    ]


@pytest.mark.parametrize("rows", ["", "; A|White|5|2027-03-02|2|Closed"])
def test_a_replans_export_may_have_no_orders(rows):
    book = sure(f"Order|Product|Quantity|Due|Duration|Status{rows}", may_be_empty=True).book
    assert (book.orders, book.start) == ((), START)


def test_what_was_delivered_nets_the_forecast():
    orders = "Order|Product|Quantity|Delivered|Due; A|White|300|200|2027-03-15; B|White|150|150|2027-03-05"
    sheets = {
        "Orders": orders,
        "Products": "Product|Rate; White|1",
        "Forecast": "Product|Due|Quantity; White|2027-03-31|500",
    }
    assert hours(sure(sheets)) == [100, 50]


def test_a_refusal_says_how_to_get_past_it():
    with pytest.raises(InputError, match=r"(?s)Orders!B2.*--skip-bad-rows.*--sheet or --column"):
        read("Due|Duration; 5|soon; 6|2").book()
