"""The review of one plan, the decisions that move it along, and the discussion beside it."""

from datetime import datetime
from typing import TYPE_CHECKING, Any, NoReturn, Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_fsm import FSMField, transition

from planning.models.append_only import AppendOnly, ImmutableError
from planning.models.ring import DikeRing
from planning.models.run import Run
from planning.models.user import User
from planning.models.version import ScenarioVersion
from planning.models.visibility import Row, VisibleQuerySet

if TYPE_CHECKING:
    # The library types its mixin as a model with a manager, which would hide the review's own.
    class ConcurrentTransitionMixin: ...
else:
    from django_fsm import ConcurrentTransitionMixin

FINAL = "What was submitted, decided or said in a review cannot be changed or deleted."


class ReviewState(models.TextChoices):
    SUBMITTED = "submitted", _("In review")
    APPROVED = "approved", _("In force")
    SENT_BACK = "sent_back", _("Sent back")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    SUPERSEDED = "superseded", _("Superseded")


class DecisionKind(models.TextChoices):
    SUBMIT = "submit", _("Submitted")
    APPROVE = "approve", _("Approved")
    SEND_BACK = "send_back", _("Sent back")
    WITHDRAW = "withdraw", _("Withdrawn")
    SUPERSEDE = "supersede", _("Superseded")


class FinalQuerySet(VisibleQuerySet[Row]):
    def update(self, **values: Any) -> NoReturn:
        raise ImmutableError(FINAL)

    def delete(self) -> NoReturn:
        raise ImmutableError(FINAL)

    def bulk_create(self, *args: Any, **options: Any) -> NoReturn:
        # With `update_conflicts` it is an update by another name.
        raise ImmutableError(FINAL)


class ReviewQuerySet(FinalQuerySet["Review"]):
    def open(self) -> Self:
        return self.filter(state=ReviewState.SUBMITTED)

    def in_force(self, at: datetime | None = None) -> Self:
        """At most one for each ring: now, or at that moment."""
        if at is None:
            return self.filter(state=ReviewState.APPROVED)
        return self.filter(Q(superseded_at=None) | Q(superseded_at__gt=at), approved_at__lte=at)

    def for_lists(self) -> Self:
        """With all that a row names, and without the bulky columns."""
        related = ("ring__team", "version__scenario", "run", "submitted_by")
        return self.select_related(*related).defer("run__result", "run__log", "version__document")


class Review(ConcurrentTransitionMixin, models.Model):
    """Only its transitions change it, and `planning.operations.reviews` says who may make them."""

    ring = models.ForeignKey(
        DikeRing, models.PROTECT, related_name="reviews", verbose_name=_("dike ring")
    )
    version = models.ForeignKey(
        ScenarioVersion, models.PROTECT, related_name="reviews", verbose_name=_("version")
    )
    run = models.ForeignKey(Run, models.PROTECT, related_name="reviews", verbose_name=_("run"))
    state = FSMField(
        _("state"),
        max_length=20,
        choices=ReviewState,
        default=ReviewState.SUBMITTED,
        protected=True,
    )
    required_approvals = models.PositiveSmallIntegerField(
        _("required approvals"), help_text=_("The team's rule when the plan was submitted.")
    )
    submitted_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("submitted by")
    )
    submitted_at = models.DateTimeField(_("submitted"), default=timezone.now)
    approved_at = models.DateTimeField(_("in force from"), null=True, blank=True)
    superseded_at = models.DateTimeField(_("in force until"), null=True, blank=True)

    objects = ReviewQuerySet.as_manager()

    # The columns that the latest transition changed. A save writes no others.
    _moved: tuple[str, ...] = ()

    class Meta:
        verbose_name = _("review")
        verbose_name_plural = _("reviews")
        ordering = ("-pk",)
        constraints = (
            models.UniqueConstraint(
                fields=("ring",), condition=Q(state="approved"), name="one_plan_in_force"
            ),
            models.UniqueConstraint(
                fields=("version",), condition=Q(state="submitted"), name="one_open_review"
            ),
            models.CheckConstraint(
                condition=Q(state="approved", approved_at__isnull=False, superseded_at=None)
                | Q(state="superseded", approved_at__isnull=False, superseded_at__isnull=False)
                | Q(
                    state__in=("submitted", "sent_back", "withdrawn"),
                    approved_at=None,
                    superseded_at=None,
                ),
                name="review_dates_fit_state",
            ),
        )

    def __str__(self) -> str:
        return _("Review %(number)s") % {"number": self.pk}

    def save(self, **options: Any) -> None:
        if self._state.adding:
            super().save(**{**options, "force_insert": True})
        elif self._moved:
            super().save(**{**options, "update_fields": self._moved})
            self._moved = ()
        else:
            raise ImmutableError(FINAL)

    def get_absolute_url(self) -> str:
        return reverse("review", args=[self.pk])

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        raise ImmutableError(FINAL)

    @property
    def is_open(self) -> bool:
        return bool(self.state == ReviewState.SUBMITTED)

    @property
    def approvals_needed(self) -> int:
        """A stricter rule applies to an open review at once, and a laxer rule never."""
        now = self.ring.team.required_approvals if self.is_open else 0
        return max(self.required_approvals, now)

    @transition(state, ReviewState.SUBMITTED, ReviewState.APPROVED)
    def take_force(self, at: datetime) -> None:
        self.approved_at = at
        self._moved = ("state", "approved_at")

    @transition(state, ReviewState.SUBMITTED, ReviewState.SENT_BACK)
    def send_back(self) -> None:
        self._moved = ("state",)

    @transition(state, ReviewState.SUBMITTED, ReviewState.WITHDRAWN)
    def withdraw(self) -> None:
        self._moved = ("state",)

    @transition(state, ReviewState.APPROVED, ReviewState.SUPERSEDED)
    def supersede(self, at: datetime) -> None:
        self.superseded_at = at
        self._moved = ("state", "superseded_at")


class Entry(AppendOnly):
    """A line in a review's thread, written once."""

    no_change = no_deletion = FINAL

    author = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("author"))
    created_at = models.DateTimeField(_("time"), default=timezone.now)

    class Meta:
        abstract = True
        ordering = ("pk",)


class Decision(Entry):
    """The first of two approvals is a decision too, though it leaves the state as it was."""

    review = models.ForeignKey(
        Review, models.PROTECT, related_name="decisions", verbose_name=_("review")
    )
    kind = models.CharField(_("decision"), max_length=20, choices=DecisionKind)
    old_state = models.CharField(_("state before"), max_length=20, choices=ReviewState, blank=True)
    new_state = models.CharField(_("state after"), max_length=20, choices=ReviewState)
    comment = models.TextField(_("comment"), blank=True)
    # As they stood at an approval. The law, and the year that counts as past, move on.
    warnings = models.JSONField(_("warnings"), default=list, blank=True)

    ring_path = "review__ring__"
    objects = FinalQuerySet["Decision"].as_manager()

    class Meta(Entry.Meta):
        verbose_name = _("decision")
        verbose_name_plural = _("decisions")
        constraints = (
            models.UniqueConstraint(fields=("review", "author", "kind"), name="one_say_each"),
            models.CheckConstraint(
                condition=~Q(kind="send_back", comment=""), name="sent_back_with_comment"
            ),
        )

    def __str__(self) -> str:
        return f"{self.review}: {self.get_kind_display()}"


class Comment(Entry):
    review = models.ForeignKey(
        Review, models.PROTECT, related_name="comments", verbose_name=_("review")
    )
    text = models.TextField(_("comment"))

    ring_path = "review__ring__"
    objects = FinalQuerySet["Comment"].as_manager()

    class Meta(Entry.Meta):
        verbose_name = _("comment")
        verbose_name_plural = _("comments")

    def __str__(self) -> str:
        return f"{self.review}: {self.author}"
