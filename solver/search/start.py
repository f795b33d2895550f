"""Look for any plan that obeys the rules, or for proof that there is none."""

import math

import numpy as np

from solver.clock import Clock
from solver.problem.objective import Outcome, Problem
from solver.problem.tables import TIE
from solver.search.paths import new_paths, refresh, shortest

ROUNDS = 200


def quick_start(problem: Problem, clock: Clock) -> Outcome:
    """Decides at once unless several limits pull against each other: then it may not.

    Segments take the paths that use least of a weighted mean of the limits. If that mean is
    overrun, no plan exists. Otherwise the limits that are overrun get more weight.
    """
    tables, budgets = problem.first, len(problem.budgets)
    weights = np.ones(problem.limit_count)
    for done in range(ROUNDS):
        weights /= weights.sum()
        stand = np.where(problem.allowed, 0.0, np.inf)
        charges = weights[budgets:, None, None] * problem.standard_shares
        np.add.at(stand.transpose(1, 0, 2), problem.standard_periods, charges)
        weight = 1e-200 * tables.works_weight + 1e-300 + weights[:budgets] @ problem.budget_shares
        weight[:, : tables.first_works_period] = np.inf
        paths = new_paths(tables.price[None], weight, tables.ready, stand)
        if refresh(paths) > 1 + 2 * TIE:
            return Outcome(None, math.inf)
        plan = shortest(paths)
        if problem.keeps_limits(plan):
            return Outcome(plan, 0.0)
        if clock.is_up():
            break
        weights *= np.exp((problem.usage(plan) - 1).clip(-1, 1) * 2 / math.sqrt(done + 1))
    return Outcome(None, 0.0)
