"""The working copy that people edit: a ring, assumptions and rules."""

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.audited import Revised
from planning.models.discounting import DiscountSchedule
from planning.models.discretization import Discretization
from planning.models.fields import optional_list
from planning.models.outlook import ClimateOutlook, EconomicOutlook
from planning.models.ring import DikeRing
from planning.models.shapes import Shape
from planning.models.user import User
from planning.models.visibility import VisibleQuerySet
from planning.parameters import described


class RiskRule(models.TextChoices):
    WEAKEST_LINK = "weakest_link", _("Weakest link")
    INDEPENDENT = "independent", _("Independent segments")


class RiskSampling(models.TextChoices):
    MID_YEAR = "mid_year", _("In the middle of each year")
    YEAR_START = "year_start", _("At the start of each year")


def this_year() -> int:
    return timezone.now().year


class Scenario(Revised):
    ring = models.ForeignKey(
        DikeRing, models.CASCADE, related_name="scenarios", verbose_name=_("dike ring")
    )
    name = models.CharField(_("name"), max_length=200)
    description = models.TextField(
        _("description"), blank=True, help_text=_("The question that this scenario answers.")
    )

    discretization = models.ForeignKey(
        Discretization,
        models.PROTECT,
        related_name="scenarios",
        verbose_name=_("grid"),
        help_text=_("The years and heights that the plan can choose from."),
    )
    discount_schedule = models.ForeignKey(
        DiscountSchedule,
        models.PROTECT,
        related_name="scenarios",
        verbose_name=_("discount schedule"),
        help_text=_("How later costs and damage count today."),
    )
    investment_schedule = models.ForeignKey(
        DiscountSchedule,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("discount schedule for investment"),
        help_text=_("For works and upkeep. Empty: the same as for damage."),
    )
    climate_outlook = models.ForeignKey(
        ClimateOutlook,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="scenarios",
        verbose_name=_("climate outlook"),
        help_text=_("Empty: the segments' own probabilities and water level rise."),
    )
    economic_outlook = models.ForeignKey(
        EconomicOutlook,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="scenarios",
        verbose_name=_("economic outlook"),
        help_text=_("Empty: the ring's own damage growth."),
    )

    start_year = models.PositiveSmallIntegerField(
        default=this_year, validators=validators.YEAR, **described("start_year")
    )
    first_works_year = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=validators.YEAR, **described("first_works_year")
    )
    risk_rule = models.CharField(
        max_length=20, choices=RiskRule, default=RiskRule.WEAKEST_LINK, **described("risk_rule")
    )
    standards = models.JSONField(
        _("standards"),
        default=list,
        blank=True,
        validators=[validators.standards],
        help_text=_(
            "Rows of from_year and max_probability, which the ring must meet from then. "
            "With segments, a list of names, a row holds for those alone."
        ),
    )
    budgets = models.JSONField(
        _("budgets"),
        default=list,
        blank=True,
        validators=[validators.Table("from_year", "to_year", "amount")],
        help_text=_("Rows of from_year, to_year and amount: millions for works, not discounted."),
    )
    risk_sampling = models.CharField(
        max_length=20,
        choices=RiskSampling,
        default=RiskSampling.MID_YEAR,
        **described("risk_sampling"),
    )
    committed_works = optional_list("committed_works", Shape("committed_works"))

    archived = models.BooleanField(
        _("archived"), default=False, help_text=_("Kept with its versions, but out of the lists.")
    )
    head = models.ForeignKey(
        "ScenarioVersion",
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("latest version"),
    )
    created_by = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("created by"),
    )
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)

    objects = VisibleQuerySet["Scenario"].as_manager()

    class Meta:
        verbose_name = _("scenario")
        verbose_name_plural = _("scenarios")
        ordering = ("pk",)
        constraints = (
            models.CheckConstraint(condition=Q(risk_rule__in=RiskRule.values), name="known_rule"),
        )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("scenario", args=[self.pk])

    def kept_by_database(self) -> list[str]:
        return [*super().kept_by_database(), "head"]

    def clean(self) -> None:
        if self.ring_id is None:
            return
        faults = {}
        for name in ("climate_outlook", "economic_outlook"):
            outlook = getattr(self, name)
            if outlook and outlook.ring_id != self.ring_id:
                faults[name] = _("Choose an outlook of this ring.")
        for name in ("discretization", "discount_schedule", "investment_schedule"):
            preset = getattr(self, name, None)
            if preset and preset.team_id not in (None, self.ring.team_id):
                faults[name] = _("This belongs to another team.")
        if faults:
            raise ValidationError(faults)
