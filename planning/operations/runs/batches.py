"""Solving many rings under one set of assumptions.

The request only lists the rings. A worker then gives each an archived scenario and an ordinary
run, so that a batch never becomes a ring's advice unless somebody unarchives that scenario.
"""

import logging
from collections.abc import Sequence
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import OperationalError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

import solver
from planning.models import (
    Batch,
    BatchEntry,
    ClimateOutlook,
    DikeRing,
    EconomicOutlook,
    RiskSampling,
    Run,
    RunState,
    Scenario,
    Team,
    User,
)
from planning.models.ring import natural_key
from planning.operations import jobs
from planning.operations.audit import Source, acting
from planning.operations.documents import build_document
from planning.operations.jobs.attempts import Attempt, JobError
from planning.operations.runs.starting import solve_scenario
from planning.operations.scenarios.versions import own_scenarios
from planning.operations.teams.permissions import require_editor

logger = logging.getLogger(__name__)

# The fields that a batch and a scenario have in common.
ASSUMPTIONS = ("start_year", "first_works_year", "discount_schedule", "discretization", "risk_rule")
OUTLOOKS: dict[str, type[ClimateOutlook | EconomicOutlook]] = {
    "climate_outlook": ClimateOutlook,
    "economic_outlook": EconomicOutlook,
}


@transaction.atomic
def start_batch(batch: Batch, rings: Sequence[DikeRing], *, by: User) -> Batch:
    """Save and queue a new batch. Its `options` are arguments of `solver.Options`."""
    require_editor(by, batch.team_id)
    if not rings:
        raise ValidationError(_("Choose at least one ring."), code="no_rings")
    if archived := [ring.code for ring in rings if ring.archived]:
        message = _("These rings are archived: %(rings)s. Bring them back, or leave them out.")
        raise ValidationError(message % {"rings": ", ".join(archived)}, code="archived")
    presets = (batch.discount_schedule, batch.discretization)
    if any(ring.team_id != batch.team_id for ring in rings) or any(
        preset.team_id not in (None, batch.team_id) for preset in presets
    ):
        raise ValidationError(_("This belongs to another team."), code="other_team")
    batch.started_by = by
    batch.save()
    BatchEntry.objects.bulk_create(BatchEntry(batch=batch, ring=ring) for ring in rings)
    jobs.enqueue(batch)
    return batch


@transaction.atomic
def gather_runs(name: str, runs: Sequence[Run], *, by: User) -> Batch:
    """A batch of runs that exist already, all under the assumptions of the first."""
    first = runs[0].version.scenario
    batch = Batch.objects.create(
        team=first.ring.team,
        name=name,
        started_by=by,
        state=RunState.FINISHED,
        finished_at=timezone.now(),
        result={"runs": len(runs)},
        **{field: getattr(first, field) for field in ASSUMPTIONS},
    )
    BatchEntry.objects.bulk_create(
        BatchEntry(batch=batch, ring=run.version.scenario.ring, run=run) for run in runs
    )
    return batch


@transaction.atomic
def cancel_batch(batch: Batch, *, by: User) -> None:
    """Stop what is waiting or solving. The plans that are finished stay."""
    require_editor(by, batch.team_id)
    # The batch first: after this no run can be added that the next line would miss.
    stopped = jobs.cancel(Batch.objects.filter(pk=batch.pk), by=by)
    stopped += jobs.cancel(Run.objects.filter(batch_entries__batch=batch), by=by)
    batch.refresh_from_db()
    if not stopped:
        raise ValidationError(_("This batch has ended already."), code="ended")


def outlook_names(team: Team, field: str) -> list[str]:
    outlooks = OUTLOOKS[field].objects.filter(ring__team=team, ring__archived=False)
    names = outlooks.values_list("name", flat=True)
    return sorted(names.order_by("name").distinct(), key=natural_key)


def rings_without(team: Team, rings: Sequence[DikeRing], field: str, name: str) -> list[DikeRing]:
    outlooks = OUTLOOKS[field].objects.filter(ring__team=team, name=name)
    having = set(outlooks.values_list("ring", flat=True))
    return [ring for ring in rings if ring.pk not in having]


def start_runs(batch: Batch, attempt: Attempt) -> dict[str, Any]:
    """The batch's job. A second attempt goes on where the first stopped."""
    waiting = batch.entries.filter(run=None, error="").select_related("ring")
    with acting(batch.started_by, str(batch), Source.WORKER):
        for entry in list(waiting):
            if attempt.should_stop():
                break
            try:
                _start_run(batch, entry, attempt)
            except PermissionDenied as error:
                raise JobError(str(error)) from error
            except OperationalError:
                raise  # No fault of the ring: the job is tried again.
            except ValidationError as error:
                waiting.filter(pk=entry.pk).update(error=" ".join(error.messages))
            except Exception as error:
                logger.exception("%s failed.", entry)
                waiting.filter(pk=entry.pk).update(error=f"{type(error).__name__}: {error}")
    return {"result": {"runs": batch.entries.exclude(run=None).count()}}


def _start_run(batch: Batch, entry: BatchEntry, attempt: Attempt) -> None:
    own = own_scenarios(entry.ring).order_by("archived", "pk").first()
    scenario = Scenario(
        ring=entry.ring,
        name=str(batch),
        description=_("Made for a batch. Unarchive it to make it one of the ring's scenarios."),
        archived=True,
        created_by=batch.started_by,
        # It belongs with the way in which the ring's figures were computed.
        risk_sampling=own.risk_sampling if own else RiskSampling.MID_YEAR,
        **{field: getattr(batch, field) for field in ASSUMPTIONS},
    )
    for field, model in OUTLOOKS.items():
        if name := getattr(batch, field):
            setattr(scenario, field, model.objects.filter(ring=entry.ring, name=name).first())
            if getattr(scenario, field) is None:
                entry.missing_outlooks.append(name)
    # Checked outside the transaction, which also leaves SQLite's one lock to others for a moment.
    build_document(scenario)
    with transaction.atomic():
        if attempt.lock():
            scenario.save()
            options = solver.Options(**batch.options)
            entry.run = solve_scenario(
                scenario, by=batch.started_by, options=options, message=str(batch)
            )
            entry.save(update_fields=["run", "missing_outlooks"])
