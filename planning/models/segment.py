"""A stretch of dike that is strengthened as one."""

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.audited import Audited
from planning.models.catalogue import DesignsField, as_stored, is_reference
from planning.models.fields import number, optional_list, optional_number
from planning.models.ring import DikeRing
from planning.models.shapes import Shape
from planning.models.visibility import VisibleQuerySet
from planning.parameters import curve_fields, described


class ProbabilityKind(models.TextChoices):
    EXPONENTIAL = "exponential", _("Exponential")
    TABLE = "table", _("Table")
    NONE = "none", _("No height curve")


class CostKind(models.TextChoices):
    EXPONENTIAL = "exponential", _("Exponential")
    QUADRATIC = "quadratic", _("Quadratic")
    TABLE = "table", _("Table")
    NONE = "none", _("No height curve")


PROBABILITY_FIELDS = curve_fields("segments.probability", ProbabilityKind.values)
COST_FIELDS = curve_fields("segments.cost", CostKind.values)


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
    initial_probability = optional_number("initial_probability", validators.probability)
    alpha = optional_number("alpha", validators.not_negative)
    rise_cm_per_year = optional_number("rise_cm_per_year")
    probability_points = optional_list(
        "probability_points", validators.Table("year", "height_cm", "probability")
    )
    zero_from_cm = optional_number("zero_from_cm", validators.not_negative)

    cost_kind = models.CharField(
        max_length=20, choices=CostKind, default=CostKind.EXPONENTIAL, **described("cost_kind")
    )
    fixed_cost = optional_number("fixed_cost", validators.not_negative)
    cost_per_cm = optional_number("cost_per_cm", validators.not_negative)
    cost_lambda = optional_number("cost_lambda", validators.not_negative)
    cost_per_cm2 = optional_number("cost_per_cm2", validators.not_negative)
    cost_steps = optional_list("cost_steps", validators.Table("from_cm", "to_cm", "cost"))

    heights_cm = optional_list("heights_cm", validators.ascending_from_zero)
    upkeep_share = number(
        "upkeep_share", validators.not_negative, validators.yearly_rate, default=0.0
    )
    upkeep_per_cm = number("upkeep_per_cm", validators.not_negative, default=0.0)
    damage_factor = number("damage_factor", validators.not_negative, default=1.0)
    min_interval_years = models.PositiveSmallIntegerField(
        default=10, **described("min_interval_years")
    )
    renew_by_year = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=validators.YEAR, **described("renew_by_year")
    )

    length_m = optional_number("length_m", Shape("segments.length_m"))
    height_mechanism = models.CharField(
        max_length=200, blank=True, default="", **described("height_mechanism")
    )
    reliability_years = optional_list("reliability_years", Shape("segments.reliability_years"))
    reliability_index = models.JSONField(
        default=dict,
        blank=True,
        validators=[Shape("segments.reliability_index")],
        **described("reliability_index"),
    )
    designs = DesignsField(
        default=list, blank=True, validators=[Shape("segments.designs")], **described("designs")
    )

    objects = VisibleQuerySet["Segment"].as_manager()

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

    @property
    def has_height_curve(self) -> bool:
        return self.probability_kind != ProbabilityKind.NONE

    @property
    def design_count(self) -> int:
        """Without fetching the designs."""
        designs = as_stored(self, "designs")
        return int(designs.count) if is_reference(designs) else len(designs)

    def clean(self) -> None:
        if self.has_height_curve == (self.cost_kind == CostKind.NONE):
            message = _("A height curve needs both a probability and a cost. Give both or neither.")
            raise ValidationError({"cost_kind": message})
        if not self.has_height_curve and not self.reliability_index:
            message = _("A segment without reliability indices needs a height curve.")
            raise ValidationError({"probability_kind": message})
        needed = [
            *PROBABILITY_FIELDS.get(self.probability_kind, {}).values(),
            *COST_FIELDS.get(self.cost_kind, {}).values(),
        ]
        if missing := [name for name in needed if getattr(self, name) in (None, [])]:
            message = _("The chosen kind of curve needs this value.")
            raise ValidationError(dict.fromkeys(missing, message))
