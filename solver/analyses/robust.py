"""One plan for many futures.

A future's regret is the plan's cost there, less that future's own optimum. The optima are
constants, so the least mean regret is the least mean cost, and the least maximum regret is the
least maximum of the costs after a handicap.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from solver.analyses.futures import check_futures, normalised
from solver.analyses.max_regret import least_worst
from solver.analyses.rule_conflicts_and_costs import explain_infeasibility
from solver.arrays import Plan
from solver.clock import Clock
from solver.document.schema import Document
from solver.formulations.choice import check_applies
from solver.messages import Message, gettext_noop
from solver.optimiser.checked_result import checked_pricing, is_optimal
from solver.optimiser.optimise import Solution, optimise
from solver.options import NotApplicableError, Options
from solver.pricing.appraisal import appraise
from solver.pricing.plan_cost import Pricing
from solver.problem.objective import Problem
from solver.problem.tables import build_tables
from solver.robust_result import CRITERIA, Criterion, Future, RobustResult

ANY_FAIR_PLAN = Options(gap=0.05, confirm=False)
OPTIMUM_GAP = 1e-7
"""A regret is a small difference of large costs, so the optima are proven more closely."""


def robust_plan(
    documents: Sequence[Document],
    weights: Sequence[float] | None,
    criterion: Criterion,
    options: Options,
    clock: Clock,
) -> RobustResult:
    _check_options(criterion, options)
    shares = normalised(weights, len(documents))
    check_futures(documents)
    problem = Problem(tuple(map(build_tables, documents)), shares)
    for tables in problem.futures:
        check_applies(tables, options)
    empty = RobustResult(
        name=documents[0].name, status="stopped", criterion=criterion, model=options.model
    )

    own = _own_optima(problem, options, clock)
    if own[-1].plan is None:
        return _without_plan(empty, own[-1], documents[len(own) - 1], clock)
    plans = [solution.plan for solution in own if solution.plan is not None]
    costs = np.array([problem.costs_of(plan) for plan in plans])
    optima = costs.diagonal()
    if criterion == "max-regret":
        problem = replace(problem, handicaps=optima @ shares - optima)
    usable = [plan for plan in plans if problem.obeys_rules(plan)]
    hint = min(usable, key=problem.objective, default=None)
    solution = _least_regret(problem, options, clock.less(float(optima @ shares)), hint)
    if solution.plan is None:
        return _without_plan(empty, solution, None, clock)

    result = _priced(empty, documents, problem, solution.plan, plans)
    assert result.objective is not None
    alone = [Problem.of(tables) for tables in problem.futures]
    futures = tuple(
        Future(
            name=document.name,
            weight=float(share),
            optimum=float(optimum),
            regret=max(float(cost - optimum), 0.0),
            own_plan_regrets=tuple((row - optima).clip(0).tolist()),
            own_plan_breaks_rules=tuple(not future.obeys_rules(plan) for future in alone),
        )
        for document, share, optimum, cost, row, plan in zip(
            documents, shares, optima, problem.costs_of(solution.plan), costs, plans, strict=True
        )
    )
    proven = is_optimal(problem.objective(solution.plan), solution.bound, options) and all(
        is_optimal(optimum, each.bound, options) for optimum, each in zip(optima, own, strict=True)
    )
    return replace(
        result,
        status="optimal" if proven else "feasible",
        bound=min(max(float(solution.bound - optima @ shares), 0.0), result.objective),
        futures=futures,
        variables=solution.variables,
        method=solution.method,
        nodes=solution.nodes,
        reductions=solution.reductions,
    )


def _check_options(criterion: Criterion, options: Options) -> None:
    if criterion not in CRITERIA:
        template = gettext_noop("The option %(name)s must be one of: %(choices)s.")
        raise ValueError(Message(template, name="criterion", choices=CRITERIA))
    if options.model in ("a", "dp"):
        raise NotApplicableError(Message(gettext_noop("Several futures need model B or C.")))


def _own_optima(problem: Problem, options: Options, clock: Clock) -> list[Solution]:
    """Ends at the first future without a plan. Together they get half of the time."""
    alone = Options(gap=min(options.gap, max(options.gap / 100, OPTIMUM_GAP)), confirm=False)
    clock.report("preparing")
    solutions: list[Solution] = []
    for done, tables in enumerate(problem.futures):
        seconds = clock.remaining / (2 * len(problem.futures) - done)
        solutions.append(optimise(Problem.of(tables), alone, clock.within(seconds, quiet=True)))
        if solutions[-1].plan is None:
            break
    return solutions


def _least_regret(problem: Problem, options: Options, clock: Clock, hint: Plan | None) -> Solution:
    if problem.handicaps is None:
        return optimise(problem, options, clock, hint)
    if hint is None:
        quiet = clock.within(clock.remaining, quiet=True)
        first = optimise(replace(problem, handicaps=None), ANY_FAIR_PLAN, quiet)
        if (hint := first.plan) is None:
            return first
    return least_worst(problem, options, clock, hint)


def _without_plan(
    empty: RobustResult, solution: Solution, culprit: Document | None, clock: Clock
) -> RobustResult:
    if math.isfinite(solution.bound):
        template = gettext_noop("The solve stopped before it found a plan within the rules.")
        return replace(empty, reason=Message(template))
    if culprit is None:
        reason = Message(gettext_noop("Each future has a plan, but none meets the rules in all."))
    else:
        template = gettext_noop("The future %(name)s has no plan. %(reason)s")
        reason = Message(template, name=culprit.name, reason=explain_infeasibility(culprit, clock))
    return replace(empty, status="infeasible", reason=reason)


def _priced(
    empty: RobustResult,
    documents: Sequence[Document],
    problem: Problem,
    plan: Plan,
    own: list[Plan],
) -> RobustResult:
    pairs = list(zip(documents, problem.futures, strict=True))
    pricings = [checked_pricing(document, tables, plan) for document, tables in pairs]
    optima = [checked_pricing(*pair, best) for pair, best in zip(pairs, own, strict=True)]

    def mean(values: list[float]) -> float:
        return float(problem.weights @ values)

    def regret(cost: Callable[[Pricing], float]) -> float:
        regrets = np.subtract(list(map(cost, pricings)), list(map(cost, optima))).clip(0)
        return float(regrets @ problem.weights if problem.handicaps is None else regrets.max())

    # One warning of each kind, from the first future that has it.
    warnings: dict[str, Message] = {}
    for document, pricing in zip(documents, pricings, strict=True):
        for warning in appraise(document, pricing).warnings:
            template = gettext_noop("In the future %(name)s: %(warning)s")
            named = Message(template, name=document.name, warning=warning)
            warnings.setdefault(warning.template, named)
    return replace(
        empty,
        objective=regret(lambda pricing: pricing.objective),
        true_objective=regret(lambda pricing: pricing.true_objective),
        mean_cost=mean([pricing.objective for pricing in pricings]),
        investment=mean([pricing.investment for pricing in pricings]),
        expected_damage=mean([pricing.expected_damage for pricing in pricings]),
        works=pricings[0].works,
        warnings=tuple(warnings.values()),
    )
