"""Solving an old run again, and the page that says whether it agrees."""

from typing import cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.views.decorators.http import require_POST, require_safe

from planning.models import Reproduction, User
from planning.operations.runs.reproduction import agreement, reproduce
from planning.presentation import RunReport
from planning.views.runs import visible_run


@require_POST
def start(request: HttpRequest, pk: int) -> HttpResponse:
    run = visible_run(request, pk)
    try:
        return redirect(reproduce(run, by=cast(User, request.user)))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(run)


@require_safe
def reproduction_page(request: HttpRequest, pk: int) -> HttpResponse:
    visible = Reproduction.objects.visible_to(request.user)
    found = get_object_or_404(visible.select_related("original", "repeat"), pk=pk)
    version = found.original.version
    context = {
        "reproduction": found,
        "agreement": agreement(found),
        "report": RunReport(found.repeat),
        "runs": (found.original, found.repeat),
        "version": version,
        "scenario": version.scenario,
        "ring": version.scenario.ring,
    }
    return render(request, "scenarios/reproduction.html", context)


urlpatterns = [
    path("runs/<int:pk>/reproduce/", start, name="run-reproduce"),
    path("reproductions/<int:pk>/", reproduction_page, name="reproduction"),
]
