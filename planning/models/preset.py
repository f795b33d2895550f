"""The base of named settings that many scenarios share."""

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.models.audited import Audited
from planning.models.team import Team


class Preset(Audited):
    name = models.CharField(_("name"), max_length=200)
    team = models.ForeignKey(
        Team,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("team"),
        help_text=_("Empty: every team may use it."),
    )

    class Meta:
        abstract = True
        ordering = ("name", "pk")
        constraints = (
            models.UniqueConstraint(fields=("team", "name"), name="%(class)s_unique_in_team"),
            models.UniqueConstraint(
                fields=("name",), condition=Q(team=None), name="%(class)s_unique_for_all"
            ),
        )

    def __str__(self) -> str:
        """Those that ship are stored in English, and shown in the reader's language."""
        return gettext(self.name) if self.team_id is None else self.name

    def clean(self) -> None:
        """Django would name the constraint instead."""
        others = type(self)._default_manager.filter(team=None).exclude(pk=self.pk)
        if self.team_id is None and others.filter(name=self.name).exists():
            raise ValidationError({"name": _("This name is taken.")})
