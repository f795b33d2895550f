"""The list of runs, and the page of one."""

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.views.decorators.http import require_safe

from planning.models import Run
from planning.views.paging import page_of


@login_required
@require_safe
def run_list(request: HttpRequest) -> HttpResponse:
    runs = Run.objects.visible_to(request.user).for_lists()
    return render(request, "runs/list.html", {"page": page_of(request, runs)})


@login_required
@require_safe
def run_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.visible_to(request.user), pk=pk)
    return render(request, "runs/run.html", {"run": run})


urlpatterns = [
    path("runs/", run_list, name="runs"),
    path("runs/<int:pk>/", run_page, name="run"),
]
