"""The ring's expected damage in one period of one future, as models B, C and D write it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pyomo.environ import Binary, Block, ConstraintList, NonNegativeReals, Var, quicksum

from solver.formulations.flow import Expression, Flow
from solver.problem.tables import Tables


class Place(NamedTuple):
    segment: int
    level: int


@dataclass(frozen=True)
class Period:
    block: Block
    flow: Flow
    tables: Tables
    index: int
    places: list[Place]
    """Where segments can stand, from the safest to the weakest."""

    def stands(self, place: Place) -> Expression:
        return self.flow.stands(self.index, *place)

    def risk(self, place: Place, height_term: float = 1.0) -> float:
        risk = self.tables.own_risk[place.segment, self.index, place.level]
        return float(self.flow.task.scaled(risk * height_term))


def expected_damage(
    block: Block, flow: Flow, tables: Tables, index: int, places: list[Place]
) -> Expression:
    """Add the period's variables and constraints to the block, and return its part of (2)."""
    ranked = sorted(places, key=lambda place: tables.rank[place.segment, index, place.level])
    period = Period(block, flow, tables, index, ranked)
    if flow.task.model == "b":
        return _largest_risk(period)
    if tables.independent:
        return _priced(period, {place: period.stands(place) for place in ranked})
    block.DY = Var(ranked, domain=Binary)
    _add_one_weakest(period)
    (_add_weakest_as_printed if flow.task.as_printed else _add_weakest_cumulative)(period)
    if not tables.one_damage:
        _add_weakest_stands_there(period)
    return _priced(period, {place: block.DY[place] for place in ranked})


def _add_one_weakest(period: Period) -> None:
    """One level of one segment decides the ring's risk: equation (6)."""
    rows = period.block.eq6_one_weakest = ConstraintList()
    rows.add(quicksum(period.block.DY.values()) == 1)


def _add_weakest_as_printed(period: Period) -> None:
    """No segment is weaker than a level while DY picks that level or a safer one: equation (5)."""
    rows = period.block.eq5_weakest = ConstraintList()
    picks = [period.block.DY[place] for place in period.places]
    weaker: dict[int, list[Expression]] = {}
    for rank in range(len(picks) - 1, 0, -1):
        place = period.places[rank]
        weaker.setdefault(place.segment, []).extend(period.flow.entering[period.index, *place])
        for arcs in weaker.values():
            rows.add(quicksum(arcs + picks[:rank]) <= 1)


def _add_weakest_cumulative(period: Period) -> None:
    """Equation (5) in short rows: a segment is this weak or weaker only if the ring is."""
    block = period.block
    block.ring_as_weak = Var(period.places, bounds=(0, 1))
    block.segment_as_weak = Var(period.places, bounds=(0, 1))
    rows = block.eq5_weakest = ConstraintList()
    ring: Expression = 0
    segments: dict[int, Expression] = {}
    for place in reversed(period.places):
        own = block.segment_as_weak[place]
        rows.add(block.ring_as_weak[place] == ring + block.DY[place])
        rows.add(own == segments.get(place.segment, 0) + period.stands(place))
        ring, segments[place.segment] = block.ring_as_weak[place], own
        rows.add(own <= ring)


def _add_weakest_stands_there(period: Period) -> None:
    """DY picks a level at which the segment stands, or it could pick a cheaper breach."""
    rows = period.block.weakest_stands_there = ConstraintList()
    for place in period.places:
        rows.add(period.block.DY[place] <= period.stands(place))


def _priced(period: Period, failing: dict[Place, Expression]) -> Expression:
    """The risk of the failing levels. In model D, each is split by the reference's height."""
    tables, block = period.tables, period.block
    if not tables.height_matters:
        return quicksum(period.risk(place) * fails for place, fails in failing.items())
    heights = [place.level for place in period.places if place.segment == tables.reference]
    pairs = [
        (*place, height)
        for place in failing
        for height in heights
        if place.segment != tables.reference or place.level == height
    ]
    block.DZ = Var(pairs, domain=NonNegativeReals)
    rows = block.at_height = ConstraintList()
    by_place: dict[Place, list[Expression]] = {}
    by_height: dict[tuple[int, int], list[Expression]] = {}
    for segment, level, height in pairs:
        dz = block.DZ[segment, level, height]
        by_place.setdefault(Place(segment, level), []).append(dz)
        by_height.setdefault((height, segment if tables.independent else 0), []).append(dz)
    for place, parts in by_place.items():
        rows.add(quicksum(parts) == failing[place])
    for (height, _), parts in by_height.items():
        rows.add(quicksum(parts) == period.stands(Place(tables.reference, height)))
    return quicksum(
        period.risk(Place(segment, level), tables.height_term[height])
        * block.DZ[segment, level, height]
        for segment, level, height in pairs
    )


def _largest_risk(period: Period) -> Expression:
    """Model B: one continuous variable that is at least each segment's risk."""
    period.block.risk = Var(domain=NonNegativeReals)
    rows = period.block.at_least_each = ConstraintList()
    for segment in np.unique([place.segment for place in period.places]):
        own = [place for place in period.places if place.segment == segment]
        rows.add(period.block.risk >= quicksum(period.risk(p) * period.stands(p) for p in own))
    return period.block.risk
