"""The base of all work that a worker does. See `planning.operations.jobs` for its life."""

from typing import ClassVar, Self, TypeVar

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.models.user import User
from planning.models.visibility import VisibleQuerySet


class RunState(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Solving")
    FINISHED = "finished", _("Finished")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


ACTIVE_STATES = (RunState.QUEUED, RunState.RUNNING)


class Job(models.Model):
    """Its state changes only by conditional updates, so that two writers cannot both win."""

    # The dotted name of the function that does the work. It takes the row and an `Attempt`, and
    # returns the columns to store. A name, because models do not import operations.
    task: ClassVar[str]
    # A job that is part of a whole names a function that takes the row after each change of state,
    # in the same transaction. The audit trail then follows the whole, and not its parts.
    after_move: ClassVar[str] = ""
    # Whether it lets other waiting jobs go first.
    gives_way: ClassVar[bool] = False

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
    worker = models.CharField(_("worker"), max_length=100, blank=True)
    created_at = models.DateTimeField(_("requested"), default=timezone.now)
    started_at = models.DateTimeField(_("started"), null=True, blank=True)
    heartbeat_at = models.DateTimeField(_("last sign of life"), null=True, blank=True)
    finished_at = models.DateTimeField(_("ended"), null=True, blank=True)
    library_versions = models.JSONField(_("library versions"), default=dict)
    log = models.TextField(_("log"), blank=True)
    error = models.TextField(_("cause of failure"), blank=True)
    result = models.JSONField(_("result"), null=True, blank=True)

    class Meta:
        abstract = True
        ordering = ("-pk",)
        constraints: ClassVar[tuple[models.BaseConstraint, ...]] = (
            models.CheckConstraint(
                condition=Q(state__in=RunState.values), name="known_%(class)s_state"
            ),
            models.CheckConstraint(
                condition=~Q(state=RunState.FINISHED) | Q(result__isnull=False),
                name="finished_%(class)s_has_result",
            ),
            models.CheckConstraint(
                condition=~Q(state=RunState.FAILED, error=""), name="failed_%(class)s_has_cause"
            ),
        )

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE_STATES


AnyJob = TypeVar("AnyJob", bound=Job)


class JobQuerySet(VisibleQuerySet[AnyJob]):
    def active(self) -> Self:
        return self.filter(state__in=ACTIVE_STATES)
