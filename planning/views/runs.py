"""The list of runs, and the page of one: its progress while it solves, and then its plan."""

from typing import cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from planning.models import DikeRing, Run, User
from planning.operations.runs import cancel_run, start_run
from planning.operations.teams.permissions import may_edit
from planning.presentation import RunReport
from planning.views.paging import page_of
from planning.views.searching import matching, query_of

SEARCHED = (
    "version__scenario__ring__code",
    "version__scenario__ring__name",
    "version__scenario__name",
    "started_by__username",
)


def visible_run(request: HttpRequest, pk: int) -> Run:
    """The run, whose result and document are read only if they are used."""
    return get_object_or_404(Run.objects.visible_to(request.user).for_lists(), pk=pk)


@require_safe
def run_list(request: HttpRequest, ring_pk: int | None = None) -> HttpResponse:
    query = query_of(request)
    runs = Run.objects.visible_to(request.user).for_lists().filter(matching(query, *SEARCHED))
    ring = None
    if ring_pk is not None:
        ring = get_object_or_404(DikeRing.objects.visible_to(request.user), pk=ring_pk)
        runs = runs.filter(version__scenario__ring=ring)
    context = {"page": page_of(request, runs), "query": query, "ring": ring}
    return render(request, "runs/list.html", context)


@require_safe
def run_page(request: HttpRequest, pk: int) -> HttpResponse:
    # All columns at once, since a worker may finish the run between two reads.
    runs = Run.objects.visible_to(request.user).for_lists().defer(None)
    run = get_object_or_404(runs, pk=pk)
    report, scenario = RunReport(run, request.user), run.version.scenario
    context = {
        "run": run,
        "report": report,
        "result": report.result,
        "plan": report.plan,
        "version": run.version,
        "scenario": scenario,
        "ring": scenario.ring,
        "may_edit": may_edit(request.user, scenario.ring),
    }
    return render(request, "runs/run.html", context)


@require_safe
def run_progress(request: HttpRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    if not (run.is_active or RunReport(run).is_stopping):
        return HttpResponseClientRefresh()
    return render(request, "runs/_progress.html", {"run": run, "report": RunReport(run)})


@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    try:
        cancel_run(run, by=cast(User, request.user))
    except ValidationError as error:
        messages.warning(request, " ".join(error.messages))
    return redirect(run)


@require_POST
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    try:
        run = start_run(run.version, by=cast(User, request.user), options=RunReport(run).options)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(run)


urlpatterns = [
    path("runs/", run_list, name="runs"),
    path("rings/<int:ring_pk>/runs/", run_list, name="ring-runs"),
    path("runs/<int:pk>/", run_page, name="run"),
    path("runs/<int:pk>/progress/", run_progress, name="run-progress"),
    path("runs/<int:pk>/cancel/", cancel, name="run-cancel"),
    path("runs/<int:pk>/retry/", retry, name="run-retry"),
]
