"""A ring as it stood at some moment, rebuilt from the history. Never save these rows."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Max

from planning.models import (
    ClimateOutlook,
    DikeRing,
    EconomicOutlook,
    Measure,
    Override,
    Review,
    Scenario,
    ScenarioVersion,
    Segment,
    SegmentClimate,
)
from planning.operations.audit.trail import Row


@dataclass(frozen=True)
class PastRing:
    ring: DikeRing
    segments: list[Segment]
    measures: list[Measure]
    outlooks: list[ClimateOutlook | EconomicOutlook]
    climates: list[SegmentClimate]
    scenarios: list[Scenario]
    overrides: list[Override]
    # By the id of the scenario.
    latest_versions: dict[int, ScenarioVersion]
    plan_in_force: Review | None


def ring_as_of(ring: DikeRing, moment: datetime) -> PastRing | None:
    """None if the ring did not exist yet. The rows point at each other, not at today's."""
    if not (found := _rows(DikeRing, moment, id=ring.pk)):
        return None
    past = found[ring.pk]
    segments = _rows(Segment, moment, ring_id=ring.pk)
    outlooks = _rows(ClimateOutlook, moment, ring_id=ring.pk)
    economies = _rows(EconomicOutlook, moment, ring_id=ring.pk)
    scenarios = _rows(Scenario, moment, ring_id=ring.pk)
    of_segments = {"segment_id__in": Segment.history.filter(ring_id=ring.pk).values("id")}
    measures = _rows(Measure, moment, **of_segments).values()
    climates = _rows(SegmentClimate, moment, **of_segments).values()
    overrides = _rows(Override, moment, scenario_id__in=list(scenarios)).values()

    past.reference_segment = segments.get(past.reference_segment_id or 0)
    versions = ScenarioVersion.objects.filter(scenario__ring=ring, created_at__lte=moment)
    latest = versions.order_by().values("scenario").annotate(last=Max("pk")).values("last")
    return PastRing(
        ring=past,
        segments=sorted(segments.values(), key=lambda segment: (segment.position, segment.pk)),
        measures=_attached(measures, segments),
        outlooks=[*outlooks.values(), *economies.values()],
        climates=_attached(climates, segments),
        scenarios=list(scenarios.values()),
        overrides=_attached(overrides, segments),
        latest_versions={
            version.scenario_id: version
            for version in versions.filter(pk__in=latest).defer("document", "choices")
        },
        plan_in_force=Review.objects.filter(ring=ring).in_force(moment).for_lists().first(),
    )


def _rows(model: type[Row], moment: datetime, **belonging: Any) -> dict[int, Row]:
    # By id, not by date as simple-history's `as_of` does: a dump rounds dates, and makes ties.
    records = model.history.filter(history_date__lte=moment, **belonging)
    latest = records.order_by().values("id").annotate(last=Max("history_id")).values("last")
    standing = model.history.filter(history_id__in=latest).exclude(history_type="-")
    columns = [field.attname for field in model._meta.fields]
    return {values["id"]: model(**values) for values in standing.order_by("id").values(*columns)}


def _attached(rows: Any, segments: dict[int, Segment]) -> list[Any]:
    """The rows with the segments of that moment, which may since have been renamed or removed."""
    standing = [row for row in rows if row.segment_id is None or row.segment_id in segments]
    for row in standing:
        row.segment = segments.get(row.segment_id)
    return standing
