"""Standards that differ by segment, as the law sets them for trajectories."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.analyses.just_in_time import Limit, first_year_missed
from solver.clock import Clock
from solver.document.schema import Document
from solver.messages import Message, gettext_noop
from solver.optimiser.checked_result import result_of
from solver.optimiser.optimise import SolverError, optimise
from solver.options import Options
from solver.problem.objective import Problem
from solver.problem.tables import TIE, Tables, build_tables, probabilities, shared_standards
from solver.result import Result


def plan_within(
    document: Document, limits: Sequence[Limit], from_year: int, options: Options, clock: Clock
) -> Result:
    tables = build_tables(document)
    for limit in limits:
        tables = _held_to(limit, from_year, document, tables)
    result = result_of(document, tables, optimise(Problem.of(tables), options, clock), options)
    if result.status == "infeasible":
        template = gettext_noop("No plan within the rules keeps each segment to its own standard.")
        return replace(result, reason=Message(template))
    if result.has_plan and (year := first_year_missed(document, result.works, limits, from_year)):
        raise SolverError(f"The plan passes a limit in {year}.")
    return result


def _held_to(limit: Limit, from_year: int, document: Document, tables: Tables) -> Tables:
    mid_years = np.arange(0.5, document.horizon_years, dtype=np.float64)
    starts = np.array(document.grid.years) - document.start_year
    shares = np.zeros((len(mid_years), *tables.allowed.shape[::2]))
    for index, (segment, levels) in enumerate(zip(document.segments, tables.levels, strict=True)):
        if segment.name in limit.segments:
            probability = probabilities(document, segment, levels, mid_years)
            shares[:, index, : len(levels)] = probability / limit.max_probability
    shares[document.start_year + mid_years < from_year] = 0
    allowed = tables.allowed & (np.maximum.reduceat(shares, starts) <= 1 + TIE).transpose(1, 0, 2)
    added = shared_standards(shares, starts, allowed) if tables.independent else ()
    return replace(tables, allowed=allowed, shared_standards=tables.shared_standards + added)
