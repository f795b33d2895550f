"""Who had a hand in a version, and so may not approve it.

A change counts until an approved plan has held it. The clock therefore starts when that plan's
version was saved, not when it was approved: what changed in between has had no second look.
"""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet

from planning.models import (
    ClimateOutlook,
    DikeRing,
    DiscountSchedule,
    Discretization,
    EconomicOutlook,
    Measure,
    Override,
    Review,
    Scenario,
    ScenarioVersion,
    Segment,
    SegmentClimate,
)
from planning.models.audited import Audited
from planning.models.preset import Preset
from planning.operations.documents import presets

# For each choice of a scenario: the rows that it draws on, and their column that names the choice.
CHOSEN: tuple[tuple[str, type[Audited], str], ...] = (
    ("discretization", Discretization, "id"),
    ("discount_schedule", DiscountSchedule, "id"),
    ("investment_schedule", DiscountSchedule, "id"),
    ("climate_outlook", ClimateOutlook, "id"),
    ("climate_outlook", SegmentClimate, "outlook_id"),
    ("economic_outlook", EconomicOutlook, "id"),
)
# The history credits a shipped preset to whoever happened to need it first.
INSTALLED = Q(
    history_type="+",
    team_id=None,
    name__in=(presets.DEFAULT_GRID, presets.FINE_GRID, *presets.SCHEDULES),
)


def contributors(version: ScenarioVersion) -> set[int]:
    """The ids of all who changed what went into the version since the last approved plan."""
    ring_id = version.scenario.ring_id
    saved = ScenarioVersion.objects.filter(scenario__ring=ring_id).defer("document")
    versions = {one.pk: one for one in saved}
    reviews = Review.objects.filter(ring=ring_id, version__lte=version.pk).exclude(approved_at=None)
    approved = [versions[pk] for pk in reviews.values_list("version", flat=True)]
    seen = {one.pk for plan in approved for one in _lineage(plan, versions)}
    unseen = [one for one in _lineage(version, versions) if one.pk not in seen]

    edits = [*_ring_edits(ring_id, _period(approved, version)), *_choice_edits(version, approved)]
    for scenario_id in {one.scenario_id for one in unseen}:
        earlier = [versions[pk] for pk in seen if versions[pk].scenario_id == scenario_id]
        # Of a scenario that was branched from, only the edits up to the branch count.
        period = _period(earlier, next(one for one in unseen if one.scenario_id == scenario_id))
        edits.append(Scenario.history.filter(period, id=scenario_id))
        edits.append(Override.history.filter(period, scenario_id=scenario_id))

    first, *rest = (rows.order_by().values_list("history_user_id", flat=True) for rows in edits)
    editors = {user for user in first.union(*rest) if user is not None}
    return editors | {one.author_id for one in (version, *unseen)}


def _lineage(
    version: ScenarioVersion, versions: dict[int, ScenarioVersion]
) -> Iterator[ScenarioVersion]:
    """The version and its ancestors, newest first."""
    one: ScenarioVersion | None = version
    while one:
        yield one
        one = versions.get(one.parent_id or 0)


def _period(earlier: list[ScenarioVersion], version: ScenarioVersion) -> Q:
    """From the last of the earlier versions, if there are any, up to this one."""
    start: datetime | None = max((one.created_at for one in earlier), default=None)
    until = Q(history_date__lte=version.created_at)
    return until & Q(history_date__gt=start) if start else until


def _ring_edits(ring_id: int, period: Q) -> Iterator[QuerySet[Any]]:
    # By way of the history, since a segment or an outlook may have been deleted since.
    segments = Segment.history.filter(ring_id=ring_id).values("id")
    yield DikeRing.history.filter(period, id=ring_id)
    for model in (Segment, ClimateOutlook, EconomicOutlook):
        yield model.history.filter(period, ring_id=ring_id)
    for child in (Measure, SegmentClimate):
        yield child.history.filter(period, segment_id__in=segments)


def _choice_edits(
    version: ScenarioVersion, approved: list[ScenarioVersion]
) -> Iterator[QuerySet[Any]]:
    for choice, model, column in CHOSEN:
        if pk := _chosen(version, choice):
            earlier = [plan for plan in approved if _chosen(plan, choice) == pk]
            edits = model.history.filter(_period(earlier, version), **{column: pk})
            yield edits.exclude(INSTALLED) if issubclass(model, Preset) else edits


def _chosen(version: ScenarioVersion, choice: str) -> int | None:
    return (version.choices.get(choice) or {}).get("id")
