"""Several planners optimising different books at once. The dashboard's benchmark does this with eight."""

from playwright.sync_api import expect

from bspet_core import generate_book, solve
from bspet_core.phrases import money
from bspet_core.planning import available_cores

from .books import generated


def plan_at_once(planners):
    """The cost that each is shown, and that of each book solved alone. The first hold the cores until stopped."""
    sizes, cores = range(8, 8 + len(planners)), available_cores()
    for planner, orders in zip(planners, sizes, strict=True):
        expect(planner.main.get_by_test_id("stMetric")).to_have_count(0)
        planner.upload(generated(orders))
        planner.visit("optimise")
    for planner in planners[:cores]:
        for label, value in (("Generations", 100_000), ("Time limit (s)", 600)):
            planner.fill(label, value)
    for planner in planners:
        planner.button("Optimise").click()
        planner.button("Stop").wait_for()
    if len(planners) > cores:
        planners[-1].sees(f"number {len(planners) - cores} in the queue, with {cores} searches running")
    for planner in planners[:cores]:
        planner.chart("convergence").wait_for()
        planner.button("Stop").click()
    alone = [money(solve(generate_book(orders)).total_cost) for orders in sizes]
    return [planner.metric("Total cost").inner_text() for planner in planners], alone
