"""The Export page, with no browser. AppTest cannot click a download, so the test takes what the button was given."""

import io

import openpyxl
import pytest
import streamlit as st


@pytest.fixture
def exported(dashboard, monkeypatch):
    """Gives the plan's file name, its Summary's first row, and the header of its printed schedule."""
    offered = {}
    monkeypatch.setattr(st, "download_button", lambda label, *file, **_look: offered.update({label: file}))

    def exported():
        dashboard.visit("export")
        make, name, _mime = offered["Download the plan"]
        summary, schedule, *_rest = openpyxl.load_workbook(io.BytesIO(make())).worksheets
        return name, summary["A2"].value, schedule.oddHeader.right.text

    return exported


def test_a_plan_goes_out_under_its_own_books_name_and_says_when_it_is_out_of_date(dashboard, exported):
    dashboard.load("paper_15")
    name, first_row, header = exported()
    assert (name, header.split(" · ")[0], first_row != "OUT OF DATE") == ("paper_15 - plan.xlsx", "paper_15", True)

    dashboard.load("paper_30", method=None).load("paper_60", method=None).restart()
    name, first_row, header = exported()
    assert (name, first_row) == ("paper_15 - plan (out of date).xlsx", "OUT OF DATE")
    assert header.startswith("OUT OF DATE · paper_15 · ")
    assert dashboard.widget("text_input", "Plan name").value.startswith("paper_15 ")

    dashboard.workspace.bring_back()
    assert exported()[0] == "paper_15 - plan.xlsx"


def test_with_no_plan_there_is_nothing_to_export(dashboard):
    assert "There is no plan yet." in dashboard.load(method=None).visit("export").text
