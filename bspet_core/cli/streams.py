"""Standard output and error that never raise, so that a command does its work whether or not anyone reads them."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any

CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)  # as in `bspet solve … | head`; Windows gives the second


class SafeStream:
    """Drops all text after the first failure. `fault` is its reason, unless the reader had merely seen enough."""

    def __init__(self, stream: Any) -> None:
        self._stream, self._is_open, self.fault = stream, stream is not None, ""
        if hasattr(stream, "reconfigure"):  # a console's code page may lack a product's letters
            stream.reconfigure(errors="backslashreplace")

    def write(self, text: str) -> int:
        self._call("write", text)
        return len(text)

    def flush(self) -> None:
        self._call("flush")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _call(self, method: str, *arguments: str) -> None:
        try:
            if self._is_open:
                getattr(self._stream, method)(*arguments)
        except OSError as error:
            self._is_open = False
            self.fault = "" if error.errno in CLOSED_PIPE else error.strerror or str(error)
            # Python flushes once more as it exits, and a failure then would change the exit status.
            with suppress(OSError, AttributeError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def safe_streams() -> Iterator[SafeStream]:
    """Gives the standard output."""
    output, errors = SafeStream(sys.stdout), SafeStream(sys.stderr)
    with redirect_stdout(output), redirect_stderr(errors):
        try:
            yield output
        finally:
            output.flush()
            errors.flush()
