"""One solve of one version."""

from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from planning.models.append_only import ImmutableError
from planning.models.job import Job, JobQuerySet, RunState
from planning.models.version import ScenarioVersion


class RunQuerySet(JobQuerySet["Run"]):
    def for_lists(self) -> Self:
        """With the ring and scenario that a row names, and without the bulky columns."""
        return self.select_related("version__scenario__ring", "started_by").defer(
            "result", "log", "version__document", "version__choices"
        )

    def answers(self) -> Self:
        """The finished runs, without those that only check an earlier one."""
        return self.filter(state=RunState.FINISHED, reproduces=None)

    def update(self, **values: Any) -> int:
        self.refuse_if_submitted()
        return super().update(**values)

    def refuse_if_submitted(self) -> None:
        if self.filter(reviews__isnull=False).exists():
            raise ImmutableError("A run that was submitted for review cannot be changed.")


class Run(Job):
    task = "planning.operations.runs.solving.solve_run"

    version = models.ForeignKey(
        ScenarioVersion, models.PROTECT, related_name="runs", verbose_name=_("version")
    )
    options = models.JSONField(_("options"), default=dict)
    reused_from = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("result reused from"),
        help_text=_("The earlier run that solved the same document with the same options."),
    )

    # Copied from the result, so that lists can show and sort them without reading it.
    status = models.CharField(
        _("outcome"), max_length=20, blank=True, help_text=_("Optimal, feasible or infeasible.")
    )
    objective = models.FloatField(_("total cost (million)"), null=True, blank=True)
    bound = models.FloatField(_("lower bound (million)"), null=True, blank=True)
    investment = models.FloatField(_("investment and upkeep (million)"), null=True, blank=True)
    first_works_year = models.PositiveSmallIntegerField(_("first works"), null=True, blank=True)
    first_works_cost = models.FloatField(
        _("cost of the first works (million)"),
        null=True,
        blank=True,
        help_text=_("Of all works in that year, not discounted."),
    )
    flood_probability = models.FloatField(
        _("flood probability in 2050 (per year)"),
        null=True,
        blank=True,
        help_text=_("Of the ring with this plan, in the middle of that year."),
    )
    optimal_standard = models.FloatField(
        _("economically optimal standard (per year)"),
        null=True,
        blank=True,
        help_text=_("The middle probability of the plan in 2050."),
    )

    ring_path = "version__scenario__ring__"
    objects = RunQuerySet.as_manager()

    class Meta(Job.Meta):
        verbose_name = _("run")
        verbose_name_plural = _("runs")

    def __str__(self) -> str:
        return _("Run %(number)s") % {"number": self.pk}

    def save(self, **options: Any) -> None:
        if self.pk:
            Run.objects.filter(pk=self.pk).refuse_if_submitted()
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def has_final_plan(self) -> bool:
        """A cancelled run may hold a plan too, but that one is only there to be read."""
        return self.state == RunState.FINISHED and self.objective is not None
