"""Changeover rules by product, family or `*`, and the matrix that they give for a book's products."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..language import N_

ANY = "*"
START = N_("(start)")
FORBIDDEN = float("inf")  # as a time or a cost

Matrix = NDArray[np.float64]

# Which of (product, family, *) stands under From and To, most specific first. From decides a tie.
_PRECEDENCE = sorted(
    ((source, target) for source in range(3) for target in range(3)), key=lambda pair: (sum(pair), pair)
)


@dataclass(frozen=True, eq=False)
class SetupTable:
    """Times or costs from each of `names` to each other. NaN means that nothing was entered.

    A table of allowed changeovers holds 1 for yes and 0 for no.
    """

    names: tuple[str, ...] = ()
    values: Matrix = field(default_factory=lambda: np.empty((0, 0)))

    @classmethod
    def of(cls, entries: Iterable[tuple[str, str, float]]) -> "SetupTable":
        entries = list(entries)
        names = tuple(dict.fromkeys(name for entry in entries for name in entry[:2]))
        index = {name: position for position, name in enumerate(names)}
        values = np.full((len(names), len(names)), np.nan)
        for source, target, value in entries:
            values[index[source], index[target]] = value
        return cls(names, values)

    def entries(self) -> Iterator[tuple[str, str, float]]:
        for source, target in np.argwhere(~np.isnan(self.values)).tolist():
            yield self.names[source], self.names[target], float(self.values[source, target])

    def __len__(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SetupTable) or len(self) != len(other):
            return False
        return self is other or np.array_equal(self.values, other.between(self.names, self.names), equal_nan=True)

    __hash__ = None  # type: ignore[assignment]

    def between(self, sources: Sequence[str], targets: Sequence[str]) -> Matrix:
        """The entries under exactly these names."""
        index = {name: position for position, name in enumerate(self.names)}
        padded = np.pad(self.values, (0, 1), constant_values=np.nan)
        return padded[np.ix_([index.get(name, -1) for name in sources], [index.get(name, -1) for name in targets])]


def look_up(tables: Sequence[SetupTable], products: Sequence[str], families: Sequence[str], mounted: str) -> Matrix:
    """A row for each product and a last row for the first setup. Pairs that no rule covers are NaN.

    `families` has one for each product, and then that of `mounted`. Of equally specific rules, the one in the earlier
    table holds.
    """
    tables = [table for table in tables if table.names]
    levels = [
        [*products, mounted or START],
        list(families),
        [ANY] * len(products) + [ANY if mounted else ""],
    ]
    matrix = np.full((len(products) + 1, len(products)), np.nan)
    for source, target in _PRECEDENCE:
        for table in tables:
            np.copyto(matrix, table.between(levels[source], levels[target][:-1]), where=np.isnan(matrix))
    return matrix
