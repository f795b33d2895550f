"""Adding and editing rings, their segments and their outlooks."""

from functools import partial
from typing import cast

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext as _

from planning.forms.outlooks import ClimateEditor, EconomyEditor
from planning.forms.rings import NewRingEditor, RingEditor, SegmentEditor, SegmentsEditor
from planning.models import ClimateOutlook, DikeRing, EconomicOutlook, Segment, User
from planning.operations.teams.permissions import editable_teams, require_editor
from planning.views.editing import create, edit


def editable_ring(request: HttpRequest, pk: int) -> DikeRing:
    ring = get_object_or_404(DikeRing.objects.visible_to(request.user), pk=pk)
    require_editor(request.user, ring.team_id)
    return ring


def ring_new(request: HttpRequest) -> HttpResponse:
    if not editable_teams(request.user).exists():
        raise PermissionDenied(_("Only a team's analysts and managers can add a ring."))
    editor = partial(NewRingEditor, cast("User", request.user))
    return create(request, "ring_editing/ring.html", editor, {})


def ring_edit(request: HttpRequest, pk: int) -> HttpResponse:
    ring = editable_ring(request, pk)
    editor = partial(RingEditor, ring.pk)
    return edit(request, "ring_editing/ring.html", editor, {"ring": ring}, subject=ring)


def segments_edit(request: HttpRequest, pk: int) -> HttpResponse:
    ring = editable_ring(request, pk)
    editor = partial(SegmentsEditor, ring.pk)
    return edit(request, "ring_editing/segments.html", editor, {"ring": ring}, subject=ring)


def segment_new(request: HttpRequest, pk: int) -> HttpResponse:
    return _segment_page(request, editable_ring(request, pk), None)


def segment_edit(request: HttpRequest, pk: int) -> HttpResponse:
    segment = get_object_or_404(Segment.objects.visible_to(request.user), pk=pk)
    return _segment_page(request, editable_ring(request, segment.ring_id), segment)


def _segment_page(request: HttpRequest, ring: DikeRing, segment: Segment | None) -> HttpResponse:
    editor = partial(SegmentEditor, ring.pk, segment.pk if segment else None)
    context = {"ring": ring, "segment": segment}
    return edit(request, "ring_editing/segment.html", editor, context, subject=ring)


def climate_new(request: HttpRequest, pk: int) -> HttpResponse:
    return _outlook_page(request, ClimateEditor, pk, None)


def climate_edit(request: HttpRequest, pk: int) -> HttpResponse:
    outlook = get_object_or_404(ClimateOutlook.objects.visible_to(request.user), pk=pk)
    return _outlook_page(request, ClimateEditor, outlook.ring_id, pk)


def economy_new(request: HttpRequest, pk: int) -> HttpResponse:
    return _outlook_page(request, EconomyEditor, pk, None)


def economy_edit(request: HttpRequest, pk: int) -> HttpResponse:
    outlook = get_object_or_404(EconomicOutlook.objects.visible_to(request.user), pk=pk)
    return _outlook_page(request, EconomyEditor, outlook.ring_id, pk)


def _outlook_page(
    request: HttpRequest, kind: type[ClimateEditor | EconomyEditor], ring_id: int, pk: int | None
) -> HttpResponse:
    ring = editable_ring(request, ring_id)
    title = _("Climate outlook") if kind is ClimateEditor else _("Economic outlook")
    context = {"ring": ring, "title": title}
    editor = partial(kind, ring.pk, pk)
    return edit(request, "ring_editing/outlook.html", editor, context, subject=ring)


urlpatterns = [
    path("rings/new/", ring_new, name="ring-new"),
    path("rings/<int:pk>/edit/", ring_edit, name="ring-edit"),
    path("rings/<int:pk>/segments/", segments_edit, name="segments-edit"),
    path("rings/<int:pk>/segments/new/", segment_new, name="segment-new"),
    path("segments/<int:pk>/edit/", segment_edit, name="segment-edit"),
    path("rings/<int:pk>/climate-outlooks/new/", climate_new, name="climate-new"),
    path("climate-outlooks/<int:pk>/edit/", climate_edit, name="climate-edit"),
    path("rings/<int:pk>/economic-outlooks/new/", economy_new, name="economy-new"),
    path("economic-outlooks/<int:pk>/edit/", economy_edit, name="economy-edit"),
]
