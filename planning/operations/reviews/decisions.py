"""Four eyes: submitting a plan, and deciding on it.

Who may not act gets PermissionDenied, and an act that does not fit gets ValidationError.
"""

from collections.abc import Sequence
from datetime import datetime

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.models import Comment, Decision, DecisionKind, DikeRing, Review, Run, User
from planning.models.review import ReviewQuerySet
from planning.operations.reviews import notifications
from planning.operations.reviews.contributors import contributors, new_values
from planning.operations.teams.custody import Custody, usernames
from planning.operations.teams.permissions import (
    EDITORS,
    REVIEWERS,
    may_edit,
    may_manage,
    may_review,
    require_editor,
    teams_with_role,
)

MAX_COMMENT_LENGTH = 10_000
# The baseline of a ring that has no plan in force.
NO_BASELINE = 0


@transaction.atomic
def submit(run: Run, *, by: User, comment: str = "") -> Review:
    """Ask the team's reviewers to put this run's plan in force."""
    ring = _lock(run.version.scenario.ring_id)
    require_editor(by, ring.team_id)
    comment = _cleaned(comment)
    run = Run.objects.for_lists().get(pk=run.pk)
    if obstacle := obstacle_to_submission(run):
        raise obstacle
    review = Review.objects.create(
        ring=ring,
        version=run.version,
        run=run,
        submitted_by=by,
        required_approvals=ring.team.required_approvals,
    )
    _record(review, DecisionKind.SUBMIT, "", by, comment, review.submitted_at)
    return review


@transaction.atomic
def approve(
    review: Review,
    *,
    by: User,
    comment: str = "",
    baseline: int | None = None,
    warnings: Sequence[str] = (),
) -> Decision:
    """Record an approval. The last one that is needed puts the plan in force.

    A reviewer signs for the differences from one plan: `baseline` is the id of the review that
    they saw in force, and it must still be. The plan's `warnings` stay on record with it.
    """
    _take_turn(review)
    require_approvable(review, by=by, baseline=baseline)
    comment, before, now = _cleaned(comment), review.state, timezone.now()
    if len(approvers(review)) + 1 >= review.approvals_needed:
        if earlier := review.ring.reviews.in_force().first():
            _supersede(earlier, review, by, now)
        review.take_force(now)
        review.save()
    return _record(review, DecisionKind.APPROVE, before, by, comment, now, warnings)


@transaction.atomic
def send_back(review: Review, *, by: User, comment: str) -> Decision:
    """End the review, saying what must change."""
    _take_turn(review)
    if not may_review(by, review.ring):
        raise PermissionDenied(_("Only the team's reviewers and managers can decide on a plan."))
    _require_open(review)
    if not (comment := _cleaned(comment)):
        raise ValidationError(_("Say in a comment what must change."), code="no_comment")
    before = review.state
    review.send_back()
    review.save()
    return _record(review, DecisionKind.SEND_BACK, before, by, comment, timezone.now())


@transaction.atomic
def withdraw(review: Review, *, by: User, comment: str = "") -> Decision:
    """Take back a plan that is not decided on yet."""
    _take_turn(review)
    if not may_withdraw(by, review):
        raise PermissionDenied(_("Only the submitter or a manager can withdraw a plan."))
    _require_open(review)
    comment, before = _cleaned(comment), review.state
    review.withdraw()
    review.save()
    return _record(review, DecisionKind.WITHDRAW, before, by, comment, timezone.now())


def comment(review: Review, *, by: User, text: str) -> Comment:
    """Add to the thread, which stays open after the decision."""
    if not may_comment(by, review):
        raise PermissionDenied(_("Only the team's analysts, reviewers and managers can comment."))
    if not (text := _cleaned(text)):
        raise ValidationError(_("Write a comment first."), code="no_comment")
    remark = Comment.objects.create(review=review, author=by, text=text)
    notifications.announce(remark, waiting_for=[])
    return remark


def obstacle_to_submission(run: Run) -> ValidationError | None:
    if not run.has_final_plan:
        message = _("Only a finished run with a plan can be submitted.")
        return ValidationError(message, code="no_plan")
    if hasattr(run, "reproduces"):
        message = _("This run only checks an earlier one. Submit that one instead.")
        return ValidationError(message, code="reproduction")
    if run.version.scenario.archived:
        message = _("This scenario is archived. Unarchive it first.")
        return ValidationError(message, code="archived")
    if run.version.reviews.open().exists():
        return ValidationError(_("This version is in review already."), code="in_review")
    if run.reviews.in_force().exists():
        return ValidationError(_("This plan is in force already."), code="in_force")
    return None


def may_withdraw(user: User, review: Review) -> bool:
    if user.pk == review.submitted_by_id and may_edit(user, review.ring):
        return True
    return may_manage(user, review.ring.team)


def may_comment(user: User, review: Review) -> bool:
    return teams_with_role(user, (*EDITORS, *REVIEWERS)).filter(pk=review.ring.team_id).exists()


def require_approvable(review: Review, *, by: User, baseline: int | None) -> None:
    """Raises what `approve` would, as things stand."""
    if objection := objection_to_approval(review, by):
        raise PermissionDenied(objection)
    _require_open(review)
    if baseline not in (None, baseline_id(review)):
        raise ValidationError(
            _("Another plan came into force meanwhile. Check the differences, and decide again."),
            code="other_baseline",
        )


def objection_to_approval(review: Review, user: User) -> str:
    """Why this user may not approve, or nothing if they may. It holds for superusers too."""
    if not may_review(user, review.ring):
        return _("Only the team's reviewers and managers can decide on a plan.")
    if user.pk == review.submitted_by_id:
        return _("You submitted this plan, so somebody else must approve it.")
    if user.pk in approvers(review):
        return _("You have approved this plan already. Each approval takes another person.")
    if any(user.pk in value.setters for value in new_values(review.version)):
        return _(
            "You changed an input to a value that this plan holds and no approved plan has held, "
            "so somebody else must approve it."
        )
    if user.pk == review.version.author_id:
        return _("You saved its version, so somebody else must approve this plan.")
    if holders := Custody().keyholders(user.pk) & _makers(review):
        return _(
            "Your account or its password comes from somebody with a hand in this plan: "
            "%(names)s. Another manager or a superuser must confirm your account first."
        ) % {"names": ", ".join(usernames(holders))}
    return ""


def baseline_id(review: Review, at: datetime | None = None) -> int:
    """The review that is in force for the same ring: now, or at that moment."""
    in_force = Review.objects.filter(ring=review.ring_id).in_force(at)
    return in_force.values_list("pk", flat=True).first() or NO_BASELINE


def approvers(review: Review) -> set[int]:
    approvals = review.decisions.filter(kind=DecisionKind.APPROVE)
    return set(approvals.values_list("author", flat=True))


def waiting_for(review: Review) -> list[User]:
    """The team's members who may still approve."""
    held = _in_reach_of_makers(review)
    return [user for user in _bystanders(review) if user.pk not in held]


def unconfirmed(review: Review) -> list[User]:
    """The team's members who could approve, once their account is confirmed."""
    held = _in_reach_of_makers(review)
    return [user for user in _bystanders(review) if user.pk in held]


def _makers(review: Review) -> set[int]:
    return {review.submitted_by_id} | contributors(review.version)


def _in_reach_of_makers(review: Review) -> set[int]:
    return set().union(*map(Custody().reach, _makers(review))) if review.is_open else set()


def _bystanders(review: Review) -> list[User]:
    """The members who decide on plans, and have neither made nor approved this one."""
    if not review.is_open:
        return []
    barred = _makers(review) | approvers(review)
    members = User.objects.filter(
        Q(memberships__role__in=REVIEWERS) | Q(is_superuser=True),
        memberships__team=review.ring.team_id,
        is_active=True,
    )
    return list(members.exclude(pk__in=barred).order_by("username"))


def inbox(user: User) -> ReviewQuerySet:
    """The open reviews of others on which the user has not had their say, oldest first."""
    reviews = Review.objects.open().filter(ring__team__in=teams_with_role(user, REVIEWERS))
    decided = Decision.objects.filter(author=user).values("review")
    return reviews.exclude(pk__in=decided).order_by("pk")


def _lock(ring_id: int) -> DikeRing:
    """Decisions on a ring take turns: by this lock on PostgreSQL, by the transaction on SQLite."""
    return DikeRing.objects.select_for_update(no_key=True).get(pk=ring_id)


def _take_turn(review: Review) -> None:
    ring = _lock(review.ring_id)
    review.refresh_from_db()
    review.ring = ring


def _require_open(review: Review) -> None:
    if not review.is_open:
        raise ValidationError(
            _("This review has ended already. Its state is: %(state)s."),
            code="ended",
            params={"state": review.get_state_display()},
        )


def _cleaned(text: str) -> str:
    if "\0" in text:
        raise ValidationError(_("A comment cannot hold null characters."), code="null")
    if len(text) > MAX_COMMENT_LENGTH:
        raise ValidationError(
            _("A comment holds at most %(limit)s characters."),
            code="too_long",
            params={"limit": MAX_COMMENT_LENGTH},
        )
    return text.strip()


def _supersede(earlier: Review, newer: Review, by: User, at: datetime) -> None:
    before = earlier.state
    earlier.supersede(at)
    earlier.save()
    reason = _("Review %(number)s put a newer plan in force.") % {"number": newer.pk}
    _record(earlier, DecisionKind.SUPERSEDE, before, by, reason, at)


def _record(
    review: Review,
    kind: DecisionKind,
    before: str,
    by: User,
    comment: str,
    at: datetime,
    warnings: Sequence[str] = (),
) -> Decision:
    decision = Decision.objects.create(
        review=review,
        kind=kind,
        old_state=before,
        new_state=review.state,
        author=by,
        comment=comment,
        warnings=list(warnings),
        created_at=at,
    )
    notifications.announce(decision, waiting_for=waiting_for(review))
    return decision
