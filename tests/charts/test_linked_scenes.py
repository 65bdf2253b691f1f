"""The board of a plant with steps, tools, crews or operators, or that counts days. Plans are timed by hand."""

import pytest

from bspet_core.charts.gantt import scene_of
from bspet_core.charts.gantt.stages import stages_of
from bspet_core.charts.plant import load_chart, stock_chart
from bspet_core.model.book import OrderBook, OrderStep
from bspet_core.model.costing import cost_book
from bspet_core.model.plant import Line, RouteStep, Tool
from bspet_ui.views.order_panel import OrderPanel
from tests.decisions.plants import DAYS, SETUPS, TWO_LINES, march, order, planned
from tests.decisions.test_waits import timed

# The book lists the packer, L1, before the mixer.
ROUTE = (RouteStep("x", "Mix", ("L2",), hours=2.0, wait=1.0), RouteStep("x", "Pack", ("L1",), hours=3.0))


def mixed_and_packed():
    """B was mixed before the plan. A is mixed by 2, has settled by 3, and waits for the packer until 4."""
    orders = order("A", 6, None, quantity=10.0, note="Truck at 10:00"), order("B", 9, None, next_step="Pack")
    return timed(*orders, ends={"B@Pack": (0, 4), "A@Pack": (0, 7), "A@Mix": (1, 2)}, routes=ROUTE)


def bars_of(plan):
    return {bar.name: bar for lane in scene_of(plan).lanes for bar in lane.bars}


def test_lanes_go_stage_by_stage_and_a_step_can_only_be_dragged_within_its_own():
    scene = scene_of(mixed_and_packed())
    assert [(lane.stage, lane.name, lane.number) for lane in scene.lanes] == [("Mix", "L2", 1), ("Pack", "L1", 0)]
    assert [scene.line_sets[lane.bars[0].lines] for lane in scene.lanes] == [(0,), (1,)]


def test_a_stage_with_no_work_left_stays_and_a_job_shop_has_none():
    mixed = cost_book(OrderBook((order("B", 9, None, next_step="Pack"),), lines=(*TWO_LINES, Line("L3")), routes=ROUTE))
    assert stages_of(mixed) == [("Mix", (1,)), ("Pack", (0,)), ("Other lines", (2,))]
    ways = {"A": ("L1", "L2"), "B": ("L2", "L1")}
    jobs = [
        order(name, 9, None, steps=tuple(OrderStep(str(at), (line,), 1.0) for at, line in enumerate(lines, 1)))
        for name, lines in ways.items()
    ]
    assert stages_of(cost_book(OrderBook(tuple(jobs), lines=TWO_LINES))) == [("", (0, 1))]


def test_every_step_tells_its_orders_lateness_and_the_waits_on_its_way():
    plan = mixed_and_packed()
    mix, pack = bars_of(plan)["A@Mix"], bars_of(plan)["A@Pack"]
    assert (mix.label, mix.late, pack.late, pack.follows) == ("A · Mix", "", "1 h late", "A@Mix")
    assert {"Truck at 10:00", "ready hour 7, 1 h late"} <= set(mix.facts)
    panel = OrderPanel(plan, "A@Mix").to_data()
    assert (panel["verdict"], dict(panel["facts"])["Cost of all steps"]) == ("Ready hour 7, 1 h late", "1.50")
    assert [(step["title"], step["wait"]) for step in panel["way"]] == [
        ("Mix · L2", ""),
        ("Pack · L1", "must wait 1 h, queues for 1 h"),
    ]
    assert OrderPanel(plan, "B@Pack").to_data()["way"][0] == {"title": "Mix", "times": "done"}


def test_load_is_by_stage_and_goods_between_steps_are_stock():
    plan = mixed_and_packed()
    work = load_chart(plan.costing, (1,)).data[1]
    assert (work.x[1], work.y[1], work.y[-1]) == (2, 2, 2)  # 6, less 3 h of packing and the wait
    between = stock_chart(plan).data[1]
    assert (between.x, between.y) == ((0, 2, 4), (0, 10, 0))


def test_a_tool_has_a_row_and_the_gap_that_it_causes_says_so():
    orders = order("A", 9, tool="M7"), order("B", 9, tool="M7")
    plan = timed(*orders, ends={"A": (0, 2), "B": (1, 4)})
    (row,) = scene_of(plan).resources
    assert (row.name, row.holds) == ("M7", [(0, 2, 0, "L1", ["A"], False), (2, 4, 0, "L2", ["B"], False)])
    assert bars_of(plan)["B"].gap == (0, 2, "waiting for M7, on L1", "M7", True)
    facts = dict(OrderPanel(plan, "B").to_data()["facts"])
    assert (facts["Tool"], facts["Idle before"]) == ("M7", "2 h, waiting for M7, on L1")


@pytest.mark.parametrize(("count", "clashes"), [(1, True), (2, False)])
def test_a_clash_is_on_both_orders(count, clashes):
    orders = order("A", 9, tool="M7"), order("B", 9, tool="M7")
    plan = timed(*orders, ends={"A": (0, 2), "B": (1, 3)}, tools=(Tool("M7", count),))
    assert [(hold.slot, hold.clashes) for hold in scene_of(plan).resources[0].holds] == [(0, clashes), (1, clashes)]
    for name, bar in bars_of(plan).items():
        assert bar.broken == clashes
        assert (
            OrderPanel(plan, name).to_data()["breaches"] == ["B needs the tool M7 while it is in use for A."] * clashes
        )


def test_the_crew_is_held_by_changeovers_and_operators_add_up():
    orders = order("A", 9, operators=2.0), order("B", 9, operators=1.0)
    plan = timed(*orders, ends={"A": (0, 3), "B": (1, 4)}, crews=1, operators=3.0, current_product="y", **SETUPS)
    crew, operators = scene_of(plan).resources
    assert [hold[:2] for hold in crew.holds] == [(0, 1), (1, 2)]
    assert (operators.limit, operators.levels) == (3, [(1, 2, 2), (2, 3, 3), (3, 4, 1)])


def test_a_plant_with_one_step_and_no_tools_sees_none_of_it():
    plan = timed(order("A", 9, release=3.0), order("B", 9), ends={"A": (0, 5), "B": (1, 2)})
    scene = scene_of(plan)
    assert (scene.resources, [lane.stage for lane in scene.lanes], bars_of(plan)["A"].gap) == ([], ["", ""], None)
    assert OrderPanel(plan, "A").to_data()["way"] is None


@pytest.mark.parametrize(
    ("unit", "late"),
    [("hours", ["1 h late", "1 day late"]), ("days", ["1 day late", "2 days late"]), ("weeks", ["1 week late"] * 2)],
)
def test_lateness_is_in_the_periods_that_are_paid_for(unit, late):
    plan = planned(order("A", march(2, 9)), order("B", march(2, 9), 8), lateness=unit, **DAYS)
    assert [bar.late for bar in bars_of(plan).values()] == late


def test_with_no_costs_given_neither_hint_nor_panel_shows_money():
    costless = {"holding": None, "tardiness": None}
    orders = order("A", 1, **costless), order("B", 1, product="y", **costless)
    plan = planned(*orders, setup_times=SETUPS["setup_times"])
    shown = f"{bars_of(plan)['B']} {OrderPanel(plan, 'B').to_data()['facts']}"
    assert (plan.total_cost > 0, "cost" in shown.lower()) == (True, False)
