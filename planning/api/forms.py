"""A page's form, filled in from JSON, so that a route has its defaults and its checks."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.http import QueryDict
from django.utils.translation import gettext as _
from ninja import Field, Schema

from planning.parameters.numbers import write_one_way

Form = TypeVar("Form", bound=forms.BaseForm)


class Option(Schema):
    value: str
    label: str


class Setting(Schema):
    name: str
    label: str
    help: str
    default: Any = Field(description="What the page suggests. It holds if you send nothing.")
    choices: list[Option] | None = Field(description="Null: it is no choice from a list.")


def described(form: forms.BaseForm) -> list[Setting]:
    """The fields of an unbound form."""
    return [
        Setting(
            name=bound.name,
            label=str(bound.label),
            help=str(bound.help_text),
            default=bound.initial,
            choices=_options(bound.field),
        )
        for bound in form
    ]


def filled_in(
    make: Callable[[QueryDict | None], Form], given: Mapping[str, Any], place: str = ""
) -> Form:
    """The valid form, with `given` typed over its suggestions. `place` is theirs in the body."""
    blank, data = make(None), QueryDict(mutable=True)
    faults: dict[str, Any] = {name: _("There is no such field.") for name in given}
    for bound in blank:
        faults.pop(bound.name, None)
        try:
            value = given[bound.name] if bound.name in given else bound.value()
            data.setlist(bound.name, _as_typed(value, bound.field))
        except ValidationError as error:
            faults[bound.name] = error
    if not faults:
        if (form := make(data)).is_valid():
            return form
        faults = dict(form.errors.as_data())
    prefix = f"{place}." if place else ""
    raise ValidationError(
        {name if name == NON_FIELD_ERRORS else prefix + name: why for name, why in faults.items()}
    )


def _as_typed(value: object, field: forms.Field) -> list[str]:
    if value is None:
        return []
    if isinstance(field, forms.BooleanField):
        if not isinstance(value, bool):
            raise ValidationError(_("Send true or false."))
        return ["on"] if value else []
    many = getattr(field.widget, "allow_multiple_selected", False)
    return [_text(one) for one in (value if many and isinstance(value, list) else [value])]


def _text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValidationError(_("Send a number or a text."))
    # In the caller's language, as the form reads it.
    return write_one_way(value) if isinstance(value, float) else str(value)


def _options(field: forms.Field) -> list[Option] | None:
    if not isinstance(field, forms.ChoiceField):
        return None
    choices: Any = field.choices
    return [Option(value=str(value), label=str(label)) for value, label in choices]
