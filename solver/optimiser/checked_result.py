"""Turn the optimiser's levels into works, and check them against the document."""

import math
from dataclasses import replace

import numpy as np

from solver.arrays import Plan, levels_before
from solver.document.schema import Document
from solver.messages import Message, gettext_noop
from solver.optimiser.optimise import Solution, SolverError
from solver.options import Options, relative_gap
from solver.pricing.appraisal import appraise
from solver.pricing.plan_cost import Pricing, price_plan
from solver.problem.catalogue import Catalogue
from solver.problem.tables import Tables
from solver.result import Result, Works


def works_of(document: Document, tables: Tables, plan: Plan) -> list[Works]:
    """In order of year, then of part."""
    before, works = levels_before(plan), []
    for period, index in np.argwhere((plan != before).T):
        part, year = tables.parts[index], document.grid.years[period]
        segment, levels = document.segments[part.segment], part.levels
        source, target = before[index, period], plan[index, period]
        if isinstance(levels, Catalogue):
            works.append(Works(segment.name, year, design=levels.designs[target - 1].name))
            continue
        added = np.flatnonzero(levels.taken[target] & ~levels.taken[source])
        works.append(
            Works(
                segment=segment.name,
                year=year,
                from_cm=float(levels.height_cm[source]),
                to_cm=float(levels.height_cm[target]),
                measures=tuple(segment.measures[measure].name for measure in added),
            )
        )
    return works


def checked_pricing(document: Document, tables: Tables, plan: Plan) -> Pricing:
    """Price the plan again, straight from the document. Raises SolverError if that disagrees."""
    pricing = price_plan(document, works_of(document, tables, plan))
    if pricing.broken_rules:
        raise SolverError(f"The plan breaks a rule. {' '.join(pricing.broken_rules)}")
    cost = tables.cost_of(plan)
    if not math.isclose(pricing.objective, cost, rel_tol=1e-8, abs_tol=1e-12):
        raise SolverError(f"The plan costs {pricing.objective}, where the solver had {cost}.")
    return pricing


def is_optimal(objective: float, bound: float, options: Options) -> bool:
    return (relative_gap(objective, bound) or 0.0) <= options.gap + 1e-9


def result_of(
    document: Document,
    tables: Tables,
    solution: Solution,
    options: Options,
) -> Result:
    result = Result(
        name=document.name,
        status="stopped" if math.isfinite(solution.bound) else "infeasible",
        variables=solution.variables,
        model=options.model,
        method=solution.method,
        nodes=solution.nodes,
        reductions=solution.reductions,
    )
    if solution.plan is None:
        stopped = Message(
            gettext_noop("The solve stopped before it found a plan within the rules.")
        )
        return replace(result, reason=stopped)
    pricing = checked_pricing(document, tables, solution.plan)
    appraisal = appraise(document, pricing)
    return replace(
        result,
        status="optimal" if is_optimal(pricing.objective, solution.bound, options) else "feasible",
        objective=pricing.objective,
        bound=min(solution.bound, pricing.objective),
        true_objective=pricing.true_objective,
        investment=pricing.investment,
        expected_damage=pricing.expected_damage,
        works=pricing.works,
        warnings=appraisal.warnings,
        appraisal=appraisal,
    )
