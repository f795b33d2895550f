"""The rows of a scenario: standards, budgets and overrides."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, cast

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from planning.forms.fields import IndexListField, NumberField
from planning.forms.parameters import form_field
from planning.forms.rows import key_of
from planning.models import (
    RING_PARAMETERS,
    SEGMENT_PARAMETERS,
    Override,
    RiskRule,
    Segment,
    validators,
)
from planning.models.catalogue import as_stored, is_reference
from planning.models.limits import check_budget_years
from planning.models.override import parameter_field
from planning.parameters import numbers
from planning.parameters.names import read_names, write_names

TYPED_FOR_SEGMENTS = (*SEGMENT_PARAMETERS, "length_m", "height_mechanism")
# Overrides of these come from a branch, a restore or the API. The page keeps or removes them.
NOT_TYPED = ("mechanisms", "reliability_years", "reliability_index", "designs")


class NamesField(forms.CharField):
    def prepare_value(self, value: object) -> object:
        return write_names(value) if isinstance(value, list) else value

    def clean(self, value: object) -> list[str]:
        return read_names(super().clean(value))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return read_names(data or "") != (initial or [])


class StandardRow(forms.Form):
    from_year = NumberField(
        numbers.WHOLE,
        label=_("From year"),
        validators=validators.YEAR,
        help_text=_("The standard holds from this year to the horizon."),
    )
    max_probability = NumberField(
        numbers.STANDARD,
        label=_("Flood probability at most (per year)"),
        validators=[validators.probability],
        help_text=_("Type 1/4000, or just 4000."),
    )
    segments = NamesField(
        label=_("For segments"),
        required=False,
        help_text=_("Empty: the whole ring. Or some segments’ names, with semicolons between."),
    )

    def clean(self) -> None:
        if not self.cleaned_data.get("segments"):
            self.cleaned_data.pop("segments", None)


class BudgetRow(forms.Form):
    from_year = NumberField(numbers.WHOLE, label=_("From year"), validators=validators.YEAR)
    to_year = NumberField(
        numbers.WHOLE,
        label=_("To year"),
        validators=validators.YEAR,
        help_text=_("Works in this year count too."),
    )
    amount = NumberField(
        numbers.LARGE,
        label=_("At most (million)"),
        validators=[validators.not_negative],
        help_text=_("For all works in these years together, not discounted and without upkeep."),
    )

    def clean(self) -> None:
        first, last = self.cleaned_data.get("from_year"), self.cleaned_data.get("to_year")
        if first and last:
            try:
                check_budget_years(first, last)
            except forms.ValidationError as error:
                self.add_error("to_year", error)


class CommittedRow(forms.Form):
    """Names are typed with suggestions: a segment may have thousands of designs."""

    segment = forms.CharField(label=_("Segment"), widget=forms.TextInput({"list": "segments"}))
    year = NumberField(
        numbers.WHOLE,
        label=_("Year"),
        validators=validators.YEAR,
        help_text=_("A year in which a period of the grid starts."),
    )
    design = forms.CharField(
        label=_("Design"), required=False, widget=forms.TextInput({"list": "designs"})
    )
    to_cm = NumberField(
        label=_("Or raise to (cm)"),
        required=False,
        validators=[validators.not_negative],
        help_text=_("Above today's crest. It must be one of the segment's heights."),
    )

    def clean(self) -> None:
        typed = self.cleaned_data
        for name in ("design", "to_cm"):
            if typed.get(name) in ("", None):
                typed.pop(name, None)
        if "to_cm" not in self.errors and ("design" in typed) == ("to_cm" in typed):
            self.add_error("design", _("Give either a design or a height."))


def keyed_works(rows: Sequence[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """As `keyed_by_year`, for committed works."""
    repeats: Counter[str] = Counter()
    keyed = {}
    for row in rows:
        key = key_of(f"{row['segment']} {row['year']}")
        repeats[key] += 1
        keyed[f"{key}_{repeats[key]}"] = {"initial": row}
    return keyed


def keyed_by_year(rows: Sequence[dict[str, float]]) -> dict[str, dict[str, Any]]:
    """The stored rows for `Rows`, under keys that stay when another row is added or removed."""
    repeats: Counter[float] = Counter()
    keyed = {}
    for row in rows:
        repeats[row["from_year"]] += 1
        keyed[f"{row['from_year']:.0f}_{repeats[row['from_year']]}"] = {"initial": row}
    return keyed


def value_field(parameter: str) -> forms.Field:
    """How the value of an override is typed: as the parameter is on its own page."""
    stored = parameter_field(parameter)
    if parameter == "reference_segment":
        return forms.CharField(help_text=_("The name of the segment that sets the flood depth."))
    field = cast("forms.Field", form_field(stored))
    if stored.choices:
        kinds = ", ".join(str(label) for _value, label in stored.flatchoices)
        field.help_text = _("One of: %(kinds)s.") % {"kinds": kinds}
    return field


def value_text(override: Override) -> str:
    match override.parameter:
        case "designs":
            designs = as_stored(override, "value")
            count = designs.count if is_reference(designs) else len(designs)
            return ngettext("%(count)s design", "%(count)s designs", count) % {"count": count}
        case "mechanisms":
            return "\n".join(f"{m['name']}: {RiskRule(m['rule']).label}" for m in override.value)
        case "reliability_index":
            write = IndexListField().prepare_value
            return "\n".join(f"{name}: {write(curve)}" for name, curve in override.value.items())
    text = value_field(override.parameter).prepare_value(override.value)
    kinds = dict(parameter_field(override.parameter).flatchoices)
    return "" if text is None else str(kinds.get(text, text))


def parameter_help() -> dict[str, str]:
    names = (*RING_PARAMETERS, *TYPED_FOR_SEGMENTS)
    return {name: str(value_field(name).help_text) for name in names}


def _parameter_choices() -> list[tuple[Any, Any]]:
    def labelled(names: Sequence[str]) -> list[tuple[str, Any]]:
        return [(name, capfirst(parameter_field(name).verbose_name)) for name in names]

    return [
        ("", _("Choose…")),
        (_("Ring"), labelled(RING_PARAMETERS)),
        (_("Segment"), labelled(TYPED_FOR_SEGMENTS)),
    ]


class OverrideRow(forms.Form):
    parameter = forms.ChoiceField(label=_("Parameter"), choices=_parameter_choices)
    segment = forms.ChoiceField(
        label=_("Applies to"),
        required=False,
        help_text=_("An override for one segment wins over one for the whole ring."),
    )
    value = forms.CharField(
        label=_("Value"),
        required=False,
        widget=forms.Textarea(attrs={"rows": 1}),
        help_text=_("In the unit of the parameter. Empty clears a parameter that is optional."),
    )

    def __init__(
        self, segments: Sequence[Segment], stored: Override | None = None, **options: Any
    ) -> None:
        if stored:
            options["initial"] = {
                "parameter": stored.parameter,
                "segment": stored.segment_id,
                "value": value_text(stored),
            }
        super().__init__(**options)
        self.stored = stored
        self.segments = {str(segment.pk): segment for segment in segments}
        choices = [("", _("The whole ring")), *((pk, s.name) for pk, s in self.segments.items())]
        cast("forms.ChoiceField", self.fields["segment"]).choices = choices
        if stored and stored.parameter in NOT_TYPED:
            label = capfirst(parameter_field(stored.parameter).verbose_name)
            own = [(stored.parameter, label)]
            cast("forms.ChoiceField", self.fields["parameter"]).choices = own
            for field in self.fields.values():
                field.disabled = True

    def clean_value(self) -> object:
        text, parameter = self.cleaned_data["value"], self.cleaned_data.get("parameter")
        if not parameter or parameter in NOT_TYPED:
            return text
        names = [segment.name for segment in self.segments.values()]
        if parameter == "reference_segment" and text not in names:
            raise forms.ValidationError(_("Type the name of one of the ring's segments."))
        kinds = parameter_field(parameter).flatchoices
        by_label = {str(label).casefold(): kind for kind, label in kinds}
        return value_field(parameter).clean(by_label.get(text.casefold(), text))

    def clean(self) -> None:
        if self.errors or self.fields["value"].disabled:
            return
        typed = self.cleaned_data
        segment = self.segments.get(typed["segment"])
        self.instance = Override(
            segment=segment, parameter=typed["parameter"], value=typed["value"]
        )
        self.instance.clean()
