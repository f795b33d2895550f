"""A ring's parameters as one scenario sees them: its outlooks applied, then its overrides."""

from copy import copy
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from planning.models import (
    DikeRing,
    Override,
    ProbabilityKind,
    Scenario,
    Segment,
    SegmentClimate,
)
from planning.models.catalogue import as_stored
from planning.models.override import OF_RING, parameter_field
from planning.models.segment import COST_FIELDS, PROBABILITY_FIELDS

CURVE_PARAMETERS = {
    name
    for fields in (*PROBABILITY_FIELDS.values(), *COST_FIELDS.values())
    for name in fields.values()
}


@dataclass(frozen=True)
class Inputs:
    """Changed copies of a ring and its segments. They are for reading: never save them."""

    ring: DikeRing
    segments: list[Segment]
    reference_segment: str | None


def resolve(scenario: Scenario, *, prefetched: bool = False) -> Inputs:
    """Raises ValidationError where an outlook or an override would have no effect.

    The ring is read afresh, unless it was `prefetched` with its segments and their measures.
    """
    if prefetched:
        ring, stored = copy(scenario.ring), scenario.ring.segments.all()
    else:
        ring = DikeRing.objects.select_related("reference_segment").get(pk=scenario.ring_id)
        stored = ring.segments.prefetch_related("measures")
    segments = {segment.pk: copy(segment) for segment in stored}
    reference = ring.reference_segment.name if ring.reference_segment else None
    overrides = list(scenario.overrides.all()) if scenario.pk else []
    climates = list(scenario.climate_outlook.segments.all()) if scenario.climate_outlook else []

    if scenario.economic_outlook:
        ring.damage_growth = scenario.economic_outlook.growth
    if scenario.climate_outlook:
        ring.damage_initial *= scenario.climate_outlook.damage_factor
        ring.damage_growth += scenario.climate_outlook.extra_growth
    for climate in climates:
        for name in SegmentClimate.PARAMETERS:
            if (value := getattr(climate, name)) is not None:
                setattr(segments[climate.segment_id], name, value)

    for override in sorted(overrides, key=lambda override: override.segment_id is not None):
        if override.parameter == "reference_segment":
            reference = override.value
        elif override.parameter in OF_RING:
            setattr(ring, override.parameter, override.value)
        else:
            for segment in _targets(override, segments):
                setattr(segment, override.parameter, as_stored(override, "value"))

    if faults := [*_idle_climates(climates, segments), *_idle_overrides(overrides, segments)]:
        raise ValidationError(faults)
    return Inputs(ring, list(segments.values()), reference)


def _targets(override: Override, segments: dict[int, Segment]) -> list[Segment]:
    return [segments[override.segment_id]] if override.segment_id else list(segments.values())


def _uses(segment: Segment, parameter: str) -> bool:
    return (
        parameter in PROBABILITY_FIELDS[segment.probability_kind].values()
        or parameter in COST_FIELDS[segment.cost_kind].values()
    )


def _idle_climates(climates: list[SegmentClimate], segments: dict[int, Segment]) -> list[str]:
    messages: dict[str, str] = {
        ProbabilityKind.TABLE: _(
            "Segment %(segment)s has a probability table, which no climate outlook can change."
        ),
        ProbabilityKind.NONE: _(
            "Segment %(segment)s has no height curve for a climate outlook to change."
        ),
    }
    changed = (segments[climate.segment_id] for climate in climates)
    return [
        messages[segment.probability_kind] % {"segment": segment}
        for segment in changed
        if segment.probability_kind in messages
    ]


def _idle_overrides(overrides: list[Override], segments: dict[int, Segment]) -> list[str]:
    message = _(
        "The override of %(parameter)s has no effect, since the chosen kind of curve does not "
        "use it. Remove the override, or choose another kind."
    )
    return [
        message % {"parameter": parameter_field(override.parameter).verbose_name}
        for override in overrides
        if override.parameter in CURVE_PARAMETERS
        and not any(_uses(segment, override.parameter) for segment in _targets(override, segments))
    ]
