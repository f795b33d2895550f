"""What models B and C share: the variables CY, and the rules that a plan must obey."""

from collections import defaultdict
from typing import Any, TypeAlias

import numpy as np
from pyomo.environ import Binary, ConcreteModel, ConstraintList, Var, quicksum

from solver.arrays import Floats, Plan
from solver.formulations.task import Task
from solver.problem.network import plan_codes
from solver.problem.tables import Tables

Expression: TypeAlias = Any


class Flow:
    """CY(t, l, h1, h2) is 1 if segment l moves from level h1 to h2 at the start of period t."""

    def __init__(self, model: ConcreteModel, task: Task) -> None:
        self.model, self.task, network = model, task, task.network
        columns = (network.period, network.segment, network.source, network.target)
        self.arcs: list[tuple[int, ...]] = list(zip(*(c.tolist() for c in columns), strict=True))
        model.CY = Var(self.arcs, domain=Binary)
        self.variables = [model.CY[arc] for arc in self.arcs]
        self.entering: dict[tuple[int, int, int], list[Expression]] = defaultdict(list)
        self.leaving: dict[tuple[int, int, int], list[Expression]] = defaultdict(list)
        for (period, segment, source, target), cy in zip(self.arcs, self.variables, strict=True):
            self.entering[period, segment, target].append(cy)
            self.leaving[period, segment, source].append(cy)
        if task.start is not None:
            used = np.isin(network.codes, plan_codes(network.shape, task.start))
            for cy, value in zip(self.variables, used.tolist(), strict=True):
                cy.set_value(int(value), skip_validation=True)

    def stands(self, period: int, segment: int, level: int) -> Expression:
        """1 if the segment stands at this level in this period."""
        return quicksum(self.entering.get((period, segment, level), ()))

    def weighted(self, coefficients: Floats) -> Expression:
        pairs = zip(coefficients.tolist(), self.variables, strict=True)
        return quicksum(coefficient * cy for coefficient, cy in pairs if coefficient)

    def prices(self, tables: Tables) -> Floats:
        """The undiscounted price of each arc."""
        network = self.task.network
        price = tables.price[network.segment, network.source, network.target]
        return np.where(network.source == network.target, 0.0, price)

    def investment(self, tables: Tables) -> Expression:
        """The works and upkeep of the objective (2)."""
        network = self.task.network
        works = self.prices(tables) * tables.works_weight[network.segment, network.period]
        upkeep = tables.upkeep[network.segment, network.period, network.target]
        return self.weighted(self.task.scaled(works + upkeep))

    def plan(self) -> Plan:
        network = self.task.network
        used = network.where(np.array([(cy.value or 0) > 0.5 for cy in self.variables]))
        plan = np.zeros(network.shape[:2], dtype=np.int64)
        plan[used.segment, used.period] = used.target
        return plan


def add_start(flow: Flow) -> None:
    """Each segment enters the first period at level 0: equation (3)."""
    rows = flow.model.eq3_start = ConstraintList()
    for segment in range(flow.task.network.shape[0]):
        rows.add(quicksum(flow.leaving[0, segment, 0]) == 1)


def add_flow_balance(flow: Flow) -> None:
    """A segment starts each period at the level where it ended the last: equation (4)."""
    rows = flow.model.eq4_balance = ConstraintList()
    ends = {(period + 1, segment, level) for period, segment, level in flow.entering}
    for period, segment, level in sorted(ends | set(flow.leaving)):
        if 0 < period < flow.task.network.shape[1]:
            leaving = quicksum(flow.leaving.get((period, segment, level), ()))
            rows.add(flow.stands(period - 1, segment, level) == leaving)


def add_intervals(flow: Flow) -> None:
    """At most one works falls within a segment's minimum interval: equation (9)."""
    rows = flow.model.eq9_interval = ConstraintList()
    works = defaultdict(list)
    for (period, segment, source, target), cy in zip(flow.arcs, flow.variables, strict=True):
        if source != target:
            works[period, segment].append(cy)
    for period, segment in works:
        window = range(period, flow.task.problem.first.ready[segment, period])
        within = [works[later, segment] for later in window if (later, segment) in works]
        if len(within) > 1:
            rows.add(quicksum(cy for arcs in within for cy in arcs) <= 1)


def add_budgets(flow: Flow) -> None:
    """The works in a budget's periods cost no more than its amount, undiscounted."""
    rows = flow.model.budget = ConstraintList()
    problem = flow.task.problem
    for shares in problem.budget_shares:
        # Works past the whole budget are out at any price, so a lower one spares precision.
        used = np.minimum(flow.prices(problem.first) * shares[flow.task.network.period], 2)
        if used.any():
            rows.add(flow.weighted(used) <= 1)


def add_shared_standards(flow: Flow) -> None:
    """Where segments fail independently, the sum of their probabilities meets the standard."""
    rows = flow.model.standard = ConstraintList()
    network = flow.task.network
    for standard in flow.task.problem.shared_standards:
        used = standard.share[network.segment, network.target] * (network.period == standard.period)
        if used.any():
            rows.add(flow.weighted(used) <= 1)
