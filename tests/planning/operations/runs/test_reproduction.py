"""Solving an old version again."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from pytest_django.asserts import assertContains

from planning.models import Reproduction
from planning.operations import jobs
from planning.operations.runs import cancel_run
from planning.operations.runs.advice import latest_plans
from planning.operations.runs.reproduction import LibraryChange, Verdict, agreement, reproduce


@pytest.fixture
def reproduction(run, analyst):
    reproduction = reproduce(run, by=analyst)
    jobs.perform_here(reproduction.repeat)
    return reproduction


def test_the_old_inputs_are_really_solved_again(client, run, ring, analyst):
    ring.damage_initial *= 10
    ring.save()
    client.force_login(analyst)
    page = client.post(reverse("run-reproduce", args=[run.pk]), follow=True)
    assertContains(page, "Waiting for a worker")
    reproduction = Reproduction.objects.get()
    assert reproduce(run, by=analyst) == reproduction

    jobs.perform_here(reproduction.repeat)
    assert (reproduction.repeat.reused_from, reproduction.repeat.attempts) == (None, 1)
    assertContains(client.get(reproduction.get_absolute_url()), "the same works, at the same cost")
    assertContains(client.get(run.get_absolute_url()), "Agrees")


@pytest.mark.parametrize(
    ("status", "factor", "bound_factor", "other_works", "verdict"),
    [
        ("optimal", 1 + 1e-12, 1, False, Verdict.AGREES),
        ("optimal", 1 + 1e-7, 1, False, Verdict.DIFFERS),
        ("optimal", 1 + 1e-7, 1, True, Verdict.EQUALLY_GOOD),
        ("optimal", 1.01, 1, True, Verdict.DIFFERS),
        ("feasible", 1.01, 0.9, True, Verdict.UNDECIDED),
        ("feasible", 0.99, 0.9, True, Verdict.DIFFERS),
        ("feasible", 1.02, 1.01, True, Verdict.DIFFERS),
    ],
)
def test_the_verdict_weighs_cost_works_and_proof(
    reproduction, status, factor, bound_factor, other_works, verdict
):
    result = reproduction.original.result
    result["status"] = status
    result["objective"] *= factor
    result["bound"] *= bound_factor
    result["works"][0]["year"] += other_works
    found = agreement(reproduction)
    assert found.verdict == verdict
    assert len(found.works_only_then) == len(found.works_only_now) == other_works


def test_finding_no_plan_twice_agrees(adopt, solve_now, analyst):
    reproduction = reproduce(solve_now(adopt("small-infeasible")), by=analyst)
    jobs.perform_here(reproduction.repeat)
    assert agreement(reproduction).verdict == Verdict.AGREES


def test_libraries_that_differ_are_named(run, analyst, monkeypatch):
    then = run.library_versions
    for module in (jobs, jobs.lifecycle):
        monkeypatch.setattr(module, "library_versions", lambda: {**then, "highspy": "99"})
    reproduction = reproduce(run, by=analyst)
    jobs.perform_here(reproduction.repeat)
    assert agreement(reproduction).libraries == (LibraryChange("highspy", then["highspy"], "99"),)


def test_a_cancelled_try_has_no_verdict_and_cannot_be_reproduced(run, analyst):
    reproduction = reproduce(run, by=analyst)
    cancel_run(reproduction.repeat, by=analyst)
    assert agreement(reproduction).verdict == Verdict.NO_RESULT
    with pytest.raises(ValidationError, match="Only a finished run"):
        reproduce(reproduction.repeat, by=analyst)


def test_a_reproduction_is_not_taken_for_the_latest_plan(reproduction, run):
    assert latest_plans(run.version.runs.all()) == [run.pk]


def test_viewers_read_a_reproduction_and_outsiders_do_not(client, reproduction, viewer, outsider):
    with pytest.raises(PermissionDenied):
        reproduce(reproduction.original, by=viewer)
    for user, status in [(viewer, 200), (outsider, 404)]:
        client.force_login(user)
        assert client.get(reproduction.get_absolute_url()).status_code == status
