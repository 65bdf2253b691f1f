"""File formats, damage and limits."""

import random
import re
from datetime import datetime, timedelta

import pytest

from bspet_core import InputError, read_order_book, solve
from bspet_core.model.book import Order
from bspet_core.workbooks import formats
from tests.files import delimited, march, named, ods, problems, repacked, xls, xlsx

ROWS = [
    ["Pedido", "Artículo", "Entrega", "Duración"],
    ["A1", "Añil; claro", march(3, 14), 2.5],
    ["007", "Café", march(4), 1],
]
ORDERS = (Order("A1", "Añil; claro", march(3, 14), hours=2.5), Order("007", "Café", march(5), hours=1))
SHEET = "xl/worksheets/sheet1.xml"
WRITERS = {
    "xlsx": xlsx,
    "xlsm": lambda rows: xlsx(rows, name="book.xlsm"),
    "xls": lambda rows: xls({"Hoja1": rows}),
    "ods": lambda rows: ods({"Hoja1": rows}),
    "csv": delimited,
    "bom": lambda rows: delimited(rows, ";", "utf-8-sig"),
    "utf-16": lambda rows: delimited(rows, "\t", "utf-16", "export.txt"),
    "cp1252": lambda rows: delimited(rows, ";", "cp1252"),
    "text named xls": lambda rows: delimited(rows, "\t", "cp1252", "export.xls"),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_each_format_gives_the_same_orders(writer):
    assert read_order_book(WRITERS[writer](ROWS)).orders == ORDERS


def test_a_stray_far_cell_and_a_wrong_stored_size():
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    assert read_order_book(repacked(xlsx(ROWS), SHEET, lambda xml: xml.replace(b"</sheetData>", far))).orders == ORDERS
    assert (
        read_order_book(repacked(xlsx(ROWS), SHEET, lambda xml: re.sub(rb'ref="A1:D3"', b'ref="A1"', xml))).orders
        == ORDERS
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (xlsx(ROWS).getvalue()[:900], "damaged"),
        (xls({"a": ROWS}).getvalue()[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"%PDF-1.7 ...", "PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a spreadsheet"),
        (b"<html><table>", "web page"),
        (b'Due,Duration\n1,"2\n3,4\n', "never closed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_gets_one_sentence(content, cause):
    (problem,) = problems(named(content, "orders.xlsx"))
    assert problem.sheet == "orders.xlsx"
    assert cause in problem.cause


def test_xml_entities_are_refused():
    declared = repacked(xlsx(ROWS), SHEET, lambda xml: b'<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;">]>' + xml)
    assert "entity" in problems(declared)[0].cause


def test_limits(monkeypatch):
    def refusal(file):
        return problems(file)[0].cause

    assert "20000 orders" in refusal(delimited([["Due", "Duration"], *[[5, 1]] * 20_001]))
    many = [["Product", "Due", "Duration", "Setup time"], *([code, 5, 1, 0.5] for code in range(2001))]
    assert "2000 products" in refusal(delimited(many))
    assert len(solve(read_order_book(delimited([row[:3] for row in many])), generations=1, population=4).names) == 2001
    assert "50 MB" in refusal(named(bytes(50 * 2**20 + 1), "big.csv"))
    endless = ods({"Orders": ROWS})
    assert "too large" in refusal(
        repacked(
            endless,
            "content.xml",
            lambda xml: xml.replace(b"<table:table-row>", b'<table:table-row table:number-rows-repeated="999999999">'),
        )
    )
    monkeypatch.setattr(formats, "MOST_UNPACKED_MEGABYTES", 1)
    assert "unpacks" in refusal(repacked(xlsx(ROWS), SHEET, lambda xml: xml + b" " * 2**21))


@pytest.mark.parametrize("seed", range(60))
def test_any_book_in_any_spelling_reads_back_equal(seed):
    draw = random.Random(seed)
    orders = tuple(
        Order(
            f"{number:03}",
            draw.choice(["Añil", "NA", "A;B", 'Tubo 2"', "10"]),
            march(13) + timedelta(draw.randrange(60) * bool(number)),
            draw.randrange(1, 10**6) / 100 + 0.001 * (not number),
            draw.randrange(1, 600) / 60,
        )
        for number in range(draw.randint(1, 12))
    )
    day = draw.choice(["%Y-%m-%d", "%d %b %Y", "%Y%m%d", "%d-%b-%y", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y"])
    marks = draw.choice([",.", ".,", " ,"])
    columns = [
        (draw.choice(["Order", "OP", "sales_order"]), lambda order: order.name),
        (draw.choice(["SKU", "Artículo", "Material"]), lambda order: order.product),
        (
            draw.choice(["QTY", "Cantidad (kg)"]),
            lambda order: f"{order.quantity:,.4f}".translate(str.maketrans(",.", marks)),
        ),
        (draw.choice(["Due", "Fecha de entrega"]), lambda order: f"{order.due - timedelta(1):{day}}"),
        draw.choice(
            [
                ("Duration (min)", lambda order: round(order.hours * 60)),
                ("Duración", lambda order: "{}:{:02}".format(*divmod(round(order.hours * 60), 60))),
            ]
        ),
    ]
    draw.shuffle(columns)
    rows = [[header for header, _cell in columns], *([cell(order) for _header, cell in columns] for order in orders)]
    margin = [None] * draw.randrange(3)
    file = draw.choice(list(WRITERS.values()))([["Report"]] * draw.randrange(2) + [margin + row for row in rows])
    found = read_order_book(file, date_order="mdy" if day.startswith("%m") else "dmy").orders
    assert [(order.name, order.product, order.due) for order in found] == [
        (order.name, order.product, order.due) for order in orders
    ]
    assert [figure for order in found for figure in (order.quantity, order.hours)] == pytest.approx(
        [figure for order in orders for figure in (order.quantity, order.hours)]
    )


def survives(file):
    """True if it is read or refused with our own error; anything else is raised."""
    try:
        return bool(read_order_book(file).orders)
    except InputError as error:
        return bool(error.problems)


@pytest.mark.parametrize("writer", ["xlsx", "ods", "xls", "csv", "utf-16", "sheet"])
def test_damaged_bytes_give_our_own_error_and_nothing_else(writer):
    draw = random.Random(1)

    def damage(content):
        content = bytearray(content)
        for _ in range(draw.randint(1, 4)):
            at = draw.randrange(len(content))
            content[at : at + draw.randrange(3)] = draw.choice([draw.randbytes(1), b"9", b"-", b'"', b""])
        return bytes(content)

    whole = WRITERS.get(writer, xlsx)(ROWS).getvalue()
    for _ in range(8 if writer == "xls" else 150):
        assert survives(repacked(named(whole, "a"), SHEET, damage) if writer == "sheet" else named(damage(whole), "a"))


@pytest.mark.parametrize("seed", range(4))
def test_any_value_in_any_cell_gives_a_book_or_our_own_error(seed):
    draw = random.Random(seed)
    odd = [
        None,
        "",
        "x",
        "*",
        "-",
        0,
        -1,
        1e300,
        1e-300,
        0.5,
        True,
        "1e999",
        "9" * 400,
        "²",
        "٣",
        "1:99",
        "31/02/2026",
        "#REF!",
    ]
    odd += [
        datetime(9999, 12, 31, 23),
        datetime(1900, 3, 1),
        timedelta(hours=3),
        "0001-01-01T00:00+05:00",
        "Due",
        "Total",
        "(start)",
    ]
    for _ in range(60):
        sheets = {
            "Orders": [
                ["Order", "Product", "Quantity", "Due", "Release", "Frozen", "Weight"],
                ["A", "p", 5, march(3), march(2), 1, 2],
                ["B", "q", 5, march(4), None, None, None],
            ],
            "Products": [["Product", "Family", "Rate", "Holding cost"], ["p", "f", 2, 1], ["q", "f", 3, 1]],
            "Setup times": [["x", "p", "q"], ["p", 0, 1], ["q", 1, 0]],
            "Changeovers": [["From", "To", "Cost"], ["*", "*", 4]],
            "Forecast": [["Product", "Quantity", "Due"], ["p", 9, march(20)]],
            "Shifts": [["Day", "From", "To"], ["Mon-Fri", "8:00", "16:00"]],
            "Downtime": [["From", "To"], [march(9), march(10)]],
            "Settings": [["Setting", "Value"], ["Start", march(2)], ["Time zone", "UTC"], ["Current product", "p"]],
        }
        for _ in range(draw.randint(1, 3)):
            row = draw.choice(draw.choice(list(sheets.values())))
            row[draw.randrange(len(row))] = draw.choice(odd)
        assert survives(xlsx(sheets))


def test_a_cp1252_row_added_to_a_utf8_file_garbles_nothing():
    content = "Product,Due,Duration\nAñil,5,1\nCafé,6,1\n".encode() + "Añil,7,1\n".encode("cp1252")
    assert [order.product for order in read_order_book(named(content, "a.csv")).orders] == ["Añil", "Café", "Añil"]
