"""A replan in the making, with no screen."""

from dataclasses import replace

import pytest

from bspet_core import solve
from bspet_core.decisions.replanning.news import News
from bspet_core.model.calendar import Downtime
from bspet_core.model.costing import cost_book
from bspet_core.workbooks.reading.sources import load_grids
from bspet_ui.state.desk import Desk
from bspet_ui.state.fresh import drop_export, offer_for, review_for, take_up, todays_export
from bspet_ui.state.workspace import Workspace

from ..files import delimited, march, xlsx

ORDERS = [["Order", "Product", "Quantity", "Due"], ["A", "x", 400, march(9)]]


@pytest.fixture
def workspace():
    """Ten an hour from midnight, with the same order in today's export."""
    products = [["Product", "Rate", "Holding cost", "Tardiness cost"], ["x", 10, 0, 1]]
    book = xlsx({"Orders": ORDERS, "Products": products, "Settings": [["Setting", "Value"], ["Start", march(2)]]})
    workspace = Workspace("w")
    workspace.open_desk(Desk("monday", load_grids([book])))
    workspace.set_plan(solve(workspace.costing.book, method="due-date"))
    drop_export(workspace, "tuesday", load_grids([delimited(ORDERS)]))
    return workspace


def offer(workspace):
    news = News(march(3), todays_export(workspace).costing.book, still_open="made")
    return offer_for(workspace, review_for(workspace, workspace.plan, news), news)


def test_downtime_and_rates_edited_after_the_export_was_dropped_are_carried(workspace):
    assert offer(workspace).kept.steps[0].hours == pytest.approx(16)
    book = workspace.costing.book
    calendar = replace(book.calendar, downtime=(Downtime(march(2, 8), march(2, 13)),))
    edited = replace(book, calendar=calendar, products=(replace(book.products[0], rate=20.0),))
    workspace.change_desk(workspace.desk.following(cost_book(edited)))
    assert workspace.is_out_of_date
    step = offer(workspace).kept.steps[0]
    assert (step.order.quantity, step.hours) == pytest.approx((210, 10.5))


def test_taking_up_a_plan_brings_its_files_and_can_be_undone(workspace):
    monday, today = workspace.plan, offer(workspace)
    take_up(workspace, today, today.kept, searches=None)
    assert (workspace.desk.name, workspace.fresh, workspace.is_out_of_date) == ("tuesday", None, False)
    assert workspace.plan.to_dict()["changes"]["still_open"] == ["A"]
    workspace.undo()
    assert (workspace.desk.name, workspace.plan, workspace.is_out_of_date) == ("monday", monday, False)
