"""Importing files: upload, preview and confirm. And the workbooks that can be imported."""

from dataclasses import replace
from http import HTTPStatus
from typing import Any, cast

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt, csrf_protect
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from planning.exports.designs_template import designs_template
from planning.exports.ring_workbook import ring_workbook, template_workbook
from planning.exports.spreadsheets import download_xlsx
from planning.files.contents import FileError
from planning.forms.import_columns import ColumnsForm
from planning.forms.imports import MAX_UPLOAD_BYTES, ImportForm, too_large
from planning.models import DikeRing, User
from planning.models.upload import Upload
from planning.operations.audit.revisions import StaleError
from planning.operations.importing import uploads
from planning.operations.importing.if_exists import IfExists
from planning.operations.importing.plan import ImportPlan
from planning.operations.rings.as_file_data import ring_data
from planning.operations.teams.permissions import editable_teams, require_editor

FORM_METHODS = ["GET", "HEAD", "POST"]


# The check of the token reads the whole body, so it follows that of the size.
@csrf_exempt
@require_http_methods(FORM_METHODS)
def upload_page(request: HttpRequest) -> HttpResponse:
    if not editable_teams(request.user).exists():
        raise PermissionDenied(_("Only a team's analysts and managers can import rings."))
    length = request.headers.get("Content-Length", "")
    if length.isdecimal() and int(length) > MAX_UPLOAD_BYTES:
        context = {"form": ImportForm(_user(request)), "refusal": too_large()}
        status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE
        return render(request, "imports/upload.html", context, status=status)
    return _upload(request)


@csrf_protect
def _upload(request: HttpRequest) -> HttpResponse:
    user, context = _user(request), dict[str, Any]()
    if request.method != "POST":
        form = ImportForm(user, initial={"team": request.GET.get("team")})
    elif (form := ImportForm(user, request.POST, request.FILES)).is_valid():
        files, team = form.cleaned_data["uploads"], form.cleaned_data["team"]
        try:
            return redirect(uploads.keep_upload(files, form.settings(), team, by=user))
        except FileError as error:
            context["faults"] = error.faults
            if error.columns:
                upload = uploads.keep_unread(files, form.settings(), team, by=user)
                context["columns"] = ColumnsForm(upload, error.columns)
    return render(request, "imports/upload.html", {"form": form, **context})


@require_http_methods(FORM_METHODS)
def preview_page(request: HttpRequest, pk: int) -> HttpResponse:
    upload, user = Upload.objects.visible_to(request.user).filter(pk=pk).first(), _user(request)
    if upload is None:
        # The back button leads here after every import.
        return render(request, "imports/gone.html", status=HTTPStatus.NOT_FOUND)
    require_editor(user, upload.team_id)
    context: dict[str, Any] = {"upload": upload}
    try:
        delivery = replace(uploads.read_upload(upload), if_exists=_if_exists(request))
        if request.method == "POST":
            try:
                previewed = request.POST.get("previewed", "")
                return _done(request, uploads.confirm_upload(upload, delivery, previewed))
            except StaleError as error:
                # A second press of the button finds the work of the first.
                if not Upload.objects.filter(pk=pk).exists():
                    messages.info(request, _("These files have just been imported."))
                    return redirect("rings")
                context["stale"] = error.message
        plan, obstacles = uploads.preview_or_beside(delivery, upload.team, by=user)
        context |= {"plan": plan, "obstacles": obstacles}
        context["columns"] = ColumnsForm(upload, delivery.reading.columns)
    except FileError as error:
        values = {"team": upload.team_id, **ImportForm.values_of(uploads.settings_of(upload))}
        form = ImportForm(user, initial=values)
        context = {"faults": error.faults, "columns": ColumnsForm(upload, error.columns)}
        return render(request, "imports/upload.html", {"form": form, **context})
    return render(request, "imports/preview.html", context)


def _if_exists(request: HttpRequest) -> IfExists:
    """It stands in the address, to which the preview's form is posted too."""
    chosen = request.GET.get("if_exists", "")
    return IfExists(chosen) if chosen in IfExists.values else IfExists.REPLACE


def _done(request: HttpRequest, plan: ImportPlan) -> HttpResponse:
    """A single ring leads on to the scenario that gives the file's plan."""
    messages.success(request, _("Imported: %(summary)s.") % {"summary": plan.summary})
    touched = [*plan.added, *plan.changed]
    if len(touched) != 1:
        return redirect("rings")
    return redirect(touched[0].stored_scenario or touched[0].ring.scenarios.latest("pk"))


@require_POST
def discard(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(Upload.objects.visible_to(request.user), pk=pk).delete()
    messages.info(request, _("Nothing was imported, and the files are discarded."))
    return redirect("import")


@require_safe
def template_download(request: HttpRequest) -> HttpResponse:
    if request.GET.get("for") == "designs":
        return download_xlsx("dikesite-template-designs", designs_template())
    return download_xlsx("dikesite-template", template_workbook())


@require_safe
def ring_download(request: HttpRequest, pk: int) -> HttpResponse:
    ring = get_object_or_404(DikeRing.objects.visible_to(request.user), pk=pk)
    try:
        data = ring_data(ring)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(ring)
    return download_xlsx(f"ring-{ring.code}", ring_workbook(data))


def _user(request: HttpRequest) -> User:
    return cast(User, request.user)


urlpatterns = [
    path("rings/import/", upload_page, name="import"),
    path("rings/import/template/", template_download, name="import-template"),
    path("rings/import/<int:pk>/", preview_page, name="import-preview"),
    path("rings/import/<int:pk>/discard/", discard, name="import-discard"),
    path("rings/<int:pk>/workbook/", ring_download, name="ring-workbook"),
]
