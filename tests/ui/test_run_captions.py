"""A run's caption advises only what its record supports."""

from dataclasses import replace

import pytest

from bspet_core.model.run import Generation, Run


@pytest.mark.parametrize(
    ("ended", "last_cost", "advice"),
    [
        ("generations", 100, ["change little"]),
        ("stopped", 100, []),
        ("generations", 99.9, []),
        ("generations", 95, ["still gaining"]),
    ],
)
def test_the_advice_on_parameters_and_effort(dashboard, ended, last_cost, advice):
    history = tuple(Generation(number, number + 1, 100 if number < 40 else last_cost, 120) for number in range(41))
    workspace = dashboard.load("paper_15").workspace
    run = Run("hybrid", ended=ended, history=history, found_generation=40 if last_cost < 100 else 0, due_date_cost=200)
    workspace.set_plan(replace(workspace.plan, run=run))
    text = dashboard.visit("optimise").text
    assert [phrase for phrase in ("change little", "still gaining") if phrase in text] == advice
