"""Runs the command that the arguments name, and turns what a user can cause into a message and an exit status."""

import atexit
import gc
import sys
from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from importlib import import_module

from ..errors import PlannerError
from ..interrupts import INTERRUPTED, leave, on_ctrl_c
from ..language import _, speaking
from .arguments import build_parser
from .console import BAD_INPUT, note
from .streams import safe_streams


def run_command(argv: Sequence[str] | None) -> int:
    atexit.register(gc.freeze)  # collecting the compiler's objects on the way out takes 0.2 s, for nothing
    with safe_streams() as output:
        args = build_parser().parse_args(argv)
        with speaking(args.language), on_ctrl_c(partial(leave, _("Interrupted."))):
            status = _attempt(args)
            sys.stdout.flush()
            if output.fault:
                note(_("The result could not be printed ({reason}).", reason=output.fault))
                return BAD_INPUT
            return status


def _attempt(args: Namespace) -> int:
    try:
        # Each command's module is imported only when it runs: the solver takes a second to load.
        status: int = import_module(f".{args.command}", __package__).run(args)
    except PlannerError as error:
        note(str(error))
        return BAD_INPUT
    except MemoryError:
        note(_("There is not enough memory. Use a smaller book or population, or fewer threads."))
        return BAD_INPUT
    except KeyboardInterrupt:
        note(_("Interrupted."))
        return INTERRUPTED
    return status
