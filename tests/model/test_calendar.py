import random
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import holidays
import pytest

from bspet_core import read_order_book, solve
from bspet_core.charts.gantt import scene_of
from bspet_core.decisions.lateness import Explainer
from bspet_core.model.book import Order, OrderBook
from bspet_core.model.calendar import Calendar, Downtime, Shift, national_holidays
from bspet_core.model.changeovers import SetupTable
from bspet_core.model.costing import cost_book
from bspet_core.workbooks.writing.day_pages import day_pages
from tests.files import march, problems, xlsx

DAY_SHIFT = [["Mon-Fri", "08:00", "16:00"]]


def workbook(start, hours, shifts=(), setup_minutes=0, due=None, downtime=(), **settings):
    """Orders of different products, frozen in sequence so that they run as early as they can."""
    return xlsx(
        {
            "Orders": [
                ["Product", "Duration", "Due", "Frozen"],
                *([f"P{at}", taken, due or start, at] for at, taken in enumerate(hours, 1)),
            ],
            "Changeovers": [["From", "To", "Time (min)"], ["*", "*", setup_minutes]],
            "Shifts": [["Day", "From", "To"], *shifts],
            "Downtime": [["From", "To"], *downtime],
            "Settings": [
                ["Setting", "Value"],
                ["Start", start],
                *([name.replace("_", " "), value] for name, value in settings.items()),
            ],
        }
    )


def plan_of(*arguments, **options):
    return solve(read_order_book(workbook(*arguments, **options)), method="due-date")


def test_a_setup_delays_the_next_order():
    assert plan_of(march(2, 8), [1, 1], DAY_SHIFT, 20).steps[1].start == march(2, 9, 20)


def test_a_setup_pauses_over_a_break():
    step = plan_of(march(2, 8), [3.75, 1], [["Mon-Fri", "8:00", "12:00"], ["Mon-Fri", "13:00", "17:00"]], 30).steps[1]
    assert (step.setup_start, step.start) == (march(2, 11, 45), march(2, 13, 15))


def test_an_order_pauses_overnight_and_is_drawn_in_pieces():
    plan = plan_of(march(2, 8), [10], DAY_SHIFT)
    assert plan.steps[0].end == march(3, 10)
    assert scene_of(plan).lanes[0].bars[0].pieces == [(8, 16), (24 + 8, 24 + 10)]
    assert [(page.day, page.pieces[0].quantity) for page in day_pages(plan)] == [
        (date(2026, 3, 2), 0),
        (date(2026, 3, 3), 1),
    ]


@pytest.mark.parametrize(
    ("due", "shown"),
    [
        (march(9, 12), "Mon 9 Mar 12:00"),
        (datetime(2025, 3, 9, 12), "Sun 9 Mar 2025 12:00"),
        (date(2026, 12, 31), "end of Thu 31 Dec 2026"),
    ],
)
def test_a_date_far_from_the_start_is_shown_with_its_year(due, shown):
    assert f"Due: {shown}" in scene_of(plan_of(march(2, 8), [1], due=due)).lanes[0].bars[0].facts


def test_work_that_ends_with_the_shift_shows_the_closing_time():
    first, second = plan_of(march(2, 8), [8, 1], DAY_SHIFT).steps
    assert (first.end, second.setup_start, second.start) == (march(2, 16), march(3, 8), march(3, 8))


def test_a_weekend_and_a_national_holiday_are_skipped():
    assert plan_of(march(21, 9), [1], DAY_SHIFT, Holidays="CO").steps[0].start == march(
        24, 8
    )  # St Joseph's Day is Monday 23


def test_a_short_friday():
    assert plan_of(march(6, 8), [6], [["Lun-Jue", "8:00", "16:00"], ["Vie", "8:00", "12:00"]]).steps[0].end == march(
        9, 10
    )


def test_a_night_shift_belongs_to_the_day_it_starts():
    nights = [["Mon-Fri", time(22), time(6)]]
    plan = plan_of(march(6, 12), [8, 1], nights)
    assert (plan.steps[0].end, plan.steps[1].start, plan.book.calendar.day_hours) == (march(7, 6), march(9, 22), 8)
    page = next(iter(day_pages(plan)))
    assert (page.day, page.pieces[0].period.label) == (date(2026, 3, 6), "22:00-06:00")
    assert plan_of(march(23), [1], nights, Holidays="CO").steps[0].start == march(24, 22)


def test_a_clock_change_counts_real_hours():
    plan = plan_of(march(28, 12), [24], Time_zone="Europe/Madrid")
    assert (plan.steps[0].end, scene_of(plan).lanes[0].bars[0].pieces) == (march(29, 13), [(12, 24 + 13)])


def test_a_date_alone_in_downtime_is_the_whole_day():
    assert plan_of(march(2), [25], downtime=[[march(3), None]]).steps[0].end == march(4, 1)
    assert plan_of(march(2), [25], downtime=[[march(3), march(4)]]).steps[0].end == march(5, 1)


def test_lateness_counts_working_hours_even_before_the_start():
    assert plan_of(march(9, 8), [2], DAY_SHIFT, due=march(6, 12)).steps[0].late_hours == 6


def test_two_six_hour_orders_on_one_day_are_four_hours_short():
    plan = plan_of(march(2, 8), [6, 6], DAY_SHIFT, due=march(2))
    assert "4 h short" in Explainer(plan).reason(plan.names[1]).sentence()


def test_a_calendar_with_no_working_time_is_an_error():
    (problem,) = problems(workbook(march(2), [1], DAY_SHIFT, downtime=[[march(1), datetime(2199, 1, 1)]]))
    assert "no working time" in problem.cause


@pytest.mark.parametrize("seed", range(20))
def test_against_a_minute_by_minute_simulation(seed):
    draw = random.Random(seed)
    clock = lambda: time(draw.choice([0, *range(4, 24)]), draw.choice([0, 30]))  # noqa: E731
    shifts = tuple(Shift(draw.randrange(7), clock(), clock()) for _ in range(draw.randint(5, 9)))
    stops = tuple(
        Downtime(at := march(draw.randint(24, 30), 5), at + timedelta(hours=draw.randint(1, 18))) for _ in range(2)
    )
    zone, start = draw.choice(["UTC", "Europe/Madrid"]), march(26, draw.randrange(24), 17)
    minutes = [draw.randint(1, 600) for _ in range(4)]
    orders = tuple(
        Order(str(at), str(at), march(27, 12), hours=taken / 60, frozen=at) for at, taken in enumerate(minutes, 1)
    )
    book = OrderBook(
        orders, setup_times=SetupTable.of([("*", "*", 0.25)]), calendar=Calendar(shifts, stops, "", zone), start=start
    )

    def works(now):
        today, yesterday = now.weekday(), (now.weekday() - 1) % 7
        by_day = any(
            s.weekday == today and s.opens <= now.time() and (now.time() < s.closes or s.closes <= s.opens)
            for s in shifts
        )
        by_night = any(s.weekday == yesterday and s.closes <= s.opens and now.time() < s.closes for s in shifts)
        return (by_day or by_night) and not any(stop.start <= now < stop.end for stop in stops)

    def working_minutes():
        real = start.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
        while True:
            since, until = (
                (real + timedelta(minutes=step)).astimezone(ZoneInfo(zone)).replace(tzinfo=None) for step in (0, 1)
            )
            if works(since):
                yield since, until
            real += timedelta(minutes=1)

    line = working_minutes()
    for at, (step, taken) in enumerate(zip(solve(book, method="due-date").steps, minutes, strict=True)):
        spent = [next(line) for _ in range(taken + 15 * bool(at))]
        assert (step.setup_start, step.start, step.end) == (spent[0][0], spent[-taken][0], spent[-1][1])


def test_a_package_that_lists_every_sunday_does_not_close_them(monkeypatch):
    listed = holidays.HolidayBase()
    for week in range(52):
        listed[date(2026, 1, 4) + timedelta(weeks=week)] = "Söndag"
    listed[date(2026, 4, 5)] = "Påskdagen"
    monkeypatch.setattr(holidays, "country_holidays", lambda *country, **options: listed)
    assert national_holidays("SE", [2026]) == {date(2026, 4, 5)}


def holiday_warnings(code, due):
    book = OrderBook((Order("A", "x", due, hours=1.0),), calendar=Calendar(holidays=code), start=datetime(2025, 3, 3))
    return [text for text in cost_book(book).warnings if "holidays" in text]


def test_a_year_with_no_holidays_on_record_is_named():
    assert holiday_warnings("LK", datetime(2025, 6, 1)) == []
    (warning,) = holiday_warnings("LK", datetime(2045, 6, 1))
    assert ("2045" in warning, "2025" in warning) == (True, False)


@pytest.mark.parametrize(("code", "count"), [("GB", 1), ("GB-ENG", 0), ("CO", 0)])
def test_only_a_country_whose_regions_have_more_holidays_is_warned_of(code, count):
    assert len(holiday_warnings(code, datetime(2025, 6, 1))) == count


def test_a_holiday_cancels_all_of_the_night_that_begins_on_it_and_none_of_the_night_before():
    parts = ((0, time(22), time(1)), (1, time(1, 15), time(4)), (1, time(4, 15), time(6)), (1, time(6), time(14)))
    shifts = tuple(Shift(day + later, opens, closes) for day in (0, 1) for later, opens, closes in parts)
    calendar = Calendar(shifts, known_holidays={2027: frozenset({date(2027, 3, 2)})})
    opens = [f"{start:%a %H:%M}" for start, _end in calendar.shifts_between(date(2027, 3, 1), date(2027, 3, 3))]
    assert opens == ["Mon 22:00", "Tue 01:15", "Tue 04:15", "Wed 06:00"]
