import pytest

from bspet_core.language import set_language


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    """No test sees the user's saved plans, or another test's language."""
    monkeypatch.setenv("BSPET_HOME", str(tmp_path / "home"))
    set_language("en")
