"""One saved version of a scenario: its inputs to read, and its document to download."""

import json

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from planning.models import Compounding, RiskRule, ScenarioVersion
from planning.operations.documents import document_of
from planning.views.version_tables import detail_tables, segment_table


def visible_version(request: HttpRequest, pk: int) -> ScenarioVersion:
    versions = ScenarioVersion.objects.visible_to(request.user)
    return get_object_or_404(versions.select_related("scenario__ring", "author"), pk=pk)


@login_required
@require_safe
def version_page(request: HttpRequest, pk: int) -> HttpResponse:
    version = visible_version(request, pk)
    document = document_of(version)
    context = {
        "version": version,
        "scenario": version.scenario,
        "ring": version.scenario.ring,
        "document": document,
        "risk_rule": RiskRule(document.risk_rule).label,
        "compounding": Compounding(document.discount.compounding).label,
        "reference_segment": document.segments[document.reference_index].name,
        "segments": segment_table(version.document["segments"]),
        "details": detail_tables(version.document["segments"]),
        "runs": version.runs.for_lists(),
    }
    return render(request, "scenarios/version.html", context)


@login_required
@require_safe
def version_document(request: HttpRequest, pk: int) -> HttpResponse:
    version = visible_version(request, pk)
    # By way of the solver, which restores the order of the keys that PostgreSQL has changed.
    text = json.dumps(document_of(version).to_json(), indent=2, ensure_ascii=False)
    name = slugify(f"ring {version.scenario.ring.code} {version.scenario} v{version.number}")
    response = HttpResponse(f"{text}\n", content_type="application/json")
    response["Content-Disposition"] = str(content_disposition_header(True, f"{name}.json"))
    return response


urlpatterns = [
    path("versions/<int:pk>/", version_page, name="version"),
    path("versions/<int:pk>/document.json", version_document, name="version-document"),
]
