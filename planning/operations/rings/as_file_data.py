"""A stored ring as a file holds it: the way back of `importing`."""

from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db.models import F

import solver
from planning.files.baselines import KnownPlan, SectionNorms
from planning.files.contents import (
    ClimateOutlookData,
    EconomicOutlookData,
    RingData,
    SegmentClimateData,
)
from planning.models import DikeRing, DiscountSchedule, Discretization, Scenario
from planning.operations.documents import build_document, presets


def ring_data(ring: DikeRing) -> RingData:
    """Raises ValidationError for a ring that the solver would refuse."""
    climates = [
        ClimateOutlookData(
            outlook.name,
            tuple(
                SegmentClimateData(
                    row.segment.name, row.initial_probability, row.alpha, row.rise_cm_per_year
                )
                for row in outlook.segments.all()
            ),
            outlook.damage_factor,
            outlook.extra_growth,
        )
        for outlook in ring.climate_outlooks.prefetch_related("segments__segment")
    ]
    economies = [EconomicOutlookData(one.name, one.growth) for one in ring.economic_outlooks.all()]
    return RingData(
        ring.code,
        ring.name,
        _own_document(ring),
        tuple(climates),
        tuple(economies),
        ring.source,
        trajectories=dict(ring.segments.exclude(trajectory="").values_list("name", "trajectory")),
        known_plans=tuple(map(KnownPlan.from_json, ring.known_plans)),
        section_norms=SectionNorms.from_json(ring.section_norms) if ring.section_norms else None,
    )


def _own_document(ring: DikeRing) -> solver.Document:
    """The ring's figures, under the assumptions of its main scenario, or the next that suits."""
    chosen_first = F("chosen_as_main").asc(nulls_last=True)
    for scenario in ring.scenarios.order_by("archived", chosen_first, "pk"):
        # Without an id it has no overrides.
        scenario.pk = scenario.climate_outlook = scenario.economic_outlook = None
        with suppress(ValidationError):
            return build_document(scenario)
    # Unsaved, since a download must write nothing.
    grid = Discretization(year_offsets=list(solver.default_years(0)))
    schedule = DiscountSchedule(rates=presets.rates_of(presets.DEFAULT_SCHEDULE))
    return build_document(Scenario(ring=ring, discretization=grid, discount_schedule=schedule))
