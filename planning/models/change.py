"""One line of the audit trail.

The history tables keep whole rows, one table a model, which suits looking back to a date. This
table keeps the differences, so that one indexed query filters and pages them across all models.
"""

from datetime import date, datetime, time
from typing import Self

from django.apps import apps
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.models.acting import Source
from planning.models.append_only import AppendOnly, RecordQuerySet
from planning.models.ring import DikeRing, RingShare
from planning.models.team import Team
from planning.models.user import User
from planning.models.visibility import team_ids

PRESETS = ("discretization", "discountschedule")


class Action(models.TextChoices):
    CREATED = "created", _("Added")
    CHANGED = "changed", _("Changed")
    DELETED = "deleted", _("Removed")


class ChangeQuerySet(RecordQuerySet["Change"]):  # type: ignore[override]
    def _seen_by(self, user: User) -> Q:
        """By the team on the line itself, which still holds when the ring has been deleted."""
        teams = team_ids(user)
        shares = RingShare.objects.filter(team__in=teams)
        return (
            Q(team__in=teams)
            | Q(ring__in=shares.values("ring"), team__in=shares.values("ring__team"))
            | Q(team=None, kind__in=PRESETS)
            | Q(kind="user", object_id=user.pk)
        )

    def matching(
        self,
        *,
        ring: int | None = None,
        user: str = "",
        field: str = "",
        source: str = "",
        since: date | None = None,
        until: date | None = None,
    ) -> Self:
        """`user` is a username. Both days count in full, in the active time zone."""
        wanted = {
            "ring": ring,
            "user__username": user,
            "source": source,
            "at__gte": since and timezone.make_aware(datetime.combine(since, time.min)),
            "at__lte": until and timezone.make_aware(datetime.combine(until, time.max)),
        }
        found = self.filter(**{lookup: value for lookup, value in wanted.items() if value})
        return found.filter(_touches(field)) if field else found


def _touches(field: str) -> Q:
    """A field also gets a value when its row is added, and loses it when the row is removed."""
    kinds = [
        model._meta.model_name
        for model in apps.get_app_config("planning").get_models()
        if any(one.name == field for one in model._meta.fields)
    ]
    if not kinds:
        return Q(pk__in=[])
    whole_row = Q(field="", kind__in=[*kinds, "override"])
    return Q(field=field) | whole_row & (Q(new__has_key=field) | Q(old__has_key=field))


class Change(AppendOnly):
    """One field that changed, or one row that came or went, with all its values by field."""

    at = models.DateTimeField(_("when"), default=timezone.now, db_index=True)
    user = models.ForeignKey(
        User, models.PROTECT, null=True, db_index=False, related_name="+", verbose_name=_("who")
    )
    source = models.CharField(_("entrance"), max_length=20, choices=Source)
    reason = models.TextField(_("why"), blank=True)

    # The trail outlives what it tells of, so these two may point at nothing. Use their ids.
    team = models.ForeignKey(
        Team, models.DO_NOTHING, null=True, db_constraint=False, db_index=False, related_name="+"
    )
    ring = models.ForeignKey(
        DikeRing,
        models.DO_NOTHING,
        null=True,
        db_constraint=False,
        db_index=False,
        related_name="+",
    )
    ring_name = models.TextField(_("dike ring"), blank=True)
    kind = models.CharField(_("kind"), max_length=50)
    object_id = models.BigIntegerField(_("id"))
    object_name = models.TextField(_("name"))

    action = models.CharField(_("action"), max_length=20, choices=Action)
    field = models.CharField(_("field"), max_length=100, blank=True)
    old = models.JSONField(_("old value"), null=True)
    new = models.JSONField(_("new value"), null=True)

    objects = ChangeQuerySet.as_manager()

    class Meta:
        verbose_name = _("change")
        verbose_name_plural = _("changes")
        ordering = ("-pk",)
        indexes = (
            models.Index(fields=("ring", "id"), name="change_by_ring"),
            models.Index(fields=("user", "id"), name="change_by_user"),
        )

    def __str__(self) -> str:
        return f"{self.get_action_display()}: {self.object_name}"
