"""A random stream for kernels (SplitMix64). Each task seeds its own, so threads cannot change a result."""

import numpy as np
from numpy.typing import NDArray

from .compiling import helper, inlined
from .instance import Indices

Stream = NDArray[np.uint64]


def new_streams(generator: np.random.Generator, count: int) -> Stream:
    """`count` independent streams, one a row."""
    return generator.integers(0, 2**63, (count, 1), dtype=np.uint64)


@inlined
def uniform(stream: Stream) -> float:
    """A number in [0, 1)."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inlined
def below(stream: Stream, bound: int) -> int:
    """A whole number in [0, bound)."""
    return int(uniform(stream) * bound)


@helper
def shuffle(stream: Stream, values: Indices) -> None:
    for last in range(len(values) - 1, 0, -1):
        other = below(stream, last + 1)
        values[last], values[other] = values[other], values[last]
