"""The `bspet` command."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ..errors import PlannerError
from ..language import _, speaking
from .arguments import build_parser
from .console import note

BAD_INPUT, INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console's code page may lack a product's letters
            stream.reconfigure(errors="backslashreplace")
    atexit.register(gc.freeze)  # collecting the compiler's objects on the way out takes 0.2 s, for nothing
    args = build_parser().parse_args(argv)
    with speaking(args.language):
        try:
            # Each command's module is imported only when it runs: the solver takes a second to load.
            status: int = import_module(f".{args.command}", __name__).run(args)
            sys.stdout.flush()
        except PlannerError as error:
            note(str(error))
            return BAD_INPUT
        except MemoryError:
            note(_("There is not enough memory. Use a smaller book or population, or fewer threads."))
            return BAD_INPUT
        except KeyboardInterrupt:
            note(_("Interrupted."))
            return INTERRUPTED
        except BrokenPipeError:  # as in `bspet solve … | head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
    return status
