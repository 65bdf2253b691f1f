import os

import pytest

from bspet_core.language import set_language

from .clocks import TODAY, Clock

# The tests' books have fixed dates, which must stay in the past or the future. Servers and commands inherit this.
os.environ["BSPET_NOW"] = TODAY.isoformat()


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    """No test sees the user's saved plans, or another test's language."""
    monkeypatch.setenv("BSPET_HOME", str(tmp_path / "home"))
    set_language("en")


@pytest.fixture
def clock(tmp_path, monkeypatch):
    return Clock(monkeypatch, tmp_path)
