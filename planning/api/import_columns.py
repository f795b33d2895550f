"""How the columns of an import were read, and the choices for them that a team remembers."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Field, Router, Schema, Status

from planning.api.access import Call
from planning.api.errors import REFUSED, Refusal
from planning.files.column_choices import ColumnChoice
from planning.files.columns.choosing import written_choices
from planning.files.contents import SeenColumn
from planning.models import RememberedColumn, Team
from planning.operations.importing.remembered_columns import forget

router = Router(tags=["imports"])
COLUMN_FIELDS = {
    "columns": {
        "type": "string",
        "description": 'A JSON object, such as {"Aanleg": "fixed_cost [k€]", "Oud": null}.',
    },
    "remember_columns": {"type": "boolean", "description": "For the team, once it is stored."},
}


class ReadColumn(Schema):
    file: str
    sheet: str
    heading: str
    column: str | None = Field(description="Null: it is left out.")
    unit: str
    first_cell: str
    first_value: Any = Field(description="What that cell gave, in millions, cm and years.")
    chosen_by: Literal["sender", "team"] | None = Field(description="Null: by the reader.")


class RememberedColumnOut(Schema):
    id: int
    heading: str
    table: str = Field(description="Empty: every table that has the column.")
    column: str = Field(description="Empty: it is passed over.")
    unit: str = Field(description="Empty: as the file says.")


def sent_choices(fields: Mapping[str, Any]) -> tuple[ColumnChoice, ...]:
    keep = str(fields.get("remember_columns", "false")).casefold()
    if keep not in ("true", "false"):
        raise ValidationError({"remember_columns": _("Send true or false.")})
    try:
        given = json.loads(fields.get("columns") or "{}")
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict):
        raise ValidationError({"columns": _("Send a JSON object, with a column for each heading.")})
    try:
        return written_choices(given, keep=keep == "true")
    except ValueError as error:
        raise ValidationError({"columns": str(error)}) from None


def read_columns(seen: Iterable[SeenColumn]) -> list[ReadColumn]:
    return [
        ReadColumn(
            file=one.file,
            sheet=one.sheet,
            heading=one.text,
            column=one.column,
            unit=one.unit,
            first_cell=one.first_cell,
            first_value=one.first_value,
            chosen_by=("team" if one.choice.remembered else "sender") if one.choice else None,
        )
        for one in seen
    ]


@router.get(
    "/teams/{int:id}/remembered-columns",
    response={200: list[RememberedColumnOut], REFUSED: Refusal},
)
def list_remembered_columns(request: Call, id: int) -> QuerySet[RememberedColumn]:
    """They hold for each of the team's imports that has such a heading."""
    team = get_object_or_404(Team.objects.visible_to(request.auth), pk=id)
    return RememberedColumn.objects.filter(team=team)


@router.post("/remembered-columns/{int:id}/forget", response={204: None, REFUSED: Refusal})
def forget_column(request: Call, id: int) -> Status[None]:
    """The rings that were imported with it stay as they are."""
    row = get_object_or_404(RememberedColumn.objects.visible_to(request.auth), pk=id)
    forget(row, by=request.auth)
    return Status(204, None)
