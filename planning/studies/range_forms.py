"""Forms that ask which parameters to vary, where, and how far."""

from dataclasses import asdict, dataclass, replace
from itertools import count
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.utils.translation import gettext as _

from planning import formatting
from planning.forms.fields import NumberField
from planning.models import validators
from planning.parameters import numbers
from planning.parameters.numbers import PERCENTAGE
from planning.studies.distributions import Range, Shape
from planning.studies.kind import Json, StudyForm
from planning.studies.parameter import Parameter, Shift
from planning.studies.parameters import parameters_of, reach_note

EACH = "each"
SOLVING = ("gap", "time_limit")
MOST_RANGES = 100
LEAST_GAP, MOST_GAP = 1e-6, 0.1
# For rings with designs, whose proof may take far longer than anybody will wait.
USUAL_SECONDS, MOST_SECONDS, MOST_HOURS = 60, 600, 10


def read_value(parameter: Parameter, text: str) -> float:
    if parameter.is_rate:
        return numbers.read_rate(text)
    if isinstance(parameter, Shift):
        if set(text) & set("%×x*"):
            raise ValidationError(_("Enter what to add to β, such as −0.3 for a weaker dike."))
        return numbers.read_small(text)
    if "%" in text:
        raise ValidationError(_("Enter a factor, such as 1.2 for 20% more, or 0.8 for 20% less."))
    return numbers.read_small(text.lstrip("×x* "))


def write_value(parameter: Parameter, value: float) -> str:
    if parameter.is_rate:
        return numbers.write_percentage(value)
    if isinstance(parameter, Shift):
        return parameter.text(value)
    # A bare 0.5 beside “0.2 cm/year” would read as a rise.
    return f"× {numbers.write_number(value)}"


def _by_field_name(parameters: list[Parameter]) -> dict[str, Parameter]:
    """A mechanism's name may be any text, so its fields go by position: beta1, beta2."""
    position = count(1)
    return {
        f"beta{next(position)}" if isinstance(one, Shift) else one.key: one for one in parameters
    }


class VaryingForm(StudyForm):
    """Its fields for one range are `low`, `high` and `where`, after a prefix."""

    usual_gap = LEAST_GAP

    def __init__(self, data: Any = None, **context: Any) -> None:
        super().__init__(data, **context)
        self.document = self.subject.document.to_json()
        self.names = [segment.name for segment in self.subject.document.segments]
        self.parameters = _by_field_name(parameters_of(self.subject.document))
        self.has_shifts = any(isinstance(one, Shift) for one in self.parameters.values())
        self.reach_note = reach_note(self.subject.document, self.parameters)
        self.ranges: list[Range] = []
        # A ring that could not be proven closely once would not be, many times over.
        gap = max(self.usual_gap, self.run.options.get("gap", 0), self.subject.result.gap or 0)
        self.fields["gap"] = NumberField(
            PERCENTAGE,
            label=_("Gap"),
            initial=min(float(f"{gap:.2g}"), MOST_GAP),
            help_text=_("Each plan is proven to be this close to the best. Wider is faster."),
        )
        if self.subject.design_count:
            took = {"time": formatting.duration(self.subject.result.seconds)}
            self.fields["time_limit"] = NumberField(
                label=_("Time limit for each solve (seconds)"),
                initial=USUAL_SECONDS,
                validators=[validators.positive, MaxValueValidator(MOST_SECONDS)],
                help_text=_("Then keep the best plan so far. This plan took %(time)s.") % took,
            )

    def check_work(self, solves: int) -> None:
        """Refuses what would keep the workers from everybody else for too long."""
        if limit := self.cleaned_data.get("time_limit"):
            hours = solves * min(self.subject.result.seconds, limit) / 3600
            if hours > MOST_HOURS:
                text = _(
                    "These %(count)s solves would take a worker about %(hours)s hours, and a study "
                    "may take %(most)s. Ask for fewer, or lower the time limit."
                )
                asked = {"count": formatting.number(solves), "hours": formatting.number(hours, 1)}
                self.add_error(None, text % {**asked, "most": MOST_HOURS})

    def places(self) -> list[tuple[str, str]]:
        # By position, so that no segment's name can be taken for another choice.
        return [("", _("All segments")), *((str(n), name) for n, name in enumerate(self.names))]

    def clean_gap(self) -> float:
        gap: float = self.cleaned_data["gap"]
        if not LEAST_GAP <= gap <= MOST_GAP:
            ends = {"least": formatting.percent(LEAST_GAP), "most": formatting.percent(MOST_GAP)}
            raise ValidationError(_("Enter a gap from %(least)s to %(most)s.") % ends)
        return gap

    def read_ranges(self, parameter: Parameter, prefix: str = "") -> list[Range]:
        """One for each segment that is varied apart. What is wrong is put at its field."""
        where = self.cleaned_data.get(f"{prefix}where", "") if parameter.of_segment else ""
        segments = self.names if where == EACH else [self.names[int(where)] if where else ""]
        segments = [name for name in segments if parameter.is_used(self.document, name)]
        if not segments:
            self.add_error(f"{prefix}where", _("This segment does not use this parameter."))
            return []
        least, most = parameter.limits(self.document, "" if where == EACH else segments[0])
        ends = []
        for name, usual in zip(("low", "high"), parameter.usual_range(self.document), strict=True):
            text = self.cleaned_data.get(prefix + name)
            try:
                ends.append(read_value(parameter, text) if text else usual)
            except ValidationError as error:
                self.add_error(prefix + name, error)
                continue
            if not least <= ends[-1] <= most:
                limits = {"least": parameter.text(least), "most": parameter.text(most)}
                self.add_error(
                    prefix + name, _("Enter a value from %(least)s to %(most)s.") % limits
                )
        if self.has_error(f"{prefix}low") or self.has_error(f"{prefix}high"):
            return []
        if ends[0] >= ends[1]:
            self.add_error(f"{prefix}high", _("The high value must be above the low value."))
            return []
        return [Range(parameter.key, ends[0], ends[1], name) for name in segments]

    def settings(self) -> Json:
        options = {key: self.cleaned_data[key] for key in SOLVING if key in self.fields}
        return {"ranges": [asdict(one) for one in self.ranges], **options}


@dataclass(frozen=True)
class Row:
    """A parameter's line in the form. Each cell is a field with its name for screen readers."""

    vary: forms.BoundField
    present: str
    cells: list[tuple[forms.BoundField | None, str]]


class RangesForm(VaryingForm):
    """A row for each parameter that the document uses."""

    fields_template = "studies/_ranges.html"
    with_shapes = False

    def __init__(self, data: Any = None, **context: Any) -> None:
        super().__init__(data, **context)
        self.columns = {"low": _("Low"), "high": _("High")}
        if self.with_shapes:
            self.columns["shape"] = _("Distribution")
        if self.names[1:]:
            self.columns["where"] = _("Where")
        for key, parameter in self.parameters.items():
            for name, field in self._fields_of(parameter).items():
                field.required = False
                self.fields[f"{key}-{name}"] = field

    def _fields_of(self, parameter: Parameter) -> dict[str, forms.Field]:
        fields: dict[str, forms.Field] = {
            "vary": forms.BooleanField(label=parameter.label, initial=parameter.suggested)
        }
        for name, usual in zip(("low", "high"), parameter.usual_range(self.document), strict=True):
            box = forms.TextInput({"size": 7, "class": "w-auto", "autocomplete": "off"})
            fields[name] = forms.CharField(initial=write_value(parameter, usual), widget=box)
        menu = forms.Select({"class": "w-auto"})
        if self.with_shapes:
            shape = Shape.LOGNORMAL if parameter.is_factor else Shape.NORMAL
            fields["shape"] = forms.ChoiceField(choices=Shape, initial=shape.value, widget=menu)
        if parameter.of_segment and self.names[1:]:
            together, *alone = self.places()
            choices = [together, (EACH, _("Each segment apart")), *alone]
            fields["where"] = forms.ChoiceField(choices=choices, widget=menu)
        return fields

    def rows(self) -> list[Row]:
        def cell(key: str, name: str) -> tuple[forms.BoundField | None, str]:
            field = self[f"{key}-{name}"] if f"{key}-{name}" in self.fields else None
            return field, f"{self.parameters[key].label}: {self.columns[name]}"

        return [
            Row(
                self[f"{key}-vary"],
                parameter.present(self.document),
                [cell(key, name) for name in self.columns],
            )
            for key, parameter in self.parameters.items()
        ]

    def other_fields(self) -> list[forms.BoundField]:
        fields = [field for field in self if "-" not in field.name]
        return sorted(fields, key=lambda field: field.name in SOLVING)

    def clean(self) -> None:
        ticked = [key for key in self.parameters if self.cleaned_data.get(f"{key}-vary")]
        if not ticked:
            self.add_error(None, _("Tick at least one parameter."))
        for key in ticked:
            parameter, prefix = self.parameters[key], f"{key}-"
            shape = self.cleaned_data.get(f"{prefix}shape") or Shape.UNIFORM.value
            ranges = self.read_ranges(parameter, prefix)
            if ranges and shape == Shape.LOGNORMAL and ranges[0].low <= 0:
                self.add_error(f"{prefix}low", _("A lognormal distribution needs values above 0."))
            self.ranges += (replace(one, shape=shape) for one in ranges)
        if len(self.ranges) > MOST_RANGES:
            message = _(
                "These choices vary %(count)s values, and a study takes at most %(most)s. "
                "Vary fewer parameters for each segment apart."
            )
            self.add_error(None, message % {"count": len(self.ranges), "most": MOST_RANGES})
        self.check_work(self.solves())

    def solves(self) -> int:
        return 2 * len(self.ranges)
