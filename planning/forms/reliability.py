"""The fields of mechanisms and reliability indices, and the editor of one design."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from planning.forms.editor import Editor
from planning.forms.fields import IndexListField, NumberField
from planning.forms.rows import Data, Rows, key_of
from planning.forms.rules import NamesField
from planning.models import DikeRing, RiskRule, Segment, User, limits, validators
from planning.operations.rings.designs import (
    DEFAULT_PART,
    Design,
    DesignEdit,
    clean_design,
    update_designs,
)
from planning.parameters import PARAMETERS
from planning.presentation.mechanisms import mechanism_name

DECIMALS = 4


def _described(name: str) -> dict[str, Any]:
    return {"label": capfirst(PARAMETERS[name].title), "help_text": PARAMETERS[name].help}


class MechanismRow(forms.Form):
    name = forms.CharField(
        label=_("Name"),
        max_length=200,
        help_text=_("Such as overflow or piping. Assessments and designs follow a new name."),
    )
    rule = forms.ChoiceField(
        label=_("Rule"),
        choices=RiskRule.choices,
        initial=RiskRule.WEAKEST_LINK.value,
        help_text=_("Whether its risk is that of the weakest segment, or the sum over all."),
    )

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        limits.check_value(Segment._meta.get_field("name"), name)
        return name


class MechanismRows(Rows):
    def __init__(self, ring: DikeRing, data: Data | None) -> None:
        stored = {key_of(one["name"]): {"initial": one} for one in ring.mechanisms}
        super().__init__("mechanism", data, MechanismRow, stored, title=_mechanism_title)

    @property
    def mechanisms(self) -> list[dict[str, str]]:
        return [{key: row.cleaned_data[key] for key in ("name", "rule")} for row in self.kept]

    @property
    def renamed(self) -> dict[str, str]:
        return {row.initial["name"]: row.cleaned_data["name"] for row in self.kept if row.initial}


def _mechanism_title(form: forms.BaseForm) -> str:
    return _("Mechanism %(name)s") % {"name": form["name"].value() or ""}


class Indices:
    """Gives a form one field of reliability indices for each mechanism.

    Computed indices are shown rounded. One that is left alone keeps all its digits.
    """

    def __init__(
        self, form: forms.BaseForm, mechanisms: Iterable[str], stored: Mapping[str, list[float]]
    ) -> None:
        self.form, self.stored = form, stored
        self.names = {f"index_{key_of(name)}": name for name in (*mechanisms, *stored)}
        for field, name in self.names.items():
            label = _("Reliability index for %(mechanism)s") % {"mechanism": mechanism_name(name)}
            form.fields[field] = IndexListField(
                label=label,
                required=False,
                initial=[round(index, DECIMALS) for index in stored.get(name, [])],
            )

    @property
    def fields(self) -> list[forms.BoundField]:
        return [self.form[field] for field in self.names]

    def cleaned(self, years: Sequence[float] | None) -> dict[str, list[float]]:
        """Of the mechanisms that are filled in. `years` is None where they could not be read."""
        typed = {field: self.form.cleaned_data.get(field) for field in self.names}
        for field, values in typed.items():
            if values and years is not None and len(values) != len(years):
                message = _("Give one index for each year: %(years)s, not %(count)s.")
                self.form.add_error(field, message % {"years": len(years), "count": len(values)})
        filled = {self.names[field]: values for field, values in typed.items() if values}
        return {
            name: _unrounded(values, self.stored.get(name, [])) for name, values in filled.items()
        }


def _unrounded(typed: Sequence[float], stored: Sequence[float]) -> list[float]:
    """Each index is looked for in its own place first: two may differ in their last digits only."""
    return [
        next((old for old in (*stored[at : at + 1], *stored) if round(old, DECIMALS) == new), new)
        for at, new in enumerate(typed)
    ]


class DesignForm(forms.Form):
    name = forms.CharField(
        label=_("Name"), max_length=200, help_text=_("Unique within the segment.")
    )
    remove = forms.BooleanField(label=_("Remove this design"), required=False)

    def __init__(
        self, data: Data | None, segment: Segment, stored: Design | None, mechanisms: Iterable[str]
    ) -> None:
        super().__init__(data, initial={"part": DEFAULT_PART, **(stored or {})})
        self.segment, self.stored_name = segment, stored["name"] if stored else None
        self.design: Design | None = None
        self.fields |= {
            "cost": NumberField(validators=[validators.not_negative], **_described("design_cost")),
            "part": forms.CharField(max_length=200, **_described("design_part")),
            "builds_on": NamesField(required=False, **_described("builds_on")),
        }
        self.indices = Indices(self, mechanisms, stored["reliability_index"] if stored else {})
        for field, name in self.indices.names.items():
            today = self.fields[field].prepare_value(
                [round(index, 2) for index in segment.reliability_index.get(name, [])]
            )
            self.fields[field].help_text = _("Today's dike: %(indices)s.") % {"indices": today}
        if not stored:
            del self.fields["remove"]

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if name != self.stored_name and any(one["name"] == name for one in self.segment.designs):
            raise forms.ValidationError(_("Another design has this name."))
        return name

    def clean(self) -> None:
        typed = self.cleaned_data
        if typed.get("remove"):
            self.errors.clear()
            return
        indices = self.indices.cleaned(self.segment.reliability_years)
        if self.errors:
            return
        if not indices:
            raise forms.ValidationError(_("Give the indices for at least one mechanism."))
        values = {key: typed[key] for key in ("name", "cost", "part", "builds_on")}
        self.design = clean_design({**values, "reliability_index": indices})


class DesignEditor(Editor):
    """Without a design of this name it adds one."""

    form: DesignForm

    def __init__(self, segment_id: int, name: str | None, data: Data | None) -> None:
        self.segment = Segment.objects.select_related("ring").get(pk=segment_id)
        stored = next((one for one in self.segment.designs if one["name"] == name), None)
        self.form = DesignForm(data, self.segment, stored, assessed_mechanisms(self.segment))

    def histories(self) -> Iterable[Any]:
        return [Segment.history.filter(id=self.segment.pk)]

    def save(self, by: User, reason: str) -> str:
        edit = DesignEdit(self.form.stored_name, self.form.design)
        update_designs(self.segment, [edit], by=by, reason=reason)
        return reverse("segment", args=[self.segment.pk], fragment="designs")


def assessed_mechanisms(segment: Segment) -> list[str]:
    """In the ring's order, which a database does not keep among the keys of the indices."""
    names = (*(one["name"] for one in segment.ring.mechanisms), *segment.reliability_index)
    return [name for name in dict.fromkeys(names) if name in segment.reliability_index]
