"""Archiving a ring, and bringing it back."""

from typing import cast

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning.models import User
from planning.operations.rings.archiving import set_archived
from planning.views.ring_editing import editable_ring


@require_POST
def archive(request: HttpRequest, pk: int, archived: bool) -> HttpResponse:
    ring = editable_ring(request, pk)
    set_archived(ring, archived, by=cast(User, request.user))
    if not archived:
        messages.success(request, _("The ring is back in the list, and in new batches."))
    return redirect(ring)


urlpatterns = [
    path("rings/<int:pk>/archive/", archive, {"archived": True}, name="ring-archive"),
    path("rings/<int:pk>/unarchive/", archive, {"archived": False}, name="ring-unarchive"),
]
