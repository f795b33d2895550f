"""Reading what is pasted into the table of segments. It stores nothing."""

from dataclasses import asdict
from http import HTTPStatus

from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.views.decorators.http import require_POST

from planning.files.contents import FileError
from planning.forms.pasting import COLUMNS, read_pasted
from planning.operations.importing.remembered_columns import remembered
from planning.views.editing import keep_language
from planning.views.ring_editing import editable_ring

MOST_FAULTS = 10


@require_POST
def segments_paste(request: HttpRequest, pk: int) -> JsonResponse:
    ring = editable_ring(request, pk)
    keep_language(request)
    start = request.POST.get("start", "")
    start = start if start in COLUMNS else "name"
    try:
        pasted = read_pasted(request.POST.get("text", ""), start, remembered(ring.team_id))
    except FileError as error:
        faults = [str(fault) for fault in error.faults[:MOST_FAULTS]]
        return JsonResponse({"faults": faults}, status=HTTPStatus.UNPROCESSABLE_ENTITY)
    return JsonResponse(asdict(pasted))


urlpatterns = [path("rings/<int:pk>/segments/paste/", segments_paste, name="segments-paste")]
