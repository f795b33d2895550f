"""What one mechanism is expected to cost, for each level of each part."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints, Plan, along

TIE = 1e-9
"""Relative difference within which two risks are equal, and a rule still counts as met."""


@dataclass(frozen=True)
class Damages:
    exposure: Floats
    """K, which is 0 for a part that does not bear the mechanism. Axes: part, period, level."""
    factors: Floats
    """The damage factor of each part's segment."""
    independent: bool

    @cached_property
    def risk(self) -> Floats:
        """K times the damage factor. Axes: part, period, level."""
        return self.exposure * self.factors[:, None, None]

    @cached_property
    def rank(self) -> Ints:
        """In each period, 0 for the safest level of any part. Axes: part, period, level."""
        return ranks(self.exposure, self.factors)

    def of_ring(self, plan: Plan) -> Floats:
        """Axis: period."""
        risk = along(self.risk, plan)
        if self.independent:
            return np.asarray(risk.sum(axis=0))
        rank = np.take_along_axis(self.rank, plan[:, :, None], axis=2)[:, :, 0]
        return np.asarray(risk[rank.argmax(axis=0), np.arange(plan.shape[1])])


def ranks(exposure: Floats, factors: Floats) -> Ints:
    """Order each period's levels by K and, where K ties, by damage."""
    parts, periods, levels = exposure.shape
    flat = exposure.transpose(1, 0, 2).reshape(periods, -1)
    order = np.argsort(flat, axis=1, kind="stable")
    if np.ptp(factors) > 0:
        ascending = np.take_along_axis(flat, order, axis=1)
        distinct = np.diff(ascending, axis=1, prepend=0) > TIE * ascending
        within_ties = np.lexsort((factors[order // levels], distinct.cumsum(axis=1)), axis=1)
        order = np.take_along_axis(order, within_ties, axis=1)
    rank = np.argsort(order, axis=1).reshape(periods, parts, levels)
    return np.ascontiguousarray(rank.transpose(1, 0, 2))
