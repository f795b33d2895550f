"""Changing how the columns of an upload are read, and the choices that a team remembers."""

from http import HTTPStatus
from typing import cast

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from planning.files.columns.choosing import label_of
from planning.forms.import_columns import ColumnsForm
from planning.models import RememberedColumn, Upload, User
from planning.operations.importing import remembered_columns, uploads
from planning.operations.teams.permissions import editable_teams, require_editor


@require_POST
def choose(request: HttpRequest, pk: int) -> HttpResponse:
    upload = Upload.objects.visible_to(request.user).filter(pk=pk).first()
    if upload is None:
        return render(request, "imports/gone.html", status=HTTPStatus.NOT_FOUND)
    require_editor(request.user, upload.team_id)
    form = ColumnsForm(upload, uploads.columns_seen(upload), request.POST)
    if not form.is_valid():
        return render(request, "imports/columns.html", {"columns": form})
    uploads.choose_columns(upload, form.choices())
    return _to_preview(request, upload)


@require_safe
def remembered(request: HttpRequest) -> HttpResponse:
    rows = RememberedColumn.objects.visible_to(request.user).select_related("team")
    editable = set(editable_teams(request.user).values_list("pk", flat=True))
    lines = [
        {"row": row, "label": label_of(row.column), "may_forget": row.team_id in editable}
        for row in rows.order_by("team__name", "heading")
    ]
    return render(request, "imports/remembered.html", {"lines": lines})


@require_POST
def forget(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(RememberedColumn.objects.visible_to(request.user), pk=pk)
    remembered_columns.forget(row, by=cast("User", request.user))
    message = _("The team's choice for the column “%(heading)s” is forgotten.")
    messages.success(request, message % {"heading": row.heading})
    waiting = {str(upload.pk): upload for upload in Upload.objects.visible_to(request.user)}
    upload = waiting.get(request.POST.get("upload", ""))
    return _to_preview(request, upload) if upload else redirect("remembered-columns")


def _to_preview(request: HttpRequest, upload: Upload) -> HttpResponse:
    """The query says whether the files replace a ring or add one, and must not be lost."""
    return redirect(reverse("import-preview", args=[upload.pk], query=request.GET))


urlpatterns = [
    path("rings/import/<int:pk>/columns/", choose, name="import-columns"),
    path("rings/import/columns/", remembered, name="remembered-columns"),
    path("rings/import/columns/<int:pk>/forget/", forget, name="remembered-column-forget"),
]
