"""The chart of a run, drawn from a record that can be checked by eye."""

from dataclasses import replace

import pytest

from bspet_core.charts.convergence import convergence_chart
from bspet_core.model.run import Generation, Run

# Generation 3 was thinned away.
HISTORY = (Generation(0, 0.5, 70, 90), Generation(1, 1, 60, 65), Generation(2, 1.5, 60, 61), Generation(4, 2, 55, 80))
RUN = Run("hybrid", parameters={"generations": 200}, ended="time", history=HISTORY, restarts=(3,), due_date_cost=100)


def points(figure):
    return {trace.name: list(zip(trace.x, trace.y, strict=True)) for trace in figure.data}


def labels(figure):
    return [label.text.replace(" <br>", "<br>").strip() for label in figure.layout.annotations]


def test_it_falls_from_due_date_order_in_one_step_and_then_goes_by_generation():
    figure = convergence_chart(RUN)
    drawn = points(figure)
    assert drawn["Best plan"] == [(0, 70), (1, 60), (2, 60), (4, 55)]
    assert drawn["Average"] == [(0, 90), (1, 65), (2, 61), (4, 80)]
    assert drawn["Restart"] == [(4, 80)]
    assert drawn["Before generation 0"][1:] == [(0, 100), (0, 70)]
    assert labels(figure) == ["Due-date order<br>100.00", "<b>55.00</b>", "Before generation 0<br>−30.00"]
    assert figure.layout.xaxis.tickvals == (0, 1, 2, 3, 4)
    assert points(convergence_chart(RUN, by_seconds=True))["Best plan"] == [(0.5, 70), (1, 60), (1.5, 60), (2, 55)]


def test_a_run_under_way_has_room_for_all_its_generations():
    assert convergence_chart(replace(RUN, ended="")).layout.xaxis.tickvals[-1] == 200


@pytest.mark.parametrize(
    ("change", "fall"),
    [({"start_cost": 75}, ["Before generation 0<br>−5.00"]), ({"start_cost": 70}, []), ({"method": "paper"}, [])],
)
def test_the_fall_is_from_the_plan_that_the_run_began_with(change, fall):
    assert labels(convergence_chart(replace(RUN, **change)))[2:] == fall


def test_costs_far_apart_get_a_logarithmic_axis_unless_one_is_zero():
    assert convergence_chart(RUN, listed_cost=5000).layout.yaxis.type == "log"
    free = convergence_chart(replace(RUN, history=(Generation(0, 0, 0, 0),), restarts=()), listed_cost=5000)
    assert (free.layout.yaxis.type, points(free)["Best plan"]) == ("linear", [(0, 0)])


def test_a_plan_that_costs_nothing_has_no_negative_costs_on_its_axis():
    free = replace(RUN, history=(Generation(0, 0.5, 0, 0), Generation(1, 1, 0, 0)), restarts=(), due_date_cost=0)
    assert convergence_chart(free).layout.yaxis.tickvals == (0,)
