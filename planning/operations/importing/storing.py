"""Storing the rings of some files in a team: all of them, or nothing."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from planning.files.contents import Reading, ReadSettings
from planning.models import (
    ClimateOutlook,
    DikeRing,
    EconomicOutlook,
    MainScenario,
    Measure,
    Scenario,
    Segment,
    SegmentClimate,
    Team,
    User,
)
from planning.operations import audit
from planning.operations.audit import sealing
from planning.operations.audit.revisions import StaleError
from planning.operations.documents import presets
from planning.operations.importing.assumptions import assumptions_of
from planning.operations.importing.if_exists import IfExists
from planning.operations.importing.plan import (
    ImportPlan,
    RingPlan,
    plan_import,
    stored_rings,
)
from planning.operations.scenarios.from_document import scenario_choices
from planning.operations.teams.permissions import require_editor

# Each after the rows that it refers to.
CHILDREN = (Segment, Measure, ClimateOutlook, SegmentClimate, EconomicOutlook)


@dataclass(frozen=True)
class Delivery:
    """Files that have been read, and how."""

    names: Sequence[str]
    settings: ReadSettings
    reading: Reading
    if_exists: IfExists = IfExists.REPLACE

    @property
    def states_assumptions(self) -> bool:
        """A scenario document states them, and so does whoever fills in a setting."""
        settings = self.settings
        rates = (settings.discount_rate, settings.tool.investment_rate)
        chosen = (settings.start_year, *rates, settings.max_height_cm)
        documents = all(data.complete for data in self.reading.rings)
        return documents or any(value is not None for value in chosen)


def preview(delivery: Delivery, team: Team, *, by: User | None) -> ImportPlan:
    """`by` is None for a command, whose user holds the keys of the database anyway."""
    if by:
        require_editor(by, team.pk)
    return plan_import(
        delivery.reading,
        team,
        with_scenarios=delivery.states_assumptions,
        if_exists=delivery.if_exists,
    )


@transaction.atomic
def import_rings(
    delivery: Delivery, team: Team, *, by: User | None, previewed: str | None = None
) -> ImportPlan:
    """Raises FileError, or StaleError if `previewed` is no longer the plan's fingerprint."""
    # Imports take turns by the team's row, and wait for edits by the rings' rows.
    Team.objects.select_for_update(no_key=True).get(pk=team.pk)
    list(stored_rings(team, delivery.reading).select_for_update().values_list("pk"))
    plan = preview(delivery, team, by=by)
    if previewed is not None and previewed != plan.fingerprint:
        message = _(
            "Nothing is imported yet: the rings have changed since your preview. "
            "This is what the import would do now."
        )
        raise StaleError(message, code="stale")
    if not plan.changes_anything:
        return plan
    reason = ", ".join(delivery.names)
    with audit.acting(by, reason, audit.Source.IMPORT), sealing.together():
        _write([*plan.added, *plan.changed], by, reason)
        _add_scenarios(plan, by, reason)
    return plan


def _write(plans: Sequence[RingPlan], by: User | None, reason: str) -> None:
    audit.save_all([plan.ring for plan in plans if plan.is_new], by=by, reason=reason)
    for model in CHILDREN:
        rows = [row for plan in plans for row in plan.rows.saved[model]]
        audit.save_all(rows, by=by, reason=reason)
    revised = []
    for plan in plans:
        ring, reference = plan.ring, plan.reference
        moved = ring.reference_segment_id != (reference and reference.pk)
        if moved or (plan.rows.saved[DikeRing] and not plan.is_new):
            ring.reference_segment = reference
            ring.save()
        elif plan.rows and not plan.is_new:
            revised.append(ring.pk)
    # Their own fields stay as they are, so this leaves no entry in their history.
    DikeRing.objects.filter(pk__in=revised).update(revision=F("revision") + 1)
    # Last, since a ring may have had one of them as its reference segment.
    for plan in plans:
        for row in plan.rows.removed:
            row.delete()


def _add_scenarios(plan: ImportPlan, by: User | None, reason: str) -> None:
    wanting = [one for one in plan.rings if one.scenario_name]
    if wanting:
        presets.install()
    choices: dict[str, dict[str, Any]] = {}
    scenarios = []
    for one in wanting:
        content = assumptions_of(one.data.document)
        # The rings of one file mostly share their grid and schedule, which are looked up once.
        key = json.dumps(content)
        if key not in choices:
            choices[key] = scenario_choices(content, team=plan.team, by=by)
        scenarios.append(
            Scenario(ring=one.ring, name=one.scenario_name, created_by=by, **choices[key])
        )
    audit.save_all(scenarios, by=by, reason=reason)
    mains = [scenario for one, scenario in zip(wanting, scenarios, strict=True) if one.becomes_main]
    _make_main(mains, by, reason)


def _make_main(scenarios: Sequence[Scenario], by: User | None, reason: str) -> None:
    earlier = MainScenario.objects.filter(ring__in=[scenario.ring_id for scenario in scenarios])
    by_ring = {choice.ring_id: choice for choice in earlier}
    choices = [by_ring.get(one.ring_id) or MainScenario(ring=one.ring) for one in scenarios]
    for choice, scenario in zip(choices, scenarios, strict=True):
        choice.scenario = scenario
    audit.save_all(choices, by=by, reason=reason)
