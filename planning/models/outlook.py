"""Named futures of a ring. Rings share a future by giving their outlooks the same name."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.audited import Audited
from planning.models.fields import number, optional_number
from planning.models.ring import DikeRing
from planning.models.segment import ProbabilityKind, Segment
from planning.models.visibility import VisibleQuerySet

AS_SEGMENT = _("Empty: the segment's own.")


class ClimateOutlook(Audited):
    ring = models.ForeignKey(
        DikeRing, models.CASCADE, related_name="climate_outlooks", verbose_name=_("dike ring")
    )
    name = models.CharField(_("name"), max_length=200)
    damage_factor = number(
        "damage_factor",
        validators.positive,
        default=1.0,
        help_text=_("Multiplies the ring's flood damage in this climate."),
    )
    extra_growth = number("extra_growth", validators.yearly_rate, default=0.0)

    objects = VisibleQuerySet["ClimateOutlook"].as_manager()

    class Meta:
        verbose_name = _("climate outlook")
        verbose_name_plural = _("climate outlooks")
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(fields=("ring", "name"), name="climate_unique_in_ring"),
        )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        _require_free_name(self)


class SegmentClimate(Audited):
    """What a climate outlook changes in one segment's exponential probability curve."""

    PARAMETERS = ("initial_probability", "alpha", "rise_cm_per_year")

    outlook = models.ForeignKey(
        ClimateOutlook, models.CASCADE, related_name="segments", verbose_name=_("climate outlook")
    )
    segment = models.ForeignKey(
        Segment, models.CASCADE, related_name="climates", verbose_name=_("segment")
    )
    initial_probability = optional_number(
        "initial_probability", validators.probability, help_text=AS_SEGMENT
    )
    alpha = optional_number("alpha", validators.not_negative, help_text=AS_SEGMENT)
    rise_cm_per_year = optional_number("rise_cm_per_year", help_text=AS_SEGMENT)

    ring_path = "outlook__ring__"
    objects = VisibleQuerySet["SegmentClimate"].as_manager()

    class Meta:
        verbose_name = _("segment in a climate outlook")
        verbose_name_plural = _("segments in a climate outlook")
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(fields=("outlook", "segment"), name="segment_once_in_climate"),
        )

    def __str__(self) -> str:
        return f"{self.outlook}, {self.segment}"

    def clean(self) -> None:
        if self.segment_id and self.outlook_id and self.segment.ring_id != self.outlook.ring_id:
            raise ValidationError({"segment": _("Choose a segment of this ring.")})
        if self.segment_id and not self.pk and not self.has_a_curve(self.segment):
            message = _("This segment's probability is a table, which no outlook changes.")
            raise ValidationError({"segment": message})

    @staticmethod
    def has_a_curve(segment: Segment) -> bool:
        return segment.probability_kind == ProbabilityKind.EXPONENTIAL


class EconomicOutlook(Audited):
    ring = models.ForeignKey(
        DikeRing, models.CASCADE, related_name="economic_outlooks", verbose_name=_("dike ring")
    )
    name = models.CharField(_("name"), max_length=200)
    growth = number(
        "damage_growth",
        validators.yearly_rate,
        help_text=_("Replaces the ring's own growth. A fraction: 0.02 is 2 percent a year."),
    )

    objects = VisibleQuerySet["EconomicOutlook"].as_manager()

    class Meta:
        verbose_name = _("economic outlook")
        verbose_name_plural = _("economic outlooks")
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(fields=("ring", "name"), name="economy_unique_in_ring"),
        )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        _require_free_name(self)


def _require_free_name(outlook: ClimateOutlook | EconomicOutlook) -> None:
    others = type(outlook).objects.filter(ring=outlook.ring_id).exclude(pk=outlook.pk)
    if outlook.name in others.values_list("name", flat=True):
        raise ValidationError({"name": _("Another outlook of this ring has this name.")})
