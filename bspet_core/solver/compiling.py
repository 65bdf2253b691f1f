"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import FunctionCache

from .linking import TranslateOnly, with_plain_types

Function = TypeVar("Function", bound=Callable[..., Any])
_LINKED = {"no_cpython_wrapper": True, "pipeline_class": TranslateOnly}


@cache
def cache_folder(*, of_network: bool = False) -> Path | None:
    """A writable folder for this version of the solver, or None to compile afresh in each process.

    Numba misses a change to a callee in another file, so the folder is named by a hash of the sources. The network's
    kernels have a folder of their own, so that changing them does not compile the others again.
    """
    digest = hashlib.sha256(f"{numba.__version__} {os.environ.get('NUMBA_BOUNDSCHECK')}".encode())
    solver = Path(__file__).parent
    digest.update(
        bytes(solver)
    )  # Numba keeps each installation's code apart, so the marks of what is compiled must too
    for source in sorted(solver.rglob("*.py")):
        if source.parent == solver or (source.parent.name == "network") == of_network:
            digest.update(source.read_bytes())
    root = os.environ.get("BSPET_CACHE") or os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("bspet")
    folder = Path(root) / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # On Windows `tempfile` retries a denied folder for ever (CPython issue 66305). Numba uses it on its subfolders.
        for each in (folder, *filter(Path.is_dir, folder.iterdir())):
            (probe := each / secrets.token_hex(8)).touch()
            probe.unlink()
    except OSError:
        return None
    return folder


class _HealingCache(FunctionCache):
    """Numba's cache, except that no fault in it is fatal: the kernel is compiled afresh, and stored if it can be."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()  # an empty index, so that the next save replaces whichever file was at fault
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # saving reads the index too
            super().save_overload(sig, data)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and its machine code is cached."""
    compiled: Any = _compile(function)
    config: Any = numba.config
    if folder := cache_folder(of_network=".network." in function.__module__):
        previous, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        with suppress(OSError, RuntimeError):  # numba finds no folder that it can write
            compiled._cache = _HealingCache(function)
        config.CACHE_DIR = previous
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Compile a function that only other compiled code calls."""
    # Unless told, it would be inlined whenever its first caller is, and LLVM would take four times as long.
    return cast(Function, with_plain_types(_compile(function, forceinline=False, **_LINKED)))


def inlined(function: Function) -> Function:
    """Compile a helper of the innermost loops, where a call would cost as much as the work."""
    return cast(Function, with_plain_types(_compile(function, forceinline=True, **_LINKED)))


def _compile(function: Function, **options: object) -> Function:
    # No kernel allocates, so reference counting is off: it would cost two atomic operations per array and call.
    compiler: Any = numba.njit
    decorate = compiler(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False, **options)
    return cast(Function, decorate(function))
