"""The solver's first compilation, kept out of the planner's way."""

import gc
import subprocess
import sys
import threading
from pathlib import Path
from typing import NamedTuple

import bspet_core
from bspet_core.model.costing import Costing
from bspet_core.planning import runs_on_network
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
    def of(cls, method: str, costing: Costing | None) -> "Kernels":
        if costing is None:
            return cls(method)
        if runs_on_network(method, Sequencer(costing)):
            return cls(method, on_network=True)
        return cls(method, min(len(costing.lines), 2) if method == "hybrid" else 1)


HYBRID, NETWORK_HYBRID = Kernels("hybrid"), Kernels("hybrid", on_network=True)
# What a first run is likely to need. A dated book counts lateness in days, and so runs on the network.
WARM_UP = (HYBRID, NETWORK_HYBRID, Kernels("paper", on_network=True), Kernels("paper"))


class Compiler:
    def __init__(self) -> None:
        self._threads: dict[Kernels, threading.Thread] = {}
        self._lock = threading.Lock()
        self._warming = threading.Thread(target=self._warm_up, name="compiler", daemon=True)
        self._warming.start()

    @property
    def is_ready(self) -> bool:
        return not self._warming.is_alive()

    def wait(self, job: Job, kernels: Kernels) -> bool:
        """Hold the job until these kernels are compiled. False if it was stopped first."""
        job.preparing = True
        for needed in (HYBRID, NETWORK_HYBRID if kernels.on_network else HYBRID, kernels):  # in turn: they share code
            while not job.is_stopped() and (thread := self._thread_for(needed)).is_alive():
                thread.join(0.1)
        job.preparing = False
        return not job.is_stopped()

    def _warm_up(self) -> None:
        for kernels in WARM_UP:
            self._thread_for(kernels).join()

    def _thread_for(self, kernels: Kernels) -> threading.Thread:
        with self._lock:
            if kernels not in self._threads:
                self._threads[kernels] = threading.Thread(target=_compile, args=kernels, name="compiler", daemon=True)
                self._threads[kernels].start()
            return self._threads[kernels]


def _compile(method: str, lines: int, on_network: bool) -> None:
    if cache_folder() and methods.needs_compiling(method, lines, on_network=on_network):
        # Compiling holds the GIL and would slow every page, so another process fills the cache.
        script = f"from bspet_core.solver.methods import prepare; prepare({method!r}, {lines}, on_network={on_network})"
        # Python imports from the folder that it starts in, and the planner's own may hold any file.
        installed_in = Path(bspet_core.__file__).parent.parent
        subprocess.run([sys.executable, "-c", script], cwd=installed_in, check=False, capture_output=True)
    methods.prepare(method, lines, on_network=on_network)
    gc.freeze()  # or each full collection walks the compiler's objects, in the middle of someone's click
