"""The hash chain over versions, results and decisions."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models.append_only import AppendOnly, AppendOnlyQuerySet


class LinkQuerySet(AppendOnlyQuerySet["Link"]):
    pass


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

    objects = LinkQuerySet.as_manager()

    class Meta:
        verbose_name = _("link of the audit chain")
        verbose_name_plural = _("links of the audit chain")
        ordering = ("position",)
        constraints = (models.UniqueConstraint(fields=("kind", "object_id"), name="chained_once"),)

    def __str__(self) -> str:
        return _("Link %(position)s") % {"position": self.position}
