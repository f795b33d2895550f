"""The regimes of standards: the shipped ones to read, and a team's own to edit."""

from typing import cast

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from planning.forms.editor import ReasonForm
from planning.forms.standards import RegimeEditor
from planning.models import DikeRing, User
from planning.models.standard import Regime
from planning.operations.standards.editing import (
    delete_regime,
    may_edit_regime,
    require_regime_editor,
)
from planning.operations.standards.register import codes_of
from planning.operations.teams.permissions import editable_teams
from planning.standards import plain
from planning.views import editing
from planning.views.paging import page_of

form_page = require_http_methods(["GET", "HEAD", "POST"])


def visible_regime(request: HttpRequest, pk: int) -> Regime:
    return get_object_or_404(Regime.objects.visible_to(request.user), pk=pk)


@require_safe
def regime_list(request: HttpRequest) -> HttpResponse:
    regimes = Regime.objects.visible_to(request.user).select_related("team")
    page = page_of(request, regimes.annotate(size=Count("standards")).order_by("pk"))
    context = {
        "page": page,
        "rows": [(regime, regime.in_force_on(timezone.localdate())) for regime in page],
        "may_add": editable_teams(request.user).exists(),
    }
    return render(request, "standards/regimes.html", context)


@require_safe
def regime_page(request: HttpRequest, pk: int) -> HttpResponse:
    regime = visible_regime(request, pk)
    rings: dict[str, list[DikeRing]] = {}
    for ring in (
        DikeRing.objects.visible_to(request.user).filter(archived=False).only("code", "name")
    ):
        for code in codes_of(ring.code):
            rings.setdefault(code, []).append(ring)
    context = {
        "regime": regime,
        "rows": [(one, rings.get(plain(one.ring_code), [])) for one in regime.standards.all()],
        "may_edit": may_edit_regime(request.user, regime),
        "may_add": editable_teams(request.user).exists(),
    }
    return render(request, "standards/regime.html", context)


@form_page
def add(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    like = visible_regime(request, pk) if pk is not None else None
    if not editable_teams(request.user).exists():
        raise PermissionDenied(_("Only analysts and managers can add a regime."))
    return editing.create(
        request, "standards/edit.html", lambda data: RegimeEditor(data, request.user, like=like), {}
    )


@form_page
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    regime = visible_regime(request, pk)
    require_regime_editor(request.user, regime)
    return editing.edit(
        request,
        "standards/edit.html",
        lambda data: RegimeEditor(data, request.user, pk),
        {"regime": regime},
        subject=regime,
    )


@form_page
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    regime = visible_regime(request, pk)
    require_regime_editor(request.user, regime)
    form = ReasonForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        delete_regime(regime, by=cast(User, request.user), reason=form.cleaned_data["reason"])
        messages.success(request, _("The regime is deleted."))
        return redirect("regimes")
    return render(request, "standards/delete.html", {"regime": regime, "form": form})


urlpatterns = [
    path("standards/", regime_list, name="regimes"),
    path("standards/new/", add, name="regime-add"),
    path("standards/<int:pk>/", regime_page, name="regime"),
    path("standards/<int:pk>/copy/", add, name="regime-copy"),
    path("standards/<int:pk>/edit/", edit, name="regime-edit"),
    path("standards/<int:pk>/delete/", delete, name="regime-delete"),
]
