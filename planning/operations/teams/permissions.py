"""Who may change what. Who may see what is `visible_to`, on each queryset."""

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from planning.models import DikeRing, Membership, Role, Team, User
from planning.models.visibility import Visitor

EDITORS = (Role.ANALYST, Role.MANAGER)
REVIEWERS = (Role.REVIEWER, Role.MANAGER)
MANAGERS = (Role.MANAGER,)


def teams_with_role(user: Visitor, roles: tuple[Role, ...]) -> QuerySet[Team]:
    """The teams in which the user holds one of these roles. A superuser holds them all."""
    teams = Team.objects.visible_to(user)
    if not isinstance(user, User) or user.is_superuser:
        return teams
    return teams.filter(pk__in=Membership.objects.filter(user=user, role__in=roles).values("team"))


def editable_teams(user: Visitor) -> QuerySet[Team]:
    """The teams in which the user may add and edit rings."""
    return teams_with_role(user, EDITORS)


def may_edit(user: Visitor, ring: DikeRing) -> bool:
    """Edit the ring and its scenarios, and solve them. Sharing a ring never grants this."""
    return editable_teams(user).filter(pk=ring.team_id).exists()


def may_review(user: Visitor, ring: DikeRing) -> bool:
    return teams_with_role(user, REVIEWERS).filter(pk=ring.team_id).exists()


def may_manage(user: Visitor, team: Team) -> bool:
    return teams_with_role(user, MANAGERS).filter(pk=team.pk).exists()


def require_editor(user: Visitor, team_id: int) -> None:
    if not editable_teams(user).filter(pk=team_id).exists():
        raise PermissionDenied(_("Only the team's analysts and managers can do this."))


def require_manager(user: Visitor, team: Team) -> None:
    if not may_manage(user, team):
        raise PermissionDenied(_("Only the team's managers can do this."))
