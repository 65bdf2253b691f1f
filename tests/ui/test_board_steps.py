"""What the board is asked about orders of two steps, with no browser."""

import pytest

from bspet_core.model.book import OrderStep
from bspet_ui.state.desk import Desk
from bspet_ui.state.workspace import Workspace
from tests.clocks import thursday
from tests.decisions.plants import TWO_LINES, order, planned

from .running_plan import ask_board, panel


@pytest.fixture
def workspace(clock):
    """From 06:00 A and then B are mixed for 2 h and packed for 2 h. B ends at 12:00, and is due at 11:00."""
    clock.set(thursday(5))
    steps = OrderStep("Mix", ("L1",), 2.0), OrderStep("Pack", ("L2",), 2.0)
    costs = {"steps": steps, "holding": None, "tardiness": None}
    orders = order("A", thursday(20), None, **costs), order("B", thursday(11), None, **costs)
    running = {"L1": ["A@Mix", "B@Mix"], "L2": ["A@Pack", "B@Pack"]}
    plan = planned(*orders, running=running, lines=TWO_LINES, start=thursday(6), timing="early")
    (workspace := Workspace("work")).open_desk(Desk.holding("book", plan.costing), plan)
    return workspace


def test_a_late_order_is_saved_and_promised_from_the_panel_of_its_first_step(workspace):
    told = panel(workspace, "B@Mix")
    assert told["verdict"] == "Ready Thu 4 Mar, 1 h late"
    news = ask_board(workspace, "remedy", "B@Mix", terms=told["remedies"][0]["terms"])
    assert news == "B is now on time. Late orders 1 → 0; changeovers 0 h → 0 h."
    assert ask_board(workspace, "promise", "A@Mix", x=15.0).startswith("A is promised for Thu 4 Mar 15:00.")
    assert ask_board(workspace, "pin", "A@Mix").startswith("Pinned: A · Mix.")


def test_a_step_that_is_made_stays_while_the_rest_of_its_order_can_still_move(workspace, clock):
    clock.set(thursday(9))
    assert (
        ask_board(workspace, "move", "A@Mix", line=0, x=14.0)
        == "A · Mix is made or begun by now, so it stays as it is."
    )
    assert panel(workspace, "A@Mix")["is_made"] is False
    news = ask_board(workspace, "move", "B@Pack", line=1, x=14.0)
    assert news.startswith("Moved and pinned: B · Pack, to L2, Thu 4 Mar 14:00.")
    assert "no longer on the board: A · Mix." in news
    assert [step["title"] for step in panel(workspace, "A@Pack")["way"]] == ["Mix", "Pack · L2"]
