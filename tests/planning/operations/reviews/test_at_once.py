"""Two people or workers at the same moment, each on a database connection of their own."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection

from planning.models import DikeRing, Review, Run, Scenario
from planning.operations import jobs
from planning.operations.audit import hash_chain
from planning.operations.audit.revisions import StaleError
from planning.operations.reviews import decisions
from planning.operations.rings.editing import update_ring
from planning.operations.scenarios.versions import save_version

pytestmark = pytest.mark.django_db(transaction=True)


def at_once(*acts):
    """Each act's refusal, or None where it went through. Any other error fails the test."""
    start = Barrier(len(acts))

    def perform(act):
        try:
            connection.ensure_connection()
            start.wait()
            act()
        except (ValidationError, PermissionDenied) as refusal:
            return refusal
        finally:
            connection.close()
        return None

    with ThreadPoolExecutor(len(acts)) as pool:
        return list(pool.map(perform, acts))


def deciding(act, review, user):
    own_copy = Review.objects.get(pk=review.pk)
    return lambda: act(own_copy, by=user)


def test_of_two_saves_of_a_ring_one_is_refused(ring, analyst, manager):
    def saving(user):
        own_copy = DikeRing.objects.get(pk=ring.pk)
        own_copy.name = user.username
        return lambda: update_ring(own_copy, by=user, reason="Renamed")

    first, second = at_once(saving(analyst), saving(manager))
    assert {type(first), type(second)} == {StaleError, type(None)}
    assert DikeRing.objects.get().name == ("manager" if first else "analyst")


def test_two_saves_of_a_version_make_one(scenario, analyst):
    def save():
        save_version(Scenario.objects.get(), by=analyst, message="First figures")

    assert at_once(save, save).count(None) == 1
    assert scenario.versions.get().number == 1


@pytest.mark.parametrize("needed", [1, 2])
def test_two_approvals_put_a_plan_in_force_once(
    needed, team, change, review, reviewer, second_reviewer
):
    change(team, None, required_approvals=needed)
    acts = [deciding(decisions.approve, review, user) for user in (reviewer, second_reviewer)]
    assert at_once(*acts).count(None) == len(decisions.approvers(review)) == needed
    assert Review.objects.in_force().get() == review
    assert review.decisions.filter(new_state="approved").count() == 1
    hash_chain.verify()


def test_a_double_click_is_one_approval(two_approvals, review, reviewer):
    acts = [deciding(decisions.approve, review, reviewer) for _ in range(2)]
    assert at_once(*acts).count(None) == 1
    assert Review.objects.get().is_open


def test_of_two_plans_approved_at_once_one_supersedes_the_other(
    review, next_review, reviewer, second_reviewer
):
    rival = deciding(decisions.approve, next_review(), second_reviewer)
    assert at_once(deciding(decisions.approve, review, reviewer), rival) == [None, None]
    earlier = Review.objects.get(state="superseded")
    assert earlier.superseded_at == Review.objects.in_force().get().approved_at


def test_of_approve_and_withdraw_one_wins(review, analyst, reviewer):
    refusals = at_once(
        deciding(decisions.approve, review, reviewer), deciding(decisions.withdraw, review, analyst)
    )
    assert refusals.count(None) == 1
    winner = "withdrawn" if refusals[0] else "approved"
    assert Review.objects.get().state == winner
    assert [one.new_state for one in review.decisions.all()] == ["submitted", winner]


def test_two_workers_solve_a_run_once(queued_run):
    def work():
        jobs.perform("planning.run", queued_run.pk)

    at_once(work, work)
    run = Run.objects.get()
    assert (run.status, run.attempts, run.log.count("Finished.")) == ("optimal", 1, 1)


def test_of_two_approvals_against_one_baseline_the_second_is_refused(
    review, next_review, reviewer, second_reviewer
):
    approve = partial(decisions.approve, baseline=decisions.NO_BASELINE)
    acts = deciding(approve, review, reviewer), deciding(approve, next_review(), second_reviewer)
    assert [refusal.code for refusal in at_once(*acts) if refusal] == ["other_baseline"]
    assert Review.objects.open().count() == Review.objects.in_force().count() == 1
