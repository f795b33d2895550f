"""The fields that store a parameter. Its label and help come from `planning.parameters`."""

from collections.abc import Callable
from typing import Any

from django.db.models import NOT_PROVIDED, FloatField, JSONField
from django_stubs_ext import StrOrPromise

from planning.parameters import described

Check = Callable[[Any], None]


def number(
    name: str, *checks: Check, default: Any = NOT_PROVIDED, help_text: StrOrPromise | None = None
) -> "FloatField[float, float]":
    return FloatField(default=default, validators=checks, **described(name, help_text))


def optional_number(
    name: str, *checks: Check, help_text: StrOrPromise | None = None
) -> "FloatField[float | None, float | None]":
    return FloatField(null=True, blank=True, validators=checks, **described(name, help_text))


def optional_list(name: str, *checks: Check) -> "JSONField[Any, Any]":
    return JSONField(default=list, blank=True, validators=checks, **described(name))
