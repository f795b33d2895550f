"""The editors of a ring, of all its segments, and of one segment with its measures."""

from collections.abc import Iterable
from typing import Any, cast

from django import forms
from django.urls import reverse
from django.utils.translation import gettext as _

from planning.forms.editor import Editor, edit_of
from planning.forms.parameters import form_field
from planning.forms.reliability import Indices, MechanismRows
from planning.forms.rows import Data, Rows
from planning.models import (
    RING_PARAMETERS,
    SEGMENT_PARAMETERS,
    CostKind,
    DikeRing,
    Measure,
    Segment,
    User,
)
from planning.models.segment import COST_FIELDS, PROBABILITY_FIELDS, ProbabilityKind
from planning.operations.documents import MEASURE_FIELDS
from planning.operations.rings import editing
from planning.operations.rings.reliability import mechanism_names
from planning.operations.scenarios.main import add_base_case
from planning.operations.teams.permissions import editable_teams
from planning.parameters import in_part

FORMULAS = (CostKind.EXPONENTIAL, CostKind.QUADRATIC)


class RingForm(forms.ModelForm[DikeRing]):
    class Meta:
        model = DikeRing
        formfield_callback = form_field
        fields = ("team", "code", "name", "source", "invented", *RING_PARAMETERS)

    def clean(self) -> None:
        super().clean()
        others = DikeRing.objects.filter(team=self.cleaned_data.get("team", self.instance.team_id))
        if others.filter(code=self.cleaned_data.get("code", "")).exclude(pk=self.instance.pk):
            self.add_error("code", _("The team already has a ring with this code."))


def choices_field(form: forms.BaseForm, name: str) -> "forms.ModelChoiceField[Any]":
    return cast("forms.ModelChoiceField[Any]", form.fields[name])


class BaseRingEditor(Editor):
    form: RingForm

    def add_mechanisms(self, data: Data | None) -> None:
        self.mechanisms = MechanismRows(self.form.instance, data)
        self.tables = (self.mechanisms,)

    def check_rows(self) -> None:
        self.mechanisms.refuse_repeats("name", message=_("Another mechanism has this name."))


class NewRingEditor(BaseRingEditor):
    def __init__(self, user: User, data: Data | None) -> None:
        teams = editable_teams(user)
        self.form = RingForm(data, initial={"team": teams[0] if len(teams) == 1 else None})
        choices_field(self.form, "team").queryset = teams
        del self.form.fields["reference_segment"]
        self.add_mechanisms(data)

    def save(self, by: User, reason: str) -> str:
        ring = self.form.instance
        ring.mechanisms = self.mechanisms.mechanisms
        editing.create_ring(ring, by=by)
        # The table of segments has columns for height curves only.
        return reverse("segment-new" if ring.mechanisms else "segments-edit", args=[ring.pk])


class RingEditor(BaseRingEditor):
    def __init__(self, ring_id: int, data: Data | None) -> None:
        self.ring = DikeRing.objects.get(pk=ring_id)
        self.form = RingForm(data, instance=self.ring)
        reference = choices_field(self.form, "reference_segment")
        reference.queryset, reference.empty_label = self.ring.segments.all(), _("The first segment")
        del self.form.fields["team"]
        self.add_mechanisms(data)

    def histories(self) -> Iterable[Any]:
        return [self.ring.history.all()]

    def save(self, by: User, reason: str) -> str:
        self.ring.mechanisms = self.mechanisms.mechanisms
        editing.update_ring(self.ring, by=by, reason=reason, renamed=self.mechanisms.renamed)
        return self.ring.get_absolute_url()


class BaseSegmentForm(forms.ModelForm[Segment]):
    def full_clean(self) -> None:
        """A value that cannot be read never reaches the model, which would also call it missing."""
        super().full_clean()
        for name in self.errors.keys() & self.fields.keys():
            del self.errors[name][1:]


def _single_values(part: str, *, curved: bool = False) -> list[str]:
    single = [each for each in in_part(part) if each.column and not each.column.many]
    return [each.name for each in single if bool(each.curves) == curved]


class SegmentRow(BaseSegmentForm):
    """The single numbers of a segment. Its tables and measures are on its own page."""

    class Meta:
        model = Segment
        formfield_callback = form_field
        fields = (
            "name",
            *_single_values("segments.probability", curved=True),
            "cost_kind",
            *_single_values("segments.cost", curved=True),
            *_single_values("segments"),
            *_single_values("segments.probability"),
            "trajectory",
        )

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        tabled: list[str] = []
        curveless = not self.instance.has_height_curve
        if curveless:
            tabled += ["zero_from_cm", "upkeep_per_cm"]
        if curveless or self.instance.probability_kind == ProbabilityKind.TABLE:
            tabled += PROBABILITY_FIELDS["exponential"].values()
        if curveless or self.instance.cost_kind == CostKind.TABLE:
            tabled += ["cost_kind", "cost_lambda", *COST_FIELDS["quadratic"].values()]
        else:
            kinds = [kind for kind in CostKind.choices if kind[0] in FORMULAS]
            cast("forms.ChoiceField", self.fields["cost_kind"]).choices = kinds
        for name in tabled:
            self.fields[name].disabled = True
            self.fields[name].widget.attrs["placeholder"] = "–" if curveless else _("table")


class AssessedRow(BaseSegmentForm):
    """The single numbers of a segment, on a ring that has no height curves."""

    class Meta:
        model = Segment
        formfield_callback = form_field
        fields = (
            "name",
            "length_m",
            "damage_factor",
            "upkeep_share",
            "min_interval_years",
            "renew_by_year",
            "trajectory",
        )


def segment_title(form: forms.BaseForm) -> str:
    return _("Segment %(name)s") % {"name": form["name"].value() or ""}


class SegmentsEditor(Editor):
    def __init__(self, ring_id: int, data: Data | None) -> None:
        self.ring = DikeRing.objects.get(pk=ring_id)
        segments = list(self.ring.segments.all())
        stored = {segment.pk: {"instance": segment} for segment in segments}
        self.has_curves = not segments or any(segment.has_height_curve for segment in segments)
        row = SegmentRow if self.has_curves else AssessedRow
        self.form = forms.Form(data)
        self.segments = Rows(
            "segment", data, row, stored, title=segment_title, can_add=self.has_curves
        )
        self.tables = (self.segments,)

    def check_rows(self) -> None:
        self.segments.refuse_repeats("name", message=_("Another segment has this name."))

    def histories(self) -> Iterable[Any]:
        return [Segment.history.filter(ring=self.ring)]

    def save(self, by: User, reason: str) -> str:
        editing.update_segments(self.ring, edit_of(self.segments), by=by, reason=reason)
        add_base_case(self.ring, by=by)
        return self.ring.get_absolute_url()


class SegmentForm(BaseSegmentForm):
    class Meta:
        model = Segment
        formfield_callback = form_field
        fields = (
            "name",
            "trajectory",
            "position",
            *SEGMENT_PARAMETERS,
            "length_m",
            "height_mechanism",
            "reliability_years",
        )

    def __init__(self, data: Data | None, instance: Segment) -> None:
        super().__init__(data, instance=instance)
        names = mechanism_names(instance.ring)
        self.indices = Indices(self, names, instance.reliability_index)
        own = self.fields["height_mechanism"]
        self.fields["height_mechanism"] = forms.ChoiceField(
            label=own.label,
            required=False,
            choices=[("", _("The ring's first mechanism")), *((name, name) for name in names)],
        )
        if not names:
            del self.fields["height_mechanism"], self.fields["reliability_years"]

    def clean(self) -> None:
        super().clean()
        typed = self.cleaned_data
        if typed.get("probability_kind") == ProbabilityKind.NONE:
            # The page hides these with the curve.
            typed |= {"cost_kind": CostKind.NONE, "heights_cm": [], "upkeep_per_cm": 0.0}
            typed |= {"height_mechanism": ""}
        years = typed.get("reliability_years")
        self.instance.reliability_index = self.indices.cleaned(years or None)
        if self.instance.reliability_index and years == []:
            self.add_error("reliability_years", _("Give the years in which the indices hold."))

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if self.instance.ring.segments.filter(name=name).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(_("Another segment has this name."))
        return name


class MeasureRow(forms.ModelForm[Measure]):
    class Meta:
        model = Measure
        formfield_callback = form_field
        fields = MEASURE_FIELDS


def measure_title(form: forms.BaseForm) -> str:
    return _("Measure %(name)s") % {"name": form["name"].value() or ""}


def _new_segment(ring: DikeRing) -> Segment:
    """On a ring with mechanisms it starts like the last segment, or else without a height curve."""
    segment = Segment(ring=ring)
    if ring.mechanisms:
        last = ring.segments.last()
        if not (last and last.has_height_curve):
            segment.probability_kind, segment.cost_kind = ProbabilityKind.NONE, CostKind.NONE
        if last:
            segment.reliability_years = last.reliability_years
            segment.min_interval_years = last.min_interval_years
    return segment


class SegmentEditor(Editor):
    def __init__(self, ring_id: int, segment_id: int | None, data: Data | None) -> None:
        ring = DikeRing.objects.get(pk=ring_id)
        self.segment = ring.segments.get(pk=segment_id) if segment_id else _new_segment(ring)
        self.form = SegmentForm(data, instance=self.segment)
        if not segment_id:
            del self.form.fields["position"]
        measures = list(self.segment.measures.all()) if segment_id else []
        stored = {measure.pk: {"instance": measure} for measure in measures}
        self.measures = Rows("measure", data, MeasureRow, stored, title=measure_title)
        self.tables = (self.measures,)

    def check_rows(self) -> None:
        self.measures.refuse_repeats("name", message=_("Another measure has this name."))

    def histories(self) -> Iterable[Any]:
        pk = self.segment.pk
        return [Segment.history.filter(id=pk), Measure.history.filter(segment_id=pk)]

    def save(self, by: User, reason: str) -> str:
        editing.update_segment(self.segment, edit_of(self.measures), by=by, reason=reason)
        add_base_case(self.segment.ring, by=by)
        if self.segment.reliability_index:
            return reverse("segment", args=[self.segment.pk])
        return self.segment.ring.get_absolute_url()
