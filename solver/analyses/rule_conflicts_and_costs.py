"""What the rules do to a plan: which ones conflict, and what each binding one costs."""

import math
from bisect import bisect_left
from functools import reduce

from solver.analyses.relaxed_rules import Easing, Rule, rules_of
from solver.clock import Clock
from solver.document.schema import Document
from solver.messages import Message, gettext_noop
from solver.optimiser.checked_result import is_optimal
from solver.optimiser.feasibility import any_plan
from solver.optimiser.optimise import Solution, optimise
from solver.options import NotApplicableError, Options
from solver.problem.objective import Outcome, Problem
from solver.problem.tables import Tables, build_tables
from solver.result import RuleCost

TRIAL_SECONDS = 5.0
"""The time for one trial with other rules, unless the solve itself took longer."""


def explain_infeasibility(document: Document, clock: Clock) -> Message:
    """Name a set of rules that conflict, none of which can be spared, and what would do."""
    clock.report("explaining")
    conflict, strict = [], document
    for rule in reversed(rules_of(document)):
        without = rule.drop(strict)
        if math.isinf(_try(without, clock).bound):
            strict = without
        else:
            conflict.append(rule)
    conflict.reverse()
    names = [rule.name for rule in conflict]
    if len(conflict) == 1:
        template = gettext_noop("No plan on this grid of years and heights meets %(rule)s.")
        sentences = [Message(template, rule=names[0])]
    else:
        sentences = [Message(gettext_noop("These rules conflict: %(rules)s."), rules=names)]
    remedies = _remedies(conflict, document, clock)
    if not remedies and (remedies := _remedies(conflict, strict, clock)):
        remedies.append(Message(gettext_noop("Other rules conflict as well.")))
    return reduce(
        lambda first, second: Message("%(first)s %(second)s", first=first, second=second),
        sentences + remedies,
    )


def _remedies(conflict: list[Rule], document: Document, clock: Clock) -> list[Message]:
    return [
        Message(easing.advice, rule=rule.name, value=value)
        for rule in conflict
        for easing in rule.easings
        if (value := _least_change(easing, document, clock)) is not None
    ]


def _least_change(easing: Easing, document: Document, clock: Clock) -> float | None:
    def has_plan(value: float) -> bool:
        return _try(easing.apply(value, document), clock).plan is not None

    if not easing.values or not has_plan(easing.values[-1]):
        return None
    return easing.values[bisect_left(easing.values, True, hi=len(easing.values) - 1, key=has_plan)]


def _try(document: Document, clock: Clock) -> Outcome:
    undecided = Outcome(None, 0.0)
    if clock.is_up():
        return undecided
    try:
        return any_plan(Problem.of(build_tables(document)), clock.within(TRIAL_SECONDS))
    except NotApplicableError:
        return undecided


def price_rules(
    document: Document, tables: Tables, solution: Solution, options: Options, clock: Clock
) -> tuple[RuleCost, ...]:
    """Solve again without each rule in turn, as far as the time limit allows."""
    assert solution.plan is not None
    cost, seconds = tables.cost_of(solution.plan), max(TRIAL_SECONDS, clock.seconds)
    trial = Options(gap=options.gap, confirm=False)
    # However many rules there are, together they take no longer than a few solves.
    clock = clock.within(4 * seconds)
    found = []
    for rule in rules_of(document):
        if clock.is_up() or (rule.is_interval and not solution.intervals_bind):
            continue
        clock.report("explaining", cost, solution.bound)
        relaxed = Problem.of(build_tables(rule.drop(document)))
        freer = optimise(relaxed, trial, clock.within(seconds, quiet=True), hint=solution.plan)
        assert freer.plan is not None
        cheaper = relaxed.objective(freer.plan)
        # A plan that is within this solve's own gap says nothing about the rule.
        if cheaper < solution.bound * (1 - 1e-9):
            proven = is_optimal(cheaper, freer.bound, trial)
            proven &= is_optimal(cost, solution.bound, options)
            found.append(RuleCost(rule.name, cost - cheaper, proven))
    return tuple(found)
