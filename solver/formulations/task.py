"""All that is needed to build and solve one model."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Plan
from solver.options import Model
from solver.problem.network import Network
from solver.problem.objective import Problem

TYPICAL_OBJECTIVE = 1e4
"""HiGHS's tolerances are absolute, so costs are scaled to make the objective about this."""


@dataclass(frozen=True)
class Task:
    problem: Problem
    network: Network
    model: Model = "c"
    gap: float = 1e-6
    intervals: bool = True
    """Whether to add (9)."""
    as_printed: bool = False
    """Whether to write (5) as the paper does, and not with cumulative variables."""
    start: Plan | None = None
    known_cost: float | None = None
    """The cost of some plan, which sets the scale. None asks for any plan, whatever it costs."""
    in_millions: bool = False
    """For a model that people will read: its costs are not scaled."""

    @property
    def scale(self) -> float:
        return (
            TYPICAL_OBJECTIVE / self.known_cost if self.known_cost and not self.in_millions else 1
        )

    def scaled(self, costs: Floats) -> Floats:
        """Costs that no optimal plan pays are capped, since they would only harm precision."""
        handicaps = self.problem.handicaps
        margin = 0 if handicaps is None else np.abs(handicaps).max()
        cap = 10 * ((self.known_cost or 1) + margin) / self.problem.weights.min()
        return np.asarray(np.minimum(costs, cap) * self.scale)
