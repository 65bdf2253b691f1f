"""Analysis of variance of the experiment's main effects."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .experiment import LEVELS, Observation


class Effect(NamedTuple):
    """A factor's row, or that of the residual, which has no F or p."""

    source: str
    freedom: int
    squares: float
    f: float | None = None
    p: float | None = None


def analyse(observations: Sequence[Observation], method: str) -> list[Effect]:
    """Type II sums of squares of each treatment's mean %GAP; empty if there are too few treatments.

    Replications share a book, so they are averaged: counting them apart would take a book's luck for an effect.
    """
    from scipy.special import fdtrc  # noqa: PLC0415 - slow to load

    usable = [observation for observation in observations if observation.mip]
    if not usable:
        return []
    gaps = np.array([observation.mean_gap(method) for observation in usable], float)
    dummies = {
        factor: np.equal.outer([getattr(observation.treatment, factor) for observation in usable], levels)
        for factor, levels in LEVELS.items()
    }

    def fit(without: str) -> tuple[float, int]:
        design = np.hstack([columns for factor, columns in dummies.items() if factor != without]).astype(float)
        solution, _residuals, rank, _singular = np.linalg.lstsq(design, gaps)
        return float(np.sum((gaps - design @ solution) ** 2)), int(rank)

    residual, rank = fit("")
    spare = len(gaps) - rank
    if spare < 1 or residual < 1e-12:
        return []
    effects = []
    for factor in LEVELS:
        squares, lesser_rank = fit(factor)
        if freedom := rank - lesser_rank:
            ratio = max(squares - residual, 0.0) / freedom / (residual / spare)
            effects.append(Effect(factor, freedom, squares - residual, ratio, float(fdtrc(freedom, spare, ratio))))
    return [*effects, Effect("residual", spare, residual)]
