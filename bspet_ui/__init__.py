"""What the dashboard's pages share."""

from pathlib import Path

_PACKAGE = Path(__file__).parent

# Where app.py, pages/ and sample_data/ are: inside this package in a wheel, beside it in a checkout.
HOME = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent
