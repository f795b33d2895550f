"""From a document to a checked plan."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from solver.document import Document
from solver.options import Options, Progress
from solver.parsing import parse_document
from solver.result import Result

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
    from solver.clock import Clock
    from solver.explanation import explain_infeasibility, price_rules
    from solver.formulations.choice import check_applies
    from solver.optimiser import optimise
    from solver.problem import Problem
    from solver.reporting import result_of
    from solver.tables import build_tables

    document, options = parse_document(document), options or Options()
    preload()
    clock = Clock(options.time_limit, on_progress, should_stop)
    clock.report("preparing")
    tables = build_tables(document)
    check_applies(tables, options)
    solution = optimise(Problem.of(tables), options, clock)
    result = result_of(document, tables, solution, options)
    if result.status == "infeasible":
        result = replace(result, reason=explain_infeasibility(document, clock))
    elif result.has_plan and options.explain:
        result = replace(result, rule_costs=price_rules(document, tables, solution, options, clock))
    return replace(result, seconds=clock.seconds)


def warm_up() -> None:
    """Compile the search, or load it from the cache, so that no solve waits for that."""
    from solver.warming import compile_all

    compile_all()


def preload() -> None:
    """Get ready all that a solve needs. HiGHS does not run, so it is safe to fork afterwards."""
    import solver.formulations.highs  # noqa: F401

    warm_up()
