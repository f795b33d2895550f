"""From a document to a checked plan."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from solver.analyses.just_in_time import Limit
from solver.document.parsing import parse_document
from solver.document.schema import Document
from solver.options import Options, Progress
from solver.result import Result
from solver.robust_result import Criterion, RobustResult

# Each function imports the optimiser itself: Numba and Pyomo take seconds and memory that a
# program that only reads documents and results, such as a web server, has no use for.


def solve(
    document: Document | Mapping[str, Any] | str,
    options: Options | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Find the cheapest plan that obeys the rules, and prove it.

    Once `should_stop` returns true, the solve ends as it does at its time limit. Raises
    DocumentError for a bad document, and NotApplicableError for a model that does not apply.
    """
    from solver.analyses.rule_conflicts_and_costs import explain_infeasibility, price_rules
    from solver.clock import Clock
    from solver.formulations.choice import check_applies
    from solver.optimiser.checked_result import result_of
    from solver.optimiser.coarse_start import coarse_plan
    from solver.optimiser.optimise import optimise
    from solver.problem.objective import Problem
    from solver.problem.tables import build_tables

    document, options = parse_document(document), options or Options()
    preload()
    clock = Clock(options.time_limit, on_progress, should_stop)
    clock.report("preparing")
    tables = build_tables(document)
    check_applies(tables, options)
    hint = coarse_plan(document, tables, clock)
    solution = optimise(Problem.of(tables), options, clock, hint)
    result = result_of(document, tables, solution, options)
    if result.status == "infeasible":
        result = replace(result, reason=explain_infeasibility(document, clock))
    elif result.has_plan and options.explain:
        result = replace(result, rule_costs=price_rules(document, tables, solution, options, clock))
    return replace(result, seconds=clock.seconds)


def check_options(document: Document, options: Options) -> None:
    """Raise NotApplicableError at once where `solve` would."""
    from solver.formulations.choice import check_applies
    from solver.problem.tables import build_tables

    if (options.model, options.preprocess) != ("c", "full"):
        check_applies(build_tables(document), options)


def solve_robust(
    documents: Sequence[Document | Mapping[str, Any] | str],
    criterion: Criterion = "mean-regret",
    options: Options | None = None,
    *,
    weights: Sequence[float] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> RobustResult:
    """Find one plan for several futures, with the least mean or the least maximum regret.

    The documents share their segments, grid and rules, and weigh the same unless `weights` says
    otherwise. The gap is a share of the plan's mean cost. Raises as `solve` does.
    """
    from solver.analyses.robust import robust_plan
    from solver.clock import Clock

    futures, options = [parse_document(document) for document in documents], options or Options()
    preload()
    clock = Clock(options.time_limit, on_progress, should_stop)
    result = robust_plan(futures, weights, criterion, options, clock)
    return replace(result, seconds=clock.seconds)


def solve_within(
    document: Document,
    limits: Sequence[Limit],
    from_year: int,
    options: Options | None = None,
    *,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """As `solve`, while groups of segments also keep to limits of their own from a year on.

    It does not work out what each rule costs.
    """
    from solver.analyses.standards_by_segment import plan_within
    from solver.clock import Clock

    options = options or Options()
    check_options(document, options)
    preload()
    clock = Clock(options.time_limit, should_stop=should_stop)
    return replace(plan_within(document, limits, from_year, options, clock), seconds=clock.seconds)


def warm_up() -> None:
    """Compile the search, or load it from the cache, so that no solve waits for that."""
    from solver.optimiser.precompiling import compile_all

    compile_all()


def preload() -> None:
    """Get ready all that a solve needs. HiGHS does not run, so it is safe to fork afterwards."""
    import solver.formulations.highs  # noqa: F401

    warm_up()
