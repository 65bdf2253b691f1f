"""The solver's first compilation, kept out of the planner's way."""

import gc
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
        self._threads: dict[tuple[str, int], threading.Thread] = {}
        self._lock = threading.Lock()
        hybrid = self._thread_for("hybrid")

        def then_the_published() -> None:  # which the first run draws beside the hybrid
            hybrid.join()
            self._thread_for("paper")

        threading.Thread(target=then_the_published, name="compiler", daemon=True).start()

    @property
    def is_ready(self) -> bool:
        return not self._thread_for("hybrid").is_alive()

    def wait(self, job: Job, method: str, lines: int = 1) -> bool:
        """Hold the job until its method is compiled for so many lines. False if it was stopped first."""
        job.preparing = True
        for needed in (("hybrid", 1), (method, lines if method == "hybrid" else 1)):  # in turn: they share kernels
            while not job.is_stopped() and (thread := self._thread_for(*needed)).is_alive():
                thread.join(0.1)
        job.preparing = False
        return not job.is_stopped()

    def _thread_for(self, method: str, lines: int = 1) -> threading.Thread:
        needed = (method, min(lines, 2))
        with self._lock:
            if needed not in self._threads:
                self._threads[needed] = threading.Thread(target=_compile, args=needed, name="compiler", daemon=True)
                self._threads[needed].start()
            return self._threads[needed]


def _compile(method: str, lines: int) -> None:
    if cache_folder() and methods.needs_compiling(method, lines):
        # Compiling holds the GIL and would slow every page, so another process fills the cache.
        script = f"from bspet_core.solver.methods import prepare; prepare({method!r}, {lines})"
        # Python imports from the folder that it starts in, and the planner's own may hold any file.
        installed_in = Path(bspet_core.__file__).parent.parent
        subprocess.run([sys.executable, "-c", script], cwd=installed_in, check=False, capture_output=True)
    methods.prepare(method, lines)
    gc.freeze()  # or each full collection walks the compiler's objects, in the middle of someone's click
