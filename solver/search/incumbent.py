"""The best plan so far. It obeys every rule, since its cost is what levels are dropped by."""

import numpy as np

from solver.arrays import Flags, Ints, Plan
from solver.clock import Clock
from solver.search.polish import polish_once
from solver.search.relaxation import Relaxation, Tolls

PROMISING = 1.02
"""A plan that costs more than this times the best is not worth polishing."""


class Incumbent:
    def __init__(self, relaxation: Relaxation, plan: Plan, clock: Clock) -> None:
        self._relaxation, self._problem, self._clock = relaxation, relaxation.problem, clock
        self.plan, self.cost = plan, self._problem.objective(plan)
        self.intervals_bind = False
        """Intervals seldom bind, so they are left out until a better plan breaks one."""
        self._seen: set[int] = set()

    @property
    def ready(self) -> Ints:
        return self._problem.first.ready if self.intervals_bind else self._relaxation.no_intervals

    def offer(self, plan: Plan, tolls: Tolls, alive: Flags) -> None:
        """Keep the plan, polished among the levels that are alive, if it is the best so far."""
        key = hash(plan.tobytes())
        if key in self._seen or not self._problem.keeps_limits(plan):
            return
        self._seen.add(key)
        cost = self._problem.objective(plan)
        if cost <= self.cost * PROMISING:
            polished = self._polished(plan, tolls, alive, self.ready)
            self._keep(polished, self._problem.objective(polished))
            self._keep(plan, cost)

    def accept(self, plan: Plan) -> None:
        """Keep a plan that another method found, unless it is dearer."""
        self._keep(plan, self._problem.objective(plan))

    def finish(self) -> None:
        """Polish until no single segment can do better, however little that moves the cost."""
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
        tolls = relaxation.without_limits(tolls)
        paths = relaxation.paths(tolls, alive, None, ready)
        base, risks = np.array(paths.stand), relaxation.risks(tolls)
        while polish_once(paths, base, risks, relaxation.limits, plan) and not self._clock.is_up():
            pass
        return plan
