"""`python -m bspet_ui`: the dashboard from any folder. Other arguments go to Streamlit."""

import signal
import sys
import tomllib
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from typing import Any

from bspet_core.errors import PlannerError
from bspet_core.interrupts import leave, on_ctrl_c

from . import HOME


def _flags(settings: dict[str, Any], prefix: str = "--") -> Iterator[str]:
    for name, value in settings.items():
        if isinstance(value, dict):
            yield from _flags(value, f"{prefix}{name}.")
        else:
            yield from (f"{prefix}{name}={item}" for item in (value if isinstance(value, list) else [value]))


def main(arguments: Sequence[str]) -> None:
    with on_ctrl_c(leave):  # loading takes a second or two, and there is nothing to save yet
        from streamlit.web import cli  # noqa: PLC0415

        flags = _guarded_flags(arguments)
    cli.main(["run", str(HOME / "app.py"), *flags], prog_name="streamlit")


def _guarded_flags(arguments: Sequence[str]) -> list[str]:
    """Streamlit's flags, once the guards that they rely on are in place."""
    from . import hosts  # noqa: PLC0415 - it loads Streamlit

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
    return [*_flags(settings), *others]


def _wind_down() -> None:
    """Work is saved as Python exits. Neither another Ctrl-C nor a long study may stand in the way."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if pool := sys.modules.get("bspet_core.pool"):
        pool.CLOSING.set()


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except PlannerError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    finally:
        _wind_down()
