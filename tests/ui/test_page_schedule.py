"""The Schedule page, and the clock's line and switch, with no browser."""

from tests.clocks import thursday

from .running_plan import made, open_day


def test_optimising_a_running_plan_leaves_the_morning_alone_and_can_be_gone_back_on(dashboard, clock):
    morning = open_day(dashboard.workspace).plan
    assert "The plan starts Thu 4 Mar 06:00." in dashboard.visit("schedule").text
    clock.set(thursday(17, 55))
    assert "The plan is running. Changes work from Thu 4 Mar 17:55" in dashboard.run().text
    assert dashboard.workspace.plan is morning
    dashboard.visit("optimise").press("Optimise")
    assert (dashboard.workspace.plan.names, made(dashboard.workspace)) == (list("CDE"), {"A": 40, "B": 40, "C": 39})

    dashboard.visit("schedule").set("toggle", "Plan from now", False).restart().visit("schedule")
    dashboard.press("Go back to Thu 4 Mar 06:00")
    assert (dashboard.workspace.plan.names, made(dashboard.workspace)) == (list("ABCDE"), {})
    assert "Off: the book is planned from its own start, Thu 4 Mar 2027 06:00." in dashboard.text


def test_a_first_plan_starts_now(dashboard, clock):
    open_day(dashboard.workspace, planned=False)
    clock.set(thursday(17, 55))
    assert "Its plan starts Thu 4 Mar 17:55, with nothing taken as made." in dashboard.visit("optimise").text
    plan = dashboard.press("Optimise").workspace.plan
    assert (sorted(plan.names), plan.steps[0].start) == (list("ABCDE"), thursday(17, 55))


def test_a_sample_begins_with_the_clock_off_and_a_book_in_hours_has_none(dashboard):
    dashboard.visit("orders").press("Paint plant").visit("optimise")
    assert dashboard.widget("toggle", "Plan from now").value is False
    assert "Plan from now" not in [toggle.label for toggle in dashboard.load("paper_15").visit("schedule").app.toggle]
