"""The admin's "View on site" link. Django's own would tell whether another team's row exists."""

from django.contrib import admin
from django.contrib.contenttypes.models import ContentType
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from planning.models.visibility import VisibleQuerySet


@admin.site.admin_view
def view_on_site(request: HttpRequest, kind: str, pk: str) -> HttpResponse:
    if not (kind.isdecimal() and pk.isdecimal()):
        raise Http404
    model = get_object_or_404(ContentType, pk=kind).model_class()
    rows = model._default_manager.all() if model else None
    if not (isinstance(rows, VisibleQuerySet) and hasattr(model, "get_absolute_url")):
        raise Http404
    return redirect(get_object_or_404(rows.visible_to(request.user), pk=pk))
