"""`python -m bspet_ui`: the dashboard from any folder. Other arguments go to Streamlit."""

import sys
import tomllib
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from typing import Any

from streamlit.web import cli

from . import HOME, hosts


def _flags(settings: dict[str, Any], prefix: str = "--") -> Iterator[str]:
    for name, value in settings.items():
        if isinstance(value, dict):
            yield from _flags(value, f"{prefix}{name}.")
        else:
            yield from (f"{prefix}{name}={item}" for item in (value if isinstance(value, list) else [value]))


def main(arguments: Sequence[str]) -> None:
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--no-browser", action="store_true")
    parser.add_argument("--host-name", action="append", default=[])
    own, others = parser.parse_known_args(arguments)
    # Streamlit looks for its settings in the working folder, and without them listens on every interface.
    settings = tomllib.loads((HOME / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    listens_elsewhere = any(argument.startswith("--server.address") for argument in others)
    allowed = hosts.allowed_hosts(own.host_name, served=own.no_browser or listens_elsewhere)
    settings["server"] |= {"allowedHosts": allowed} | ({"headless": True} if own.no_browser else {})
    hosts.stop_address_look_ups()
    if hosts.ANY_NAME in allowed and not (own.host_name or listens_elsewhere):
        hosts.refuse_direct_names()
    cli.main(["run", str(HOME / "app.py"), *_flags(settings), *others], prog_name="streamlit")


if __name__ == "__main__":
    main(sys.argv[1:])
