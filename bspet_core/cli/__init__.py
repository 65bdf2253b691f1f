"""The `bspet` command."""

from collections.abc import Sequence

from ..interrupts import leave, on_ctrl_c


def main(argv: Sequence[str] | None = None) -> int:
    with on_ctrl_c(leave):
        from .dispatch import run_command  # noqa: PLC0415 - Ctrl-C is seen to before anything slow is loaded

        return run_command(argv)
