"""`python -m bspet_ui`: the dashboard from any folder. Other arguments go to Streamlit."""

import sys
import tomllib
from collections.abc import Iterator
from typing import Any

from streamlit.web.cli import main

from . import HOME


def _flags(settings: dict[str, Any], prefix: str = "--") -> Iterator[str]:
    for name, value in settings.items():
        if isinstance(value, dict):
            yield from _flags(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}={value}"


# Streamlit looks for its settings in the working folder, and without them listens on every interface.
flags = list(_flags(tomllib.loads((HOME / ".streamlit" / "config.toml").read_text(encoding="utf-8"))))
given = ["--server.headless=true" if argument == "--no-browser" else argument for argument in sys.argv[1:]]
main(["run", str(HOME / "app.py"), *flags, *given], prog_name="streamlit")
