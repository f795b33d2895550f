"""Find good plans: read one off the bound, and improve one a segment at a time."""

import numpy as np

from solver.arrays import Floats, Plan
from solver.search.compiled import compiled
from solver.search.paths import Paths, options
from solver.search.periods import Choices, Risks, settle


@compiled
def walk(paths: Paths, risks: Risks, choices: Choices, shares: Floats) -> Plan:
    """Choose in each period the levels with the least step, risk and cost to go."""
    segments, periods, levels = paths.stand.shape
    plan = np.empty((segments, periods), dtype=np.int64)
    standing, ready = np.zeros(segments, dtype=np.int64), np.zeros(segments, dtype=np.int64)
    costs = choices.costs
    for period in range(periods):
        for segment in range(segments):
            if period >= ready[segment]:
                options(paths, segment, period, standing[segment], costs[segment])
            else:
                costs[segment] = np.inf
                costs[segment, standing[segment]] = 0
        for future in range(len(shares)):
            for segment in range(segments):
                for level in range(levels):
                    costs[segment, level] -= shares[future, segment, period, level]
            _commit(risks, future, period, choices)
        for segment in range(segments):
            level = int(np.argmin(costs[segment]))
            if level > standing[segment]:
                standing[segment], ready[segment] = level, paths.ready[segment, period]
            plan[segment, period] = standing[segment]
    return plan


@compiled
def _commit(risks: Risks, future: int, period: int, choices: Choices) -> None:
    """Change `costs` so that each segment's cheapest level is part of the period's best choice."""
    costs, best = choices.costs, choices.best
    weakest = settle(risks, future, period, choices)
    reference = risks.reference[future]
    if reference >= 0:
        _pin(costs[reference], int(np.argmin(best[reference])))
        weakest = settle(risks, future, period, choices)
    order = risks.order[future, period]
    if weakest < 0:
        for segment in range(len(costs)):
            _pin(costs[segment], int(np.argmin(best[segment])))
        return
    _pin(costs[order[weakest, 0]], order[weakest, 1])
    for rank in range(weakest + 1, len(order)):
        costs[order[rank, 0], order[rank, 1]] = np.inf


@compiled
def _pin(costs: Floats, level: int) -> None:
    costs[:] = np.inf
    costs[level] = 0


@compiled
def add_risk_beside(risks: Risks, plan: Plan, segment: int, stand: Floats) -> None:
    """Add to `stand` the ring's risk, while the other segments follow the plan.

    Axes of `stand`: period, level.
    """
    segments, periods = plan.shape
    for future in range(len(risks.weight)):
        reference, term = risks.reference[future], risks.height_term[future]
        independent = risks.independent[future]
        for period in range(periods):
            risk, rank = risks.risk[future, period], risks.rank[future, period]
            others, weakest = 0.0, -1
            for other in range(segments):
                level = plan[other, period]
                if other != segment and independent:
                    others += risk[other, level]
                elif other != segment and rank[other, level] > weakest:
                    others, weakest = risk[other, level], rank[other, level]
            for level in range(stand.shape[1]):
                if independent:
                    ring = others + risk[segment, level]
                else:
                    ring = risk[segment, level] if rank[segment, level] > weakest else others
                if reference >= 0:
                    ring *= term[level if reference == segment else plan[reference, period]]
                stand[period, level] += risks.weight[future] * ring
