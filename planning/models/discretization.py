"""The grid of years and heights that a plan is chosen from."""

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.preset import Preset
from planning.models.visibility import PresetQuerySet
from planning.parameters import described


class Discretization(Preset):
    """Counts years from the start, so that it suits any start year."""

    horizon_years = models.PositiveSmallIntegerField(
        default=300, validators=[MinValueValidator(1)], **described("horizon_years")
    )
    year_offsets = models.JSONField(
        _("period starts (years after the start)"),
        validators=[validators.ascending_from_zero],
        help_text=_("Works can be finished at these moments, such as [0, 5, 10, 20]."),
    )
    heights_cm = models.JSONField(
        _("heights (cm)"),
        blank=True,
        default=list,
        validators=[validators.ascending_from_zero],
        help_text=_(
            "Above today's crest, such as [0, 25, 50, 100]. "
            "Empty: the standard steps to 380 cm, or as much higher as the ring needs."
        ),
    )

    objects = PresetQuerySet["Discretization"].as_manager()

    class Meta(Preset.Meta):
        verbose_name = _("grid")
        verbose_name_plural = _("grids")

    def clean(self) -> None:
        super().clean()
        offsets = self.year_offsets
        if not isinstance(offsets, list) or not self.horizon_years:
            return
        numbers = [offset for offset in offsets if isinstance(offset, int | float)]
        if any(offset % 1 or offset >= self.horizon_years for offset in numbers):
            message = _("Periods start at whole years, before the horizon.")
            raise ValidationError({"year_offsets": message})
