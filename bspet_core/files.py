"""Writing a file so that it is either whole or as it was."""

import errno
import os
import secrets
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import PlannerError
from .language import _


def check_target(path: Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse a target that cannot be written or is one of `inputs`. Call it before long work, too."""
    with _reporting(path):
        target = _followed(path)
        if not target.parent.is_dir() or (path.exists() and not path.is_file()):
            raise PlannerError(_("{path} cannot be written: give a file name in a folder that exists.", path=path))
        if not os.path.lexists(target):
            _touch_and_remove(target)  # only the file system knows which names it takes
            return
        if any(os.path.exists(source) and target.samefile(source) for source in inputs):
            raise PlannerError(
                _("{path} is an input of this plan, so it is not overwritten. Choose another name.", path=path)
            )
        if not target.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
            raise PlannerError(_("{path} is read-only, so it is not overwritten. Choose another name.", path=path))
        target.open("r+b").close()  # on Windows this fails while Excel has it open
        _touch_and_remove(_draft_in(target.parent))


def write_whole(path: Path, content: bytes, inputs: Iterable[str | Path] = ()) -> None:
    """A link is followed, and a file that is replaced keeps its permissions."""
    check_target(path, inputs)
    target = _followed(path)
    draft = _draft_in(target.parent)
    with _reporting(path):
        try:
            with draft.open("xb") as file:
                _copy_permissions(target, draft)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _touch_and_remove(path: Path) -> None:
    path.touch(exist_ok=False)
    path.unlink()


def _draft_in(folder: Path) -> Path:
    return folder / f".{secrets.token_hex(6)}.part"


def _followed(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _copy_permissions(source: Path, draft: Path) -> None:
    """As far as this user and this file system allow."""
    with suppress(OSError):
        before = source.stat()
        draft.chmod(stat.S_IMODE(before.st_mode))
        if sys.platform != "win32":
            os.chown(draft, -1, before.st_gid)
            os.chown(draft, before.st_uid, -1)


@contextmanager
def _reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENAMETOOLONG, errno.EINVAL, errno.ELOOP):
            message = _("{path} cannot be written ({reason}). Choose another name.")
        else:
            message = _(
                "{path} cannot be written ({reason}). Close it if it is open in Excel, free some space, or choose "
                "another folder."
            )
        raise PlannerError(message.format(path=path, reason=error.strerror)) from error
