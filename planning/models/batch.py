"""Many rings of a team, solved under one set of assumptions."""

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.discounting import DiscountSchedule
from planning.models.discretization import Discretization
from planning.models.job import Job, JobQuerySet
from planning.models.limits import Limited
from planning.models.ring import DikeRing
from planning.models.run import Run
from planning.models.scenario import RiskRule, this_year
from planning.models.team import Team
from planning.models.user import User
from planning.models.visibility import VisibleQuerySet, team_ids
from planning.parameters import described


class BatchQuerySet(JobQuerySet["Batch"]):
    def _seen_by(self, user: User) -> Q:
        """Sharing one ring does not show the team's other rings, so it shows no batch."""
        return Q(team__in=team_ids(user))


class Batch(Limited, Job):
    """Its own job only starts a run for each ring. How far it is follows from those runs."""

    task = "planning.operations.runs.batches.start_runs"

    team = models.ForeignKey(Team, models.PROTECT, related_name="batches", verbose_name=_("team"))
    name = models.CharField(_("name"), max_length=150)
    start_year = models.PositiveSmallIntegerField(
        _("start year"),
        default=this_year,
        validators=validators.YEAR,
        help_text=_("The year that the rings' figures describe, and that costs are discounted to."),
    )
    first_works_year = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=validators.YEAR, **described("first_works_year")
    )
    discount_schedule = models.ForeignKey(
        DiscountSchedule, models.PROTECT, related_name="+", verbose_name=_("discount schedule")
    )
    discretization = models.ForeignKey(
        Discretization, models.PROTECT, related_name="+", verbose_name=_("grid")
    )
    climate_outlook = models.CharField(_("climate outlook"), max_length=200, blank=True)
    economic_outlook = models.CharField(_("economic outlook"), max_length=200, blank=True)
    risk_rule = models.CharField(
        _("risk rule"), max_length=20, choices=RiskRule, default=RiskRule.WEAKEST_LINK
    )
    options = models.JSONField(_("options"), default=dict)

    objects = BatchQuerySet.as_manager()

    class Meta(Job.Meta):
        verbose_name = _("batch")
        verbose_name_plural = _("batches")

    def __str__(self) -> str:
        return _("Batch %(number)s: %(name)s") % {"number": self.pk, "name": self.name}

    def get_absolute_url(self) -> str:
        return reverse("batch", args=[self.pk])


class BatchEntryQuerySet(VisibleQuerySet["BatchEntry"]):
    def _seen_by(self, user: User) -> Q:
        return Q(batch__team__in=team_ids(user))


class BatchEntry(models.Model):
    """One ring of a batch. It waits until it has a run, or a cause why it can have none."""

    batch = models.ForeignKey(
        Batch, models.CASCADE, related_name="entries", verbose_name=_("batch")
    )
    ring = models.ForeignKey(
        DikeRing, models.CASCADE, related_name="+", verbose_name=_("dike ring")
    )
    run = models.ForeignKey(
        Run, models.PROTECT, null=True, related_name="batch_entries", verbose_name=_("run")
    )
    error = models.TextField(_("cause of failure"), blank=True)
    missing_outlooks = models.JSONField(
        _("missing outlooks"),
        default=list,
        help_text=_("The batch's outlooks that the ring lacks. Its own figures stand in."),
    )

    objects = BatchEntryQuerySet.as_manager()

    class Meta:
        verbose_name = _("ring in a batch")
        verbose_name_plural = _("rings in a batch")
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(fields=("batch", "ring"), name="ring_once_in_batch"),
        )

    def __str__(self) -> str:
        return f"{self.batch}, {self.ring}"
