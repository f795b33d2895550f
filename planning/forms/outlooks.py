"""The editors of a ring's climate and economic outlooks."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from planning.forms.editor import Editor, edit_of
from planning.forms.parameters import form_field
from planning.forms.rows import Data, Rows
from planning.models import (
    ClimateOutlook,
    DikeRing,
    EconomicOutlook,
    SegmentClimate,
    User,
)
from planning.operations.rings.editing import update_outlook


class EconomyForm(forms.ModelForm[EconomicOutlook]):
    class Meta:
        model = EconomicOutlook
        formfield_callback = form_field
        fields = ("name", "growth")


class ClimateForm(forms.ModelForm[ClimateOutlook]):
    class Meta:
        model = ClimateOutlook
        formfield_callback = form_field
        fields = ("name", "damage_factor", "extra_growth")


class SegmentClimateRow(forms.ModelForm[SegmentClimate]):
    class Meta:
        model = SegmentClimate
        formfield_callback = form_field
        fields = SegmentClimate.PARAMETERS

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if self.instance.segment_id:
            self.heading = self.instance.segment.name
            for name, field in self.fields.items():
                own = getattr(self.instance.segment, name)
                field.widget.attrs["placeholder"] = field.prepare_value(own) or ""


def _title(form: Any) -> str:
    return _("Segment %(name)s") % {"name": form.heading}


class EconomyEditor(Editor):
    def __init__(self, ring_id: int, pk: int | None, data: Data | None) -> None:
        ring = DikeRing.objects.get(pk=ring_id)
        self.outlook = ring.economic_outlooks.get(pk=pk) if pk else EconomicOutlook(ring=ring)
        self.form = EconomyForm(data, instance=self.outlook)

    def histories(self) -> Iterable[Any]:
        return [EconomicOutlook.history.filter(id=self.outlook.pk)]

    def save(self, by: User, reason: str) -> str:
        update_outlook(self.outlook, by=by, reason=reason)
        return self.outlook.ring.get_absolute_url()


class ClimateEditor(Editor):
    def __init__(self, ring_id: int, pk: int | None, data: Data | None) -> None:
        ring = DikeRing.objects.get(pk=ring_id)
        self.outlook = ring.climate_outlooks.get(pk=pk) if pk else ClimateOutlook(ring=ring)
        self.form = ClimateForm(data, instance=self.outlook)
        rows = list(self.outlook.segments.select_related("segment")) if pk else []
        known = {row.segment_id: row for row in rows}
        stored = {
            segment.pk: {"instance": known.get(segment.pk) or SegmentClimate(segment=segment)}
            for segment in ring.segments.all()
            if SegmentClimate.has_a_curve(segment) or segment.pk in known
        }
        self.segments = Rows("climate", data, SegmentClimateRow, stored, title=_title, fixed=True)
        self.tables = (self.segments,)

    def histories(self) -> Iterable[Any]:
        pk = self.outlook.pk
        return [ClimateOutlook.history.filter(id=pk), SegmentClimate.history.filter(outlook_id=pk)]

    def save(self, by: User, reason: str) -> str:
        update_outlook(self.outlook, edit_of(self.segments).saved, by=by, reason=reason)
        return self.outlook.ring.get_absolute_url()
