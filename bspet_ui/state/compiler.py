"""The solver's first compilation, kept out of the planner's way."""

import subprocess
import sys
import threading
from pathlib import Path

import bspet_core
from bspet_core.solver import methods
from bspet_core.solver.compiling import cache_folder

from .jobs import Job


class Compiler:
    def __init__(self) -> None:
        self._threads: dict[str, threading.Thread] = {}
        self._lock = threading.Lock()
        self._thread_for("hybrid")

    @property
    def is_ready(self) -> bool:
        return not self._thread_for("hybrid").is_alive()

    def wait(self, job: Job, method: str) -> bool:
        """Hold the job until its method is compiled. False if it was stopped first."""
        job.preparing = True
        for needed in ("hybrid", method):  # in turn, because the methods share kernels
            while not job.is_stopped() and (thread := self._thread_for(needed)).is_alive():
                thread.join(0.1)
        job.preparing = False
        return not job.is_stopped()

    def _thread_for(self, method: str) -> threading.Thread:
        with self._lock:
            if method not in self._threads:
                self._threads[method] = threading.Thread(target=_compile, args=(method,), name="compiler", daemon=True)
                self._threads[method].start()
            return self._threads[method]


def _compile(method: str) -> None:
    if cache_folder() and methods.needs_compiling(method):
        # Compiling holds the GIL and would slow every page, so another process fills the cache.
        script = f"from bspet_core.solver.methods import prepare; prepare({method!r})"
        # Python imports from the folder that it starts in, and the planner's own may hold any file.
        installed_in = Path(bspet_core.__file__).parent.parent
        subprocess.run([sys.executable, "-c", script], cwd=installed_in, check=False, capture_output=True)
    methods.prepare(method)
