"""The dashboard on a plan that began this morning."""

from bspet_core import solve
from bspet_core.workbooks.reading.sources import load_grids
from bspet_ui.state.desk import Desk
from bspet_ui.views import board_requests
from tests.clocks import working_day


def open_day(workspace, *more_orders, planned=True, **settings):
    settings = {"Lateness": "hours", "Safety time": 0, "Timing": "just-in-time"} | settings
    workspace.open_desk(Desk("day", load_grids([working_day(*more_orders, **settings)])))
    if planned:
        workspace.set_plan(solve(workspace.costing.book, method="due-date"))
    return workspace


def ask_board(workspace, action, order=None, **details):
    """As the board's script asks. Gives what the board then says."""
    request = {"id": "1", "action": action, "plan": workspace.plan_serial, "order": order, "lot": False}
    return board_requests.answer(workspace, workspace.plan, request | details).news


def panel(workspace, order):
    ask_board(workspace, "pick", order)
    shown = board_requests.panel_of(workspace, workspace.plan)
    board_requests.complete(workspace, shown)
    return shown.to_data()


def made(workspace):
    return {order.name: round(order.made, 1) for order in workspace.plan.book.orders if order.made}
