"""The inbox, submitting a plan, and the page on which it is reviewed."""

from collections.abc import Callable
from http import HTTPStatus
from typing import cast

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from planning.models import DikeRing, Run, User
from planning.models.review import Review
from planning.operations.reviews import decisions
from planning.operations.scenarios.versions import inputs_moved_on
from planning.operations.teams.permissions import may_review, require_editor
from planning.presentation import RunReport
from planning.presentation.reviews import Comparison, baseline_of, thread_of
from planning.views.paging import page_of
from planning.views.runs import visible_run
from planning.views.searching import matching, query_of

SEARCHED = ("ring__code", "ring__name", "version__scenario__name", "submitted_by__username")


def visible_review(request: HttpRequest, pk: int) -> Review:
    return get_object_or_404(Review.objects.visible_to(request.user).for_lists(), pk=pk)


@require_safe
def inbox(request: HttpRequest) -> HttpResponse:
    waiting = decisions.inbox(cast(User, request.user)).for_lists()
    return render(request, "reviews/inbox.html", {"page": page_of(request, waiting)})


@require_safe
def review_list(request: HttpRequest, ring_pk: int | None = None) -> HttpResponse:
    query = query_of(request)
    shown = Review.objects.visible_to(request.user).for_lists().filter(matching(query, *SEARCHED))
    ring = None
    if ring_pk is not None:
        ring = get_object_or_404(DikeRing.objects.visible_to(request.user), pk=ring_pk)
        shown = shown.filter(ring=ring)
    context = {"page": page_of(request, shown), "query": query, "ring": ring}
    return render(request, "reviews/list.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def submit(request: HttpRequest, pk: int) -> HttpResponse:
    run, user = visible_run(request, pk), cast(User, request.user)
    ring = run.version.scenario.ring
    require_editor(user, ring.team_id)
    text, refusal = request.POST.get("comment", ""), decisions.obstacle_to_submission(run)
    if request.method == "POST":
        try:
            review = decisions.submit(run, by=user, comment=text)
        except ValidationError as error:
            refusal = error
        else:
            messages.success(request, _("The plan is submitted for review."))
            return redirect(review)
    context = {
        **_plan_context(run, user, ring.reviews.in_force().first()),
        "text": text,
        "refusal": " ".join(refusal.messages) if refusal else "",
    }
    return render(request, "reviews/submit.html", context)


@require_safe
def review_page(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, visible_review(request, pk))


@require_POST
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    """What the reviewer is about to sign for, with its warnings. It records nothing."""
    review, user = visible_review(request, pk), cast(User, request.user)
    text = request.POST.get("comment", "")
    try:
        decisions.require_approvable(review, by=user, baseline=_baseline_shown(request))
    except (PermissionDenied, ValidationError) as error:
        return _refusal(request, review, text, error)
    context = {
        **_plan_context(review.run, user, baseline_of(review)),
        "review": review,
        "text": text,
        # As on the page that the reviewer read, so that a plan approved since is still noticed.
        "baseline": request.POST.get("baseline"),
        "is_last": len(decisions.approvers(review)) + 1 >= review.approvals_needed,
    }
    return render(request, "reviews/confirm.html", context)


@require_POST
def approve(request: HttpRequest, pk: int) -> HttpResponse:
    def act(review: Review, user: User, text: str) -> str:
        # Worded for anyone who may see the ring, since they all see the record.
        warnings, baseline = RunReport(review.run).warnings_to_sign_for, _baseline_shown(request)
        decisions.approve(review, by=user, comment=text, baseline=baseline, warnings=warnings)
        if review.is_open:
            return _("Your approval is recorded. The plan needs one more.")
        return _("The plan is approved, and now in force.")

    return _act(request, pk, act)


@require_POST
def send_back(request: HttpRequest, pk: int) -> HttpResponse:
    def act(review: Review, user: User, text: str) -> str:
        decisions.send_back(review, by=user, comment=text)
        return _("The plan is sent back.")

    return _act(request, pk, act)


@require_POST
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    def act(review: Review, user: User, text: str) -> str:
        decisions.withdraw(review, by=user, comment=text)
        return _("The plan is withdrawn.")

    return _act(request, pk, act)


@require_POST
def comment(request: HttpRequest, pk: int) -> HttpResponse:
    def act(review: Review, user: User, text: str) -> str:
        decisions.comment(review, by=user, text=text)
        return _("Your comment is added.")

    return _act(request, pk, act)


def _act(request: HttpRequest, pk: int, act: Callable[[Review, User, str], str]) -> HttpResponse:
    review, text = visible_review(request, pk), request.POST.get("comment", "")
    try:
        messages.success(request, act(review, cast(User, request.user), text))
    except (PermissionDenied, ValidationError) as error:
        return _refusal(request, review, text, error)
    return redirect(review)


def _refusal(
    request: HttpRequest, review: Review, text: str, error: PermissionDenied | ValidationError
) -> HttpResponse:
    """The review as it stands now, with the cause and with what was typed."""
    if isinstance(error, PermissionDenied):
        messages.error(request, str(error))
        return _page(request, review, text, HTTPStatus.FORBIDDEN)
    messages.error(request, " ".join(error.messages))
    return _page(request, review, text)


def _baseline_shown(request: HttpRequest) -> int | None:
    shown = request.POST.get("baseline")
    if shown is None:
        return None
    return int(shown[:20]) if shown.isdecimal() else decisions.NO_BASELINE


def _page(
    request: HttpRequest, review: Review, text: str = "", status: int = HTTPStatus.OK
) -> HttpResponse:
    user, scenario = cast(User, request.user), review.version.scenario
    may_decide = review.is_open and may_review(user, review.ring)
    approvals, waiting_for = len(decisions.approvers(review)), decisions.waiting_for(review)
    context = {
        **_plan_context(review.run, user, baseline_of(review)),
        "review": review,
        "thread": thread_of(review),
        "approvals": approvals,
        "waiting_for": waiting_for,
        "short_of_reviewers": approvals + len(waiting_for) < review.approvals_needed,
        "outdated": review.is_open
        and (scenario.head_id != review.version_id or inputs_moved_on(scenario)),
        "may_decide": may_decide,
        "objection": may_decide and decisions.objection_to_approval(review, user),
        "may_withdraw": review.is_open and decisions.may_withdraw(user, review),
        "may_comment": decisions.may_comment(user, review),
        "text": text,
    }
    return render(request, "reviews/review.html", context, status=status)


def _plan_context(run: Run, reader: User, baseline: Review | None) -> dict[str, object]:
    report = RunReport(run, reader)
    return {
        "run": run,
        "report": report,
        "result": report.result,
        "plan": report.plan,
        "version": run.version,
        "ring": run.version.scenario.ring,
        "comparison": baseline and Comparison(baseline, run),
    }


urlpatterns = [
    path("inbox/", inbox, name="inbox"),
    path("reviews/", review_list, name="reviews"),
    path("rings/<int:ring_pk>/reviews/", review_list, name="ring-reviews"),
    path("runs/<int:pk>/submit/", submit, name="run-submit"),
    path("reviews/<int:pk>/", review_page, name="review"),
    path("reviews/<int:pk>/confirm/", confirm, name="review-confirm"),
    path("reviews/<int:pk>/approve/", approve, name="review-approve"),
    path("reviews/<int:pk>/send-back/", send_back, name="review-send-back"),
    path("reviews/<int:pk>/withdraw/", withdraw, name="review-withdraw"),
    path("reviews/<int:pk>/comment/", comment, name="review-comment"),
]
