"""Safety standards: regimes, their values, and what meeting them costs."""

from datetime import date
from typing import Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.audited import Audited, Revised
from planning.models.catalogue import DesignsField
from planning.models.job import Job, JobQuerySet
from planning.models.ring import DikeRing
from planning.models.team import Team
from planning.models.user import User
from planning.models.visibility import PresetQuerySet, VisibleQuerySet, team_ids


class Quantity(models.TextChoices):
    FLOOD = "flood", _("Flood probability")
    EXCEEDANCE = "exceedance", _("Exceedance probability of a water level")


class RegimeQuerySet(PresetQuerySet["Regime"]):
    def shipped(self) -> Self:
        return self.filter(team=None)


class Regime(Revised):
    """A law or a proposal. One without a team ships with the product, and nobody edits it."""

    team = models.ForeignKey(
        Team, models.CASCADE, null=True, related_name="+", verbose_name=_("team")
    )
    key = models.SlugField(_("key"), blank=True, editable=False)
    name = models.CharField(_("name"), max_length=200)
    quantity = models.CharField(
        _("what it limits"), max_length=20, choices=Quantity, default=Quantity.FLOOD
    )
    valid_from = models.DateField(
        _("in force from"),
        null=True,
        blank=True,
        help_text=_("Leave both dates empty for a proposal."),
    )
    valid_until = models.DateField(
        _("in force until"), null=True, blank=True, help_text=_("Its last day, if it has ended.")
    )
    meet_by_year = models.PositiveSmallIntegerField(
        _("to be met by (year)"),
        null=True,
        blank=True,
        validators=validators.YEAR,
        help_text=_("Empty: as soon as it is in force and works are possible."),
    )
    definition = models.TextField(_("definition"), help_text=_("What exactly its values limit."))
    source = models.TextField(
        _("source"), help_text=_("Where the values come from, and their caveats.")
    )

    objects = RegimeQuerySet.as_manager()

    class Meta:
        verbose_name = _("regime")
        verbose_name_plural = _("regimes")
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(
                fields=("team", "name"),
                name="regime_unique_in_team",
                violation_error_message=_("The team has a regime of this name already."),
            ),
            models.UniqueConstraint(
                fields=("key",), condition=Q(team=None), name="regime_shipped_once"
            ),
            models.CheckConstraint(
                condition=Q(valid_from=None)
                | Q(valid_until=None)
                | Q(valid_until__gte=F("valid_from")),
                name="regime_ends_after_start",
                violation_error_message=_("A regime cannot end before it begins."),
            ),
        )

    def __str__(self) -> str:
        return self._for_reader(self.name)

    def get_absolute_url(self) -> str:
        return reverse("regime", args=[self.pk])

    @property
    def shown_definition(self) -> str:
        return self._for_reader(self.definition)

    @property
    def shown_source(self) -> str:
        return self._for_reader(self.source)

    def _for_reader(self, text: str) -> str:
        """Those that ship are stored in English, and shown in the reader's language."""
        return gettext(text) if self.team_id is None else text

    @property
    def is_proposal(self) -> bool:
        return self.valid_from is None and self.valid_until is None

    def in_force_on(self, day: date) -> bool:
        within = (self.valid_from or date.min) <= day <= (self.valid_until or date.max)
        return within and not self.is_proposal


class StandardQuerySet(VisibleQuerySet["Standard"]):
    def _seen_by(self, user: User) -> Q:
        return Q(regime__team=None) | Q(regime__team__in=team_ids(user))


class Standard(Audited):
    """One value of a regime. It names its ring by code, so it also fits rings that come later."""

    regime = models.ForeignKey(
        Regime, models.CASCADE, related_name="standards", verbose_name=_("regime")
    )
    ring_code = models.CharField(_("ring code"), max_length=50)
    trajectory = models.CharField(
        _("trajectory"), max_length=50, blank=True, help_text=_("Empty: the whole ring.")
    )
    return_period = models.FloatField(
        _("return period (years)"),
        validators=[MinValueValidator(2), MaxValueValidator(10**9)],
        help_text=_("4000 for a probability of 1/4,000 a year."),
    )

    # The audit trail follows this path to find the team.
    ring_path = "regime__"
    objects = StandardQuerySet.as_manager()

    class Meta:
        verbose_name = _("standard")
        verbose_name_plural = _("standards")
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(
                fields=("regime", "ring_code", "trajectory"), name="standard_once_in_regime"
            ),
            models.CheckConstraint(condition=Q(return_period__gt=0), name="standard_positive"),
        )

    def __str__(self) -> str:
        place = ", ".join(filter(None, (self.ring_code, self.trajectory)))
        return f"{self.regime}: {place}"

    @property
    def probability(self) -> float:
        return 1 / self.return_period


class AssessmentQuerySet(JobQuerySet["Assessment"]):
    def _seen_by(self, user: User) -> Q:
        """It holds a regime's values, which sharing a ring does not show."""
        return super()._seen_by(user) & (Q(team=None) | Q(team__in=team_ids(user)))


class Assessment(Job):
    """What it costs one document to meet one set of values. Equal questions have equal keys."""

    task = "planning.operations.standards.costs.assess"

    ring = models.ForeignKey(
        DikeRing, models.CASCADE, related_name="+", verbose_name=_("dike ring")
    )
    # That of the regime, which may be another than the ring's. Empty for a shipped regime.
    team = models.ForeignKey(
        Team, models.CASCADE, null=True, related_name="+", verbose_name=_("team")
    )
    key = models.CharField(_("SHA-256"), max_length=64, db_index=True)
    document = DesignsField(_("document"))
    demand = models.JSONField(_("values to meet"))

    objects = AssessmentQuerySet.as_manager()

    class Meta(Job.Meta):
        verbose_name = _("assessment of a standard")
        verbose_name_plural = _("assessments of standards")

    def __str__(self) -> str:
        return _("Assessment %(number)s") % {"number": self.pk}
