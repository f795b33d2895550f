"""The outlines of a team's rings: uploading them, what matched, and removing one."""

from typing import cast

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from planning.files.outlines.features import MAX_BYTES
from planning.forms.batches import OutlineForm
from planning.models import DikeRing, Team, User
from planning.models.outline import Outline
from planning.operations.rings.outlines import remove_outline, upload_outlines
from planning.operations.teams.permissions import require_editor
from planning.views.paging import page_of


@require_http_methods(["GET", "HEAD", "POST"])
def outlines(request: HttpRequest, pk: int) -> HttpResponse:
    team = get_object_or_404(Team.objects.visible_to(request.user), pk=pk)
    require_editor(request.user, team.pk)
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form, matching = OutlineForm(team, *sent), None
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            matching = upload_outlines(
                file.name,
                file.read(MAX_BYTES + 1),
                team,
                by=cast(User, request.user),
                ring=form.cleaned_data["ring"],
                code_property=form.cleaned_data["code_property"],
            )
        except ValidationError as error:
            form.add_error("file", error)
    stored = Outline.objects.filter(ring__team=team).select_related("ring").defer("lines", "areas")
    context = {
        "team": team,
        "form": form,
        "matching": matching,
        "page": page_of(request, stored.order_by("ring__sort_key", "pk")),
        "without": team.rings.filter(outline=None, archived=False).values_list("code", flat=True),
        "latest_batch": team.batches.first(),
    }
    return render(request, "batches/outlines.html", context)


@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    ring = get_object_or_404(DikeRing.objects.visible_to(request.user), pk=pk)
    remove_outline(ring, by=cast(User, request.user))
    messages.success(request, _("The outline of %(ring)s is removed.") % {"ring": ring})
    return redirect("outlines", ring.team_id)


urlpatterns = [
    path("batches/teams/<int:pk>/outlines/", outlines, name="outlines"),
    path("rings/<int:pk>/outline/remove/", remove, name="outline-remove"),
]
