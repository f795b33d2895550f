"""A stretch of dike that is strengthened as one."""

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.audited import Audited
from planning.models.ring import DikeRing
from planning.models.visibility import VisibleQuerySet
from planning.parameters import curve_fields, described


class ProbabilityKind(models.TextChoices):
    EXPONENTIAL = "exponential", _("Exponential")
    TABLE = "table", _("Table")


class CostKind(models.TextChoices):
    EXPONENTIAL = "exponential", _("Exponential")
    QUADRATIC = "quadratic", _("Quadratic")
    TABLE = "table", _("Table")


PROBABILITY_FIELDS = curve_fields("segments.probability", ProbabilityKind.values)
COST_FIELDS = curve_fields("segments.cost", CostKind.values)


class SegmentQuerySet(VisibleQuerySet["Segment"]):
    pass


class Segment(Audited):
    ring = models.ForeignKey(
        DikeRing, models.CASCADE, related_name="segments", verbose_name=_("dike ring")
    )
    name = models.CharField(_("name"), max_length=200, help_text=_("Unique within the ring."))
    position = models.PositiveIntegerField(
        _("position"), default=0, help_text=_("Segments are listed from low to high position.")
    )
    trajectory = models.CharField(
        _("trajectory"),
        max_length=50,
        blank=True,
        help_text=_("The legal trajectory that the segment lies in, such as 16-1."),
    )

    probability_kind = models.CharField(
        max_length=20,
        choices=ProbabilityKind,
        default=ProbabilityKind.EXPONENTIAL,
        **described("probability_kind"),
    )
    initial_probability = models.FloatField(
        null=True,
        blank=True,
        validators=[validators.probability],
        **described("initial_probability"),
    )
    alpha = models.FloatField(
        null=True, blank=True, validators=[validators.not_negative], **described("alpha")
    )
    rise_cm_per_year = models.FloatField(null=True, blank=True, **described("rise_cm_per_year"))
    probability_points = models.JSONField(
        default=list,
        blank=True,
        validators=[validators.Table("year", "height_cm", "probability")],
        **described("probability_points"),
    )
    zero_from_cm = models.FloatField(
        null=True, blank=True, validators=[validators.not_negative], **described("zero_from_cm")
    )

    cost_kind = models.CharField(
        max_length=20, choices=CostKind, default=CostKind.EXPONENTIAL, **described("cost_kind")
    )
    fixed_cost = models.FloatField(
        null=True, blank=True, validators=[validators.not_negative], **described("fixed_cost")
    )
    cost_per_cm = models.FloatField(
        null=True, blank=True, validators=[validators.not_negative], **described("cost_per_cm")
    )
    cost_lambda = models.FloatField(
        null=True, blank=True, validators=[validators.not_negative], **described("cost_lambda")
    )
    cost_per_cm2 = models.FloatField(
        null=True, blank=True, validators=[validators.not_negative], **described("cost_per_cm2")
    )
    cost_steps = models.JSONField(
        default=list,
        blank=True,
        validators=[validators.Table("from_cm", "to_cm", "cost")],
        **described("cost_steps"),
    )

    heights_cm = models.JSONField(
        default=list,
        blank=True,
        validators=[validators.ascending_from_zero],
        **described("heights_cm"),
    )
    upkeep_share = models.FloatField(
        default=0.0,
        validators=[validators.not_negative, validators.yearly_rate],
        **described("upkeep_share"),
    )
    upkeep_per_cm = models.FloatField(
        default=0.0, validators=[validators.not_negative], **described("upkeep_per_cm")
    )
    damage_factor = models.FloatField(
        default=1.0, validators=[validators.not_negative], **described("damage_factor")
    )
    min_interval_years = models.PositiveSmallIntegerField(
        default=10, **described("min_interval_years")
    )
    renew_by_year = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=validators.YEAR, **described("renew_by_year")
    )

    objects = SegmentQuerySet.as_manager()

    class Meta:
        verbose_name = _("segment")
        verbose_name_plural = _("segments")
        ordering = ("position", "pk")
        constraints = (
            models.UniqueConstraint(fields=("ring", "name"), name="segment_name_unique_in_ring"),
            models.CheckConstraint(
                condition=Q(probability_kind__in=ProbabilityKind.values)
                & Q(cost_kind__in=CostKind.values),
                name="segment_curves_known",
            ),
            models.CheckConstraint(
                condition=Q(fixed_cost__gte=0, cost_per_cm__gte=0),
                name="segment_costs_not_negative",
            ),
        )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        needed = [
            *PROBABILITY_FIELDS.get(self.probability_kind, {}).values(),
            *COST_FIELDS.get(self.cost_kind, {}).values(),
        ]
        if missing := [name for name in needed if getattr(self, name) in (None, [])]:
            message = _("The chosen kind of curve needs this value.")
            raise ValidationError(dict.fromkeys(missing, message))
