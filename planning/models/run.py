"""One solve of one version."""

from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.models.user import User
from planning.models.version import ScenarioVersion
from planning.models.visibility import VisibleQuerySet


class RunState(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Solving")
    FINISHED = "finished", _("Finished")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


ACTIVE_STATES = (RunState.QUEUED, RunState.RUNNING)


class RunQuerySet(VisibleQuerySet["Run"]):
    ring_path = "version__scenario__ring__"

    def active(self) -> Self:
        return self.filter(state__in=ACTIVE_STATES)

    def for_lists(self) -> Self:
        """With the ring and scenario that a row names, and without the bulky columns."""
        return self.select_related("version__scenario__ring", "started_by").defer(
            "result", "log", "version__document", "version__choices"
        )


class Run(models.Model):
    """Its state changes only by conditional updates, so that two writers cannot both win."""

    version = models.ForeignKey(
        ScenarioVersion, models.PROTECT, related_name="runs", verbose_name=_("version")
    )
    options = models.JSONField(_("options"), default=dict)
    started_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("started by")
    )

    state = models.CharField(
        _("state"), max_length=20, choices=RunState, default=RunState.QUEUED, db_index=True
    )
    progress = models.JSONField(
        _("progress"), default=dict, help_text=_("The solver's latest report.")
    )
    attempts = models.PositiveSmallIntegerField(
        _("attempts"), default=0, help_text=_("How often a worker has taken it up.")
    )
    created_at = models.DateTimeField(_("requested"), default=timezone.now)
    started_at = models.DateTimeField(_("started"), null=True, blank=True)
    heartbeat_at = models.DateTimeField(_("last sign of life"), null=True, blank=True)
    finished_at = models.DateTimeField(_("ended"), null=True, blank=True)
    library_versions = models.JSONField(_("library versions"), default=dict)
    log = models.TextField(_("log"), blank=True)
    error = models.TextField(_("cause of failure"), blank=True)

    result = models.JSONField(_("result"), null=True, blank=True)
    # Copied from the result, so that lists can show and sort them without reading it.
    status = models.CharField(
        _("outcome"), max_length=20, blank=True, help_text=_("Optimal, feasible or infeasible.")
    )
    objective = models.FloatField(_("total cost (million)"), null=True, blank=True)
    bound = models.FloatField(_("lower bound (million)"), null=True, blank=True)
    first_works_year = models.PositiveSmallIntegerField(_("first works"), null=True, blank=True)
    optimal_standard = models.FloatField(
        _("economically optimal standard (per year)"),
        null=True,
        blank=True,
        help_text=_("The middle probability of the plan in 2050."),
    )

    objects = RunQuerySet.as_manager()

    class Meta:
        verbose_name = _("run")
        verbose_name_plural = _("runs")
        ordering = ("-pk",)
        constraints = (
            models.CheckConstraint(condition=Q(state__in=RunState.values), name="known_run_state"),
            models.CheckConstraint(
                condition=~Q(state=RunState.FINISHED) | Q(result__isnull=False),
                name="finished_run_has_result",
            ),
            models.CheckConstraint(
                condition=~Q(state=RunState.FAILED, error=""), name="failed_run_has_cause"
            ),
        )

    def __str__(self) -> str:
        return _("Run %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE_STATES
