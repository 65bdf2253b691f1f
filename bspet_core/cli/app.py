"""`bspet app`. The dashboard is a program of its own, so that the core never imports Streamlit."""

import os
import subprocess
import sys
from argparse import Namespace


def run(args: Namespace) -> int:
    command = [sys.executable, "-m", "bspet_ui"]
    command += [f"--server.port={args.port}"] if args.port else []
    command += ["--no-browser"] if args.no_browser else []
    if sys.platform == "win32":  # where exec would detach from the console
        return subprocess.call(command)
    return os.execv(sys.executable, command)
