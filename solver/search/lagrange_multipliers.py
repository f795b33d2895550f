"""Tune the multipliers: up while plans overrun a limit, down while they leave room."""

import numpy as np

from solver.arrays import Floats, Plan
from solver.search.relaxation import Relaxation, Tolls

FIRST_STEP, LARGEST_STEP = 0.1, 0.5
GENTLE = 0.3
"""The shares follow a toll on a weakest link slowly, so its steps are this much smaller."""
GROWTH, SHRINKAGE = 1.2, 0.5


class Tuner:
    """Subgradient steps, which grow while their direction holds and shrink when it turns.

    Each toll moves in proportion to its own size, since limits that are centuries apart differ
    by orders of magnitude.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self._problem, self._typical = relaxation.problem, relaxation.typical_tolls
        self._limits = _Steps(self._problem.limit_count)
        self._futures = _Steps(len(self._problem.futures))
        self._gentle = self._problem.standard_peaks.size > 0
        self.active = self._problem.limit_count > 0 or self._problem.handicaps is not None

    def adjusted(self, tolls: Tolls, plan: Plan) -> Tolls:
        problem, limits, futures = self._problem, tolls.limits, tolls.futures
        if problem.limit_count:
            overrun = (problem.usage(plan) - 1).clip(-1, 2)
            overrun[(limits == 0) & (overrun < 0)] = 0
            if self._gentle:
                self._leave_to_worst(overrun, limits)
            # The root keeps a slight overrun from being corrected too slowly.
            step = self._limits.next(np.sign(overrun) * np.sqrt(np.abs(overrun)))
            step *= GENTLE if self._gentle else 1
            limits = np.maximum(limits + step * (limits + 0.1 * self._typical), 0)
        if problem.handicaps is not None:
            costs = problem.costs_of(plan) + problem.handicaps
            excess = (costs - costs @ futures) / max(np.ptp(costs), 1e-300)
            # The shares follow a change of weights slowly, so larger steps would overshoot.
            futures = np.maximum(futures * np.exp(0.4 * self._futures.next(excess)), 1e-6)
            futures /= futures.sum()
        return Tolls(limits, futures)

    def _leave_to_worst(self, overrun: Floats, limits: Floats) -> None:
        """A period's years are overrun together, and one toll is enough to mend that."""
        periods, budgets = self._problem.standard_periods, len(self._problem.budgets)
        worst = np.zeros(periods.max() + 1)
        np.maximum.at(worst, periods, overrun[budgets:])
        overrun[budgets:][(limits[budgets:] == 0) & (overrun[budgets:] < worst[periods])] = 0


class _Steps:
    def __init__(self, count: int) -> None:
        self._sizes, self._slopes = np.full(count, FIRST_STEP), np.zeros(count)

    def next(self, slopes: Floats) -> Floats:
        agreement = slopes * self._slopes
        change = np.where(agreement > 0, GROWTH, np.where(agreement < 0, SHRINKAGE, 1))
        self._sizes, self._slopes = np.minimum(self._sizes * change, LARGEST_STEP), slopes
        return np.asarray(slopes * self._sizes)
