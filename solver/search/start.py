"""Look for any plan that obeys the rules, or for proof that there is none."""

import math

import numpy as np

from solver.arrays import Flags, Floats
from solver.clock import Clock
from solver.problem.damages import TIE
from solver.problem.objective import Outcome, Problem
from solver.search.affordable import affordable
from solver.search.paths import Paths, new_paths, refresh, shortest

ROUNDS = 200


def quick_start(problem: Problem, clock: Clock) -> Outcome:
    """Decides at once unless several limits pull against each other: then it may not.

    Parts take the paths that use least of a weighted mean of the limits. If that mean is
    overrun, no plan exists. Otherwise the limits that are overrun get more weight.
    """
    weights, peaks = np.ones(problem.limit_count), problem.standard_peaks
    alive = affordable(problem, problem.allowed) if peaks.size else problem.allowed
    # The largest of a weakest link's shares is at least any weighted mean of them.
    blame = np.full((*peaks.shape[:3], 1), 1 / len(alive))
    for done in range(ROUNDS):
        weights /= weights.sum()
        paths = _thrifty_paths(problem, alive, weights, (peaks * blame).sum(axis=1))
        if refresh(paths) > 1 + 2 * TIE:
            return Outcome(None, math.inf)
        plan = shortest(paths)
        if problem.keeps_limits(plan):
            return Outcome(plan, 0.0)
        if clock.is_up():
            break
        weights *= np.exp((problem.usage(plan) - 1).clip(-1, 1) * 2 / math.sqrt(done + 1))
        if peaks.size:
            levels = plan[:, problem.standard_periods].T[:, None, :, None]
            used = np.take_along_axis(peaks, levels, axis=3)
            blame *= np.exp(used / used.max(axis=2, keepdims=True).clip(TIE) / math.sqrt(done + 1))
            blame /= blame.sum(axis=2, keepdims=True)
    return Outcome(None, 0.0)


def _thrifty_paths(problem: Problem, alive: Flags, weights: Floats, peaks: Floats) -> Paths:
    """Paths that cost what they use of the limits. Axes of `peaks`: standard, part, level."""
    tables, budgets = problem.first, len(problem.budgets)
    stand = np.where(alive, 0.0, np.inf)
    charges = weights[budgets:, None, None] * (problem.standard_shares + peaks)
    np.add.at(stand.transpose(1, 0, 2), problem.standard_periods, charges)
    weight = 1e-200 * tables.works_weight + 1e-300 + weights[:budgets] @ problem.budget_shares
    weight[:, : tables.first_works_period] = np.inf
    return new_paths(tables.price[None], tables.origin, weight, tables.ready, stand)
