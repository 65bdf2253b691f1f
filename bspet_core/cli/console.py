"""Results go to standard output, and everything else to standard error."""

import json
import re
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime

from ..interrupts import leave, on_ctrl_c
from ..language import _, full_number, short_number
from ..phrases import money
from ..workbooks.writing.sheet import Given, Money, Share

BAD_INPUT, BREAKS_RULES = 2, 3  # exit statuses
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """A control character in a product's name must not steer the terminal."""
    return _CONTROL.sub("?", text)


def note(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        note(_("Warning: {text}", text=warning))


def print_json(result: object) -> None:
    print(json.dumps(result))


def print_table(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    lines = [list(headers), *([_shown(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(text.ljust(width) for text, width in zip(line, widths, strict=True)).rstrip())


def _shown(cell: object) -> str:
    if isinstance(cell, Money | Share):
        return money(cell) if isinstance(cell, Money) else f"{cell:.0%}"
    if isinstance(cell, Given):
        return full_number(cell)
    if isinstance(cell, float):
        return short_number(cell)
    return f"{cell:%Y-%m-%d %H:%M}" if isinstance(cell, datetime) else "" if cell is None else printable(str(cell))


@contextmanager
def interruptible() -> Iterator[Callable[[], bool]]:
    """A stop rule that Ctrl-C sets. A second Ctrl-C ends the program."""
    pressed, message = threading.Event(), _("Interrupted.")
    with on_ctrl_c(lambda: leave(message) if pressed.is_set() else pressed.set()):
        yield pressed.is_set
    if pressed.is_set():
        note(_("Stopped early. This is the result so far."))


def count_off(done: int, total: int) -> None:
    note(_("{done} of {total} done", done=done, total=total))
