"""The hash chains: links for versions, results and decisions, and seals for the trail."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models.append_only import AppendOnly, AppendOnlyQuerySet


class Link(AppendOnly):
    """Seals one record, and through `previous` every record before it."""

    # Counted by hand, since a sequence skips numbers and a gap must mean a missing link.
    position = models.PositiveBigIntegerField(_("position"), primary_key=True)
    at = models.DateTimeField(_("when"))
    kind = models.CharField(_("kind"), max_length=50)
    object_id = models.BigIntegerField(_("id"))
    # One hash a column names what was altered, and lets later releases add columns.
    digests = models.JSONField(_("SHA-256 of each column"))
    previous = models.CharField(_("SHA-256 of the link before"), max_length=64, blank=True)
    sha256 = models.CharField(_("SHA-256"), max_length=64)

    objects = AppendOnlyQuerySet["Link"].as_manager()

    class Meta:
        verbose_name = _("link of the audit chain")
        verbose_name_plural = _("links of the audit chain")
        ordering = ("position",)
        constraints = (models.UniqueConstraint(fields=("kind", "object_id"), name="chained_once"),)

    def __str__(self) -> str:
        return _("Link %(position)s") % {"position": self.position}


class Seal(AppendOnly):
    """Seals rows of the trail or of one history table, and through `previous` all before them."""

    kind = models.CharField(_("kind"), max_length=100)
    # Later releases may add columns, which this seal then leaves to another.
    columns = models.JSONField()
    # The SHA-256 of each row, by its id.
    digests = models.JSONField()
    # These three are empty until the seal has its place in the chain.
    position = models.PositiveBigIntegerField(_("position"), null=True, unique=True)
    previous = models.CharField(max_length=64, blank=True)
    sha256 = models.CharField(_("SHA-256"), max_length=64, blank=True)

    objects = AppendOnlyQuerySet["Seal"].as_manager()

    class Meta:
        indexes = (models.Index(fields=("kind", "id"), name="seal_by_kind"),)

    def __str__(self) -> str:
        return f"{self.kind} {self.position}"
