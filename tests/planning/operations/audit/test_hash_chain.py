import io
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from planning.models import Change, Link, Run, ScenarioVersion
from planning.operations import jobs
from planning.operations.audit import hash_chain
from planning.operations.reviews import decisions
from planning.operations.runs import cancel_run, solving


def verify(*arguments):
    output = io.StringIO()
    call_command("verify_audit", *arguments, stdout=output)
    return output.getvalue()


def fault(*arguments):
    with pytest.raises(CommandError) as raised:
        verify(*arguments)
    assert raised.value.returncode == 1
    return str(raised.value)


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


@pytest.fixture
def review(run, analyst, reviewer):
    """The chain: a version, its run, the submission and the approval."""
    review = decisions.submit(run, by=analyst)
    decisions.approve(review, by=reviewer, comment="Één vraag: goed.")
    return review


def test_versions_results_and_decisions_are_chained_once_each(review, solve_now):
    assert solve_now(review.version.scenario).reused_from == review.run
    hash_chain.record(review.run)
    kinds = ["scenarioversion", "run", "decision", "decision", "run"]
    assert list(Link.objects.values_list("kind", flat=True)) == kinds
    assert f"Head: {Link.objects.last().sha256}" in verify()


def test_the_plan_that_a_cancelled_run_keeps_is_chained(queued_run, analyst, monkeypatch):
    def solve_and_cancel(run, attempt, solve=solving.solve_run):
        outcome = solve(run, attempt)
        cancel_run(run, by=analyst)
        return outcome

    monkeypatch.setattr(solving, "solve_run", solve_and_cancel)
    jobs.perform_here(queued_run)
    assert (queued_run.state, Link.objects.last().kind) == ("cancelled", "run")
    assert "intact" in verify()


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        (
            "UPDATE planning_scenarioversion SET document = '{}'",
            "Version {version} (link 1) was altered: document.",
        ),
        ("UPDATE planning_run SET objective = 1", "Run {run} (link 2) was altered: objective."),
        ("UPDATE planning_run SET result = '[]'", "Run {run} (link 2) was altered: result."),
        ("UPDATE planning_decision SET comment = 'x'", "(link 3) was altered: comment."),
        ("DELETE FROM planning_decision WHERE kind = 'approve'", "(link 4) is missing."),
        ("DELETE FROM planning_link WHERE position = 2", "Link 2 is missing."),
        ("DELETE FROM planning_link WHERE position > 1", "Run {run} is not in the chain."),
        (
            "UPDATE planning_link SET digests = '{}' WHERE position = 2",
            "Link 2, which seals Run {run}, was altered.",
        ),
        (
            "UPDATE planning_review SET state = 'withdrawn', approved_at = NULL",
            "no decision gave it the state withdrawn",
        ),
        ("UPDATE planning_review SET approved_at = '2001-01-01 12:00'", "altered: approved_at"),
        ("UPDATE planning_review SET submitted_at = '2001-01-01 12:00'", "altered: submitted_at"),
        (
            "UPDATE planning_review SET submitted_by_id = (SELECT max(id) FROM planning_user)",
            "altered: submitted_by",
        ),
    ],
)
def test_tampering_by_sql_is_named(review, statement, named):
    sql(statement)
    assert named.format(version=review.version_id, run=review.run_id) in fault()


def test_a_link_that_is_sealed_anew_does_not_fit_the_next(review):
    link = Link.objects.first()
    link.at = link.at.replace(year=2000)
    Link._base_manager.filter(pk=1).update(at=link.at, sha256=hash_chain.seal(link))
    assert "Link 1, which seals Version" in fault()


def test_only_a_kept_head_shows_that_the_end_was_cut_off(run):
    first, head = Link.objects.values_list("sha256", flat=True)
    sql("DELETE FROM planning_link WHERE position = 2")
    Run.objects.all().delete()
    assert "intact" in verify("--head", first)
    assert "cut short" in fault("--head", head)


def test_chain_and_trail_survive_a_dump_and_load(transactional_db, review, tmp_path):
    before, lines, dump = verify(), Change.objects.count(), str(tmp_path / "dump.json")
    call_command("dumpdata", "planning", output=dump, verbosity=0)
    call_command("flush", interactive=False, inhibit_post_migrate=True)
    call_command("loaddata", dump, verbosity=0)
    assert (verify(), Change.objects.count()) == (before, lines)


def test_appends_from_many_connections_form_one_chain(transactional_db, scenario, analyst):
    writers = 4
    start = threading.Barrier(writers)

    def append(first):
        try:
            start.wait()
            for number in range(first, 20, writers):
                ScenarioVersion.objects.create(
                    scenario=scenario,
                    number=number,
                    document={},
                    choices={},
                    message="m",
                    author=analyst,
                )
        finally:
            connection.close()

    with ThreadPoolExecutor(writers) as pool:
        list(pool.map(append, range(writers)))
    assert "Records checked: 20." in verify()
