from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection

from planning.models import Change, ImmutableError, Study, StudyPart
from planning.operations import jobs
from planning.operations.audit import hash_chain
from planning.operations.jobs import reconciler
from planning.operations.jobs.attempts import JobError
from planning.operations.runs import start_run
from planning.studies import kinds, lifecycle
from tests.planning.studies.starting import carry_out, perform_parts, start
from tests.waiting import wait_until


@pytest.fixture
def study(run, analyst):
    return start(run, "waiting", analyst, years="2")


def states(study):
    return list(study.parts.order_by("number").values_list("state", flat=True))


def trail(study):
    changes = Change.objects.filter(kind="study", object_id=study.pk, field="state")
    return list(changes.order_by("pk").values_list("new", flat=True))


def test_the_result_is_combined_once_whichever_part_ends_last(study, run):
    first, *others = study.parts.order_by("number")
    for part in reversed(others):
        jobs.perform_here(part)
    study.refresh_from_db()
    assert (study.state, study.result) == ("running", None)
    assert lifecycle.fraction_done(study) == pytest.approx(2 / 3)
    jobs.perform_here(first)
    perform_parts(study)
    assert trail(study) == ["running", "finished"]
    assert study.result == carry_out(run, "waiting", years="2").result


def test_two_workers_share_a_study(run, analyst, start_worker):
    study = start(run, "waiting", analyst, years="12")
    start_worker(), start_worker()
    wait_until(lambda: not Study.objects.active().exists(), seconds=300)
    assert trail(study) == ["running", "finished"]
    assert set(study.parts.values_list("attempts", flat=True)) == {1}


def test_a_waiting_run_takes_the_turn_of_a_part(study, version, analyst, queue):
    run, part = start_run(version, by=analyst, reuse=False), study.parts.last()
    jobs.give_way_or_perform("planning.studypart", part.pk)
    run.refresh_from_db()
    assert (run.state, states(study)) == ("finished", ["queued"] * 3)
    (bell,) = queue.jobs
    bell.func(*bell.args)
    assert states(study).count("finished") == 1


def test_a_second_press_leads_to_the_study_under_way(study, run, analyst):
    assert start(run, "waiting", analyst, years="2") == study
    assert start(run, "waiting", analyst, years="3") != study


def test_only_editors_start_a_study_and_only_of_a_plan(run, viewer, analyst):
    with pytest.raises(PermissionDenied):
        start(run, "waiting", viewer)
    with pytest.raises(ValidationError, match="finished run"):
        lifecycle.start_study(
            start_run(run.version, by=analyst, reuse=False), "waiting", {}, by=analyst
        )


def test_a_cancelled_study_stops_its_parts_and_gets_no_result(study, analyst):
    jobs.perform_here(study.parts.get(number=1))
    lifecycle.cancel_study(study, by=analyst)
    perform_parts(study)
    assert (study.state, study.result) == ("cancelled", None)
    assert states(study) == ["finished", "cancelled", "cancelled"]
    with pytest.raises(ValidationError, match="ended already"):
        lifecycle.cancel_study(study, by=analyst)


@pytest.mark.parametrize(
    ("step", "left"),
    [("compute", ["failed", "cancelled", "cancelled"]), ("combine", ["finished"] * 3)],
)
def test_a_failure_ends_the_study_with_its_cause(study, step, left, monkeypatch, client, viewer):
    def fail(*_):
        raise JobError("The sea is too high.")

    monkeypatch.setitem(kinds(), "waiting", replace(kinds()["waiting"], **{step: fail}))
    perform_parts(study)
    assert (study.state, states(study)) == ("failed", left)
    client.force_login(viewer)
    assert "The sea is too high." in client.get(study.get_absolute_url()).text


def test_a_part_that_keeps_killing_its_worker_fails_the_study(study):
    for _ in range(reconciler.MAX_ATTEMPTS):
        jobs.claim(StudyPart, study.parts.get(number=2).pk, "doomed")
        reconciler.abandon("doomed", "Out of memory.")
    study.refresh_from_db()
    assert (study.state, study.error) == ("failed", "Out of memory. Gave up after 3 attempts.")


def test_a_finished_study_cannot_be_changed_and_tampering_shows(study):
    perform_parts(study)
    rows = Study.objects.all()
    for change in (study.save, study.delete, rows.delete, lambda: rows.update(kind="robust")):
        with pytest.raises(ImmutableError):
            change()
    hash_chain.verify()
    with connection.cursor() as cursor:
        cursor.execute("UPDATE planning_study SET result = '{}'")
    with pytest.raises(hash_chain.BrokenChainError, match="altered: result"):
        hash_chain.verify()
