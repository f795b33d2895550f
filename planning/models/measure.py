"""A way to strengthen a segment other than raising it."""

from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.audited import Audited
from planning.models.segment import Segment
from planning.models.visibility import VisibleQuerySet


class MeasureQuerySet(VisibleQuerySet["Measure"]):
    ring_path = "segment__ring__"


class Measure(Audited):
    """Taken at most once, and it stays."""

    segment = models.ForeignKey(
        Segment, models.CASCADE, related_name="measures", verbose_name=_("segment")
    )
    name = models.CharField(
        _("name"), max_length=200, help_text=_("Such as anti-piping; unique within the segment.")
    )
    cost = models.FloatField(
        _("cost (million)"),
        validators=[validators.not_negative],
        help_text=_("When the measure is taken on its own."),
    )
    cost_with_heightening = models.FloatField(
        _("cost with heightening (million)"),
        null=True,
        blank=True,
        validators=[validators.not_negative],
        help_text=_("When the same works also raise the dike. Empty: the same cost."),
    )
    probability_factor = models.FloatField(
        _("probability factor"),
        default=1.0,
        validators=[validators.not_negative, MaxValueValidator(1)],
        help_text=_("Multiplies the flood probability: 0.5 halves it."),
    )
    equivalent_cm = models.FloatField(
        _("equivalent height (cm)"),
        default=0.0,
        validators=[validators.not_negative],
        help_text=_("Lowers the flood probability as much as this extra height would."),
    )
    required_by_heightening = models.BooleanField(
        _("required by heightening"),
        default=False,
        help_text=_("The dike cannot be raised without it, as with anti-piping."),
    )
    after_heightening = models.BooleanField(
        _("only on a raised dike"),
        default=False,
        help_text=_("Possible only with or after a heightening, as with strengthened grass."),
    )

    objects = MeasureQuerySet.as_manager()

    class Meta:
        verbose_name = _("measure")
        verbose_name_plural = _("measures")
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(
                fields=("segment", "name"), name="measure_name_unique_in_segment"
            ),
            models.CheckConstraint(condition=Q(cost__gte=0), name="measure_cost_not_negative"),
        )

    def __str__(self) -> str:
        return self.name
