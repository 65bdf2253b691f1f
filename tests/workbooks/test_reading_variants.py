"""The same facts as other plants and their systems write them. Each result is worked out from the sketch."""

from dataclasses import replace
from datetime import datetime, time

import pandas as pd
import pytest

from bspet_core import read_order_book
from bspet_core.model.calendar import Overtime, Shift
from bspet_core.workbooks.writing.book_sheets import book_sheets
from tests.workbooks.sketches import COUNTED, TIMED, changeover, hours, names, read, sure
from tests.workbooks.test_reading_doubts import RATES, answered, with_column

TONNES = "Product|Rate (kg/h); White|500"
TWO_LINES = "Order|Product|Due|Duration|Line; A|White|2027-03-02|2|L1; B|Blue|2027-03-02|2|L2"


def rated(header, white, blue):
    return {"Orders": COUNTED, "Products": f"Product|{header}; White|{white}; Blue|{blue}"}


def listed(*rows):
    return "; ".join(["Order|Product|Due|Duration", "A|White|2027-03-02|2", *rows, "B|Blue|2027-03-03|3"])


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        (rated("Std hours per unit", 0.02, 0.04), [2, 4]),
        (rated("Golpes por minuto", 1, 2), [1.666667, 0.833333]),
        (rated("Rate (10³/h)", 0.05, 0.025), [2, 4]),
        ({"Orders": "Prices in thousands; " + COUNTED, "Products": RATES}, [2, 4]),
        ({"Hoja1": "Código|Descripción|2027-03-02|2027-03-03; White|Gloss|100|50", "Products": RATES}, [2, 1]),
        (rated("Daily rate", 1200, 600), [2, 4]),
        (rated("Base quantity|Machine time|Unit", "50|60|MIN", "50|2|H"), [2, 4]),
        (rated("Rate|L1|L2", "50|x|", "25||x"), [{"L1": 2}, {"L2": 4}]),
        (rated("Line|Rate|Blocked", "L1|50|no", "L1|50|yes; Blue|L2|25|no"), [{"L1": 2}, {"L2": 4}]),
        ("|||min; Order|Product|Due|Duration; A|White|2027-03-02|90", [1.5]),
        ("Order|Product|Due|Duration|Unit; A|White|2027-03-02|90|MIN; B|Blue|2027-03-02|2|STD", [1.5, 2]),
        ("Order|Product|Due|Duration; A|White|2027-03-02|PT1H30M", [1.5]),
        ({"Orders": "Product|Qty|UoM|Due; White|2|TO|2027-03-02; White|500|KG|2027-03-02", "Items": TONNES}, [4, 1]),
        ({"Demand": "Product|Unit|2027-03-02|2027-03-03; White|t|2|1", "Products": TONNES}, [4, 2]),
        (
            {"Demand": "Line|Product|2027-03-02|2027-03-03; L2|White|50|", "Rates": "Product|L1|L2; White|50|25"},
            [{"L2": 2}],
        ),
        (
            {"Orders": COUNTED, "Rates": "Product|Unit|L1|L2; White|pcs/min|1|; Blue|pcs/h||25"},
            [{"L1": 1.666667}, {"L2": 4}],
        ),
        (
            {"Orders": "Product|Kg|Due|Machine; White|100|2027-03-02|M2", "Hoja2": "Recurso|Capacidade (kg/h); M2|25"},
            [4],
        ),
        ({"Orders": "Order|Quantity|Due; White (1)|100|; A|100|2027-03-02", "Products": RATES}, [2]),
        (TWO_LINES + "; C|Blue|2027-03-02|1|Any", [{"L1": 2}, {"L2": 2}, {"L1": 1, "L2": 1}]),
        (listed("|White Total||2"), [2, 3]),
        (listed("*|White||2"), [2, 3]),
        (listed("-----|----|----|---", "1 registro"), [2, 3]),
        (with_column("Order status|Line status", "Open|Open", "Open|Closed", "Cancelled|Open"), [2]),
        (with_column("Cancelled|Closed", "N|N", "Y|N", "N|Y"), [2]),
    ],
)
def test_a_plain_file_needs_no_answer(sheets, expected):
    assert hours(sure(sheets)) == expected


@pytest.mark.parametrize(
    ("sheets", "likely", "other"),
    [
        ({"Orders": COUNTED, "Products": "Rates in units per minute; " + RATES}, [0.033333, 0.066667], [2, 4]),
        ({"Orders": "Quantities in tonnes; Product|Quantity|Due; White|2|2027-03-02", "Items": TONNES}, [4], [0.004]),
        (rated("Rate (u/h x 1000)", 0.05, 0.025), [2, 4], [2000, 4000]),
        (rated("Batch size|Batch time (h)", "50|1", "50|2"), [2, 4], [100, 200]),
        (
            {
                "Orders": "Product|Quantity (cases)|Due; White|30|2027-03-02",
                "Items": "Product|Rate (units/h); White|300",
            },
            [0.1],
            [1],
        ),
        (
            {
                "Orders": "Product|Quantity|Offene Menge|Due; White|100|50|2027-03-02; Blue|50|50|2027-03-02",
                "Items": RATES,
            },
            [2, 2],
            [1, 2],
        ),
        (with_column("Payment status", "Pending", "Completed"), [2, 2], [2]),
        (with_column("Comments", "closed lid", "new label"), [2, 2], [2]),
        (with_column("Status", "Open", "Materials delivered"), [2, 2], [2]),
        (with_column("Job state", "Queued", "Finished"), [2], [2, 2]),
        (with_column("On hold", "No", "Yes"), [2, 2], [2]),
        (with_column("Machine|Alternative machine", "L1|", "L1|L2"), [2, 2], [{"L1": 2}, {"L1": 2, "L2": 2}]),
        (
            {"Orders": "Product|Type|2027-03-02|2027-03-03; White|Pending|50|; White|Stock|500|", "Items": RATES},
            [1, 10],
            [1],
        ),
        ({"Monday": TIMED, "Friday": TIMED.replace("03-0", "03-1")}, [2, 2, 2, 2], [2, 2]),
    ],
)
def test_either_answer_to_a_doubt_gives_its_plan(sheets, likely, other):
    (doubt,) = read(sheets).doubts
    readings = [read(sheets, **{doubt.option: {doubt.subject: choice}}) for choice in doubt.choices[:2]]
    assert [hours(reading.costing) for reading in readings] == [likely, other]


@pytest.mark.parametrize(
    ("sketch", "role"),
    [
        ("Von|Nach|Minuten; White|Blue|30; Blue|White|60", "changeovers"),
        ("Von|Bis; 2027-03-01|2027-03-03", "downtime"),
        ("Tag|Beginn|Ende; Mo-Fr|08:00|16:00", "shifts"),
    ],
)
def test_a_sheet_in_another_language_is_doubted_by_its_values(sketch, role):
    (doubt,) = read({"Orders": TIMED, "Tabelle2": sketch}).doubts
    assert doubt.choices == ("ignore", role)


@pytest.mark.parametrize(
    "sketch",
    [
        "From → / To ↓|White|Blue; White|0|5; Blue|0.5|0",
        "Nach \\ Von|White|Blue; White|0|5; Blue|0.5|0",
        "From|White|Blue; White|0|30; Blue|60|0; Times are in minutes",
    ],
)
def test_a_square_is_read_as_its_labels_and_notes_say(sketch):
    assert changeover(read({"Orders": TIMED, "Changeovers": sketch}).costing, "White", "Blue") == 0.5


@pytest.mark.parametrize(
    ("sketch", "end"),
    [
        ("Data|Das|Até; 2027-03-02|00:00|07:00", datetime(2027, 3, 2, 7)),
        ("Date|Time|Minutes; 2027-03-02|06:30|30", datetime(2027, 3, 2, 7)),
        ("Inicio paro|Fin paro; 2027-03-02|2027-03-04", datetime(2027, 3, 5)),
        ("Start|Days; 2027-03-02|3", datetime(2027, 3, 5)),
        ("From|Back on; 2027-03-02|2027-03-04 08:00", datetime(2027, 3, 4, 8)),
        ("Line|From; Todas|2027-03-02", datetime(2027, 3, 3)),
    ],
)
def test_a_stop_ends_when_its_row_says(sketch, end):
    (stop,) = read({"Orders": TWO_LINES, "Downtime": sketch}).book().calendar.downtime
    assert stop.end == end


def test_a_break_of_known_length_is_taken_in_the_middle_of_its_shift():
    sheets = {"Orders": TIMED, "Shifts": "Day|From|To|Break (min); Mon|06:00|14:00|30"}
    (doubt,) = read(sheets).doubts
    shifts = answered(sheets, doubt, "Break (min)").book.calendar.shifts
    assert list(shifts) == [Shift(0, time(6), time(9, 45)), Shift(0, time(10, 15), time(14))]


def test_any_unused_length_in_minutes_may_be_the_setup():
    (doubt,) = read(with_column("Moldes (min)", "30", "20")).doubts
    assert (doubt.subject, doubt.choices) == ("orders.setup_time", ("", "Moldes (min)"))


def test_a_revised_due_date_is_doubted_whatever_it_is_called():
    (doubt,) = read(with_column("Nova data", "2027-03-02", "2027-03-09")).doubts
    assert doubt.choices == ("Due", "Nova data")


def test_a_foreign_header_of_several_words_may_hide_a_unit():
    reading = read(rated("Kusy za smenu", 50, 25), columns={"products.rate": "Kusy za smenu"})
    assert [doubt.subject for doubt in reading.doubts] == ["products.rate"]


def test_rows_with_two_dates_are_not_taken_for_a_header_of_dates():
    sketch = "C2_NUM|C2_DATPRF|C2_EMISSAO; A|20270315|20270201; B|20270316|20270201"
    assert "C2_DATPRF" in {problem.choices[0] for problem in read({"SC2": sketch}).problems}


def test_a_bare_number_names_orders_unless_it_counts_rows():
    assert names(sure("No.|Due|Duration; 101001|2027-03-02|2")) == ["101001"]
    assert names(sure("No.|Due|Duration; 1|2027-03-02|2")) == ["Row 2"]


def test_negative_stock_is_netted_within_its_product():
    stock = "Product|Quantity; White|-20; White|70; Blue|-5"
    reading = read({"Orders": COUNTED, "Products": RATES, "Stock": stock})
    assert hours(reading.costing) == [1, 4]
    assert [note[:8] for note in reading.notes if "negative" in note] == ["Stock!B2", "Stock!B4"]


def test_overtime_until_midnight_ends_then():
    book = read({"Orders": TIMED, "Overtime": "From|To; 2027-03-05 16:00|2027-03-06 00:00"}, "xlsx").book()
    assert [span.end for span in book.calendar.overtime] == [datetime(2027, 3, 6)]
    through_saturday = (Overtime(datetime(2027, 3, 5, 16), datetime(2027, 3, 7)),)
    sheet = book_sheets(replace(book, calendar=replace(book.calendar, overtime=through_saturday)))["overtime"]
    assert [row[0] for row in sheet.rows] == [datetime(2027, 3, 5, 16), datetime(2027, 3, 6)]


def test_a_product_called_total_is_no_subtotal():
    assert [problem.cell for problem in read(listed("C|Paste Total||2")).problems] == ["C3"]


def test_a_frame_may_hold_a_list_of_lines():
    frame = pd.DataFrame({"Due": [5], "Processing time": [2], "Line": [["A", "B"]]})
    assert read_order_book(frame).orders[0].lines == ("A", "B")
