"""Importing files: send them, read what they would change, and then store or discard them."""

from dataclasses import replace
from datetime import datetime
from http import HTTPStatus
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.datastructures import MultiValueDict
from django.utils.http import quote_etag
from django.utils.translation import gettext as _
from ninja import Field, Router, Schema, Status
from ninja.errors import HttpError

from planning.api.access import Call
from planning.api.errors import REFUSED, Refusal
from planning.api.forms import filled_in
from planning.api.import_columns import COLUMN_FIELDS, ReadColumn, read_columns, sent_choices
from planning.api.preconditions import EDIT_REFUSED, IfMatch, changed_since, sent_tags
from planning.api.teams import editable_team
from planning.files.tool_settings import TOOL_AMOUNTS, TOOL_OPTIONS
from planning.forms.imports import MAX_UPLOAD_BYTES, SETTINGS, ImportForm, too_large
from planning.models import Upload
from planning.models.upload import KEPT_FOR
from planning.operations.audit.revisions import StaleError
from planning.operations.importing import Delivery, preview, uploads
from planning.operations.importing.if_exists import IfExists
from planning.operations.importing.plan import ImportPlan, RingPlan
from planning.operations.teams.permissions import require_editor

router = Router(tags=["imports"])
FIELDS = {
    "files": {"type": "array", "items": {"type": "string", "format": "binary"}},
    **{name: {"type": "number"} for name in SETTINGS},
    **{one.name: {"type": "integer", "enum": list(one.choices)} for one in TOOL_OPTIONS},
    **{one.name: {"type": "number"} for one in TOOL_AMOUNTS},
    **COLUMN_FIELDS,
}
# Ninja would read a declared body before the route has looked at its size.
MULTIPART = {"schema": {"type": "object", "properties": FIELDS, "required": ["files"]}}


class ImportedRing(Schema):
    id: int | None = Field(description="Null while a new ring is not stored.")
    code: str
    name: str
    outcome: Literal["added", "changed", "unchanged"]
    segments: int = Field(description="How many the files give.")
    new_scenario: str | None = Field(description="The name of the scenario that it gets.")
    stored_scenario: int | None = Field(description="Or the one that has the files' assumptions.")
    replaces: bool = Field(description="A stored ring's figures give way to the files'.")
    assumptions: str
    changes: list[str] = Field(description="To a ring that the team has.")
    kept: list[str] = Field(description="What stays, though the files differ or lack it.")


class Imported(Schema):
    team: int
    summary: str
    notes: list[str] = Field(description="Defaults used, doubtful values, and what is left out.")
    removed_segments: int
    rings: list[ImportedRing]


class Preview(Imported):
    id: int
    expires_at: datetime
    columns: list[ReadColumn] = Field(description="How each column of a table was understood.")


@router.post(
    "/teams/{int:id}/imports",
    response={201: Preview, REFUSED | {413}: Refusal},
    openapi_extra={"requestBody": {"content": {"multipart/form-data": MULTIPART}}},
)
def send_files(
    request: Call, response: HttpResponse, id: int, if_exists: IfExists = IfExists.REPLACE
) -> Status[Preview]:
    """Changes no ring yet. The answer says what storing would do, and has the ETag for that.

    `if_exists` is for a ring whose code the team has: `replace` its figures, `merge` to keep what
    a table says nothing about, or add a `new` ring beside it. Give the same when you store.
    """
    team = editable_team(request, id)
    length = request.headers.get("Content-Length", "")
    if length.isdecimal() and int(length) > MAX_UPLOAD_BYTES:
        raise HttpError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, too_large())
    if not (sent := request.FILES.getlist("files")):
        message = _("Send one or more files under this name, as multipart/form-data.")
        raise ValidationError({"files": message})
    if unknown := {*request.POST, *request.FILES} - FIELDS.keys():
        raise ValidationError(dict.fromkeys(sorted(unknown), _("There is no such field.")))
    files = MultiValueDict({"uploads": sent})
    typed = {name: text for name, text in request.POST.items() if name not in COLUMN_FIELDS}
    form = filled_in(
        lambda data: ImportForm(request.auth, data, files if data else None),
        {**typed, "team": team.pk},
    )
    settings = replace(form.settings(), columns=sent_choices(request.POST))
    upload = uploads.keep_upload(form.cleaned_data["uploads"], settings, team, by=request.auth)
    return Status(201, preview_import(request, response, upload.pk, if_exists))


@router.get("/imports/{int:id}", response={200: Preview, REFUSED: Refusal})
def preview_import(
    request: Call, response: HttpResponse, id: int, if_exists: IfExists = IfExists.REPLACE
) -> Preview:
    """What storing would do now. Only the sender sees it."""
    upload = _own_upload(request, id)
    delivery = _delivery(upload, if_exists)
    plan = preview(delivery, upload.team, by=request.auth)
    response["ETag"] = quote_etag(plan.fingerprint)
    return Preview(
        id=upload.pk,
        expires_at=upload.created_at + KEPT_FOR,
        columns=read_columns(delivery.reading.columns),
        **_outcome(plan),
    )


@router.post("/imports/{int:id}/store", response={200: Imported, REFUSED | EDIT_REFUSED: Refusal})
def store_import(
    request: Call, id: int, if_match: IfMatch = None, if_exists: IfExists = IfExists.REPLACE
) -> dict[str, Any]:
    """All rings or none. 412 if that would do anything else than the preview said."""
    upload = _own_upload(request, id)
    require_editor(request.auth, upload.team_id)
    previewed = sent_tags(if_match)[0]
    try:
        return _outcome(uploads.confirm_upload(upload, _delivery(upload, if_exists), previewed))
    except StaleError as error:
        raise changed_since() from error


@router.post("/imports/{int:id}/discard", response={204: None, REFUSED: Refusal})
def discard_import(request: Call, id: int) -> Status[None]:
    _own_upload(request, id).delete()
    return Status(204, None)


def _own_upload(request: Call, pk: int) -> Upload:
    own: QuerySet[Upload] = Upload.objects.visible_to(request.auth)
    return get_object_or_404(own, pk=pk)


def _delivery(upload: Upload, if_exists: IfExists) -> Delivery:
    return replace(uploads.read_upload(upload), if_exists=if_exists)


def _outcome(plan: ImportPlan) -> dict[str, Any]:
    return {
        "team": plan.team.pk,
        "summary": plan.summary,
        "notes": list(plan.notes),
        "removed_segments": plan.removed_segments,
        "rings": [_ring(one) for one in plan.rings],
    }


def _ring(plan: RingPlan) -> ImportedRing:
    return ImportedRing(
        id=plan.ring.pk,
        code=plan.data.code,
        name=plan.ring.name,
        outcome="added" if plan.is_new else "changed" if plan.is_changed else "unchanged",
        segments=len(plan.data.document.segments),
        new_scenario=plan.scenario_name or None,
        stored_scenario=plan.stored_scenario.pk if plan.stored_scenario else None,
        replaces=bool(plan.stored_label),
        assumptions=plan.assumptions,
        changes=[str(line) for change in plan.changes for line in (change, *change.details)],
        kept=list(plan.kept),
    )
