"""Numbers typed or pasted into the dashboard's grids."""

import pandas as pd
import pytest

from bspet_ui.state.typed_numbers import as_numbers, as_texts, decimal_mark

ORIGINAL = pd.DataFrame({"name": ["1,5", "b", "c"], "hours": [1 / 3, None, 1.125]}, index=[2, 3, 4], dtype=object)


@pytest.mark.parametrize(
    ("locale", "mark"), [("es-CO", ","), ("es", ","), ("es-MX", "."), ("en-GB", "."), ("xx-?", "."), (None, ".")]
)
def test_the_decimal_mark_is_that_of_the_browsers_region(locale, mark):
    assert decimal_mark(locale) == mark


@pytest.mark.parametrize("mark", ".,")
def test_untouched_cells_come_back_to_the_last_digit(mark):
    shown = as_texts(ORIGINAL, mark)
    assert shown.at[4, "hours"] == f"1{mark}125"
    frame, doubtful = as_numbers(shown, ORIGINAL, ["hours"], mark)
    assert frame.equals(ORIGINAL)
    assert doubtful == []


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma", "is_doubtful"),
    [
        ("1,5", 1.5, 1.5, False),
        ("0.125", 0.125, 0.125, False),
        ("1.250,5", 1250.5, 1250.5, False),
        ("$ 1,250.50", 1250.5, 1250.5, False),
        ("1.250", 1.25, 1250, True),
        ("1,250", 1250, 1.25, True),
        ("90 min", "90 min", "90 min", False),
    ],
)
def test_a_new_rows_number_is_read_under_either_mark(text, with_point, with_comma, is_doubtful):
    for mark, expected in ((".", with_point), (",", with_comma)):
        edited = as_texts(ORIGINAL, mark).drop(2)
        edited.loc[5] = ["d", text]
        frame, doubtful = as_numbers(edited, ORIGINAL, ["hours"], mark)
        assert (frame.loc[4:, "hours"].tolist(), doubtful) == ([1.125, expected], [text] * is_doubtful)
