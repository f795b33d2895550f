"""The life of a study: split into parts for the workers, and ended once by the last of them."""

import logging
from typing import Any

from django.core.exceptions import ValidationError
from django.db import OperationalError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.models import Run, RunState, Scenario, Study, StudyPart, StudyWithdrawal, User
from planning.operations import audit, jobs
from planning.operations.audit import hash_chain
from planning.operations.jobs.attempts import Attempt, JobError, logged, move
from planning.operations.teams.permissions import require_editor
from planning.studies import kinds
from planning.studies.kind import Json, Pace, Subject

logger = logging.getLogger(__name__)


def require_plan(run: Run) -> None:
    if not run.has_final_plan:
        raise ValidationError(_("Only the plan of a finished run can be tested."), code="no_plan")


@transaction.atomic
def start_study(run: Run, kind: str, settings: Json, *, by: User) -> Study:
    """Queue a study with the settings of its form. The same one under way is not started twice."""
    require_editor(by, run.version.scenario.ring.team_id)
    require_plan(run)
    shares = kinds()[kind].split(Subject.of(run), settings)
    if not shares:
        raise ValidationError(_("These settings leave nothing to work out."), code="empty")
    # Two presses take turns, so that the second finds the study of the first.
    Scenario.objects.select_for_update().get(pk=run.version.scenario_id)
    if under_way := run.studies.active().filter(kind=kind, settings=settings).first():
        return under_way
    study = Study.objects.create(
        version=run.version, run=run, kind=kind, settings=settings, started_by=by
    )
    parts = [
        StudyPart(study=study, number=number, share=share, started_by=by)
        for number, share in enumerate(shares, start=1)
    ]
    jobs.enqueue(*StudyPart.objects.bulk_create(parts))
    return study


@transaction.atomic
def cancel_study(study: Study, *, by: User) -> None:
    """Raises ValidationError if it is over already."""
    require_editor(by, study.version.scenario.ring.team_id)
    jobs.cancel(study.parts.all(), by=by)
    with audit.acting(by):
        cancelled = _set_state(_locked(study.pk), RunState.CANCELLED)
    study.refresh_from_db()
    if not cancelled:
        raise ValidationError(_("This study has ended already."), code="ended")


def require_withdrawable(study: Study) -> None:
    if study.state != RunState.FINISHED:
        raise ValidationError(_("Only a finished study can be withdrawn."), code="no_plan")
    if StudyWithdrawal.objects.filter(study=study).exists():
        raise ValidationError(_("This study has been withdrawn already."), code="ended")


@transaction.atomic
def withdraw_study(study: Study, *, by: User, reason: str) -> StudyWithdrawal:
    """Put a reason in place of its findings, in reviews and reports. The study itself stays."""
    require_editor(by, study.version.scenario.ring.team_id)
    require_withdrawable(_locked(study.pk))
    withdrawal = StudyWithdrawal(study_id=study.pk, withdrawn_by=by, reason=reason.strip())
    withdrawal.full_clean()
    withdrawal.save()
    study.refresh_from_db()
    return withdrawal


def fraction_done(study: Study) -> float:
    parts = study.parts.values_list("state", "progress")
    done = [1 if state == RunState.FINISHED else said.get("done", 0) for state, said in parts]
    return float(sum(done) / len(done))


def compute_part(part: StudyPart, attempt: Attempt) -> dict[str, Any]:
    """What a worker does with one part."""
    study = part.study
    pace = Pace(lambda done: attempt.report({"done": done}), attempt.should_stop)
    result = kinds()[study.kind].compute(Subject.of(study.run), study.settings, part.share, pace)
    return {"result": result}


def follow_part(part: StudyPart) -> None:
    """Runs in the transaction that changed the part's state.

    Parts that end together take turns at the study's lock, so exactly one finds all finished.
    """
    if part.state in (RunState.QUEUED, RunState.CANCELLED):
        return
    study = _locked(part.study_id)
    if not study.is_active:
        return
    if part.state == RunState.FAILED:
        _fail(study, part.error)
    elif study.parts.exclude(state=RunState.FINISHED).exists():
        _set_state(study, RunState.RUNNING)
    else:
        _combine(study)


def _locked(pk: int) -> Study:
    return Study.objects.select_for_update().defer("settings", "result").get(pk=pk)


def _combine(study: Study) -> None:
    results = [part.result or {} for part in study.parts.order_by("number")]
    try:
        with transaction.atomic():
            result = kinds()[study.kind].combine(Subject.of(study.run), study.settings, results)
            versions = jobs.library_versions()
            _set_state(study, RunState.FINISHED, result=result, library_versions=versions)
    except JobError as error:
        _fail(study, str(error))
    except OperationalError:
        raise  # No fault of the study: its last part is tried again.
    except Exception as error:
        logger.exception("%s failed.", study)
        _fail(study, f"{type(error).__name__}: {error}")


def _fail(study: Study, cause: str) -> None:
    _set_state(study, RunState.FAILED, error=cause)
    # A locked part is waiting for the study's lock, so waiting for it would never end.
    free = study.parts.active().select_for_update(skip_locked=True)
    others = StudyPart.objects.filter(pk__in=list(free.values_list("pk", flat=True)))
    move(others, RunState.CANCELLED, finished_at=timezone.now(), log=logged("The study failed."))


def _set_state(study: Study, state: RunState, **columns: Any) -> bool:
    """Of a locked study. One that has ended stays as it is."""
    if not study.is_active or study.state == state:
        return False
    if state != RunState.RUNNING:
        columns["finished_at"] = timezone.now()
    Study._base_manager.filter(pk=study.pk).update(state=state, **columns)
    audit.note(study, "state", study.state, state.value)
    hash_chain.record(study)
    return True
