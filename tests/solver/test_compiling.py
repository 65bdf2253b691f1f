"""The cache of machine code, with a kernel that compiles in a moment."""

import errno
import os
from pathlib import Path

import pytest

from bspet_core.solver import compiling


def doubled(number):
    return 2 * number


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(compiling, "cache_folder", lambda **_which: tmp_path)
    return tmp_path


def loads_from_cache():
    """As the next process would find it."""
    kernel = compiling.kernel(doubled)
    assert kernel(21) == 42
    return bool(kernel.stats.cache_hits)


@pytest.mark.parametrize("ending", ["nbi", "nbc"], ids=["index", "code"])
@pytest.mark.parametrize(
    "damage",
    [lambda content: b"", lambda content: content[: len(content) // 2], lambda content: bytes(len(content))],
    ids=["empty", "truncated", "zeros"],
)
def test_a_damaged_file_is_compiled_afresh_and_healed(folder, ending, damage):
    assert not loads_from_cache()
    (file,) = folder.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert [loads_from_cache(), loads_from_cache()] == [False, True]


@pytest.mark.parametrize("ending", ["nbi", "nbc"], ids=["index", "code"])
def test_a_file_that_can_be_neither_read_nor_replaced_is_done_without(folder, ending):
    loads_from_cache()
    (file,) = folder.rglob(f"*.{ending}")
    file.unlink()
    file.mkdir()
    assert [loads_from_cache(), loads_from_cache()] == [False, False]


def test_a_full_disk_only_costs_the_compiling(folder, monkeypatch):
    def refuse(*_paths):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patched:
        patched.setattr(os, "replace", refuse)
        assert not loads_from_cache()
    assert [loads_from_cache(), loads_from_cache()] == [False, True]


@pytest.mark.parametrize("depth", [1, 2], ids=["ours", "numba's"])
def test_a_denied_folder_is_tried_once(tmp_path, monkeypatch, depth):
    """On Windows, `os.access` calls such a folder writable, and `tempfile` then tries name after name."""
    monkeypatch.setenv("BSPET_CACHE", str(tmp_path))
    (compiling.cache_folder.__wrapped__() / "kernels").mkdir()
    refusals, allowed = [], os.open

    def deny(path, *arguments, **options):
        if len(Path(path).relative_to(tmp_path).parents) - 1 != depth:
            return allowed(path, *arguments, **options)
        refusals.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "open", deny)
    assert (compiling.cache_folder.__wrapped__(), len(refusals)) == (None, 1)
