"""The files that a command writes: checked before its work, and written before it prints."""

import os
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import PlannerError
from ..files import check_target, write_whole
from ..interrupts import uninterrupted
from ..language import _

_INPUTS, _OUTPUTS = ("plan", "warm_start", "mapping"), ("out", "write_lp", "save_mapping")


def check_outputs(args: Namespace) -> None:
    targets = _paths(args, _OUTPUTS)
    if len({os.path.realpath(target) for target in targets}) < len(targets):
        raise PlannerError(_("{path} is given for two outputs. Give each its own name.", path=targets[0]))
    with uninterrupted():
        for target in targets:
            check_target(target, _inputs(args))


def write(args: Namespace, target: Path, content: bytes) -> None:
    with uninterrupted():
        write_whole(target, content, _inputs(args))


@contextmanager
def exported(args: Namespace, content: Callable[[], bytes]) -> Iterator[None]:
    """Write `--out`, if it is given, and then let the block print. A failed export must not lose the printed result."""
    try:
        if args.out:
            write(args, args.out, content())
    except PlannerError:
        yield
        raise
    yield


def _inputs(args: Namespace) -> list[Path]:
    """The files that no output may replace."""
    return [*getattr(args, "files", ()), *_paths(args, _INPUTS)]


def _paths(args: Namespace, names: tuple[str, ...]) -> list[Path]:
    return [path for name in names if (path := getattr(args, name, None))]
