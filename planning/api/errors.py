"""Every refusal has one shape: a sentence, and the faults with the field of each."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from http import HTTPStatus

import ninja.errors
from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.defaults import page_not_found
from ninja import Field, NinjaAPI, Schema

from planning.files.contents import FileError
from planning.operations.audit.revisions import StaleError
from planning.operations.scenarios.branching import NotCarriedError

# Refusals by operations where the request is sound, but does not fit the present state.
CONFLICTS = {
    "archived",
    "ended",
    "in_force",
    "in_review",
    "no_plan",
    "other_baseline",
    "reproduction",
    "unchanged",
}


class FieldError(Schema):
    field: str | None = Field(description="Such as segments[1].alpha. Null: no single field.")
    message: str


class Refusal(Schema):
    detail: str
    errors: list[FieldError]


# For the `response` of a route, so that the reference shows this shape.
REFUSED = frozenset({401, 403, 404, 422})


def path_of(location: Sequence[str | int]) -> str:
    steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in location)
    return "".join(steps).removeprefix(".")


@contextmanager
def faults_under(place: str) -> Iterator[None]:
    """Put the place of a row in the request before the names of its faulty fields."""
    try:
        yield
    except ValidationError as error:
        faults = error.update_error_dict({}).items()
        raise ValidationError(
            {place if name == NON_FIELD_ERRORS else f"{place}.{name}": why for name, why in faults}
        ) from error


def handle(api: NinjaAPI) -> None:
    @api.exception_handler(ninja.errors.HttpError)
    def refused(request: HttpRequest, error: ninja.errors.HttpError) -> HttpResponse:
        # Ninja wraps whatever the parser raises.
        if isinstance(error.__cause__, ValidationError):
            return invalid(request, error.__cause__)
        return _refusal(error.status_code, str(error))

    @api.exception_handler(ninja.errors.AuthenticationError)
    def unknown(request: HttpRequest, error: Exception) -> HttpResponse:
        detail = _(
            "Send a token that is neither expired nor revoked, as “Authorization: Bearer …”."
        )
        response = _refusal(HTTPStatus.UNAUTHORIZED, detail)
        response["WWW-Authenticate"] = "Bearer"
        return response

    @api.exception_handler(PermissionDenied)
    def forbidden(request: HttpRequest, error: PermissionDenied) -> HttpResponse:
        return _refusal(HTTPStatus.FORBIDDEN, str(error))

    @api.exception_handler(Http404)
    def missing(request: HttpRequest, error: Http404) -> HttpResponse:
        return _refusal(HTTPStatus.NOT_FOUND, _("This does not exist, or you may not see it."))

    @api.exception_handler(ninja.errors.ValidationError)
    def malformed(request: HttpRequest, error: ninja.errors.ValidationError) -> HttpResponse:
        faults = []
        for fault in error.errors:
            origin, *location = fault["loc"]
            # In a body, the first step is the name of the route's own argument.
            field = path_of(location[1:] if origin == "body" else location[-1:])
            message = fault["msg"]
            if origin == "body" and not field:
                message = _("Send a JSON object as the body, even if it is only {}.")
            faults.append(FieldError(field=field or None, message=message))
        return _faulty(HTTPStatus.UNPROCESSABLE_ENTITY, faults)

    @api.exception_handler(FileError)
    def unreadable(request: HttpRequest, error: FileError) -> HttpResponse:
        faults = [FieldError(field="files", message=str(fault)) for fault in error.faults]
        return _faulty(HTTPStatus.UNPROCESSABLE_ENTITY, faults)

    @api.exception_handler(ValidationError)
    def invalid(request: HttpRequest, error: ValidationError) -> HttpResponse:
        faults = [
            FieldError(field=None if name == NON_FIELD_ERRORS else name, message=message)
            for name, causes in error.update_error_dict({}).items()
            for message in ValidationError(causes).messages
        ]
        if isinstance(error, StaleError):
            return _faulty(HTTPStatus.PRECONDITION_FAILED, faults)
        conflict = isinstance(error, NotCarriedError) or getattr(error, "code", None) in CONFLICTS
        return _faulty(HTTPStatus.CONFLICT if conflict else HTTPStatus.UNPROCESSABLE_ENTITY, faults)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django's handler of a 404. A script that mistypes an address gets JSON, as for all else."""
    if not request.path.startswith(reverse("api")):
        return page_not_found(request, exception)
    detail = _("The API has no such address. None ends in /, and %(schema)s lists them all.")
    return _refusal(HTTPStatus.NOT_FOUND, detail % {"schema": reverse("api:openapi-json")})


def _faulty(status: int, faults: list[FieldError]) -> HttpResponse:
    first = faults[0]
    detail = f"{first.field}: {first.message}" if first.field else first.message
    return _refusal(status, detail, faults)


def _refusal(status: int, detail: str, faults: Sequence[FieldError] = ()) -> HttpResponse:
    return JsonResponse(Refusal(detail=detail, errors=list(faults)).model_dump(), status=status)
