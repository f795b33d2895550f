"""From the JSON of a request to the fields of a row."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Annotated, Any

from django.core.exceptions import ValidationError
from django.db import models
from django.http import HttpRequest
from django.utils.translation import gettext as _
from ninja import Field, Schema
from ninja.orm import register_field
from ninja.parser import Parser
from pydantic import ConfigDict, StringConstraints, field_validator
from pydantic_core import PydanticCustomError

from planning.api.errors import path_of
from planning.models.visibility import Row

Id = Annotated[int, Field(ge=1, lt=2**63)]
Reason = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=2000),
    Field(description="What changed, and why. It is kept in the audit trail."),
]
# Each JSON column that people edit is a list. Its model's validators judge the items.
register_field(models.JSONField, list[Any])


class Body(Schema):
    # A misspelt field must not pass in silence.
    model_config = ConfigDict(extra="forbid")

    @field_validator("*", mode="wrap")
    @classmethod
    def _true_is_no_number(cls, given: object, read: Callable[[object], object]) -> object:
        value = read(given)
        if isinstance(given, bool) and not isinstance(value, bool):
            raise PydanticCustomError("number_type", "Input should be a valid number")
        return value


class StorableParser(Parser):
    """Python's JSON holds more than a database can: NaN, null characters and half characters."""

    def parse_body(self, request: HttpRequest) -> Any:
        content = super().parse_body(request)
        _require_storable(content, ())
        return content


def _require_storable(value: object, location: tuple[str | int, ...]) -> None:
    match value:
        case dict():
            for key, item in value.items():
                _require_storable(key, location)
                _require_storable(item, (*location, key))
        case list():
            for index, item in enumerate(value):
                _require_storable(item, (*location, index))
        case str() if re.search("[\0\ud800-\udfff]", value):
            raise ValidationError({path_of(location): _("This text holds an invalid character.")})
        case float() if not math.isfinite(value):
            raise ValidationError({path_of(location): _("Enter a finite number.")})
        case int() if abs(value) >= 2**63:
            raise ValidationError({path_of(location): _("This number is too large.")})


def assign(row: models.Model, body: Schema, names: Iterable[str]) -> bool:
    """Copy those of the fields that the request holds. Tells whether that changed the row."""
    changed = False
    for name in (name for name in names if name in body.model_fields_set):
        value = getattr(body, name)
        if isinstance(value, str):
            # As the forms do, so that spaces alone are no name.
            value = value.strip()
        if value is None and not row._meta.get_field(name).null:
            raise ValidationError({name: _("This field cannot be null.")})
        changed |= value != getattr(row, name)
        setattr(row, name, value)
    return changed


def chosen(rows: models.QuerySet[Row], pk: int, field: str) -> Row:
    """What may not be chosen reads the same as what does not exist."""
    if row := rows.filter(pk=pk).first():
        return row
    raise ValidationError({field: _("There is no number %(id)s to choose here.") % {"id": pk}})
