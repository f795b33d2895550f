from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.db.models import ProtectedError
from django.urls import reverse
from django.utils import timezone

from planning.models import Comment, Decision, ImmutableError, Link, Review, RingShare, Run
from planning.operations import jobs
from planning.operations.audit import hash_chain
from planning.operations.reviews import decisions
from planning.operations.runs import start_run
from planning.operations.runs.reproduction import reproduce


def test_a_newer_approval_supersedes_the_plan_in_force(review, next_review, reviewer):
    decisions.approve(review, by=reviewer)
    newer = next_review()
    assert Review.objects.in_force().get() == review
    decisions.approve(newer, by=reviewer)
    review.refresh_from_db()
    assert (review.state, newer.state) == ("superseded", "approved")
    assert [one.kind for one in review.decisions.all()] == ["submit", "approve", "supersede"]
    instant = timedelta(microseconds=1)
    assert not Review.objects.in_force(review.approved_at - instant).exists()
    assert Review.objects.in_force(newer.approved_at - instant).get() == review
    assert Review.objects.in_force(newer.approved_at).get() == newer
    assert Link.objects.filter(kind="decision").count() == Decision.objects.count() == 5
    hash_chain.verify()


def test_the_database_refuses_a_second_plan_in_force(review, next_review, reviewer):
    decisions.approve(review, by=reviewer)
    newer = next_review()
    newer.take_force(timezone.now())
    with pytest.raises(IntegrityError), transaction.atomic():
        newer.save()


def test_two_approvals_take_two_people(two_approvals, review, reviewer, second_reviewer):
    decisions.approve(review, by=reviewer)
    with pytest.raises(PermissionDenied, match="already"):
        decisions.approve(review, by=reviewer)
    assert review.is_open
    assert (list(decisions.inbox(reviewer)), list(decisions.inbox(second_reviewer))) == (
        [],
        [review],
    )
    decisions.approve(review, by=second_reviewer)
    assert review.state == "approved"


@pytest.mark.parametrize(("then", "now"), [(2, 1), (1, 2)])
def test_the_stricter_rule_holds_for_an_open_review(
    then, now, team, run, analyst, reviewer, manager, change
):
    change(team, manager, required_approvals=then)
    review = decisions.submit(run, by=analyst)
    change(team, manager, required_approvals=now)
    decisions.approve(review, by=reviewer)
    assert review.is_open


@pytest.mark.parametrize("role", ["manager", "superuser"])
def test_submitter_cannot_approve(run, role, request):
    user = request.getfixturevalue(role)
    with pytest.raises(PermissionDenied, match="You submitted"):
        decisions.approve(decisions.submit(run, by=user), by=user)


@pytest.mark.parametrize("role", ["viewer", "outsider"])
def test_viewers_and_a_team_that_shares_the_ring_only_read(review, other_team, role, request):
    RingShare.objects.create(ring=review.ring, team=other_team)
    user = request.getfixturevalue(role)
    assert Review.objects.visible_to(user).get() == review
    assert not decisions.inbox(user).exists()
    for act in (decisions.approve, decisions.send_back, decisions.withdraw):
        with pytest.raises(PermissionDenied):
            act(review, by=user, comment="No")
    with pytest.raises(PermissionDenied):
        decisions.comment(review, by=user, text="No")
    with pytest.raises(PermissionDenied):
        decisions.submit(review.run, by=user)


def test_sending_back_needs_a_comment_and_ends_the_review(review, reviewer, analyst):
    with pytest.raises(ValidationError, match="what must change"):
        decisions.send_back(review, by=reviewer, comment=" \n")
    decisions.send_back(review, by=reviewer, comment="Use the new survey")
    with pytest.raises(ValidationError, match="Sent back"):
        decisions.approve(review, by=reviewer)
    assert decisions.submit(review.run, by=analyst) != review


def test_a_plan_is_submitted_once_and_in_force_it_stays(review, analyst, reviewer):
    with pytest.raises(ValidationError, match="in review already"):
        decisions.submit(review.run, by=analyst)
    decisions.approve(review, by=reviewer)
    with pytest.raises(ValidationError, match="in force already"):
        decisions.submit(review.run, by=analyst)
    with pytest.raises(ValidationError, match="ended"):
        decisions.withdraw(review, by=analyst)


def test_only_a_run_with_a_plan_can_be_submitted(queued_run, adopt, solve_now, analyst):
    for run in (queued_run, solve_now(adopt("small-infeasible"))):
        with pytest.raises(ValidationError, match="with a plan"):
            decisions.submit(run, by=analyst)


def test_what_was_submitted_cannot_be_edited_or_deleted(review, reviewer, analyst):
    remark = decisions.comment(review, by=reviewer, text="Why 2040?")
    run = review.run
    attempts = [run.save, lambda: Run.objects.update(objective=1)]
    for row in (review, review.decisions.get(), remark, review.version):
        rows = type(row).objects.all()
        attempts += [row.save, row.delete, rows.delete, rows.update]
    for attempt in attempts:
        with pytest.raises(ImmutableError):
            attempt()
    for owner in (run, run.version.scenario, review.ring, review.ring.team, analyst, reviewer):
        with pytest.raises(ProtectedError):
            owner.delete()
    assert Comment.objects.get() == remark


def test_the_admin_shows_a_review_and_changes_nothing(review, client, superuser):
    client.force_login(superuser)
    page, deletion = (
        reverse(f"admin:planning_review_{action}", args=[review.pk])
        for action in ("change", "delete")
    )
    assert "For the programme" in client.get(page).text
    assert client.post(page, {"state": "approved"}).status_code == 403
    assert client.post(deletion, {"post": "yes"}).status_code == 403


def test_a_reproduction_is_not_submitted_and_does_not_stand_in_for_a_solve(run, analyst):
    repeat = reproduce(run, by=analyst).repeat
    assert start_run(run.version, by=analyst).reused_from == run
    jobs.perform_here(repeat)
    with pytest.raises(ValidationError, match="only checks an earlier one"):
        decisions.submit(repeat, by=analyst)
