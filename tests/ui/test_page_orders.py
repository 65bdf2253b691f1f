"""The Orders page, with no browser."""

from tests.browser.books import alternating


def test_an_upload_is_read_and_optimised(dashboard):
    dashboard.visit("orders").upload(alternating())
    assert dashboard.metrics["Orders"] == "4"
    dashboard.press("Optimise")
    assert (dashboard.workspace.plan.names, dashboard.metrics["Total cost"]) == (list("ABCD"), "30.00")
    assert "BSPET Planner" in dashboard.text
