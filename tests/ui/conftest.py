import pytest

from .pages import Dashboard


@pytest.fixture
def dashboard(monkeypatch):
    return Dashboard(monkeypatch)
