"""What the other tables say that helps to explain a list's columns."""

from typing import NamedTuple


class Elsewhere(NamedTuple):
    """What they call their products and lines, and the dimensions (mass, length) that their rates count."""

    products: set[str]
    lines: set[str]
    dimensions: set[str]
    has_shifts: bool = False
