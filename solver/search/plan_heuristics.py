"""Find good plans: read one off the bound, and improve one a part at a time."""

import numpy as np

from solver.arrays import Floats, Plan
from solver.problem.catalogue import ANYWHERE
from solver.search.compiled import compiled
from solver.search.paths import Paths, options
from solver.search.periods import Choices, Risks, settle


@compiled
def walk(paths: Paths, risks: Risks, choices: Choices, shares: Floats) -> Plan:
    """Choose in each period the levels with the least step, risk and cost to go."""
    parts, periods, levels = paths.stand.shape
    plan = np.empty((parts, periods), dtype=np.int64)
    standing, ready = np.zeros(parts, dtype=np.int64), np.zeros(parts, dtype=np.int64)
    costs = choices.costs
    for period in range(periods):
        for part in range(parts):
            if period >= ready[part]:
                options(paths, part, period, standing[part], costs[part])
            else:
                costs[part] = np.inf
                costs[part, standing[part]] = 0
        for link in range(len(shares)):
            for part in range(parts):
                for level in range(levels):
                    costs[part, level] -= shares[link, part, period, level]
            _commit(risks, link, period, choices)
        for part in range(parts):
            level = int(np.argmin(costs[part]))
            lowest = 1 if paths.origin[part, 0, 0] == ANYWHERE else standing[part]
            if level != standing[part] and level >= lowest:
                standing[part], ready[part] = level, paths.ready[part, period]
            plan[part, period] = standing[part]
    return plan


@compiled
def _commit(risks: Risks, link: int, period: int, choices: Choices) -> None:
    """Change `costs` so that each part's cheapest level is in the period's best choice."""
    costs, best = choices.costs, choices.best
    weakest = settle(risks, link, period, choices)
    reference = risks.reference[link]
    if reference >= 0:
        _pin(costs[reference], int(np.argmin(best[reference])))
        weakest = settle(risks, link, period, choices)
    order = risks.order[link, period]
    if weakest < 0:
        for part in range(len(costs)):
            _pin(costs[part], int(np.argmin(best[part])))
        return
    _pin(costs[order[weakest, 0]], order[weakest, 1])
    for rank in range(weakest + 1, len(order)):
        costs[order[rank, 0], order[rank, 1]] = np.inf


@compiled
def _pin(costs: Floats, level: int) -> None:
    costs[:] = np.inf
    costs[level] = 0


@compiled
def add_risk_beside(risks: Risks, plan: Plan, part: int, stand: Floats) -> None:
    """Add to `stand` the ring's risk, while the other parts follow the plan.

    Axes of `stand`: period, level.
    """
    parts, periods = plan.shape
    for link in range(len(risks.weight)):
        reference, term = risks.reference[link], risks.height_term[link]
        independent = risks.independent[link]
        for period in range(periods):
            risk, rank = risks.risk[link, period], risks.rank[link, period]
            others, weakest = 0.0, -1
            for other in range(parts):
                level = plan[other, period]
                if other != part and independent:
                    others += risk[other, level]
                elif other != part and rank[other, level] > weakest:
                    others, weakest = risk[other, level], rank[other, level]
            for level in range(stand.shape[1]):
                if independent:
                    ring = others + risk[part, level]
                else:
                    ring = risk[part, level] if rank[part, level] > weakest else others
                if reference >= 0:
                    ring *= term[level if reference == part else plan[reference, period]]
                stand[period, level] += risks.weight[link] * ring
