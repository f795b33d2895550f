"""Teams own rings; a member's role says what they may do with them."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from planning.models.audited import Audited
from planning.models.user import User
from planning.models.visibility import VisibleQuerySet, team_ids


class Role(models.TextChoices):
    VIEWER = "viewer", _("Viewer")
    ANALYST = "analyst", _("Analyst")
    REVIEWER = "reviewer", _("Reviewer")
    MANAGER = "manager", _("Manager")


class TeamQuerySet(VisibleQuerySet["Team"]):
    def _seen_by(self, user: User) -> Q:
        return Q(pk__in=team_ids(user))


class Team(Audited):
    """A water board, or a unit of a ministry."""

    name = models.CharField(_("name"), max_length=200, unique=True)
    required_approvals = models.PositiveSmallIntegerField(
        _("required approvals"),
        choices=((1, _("One reviewer")), (2, _("Two reviewers"))),
        default=1,
        help_text=_("How many people must approve a plan before it is in force."),
    )

    objects = TeamQuerySet.as_manager()

    class Meta:
        verbose_name = _("team")
        verbose_name_plural = _("teams")
        ordering = ("name",)
        constraints = (
            models.CheckConstraint(
                condition=Q(required_approvals__in=(1, 2)), name="one_or_two_approvals"
            ),
        )

    def __str__(self) -> str:
        return self.name


class MembershipQuerySet(VisibleQuerySet["Membership"]):
    def _seen_by(self, user: User) -> Q:
        return Q(team__in=team_ids(user))


class Membership(Audited):
    team = models.ForeignKey(
        Team, models.CASCADE, related_name="memberships", verbose_name=_("team")
    )
    user = models.ForeignKey(
        User, models.CASCADE, related_name="memberships", verbose_name=_("user")
    )
    role = models.CharField(
        _("role"),
        max_length=20,
        choices=Role,
        default=Role.VIEWER,
        help_text=_(
            "Viewers read, analysts edit and solve, reviewers decide, "
            "and managers do all of that and manage the members."
        ),
    )

    objects = MembershipQuerySet.as_manager()

    class Meta:
        verbose_name = _("member")
        verbose_name_plural = _("members")
        constraints = (
            models.UniqueConstraint(fields=("team", "user"), name="one_role_per_team"),
            models.CheckConstraint(condition=Q(role__in=Role.values), name="known_role"),
        )

    def __str__(self) -> str:
        return f"{self.user}, {self.team}"
