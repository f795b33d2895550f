"""A question about one plan that takes many solves, and the parts in which workers answer it."""

from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.models.append_only import AppendOnly, RecordQuerySet
from planning.models.job import ACTIVE_STATES, Job, JobQuerySet, RunState
from planning.models.run import Run
from planning.models.user import User
from planning.models.version import ScenarioVersion


class StudyQuerySet(RecordQuerySet["Study"]):  # type: ignore[override]
    def active(self) -> Self:
        return self.filter(state__in=ACTIVE_STATES)


class Study(AppendOnly):
    """Its state follows that of its parts, and once it has ended nothing changes."""

    no_change = no_deletion = "A study cannot be changed or deleted: start a new one."

    version = models.ForeignKey(
        ScenarioVersion, models.PROTECT, related_name="studies", verbose_name=_("version")
    )
    run = models.ForeignKey(
        Run,
        models.PROTECT,
        related_name="studies",
        verbose_name=_("run"),
        help_text=_("The run whose plan is tested."),
    )
    kind = models.CharField(_("kind"), max_length=40)
    settings = models.JSONField(
        _("settings"), help_text=_("All that the study needs besides the version and the plan.")
    )
    state = models.CharField(_("state"), max_length=20, choices=RunState, default=RunState.QUEUED)
    started_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("started by")
    )
    created_at = models.DateTimeField(_("requested"), default=timezone.now)
    finished_at = models.DateTimeField(_("ended"), null=True, blank=True)
    library_versions = models.JSONField(_("library versions"), default=dict)
    error = models.TextField(_("cause of failure"), blank=True)
    result = models.JSONField(_("result"), null=True, blank=True)

    ring_path = "version__scenario__ring__"
    objects = StudyQuerySet.as_manager()

    class Meta:
        verbose_name = _("study")
        verbose_name_plural = _("studies")
        ordering = ("-pk",)
        constraints = (
            models.CheckConstraint(
                condition=Q(state=RunState.FINISHED, result__isnull=False)
                | (~Q(state=RunState.FINISHED) & Q(result__isnull=True)),
                name="study_has_result_once_finished",
            ),
        )

    def __str__(self) -> str:
        return _("Study %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE_STATES


class StudyPart(Job):
    task = "planning.studies.lifecycle.compute_part"
    after_move = "planning.studies.lifecycle.follow_part"
    gives_way = True

    study = models.ForeignKey(Study, models.PROTECT, related_name="parts", verbose_name=_("study"))
    number = models.PositiveIntegerField(_("number"))
    share = models.JSONField(_("share"), help_text=_("Which of the study's work this part does."))

    ring_path = "study__version__scenario__ring__"
    objects = JobQuerySet["StudyPart"].as_manager()

    class Meta(Job.Meta):
        verbose_name = _("part of a study")
        verbose_name_plural = _("parts of a study")
        constraints = (
            *Job.Meta.constraints,
            models.UniqueConstraint(fields=("study", "number"), name="part_numbered_once"),
        )

    def __str__(self) -> str:
        return _("Study %(study)s, part %(number)s") % {
            "study": self.study_id,
            "number": self.number,
        }
