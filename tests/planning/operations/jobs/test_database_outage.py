"""A database that goes away while a worker solves."""

from contextlib import contextmanager, suppress
from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

import solver
from dikesite import worker
from planning.models import Run, RunState
from planning.operations import jobs
from planning.operations.jobs import attempts, lifecycle, reconciler

pytestmark = pytest.mark.django_db(transaction=True)


class Outage:
    """Refuses queries once it has begun. On PostgreSQL the server also ends the connection."""

    def __init__(self):
        self.refusals_left = 0

    def begin(self, refusals):
        if connection.vendor == "postgresql":
            with suppress(OperationalError), connection.cursor() as cursor:
                cursor.execute("SELECT pg_terminate_backend(pg_backend_pid())")
        self.refusals_left = refusals

    def __call__(self, execute, *arguments):
        if self.refusals_left:
            self.refusals_left -= 1
            raise OperationalError("the database is away")
        return execute(*arguments)


@pytest.fixture
def outage(queue, monkeypatch):
    for module in (attempts, lifecycle):
        monkeypatch.setattr(module, "RECONNECT_SECONDS", 0)
    outage = Outage()
    with connection.execute_wrapper(outage):
        yield outage


@contextmanager
def as_the_solver_starts(action):
    solve = solver.solve

    def act_and_solve(*arguments, **options):
        action()
        return solve(*arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "solve", act_and_solve)
        yield


# The first is over before the solver is, and the second only while the result waits.
@pytest.mark.parametrize("refusals", [1, 50])
def test_a_solve_goes_on_and_loses_no_line_of_its_log(outage, queued_run, refusals):
    phases = set()
    document = solver.parse_document(queued_run.version.document)
    expected = solver.solve(document, on_progress=lambda progress: phases.add(progress.phase))

    with as_the_solver_starts(lambda: outage.begin(refusals)):
        jobs.perform_here(queued_run)

    assert (queued_run.state, queued_run.attempts) == (RunState.FINISHED, 1), queued_run.log
    assert queued_run.objective == pytest.approx(expected.objective)
    assert {queued_run.log.count(f"  {phase} at ") for phase in {*phases, "optimal"}} == {1}


def test_a_result_that_has_waited_too_long_is_computed_anew(outage, queued_run, monkeypatch):
    monkeypatch.setattr(lifecycle, "DELIVER_SECONDS", 0)
    with as_the_solver_starts(lambda: outage.begin(1000)), pytest.raises(OperationalError):
        jobs.perform_here(queued_run)
    outage.refusals_left = 0
    connection.close()
    reconciler.abandon(Run.objects.get().worker, "It gave up.")
    jobs.perform_here(queued_run)
    assert (queued_run.status, queued_run.attempts) == ("optimal", 2)


@pytest.mark.parametrize("queue_was_away", [False, True])
def test_workers_get_time_to_give_a_sign_of_life_afterwards(
    outage, queued_run, queue, monkeypatch, queue_was_away
):
    jobs.claim(Run, queued_run.pk, "another")
    Run.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=5))
    idle = worker.RunWorker(queue, after_outage=queue_was_away)
    idle.register_birth()
    if not queue_was_away:
        outage.begin(1)
    idle.run_maintenance_tasks()
    idle.run_maintenance_tasks()
    assert Run.objects.get().state == RunState.RUNNING

    monkeypatch.setattr(worker, "CATCH_UP_SECONDS", 0)
    idle.run_maintenance_tasks()
    assert Run.objects.get().state == RunState.QUEUED
