"""What models B and C share: the variables CY, and the rules that a plan must obey."""

from collections import defaultdict
from typing import Any, TypeAlias

import numpy as np
from pyomo.environ import (
    Binary,
    ConcreteModel,
    ConstraintList,
    NonNegativeReals,
    Var,
    VarList,
    quicksum,
)

from solver.arrays import Floats, Plan
from solver.formulations.task import Task
from solver.problem.network import plan_codes
from solver.problem.tables import Tables

Expression: TypeAlias = Any


class Flow:
    """CY(t, l, h1, h2) is 1 if part l moves from level h1 to h2 at the start of period t."""

    def __init__(self, model: ConcreteModel, task: Task) -> None:
        self.model, self.task, network = model, task, task.network
        columns = (network.period, network.part, network.source, network.target)
        self.arcs: list[tuple[int, ...]] = list(zip(*(c.tolist() for c in columns), strict=True))
        model.CY = Var(self.arcs, domain=Binary)
        self.variables = [model.CY[arc] for arc in self.arcs]
        self.entering: dict[tuple[int, int, int], list[Expression]] = defaultdict(list)
        self.leaving: dict[tuple[int, int, int], list[Expression]] = defaultdict(list)
        self.anew: dict[tuple[int, int], list[Expression]] = defaultdict(list)
        """Works that give a part a design, whichever it had."""
        arcs = zip(self.arcs, self.variables, network.anew.tolist(), strict=True)
        for (period, part, source, target), cy, anew in arcs:
            self.entering[period, part, target].append(cy)
            (self.anew[period, part] if anew else self.leaving[period, part, source]).append(cy)
        if task.start is not None:
            used = np.isin(network.codes, plan_codes(network.tables, task.start))
            for cy, value in zip(self.variables, used.tolist(), strict=True):
                cy.set_value(int(value), skip_validation=True)

    def stands(self, period: int, part: int, level: int) -> Expression:
        """1 if the part stands at this level in this period."""
        return quicksum(self.entering.get((period, part, level), ()))

    def at_levels(self, period: int, part: int, values: Floats) -> Expression:
        """The value of the level at which the part stands in this period."""
        levels = np.flatnonzero(values).tolist()
        return quicksum(float(values[level]) * self.stands(period, part, level) for level in levels)

    def weighted(self, coefficients: Floats) -> Expression:
        pairs = zip(coefficients.tolist(), self.variables, strict=True)
        return quicksum(coefficient * cy for coefficient, cy in pairs if coefficient)

    def prices(self, tables: Tables) -> Floats:
        """The undiscounted price of each arc."""
        network = self.task.network
        return tables.price_of(network.part, network.source, network.target)

    def investment(self, tables: Tables) -> Expression:
        """The works and upkeep of the objective (2)."""
        network = self.task.network
        works = self.prices(tables) * tables.works_weight[network.part, network.period]
        upkeep = tables.upkeep[network.part, network.period, network.target]
        return self.weighted(self.task.scaled(works + upkeep))

    def plan(self) -> Plan:
        network = self.task.network
        used = network.where(np.array([(cy.value or 0) > 0.5 for cy in self.variables]))
        plan = np.zeros(network.shape[:2], dtype=np.int64)
        plan[used.part, used.period] = used.target
        return plan


def add_start(flow: Flow) -> None:
    """Each part enters the first period at level 0: equation (3)."""
    rows = flow.model.eq3_start = ConstraintList()
    for part in range(flow.task.network.shape[0]):
        rows.add(quicksum(flow.leaving[0, part, 0] + flow.anew.get((0, part), [])) == 1)


def add_flow_balance(flow: Flow) -> None:
    """A part starts each period at the level where it ended the last: equation (4).

    Where it can be built anew, it may leave its level that way: then the sum over levels balances.
    """
    rows = flow.model.eq4_balance = ConstraintList()
    ends = {(period + 1, part, level) for period, part, level in flow.entering}
    for period, part, level in sorted(ends | set(flow.leaving)):
        if 0 < period < flow.task.network.shape[1]:
            leaving = quicksum(flow.leaving.get((period, part, level), ()))
            stood = flow.stands(period - 1, part, level)
            if (period, part) not in flow.anew:
                rows.add(stood == leaving)
            elif (period, part, level) in flow.leaving:
                rows.add(stood >= leaving)
    levels = range(flow.task.network.shape[2])
    for period, part in flow.anew:
        if period:
            rows.add(quicksum(flow.stands(period, part, level) for level in levels) == 1)


def add_intervals(flow: Flow) -> None:
    """At most one works falls within a part's minimum interval: equation (9)."""
    rows = flow.model.eq9_interval = ConstraintList()
    works = defaultdict(list)
    for (period, part, source, target), cy in zip(flow.arcs, flow.variables, strict=True):
        if source != target:
            works[period, part].append(cy)
    for period, part in works:
        window = range(period, flow.task.problem.first.ready[part, period])
        within = [works[later, part] for later in window if (later, part) in works]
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
    """The mechanisms' probabilities, each summed or of its weakest link, meet the standard."""
    model, network = flow.model, flow.task.network
    rows, weakest = ConstraintList(), ConstraintList()
    model.standard, model.standard_weakest = rows, weakest
    model.peak = VarList(domain=NonNegativeReals)
    nodes = network.nodes
    for standard in flow.task.problem.shared_standards:
        period, terms = standard.period, []
        for peaks in standard.peaks * nodes[:, period]:
            terms.append(model.peak.add())
            for part in np.flatnonzero(peaks.any(axis=1)).tolist():
                weakest.add(terms[-1] >= flow.at_levels(period, part, peaks[part]))
        shares = standard.share * nodes[:, period]
        for part in np.flatnonzero(shares.any(axis=1)).tolist():
            terms.append(flow.at_levels(period, part, shares[part]))
        if terms:
            rows.add(quicksum(terms) <= 1)
