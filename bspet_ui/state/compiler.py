"""The solver's first compilation, kept out of the planner's way."""

import gc
import logging
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import bspet_core
from bspet_core.model.costing import Costing
from bspet_core.planning import kernels_for
from bspet_core.sequencer import Sequencer
from bspet_core.solver import methods
from bspet_core.solver.compiling import cache_folder

from .jobs import Job


class Kernels(NamedTuple):
    """A set of compiled code, named by the arguments of `methods.prepare`."""

    method: str
    lines: int = 1
    on_network: bool = False

    @classmethod
    def of(cls, method: str, costing: Costing | None) -> list["Kernels"]:
        """All that the method needs for this book, or for a book of one line."""
        needed = kernels_for(method, Sequencer(costing)) if costing else [(method, 1, False)]
        return [
            cls(name, min(lines, 2) if name == "hybrid" and not on_network else 1, on_network)
            for name, lines, on_network in needed
        ]


# What first runs need, in two queues that share no code. In each, a later set builds on the earlier ones.
WARM_UP = (
    (Kernels("hybrid"), Kernels("paper"), Kernels("hybrid", lines=2)),
    (Kernels("paper", on_network=True), Kernels("hybrid", on_network=True)),  # most dated books, and all with steps
)


def _compile(kernels: Kernels) -> None:
    method, lines, on_network = kernels
    if cache_folder() and methods.needs_compiling(method, lines, on_network=on_network):
        # Compiling holds the GIL and would slow every page, so another process fills the cache.
        script = f"from bspet_core.solver.methods import prepare; prepare({method!r}, {lines}, on_network={on_network})"
        # Python imports from the folder that it starts in, and the planner's own may hold any file.
        installed_in = Path(bspet_core.__file__).parent.parent
        subprocess.run([sys.executable, "-c", script], cwd=installed_in, check=False, capture_output=True)
    methods.prepare(method, lines, on_network=on_network)
    gc.freeze()  # or each full collection walks the compiler's objects, in the middle of someone's click


class Compiler:
    def __init__(self, build: Callable[[Kernels], object] = _compile) -> None:
        self._build = build
        self._compiled: dict[Kernels, threading.Event] = {}
        self._lock = threading.Lock()
        for queue in WARM_UP:
            self._start(queue, after=None)

    @property
    def is_ready(self) -> bool:
        return all(map(self.has, WARM_UP))

    def has(self, needed: Sequence[Kernels]) -> bool:
        return all(kernels in self._compiled and self._compiled[kernels].is_set() for kernels in needed)

    def wait(self, job: Job, needed: Sequence[Kernels]) -> bool:
        """Hold the job until these kernels are compiled. False if it was stopped first."""
        with self._lock:
            for kernels in set(needed) - self._compiled.keys():
                self._start([kernels], after=self._compiled[WARM_UP[kernels.on_network][0]])
        if not self.has(needed):
            job.preparing = True
            while not (job.is_stopped() or self.has(needed)):
                time.sleep(0.1)
            job.preparing, job.started_at = False, time.monotonic()  # its seconds are those of the search
        return not job.is_stopped()

    def _start(self, queue: Sequence[Kernels], after: threading.Event | None) -> None:
        def compile_each() -> None:
            if after:
                after.wait()
            for kernels in queue:
                try:
                    self._build(kernels)
                except Exception:  # the search that needs them will meet the same fault, and report it
                    logging.getLogger(__name__).exception("Compiling failed")
                self._compiled[kernels].set()

        self._compiled |= {kernels: threading.Event() for kernels in queue}
        threading.Thread(target=compile_each, name="compiler", daemon=True).start()
