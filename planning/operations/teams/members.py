"""What a team's managers decide: its members, its approvals, and who else reads its rings."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from planning.models import AccountStepKind, DikeRing, Membership, RingShare, Role, Team, User
from planning.operations.audit import acting
from planning.operations.audit.revisions import Edit, StaleError, write
from planning.operations.teams.custody import note_key
from planning.operations.teams.permissions import require_manager


@transaction.atomic
def add_member(team: Team, user: User, role: str, *, by: User, reason: str) -> None:
    """`user` is an existing account, or a new one that is not saved yet."""
    _take_turn(team, by, reason)
    if user.pk is None:
        user.full_clean()
        with acting(by, reason):
            user.save()
            note_key(user, AccountStepKind.CREATED, by=by, team=team)
    if team.memberships.filter(user=user).exists():
        message = _("%(user)s is a member already.") % {"user": user}
        raise ValidationError({"username": message})
    write(Edit([Membership(team=team, user=user, role=role)]), by=by, reason=reason)


@transaction.atomic
def change_role(member: Membership, role: str, *, by: User, reason: str) -> None:
    """`member.role` is the role that the manager saw, and must still hold."""
    _take_turn(member.team, by, reason)
    _require_unchanged(member)
    if role == member.role:
        return
    _keep_a_manager(member)
    member.role = role
    write(Edit([member]), by=by, reason=reason)


@transaction.atomic
def remove_member(member: Membership, *, by: User, reason: str) -> None:
    """The account stays, since versions and decisions name it."""
    _take_turn(member.team, by, reason)
    _require_unchanged(member)
    _keep_a_manager(member)
    write(Edit(removed=[member]), by=by, reason=reason)


@transaction.atomic
def set_required_approvals(team: Team, count: int, *, by: User, reason: str) -> None:
    stored = _take_turn(team, by, reason)
    if stored.required_approvals != count:
        stored.required_approvals = count
        write(Edit([stored]), by=by, reason=reason)


@transaction.atomic
def share_ring(ring: DikeRing, team: Team, *, by: User, reason: str) -> None:
    """Let another team read the ring, with its scenarios, runs and reviews."""
    _take_turn(ring.team, by, reason)
    if team.pk == ring.team_id or ring.shares.filter(team=team).exists():
        message = _("%(team)s can read this ring already.") % {"team": team}
        raise ValidationError({"team": message})
    write(Edit([RingShare(ring=ring, team=team)]), by=by, reason=reason)


@transaction.atomic
def stop_sharing(share: RingShare, *, by: User, reason: str) -> None:
    _take_turn(share.ring.team, by, reason)
    write(Edit(removed=list(RingShare.objects.filter(pk=share.pk))), by=by, reason=reason)


def _take_turn(team: Team, by: User, reason: str) -> Team:
    """Two managers who demote each other at once must not both succeed.

    They take turns: by this row lock on PostgreSQL, by the transaction on SQLite.
    """
    stored = Team.objects.select_for_update(no_key=True).get(pk=team.pk)
    require_manager(by, stored)
    if not reason.strip():
        raise ValidationError(_("Give a reason for this change."), code="no_reason")
    return stored


def _require_unchanged(member: Membership) -> None:
    if not Membership.objects.filter(pk=member.pk, role=member.role).exists():
        message = _("Somebody else changed the role of %(user)s in the meantime. Check it again.")
        raise StaleError(message % {"user": member.user}, code="stale")


def _keep_a_manager(leaving: Membership) -> None:
    managers = leaving.team.memberships.filter(role=Role.MANAGER, user__is_active=True)
    if leaving.role == Role.MANAGER and not managers.exclude(pk=leaving.pk).exists():
        message = _("%(user)s is the team's last manager. Make somebody else a manager first.")
        raise ValidationError(message % {"user": leaving.user}, code="last_manager")
