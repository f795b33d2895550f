"""The form field for a stored value, from its model field and its entry in `parameters`."""

from typing import Any

from django import forms
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from planning.forms.fields import NumberField, NumberListField, TableField
from planning.models import validators
from planning.parameters import PARAMETERS, numbers
from planning.parameters.tables import TABLES

# The models describe these as they are stored; here they are described as they are typed.
HELP = {
    **{name: each.typed_help for name, each in PARAMETERS.items() if each.typed_help},
    "rates": _(
        "One band a line: after how many years it starts; its rate, such as 0; 3% and then "
        "30; 2%. The first starts at 0 and the last holds for ever."
    ),
    "year_offsets": _("Works can be finished at these moments, such as 0; 5; 10; 20; 40."),
}


def form_field(stored: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    """The form field for a model field. It serves as a ModelForm's `formfield_callback`."""
    if not isinstance(stored, models.FloatField | models.IntegerField | models.JSONField):
        field = stored.formfield(**options)
        if field and isinstance(field.widget, forms.Textarea):
            field.widget.attrs["rows"] = 2
        return field
    options = {
        "label": capfirst(stored.verbose_name),
        "help_text": HELP.get(stored.name, stored.help_text),
        "required": not stored.blank,
        "initial": stored.get_default(),
        **options,
    }
    if stored.name in TABLES:
        return TableField(TABLES[stored.name], **options)
    if isinstance(stored, models.JSONField):
        whole = stored.name in ("year_offsets", "reliability_years")
        return NumberListField(numbers.WHOLE if whole else numbers.NUMBER, **options)
    return NumberField(_notation(stored), **options)


def _notation(stored: "models.Field[Any, Any]") -> numbers.Notation:
    if stored.name in PARAMETERS:
        return PARAMETERS[stored.name].notation
    if isinstance(stored, models.IntegerField):
        return numbers.WHOLE
    if validators.probability in stored.validators:
        return numbers.PROBABILITY
    return numbers.RATE if validators.yearly_rate in stored.validators else numbers.NUMBER
