"""How later money counts today."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.preset import Preset
from planning.models.visibility import PresetQuerySet
from planning.parameters import described


class Compounding(models.TextChoices):
    ANNUAL = "annual", _("Annual")
    CONTINUOUS = "continuous", _("Continuous")


def validate_bands(bands: list[dict[str, float]]) -> None:
    validators.Table("after_years", "rate")(bands)
    validators.ascending_from_zero([band["after_years"] for band in bands])
    for band in bands:
        validators.yearly_rate(band["rate"])
    if bands and bands[-1]["rate"] <= 0:
        raise ValidationError(_("The last rate holds for ever, so it must be above 0."))


class DiscountSchedule(Preset):
    rates = models.JSONField(
        _("rates"),
        validators=[validate_bands],
        help_text=_(
            "Rows of after_years and rate, as a fraction. "
            "The first starts at 0 years and the last holds for ever."
        ),
    )
    compounding = models.CharField(
        max_length=20, choices=Compounding, default=Compounding.ANNUAL, **described("compounding")
    )

    objects = PresetQuerySet["DiscountSchedule"].as_manager()

    class Meta(Preset.Meta):
        verbose_name = _("discount schedule")
        verbose_name_plural = _("discount schedules")
