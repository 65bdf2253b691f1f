from bspet_core.charts.plant import changeover_map, load_chart, lot_chart, stock_chart
from bspet_core.model.book import Stock
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.plant import Line
from tests.decisions.plants import MONDAY, SETUPS, TWO_LINES, forbidding, march, order, planned, shifts


def over_capacity(chart):
    return list(chart.data[2].hovertext)


def test_load_is_set_against_all_lines_or_against_the_only_line_for_the_work():
    lines = (Line("L1", shifts=shifts(8, 16)), Line("L2", shifts=shifts(8, 20), available_from=march(2, 10)))
    orders = [order("A", march(3), 9, lines=("L1",)), order("B", march(3), 11), order("C", march(4), 1)]
    costing = planned(*orders, running={"L1": ["A"], "L2": ["B", "C"]}, start=MONDAY, lines=lines).costing
    assert over_capacity(load_chart(costing)) == ["end of Mon 2 Mar: 2 h short"]  # 20 h in 8 + 10
    assert over_capacity(load_chart(costing, 0)) == ["end of Mon 2 Mar: 1 h short"]
    assert over_capacity(load_chart(costing, 1)) == []


def test_the_changeover_map_is_one_lines_own_and_marks_what_is_forbidden():
    lines = (Line("L1"), Line("L2", setup_times=SetupTable.of([("x", "y", 3.0)])))
    orders = [order("A", 9), order("B", 9, product="y")]
    costing = planned(*orders, running={"L1": ["A", "B"]}, lines=lines, **SETUPS, **forbidding(("y", "x"))).costing
    texts = [changeover_map(costing, costs=False, line=line).data[0].text[:2] for line in range(2)]
    assert [[list(row) for row in rows] for rows in texts] == [[["0", "1"], ["✕", "0"]], [["0", "3"], ["✕", "0"]]]


def test_free_changeovers_are_at_the_foot_of_the_maps_scale():
    (trace,) = changeover_map(planned(order("A", 5)).costing, costs=False).data
    assert (trace.zmin, trace.zmax) == (0, 1)


def test_lots_of_different_lines_stand_side_by_side():
    orders = [order("A", 2, quantity=5), order("B", 2, quantity=7)]
    (bars,) = lot_chart(planned(*orders, running={"L1": ["A"], "L2": ["B"]}, lines=TWO_LINES)).data
    assert (bars.x, bars.y, bars.hovertext) == ((1, 2), (5, 7), ("L1 Lot 1: x", "L2 Lot 1: x"))


def test_a_plan_with_nothing_to_make_has_empty_charts():
    plan = planned(order("A", 2), running={"L1": []}, lines=TWO_LINES, stock=(Stock("x", 1),))
    assert (lot_chart(plan).data, stock_chart(plan).data[0].y) == ((), (0, 0))
    assert over_capacity(load_chart(plan.costing)) == []
    assert len(changeover_map(plan.costing, costs=True).data[0].x or ()) == 0
