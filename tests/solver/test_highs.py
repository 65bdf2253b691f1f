import highspy
import pytest

from bspet_core import PlannerError, generate_book, solve


def callers_own_model(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.addVariable(0, 1, 1)
    return highs.run()


def test_mip_and_a_callers_own_use_of_highs_leave_each_other_alone():
    assert callers_own_model(threads=3) == highspy.HighsStatus.kOk
    try:
        assert solve(generate_book(4), method="mip").status == "optimal"
        assert callers_own_model(threads=3) == highspy.HighsStatus.kOk
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def test_a_failed_run_is_not_blamed_on_time(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda self: highspy.HighsStatus.kError)
    with pytest.raises(PlannerError, match="HiGHS could not solve"):
        solve(generate_book(4), method="mip")
