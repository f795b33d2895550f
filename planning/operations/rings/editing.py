"""Changing a ring and what belongs to it. Each edit counts as a revision of the ring."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from uuid import uuid4

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from planning.models import (
    ClimateOutlook,
    DikeRing,
    EconomicOutlook,
    Measure,
    Override,
    Segment,
    SegmentClimate,
    User,
    limits,
)
from planning.operations.audit.revisions import Edit, claim, write
from planning.operations.rings import reliability
from planning.operations.teams.permissions import require_editor
from planning.parameters.names import with_new_names, works_with_new_names


@transaction.atomic
def create_ring(ring: DikeRing, *, by: User) -> None:
    require_editor(by, ring.team_id)
    _save_ring(ring, by, "")


@transaction.atomic
def update_ring(
    ring: DikeRing, *, by: User, reason: str, renamed: Mapping[str, str] | None = None
) -> None:
    """`renamed` has the new name of mechanisms, by their old one."""
    require_editor(by, ring.team_id)
    claim(ring, reason)
    reliability.follow_mechanisms(ring, renamed or {}, by, reason)
    _save_ring(ring, by, reason)


@transaction.atomic
def update_segments(ring: DikeRing, segments: Edit[Segment], *, by: User, reason: str) -> None:
    """New segments come last. A removed one takes its measures and overrides with it."""
    _revise(ring, by, reason)
    if added := sum(not segment.pk for segment in segments.saved):
        limits.check_segment_count(ring.segments.count() + added - len(segments.removed))
    for segment in segments.removed:
        _release(ring, segment, by, reason)
    last = max(ring.segments.values_list("position", flat=True), default=0)
    for position, segment in enumerate((s for s in segments.saved if not s.pk), start=last + 1):
        segment.ring, segment.position = ring, segment.position or position
    follow_renames(ring, segments.saved, by, reason)
    for segment in segments.saved:
        reliability.carry_designs(segment)
    _free_names(segments.saved)
    write(segments, by=by, reason=reason)
    _require_a_segment(ring.segments.all())
    reliability.require_coherent(ring, segments.saved)


@transaction.atomic
def update_segment(segment: Segment, measures: Edit[Measure], *, by: User, reason: str) -> None:
    update_segments(segment.ring, Edit([segment]), by=by, reason=reason)
    if added := sum(not measure.pk for measure in measures.saved):
        limits.check_measure_count(segment.measures.count() + added - len(measures.removed))
    for measure in measures.saved:
        measure.segment = segment
    _free_names(measures.saved)
    write(measures, by=by, reason=reason)
    reliability.require_curve_for_measures(segment)


@transaction.atomic
def update_outlook(
    outlook: ClimateOutlook | EconomicOutlook,
    climates: Sequence[SegmentClimate] = (),
    *,
    by: User,
    reason: str,
) -> None:
    """Add or change an outlook. A segment for which it changes nothing keeps no row."""
    _revise(outlook.ring, by, reason)
    write(Edit([outlook]), by=by, reason=reason)
    filled, emptied = [], []
    for climate in climates:
        climate.outlook_id = outlook.pk
        if any(getattr(climate, name) is not None for name in SegmentClimate.PARAMETERS):
            filled.append(climate)
        elif climate.pk:
            emptied.append(climate)
    write(Edit(filled, emptied), by=by, reason=reason)


def _save_ring(ring: DikeRing, by: User, reason: str) -> None:
    ring.full_clean(exclude=["sort_key"])
    ring.changed_by(by, reason).save()
    reliability.require_coherent(ring)


def _revise(ring: DikeRing, by: User, reason: str) -> None:
    require_editor(by, ring.team_id)
    claim(ring, reason)
    # The ring's own fields stay as they are, so this leaves no entry in its history.
    ring.revision += 1
    DikeRing.objects.filter(pk=ring.pk).update(revision=ring.revision)


def _references(ring: DikeRing) -> list[Override]:
    return list(Override.objects.filter(scenario__ring=ring, parameter="reference_segment"))


def _release(ring: DikeRing, segment: Segment, by: User, reason: str) -> None:
    """Remove what hangs on a segment by hand, since a cascade would record no reason."""
    segment.refresh_from_db(fields=["name"])
    _refuse_if_named(ring, segment)
    rows = [*segment.measures.all(), *segment.overrides.all(), *segment.climates.all()]
    write(Edit(removed=rows), by=by, reason=reason)


def require_removable(segment: Segment) -> None:
    _refuse_if_named(segment.ring, segment)
    _require_a_segment(segment.ring.segments.exclude(pk=segment.pk))


def _require_a_segment(left: QuerySet[Segment]) -> None:
    if not left.exists():
        raise ValidationError(_("A ring needs at least one segment."))


def _refuse_if_named(ring: DikeRing, segment: Segment) -> None:
    named = any(override.value == segment.name for override in _references(ring))
    if named or ring.reference_segment_id == segment.pk:
        message = _(
            "Segment %(segment)s is the reference segment of the ring or of a scenario. "
            "Choose another one there before you remove it."
        )
        raise ValidationError(message % {"segment": segment.name})
    for scenario in ring.scenarios.all():
        if any(segment.name in row.get("segments", ()) for row in scenario.standards):
            message = _(
                "A standard of scenario %(scenario)s names segment %(segment)s. "
                "Take it out there before you remove the segment."
            )
            raise ValidationError(message % {"segment": segment.name, "scenario": scenario})
        if any(row["segment"] == segment.name for row in scenario.committed_works):
            message = _(
                "Scenario %(scenario)s has committed works on segment %(segment)s. "
                "Take them out there before you remove the segment."
            )
            raise ValidationError(message % {"segment": segment.name, "scenario": scenario})


def follow_renames(ring: DikeRing, segments: Sequence[Segment], by: User, reason: str) -> None:
    """Scenarios name some segments, so they have to learn the new names. Before saving."""
    stored = dict(ring.segments.values_list("pk", "name"))
    names = {stored[segment.pk]: segment.name for segment in segments if segment.pk}
    for override in _references(ring):
        if (name := names.get(override.value, override.value)) != override.value:
            override.value = name
            override.changed_by(by, reason).save()
    if any(old != new for old, new in names.items()):
        for scenario in ring.scenarios.all():
            standards = with_new_names(scenario.standards, names)
            works = works_with_new_names(scenario.committed_works, names)
            if (standards, works) != (scenario.standards, scenario.committed_works):
                scenario.standards, scenario.committed_works = standards, works
                scenario.changed_by(by, reason).save()
        _rename_in_baselines(ring, names, by, reason)


def _rename_in_baselines(ring: DikeRing, names: dict[str, str], by: User, reason: str) -> None:
    # The stored row, since `ring` may hold edits that are not to be saved yet.
    stored = DikeRing.objects.get(pk=ring.pk)
    before = deepcopy((stored.known_plans, stored.section_norms))
    for plan in stored.known_plans:
        plan["works"] = works_with_new_names(plan["works"], names)
    for norm in stored.section_norms["mechanisms"] if stored.section_norms else ():
        fractions = norm["sensitive_fractions"].items()
        norm["sensitive_fractions"] = {names.get(name, name): value for name, value in fractions}
    if (stored.known_plans, stored.section_norms) != before:
        stored.changed_by(by, reason).save()
        ring.refresh_from_db(fields=["known_plans", "section_norms", "revision"])


def _free_names(rows: Sequence[Segment | Measure]) -> None:
    """Let two rows swap names, which the database would refuse half-way."""
    for row in rows:
        if row.pk:
            type(row).objects.filter(pk=row.pk).update(name=uuid4().hex)
