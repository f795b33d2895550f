"""A run that was made to check an earlier one."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from planning.models.run import Run
from planning.models.visibility import VisibleQuerySet


class Reproduction(models.Model):
    """Whether the two agree is not stored: it is worked out from their results."""

    original = models.ForeignKey(
        Run, models.PROTECT, related_name="reproductions", verbose_name=_("original run")
    )
    repeat = models.OneToOneField(
        Run, models.PROTECT, related_name="reproduces", verbose_name=_("new run")
    )

    ring_path = "original__version__scenario__ring__"
    objects = VisibleQuerySet["Reproduction"].as_manager()

    class Meta:
        verbose_name = _("reproduction")
        verbose_name_plural = _("reproductions")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return _("Reproduction of run %(number)s") % {"number": self.original_id}

    def get_absolute_url(self) -> str:
        return reverse("reproduction", args=[self.pk])
