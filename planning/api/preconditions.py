"""An edit names, with If-Match, the state that it was made from.

The tag is a hash of all that a read gives, so it moves whichever entrance changed a part of it.
"""

from http import HTTPStatus
from typing import Annotated, TypeVar

from django.http import HttpResponse
from django.utils.http import parse_etags, quote_etag
from django.utils.translation import gettext as _
from ninja import Header, Schema
from ninja.errors import HttpError

from planning.models.version import fingerprint

State = TypeVar("State", bound=Schema)
IfMatch = Annotated[
    str | None,
    Header(alias="If-Match", description="Required: the ETag of your last read."),
]
EDIT_REFUSED = frozenset({412, 428})


def tagged(state: State, response: HttpResponse) -> State:
    response["ETag"] = quote_etag(_tag_of(state))
    return state


def sent_tags(if_match: str | None) -> list[str]:
    """Without their quotes. `*` would overwrite blindly, so it does not count."""
    if not if_match or if_match.strip() == "*":
        message = _("Read this first, and send the ETag of that answer as If-Match.")
        raise HttpError(HTTPStatus.PRECONDITION_REQUIRED, message)
    # A proxy that compresses an answer marks its tag as weak.
    return [tag.removeprefix("W/").strip('"') for tag in parse_etags(if_match)] or [if_match]


def require_match(if_match: str | None, state: Schema) -> None:
    """Call it with the row locked."""
    if _tag_of(state) not in sent_tags(if_match):
        raise changed_since()


def changed_since() -> HttpError:
    message = _("This has changed since you read it. Read it again, and redo your edit.")
    return HttpError(HTTPStatus.PRECONDITION_FAILED, message)


def _tag_of(state: Schema) -> str:
    return fingerprint(state.model_dump(mode="json"))[:32]
