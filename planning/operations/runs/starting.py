"""Starting and cancelling runs. `solving` holds what the worker does with one."""

from dataclasses import asdict

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

import solver
from planning.models import Run, RunState, Scenario, ScenarioVersion, User
from planning.operations import jobs
from planning.operations.documents import document_of
from planning.operations.jobs.attempts import log_line
from planning.operations.runs.solving import result_columns
from planning.operations.scenarios.versions import current_version
from planning.operations.teams.permissions import require_editor

# A plan that a time limit cut short may be bettered by another try.
CONCLUSIVE = ("optimal", "infeasible")


@transaction.atomic
def solve_scenario(
    scenario: Scenario, *, by: User, options: solver.Options | None = None, message: str = ""
) -> Run:
    """Solve the scenario as it stands, saving a version first if its inputs have moved on."""
    return start_run(current_version(scenario, by=by, message=message), by=by, options=options)


@transaction.atomic
def start_run(
    version: ScenarioVersion, *, by: User, options: solver.Options | None = None, reuse: bool = True
) -> Run:
    """Queue a run. Unless `reuse` is off, nothing is solved twice.

    The same request while it is under way gives that run. A document that was solved before with
    the same options gives a run that is finished at once, and whose `reused_from` says so.
    """
    require_editor(by, version.scenario.ring.team_id)
    options = options or solver.Options()
    run = Run(version=version, started_by=by, options=_stored(options))
    try:
        solver.check_options(document_of(version), options)
    except solver.NotApplicableError as error:
        raise ValidationError(error.reason.render(_), code="not_applicable") from error
    if reuse:
        # Two presses of Solve take turns, so that the second finds the run of the first.
        Scenario.objects.select_for_update().get(pk=version.scenario_id)
        same = version.runs.active().filter(options=run.options, reproduces=None)
        if under_way := same.first():
            return under_way
        if earlier := _solved_before(run):
            return _reuse(earlier, run)
    run.save()
    jobs.enqueue(run)
    return run


def cancel_run(run: Run, *, by: User) -> None:
    """Stop a run that is waiting or solving. Raises ValidationError if it is over already."""
    require_editor(by, run.version.scenario.ring.team_id)
    cancelled = jobs.cancel(Run.objects.filter(pk=run.pk), by=by)
    run.refresh_from_db()
    if not cancelled:
        raise ValidationError(_("This run has ended already."), code="ended")


def result_of(run: Run) -> solver.Result | None:
    return solver.Result.from_json(run.result) if run.result else None


def _stored(options: solver.Options) -> dict[str, object]:
    if options.write_model:
        raise ValueError("A run writes no model file. Use `manage.py solve --write-model`.")
    return {name: value for name, value in asdict(options).items() if name != "write_model"}


def _solved_before(run: Run) -> Run | None:
    # Within the ring, so that whoever sees this run may also see the one that it points to.
    return Run.objects.filter(
        version__scenario__ring=run.version.scenario.ring_id,
        version__sha256=run.version.sha256,
        options=run.options,
        library_versions=jobs.library_versions(),
        state=RunState.FINISHED,
        status__in=CONCLUSIVE,
        reused_from=None,
    ).first()


def _reuse(earlier: Run, run: Run) -> Run:
    result = solver.Result.from_json(earlier.result or {})
    for name, value in result_columns(document_of(run.version), result).items():
        setattr(run, name, value)
    run.state = RunState.FINISHED
    run.reused_from = earlier
    run.library_versions = earlier.library_versions
    run.started_at = run.finished_at = timezone.now()
    run.log = log_line(f"Reused the result of run {earlier.pk}: same document, same options.")
    run.save()
    return run
