"""The manual, which needs no account and no network."""

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_safe

from planning.presentation.manual import INDEX, manual_contents, manual_files, manual_page


@login_not_required
@require_safe
def manual(request: HttpRequest, name: str = INDEX) -> HttpResponseBase:
    if name not in manual_files():
        raise Http404
    if not name.endswith(".md"):
        return FileResponse(manual_files()[name].open("rb"))
    context = {"name": name, "manual": manual_page(name), "contents": manual_contents()}
    return render(request, "manual.html", context)


urlpatterns = [
    path("manual/", manual, name="manual"),
    path("manual/<path:name>", manual, name="manual-page"),
]
