"""Runs and their jobs, within one process. `tests/dikesite/test_worker.py` has real workers."""

import json
import logging
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

import solver
from planning.models import Run, RunState
from planning.operations import jobs
from planning.operations.jobs import reconciler
from planning.operations.jobs.attempts import Attempt
from planning.operations.runs import cancel_run, result_of, solve_scenario, start_run


def fall_silent(run):
    Run.objects.filter(pk=run.pk).update(heartbeat_at=timezone.now() - timedelta(minutes=5))


def test_a_run_keeps_the_result_its_headlines_and_its_provenance(adopt, solve_now, cases, caplog):
    caplog.set_level(logging.INFO, "planning")
    run = solve_now(adopt("small-min-interval"))

    expected = json.loads((cases / "expected.json").read_text())["small-min-interval"]
    result = result_of(run)
    assert (run.state, run.status, run.attempts) == (RunState.FINISHED, "optimal", 1)
    assert run.objective == result.objective == pytest.approx(expected["objective"], rel=1e-6)
    assert run.bound == pytest.approx(run.objective, rel=1e-6)
    assert run.first_works_year == min(works.year for works in result.works)
    assert 0 < run.optimal_standard < 1
    assert run.library_versions.keys() >= {"solver", "highspy", "pyomo"}
    assert "Finished" in run.log
    assert f"Run {run.pk}: Finished" in caplog.text


def test_rules_that_no_plan_meets_are_a_result_and_no_failure(adopt, solve_now):
    run = solve_now(adopt("small-infeasible"))
    assert (run.state, run.status, run.objective) == (RunState.FINISHED, "infeasible", None)
    assert result_of(run).reason


def test_a_model_that_does_not_apply_is_refused_before_anything_is_saved(scenario, solve_now):
    with pytest.raises(ValidationError, match="Model A is for one segment"):
        solve_now(scenario, options=solver.Options(model="a"))
    assert not scenario.versions.exists()


def test_a_queued_model_that_does_not_apply_fails_with_the_reason(queued_run):
    Run.objects.update(options=queued_run.options | {"model": "a"})
    jobs.perform_here(queued_run)
    assert queued_run.state == RunState.FAILED
    assert "segment" in queued_run.error
    assert "Error" not in queued_run.error


def test_a_crash_of_the_solver_fails_the_run_with_its_cause(queued_run, monkeypatch):
    monkeypatch.setattr(solver, "solve", lambda *args, **kwargs: 1 / 0)
    jobs.perform_here(queued_run)
    assert queued_run.state == RunState.FAILED
    assert "ZeroDivisionError" in queued_run.error


def test_the_same_document_and_options_reuse_the_result(run, analyst):
    again = solve_scenario(run.version.scenario, by=analyst)
    assert (again.state, again.reused_from) == (RunState.FINISHED, run)
    assert (again.result, again.objective) == (run.result, run.objective)
    assert start_run(run.version, by=analyst).reused_from == run


def test_other_options_or_a_wish_to_reproduce_solve_anew(run, analyst):
    assert start_run(run.version, by=analyst, options=solver.Options(gap=0.01)).is_active
    assert start_run(run.version, by=analyst, reuse=False).is_active


@pytest.mark.parametrize("change", [{"status": "feasible"}, {"library_versions": {"solver": "0"}}])
def test_a_plan_cut_short_or_of_other_libraries_is_not_reused(run, analyst, change):
    Run.objects.update(**change)
    assert start_run(run.version, by=analyst).is_active


def test_pressing_solve_twice_gives_one_run(queued_run, analyst):
    assert solve_scenario(queued_run.version.scenario, by=analyst) == queued_run


@pytest.mark.parametrize("role", ["viewer", "reviewer", "outsider"])
def test_only_editors_start_and_cancel_runs(queued_run, role, request):
    user = request.getfixturevalue(role)
    with pytest.raises(PermissionDenied):
        start_run(queued_run.version, by=user)
    with pytest.raises(PermissionDenied):
        cancel_run(queued_run, by=user)


def test_a_cancelled_run_is_not_solved(queued_run, analyst):
    cancel_run(queued_run, by=analyst)
    jobs.perform_here(queued_run)
    assert (queued_run.state, queued_run.attempts) == (RunState.CANCELLED, 0)
    assert "Cancelled by analyst" in queued_run.log


def test_a_finished_run_cannot_be_cancelled(run, analyst):
    with pytest.raises(ValidationError, match="ended already"):
        cancel_run(run, by=analyst)
    assert run.state == RunState.FINISHED


def test_a_cancel_stops_the_solver_and_keeps_its_best_plan(queued_run, analyst, monkeypatch):
    solve, answers = solver.solve, []

    def cancel_half_way(document, options, *, on_progress, should_stop):
        cancel_run(queued_run, by=analyst)
        answers.append(should_stop())
        return solve(document, options)

    monkeypatch.setattr(solver, "solve", cancel_half_way)
    jobs.perform_here(queued_run)
    assert answers == [True]
    assert queued_run.state == RunState.CANCELLED
    assert result_of(queued_run).works
    assert start_run(queued_run.version, by=analyst).reused_from is None


def test_one_worker_gets_a_run(queued_run):
    assert jobs.claim(Run, queued_run.pk, "first") == queued_run
    assert jobs.claim(Run, queued_run.pk, "second") is None


def test_a_worker_that_was_given_up_on_cannot_write(queued_run, queue):
    late = Attempt(jobs.claim(Run, queued_run.pk, "slow"))
    fall_silent(queued_run)
    reconciler.reconcile()
    jobs.claim(Run, queued_run.pk, "next")
    assert late.should_stop()
    assert not late.end(RunState.FINISHED, "Finished.", result={})


def test_a_run_whose_workers_fall_silent_is_retried_twice_and_then_fails(queued_run, queue):
    states = []
    for _ in range(3):
        jobs.claim(Run, queued_run.pk, "doomed")
        fall_silent(queued_run)
        reconciler.reconcile()
        queued_run.refresh_from_db()
        states.append(queued_run.state)
    assert states == [RunState.QUEUED, RunState.QUEUED, RunState.FAILED]
    assert "signs of life" in queued_run.error


def test_a_heartbeat_keeps_a_run_with_its_worker(queued_run, queue):
    jobs.claim(Run, queued_run.pk, "alive")
    fall_silent(queued_run)
    assert jobs.beat("alive")
    assert not jobs.beat("idle")
    reconciler.reconcile()
    assert Run.objects.get().state == RunState.RUNNING


def test_a_shutdown_costs_no_attempt(queued_run):
    jobs.claim(Run, queued_run.pk, "leaving")
    reconciler.hand_back("leaving")
    queued_run.refresh_from_db()
    assert (queued_run.state, queued_run.attempts) == (RunState.QUEUED, 0)


def test_the_queue_hears_of_a_run_on_commit_and_gets_its_id_alone(
    scenario, analyst, queue, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        run = solve_scenario(scenario, by=analyst)
        assert queue.count == 0
    assert [list(job.args) for job in queue.jobs] == [["planning.run", run.pk]]


def test_a_lost_job_is_queued_again_once(queued_run, queue):
    reconciler.reconcile()
    reconciler.reconcile()
    assert queue.count == 1


def test_a_run_waits_while_the_queue_is_down(
    scenario, analyst, settings, tmp_path, django_capture_on_commit_callbacks, caplog
):
    caplog.set_level(logging.INFO, "planning")
    settings.RQ_QUEUES = {"default": {"URL": f"unix://{tmp_path}/none"}}
    with django_capture_on_commit_callbacks(execute=True):
        run = solve_scenario(scenario, by=analyst)
    assert Run.objects.get().state == RunState.QUEUED
    assert f"Run {run.pk} waits" in caplog.text
