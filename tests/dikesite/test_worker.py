"""Runs that go through a real queue and a real worker, and what happens when those fail."""

import json
import os
import signal
from types import SimpleNamespace

import pytest
import redis
from django.db import transaction
from rq import Worker

import solver
from dikesite.worker import RunWorker
from planning.models import Membership, Role, Run, RunState, Team, User
from planning.operations.jobs.reconciler import LONGEST_SILENCE
from planning.operations.runs import cancel_run, result_of, solve_scenario
from tests.dikesite.processes import living_processes, needs_proc, still_alive
from tests.planning.adopting import adopt_document
from tests.waiting import wait_until

pytestmark = needs_proc

# Without preprocessing HiGHS is busy with this ring for long enough to be interrupted.
SLOW_CASE, SLOW = "large/segments-30", {"preprocess": "none"}
# This one has a plan at once, and no proof for a long time.
UNPROVEN = {"name": "large/segments-100", "segments": 100, "gap": 0}


@pytest.fixture
def start(transactional_db, cases):
    team = Team.objects.create(name="Water board")
    analyst = User.objects.create_user("analyst")
    Membership.objects.create(team=team, user=analyst, role=Role.ANALYST)

    def start_case(name, segments=6, **options):
        content = json.loads((cases / f"{name}.json").read_text())
        content["segments"] = content["segments"][:segments]
        scenario = adopt_document(solver.parse_document(content), team=team, by=analyst, code=name)
        return solve_scenario(scenario, by=analyst, options=solver.Options(**options))

    return start_case


def when(run, **columns):
    return wait_until(lambda: Run.objects.filter(pk=run.pk, **columns).first(), seconds=180)


def solving(run, queue, attempt=1):
    """Wait for the solver's first report, and return the ids of the worker and its horse."""
    when(run, state=RunState.RUNNING, attempts=attempt, progress__has_key="phase")
    [worker] = Worker.all(queue=queue)
    [horse] = [pid for pid, parent in living_processes().items() if parent == worker.pid]
    return worker.pid, horse


def assert_one_plan(run):
    assert (run.state, run.log.count("Finished.")) == (RunState.FINISHED, 1), run.log
    assert result_of(run).works
    assert (run.bound or 0) < run.objective


def test_a_run_is_solved_through_the_queue_even_if_its_job_is_lost(
    start, queue, start_worker, cases
):
    lost = start("small-min-interval")
    queue.empty()
    heard = start("van-dantzig")
    start_worker()

    expected = json.loads((cases / "expected.json").read_text())
    for run, name in [(heard, "van-dantzig"), (lost, "small-min-interval")]:
        run = when(run, finished_at__isnull=False)
        assert (run.state, run.attempts) == (RunState.FINISHED, 1), run.log
        assert run.objective == pytest.approx(expected[name]["objective"], rel=1e-6)


def test_a_killed_horse_is_retried_twice_and_then_the_run_fails(start, queue, worker):
    run = start(SLOW_CASE, **SLOW)
    for attempt in (1, 2, 3):
        os.kill(solving(run, queue, attempt)[1], signal.SIGKILL)
    assert "was killed" in when(run, state=RunState.FAILED).error


def test_a_cancel_ends_even_a_solver_that_does_not_listen(start, queue, worker):
    run = start(SLOW_CASE, **SLOW)
    horse = solving(run, queue)[1]
    # While this holds the run's lock, the horse cannot be frozen in the middle of a write.
    with transaction.atomic():
        cancel_run(run, by=run.started_by)
        os.kill(horse, signal.SIGSTOP)
    wait_until(lambda: not still_alive([horse]))
    assert when(start("van-dantzig"), finished_at__isnull=False).status == "optimal"
    assert when(run).state == RunState.CANCELLED


def test_a_time_limit_keeps_the_best_plan_though_the_queue_is_emptied(start, queue, worker):
    run = start(**UNPROVEN, time_limit=3)
    solving(run, queue)
    queue.connection.delete(*queue.connection.keys("rq:*"))
    run = when(run, finished_at__isnull=False)
    assert (run.status, run.attempts) == ("feasible", 1), run.log
    assert_one_plan(run)
    assert when(start("van-dantzig"), finished_at__isnull=False).status == "optimal"


def test_a_cancel_keeps_the_best_plan_and_frees_the_worker(start, queue, worker):
    run = start(**UNPROVEN)
    horse = solving(run, queue)[1]
    wait_until(lambda: when(run).progress.get("objective"))
    cancel_run(run, by=run.started_by)
    wait_until(lambda: not still_alive([horse]))
    run = when(run)
    assert (run.state, run.status) == (RunState.CANCELLED, "feasible"), run.log
    assert result_of(run).works


def test_a_shutdown_hands_the_run_back(start, queue, worker):
    run = start(SLOW_CASE, **SLOW)
    processes = solving(run, queue)
    worker.ask_to_stop()
    wait_until(lambda: not still_alive(processes))
    assert (when(run).state, when(run).attempts) == (RunState.QUEUED, 0)


def test_a_run_gets_one_result_though_first_its_horse_and_then_its_worker_is_killed(
    start, queue, worker, start_worker
):
    run = start(**UNPROVEN, time_limit=3)
    os.kill(solving(run, queue)[1], signal.SIGKILL)
    processes = solving(run, queue, attempt=2)
    os.kill(processes[0], signal.SIGKILL)
    wait_until(lambda: not still_alive(processes))
    # Spares the test the half minute of silence.
    Run.objects.update(heartbeat_at=run.created_at - LONGEST_SILENCE)
    start_worker()
    run = when(run, finished_at__isnull=False)
    assert_one_plan(run)
    assert run.attempts == 3
    assert "was killed" in run.log
    assert "signs of life" in run.log


def test_an_idle_worker_keeps_trying_a_lost_queue_every_second(queue, monkeypatch):
    failures, pauses = [redis.ConnectionError()] * 8, []

    def dequeue(*_, **__):
        if failures:
            raise failures.pop()

    worker = RunWorker(queue)
    monkeypatch.setattr(worker, "run_maintenance_tasks", lambda: None)
    monkeypatch.setattr(worker.queue_class, "dequeue_any", dequeue)
    monkeypatch.setattr("rq.worker.base.time", SimpleNamespace(sleep=pauses.append))
    worker.dequeue_job_and_maintain_ttl(1)
    assert pauses == [1] * 8
