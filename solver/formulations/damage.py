"""One mechanism's expected damage in one period of one future, as models B, C and D write it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from pyomo.environ import Binary, Block, ConstraintList, NonNegativeReals, Var, quicksum

from solver.arrays import Floats
from solver.formulations.flow import Expression, Flow
from solver.problem.damages import Damages
from solver.problem.tables import Tables


class Place(NamedTuple):
    part: int
    level: int


@dataclass(frozen=True)
class Period:
    block: Block
    flow: Flow
    tables: Tables
    damages: Damages
    index: int
    places: list[Place]
    """Where parts can stand, from the safest to the weakest."""

    @cached_property
    def own_risk(self) -> Floats:
        return self.tables.own_risk(self.damages)

    def stands(self, place: Place) -> Expression:
        return self.flow.stands(self.index, *place)

    def risk(self, place: Place, height_term: float = 1.0) -> float:
        risk = self.own_risk[place.part, self.index, place.level]
        return float(self.flow.task.scaled(risk * height_term))


def expected_damage(
    block: Block, flow: Flow, tables: Tables, damages: Damages, index: int, places: list[Place]
) -> Expression:
    """Add the period's variables and constraints to the block, and return its term of (2)."""
    if len(tables.mechanisms) > 1:
        bearers = {part for part, level in places if damages.exposure[part, index, level]}
        places = [place for place in places if place.part in bearers]
        if not places:
            return 0
    ranked = sorted(places, key=lambda place: damages.rank[place.part, index, place.level])
    period = Period(block, flow, tables, damages, index, ranked)
    if damages.independent:
        return _priced(period, {place: period.stands(place) for place in ranked})
    if flow.task.model == "b":
        return _largest_risk(period)
    block.DY = Var(ranked, domain=Binary)
    _add_one_weakest(period)
    (_add_weakest_as_printed if flow.task.as_printed else _add_weakest_cumulative)(period)
    if not tables.one_damage:
        _add_weakest_stands_there(period)
    return _priced(period, {place: block.DY[place] for place in ranked})


def _add_one_weakest(period: Period) -> None:
    """One level of one part decides the ring's risk: equation (6)."""
    rows = period.block.eq6_one_weakest = ConstraintList()
    rows.add(quicksum(period.block.DY.values()) == 1)


def _add_weakest_as_printed(period: Period) -> None:
    """No part is weaker than a level while DY picks that level or a safer one: equation (5)."""
    rows = period.block.eq5_weakest = ConstraintList()
    picks = [period.block.DY[place] for place in period.places]
    weaker: dict[int, list[Expression]] = {}
    for rank in range(len(picks) - 1, 0, -1):
        place = period.places[rank]
        weaker.setdefault(place.part, []).extend(period.flow.entering[period.index, *place])
        for arcs in weaker.values():
            rows.add(quicksum(arcs + picks[:rank]) <= 1)


def _add_weakest_cumulative(period: Period) -> None:
    """Equation (5) in short rows: a part is this weak or weaker only if the ring is."""
    block = period.block
    block.ring_as_weak = Var(period.places, bounds=(0, 1))
    block.segment_as_weak = Var(period.places, bounds=(0, 1))
    rows = block.eq5_weakest = ConstraintList()
    ring: Expression = 0
    parts: dict[int, Expression] = {}
    for place in reversed(period.places):
        own = block.segment_as_weak[place]
        rows.add(block.ring_as_weak[place] == ring + block.DY[place])
        rows.add(own == parts.get(place.part, 0) + period.stands(place))
        ring, parts[place.part] = block.ring_as_weak[place], own
        rows.add(own <= ring)


def _add_weakest_stands_there(period: Period) -> None:
    """DY picks a level at which the part stands, or it could pick a cheaper breach."""
    rows = period.block.weakest_stands_there = ConstraintList()
    for place in period.places:
        rows.add(period.block.DY[place] <= period.stands(place))


def _priced(period: Period, failing: dict[Place, Expression]) -> Expression:
    """The risk of the failing levels. In model D, each is split by the reference's height."""
    tables, block = period.tables, period.block
    if not tables.height_matters:
        return quicksum(period.risk(place) * fails for place, fails in failing.items())
    heights = [place.level for place in period.places if place.part == tables.reference]
    pairs = [
        (*place, height)
        for place in failing
        for height in heights
        if place.part != tables.reference or place.level == height
    ]
    block.DZ = Var(pairs, domain=NonNegativeReals)
    rows = block.at_height = ConstraintList()
    by_place: dict[Place, list[Expression]] = {}
    by_height: dict[tuple[int, int], list[Expression]] = {}
    for part, level, height in pairs:
        dz = block.DZ[part, level, height]
        by_place.setdefault(Place(part, level), []).append(dz)
        by_height.setdefault((height, part if period.damages.independent else 0), []).append(dz)
    for place, splits in by_place.items():
        rows.add(quicksum(splits) == failing[place])
    for (height, _), splits in by_height.items():
        rows.add(quicksum(splits) == period.stands(Place(tables.reference, height)))
    return quicksum(
        period.risk(Place(part, level), tables.height_term[height]) * block.DZ[part, level, height]
        for part, level, height in pairs
    )


def _largest_risk(period: Period) -> Expression:
    """Model B: one continuous variable that is at least each part's risk."""
    period.block.risk = Var(domain=NonNegativeReals)
    rows = period.block.at_least_each = ConstraintList()
    for part in np.unique([place.part for place in period.places]):
        own = [place for place in period.places if place.part == part]
        rows.add(period.block.risk >= quicksum(period.risk(p) * period.stands(p) for p in own))
    return period.block.risk
