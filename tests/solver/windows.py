"""One line's whole sequence as the local search holds it."""

import numpy as np

from bspet_core.solver.hybrid.incumbent import Plant
from bspet_core.solver.hybrid.memory import WINDOW
from bspet_core.solver.hybrid.stretch import Stretch


def window_of(problem, sequence):
    windows = np.zeros(1, WINDOW)
    Stretch.whole(Plant(problem), (np.array(sequence, np.int32),)).load(windows, thrifty=False)
    windows["size"], windows["sequence"][0, : len(sequence)] = len(sequence), sequence
    return windows


def running(windows):
    return windows["sequence"][0, : windows["size"][0]].copy()
