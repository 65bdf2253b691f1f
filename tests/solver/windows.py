"""Lines' whole sequences as the local search holds them."""

import numpy as np

from bspet_core.solver.hybrid.incumbent import PreparedProblem
from bspet_core.solver.hybrid.memory import WINDOW
from bspet_core.solver.hybrid.stretch import Stretch


def window_of(problem, *sequences):
    windows = np.zeros(len(sequences), WINDOW)
    Stretch.whole(PreparedProblem(problem), tuple(np.array(own, np.int32) for own in sequences)).load(
        windows, thrifty=False
    )
    for line, sequence in enumerate(sequences):
        windows["size"][line], windows["sequence"][line, : len(sequence)] = len(sequence), sequence
    windows["cost"] = np.nan
    return windows


def running(windows, line=0):
    return windows["sequence"][line, : windows["size"][line]].copy()
