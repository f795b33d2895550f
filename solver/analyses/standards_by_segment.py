"""Standards that differ by segment, as the law sets them for trajectories."""

from collections.abc import Sequence
from dataclasses import replace

from solver.analyses.just_in_time import Limit
from solver.clock import Clock
from solver.document.schema import Document, Standard
from solver.messages import Message, gettext_noop
from solver.optimiser.checked_result import result_of
from solver.optimiser.optimise import optimise
from solver.options import Options
from solver.problem.objective import Problem
from solver.problem.tables import build_tables
from solver.result import Result


def plan_within(
    document: Document, limits: Sequence[Limit], from_year: int, options: Options, clock: Clock
) -> Result:
    # Unchecked, since a limit may be a frequency above 1.
    added = (
        Standard.model_construct(
            from_year=from_year, max_probability=one.max_probability, segments=one.segments
        )
        for one in limits
    )
    document = document.model_copy(update={"standards": (*document.standards, *added)})
    tables = build_tables(document)
    result = result_of(document, tables, optimise(Problem.of(tables), options, clock), options)
    if result.status == "infeasible":
        template = gettext_noop("No plan within the rules keeps each segment to its own standard.")
        return replace(result, reason=Message(template))
    return result
