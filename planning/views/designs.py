"""Adding, changing or removing a design. The page of its segment lists them."""

from functools import partial

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from planning.forms.reliability import DesignEditor
from planning.models import Segment
from planning.views.editing import edit
from planning.views.ring_editing import editable_ring


def design_new(request: HttpRequest, pk: int) -> HttpResponse:
    return _design_page(request, pk, None)


def design_edit(request: HttpRequest, pk: int) -> HttpResponse:
    """The name is in the query, since it may hold any character."""
    return _design_page(request, pk, request.GET.get("name", ""))


def _design_page(request: HttpRequest, pk: int, name: str | None) -> HttpResponse:
    segment = get_object_or_404(Segment.objects.visible_to(request.user), pk=pk)
    ring = editable_ring(request, segment.ring_id)
    gone = name is not None and all(one["name"] != name for one in segment.designs)
    # What was typed for a design that went in the meantime comes back as a new one.
    if gone and request.method != "POST":
        raise Http404
    context = {"ring": ring, "segment": segment, "gone": gone}
    editor = partial(DesignEditor, segment.pk, name)
    return edit(request, "designs/form.html", editor, context, subject=ring)


urlpatterns = [
    path("segments/<int:pk>/designs/new/", design_new, name="design-new"),
    path("segments/<int:pk>/designs/edit/", design_edit, name="design-edit"),
]
