"""Model A: a ring of one part as a min-cost flow, whose linear programme has a whole optimum."""

from collections import defaultdict

import numpy as np
from pyomo.environ import ConcreteModel, ConstraintList, Objective, Var, quicksum

from solver.arrays import Plan
from solver.formulations.task import Task


class MinCostFlow:
    """Works lead past the minimum interval in one arc, which keeps the programme a flow."""

    def __init__(self, task: Task) -> None:
        tables, network = task.problem.first, task.network.spelled_out()
        self._periods = network.shape[1]
        stand = np.where(network.nodes[0], tables.own_costs[0], np.inf)
        costs: dict[tuple[int, int, int, int], float] = {}
        prices = tables.price_of(network.part, network.source, network.target)
        columns = (network.period, network.source, network.target, prices)
        for period, source, target, price in zip(*(c.tolist() for c in columns), strict=True):
            end, cost = period + 1, 0.0
            if source != target:
                end = int(tables.ready[0, period]) if task.intervals else end
                cost = price * tables.works_weight[0, period]
            cost += stand[period:end, target].sum()
            if cost < np.inf:
                costs[period, source, end, target] = cost

        model = self.model = ConcreteModel("model_a")
        model.flow = Var(list(costs), bounds=(0, 1))
        scaled = task.scaled(np.array(list(costs.values()))).tolist()
        model.cost = Objective(
            expr=quicksum(cost * model.flow[arc] for arc, cost in zip(costs, scaled, strict=True))
        )
        outflow = defaultdict(list)
        for arc in costs:
            outflow[arc[:2]].append(model.flow[arc])
            outflow[arc[2:]].append(-model.flow[arc])
        model.balance = ConstraintList()
        for (period, _), terms in outflow.items():
            if period < self._periods:
                model.balance.add(quicksum(terms) == (1 if period == 0 else 0))

    def plan(self) -> Plan:
        plan = np.zeros((1, self._periods), dtype=np.int64)
        for (period, _, end, target), flow in self.model.flow.items():
            if (flow.value or 0) > 0.5:
                plan[0, period:end] = target
        return plan
