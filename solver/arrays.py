"""Names for the arrays that pass between the solver's steps."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

Plan: TypeAlias = Ints
"""The level at which each part stands in each period. Axes: part, period."""


def levels_before(plan: Plan) -> Plan:
    """The level at which each part enters each period."""
    before = np.zeros_like(plan)
    before[:, 1:] = plan[:, :-1]
    return before


def along(table: Floats, plan: Plan) -> Floats:
    """The entries of a table over (part, period, level) that a plan passes through."""
    return np.take_along_axis(table, plan[:, :, None], axis=2)[:, :, 0]
