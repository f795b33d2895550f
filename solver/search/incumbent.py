"""The best plan so far. It obeys every rule, since its cost is what levels are dropped by."""

import math
from dataclasses import replace

import numpy as np

from solver.arrays import Flags, Ints, Plan
from solver.clock import Clock
from solver.problem.damages import TIE
from solver.search.polish import polish_once
from solver.search.relaxation import Relaxation, Tolls

ROUNDING = 1e-10
"""Levels are kept up to this far above the best plan, so that rounding drops no optimum."""
MEND_ONE_IN = 4
"""Of the plans that overrun a limit, this few are mended, since that is slow."""
MENDING_ROUNDS = 12
PROMISING = 1.02
"""A plan that costs more than this times the best is not worth polishing."""


class Incumbent:
    def __init__(
        self, relaxation: Relaxation, plan: Plan, gap: float, clock: Clock, *, exhaustive: bool
    ) -> None:
        self._relaxation, self._problem, self._clock = relaxation, relaxation.problem, clock
        self.plan, self.cost = plan, self._problem.objective(plan)
        self.intervals_bind = False
        """Intervals seldom bind, so they are left out until a better plan breaks one."""
        self.exhaustive = exhaustive
        """Whether every optimal plan must survive, or only those that are better by the gap."""
        self.levels = self._problem.allowed
        """Where polishing looks. Fewer levels make it quicker."""
        self._gap = max(gap, ROUNDING)
        self._own = relaxation.paths_of_one()
        self._random, self._overruns = np.random.default_rng(0), 0
        self._seen: set[int] = set()
        if not self._problem.first.as_in_paper:
            # A start that only spares the limits may have the dearest design everywhere.
            self.accept(
                self._polished(plan, relaxation.start, self.levels, self._problem.first.ready)
            )

    @property
    def enough(self) -> float:
        """A bound that closes a node."""
        return self.cost * (1 - self._gap)

    @property
    def cutoff(self) -> float:
        """A level or an arc with a bound above this is dropped."""
        return self.cost * (1 + ROUNDING) if self.exhaustive else self.enough

    @property
    def ready(self) -> Ints:
        return self._problem.first.ready if self.intervals_bind else self._relaxation.no_intervals

    def offer(self, plan: Plan, tolls: Tolls) -> None:
        """Keep the plan, polished, if it is the best so far."""
        key = hash(plan.tobytes())
        if key in self._seen:
            return
        self._seen.add(key)
        cost = self._problem.objective(plan)
        self._keep(plan, cost)
        if not self._problem.keeps_limits(plan):
            self._overruns += 1
            if cost >= self.cost or self._overruns % MEND_ONE_IN:
                return
            plan = self._mended(plan, tolls)
            cost = self._problem.objective(plan) if self._problem.keeps_limits(plan) else math.inf
        if cost <= self.cost * PROMISING:
            self.accept(self._polished(plan, tolls, self.levels, self.ready))

    def accept(self, plan: Plan) -> None:
        """Keep a plan that another method found, unless it is dearer."""
        self._keep(plan, self._problem.objective(plan))

    def finish(self) -> None:
        """Polish until no single part can do better, however little that moves the cost."""
        problem = self._problem
        if problem.handicaps is None:
            start = self._relaxation.start
            self.plan = self._polished(self.plan, start, problem.allowed, problem.first.ready)
            self.cost = problem.objective(self.plan)

    def _keep(self, plan: Plan, cost: float) -> None:
        if cost >= self.cost or not self._problem.keeps_limits(plan):
            return
        if self._problem.keeps_intervals(plan):
            self.plan, self.cost = plan, cost
        elif not self.intervals_bind:
            self.intervals_bind = True
            self._seen.clear()

    def _polished(self, plan: Plan, tolls: Tolls, alive: Flags, ready: Ints) -> Plan:
        relaxation, plan = self._relaxation, plan.copy()
        paths = relaxation.paths(relaxation.without_limits(tolls), alive, None, ready)
        work = (paths, self._own, relaxation.risks(tolls), relaxation.limits, plan)
        while polish_once(*work, np.arange(len(plan)), False) and not self._clock.is_up():
            pass
        return plan

    def _priced_into_limits(self, plan: Plan, tolls: Tolls) -> bool:
        """Raise the tolls of the limits that a plan overruns, and let its parts answer in turn."""
        relaxation = self._relaxation
        for done in range(MENDING_ROUNDS):
            overrun = self._problem.usage(plan) > 1 + TIE
            if not overrun.any() or self._clock.is_up():
                break
            rise = 0.1 * 1.5**done * (tolls.limits + 0.02 * relaxation.typical_tolls)
            tolls = replace(tolls, limits=tolls.limits + overrun * rise)
            paths = relaxation.paths(tolls, self.levels, None, self.ready)
            work = (paths, self._own, relaxation.risks(tolls), relaxation.no_limits, plan)
            polish_once(*work, self._random.permutation(len(plan)), False)
        return self._problem.keeps_limits(plan)

    def _mended(self, plan: Plan, tolls: Tolls) -> Plan:
        """Let the parts claim the budgets anew, in an order that differs each time."""
        relaxation, plan = self._relaxation, plan.copy()
        if not self._problem.first.as_in_paper and self._priced_into_limits(plan, tolls):
            return plan
        paths = relaxation.paths(tolls, self.levels, None, self.ready)
        turns = self._random.permutation(len(plan))
        polish_once(paths, self._own, relaxation.risks(tolls), relaxation.limits, plan, turns, True)
        return plan
