"""Experiment: the paper's study, and the generator of books."""

from bspet_core.study.experiment import TREATMENTS, Observation
from bspet_ui.state import searches


def test_a_stopped_experiment_leaves_the_finished_one_in_view(dashboard, monkeypatch):
    def run(finished, cost):
        """In place of minutes of solving: so many books are done when the experiment ends."""
        costs, seconds = {"paper": [cost], "hybrid": [90.0]}, dict.fromkeys(("paper", "hybrid", "mip"), 1.0)
        seen = [Observation(treatment, 100.0, 50.0, False, costs, seconds) for treatment in TREATMENTS[:finished]]
        monkeypatch.setattr(searches, "run_experiment", lambda *_arguments: seen)
        dashboard.press("Run the experiment")

    def gaps():
        return dashboard.app.dataframe[0].value["%GAP paper"].tolist()

    dashboard.visit("experiment")
    run(27, 110.0)
    assert gaps() == [10, 10, 10]
    assert "proved no optimum for 27 of 27 books" in dashboard.text
    assert "Gaps to the best plans" in [title.value for title in dashboard.app.subheader]
    run(0, 0.0)
    run(2, 120.0)
    assert gaps() == [10, 10, 10]
    switch = dashboard.app.segmented_control[2]
    assert switch.options == ["Experiment 1", "Experiment 2 (stopped)"]
    switch.set_value(2)
    dashboard.run()
    assert gaps() == [20]


def test_a_generated_book_is_opened(dashboard):
    dashboard.visit("experiment").set("segmented_control", "Experiment", "generator")
    dashboard.set("number_input", "Orders", 17).press("Generate and open")
    assert len(dashboard.workspace.costing.orders) == 17
