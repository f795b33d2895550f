"""A ring's own dikes as a document, without the designs that take most of the time to read."""

from copy import copy

from django.db.models import prefetch_related_objects

import solver
from planning.models import DikeRing, DiscountSchedule, Discretization, Scenario, Segment
from planning.operations.documents import build_document, presets
from planning.operations.scenarios.main import main_scenario


def assessed_document(ring: DikeRing, *, designs_of: Segment | None = None) -> solver.Document:
    """In the years of the main scenario, without its outlooks and overrides.

    Raises ValidationError for a ring that the solver would refuse.
    """
    bare = DikeRing.objects.select_related("reference_segment").get(pk=ring.pk)
    prefetch_related_objects([bare], "segments__measures")
    for segment in bare.segments.all():
        if segment != designs_of:
            segment.designs = []
    if main := main_scenario(ring):
        scenario = copy(main)
        # Without an id it has no overrides.
        scenario.pk = scenario.climate_outlook = scenario.economic_outlook = None
        scenario.committed_works = []
    else:
        scenario = Scenario(
            discretization=Discretization(year_offsets=list(solver.default_years(0))),
            discount_schedule=DiscountSchedule(rates=presets.rates_of(presets.DEFAULT_SCHEDULE)),
        )
    scenario.ring = bare
    return build_document(scenario, prefetched=True)
