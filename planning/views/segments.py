"""The page of one segment: its assessment, and its designs a page at a time."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.views.decorators.http import require_safe

from planning.models import Segment
from planning.operations.scenarios.assessed import assessed_document
from planning.operations.teams.permissions import may_edit
from planning.presentation import yardsticks
from planning.presentation.along_the_dike import chosen_year
from planning.presentation.segments import SegmentReport
from planning.views.paging import PAGE_SIZE
from planning.views.searching import query_of


@require_safe
def segment_page(request: HttpRequest, pk: int) -> HttpResponse:
    segments = Segment.objects.visible_to(request.user).select_related("ring__team")
    segment = get_object_or_404(segments, pk=pk)
    ring = segment.ring
    others = list(ring.segments.only("name", "ring"))
    place = others.index(segment)
    context = {
        "segment": segment,
        "ring": ring,
        "may_edit": may_edit(request.user, ring),
        "previous": others[place - 1] if place else None,
        "next": next(iter(others[place + 1 :]), None),
    }
    try:
        context |= _assessment(request, segment)
    except ValidationError as error:
        context["faults"] = error.messages
    return render(request, "rings/segment.html", context)


def _assessment(request: HttpRequest, segment: Segment) -> dict[str, Any]:
    document = assessed_document(segment.ring, designs_of=segment)
    chosen = chosen_year(document, request.GET.get("year", ""))
    own = next(one for one in document.segments if one.name == segment.name)
    yardstick = yardsticks.for_assessment(segment.ring, document, chosen.year)
    report = SegmentReport(document, own, chosen, yardstick)
    query, sufficient = query_of(request), request.GET.get("sufficient") == "1"
    designs = report.designs(query, sufficient=sufficient)
    page = Paginator(designs, PAGE_SIZE).get_page(request.GET.get("page"))
    return {
        "report": report,
        "chosen": chosen,
        "query": query,
        "sufficient": sufficient,
        "page": page,
        "rows": [report.row(design) for design in page],
    }


urlpatterns = [path("segments/<int:pk>/", segment_page, name="segment")]
