"""Choosing and starting a study, and its page: progress while it runs, and then its findings."""

from typing import Any, cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.formats import date_format
from django.utils.timezone import localtime
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from planning.exports.spreadsheets import FORMATS, Sheet, download, download_workbook
from planning.forms.withdrawing import WithdrawalForm
from planning.models import Run, User
from planning.models.study import Study
from planning.operations.teams.permissions import may_edit, require_editor
from planning.studies import kinds, lifecycle
from planning.studies.findings import Findings
from planning.studies.kind import Subject
from planning.studies.report import StudyReport
from planning.views.runs import visible_run


@require_safe
def choice(request: HttpRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    if refusal := _without_plan(request, run):
        return refusal
    subject = Subject.of(run)
    offered = [(kind, kind.obstacle(subject)) for kind in kinds().values()]
    context = {**_context(request, run), "kinds": offered}
    return render(request, "studies/choice.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def new(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    run = visible_run(request, pk)
    if key not in kinds():
        raise Http404
    require_editor(request.user, run.version.scenario.ring.team_id)
    if refusal := _without_plan(request, run):
        return refusal
    data = request.POST if request.method == "POST" else None
    form = kinds()[key].form(data, run=run, subject=Subject.of(run))
    if form.is_valid():
        try:
            by = cast(User, request.user)
            return redirect(lifecycle.start_study(run, key, form.settings(), by=by))
        except ValidationError as error:
            form.add_error(None, error)
    context = {**_context(request, run), "kind": kinds()[key], "form": form}
    return render(request, "studies/new.html", context)


@require_safe
def study_page(request: HttpRequest, pk: int) -> HttpResponse:
    study = _visible_study(request, pk)
    report = StudyReport(study)
    context = {
        **_context(request, study.run),
        "study": study,
        "kind": report.kind,
        "findings": report.findings,
        "withdrawal": report.withdrawal,
        "done": lifecycle.fraction_done(study) if study.is_active else 1,
    }
    return render(request, "studies/study.html", context)


@require_safe
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.objects.visible_to(request.user).only("state"), pk=pk)
    if not study.is_active:
        return HttpResponseClientRefresh()
    context = {"study": study, "done": lifecycle.fraction_done(study)}
    return render(request, "studies/_progress.html", context)


@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    study = _visible_study(request, pk)
    try:
        lifecycle.cancel_study(study, by=cast(User, request.user))
    except ValidationError as error:
        messages.warning(request, " ".join(error.messages))
    return redirect(study)


@require_http_methods(["GET", "HEAD", "POST"])
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    study = _visible_study(request, pk)
    require_editor(request.user, study.run.version.scenario.ring.team_id)
    form = WithdrawalForm(request.POST if request.method == "POST" else None)
    try:
        lifecycle.require_withdrawable(study)
        if form.is_valid():
            reason = form.cleaned_data["reason"]
            lifecycle.withdraw_study(study, by=cast(User, request.user), reason=reason)
            return redirect(study)
    except ValidationError as error:
        messages.warning(request, " ".join(error.messages))
        return redirect(study)
    own = {"study": study, "kind": kinds()[study.kind], "form": form}
    return render(request, "studies/withdraw.html", _context(request, study.run) | own)


@require_safe
def export(request: HttpRequest, pk: int) -> HttpResponseBase:
    study = _visible_study(request, pk)
    file_format, key = request.GET.get("format", "xlsx"), request.GET.get("table")
    if file_format not in FORMATS:
        raise Http404
    report = StudyReport(study)
    if (findings := report.findings) is None:
        messages.warning(request, _("This study has no result to download."))
        return redirect(study)
    name = f"ring-{study.run.version.scenario.ring.code}-study-{study.pk}"
    if report.withdrawal:
        name += "-withdrawn"
    if file_format == "xlsx":
        sheets = {table.title: table.sheet for table in findings.tables}
        return download_workbook(name, sheets | {_("About this study"): _about(study, findings)})
    for table in findings.tables:
        if table.key == key:
            return download(f"{name}-{key}", "csv", table.sheet)
    raise Http404


def _about(study: Study, findings: Findings) -> Sheet:
    version = study.run.version
    rows = [
        (str(study), str(kinds()[study.kind].title)),
        (_("Finding"), findings.headline),
        *_withdrawal_rows(study),
        *((_("Warning"), warning) for warning in findings.warnings),
        *findings.assumptions,
        (_("Dike ring"), str(version.scenario.ring)),
        (_("Plan tested"), f"{study.run} · {version}"),
        (_("SHA-256"), version.sha256),
        *study.library_versions.items(),
    ]
    return Sheet([_("Item"), _("Value")], rows)


def _withdrawal_rows(study: Study) -> list[tuple[str, str]]:
    if (withdrawal := StudyReport(study).withdrawal) is None:
        return []
    when = date_format(localtime(withdrawal.created_at), "SHORT_DATETIME_FORMAT")
    return [(_("Withdrawn"), f"{when} · {withdrawal.withdrawn_by}: {withdrawal.reason}")]


def _visible_study(request: HttpRequest, pk: int) -> Study:
    visible = Study.objects.visible_to(request.user)
    related = ("run__version__scenario__ring", "started_by")
    return get_object_or_404(visible.select_related(*related), pk=pk)


def _without_plan(request: HttpRequest, run: Run) -> HttpResponse | None:
    try:
        lifecycle.require_plan(run)
    except ValidationError as error:
        messages.warning(request, " ".join(error.messages))
        return redirect(run)
    return None


def _context(request: HttpRequest, run: Run) -> dict[str, Any]:
    scenario = run.version.scenario
    return {
        "run": run,
        "version": run.version,
        "scenario": scenario,
        "ring": scenario.ring,
        "may_edit": may_edit(request.user, scenario.ring),
    }


urlpatterns = [
    path("runs/<int:pk>/studies/", choice, name="run-studies"),
    path("runs/<int:pk>/studies/<slug:key>/", new, name="study-new"),
    path("studies/<int:pk>/", study_page, name="study"),
    path("studies/<int:pk>/progress/", progress, name="study-progress"),
    path("studies/<int:pk>/cancel/", cancel, name="study-cancel"),
    path("studies/<int:pk>/withdraw/", withdraw, name="study-withdraw"),
    path("studies/<int:pk>/export/", export, name="study-export"),
]
