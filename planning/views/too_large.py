"""What a request that is too large is told: on a page, or in JSON on the API."""

from http import HTTPStatus

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views import defaults
from django.views.decorators.http import require_safe

from planning import formatting
from planning.files.limits import MEGABYTE
from planning.forms.imports import too_large


@login_not_required
@require_safe
def stopped_by_proxy(request: HttpRequest) -> HttpResponse:
    """A proxy shows this in place of its own page, and gives it the status 413."""
    return _refusal(request, request.GET.get("at", ""), too_large(), HTTPStatus.OK)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django's handler of a 400, whose own page does not say which limit was passed."""
    most: float | None
    match exception:
        case TooManyFilesSent():
            most = settings.DATA_UPLOAD_MAX_NUMBER_FILES
            cause = _("At most %(most)s files can be sent at a time. Send them in parts.")
        case TooManyFieldsSent():
            most = settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
            cause = _("At most %(most)s fields can be sent at a time. Import a file instead.")
        case RequestDataTooBig():
            most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE / MEGABYTE
            cause = _("At most %(most)s MB can be sent, apart from files. Import a file instead.")
        case _:
            return defaults.bad_request(request, exception)
    cause %= {"most": formatting.significant(round(most or 0, 1))}
    return _refusal(request, request.path, cause, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)


def _refusal(request: HttpRequest, address: str, cause: str, status: int) -> HttpResponse:
    if address.startswith(reverse("api")):
        return JsonResponse({"detail": cause, "errors": []}, status=status)
    return render(request, "413.html", {"cause": cause}, status=status)


urlpatterns = [path("too-large/", stopped_by_proxy, name="too-large")]
