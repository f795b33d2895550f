"""What a team has said that a heading in its files means."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models.audited import Audited
from planning.models.team import Team
from planning.models.visibility import PresetQuerySet


class RememberedColumn(Audited):
    team = models.ForeignKey(Team, models.CASCADE, related_name="+", verbose_name=_("team"))
    heading = models.CharField(_("heading"), max_length=120)
    table = models.CharField(_("table"), max_length=50, blank=True)
    """Empty for every table that has the column."""
    column = models.CharField(_("read as"), max_length=50, blank=True)
    """Empty has the column passed over."""
    unit = models.CharField(_("unit"), max_length=50, blank=True)

    objects = PresetQuerySet["RememberedColumn"].as_manager()

    class Meta:
        verbose_name = _("remembered column")
        verbose_name_plural = _("remembered columns")
        ordering = ("heading", "pk")
        constraints = (
            models.UniqueConstraint(
                fields=("team", "table", "heading"), name="remembered_column_unique_in_team"
            ),
        )

    def __str__(self) -> str:
        return self.heading
