"""A scenario, frozen: all that a solve needs, and who saved it and why."""

from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.models.append_only import AppendOnly, RecordQuerySet
from planning.models.canonical import canonical_json
from planning.models.catalogue import DesignsField, as_stored, hash_of
from planning.models.scenario import Scenario
from planning.models.user import User


def fingerprint(content: object) -> str:
    """The SHA-256 of canonical JSON."""
    return hash_of(canonical_json(content))


class ScenarioVersion(AppendOnly):
    no_change = "Versions cannot be changed: save a new one."
    no_deletion = "Versions cannot be deleted: archive the scenario."

    scenario = models.ForeignKey(
        Scenario, models.PROTECT, related_name="versions", verbose_name=_("scenario")
    )
    number = models.PositiveIntegerField(_("number"))
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="children",
        verbose_name=_("parent"),
        help_text=_("The version before it, or the one that it was branched from."),
    )
    document = DesignsField(
        _("document"), help_text=_("Every input of the solve, with outlooks and overrides applied.")
    )
    sha256 = models.CharField(_("SHA-256"), max_length=64, db_index=True)
    choices = DesignsField(
        _("choices"), help_text=_("The scenario's own settings, to restore or branch it from.")
    )
    message = models.TextField(_("message"), help_text=_("What changed, and why."))
    author = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("author"))
    created_at = models.DateTimeField(_("saved"), default=timezone.now)

    ring_path = "scenario__ring__"
    objects = RecordQuerySet["ScenarioVersion"].as_manager()

    class Meta:
        verbose_name = _("version")
        verbose_name_plural = _("versions")
        ordering = ("-pk",)
        constraints = (
            models.UniqueConstraint(fields=("scenario", "number"), name="version_numbered_once"),
            models.CheckConstraint(condition=~Q(message=""), name="version_has_message"),
        )

    def __str__(self) -> str:
        return _("%(scenario)s, version %(number)s") % {
            "scenario": self.scenario,
            "number": self.number,
        }

    def save(self, **options: Any) -> None:
        self.sha256 = fingerprint(self.document)
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse("version", args=[self.pk])

    @property
    def packed(self) -> dict[str, Any]:
        """The document with references for its designs, which is far quicker to read."""
        content: dict[str, Any] = as_stored(self, "document")
        return content
