"""A run to take away: as a workbook, as CSV, and as a decision report."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from planning.exports.decision_report import decision_report
from planning.exports.design_sheets import designs_for_workbook
from planning.exports.run_sheets import run_tabs
from planning.exports.spreadsheets import FORMATS, attachment, download, download_workbook
from planning.models import Run
from planning.operations.documents import document_of
from planning.presentation import RunReport


@require_safe
def export(request: HttpRequest, pk: int) -> HttpResponseBase:
    report = _visible_report(request, pk)
    file_format, table = request.GET.get("format", "xlsx"), request.GET.get("table", "works")
    if file_format not in FORMATS:
        raise Http404
    tabs = run_tabs(report)
    if file_format == "xlsx":
        sheets = {tab.title: tab.sheet for tab in tabs.values()}
        if designs := tabs.get("designs"):
            sheets[designs.title] = designs_for_workbook(document_of(report.run.version))
        return download_workbook(_file_name(report.run), sheets)
    if table in tabs:
        return download(_file_name(report.run, table), "csv", tabs[table].sheet)
    if table in ("works", "years", "reliability") and report.plan is None:
        return _no_plan(request, report)
    raise Http404


@require_safe
def report_page(request: HttpRequest, pk: int) -> HttpResponse:
    report = _visible_report(request, pk)
    if report.plan is None:
        return _no_plan(request, report)
    if "download" not in request.GET:
        return HttpResponse(decision_report(report, back_url=report.run.get_absolute_url()))
    headers = {"Content-Disposition": attachment(_file_name(report.run, "report"), "html")}
    return HttpResponse(decision_report(report), headers=headers)


def _visible_report(request: HttpRequest, pk: int) -> RunReport:
    # All columns at once, since a worker may finish the run between two reads.
    runs = Run.objects.visible_to(request.user).for_lists().defer(None)
    return RunReport(get_object_or_404(runs, pk=pk), request.user)


def _file_name(run: Run, part: str = "") -> str:
    return f"ring-{run.version.scenario.ring.code}-run-{run.pk}-{part}"


def _no_plan(request: HttpRequest, report: RunReport) -> HttpResponse:
    messages.warning(request, _("This run has no plan, so it has no works, series or report."))
    return redirect(report.run)


urlpatterns = [
    path("runs/<int:pk>/export/", export, name="run-export"),
    path("runs/<int:pk>/report/", report_page, name="run-report"),
]
