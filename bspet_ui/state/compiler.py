"""The solver's first compilation, kept out of the planner's way."""

import subprocess
import sys
import threading

from bspet_core.solver import methods
from bspet_core.solver.compiling import cache_folder

from .jobs import Job

_USUAL_METHODS = ("hybrid", "paper")


class Compiler:
    def __init__(self) -> None:
        self.ready = threading.Event()
        threading.Thread(target=self._compile, name="compiler", daemon=True).start()

    def _compile(self) -> None:
        try:
            folder = cache_folder()
            if folder and not any(folder.rglob("*breed*.nbc")):
                # Compiling holds the GIL and would slow every page, so another process fills the cache.
                script = f"from bspet_core.solver.methods import prepare; [prepare(name) for name in {_USUAL_METHODS}]"
                subprocess.run([sys.executable, "-c", script], check=False, capture_output=True)
            for method in _USUAL_METHODS:
                methods.prepare(method)
        finally:
            self.ready.set()

    def wait(self, job: Job, method: str) -> bool:
        """Hold the job until its method is compiled. False if it was stopped first."""
        job.preparing = True
        while not self.ready.wait(0.1):
            if job.is_stopped():
                return False
        methods.prepare(method)
        job.preparing = False
        return not job.is_stopped()
