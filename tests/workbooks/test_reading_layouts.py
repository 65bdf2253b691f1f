"""Headers, tables and rows as planners' files have them."""

import pandas as pd
import pytest

from bspet_core import read_order_book
from bspet_core.model.costing import cost_book
from bspet_core.workbooks.reading.findings import Question
from tests.files import delimited, march, ods, problems, xlsx

HEADER = ["Order", "Product", "Quantity", "Due", "Processing time"]
ROWS = [["A1", "Red", 10, 8, 2], ["A2", "Blue", 20, 9, 3], ["A3", "Red", 30, 12, 1]]
CLEAN = read_order_book(xlsx([HEADER, *ROWS]))
SPELLINGS = {
    0: "Order No., Prod. Order, Sales Document, Sales Order, DocNum, Job, Orden, Pedido, OP, Documento de ventas, "
    "Nº orden producción, N° Pedido, Ordem",
    1: "Item, Item Code, ItemCode, Item No., SKU, Material, Material Number, Producto, Artículo, Número material, "
    "Número de artículo, Produto, PRODUCT_ID",
    2: "Qty, Order qty, Order quantity (GMEIN), OpenQty, Qty to Deliver, Quantity To Produce, Cantidad, "
    "Cant. pendiente, Cantidad orden, Quantidade",
    3: "Due date, Deadline, Delivery Date, Basic finish date, DocDueDate, Fecha de entrega, Fecha prometida, "
    "Fecha límite, Fecha fin extrema, Fecha vencimiento, Data de entrega",
    4: "Duration, Run time, Tiempo de proceso, Duración, DURACION [h], processing_time_hours",
}


def read(rows, tweak=None, **options):
    return read_order_book(xlsx(rows, tweak), **options)


@pytest.mark.parametrize(
    ("column", "spelling"), [(at, word) for at, words in SPELLINGS.items() for word in words.split(", ")]
)
def test_header_spellings(column, spelling):
    assert read({"Hoja1": [[*HEADER[:column], spelling, *HEADER[column + 1 :]], *ROWS]}) == CLEAN


def test_titles_gaps_totals_and_repeated_headers():
    rows = [
        ["Open orders"],
        [],
        HEADER,
        ROWS[0],
        [],
        ["Page 1 of 2"],
        ["Open orders"],
        HEADER,
        *ROWS[1:],
        ["Total", None, 60, None, 6],
    ]
    book = read([[None, None, *row] for row in rows])
    assert book == CLEAN
    assert "6, 11" in book.warnings[0]
    assert read([HEADER, *ROWS, [None, None, 60, None, 6]]) == CLEAN


def test_a_product_called_total_is_still_an_order():
    assert len(read([HEADER, *ROWS, ["A4", "Total", 5, 9, 1]]).orders) == 4


def test_merged_products_and_order_numbers_written_once():
    rows = [HEADER, ["A1", "Red", 10, 8, 2], [None, None, 20, 9, 3], ["A1", "Blue", 5, 9, 1]]
    spanned = [HEADER, ["A1", {"text": "Red", "numberrowsspanned": 2}, 10, 8, 2], *rows[2:]]
    for book in (
        read(rows, lambda book: book["Orders"].merge_cells("B2:B3")),
        read_order_book(ods({"Orders": spanned})),
    ):
        assert [(order.name, order.product) for order in book.orders] == [
            ("A1", "Red"),
            ("A1/2", "Red"),
            ("A1/3", "Blue"),
        ]
    assert [problem.cell for problem in problems(xlsx(rows))] == ["B3"]


def test_exact_repeats_are_kept_with_a_warning():
    book = read([HEADER, ROWS[0], ROWS[0]])
    assert len(book.orders) == 2
    assert "3 = 2" in book.warnings[0]


def test_an_open_quantity_wins_and_deliveries_are_taken_off():
    def quantities(*columns):
        rows = [["A", 5, 1, 34, 14, 7], ["B", 5, 1, 9, 9, 1]]
        book = read([["Order", "Due", "Duration", *columns], *(row[: 3 + len(columns)] for row in rows)])
        return [order.quantity for order in book.orders], " ".join(book.warnings)

    assert quantities("Order qty", "Delivered", "Open qty")[0] == [7, 1]
    left, warnings = quantities("Cantidad pedida", "Entregado")
    assert left == [20]
    assert "left out: B" in warnings


@pytest.mark.parametrize("header", ["Document Date", "Fecha documento", "Fecha de contabilización"])
def test_a_document_date_is_not_a_due_date(header):
    rows = [["Order", header, "Duration"], ["A", march(3), 1]]
    (question,) = problems(xlsx({"Hoja1": rows}))
    assert (question.subject, question.choices) == ("due", (header,))
    assert read({"Hoja1": rows}, columns={"due": header}).orders[0].due == march(4)


def test_two_likely_due_columns_are_a_question():
    (question,) = problems(xlsx([["Delivery Date", "Basic finish date", "Duration"], [march(5), march(3), 1]]))
    assert question.flag == "--column due=Delivery Date|Basic finish date"


def test_referencia_is_decided_by_the_other_columns_or_asked():
    def first(*headers, **options):
        order = read([[*headers, "Due", "Duration"], [*["x", "y"][: len(headers)], 4, 1]], **options).orders[0]
        return order.name, order.product

    assert first("Referencia", "OP") == ("y", "x")
    assert first("Referencia", "Producto") == ("x", "y")
    assert isinstance(problems(xlsx([["Referencia", "Due", "Duration"], ["x", 4, 1]]))[0], Question)
    assert first("Referencia", columns={"product": "Referencia"}) == ("Row 2", "x")
    assert first("Referencia", columns={"product": ""}) == ("x", "Product")


@pytest.mark.parametrize("header", ["Priority", "Weight (kg)", "Peso"])
def test_priority_and_mass_are_not_weights(header):
    book = read([[*HEADER, header], [*ROWS[0], 10]])
    assert book.orders[0].weight == 1
    assert header in book.warnings[0]


def test_several_lines_are_all_planned_unless_one_is_asked_for():
    rows = [[*HEADER, "Centro de trabajo"], *([*row, line] for row, line in zip(ROWS, ["L1", "L2", "l1"], strict=True))]
    assert [order.lines for order in read(rows).orders] == [("L1",), ("L2",), ("L1",)]
    assert problems(xlsx(rows), line="L9")[0].flag == "--line L1|L2"
    assert [order.name for order in read(rows, line="l1").orders] == ["A1", "A3"]
    book = read([*rows, ["A4", "Red", 1, 5, 1], ["A5", "Red", "#N/A", 5, 1, "L2"]], line="L1")
    assert [order.name for order in book.orders] == ["A1", "A3", "A4"]
    assert book.warnings == ("Orders: Line L1 is planned. 2 orders of other lines are left out.",)


def test_a_square_in_minutes_is_matched_by_name():
    square = [["Minutes"], [None, "blue", "Red"], ["Red", 30, "-"], ["Blue", "-", 90]]
    costing = cost_book(read({"Orders": [HEADER, *ROWS], "Changeover (min)": square}))
    assert costing.lines[0].setups.hours.tolist() == [[0, 0.5], [1.5, 0], [0, 0]]


def test_several_files_with_unknown_names_make_one_book():
    orders = delimited([row[:4] for row in (HEADER, *ROWS)])
    pairs = [["from_colour", "to_colour", "setup_time"], ["Red", "Blue", 1], ["Blue", "Red", 2]]
    plant = xlsx({"Hoja1": [["Artículo", "Velocidad"], ["Red", 10], ["Blue", 5]], "Hoja2": pairs})
    costing = cost_book(read_order_book(orders, plant))
    assert (costing.hours.tolist(), costing.lines[0].setups.hours[:2].tolist()) == ([1, 4, 3], [[0, 1], [2, 0]])


def test_two_unnamed_squares_are_a_question():
    sheets = {"Orders": [HEADER, *ROWS]} | {
        name: [[None, "Red", "Blue"], ["Red", 0, size], ["Blue", size, 0]] for name, size in (("a", 1), ("b", 50))
    }
    assert problems(xlsx(sheets))[0].flag.startswith("--sheet b=")
    assert cost_book(read(sheets, sheets={"b": "setup_costs"})).lines[0].setups.costs[0, 1] == 50


def test_a_yes_no_matrix_is_the_allowed_changeovers_and_a_missing_rate_is_named():
    square = [[None, "Red", "Blue"], ["Red", "No", "Yes"], ["Blue", "Yes", "No"]]
    square[2][1] = "No"
    (line,) = cost_book(read({"Orders": [HEADER, *ROWS], "Setup times": square})).lines
    assert line.setups.forbidden.tolist() == [[False, False], [True, False], [False, False]]
    (problem,) = problems(
        xlsx({"Orders": [row[:4] for row in (HEADER, *ROWS)], "Products": [["Product", "Rate"], ["Red", 5]]})
    )
    assert (problem.cell, "“Blue”" in problem.cause) == ("B3", True)


def test_a_sheet_that_is_not_read_is_named():
    book = read({"Orders": [HEADER, *ROWS], "Last year": [HEADER, *ROWS], "Notes": [["Call the lab"]]})
    assert book == CLEAN
    assert [warning.split(":")[0] for warning in book.warnings] == ["Last year", "Notes"]


def test_a_book_from_dataframes():
    orders = pd.DataFrame(ROWS, columns=HEADER)
    assert read_order_book(orders) == CLEAN
    square = pd.DataFrame([[0, 1], [2, 0]], ["Red", "Blue"], ["Red", "Blue"])
    orders["Due"] = pd.to_datetime(["2026-03-03", "2026-03-04", "2026-03-05"])
    book = read_order_book({"Orders": orders, "Setup times": square}, start=march(2))
    assert (book.orders[0].due, cost_book(book).lines[0].setups.hours[1, 0]) == (march(4), 2)
