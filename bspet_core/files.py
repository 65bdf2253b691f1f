"""Writing a file so that it is either whole or as it was."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from .errors import PlannerError
from .language import _


def check_target(path: Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse a target that cannot be written or is one of `inputs`. Call it before long work, too."""
    if path.is_dir() or not path.parent.is_dir():
        raise PlannerError(_("{path} cannot be written: give a file name in a folder that exists.", path=path))
    if path.exists() and any(Path(source).exists() and path.samefile(source) for source in inputs):
        raise PlannerError(
            _("{path} is an input of this plan, so it is not overwritten. Choose another name.", path=path)
        )


def write_whole(path: Path, content: bytes, inputs: Iterable[str | Path] = ()) -> None:
    check_target(path, inputs)
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        message = _(
            "{path} cannot be written ({reason}). Close it if it is open in Excel, free some space, or choose another "
            "folder.",
            path=path,
            reason=error.strerror,
        )
        raise PlannerError(message) from error
