"""The Rush order page, with no browser."""

from datetime import date

import pytest

from bspet_core import solve
from bspet_core.model.book import Order, OrderBook, Product, Stock
from bspet_core.model.plant import Line, RouteStep
from tests.clocks import friday, thursday

from .running_plan import made, open_day


@pytest.fixture
def quoted(dashboard, clock):
    """Seven hours of work, asked for at 17:55 for the same night."""
    open_day(dashboard.workspace)
    clock.set(thursday(17, 55))
    dashboard.visit("rush").set("number_input", "Quantity", 70.0)
    return dashboard.set("date_input", "Wanted by the end of", date(2027, 3, 4)).press("Find dates")


def test_a_quote_works_from_now_and_shows_its_chances(quoted):
    assert "Changes work from Thu 4 Mar 17:55" in quoted.text
    assert "70 of x cannot be ready by end of Thu 4 Mar" in quoted.text
    assert quoted.metrics["Earliest date possible"] == "Fri 5 Mar 11:00"
    assert quoted.metrics["Earliest date that delays nobody"] == "Mon 8 Mar 07:00"
    assert quoted.metrics["Earliest date that is 90% sure"].startswith("Mon 8 Mar 09:")
    assert quoted.text.count("Chance of being on time: ") == 3
    assert "Chance of being on time: 90%" in quoted.text


def test_a_quote_accepted_ten_minutes_later_is_planned_from_then(quoted, clock):
    clock.set(thursday(18, 5))
    plan = quoted.press("Accept with this date").workspace.plan
    assert (plan.book.start, plan.step("Rush-1").end, plan.broken) == (thursday(18, 5), friday(11), ())
    assert made(quoted.workspace) == {"A": 40, "B": 40, "C": 40}


def test_a_quote_whose_place_has_been_taken_is_given_afresh(quoted, clock):
    morning = quoted.workspace.plan
    clock.set(thursday(20, 10))  # D has begun
    quoted.press("Accept with this date")
    assert "nothing was accepted" in quoted.text
    assert (quoted.workspace.plan, quoted.metrics["Earliest date possible"]) == (morning, "Fri 5 Mar 19:00")


def test_a_quote_with_the_clock_off_says_so(quoted):
    quoted.set("toggle", "Plan from now", False)
    assert quoted.metrics == {}
    quoted.press("Find dates")
    assert "“Plan from now” is off, so this counts from Thu 4 Mar 2027 06:00" in quoted.text
    assert quoted.metrics["The date wanted"] == "end of Thu 4 Mar"


def test_a_date_is_not_refused_when_an_earlier_one_is_offered_from_stock(dashboard):
    """Due at hour 6 it comes after A, which takes the stock, and the line is frozen until 8."""
    orders = (Order("A", "x", 5.0, 40.0), Order("B", "y", 8.0, 80.0, frozen=1))
    book = OrderBook(orders, (Product("x", rate=10.0), Product("y", rate=10.0)), stock=(Stock("x", 40.0),))
    dashboard.workspace.open_plan("stocked", solve(book, method="due-date"))
    dashboard.visit("rush").set("number_input", "Wanted by hour", 6.0).press("Find dates")
    assert "40 of x can be ready by hour 6, but only if it is promised for sooner" in dashboard.text
    assert dashboard.metrics["Earliest date possible"] == "hour 0"


def test_a_product_with_a_route_is_quoted_step_by_step_and_with_no_invented_money(dashboard):
    routes = RouteStep("x", "Mix", ("Mixer",), 10.0, wait=1.0), RouteStep("x", "Pack", ("Packer",), 5.0)
    book = OrderBook((Order("A", "x", 40.0, 10.0),), lines=(Line("Mixer"), Line("Packer")), routes=routes)
    dashboard.workspace.open_plan("steps", solve(book, method="due-date"))
    page = dashboard.visit("rush").set("number_input", "Wanted by hour", 10.0).press("Find dates")
    assert page.metrics["Earliest date that delays nobody"] == "hour 4"
    assert "To make on Mixer, Packer: 10. Its steps: Mix from hour 0, Pack from hour 2. Changeover time is" in page.text
    plan = page.press("Accept with the date wanted").workspace.plan
    assert (plan.step("Rush-1@Pack").end, plan.broken) == (10, ())
