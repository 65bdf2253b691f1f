"""What Ctrl-C does. This loads before anything slow, so it imports nothing slow itself."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

INTERRUPTED = 130  # the exit status


@contextmanager
def on_ctrl_c(act: Callable[[], object]) -> Iterator[None]:
    """Call `act` in place of raising KeyboardInterrupt. A job that was started deaf to Ctrl-C stays so."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        yield
        return
    previous = signal.signal(signal.SIGINT, lambda *_details: act())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def leave(message: str = "") -> None:
    """End the process now. Libraries that are loading or compiling turn a KeyboardInterrupt into other tracebacks."""
    with suppress(OSError):
        os.write(2, f"{message}\n".encode())
    os._exit(INTERRUPTED)


def uninterrupted() -> AbstractContextManager[None]:
    return on_ctrl_c(lambda: None)
