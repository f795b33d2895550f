"""Making, reading, editing and solving a scenario."""

from functools import partial
from typing import Any, cast

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.views.decorators.http import require_POST, require_safe

from planning.forms.rules import parameter_help, value_text
from planning.forms.scenarios import ScenarioEditor
from planning.forms.solving import SolveForm
from planning.models import Run, Scenario, ScenarioVersion, User
from planning.operations.documents import build_document
from planning.operations.runs import solve_scenario
from planning.operations.scenarios.versions import changes_since, inputs_moved_on, is_out_of_date
from planning.operations.teams.permissions import may_edit, require_editor
from planning.views.editing import create, edit
from planning.views.paging import page_of
from planning.views.ring_editing import editable_ring

RECENT_RUNS = 20
VERSIONS_A_PAGE = 20


def visible_scenario(request: HttpRequest, pk: int) -> Scenario:
    scenarios = Scenario.objects.visible_to(request.user).select_related("ring", "head")
    return get_object_or_404(scenarios, pk=pk)


def scenario_new(request: HttpRequest, pk: int) -> HttpResponse:
    ring = editable_ring(request, pk)
    context = {"ring": ring, "parameter_help": parameter_help()}
    return create(request, "scenarios/form.html", partial(ScenarioEditor, ring, None), context)


def scenario_edit(request: HttpRequest, pk: int) -> HttpResponse:
    scenario = visible_scenario(request, pk)
    require_editor(request.user, scenario.ring.team_id)
    editor = partial(ScenarioEditor, scenario.ring, scenario.pk)
    context = {"ring": scenario.ring, "scenario": scenario, "parameter_help": parameter_help()}
    return edit(request, "scenarios/form.html", editor, context, subject=scenario)


@require_safe
def scenario_page(request: HttpRequest, pk: int) -> HttpResponse:
    return _show(request, visible_scenario(request, pk), SolveForm())


@require_POST
def scenario_solve(request: HttpRequest, pk: int) -> HttpResponse:
    scenario = visible_scenario(request, pk)
    require_editor(request.user, scenario.ring.team_id)
    form = SolveForm(request.POST)
    if form.is_valid():
        by, message = cast("User", request.user), form.cleaned_data["message"]
        try:
            return redirect(
                solve_scenario(scenario, by=by, options=form.options(), message=message)
            )
        except ValidationError as error:
            form.add_error(None, ValidationError(error.messages))
    # Read again, since a refused solve has rolled back the version that it saved.
    return _show(request, visible_scenario(request, pk), form)


def _show(request: HttpRequest, scenario: Scenario, solve_form: SolveForm) -> HttpResponse:
    runs = Run.objects.for_lists().filter(version__scenario=scenario)
    versions = scenario.versions.select_related("author").defer("document", "choices")
    overrides = scenario.overrides.select_related("segment")
    latest = runs.answers().order_by("-version_id", "-pk").first()
    unsaved = unsaved_context(scenario)
    context: dict[str, Any] = {
        "scenario": scenario,
        "ring": scenario.ring,
        "may_edit": may_edit(request.user, scenario.ring),
        "solve_form": solve_form,
        **unsaved,
        "overrides": [(override, value_text(override)) for override in overrides],
        "latest": latest,
        "out_of_date": latest and _out_of_date(latest.version, scenario, unsaved),
        "under_way": runs.active().first(),
        "runs": runs[:RECENT_RUNS],
        "page": page_of(request, versions, VERSIONS_A_PAGE),
    }
    return render(request, "scenarios/scenario.html", context)


def _out_of_date(version: ScenarioVersion, scenario: Scenario, unsaved: dict[str, Any]) -> bool:
    """The latest version has been compared already."""
    if version.pk == scenario.head_id:
        return bool(unsaved["moved_on"]) and unsaved["changes"] != []
    return is_out_of_date(version)


def unsaved_context(scenario: Scenario) -> dict[str, Any]:
    """Whether the inputs have moved on since the latest version, and how."""
    moved_on = inputs_moved_on(scenario)
    changes = changes_since(scenario.head) if moved_on and scenario.head else None
    # Inputs that give a document, be it the same or another, have no faults.
    faults = _faults(scenario) if moved_on and changes is None else []
    return {"moved_on": moved_on, "changes": changes, "faults": faults}


def _faults(scenario: Scenario) -> list[str]:
    """An edit of the ring can leave a scenario that was sound unfit to solve."""
    try:
        build_document(scenario)
    except ValidationError as error:
        return error.messages
    return []


urlpatterns = [
    path("rings/<int:pk>/scenarios/new/", scenario_new, name="scenario-new"),
    path("scenarios/<int:pk>/", scenario_page, name="scenario"),
    path("scenarios/<int:pk>/edit/", scenario_edit, name="scenario-edit"),
    path("scenarios/<int:pk>/solve/", scenario_solve, name="scenario-solve"),
]
