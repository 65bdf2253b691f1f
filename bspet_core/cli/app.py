"""`bspet app`. The dashboard is a program of its own, so that the core never imports Streamlit."""

import os
import re
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

from ..errors import PlannerError
from ..interrupts import uninterrupted
from ..language import _

_HOST = re.compile(r"(?:https?://)?(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<name>(?:\*\.)?[a-z0-9_.-]+))(?::\d+)?/?")


def run(args: Namespace) -> int:
    command = [sys.executable, "-P", "-m", "bspet_ui"]
    command += [f"--server.port={args.port}"] if args.port else []
    command += ["--no-browser"] if args.no_browser else []
    command += [f"--host-name={_host_name(text)}" for text in args.host_name or ()]
    if sys.platform == "win32":  # where exec would detach from the console
        with uninterrupted():  # Ctrl-C reaches the dashboard too, which must not be killed before its last save
            return subprocess.call(command, env=_environment())
    return os.execve(sys.executable, command, _environment())


def _host_name(text: str) -> str:
    """The name alone, also from an address as the browser shows it."""
    if not (found := _HOST.fullmatch(text.strip().lower())):
        raise PlannerError(_("--host-name: “{text}” is not a host name, such as planner.example.com.", text=text))
    return found["ipv6"] or found["name"]


def _environment() -> dict[str, str]:
    """Neither the dashboard nor any Python that it starts imports from the working folder, which is the user's."""
    folders = [folder for folder in os.environ.get("PYTHONPATH", "").split(os.pathsep) if folder]  # "" means "here"
    if ((checkout := Path(__file__).parents[2]) / "app.py").is_file():  # it may not be installed
        folders.append(str(checkout))
    return os.environ | {"PYTHONSAFEPATH": "1", "PYTHONPATH": os.pathsep.join(folders)}
