"""Several planners on one server."""

from playwright.sync_api import expect

from bspet_core.planning import available_cores

from .books import generated


def test_eight_planners_each_get_their_own_plan(arrive):
    planners = {}
    for orders in range(20, 28):
        planners[orders] = planner = arrive()
        expect(planner.main.get_by_test_id("stMetric")).to_have_count(0)
        planner.upload(generated(orders))
        planner.visit("optimise")
        for label, value in (("Generations", 100_000), ("Stall", 100_000), ("Time limit (s)", 600)):
            planner.fill(label, value)
    for planner in planners.values():
        planner.press("Optimise")
    if (cores := available_cores()) < 8:
        planner.sees(f"number {8 - cores} in the queue, with {cores} searches running")
    for orders, planner in planners.items():
        planner.chart("convergence").wait_for()
        planner.press("Stop")
        planner.press("See the schedule")
        assert len(planner.bars()) == orders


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
