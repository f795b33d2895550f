"""The standard that a picture of the dike draws across its segments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.translation import gettext as _

import solver
from planning.files.baselines import SectionNorms
from planning.models import DikeRing, Standard
from planning.operations.standards.assessments import Reading, readings, trajectories_of
from planning.operations.standards.register import Register, Span
from planning.presentation.verdicts import span_text
from planning.standards import LIMIT


@dataclass(frozen=True)
class Yardstick:
    """Probabilities per year. `shares` are by segment and mechanism, where they are known."""

    limits: Sequence[solver.Limit]
    source: str = ""
    shares: Mapping[str, Mapping[str, float]] | None = None

    @cached_property
    def standards(self) -> dict[str, float]:
        """By segment: the strictest that holds for it."""
        loosest_first = sorted(self.limits, key=lambda one: -one.max_probability)
        return {name: one.max_probability for one in loosest_first for name in one.segments}

    def limit(self, segment: solver.Segment, mechanism: str) -> float | None:
        if self.shares:
            return self.shares[segment.name].get(mechanism)
        return self.standards.get(segment.name)

    @property
    def explanation(self) -> str:
        if not self.standards:
            return _("No standard is known for this ring, so nothing is required here.")
        periods = [1 / limit for limit in self.standards.values()]
        sentence = _(
            "Each segment is set against the whole standard of %(limit)s a year (%(source)s). "
            "Meeting that is not enough, since probabilities add up."
        )
        if self.shares:
            sentence = _(
                "The standard is %(limit)s a year (%(source)s). Each segment is held to its share "
                "of it, as in the design by section. The standard can be met while some segments "
                "fall short."
            )
        limit = span_text(Span(min(periods), max(periods)))
        return sentence % {"limit": limit, "source": self.source}


def for_assessment(ring: DikeRing, document: solver.Document, year: int) -> Yardstick:
    """Each segment's share of the standard: as the ring shares it out, or else as is usual."""
    norms = SectionNorms.from_json(ring.section_norms) if ring.section_norms else None
    whole = _imported(norms, document) if norms else for_plan(ring, document, year)
    try:
        shares = solver.section_limits(document, norms or whole.limits)
    except solver.NotApplicableError:
        return whole
    for segment in document.segments:
        needed = {*segment.reliability_index, document.height_mechanism(segment)} - {None}
        if not needed <= shares[segment.name].keys():
            return whole
    return replace(whole, shares=shares)


def for_plan(ring: DikeRing, document: solver.Document, year: int) -> Yardstick:
    """The standard as a whole, since the cheapest plan shares it out in its own way.

    That of the law comes first, as in the verdict, if each segment's value is known.
    """
    trajectories = trajectories_of(ring)
    places = {one.name: trajectories.get(one.name, "") for one in document.segments}
    register = Register(Standard.objects.filter(regime__team=None, regime__key=LIMIT))
    legal = next(iter(register.of(ring.code, places.values()).values()), None)
    by_law = dict(readings(legal, places)) if legal else {}
    if len(by_law) == 1:
        return Yardstick(by_law.popitem()[1], _("the legal lower limit"))
    if own := _of_scenario(document, year):
        return Yardstick(own, _("set by the scenario"))
    if ring.section_norms:
        return _imported(SectionNorms.from_json(ring.section_norms), document)
    source = _("the legal lower limit, and the loosest for a segment without a trajectory")
    return Yardstick(by_law.get(Reading.LOOSEST, ()), source)


def _imported(norms: SectionNorms, document: solver.Document) -> Yardstick:
    names = tuple(segment.name for segment in document.segments)
    return Yardstick([solver.Limit(names, norms.max_probability)], _("imported with the ring"))


def _of_scenario(document: solver.Document, year: int) -> list[solver.Limit]:
    """For each stretch, those that hold in that year, or else the first to come."""
    first: dict[tuple[str, ...] | None, int] = {}
    for one in sorted(document.standards, key=lambda one: one.from_year):
        first.setdefault(one.segments, one.from_year)
    return [
        solver.Limit(tuple(s.name for s in document.segments if one.covers(s)), one.max_probability)
        for one in document.standards
        if one.from_year <= max(year, first[one.segments])
    ]
