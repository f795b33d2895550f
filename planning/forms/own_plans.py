"""The works of a plan that is made by hand."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

import solver
from planning.forms.editor import Sheet
from planning.forms.fields import NumberField
from planning.forms.rows import Data, Rows
from planning.models import validators
from planning.operations.runs.own_plans import Step
from planning.parameters import numbers
from planning.parameters.numbers import write_number


class StepRow(forms.Form):
    """Names are typed with suggestions, since a list of 100 segments in each row is slow."""

    segment = forms.CharField(label=_("Segment"), widget=forms.TextInput({"list": "segments"}))
    year = NumberField(
        numbers.WHOLE, label=_("Year"), help_text=_("The works are finished at its start.")
    )
    raise_cm = NumberField(
        label=_("Raise by (cm)"),
        required=False,
        validators=[validators.not_negative],
        help_text=_("On top of earlier works. Leave it empty for a measure alone."),
    )
    measure = forms.CharField(
        label=_("Measure"),
        required=False,
        widget=forms.TextInput({"list": "measures"}),
        help_text=_("For several measures at once, add rows with the same segment and year."),
    )
    design = forms.CharField(
        label=_("Design"),
        required=False,
        widget=forms.TextInput({"list": "designs"}),
        help_text=_("It replaces the design that this part of the dike had."),
    )

    def __init__(self, document: solver.Document, **options: Any) -> None:
        super().__init__(**options)
        self.document = document
        if not any(segment.measures for segment in document.segments):
            del self.fields["measure"]
        if not any(segment.designs for segment in document.segments):
            del self.fields["design"]
        elif not any(segment.has_height_curve for segment in document.segments):
            del self.fields["raise_cm"]
            self.fields["design"].required = True
        if len(document.segments) == 1:
            self.initial["segment"] = document.segments[0].name

    def clean_segment(self) -> str:
        name: str = self.cleaned_data["segment"]
        if all(segment.name != name for segment in self.document.segments):
            raise forms.ValidationError(_("The ring has no segment with this name."))
        return name


def works_title(form: forms.BaseForm) -> str:
    place = {name: form[name].value() or "…" for name in ("segment", "year")}
    return _("Works on %(segment)s in %(year)s") % place


class OwnPlan(Sheet):
    def __init__(self, document: solver.Document, data: Data | None) -> None:
        self.form = forms.Form(data)
        self.rows = Rows("step", data, partial(StepRow, document), {}, title=works_title)
        self.tables = (self.rows,)

    @property
    def steps(self) -> list[Step]:
        typed = (row.cleaned_data for row in self.rows.kept)
        return [
            Step(
                row["segment"],
                row["year"],
                row.get("raise_cm") or 0.0,
                row.get("measure", ""),
                row.get("design", ""),
            )
            for row in typed
        ]


def as_typed(steps: Iterable[Step]) -> Data:
    """The data that somebody would send who typed these steps."""
    return {
        f"step-{number}-{name}": text
        for number, step in enumerate(steps)
        for name, text in (
            ("segment", step.segment),
            ("year", str(step.year)),
            ("raise_cm", write_number(step.raise_cm) if step.raise_cm else ""),
            ("measure", step.measure),
            ("design", step.design),
        )
    }
