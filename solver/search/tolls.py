"""Tune the multipliers: up while plans overrun a limit, down while they leave room."""

import numpy as np

from solver.arrays import Floats, Plan
from solver.problem import Problem
from solver.search.relaxation import Tolls

GROWTH, SHRINKAGE = 1.3, 0.5


class Tuner:
    """Each step grows while its direction holds and shrinks when it turns, as in Rprop.

    That needs no scale of the problem, and limits that differ by orders of magnitude do no harm.
    """

    def __init__(self, problem: Problem, tolls: Tolls, gap: float) -> None:
        self._problem = problem
        self._worst_counts = problem.handicaps is not None
        self.active = self._worst_counts or problem.limit_count > 0
        first = np.where(tolls.limits > 0, 0.1 * tolls.limits, gap / max(problem.limit_count, 1))
        self._limits = _Steps(first)
        self._futures = _Steps(np.full(len(tolls.futures), 0.1))

    def adjusted(self, tolls: Tolls, plan: Plan) -> Tolls:
        problem, limits, futures = self._problem, tolls.limits, tolls.futures
        if problem.limit_count:
            overrun = problem.usage(plan) - 1
            overrun[(limits == 0) & (overrun < 0)] = 0
            limits = np.maximum(limits + self._limits.next(overrun), 0)
        if problem.handicaps is not None:
            costs = problem.costs_of(plan) + problem.handicaps
            futures = futures * np.exp(self._futures.next(costs - costs @ futures).clip(-2, 2))
            futures = np.maximum(futures / futures.sum(), 1e-9)
            futures /= futures.sum()
        return Tolls(limits, futures)


class _Steps:
    def __init__(self, sizes: Floats) -> None:
        self._sizes, self._directions = sizes, np.zeros_like(sizes)

    def next(self, slopes: Floats) -> Floats:
        directions = np.sign(slopes)
        agreement = directions * self._directions
        self._sizes *= np.where(agreement > 0, GROWTH, np.where(agreement < 0, SHRINKAGE, 1))
        self._directions = directions
        return np.asarray(directions * self._sizes)
