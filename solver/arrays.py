"""Names for the arrays that pass between the solver's steps."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

Plan: TypeAlias = Ints
"""The level at which each segment stands in each period. Axes: segment, period."""


def levels_before(plan: Plan) -> Plan:
    """The level at which each segment enters each period."""
    before = np.zeros_like(plan)
    before[:, 1:] = plan[:, :-1]
    return before


def along(table: Floats, plan: Plan) -> Floats:
    """The entries of a table over (segment, period, level) that a plan passes through."""
    return np.take_along_axis(table, plan[:, :, None], axis=2)[:, :, 0]
