"""The least maximum regret. Few futures are ever the worst, so the others join only when needed."""

from dataclasses import replace

import numpy as np

from solver.arrays import Plan
from solver.clock import Clock
from solver.optimiser.optimise import Solution, optimise
from solver.options import Options
from solver.problem.objective import Problem

SCOUTING_GAP = 2e-3
"""Close enough to find out which futures matter."""


def least_worst(problem: Problem, options: Options, clock: Clock, best: Plan) -> Solution:
    """Starts from a plan that obeys the rules. A bound for some futures holds for all of them."""
    active, bound = {_worst_for(problem, best)}, 0.0
    scouting = Options(gap=max(options.gap, SCOUTING_GAP), confirm=False)
    for settings in (scouting, options):
        while True:
            part = problem.restricted_to(sorted(active))
            watch = clock.for_relaxation(problem.objective(best), bound)
            solution = optimise(part, settings, watch, best)
            assert solution.plan is not None
            bound = max(bound, solution.bound)
            if problem.obeys_rules(solution.plan):
                best = min(solution.plan, best, key=problem.objective)
            clock.report("search", problem.objective(best), bound)
            worst = _worst_for(problem, solution.plan)
            if worst in active or clock.is_up():
                break
            active.add(worst)
    return replace(solution, plan=best, bound=min(bound, problem.objective(best)))


def _worst_for(problem: Problem, plan: Plan) -> int:
    """A future in which the plan misses a standard, or else the one with the most regret."""
    assert problem.handicaps is not None
    obeys = [Problem.of(future).obeys_rules(plan) for future in problem.futures]
    return int(np.where(obeys, problem.costs_of(plan) + problem.handicaps, np.inf).argmax())
