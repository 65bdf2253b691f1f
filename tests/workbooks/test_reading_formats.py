"""What other programs write: the corners of each format, and web pages and XML under the name .xls."""

import io
import quopri
from datetime import datetime, time, timedelta
from pathlib import Path

import pytest
import xlwt

from bspet_core import InputError, read_order_book
from bspet_core.workbooks import grid
from bspet_core.workbooks.formats import read_bytes
from bspet_core.workbooks.formats.number_formats import as_shown, interpreter
from bspet_core.workbooks.grid import EPOCH_1900, BrokenCell
from tests.files import problems, repacked, xlsx

FILES = Path(__file__).with_name("formats")
SHEET = "xl/worksheets/sheet1.xml"
WHITE = [("A-1", "White", 6)]


def read(name):
    return read_order_book(FILES / name, start="2027-03-01T06:00")


def rows(content):
    (sheet,) = read_bytes("export.xls", content.encode() if isinstance(content, str) else content)
    return list(sheet.rows.values())


def xml_2003(sheets, styles=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{styles}{sheets}</Workbook>'.encode()


@pytest.mark.parametrize(
    ("name", "orders"),
    [
        ("backslash.xlsx", WHITE),
        ("builtin_32.xlsx", [("A-1", "White", 1.5)]),
        ("ditto.tsv", [*WHITE, ("A-2", "Blue", 4), ("A-3", "Red", 5), ("A-4", "Red", 5)]),
        ("empty_s.xlsx", WHITE),
        ("format_min.xlsx", [("A-1", "White", 1.5), ("A-2", "Blue", 0.75)]),
        ("hidden_sheet.ods", WHITE),
        ("inline_with_v.xlsx", WHITE),
        ("iso_times.xlsx", [("A-1", "White", 26)]),
        ("padded.ods", [("A-1", "White", 6.4)]),
        ("padded_with_nul.csv", WHITE),
        ("part_case.xlsx", WHITE),
        ("quoted_semicolon.csv", [*WHITE, ("A-2", "Blue", 4)]),
        ("textbox.ods", [*WHITE, ("A-2", "White", 6)]),
        ("web_page.xls", [("007", "Black & white", 6)]),
        ("workbook2.xlsx", WHITE),
    ],
)
def test_each_file_gives_its_orders(name, orders):
    assert [(order.name, order.product, order.hours) for order in read(name).orders] == orders


def test_xml_2003_skips_the_cells_that_it_leaves_out():
    (order,) = read("xml_2003.xls").orders
    assert (order.name, order.customer, order.due, order.hours) == ("007", "", datetime(2027, 3, 3), 6)


def test_iso_times_of_day_are_shifts():
    assert {(shift.opens, shift.closes) for shift in read("iso_times.xlsx").calendar.shifts} == {(time(6), time(14))}


def test_a_region_of_holidays_keeps_its_spelling():
    assert read("holidays_DE-Augsburg.xlsx").calendar.holidays == "DE-Augsburg"


def test_an_error_stored_as_zero_is_named():
    (problem,) = problems(FILES / "excel_error.ods")
    assert (problem.cell, "#N/A" in problem.cause) == ("D3", True)


def test_zeros_that_wait_for_a_calculation_are_no_values():
    found = problems(FILES / "formula_zero_time.xlsx")
    assert [problem.cell for problem in found if "no saved value" in problem.cause] == ["E2", "E3"]


def test_a_zero_among_calculated_values_is_a_zero():
    def calculated(xml):
        return xml.replace(b"<f>D3/100</f><v>0</v>", b"<f>D3/100</f><v>9</v>")

    file = io.BytesIO((FILES / "formula_zero_time.xlsx").read_bytes())
    file.name = "a.xlsx"
    assert [row[4] for row in rows(repacked(file, SHEET, calculated).getvalue())[1:]] == [0, 9]


@pytest.mark.parametrize("name", ["hidden_row.ods", "hidden_row.xls"])
def test_hidden_rows_are_read_as_in_xlsx(name):
    def hide(book):
        book["Orders"].row_dimensions[3].hidden = True

    same = read_order_book(xlsx(rows((FILES / name).read_bytes()), hide), start="2027-03-01T06:00")
    assert (read(name).orders, read(name).warnings) == (same.orders, same.warnings)
    assert any("hidden" in warning for warning in same.warnings)


def test_a_hidden_sheet_is_mentioned():
    assert any("February" in warning and "hidden" in warning for warning in read("hidden_sheet.ods").warnings)


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        ('0" min"', "min"),
        (r"#,##0.0\ \k\g", "kg"),
        ('General" uds/h"', "uds/h"),
        ('00" días";[Red]-00" días"', "días"),
        ('0.00" €/h"_)', "€/h"),
        ('#,##0.00" €"', None),
        ('#,##0" R$"', None),
        ('"SO-"0', None),
        ('0.0," t"', None),  # shows thousands of the stored number
        ("0.00E+00", None),
        ('_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)', None),
    ],
)
def test_a_number_format_gives_its_unit(code, unit):
    cell = interpreter(code, EPOCH_1900)(90.0)
    assert (cell, getattr(cell, "unit", None)) == (90, unit)


@pytest.mark.parametrize(
    ("number", "shown", "cell", "unit"),
    [
        (1250.5, "1.250,5 kg", 1250.5, "kg"),
        (90.4, "90 min", 90.4, "min"),
        (7.0, "007", "007", None),
        (6.4, "06", 6.4, None),
        (1500.0, "1.5 t", None, None),
        (46448.0, "3/2/2027", None, None),
        (0.0625, "01:30", None, None),
    ],
)
def test_the_text_shown_gives_a_unit_or_a_code(number, shown, cell, unit):
    found = as_shown(number, shown)
    assert (found, getattr(found, "unit", None)) == (cell, unit)


def test_xls_carries_units_too():
    book, file = xlwt.Workbook(), io.BytesIO()
    book.add_sheet("a").write(0, 0, 90, xlwt.easyxf(num_format_str='0" min"'))
    book.save(file)
    assert rows(file.getvalue())[0][0].unit == "min"


@pytest.mark.parametrize(
    ("text", "body"),
    [
        ('a,b,c\n1,",x\n2,",y\n', [["1", '"', "x"], ["2", '"', "y"]]),
        ('a;b;c\n1;";"\n2;x;"', [["1", '"', '"'], ["2", "x", '"']]),
        ('a\tb\n1\t"Big\n2\tx\n3\tTube 2"\n', [["1", '"Big'], ["2", "x"], ["3", 'Tube 2"']]),
        ('a,b,c\n1,",",x\n2,y,z\n', [["1", ",", "x"], ["2", "y", "z"]]),
        ('a,b,c\n1,x,"\nnote"\n2,y,z\n', [["1", "x", "\nnote"], ["2", "y", "z"]]),
        ('a,b,c\n1,x,"Street\n5, Town, Land"\n', [["1", "x", "Street\n5, Town, Land"]]),
        ('a\tb\n1\t"two\nlines"\n2\tx\n', [["1", "two\nlines"], ["2", "x"]]),
        ("a,b,c\n1,x,gloss; 4 L\n2,y,matt; 1 L\n", [["1", "x", "gloss; 4 L"], ["2", "y", "matt; 1 L"]]),
        ("a;b\n1,5;2,5\n3,5;4,5\n", [["1,5", "2,5"], ["3,5", "4,5"]]),
        ("a,b\n" + "x" + "\0" * 90 + ",1\n", [["x", "1"]]),
    ],
)
def test_quotation_marks_and_delimiters_that_are_only_text(text, body):
    assert rows(text)[1:] == body


def test_a_web_page_with_merged_hidden_and_unclosed_cells_over_two_pages():
    page = """<!DOCTYPE html><style>td {}</style><script>x = "<table><tr><td>no"</script><!-- <table> -->
        <table><tr><td>Report</table>
        <TABLE><TR><TH>Product<TH>Due<TH>Processing<br>time
        <TR><TD ROWSPAN=2><b>Añil</b>&nbsp;<TD title="a>b">5<TD x:num="6.4">6
        <TR style="display:none"><TD>7<TD>1</TABLE>
        <table><tr><td colspan="2">x</td><td>2</td></tr></table>"""
    (sheet,) = read_bytes("export.xls", page.encode("cp1252"))
    expected = [["Product", "Due", "Processing time"], ["Añil", "5", 6.4], ["Añil", "7", "1"], ["x", None, "2"]]
    assert (list(sheet.rows.values()), sheet.hidden_rows) == (expected, 1)


def test_unlike_tables_of_a_web_page_are_sheets():
    page = """<body><table><tr><td><table><tr><th>Product<th>Quantity<th>Due<tr><td>x<td>50<td>9</table>
        <table><tr><th>Product<th>Family<th>Rate<tr><td>x<td>f<td>25</table></table>"""
    book = read_order_book(io.BytesIO(page.encode()))
    assert (book.orders[0].quantity, book.products[0].rate) == (50, 25)


def test_a_web_page_in_its_declared_encoding_or_packed_as_one_file():
    page = '<html><meta charset="windows-1250"><table><tr><td>Żółć<td>1</table>'.encode("cp1250")
    head = b"MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
    assert rows(page) == rows(head + quopri.encodestring(page)) == [["Żółć", "1"]]


def test_xml_2003_with_styles_merges_comments_and_hidden_parts():
    styles = """<Styles><Style ss:ID="m"><NumberFormat ss:Format="0&quot; min&quot;"/></Style>
        <Style ss:ID="s"><NumberFormat ss:Format="Standard"/></Style></Styles>"""
    sheets = """<Worksheet ss:Name="a"><Table><Column ss:Index="3" ss:StyleID="m"/>
        <Row ss:Index="2"><Cell ss:MergeDown="1" ss:MergeAcross="1"><ss:Data ss:Type="String"><B>A</B>b</ss:Data>
        <Comment><Data>note</Data></Comment></Cell><Cell><Data ss:Type="Number">90</Data></Cell></Row>
        <Row ss:Hidden="1"><Cell ss:Index="3" ss:StyleID="s"><Data ss:Type="Number">2.5</Data></Cell>
        <Cell><Data ss:Type="DateTime">1900-01-01T02:00:00.000</Data></Cell><Cell ss:Formula="=1"/>
        <Cell><Data ss:Type="Error">#N/A</Data></Cell></Row></Table></Worksheet>
        <Worksheet ss:Name="b"><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>"""
    first, second = read_bytes("a.xls", xml_2003(sheets, styles))
    assert first.rows == {
        2: ["Ab", None, 90],
        3: ["Ab", None, 2.5, timedelta(hours=26), BrokenCell(), BrokenCell("#N/A")],
    }
    assert (first.rows[2][2].unit, first.hidden_rows, first.hidden, second.hidden) == ("min", 1, False, True)


def test_a_web_page_expands_no_entity():
    page = '<!DOCTYPE html [<!ENTITY x "secret">]><table><tr><td>&x;<td>1</table>'
    assert rows(page) == [["&x;", "1"]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (xml_2003("&x;").replace(b"?>", b'?><!DOCTYPE a [<!ENTITY x "y">]>'), "entity"),
        (xml_2003("<Worksheet><Table><Row>")[:-12], "damaged"),
        (xml_2003('<Worksheet><Row><Cell ss:Index="999999999"><Data>x</Data></Cell></Row></Worksheet>'), "too large"),
        (xml_2003("<Worksheet>" + "<Row><Cell><Data>x</Data></Cell></Row>" * 11 + "</Worksheet>"), "too large"),
        (b"<table>" + b"<tr><td>x" * 11 + b"</table>", "too large"),
        (b"<table><tr><td colspan=999999>x</table>", "too large"),
        (b"<table><tr><td>x<td>1<tr><td>y", "cut short"),
        (b"<html><frameset>" + b'<a "' * 50_000, "no table"),
        (b'<?xml version="1.0"?><invoice/>', "not a spreadsheet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_markup_has_the_limits_of_other_files(content, cause, monkeypatch):
    monkeypatch.setattr(grid, "MOST_NARROW_ROWS", 10)
    with pytest.raises(InputError, match=cause):
        read_bytes("a.xls", content)
