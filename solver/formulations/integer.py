"""The integer programmes: model C, which becomes D where damage depends on height, and B."""

import numpy as np
from pyomo.environ import Block, ConcreteModel, ConstraintList, Objective, Var, quicksum

from solver.formulations.damage import Place, expected_damage
from solver.formulations.flow import (
    Flow,
    add_budgets,
    add_flow_balance,
    add_intervals,
    add_shared_standards,
    add_start,
)
from solver.formulations.task import Task


def integer_programme(task: Task) -> Flow:
    flow = Flow(ConcreteModel(f"model_{task.model}"), task)
    add_start(flow)
    add_flow_balance(flow)
    if task.intervals:
        add_intervals(flow)
    add_budgets(flow)
    add_shared_standards(flow)
    if task.known_cost is None:
        flow.model.cost = Objective(expr=0 * flow.variables[0])
    else:
        add_objective(flow)
    return flow


def add_objective(flow: Flow) -> None:
    """Works, upkeep and expected damage, equation (2): in the mean future, or in the worst."""
    model, problem, nodes = flow.model, flow.task.problem, flow.task.network.nodes
    places = [
        [Place(*place) for place in np.argwhere(nodes[:, period]).tolist()]
        for period in range(nodes.shape[1])
    ]
    # With several mechanisms, each takes the place of a future in the blocks' numbers.
    risks = [(tables, damages) for tables in problem.futures for damages in tables.mechanisms]
    model.period = Block(range(len(risks)), range(len(places)))
    costs = [
        flow.investment(tables)
        + quicksum(
            expected_damage(model.period[risk, period], flow, tables, damages, period, own)
            for risk, (future, damages) in enumerate(risks)
            if future is tables
            for period, own in enumerate(places)
        )
        for tables in problem.futures
    ]
    if problem.handicaps is None:
        weighted = zip(problem.weights.tolist(), costs, strict=True)
        model.cost = Objective(expr=quicksum(weight * cost for weight, cost in weighted))
        return
    model.worst, model.each_future = Var(), ConstraintList()
    for cost, handicap in zip(costs, problem.handicaps.tolist(), strict=True):
        model.each_future.add(model.worst >= cost + handicap * flow.task.scale)
    model.cost = Objective(expr=model.worst)
