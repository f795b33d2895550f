"""Who has known an account's password, and who has vouched that its holder is somebody else."""

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.models.audited import Audited
from planning.models.team import Team
from planning.models.user import User
from planning.models.visibility import VisibleQuerySet, team_ids


class AccountStepKind(models.TextChoices):
    CREATED = "created", _("Account created")
    PASSWORD_SET = "password_set", _("Password set")
    CONFIRMED = "confirmed", _("Account confirmed")


class AccountStepQuerySet(VisibleQuerySet["AccountStep"]):
    def _seen_by(self, user: User) -> Q:
        return Q(team__in=team_ids(user))


class AccountStep(Audited):
    """What one person did to another's account. An account without any counts as confirmed."""

    account = models.ForeignKey(User, models.CASCADE, related_name="+", verbose_name=_("account"))
    kind = models.CharField(_("kind"), max_length=20, choices=AccountStepKind)
    author = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("author"))
    # The team that reads of it in the trail. A step in the admin has none.
    team = models.ForeignKey(
        Team, models.SET_NULL, null=True, blank=True, related_name="+", verbose_name=_("team")
    )
    created_at = models.DateTimeField(_("time"), default=timezone.now, editable=False)

    objects = AccountStepQuerySet.as_manager()

    class Meta:
        verbose_name = _("step of an account")
        verbose_name_plural = _("steps of accounts")
        ordering = ("pk",)

    def __str__(self) -> str:
        return str(self.account)
