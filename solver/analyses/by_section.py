"""The design by section: each section builds at once the cheapest option that meets its limits."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from math import prod

import numpy as np

from solver.analyses.just_in_time import DESIGN_LIFE_YEARS, Limit
from solver.analyses.section_norms import SectionLimits, SectionNorms, section_limits
from solver.document.curves import failure_probability, flood_probability, reliability_index
from solver.document.designs import SegmentPart
from solver.document.schema import Document, Segment
from solver.pricing.broken_rules import TOLERANCE
from solver.pricing.obstacles import obstacles
from solver.pricing.plans import costed, lay_out
from solver.result import Works


@dataclass(frozen=True)
class Shortfall:
    """A section above its limit for one mechanism. Both figures are per year."""

    segment: str
    mechanism: str
    probability: float
    limit: float


@dataclass(frozen=True)
class SectionDesign:
    works: tuple[Works, ...]
    year: int
    """In which all is built: the first that the document allows."""
    design_year: int
    """At whose start the limits must still be met."""
    limits: SectionLimits

    def shortfalls(self, document: Document, works: Iterable[Works]) -> tuple[Shortfall, ...]:
        """Where any plan is above the limits in the design year. For `works`, no option helps."""
        elapsed = np.array([float(self.design_year - document.start_year)])
        probability = lay_out(document, works).probability(elapsed)[..., 0].tolist()
        layers = dict(zip((m.name for m in document.failure_mechanisms), probability, strict=True))
        return tuple(
            Shortfall(segment.name, name, layers[name][row], limit)
            for row, segment in enumerate(document.segments)
            for name, limit in self.limits[segment.name].items()
            if layers[name][row] > limit * (1 + TOLERANCE)
        )


@dataclass(frozen=True)
class _Options:
    """What one part can be in the design year, with today's dike first."""

    costs: list[float]
    probability: dict[str, list[float]]
    """By mechanism."""

    def best(self, limits: Mapping[str, float]) -> int:
        """It meets most limits, then has the least sum of the others, and then costs least."""
        probability = np.array(list(self.probability.values())).reshape(-1, len(self.costs))
        allowed = np.array([limits[name] for name in self.probability])[:, None]
        missed = probability > allowed * (1 + TOLERANCE)
        count = missed.sum(axis=0)
        rest = np.where(count == count.min(), (probability * missed).sum(axis=0), np.inf)
        return int(np.where(rest <= rest.min() * (1 + TOLERANCE), self.costs, np.inf).argmin())


def design_by_section(document: Document, norms: SectionNorms | Iterable[Limit]) -> SectionDesign:
    """The usual practice, for a trajectory's own norms or for standards with the usual constants.

    It heeds none of the document's rules but the first works year: `price_plan` names those that
    it breaks. Raises `NotApplicableError` if a limit cannot be worked out.
    """
    limits = section_limits(document, norms)
    year = max(document.first_works_year or document.start_year, document.start_year)
    year = min(year, document.end_year - 1)
    design_year = year + DESIGN_LIFE_YEARS
    works = []
    for segment in document.segments:
        # No two parts change the same mechanism, so each chooses for itself.
        for part in document.parts_of(segment):
            if part.name is None:
                steps = list(_heightenings(document, segment, year))
                options = _of_heights(document, segment, part, steps, design_year)
                if chosen := options.best(limits[segment.name]):
                    works.append(steps[chosen - 1])
            elif chosen := _of_designs(segment, part, design_year).best(limits[segment.name]):
                works.append(Works(segment.name, year, design=part.designs[chosen - 1].name))
    return SectionDesign(lay_out(document, works).works, year, design_year, limits)


def _of_designs(segment: Segment, part: SegmentPart, design_year: int) -> _Options:
    # β is linear in its given values, so one set of weights serves every design.
    units = np.eye(len(segment.reliability_years)).tolist()
    weights = [reliability_index(segment, unit, design_year, np.zeros(1))[0] for unit in units]
    probability = {}
    for name in part.mechanisms:
        today = segment.reliability_index[name]
        curves = [today, *(design.reliability_index.get(name, today) for design in part.designs)]
        probability[name] = failure_probability(np.array(curves) @ weights).tolist()
    return _Options([0.0, *(design.cost for design in part.designs)], probability)


def _heightenings(document: Document, segment: Segment, year: int) -> Iterator[Works]:
    names = [measure.name for measure in segment.measures]
    for count in range(len(names) + 1):
        for measures in combinations(names, count):
            for height in document.heights_of(segment):
                works = Works(segment.name, year, 0.0, height, measures)
                if not any(obstacles(document, segment, works, [])):
                    yield costed(segment, works)


def _of_heights(
    document: Document, segment: Segment, part: SegmentPart, steps: list[Works], design_year: int
) -> _Options:
    heights, factors = [0.0], [1.0]
    for works in steps:
        measures = [measure for measure in segment.measures if measure.name in works.measures]
        heights.append(works.to_cm + sum(measure.equivalent_cm for measure in measures))
        factors.append(prod(measure.probability_factor for measure in measures))
    elapsed = np.full(len(heights), float(design_year - document.start_year))
    curve = flood_probability(segment, document.start_year, elapsed, np.array(heights)) * factors
    return _Options([0.0, *(works.cost for works in steps)], {part.mechanisms[0]: curve.tolist()})
