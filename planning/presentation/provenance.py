"""What a run carries when it leaves the site: whether it is approved, and where it came from."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from planning import formatting
from planning.models import Run
from planning.models.review import Decision, Review, ReviewState
from planning.operations.reviews.decisions import approvers
from planning.presentation.runs import RunReport


@dataclass(frozen=True)
class Approval:
    """How a run's plan stands now."""

    run: Run

    @cached_property
    def review(self) -> Review | None:
        return self.run.reviews.in_force().first() or self.run.reviews.first()

    @property
    def in_force(self) -> bool:
        return self.review is not None and self.review.state == ReviewState.APPROVED

    @property
    def label(self) -> str:
        if self.review and self.review.superseded_at:
            return _("No longer in force")
        return _("Approved") if self.in_force else _("Not approved")

    @property
    def sentence(self) -> str:
        review = self.review
        if review is None:
            return _("This plan has not been submitted for review.")
        values = {"start": moment(review.approved_at), "end": moment(review.superseded_at)}
        if review.superseded_at:
            return _("This plan was in force from %(start)s until %(end)s.") % values
        if review.approved_at:
            return _("This plan has been in force since %(start)s.") % values
        if review.is_open:
            count = {"given": len(approvers(review)), "needed": review.approvals_needed}
            return _("This plan is in review. Approvals: %(given)s of %(needed)s.") % count
        if review.state == ReviewState.SENT_BACK:
            return _("This plan was sent back.")
        return _("This plan was withdrawn.")

    @cached_property
    def decisions(self) -> list[Decision]:
        """Of every review of this run, the oldest first."""
        return list(Decision.objects.filter(review__run=self.run).select_related("author"))


def provenance(report: RunReport) -> list[tuple[str, str]]:
    """Each fact with its name. Those that do not apply are left out."""
    run, options = report.run, report.options
    version, ring = run.version, run.version.scenario.ring
    libraries = ", ".join(f"{name} {number}" for name, number in run.library_versions.items())
    facts = [
        (_("Dike ring"), f"{ring.code} · {ring.name}"),
        (_("Team"), ring.team),
        (_("Source of the data"), _("Invented data") if ring.invented else ring.source),
        (_("Inputs"), f"{version}: {version.message}"),
        (_("Saved"), f"{moment(version.created_at)} · {version.author}"),
        (_("SHA-256 of the inputs"), version.sha256),
        (_("Run"), run),
        (_("Requested"), f"{moment(run.created_at)} · {run.started_by}"),
        (_("Result reused from"), run.reused_from),
        (_("Preprocessing"), report.preprocessing),
        (_("Gap allowed"), formatting.percent(options.gap)),
        (_("Time limit"), options.time_limit and formatting.duration(options.time_limit)),
        (_("Computed with"), libraries),
        (_("This file was made"), moment(timezone.now())),
    ]
    return [(name, str(value)) for name, value in facts if value]


def moment(at: datetime | None) -> str:
    return date_format(timezone.localtime(at), "SHORT_DATETIME_FORMAT") if at else ""
