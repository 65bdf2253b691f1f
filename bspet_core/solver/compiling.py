"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def cache_folder() -> Path | None:
    """A writable folder for this version of the solver, or None to compile afresh in each process.

    Numba misses a change to a callee in another file, so the folder is named by a hash of all the sources.
    """
    digest = hashlib.sha256(f"{numba.__version__} {os.environ.get('NUMBA_BOUNDSCHECK')}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    root = os.environ.get("BSPET_CACHE") or os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("bspet")
    folder = Path(root) / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and its machine code is cached."""
    config: Any = numba.config
    folder, previous = cache_folder(), config.CACHE_DIR
    config.CACHE_DIR = str(folder or previous)
    try:
        return _compile(function, cache=folder is not None)
    finally:
        config.CACHE_DIR = previous


def helper(function: Function) -> Function:
    """Compile a function that only other compiled code calls."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """Compile a helper of the innermost loops, where a call would cost as much as the work."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def _compile(function: Function, **options: bool) -> Function:
    # No kernel allocates, so reference counting is off: it would cost two atomic operations per array and call.
    compiler: Any = numba.njit
    decorate = compiler(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False, **options)
    return cast(Function, decorate(function))
