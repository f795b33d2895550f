"""Where a ring lies, for the map."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models.ring import DikeRing
from planning.models.visibility import VisibleQuerySet


class Outline(models.Model):
    """Paths are lists of [longitude, latitude]. No calculation reads them."""

    ring = models.OneToOneField(
        DikeRing, models.CASCADE, related_name="outline", verbose_name=_("dike ring")
    )
    lines = models.JSONField(_("lines"), default=list, help_text=_("Paths along the dike."))
    areas = models.JSONField(_("areas"), default=list, help_text=_("Closed paths around the land."))
    file_name = models.CharField(_("file"), max_length=255)
    sha256 = models.CharField(_("SHA-256"), max_length=64)

    objects = VisibleQuerySet["Outline"].as_manager()

    class Meta:
        verbose_name = _("outline")
        verbose_name_plural = _("outlines")
        ordering = ("pk",)

    def __str__(self) -> str:
        return _("Outline of %(ring)s") % {"ring": self.ring}
