"""One saved version of a scenario: its inputs to read, and its document to download."""

import json
from typing import Any, cast

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.http import require_POST, require_safe

from planning.diffs import document_changes
from planning.models import ScenarioVersion, User
from planning.operations.documents import document_of
from planning.operations.runs import start_run
from planning.operations.teams.permissions import may_edit
from planning.presentation.version_inputs import inputs_context


def visible_version(request: HttpRequest, pk: int) -> ScenarioVersion:
    versions = ScenarioVersion.objects.visible_to(request.user)
    return get_object_or_404(versions.select_related("scenario__ring", "author"), pk=pk)


@require_safe
def version_page(request: HttpRequest, pk: int) -> HttpResponse:
    version = visible_version(request, pk)
    context = {
        **inputs_context(version),
        "scenario": version.scenario,
        "ring": version.scenario.ring,
        "runs": version.runs.for_lists(),
        "solved": version.runs.for_lists().answers().first(),
        "may_edit": may_edit(request.user, version.scenario.ring),
        **_comparison(version.parent, version),
    }
    return render(request, "scenarios/version.html", context)


@require_safe
def version_diff(request: HttpRequest, pk: int) -> HttpResponse:
    """From the version that `from` names, which may be of any ring, or else from the parent."""
    version = visible_version(request, pk)
    old = version.parent
    if chosen := request.GET.get("from"):
        try:
            old = visible_version(request, int(chosen))
        except ValueError as error:
            raise Http404 from error
    context = {"version": version, "scenario": version.scenario, "ring": version.scenario.ring}
    return render(request, "scenarios/diff.html", context | _comparison(old, version))


def _comparison(old: ScenarioVersion | None, version: ScenarioVersion) -> dict[str, Any]:
    of_ring = ScenarioVersion.objects.filter(scenario__ring=version.scenario.ring_id)
    others = of_ring.exclude(pk=version.pk).select_related("scenario")
    return {
        "old": old,
        "changes": document_changes(old.packed, version.packed) if old else None,
        "others": others.defer("document", "choices").order_by("scenario", "-number"),
    }


@require_POST
def version_solve(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(start_run(visible_version(request, pk), by=cast(User, request.user)))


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
    path("versions/<int:pk>/diff/", version_diff, name="version-diff"),
    path("versions/<int:pk>/solve/", version_solve, name="version-solve"),
    path("versions/<int:pk>/document.json", version_document, name="version-document"),
]
