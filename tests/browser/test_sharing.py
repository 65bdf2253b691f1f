"""Several planners on one server."""

from .books import generated
from .crowd import plan_at_once


def test_planners_queue_for_the_cores_and_each_get_their_own_plan(arrive):
    shown, alone = plan_at_once([arrive(), arrive(own_browser=True), arrive(own_browser=True)])
    assert shown == alone


def test_a_made_up_address_opens_an_empty_workspace(arrive):
    planner = arrive(path="schedule?w=guess")
    planner.sees("There are no orders yet")
    assert "guess" not in planner.page.url


def test_a_damaged_store_is_reported_and_planning_goes_on(server, arrive):
    (server[1] / "bspet.sqlite").write_bytes(b"not a database" * 100)
    planner = arrive()
    planner.sees("Restore it")
    planner.upload(generated(5))
    planner.plan()
    assert len(planner.bars()) == 5
