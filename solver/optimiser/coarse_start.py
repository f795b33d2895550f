"""A first plan for a fine grid: the optimum on the part of it that is nearest the default grid."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from solver.arrays import Plan
from solver.clock import Clock
from solver.document.grid import default_heights, default_years
from solver.document.schema import Document, TableCost
from solver.problem.levels import Levels
from solver.problem.objective import Problem
from solver.problem.tables import Tables, build_tables
from solver.search.start import quick_start
from solver.search.tree import Search

Number = TypeVar("Number", int, float)
WORTH_IT = 4
"""How many times smaller the coarse grid must be."""
MAX_NODES = 100
"""Counted, not timed, so that a slower machine finds the same plan."""


def coarse_plan(document: Document, tables: Tables, clock: Clock) -> Plan | None:
    """None where the grid is not fine, or the coarse one has no plan within the rules."""
    if tables.by_design.any() or document.committed_works:
        return None
    if tables.separable and not Problem.of(tables).limit_count:
        return None
    coarse = _coarsened(document)
    if _size(coarse) * WORTH_IT > _size(document):
        return None
    small = build_tables(coarse)
    part = clock.within(clock.remaining / 4, quiet=True)
    start = quick_start(Problem.of(small), part).plan
    if start is None:
        return None
    search = Search(Problem.of(small), start, 1e-7, part, exhaustive=False)
    search.run(MAX_NODES)
    search.incumbent.finish()
    plan = search.incumbent.plan
    periods = np.searchsorted(coarse.grid.years, document.grid.years, side="right") - 1
    fine = np.empty((len(plan), len(periods)), dtype=np.int64)
    for segment, (few, many) in enumerate(zip(small.parts, tables.parts, strict=True)):
        assert isinstance(few.levels, Levels)
        assert isinstance(many.levels, Levels)
        kept = np.flatnonzero(np.isin(many.levels.height_cm, few.levels.height_cm))
        fine[segment] = kept[plan[segment, periods]]
    return fine


def _size(document: Document) -> int:
    heights = sum(len(document.heights_of(segment)) for segment in document.segments)
    return len(document.grid.years) * heights


def _coarsened(document: Document) -> Document:
    usual_years = default_years(document.start_year, document.horizon_years)
    years = _nearest(document.grid.years, usual_years)
    segments = []
    for segment in document.segments:
        heights = document.heights_of(segment)
        if not isinstance(segment.cost, TableCost):
            top = heights[-1]
            heights = _nearest(heights, [h for h in default_heights(top) if h <= top])
        segments.append(segment.model_copy(update={"heights_cm": heights}))
    grid = document.grid.model_copy(update={"years": years})
    return document.model_copy(update={"grid": grid, "segments": tuple(segments)})


def _nearest(values: Sequence[Number], wanted: Sequence[float]) -> tuple[Number, ...]:
    nearest = np.abs(np.subtract.outer(wanted, values)).argmin(axis=1)
    return tuple(values[index] for index in np.unique(nearest))
