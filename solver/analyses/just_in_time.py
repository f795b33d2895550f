"""The usual practice: raise a dike when it is about to miss its standard, for a design life."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from solver.document.curves import flood_probability, heightening_cost, yearly_samples
from solver.document.schema import Document, Segment
from solver.messages import Message, gettext_noop
from solver.pricing.broken_rules import TOLERANCE
from solver.pricing.plans import PlanError, lay_out
from solver.result import Works

DESIGN_LIFE_YEARS = 50


@dataclass(frozen=True)
class Limit:
    """A standard for some segments, whose probabilities combine as those of the ring do."""

    segments: tuple[str, ...]
    max_probability: float


def first_year_missed(
    document: Document, works: Iterable[Works], limits: Sequence[Limit], from_year: int = 0
) -> int | None:
    """The first year at whose sample a limit is passed. None if all hold until the horizon."""
    plan = lay_out(document, works)
    probability = plan.probability(yearly_samples(document))
    years = np.arange(document.start_year, document.end_year)
    missed = np.zeros(len(years), dtype=bool)
    for limit in limits:
        rows = [segment.name in limit.segments for segment in document.segments]
        missed |= plan.ring_probability(probability[:, rows]) > limit.max_probability * (
            1 + TOLERANCE
        )
    return next(map(int, years[missed & (years >= from_year)]), None)


def just_in_time(
    document: Document,
    limits: Sequence[Limit],
    from_year: int,
    design_life_years: int = DESIGN_LIFE_YEARS,
) -> tuple[Works, ...]:
    """Works on the document's grid, so that their cost compares with that of an optimal plan.

    Segments that fail independently get equal shares of their limit. Budgets are ignored, as the
    practice ignores them. Raises `PlanError` where heightening cannot keep a limit, and for a
    ring with reliability indices, several mechanisms or committed works.
    """
    if not document.heights_only:
        template = gettext_noop(
            "Raising just in time plans heights against one mechanism, and this ring has "
            "reliability indices or several mechanisms."
        )
        raise PlanError([Message(template)])
    if document.committed_works:
        template = gettext_noop("Raising just in time cannot take committed works into account.")
        raise PlanError([Message(template)])
    independent = document.failure_mechanisms[0].rule == "independent"
    works: list[Works] = []
    for limit in limits:
        sharing = len(limit.segments) if independent else 1
        share = limit.max_probability / sharing
        for segment in document.segments:
            if segment.name in limit.segments:
                works += _raisings(document, segment, share, from_year, design_life_years)
    return lay_out(document, works).works


def _raisings(
    document: Document, segment: Segment, limit: float, from_year: int, life_years: int
) -> tuple[Works, ...]:
    missed_in = {
        height: _missed_in(document, segment, height, limit, from_year)
        for height in document.heights_of(segment)
    }
    required = tuple(m.name for m in segment.measures if m.required_by_heightening)

    @cache
    def onward(height: float, earliest: int, due: int) -> tuple[Works, ...] | None:
        """None at a dead end, which a cost table or the minimum interval may lead to."""
        if due >= document.end_year:
            return ()
        year = max((y for y in document.grid.years if earliest <= y <= due), default=None)
        if year is None:
            return None
        # The lowest height that lasts a design life comes first, then those that last longest.
        for higher in sorted(missed_in, key=lambda h: (-min(missed_in[h], year + life_years), h)):
            if higher > height and heightening_cost(segment, height, higher) is not None:
                later = onward(higher, year + max(1, segment.min_interval_years), missed_in[higher])
                if later is not None:
                    measures = () if height else required
                    return (Works(segment.name, year, height, higher, measures), *later)
        return None

    lasts_until = max(missed_in.values())
    if lasts_until < document.end_year:
        template = gettext_noop(
            "Even at its greatest height, segment %(segment)s passes 1/%(period)s in %(year)s."
        )
        period = float(round(1 / limit))
        raise PlanError([Message(template, segment=segment.name, period=period, year=lasts_until)])
    first_due = min(missed_in[0], segment.renew_by_year or document.end_year)
    works = onward(0.0, document.first_works_year or document.start_year, first_due)
    if works is None:
        template = gettext_noop("The rules and steps of segment %(segment)s allow no timely works.")
        raise PlanError([Message(template, segment=segment.name)])
    return works


def _missed_in(
    document: Document, segment: Segment, height_cm: float, limit: float, from_year: int
) -> int:
    """The year in which the segment passes the limit at this height, or else the horizon's end."""
    measures = [m for m in segment.measures if m.required_by_heightening and height_cm > 0]
    effective_cm = np.array(height_cm + sum(measure.equivalent_cm for measure in measures))
    probability = flood_probability(
        segment, document.start_year, yearly_samples(document), effective_cm
    )
    probability = probability * np.prod([measure.probability_factor for measure in measures])
    years = np.arange(document.start_year, document.end_year)
    missed = (probability > limit * (1 + TOLERANCE)) & (years >= from_year)
    return next(map(int, years[missed]), document.end_year)
