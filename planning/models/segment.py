"""A stretch of dike that is strengthened as one."""

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.audited import Audited
from planning.models.ring import DikeRing
from planning.models.visibility import VisibleQuerySet


class ProbabilityKind(models.TextChoices):
    EXPONENTIAL = "exponential", _("Exponential")
    TABLE = "table", _("Table")


class CostKind(models.TextChoices):
    EXPONENTIAL = "exponential", _("Exponential")
    QUADRATIC = "quadratic", _("Quadratic")
    TABLE = "table", _("Table")


# For each kind of curve: its keys in the scenario document, and the fields that hold them.
PROBABILITY_FIELDS: dict[str, dict[str, str]] = {
    "exponential": {
        "initial": "initial_probability",
        "alpha": "alpha",
        "rise_cm_per_year": "rise_cm_per_year",
    },
    "table": {"points": "probability_points"},
}
COST_FIELDS: dict[str, dict[str, str]] = {
    "exponential": {"fixed": "fixed_cost", "per_cm": "cost_per_cm", "lambda": "cost_lambda"},
    "quadratic": {"fixed": "fixed_cost", "per_cm": "cost_per_cm", "per_cm2": "cost_per_cm2"},
    "table": {"steps": "cost_steps"},
}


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
        _("probability curve"),
        max_length=20,
        choices=ProbabilityKind,
        default=ProbabilityKind.EXPONENTIAL,
        help_text=_("A formula in height and time, or a table of points."),
    )
    initial_probability = models.FloatField(
        _("flood probability (per year)"),
        null=True,
        blank=True,
        validators=[validators.probability],
        help_text=_("In the start year, at today's height."),
    )
    alpha = models.FloatField(
        _("alpha (per cm)"),
        null=True,
        blank=True,
        validators=[validators.not_negative],
        help_text=_("How fast the probability falls with height: 0.023 is tenfold a metre."),
    )
    rise_cm_per_year = models.FloatField(
        _("water level rise (cm/year)"),
        null=True,
        blank=True,
        help_text=_("Of the water against the crest, so with subsidence."),
    )
    probability_points = models.JSONField(
        _("probability table"),
        default=list,
        blank=True,
        validators=[validators.Table("year", "height_cm", "probability")],
        help_text=_("Rows of year, height_cm and probability: every height for every year."),
    )
    zero_from_cm = models.FloatField(
        _("cannot flood from (cm)"),
        null=True,
        blank=True,
        validators=[validators.not_negative],
        help_text=_("The height that the river's largest possible discharge does not reach."),
    )

    cost_kind = models.CharField(
        _("cost curve"),
        max_length=20,
        choices=CostKind,
        default=CostKind.EXPONENTIAL,
        help_text=_("A formula in height, or a table of the possible steps."),
    )
    fixed_cost = models.FloatField(
        _("fixed cost (million)"),
        null=True,
        blank=True,
        validators=[validators.not_negative],
        help_text=_("Paid for each heightening, however small."),
    )
    cost_per_cm = models.FloatField(
        _("variable cost (million/cm)"),
        null=True,
        blank=True,
        validators=[validators.not_negative],
        help_text=_("Paid for each cm that a heightening adds."),
    )
    cost_lambda = models.FloatField(
        _("lambda (per cm)"),
        null=True,
        blank=True,
        validators=[validators.not_negative],
        help_text=_("Exponential costs: how much dearer works get with each cm of final height."),
    )
    cost_per_cm2 = models.FloatField(
        _("quadratic cost (million/cm²)"),
        null=True,
        blank=True,
        validators=[validators.not_negative],
        help_text=_("Quadratic costs: paid for the square of the final height."),
    )
    cost_steps = models.JSONField(
        _("cost table"),
        default=list,
        blank=True,
        validators=[validators.Table("from_cm", "to_cm", "cost")],
        help_text=_("Rows of from_cm, to_cm and cost in millions. Only these steps can be built."),
    )

    heights_cm = models.JSONField(
        _("own heights (cm)"),
        default=list,
        blank=True,
        validators=[validators.ascending_from_zero],
        help_text=_("The heights that this segment can take, from 0. Empty: those of the grid."),
    )
    upkeep_share = models.FloatField(
        _("upkeep (share per year)"),
        default=0.0,
        validators=[validators.not_negative, validators.yearly_rate],
        help_text=_("Yearly upkeep, for ever, as a fraction of the cost of each works."),
    )
    upkeep_per_cm = models.FloatField(
        _("upkeep (million/cm/year)"),
        default=0.0,
        validators=[validators.not_negative],
        help_text=_("Yearly upkeep of each cm above today's crest."),
    )
    damage_factor = models.FloatField(
        _("damage factor"),
        default=1.0,
        validators=[validators.not_negative],
        help_text=_("The damage of a breach here, relative to the ring's flood damage."),
    )
    min_interval_years = models.PositiveSmallIntegerField(
        _("minimum interval (years)"),
        default=10,
        help_text=_("The least time between two works on this segment."),
    )
    renew_by_year = models.PositiveSmallIntegerField(
        _("renew by (year)"),
        null=True,
        blank=True,
        validators=validators.YEAR,
        help_text=_("Some works must fall in or before this year, as for a worn-out structure."),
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
