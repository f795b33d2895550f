"""Saving a version, going back to one, archiving a scenario, and making it the main one."""

from collections.abc import Callable
from typing import Any, cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from planning.forms.versions import BranchForm, RestoreForm, SaveVersionForm
from planning.models import Scenario, User
from planning.operations.audit.revisions import StaleError
from planning.operations.scenarios import branching, main, versions
from planning.operations.teams.permissions import require_editor
from planning.views.scenarios import unsaved_context, visible_scenario
from planning.views.versions import visible_version

form_page = require_http_methods(["GET", "HEAD", "POST"])


@form_page
def save_version(request: HttpRequest, pk: int) -> HttpResponse:
    scenario = visible_scenario(request, pk)
    require_editor(request.user, scenario.ring.team_id)
    form = SaveVersionForm(_posted(request))

    def save() -> Scenario:
        version = versions.save_version(scenario, by=_user(request), **form.cleaned_data)
        messages.success(request, _("Saved as version %(number)s.") % {"number": version.number})
        return scenario

    return _page(request, "save", scenario, form, save, lambda: unsaved_context(scenario))


@form_page
def branch(request: HttpRequest, pk: int) -> HttpResponse:
    version = visible_version(request, pk)
    require_editor(request.user, version.scenario.ring.team_id)
    form = BranchForm(_posted(request))

    def make() -> Scenario:
        scenario = branching.branch(
            version, by=_user(request), accept_differences=_accepts(request), **form.cleaned_data
        )
        messages.success(request, _("Branched from %(version)s.") % {"version": version})
        return scenario

    return _page(request, "branch", version.scenario, form, make, lambda: {"version": version})


@form_page
def restore(request: HttpRequest, pk: int) -> HttpResponse:
    version = visible_version(request, pk)
    scenario = version.scenario
    require_editor(request.user, scenario.ring.team_id)
    form = RestoreForm(_posted(request), initial={"revision": scenario.revision})

    def go_back() -> Scenario:
        try:
            restored = branching.restore(
                version,
                by=_user(request),
                accept_differences=_accepts(request),
                **form.cleaned_data,
            )
        except StaleError:
            # The page now shows the other person's edit, so a second press is an informed one.
            form.data = {**request.POST.dict(), "revision": scenario.revision}
            raise
        numbers = {"old": version.number, "new": restored.number}
        messages.success(request, _("Restored version %(old)s as version %(new)s.") % numbers)
        return scenario

    def context() -> dict[str, Any]:
        return {"version": version, "changes": versions.changes_back_to(version)}

    return _page(request, "restore", scenario, form, go_back, context)


@require_POST
def archive(request: HttpRequest, pk: int, archived: bool) -> HttpResponse:
    scenario = visible_scenario(request, pk)
    before = main.main_scenario(scenario.ring)
    versions.set_archived(scenario, archived, by=_user(request))
    if archived:
        messages.success(request, _("Archived. Its versions and runs are kept."))
    else:
        messages.success(request, _("The scenario is back in the ring’s list."))
    if (now := main.main_scenario(scenario.ring)) and now != before:
        messages.warning(request, _now_main(now))
    return redirect(scenario)


@require_POST
def make_main(request: HttpRequest, pk: int) -> HttpResponse:
    scenario = visible_scenario(request, pk)
    try:
        main.choose_main(scenario, by=_user(request))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(scenario)
    messages.success(request, _now_main(scenario))
    return redirect(scenario.ring)


def _now_main(scenario: Scenario) -> str:
    return _("“%(scenario)s” is now the ring’s main scenario.") % {"scenario": scenario}


def _page(
    request: HttpRequest,
    name: str,
    scenario: Scenario,
    form: Form,
    act: Callable[[], Scenario],
    context: Callable[[], dict[str, Any]],
) -> HttpResponse:
    not_carried = []
    if form.is_valid():
        try:
            return redirect(act())
        except branching.NotCarriedError as error:
            not_carried = error.changes
        except ValidationError as error:
            form.add_error(None, ValidationError(error.messages))
    shown = {"scenario": scenario, "ring": scenario.ring, "form": form, "not_carried": not_carried}
    return render(request, f"scenarios/{name}.html", shown | context())


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _accepts(request: HttpRequest) -> bool:
    return "accept_differences" in request.POST


def _user(request: HttpRequest) -> User:
    return cast(User, request.user)


urlpatterns = [
    path("scenarios/<int:pk>/save/", save_version, name="scenario-save"),
    path("scenarios/<int:pk>/archive/", archive, {"archived": True}, name="scenario-archive"),
    path("scenarios/<int:pk>/unarchive/", archive, {"archived": False}, name="scenario-unarchive"),
    path("scenarios/<int:pk>/make-main/", make_main, name="scenario-make-main"),
    path("versions/<int:pk>/branch/", branch, name="version-branch"),
    path("versions/<int:pk>/restore/", restore, name="version-restore"),
]
