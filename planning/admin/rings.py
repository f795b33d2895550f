"""Rings, with their segments, measures and outlooks."""

from typing import Any, cast

from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.forms import BaseInlineFormSet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from planning.admin.access import ChildInline, EditableAdmin, ring_column
from planning.admin.checks import JudgesWhatIsSaved, kept_rows
from planning.models import (
    ClimateOutlook,
    DikeRing,
    EconomicOutlook,
    Measure,
    Segment,
    SegmentClimate,
    User,
    limits,
)
from planning.operations.rings import editing, reliability
from planning.parameters import in_part


class SegmentInline(ChildInline):
    """An overview, with links: a segment has too many fields for one row."""

    model = Segment
    fields = ("name", "initial_probability", "alpha", "rise_cm_per_year", "fixed_cost")
    show_change_link = True

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(DikeRing)
class DikeRingAdmin(JudgesWhatIsSaved, EditableAdmin):
    team_path = "team"
    list_display = ("code", "name", "team", "damage_initial", "invented", "archived")
    list_select_related = ("team",)
    list_filter = (("team", admin.RelatedOnlyFieldListFilter), "invented", "archived")
    search_fields = ("code", "name")
    exclude = ("shared_with",)
    inlines = (SegmentInline,)

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        form = super().get_form(request, obj, change, **kwargs)
        if field := form.base_fields.get("reference_segment"):
            field.queryset = obj.segments.all() if obj else Segment.objects.none()
        return form

    def save_model(self, request: HttpRequest, obj: DikeRing, form: Any, change: bool) -> None:
        if change:
            by, reason = cast("User", request.user), form.cleaned_data["reason"]
            reliability.follow_mechanisms(obj, {}, by, reason)
        super().save_model(request, obj, form, change)
        reliability.require_coherent(obj)


class RingPartAdmin(JudgesWhatIsSaved, EditableAdmin):
    """A change to a part counts as a save of its ring, so that an open edit page notices."""

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if not change and isinstance(form.instance, Segment):
            limits.check_segment_count(form.instance.ring.segments.count())
        elif not change:
            limits.check_measure_count(form.instance.segment.measures.count())
        segment = form.instance if isinstance(form.instance, Segment) else form.instance.segment
        reliability.require_coherent(segment.ring, [segment])
        reliability.require_curve_for_measures(segment)
        _ring_of(form.instance).save()

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        super().delete_model(request, obj)
        _ring_of(obj).save()


def _ring_of(part: Segment | Measure) -> DikeRing:
    return part.ring if isinstance(part, Segment) else part.segment.ring


class MeasureFormSet(BaseInlineFormSet[Measure, Segment, Any]):
    def clean(self) -> None:
        super().clean()
        kept = kept_rows(self)
        if any(not measure.pk for measure in kept):
            limits.check_measure_count(len(kept))


class MeasureInline(ChildInline):
    model = Measure
    formset = MeasureFormSet
    # One row of these fields would be wider than the page.
    template = admin.StackedInline.template


def _about(topic: str) -> tuple[str, ...]:
    own = [each for each in in_part("segments") if each.topic == topic]
    return tuple(each.name for each in in_part(f"segments.{topic}") + own)


@admin.register(Segment)
class SegmentAdmin(RingPartAdmin):
    team_path = "ring__team"
    list_display = ("name", "ring", "probability_kind", "initial_probability", "cost_kind")
    list_select_related = ("ring",)
    search_fields = ("name", "ring__code", "ring__name")
    ordering = ("ring__sort_key", "position", "pk")
    inlines = (MeasureInline,)
    fieldsets = (
        (None, {"fields": ("ring", "name", "position", "trajectory", *_about(""))}),
        (_("Flood probability"), {"fields": _about("probability")}),
        (_("Cost"), {"fields": _about("cost")}),
        (_("Rules"), {"fields": _about("rules")}),
        (
            _("Assessment"),
            {"fields": ("length_m", "reliability_years", "reliability_index", "design_link")},
        ),
    )
    readonly_fields = ("design_link",)

    @admin.display(description=_("designs"))
    def design_link(self, segment: Segment) -> str:
        """Thousands of designs do not fit a box, so they are edited on their own pages."""
        if not segment.pk:
            return "0"
        address = reverse("segment", args=[segment.pk], fragment="designs")
        return format_html('<a href="{}">{}</a>', address, segment.design_count)

    def save_model(self, request: HttpRequest, obj: Segment, form: Any, change: bool) -> None:
        by, reason = cast("User", request.user), form.cleaned_data["reason"]
        editing.follow_renames(obj.ring, [obj], by, reason)
        reliability.carry_designs(obj)
        super().save_model(request, obj, form, change)

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        segment = self.get_object(request, object_id)
        if self.has_delete_permission(request, segment):
            try:
                editing.require_removable(segment)
            except ValidationError as error:
                messages.error(request, " ".join(error.messages))
                return redirect("admin:planning_segment_change", segment.pk)
        return super().delete_view(request, object_id, extra_context)


@admin.register(Measure)
class MeasureAdmin(RingPartAdmin):
    team_path = "segment__ring__team"
    list_display = ("name", "segment", ring_column("segment__ring"), "cost", "probability_factor")
    list_select_related = ("segment__ring",)
    search_fields = ("name", "segment__name", "segment__ring__code")


class SegmentClimateInline(ChildInline):
    model = SegmentClimate


class OutlookAdmin(EditableAdmin):
    team_path = "ring__team"
    list_select_related = ("ring",)
    search_fields = ("name", "ring__code", "ring__name")


@admin.register(ClimateOutlook)
class ClimateOutlookAdmin(OutlookAdmin):
    list_display = ("name", "ring", "damage_factor", "extra_growth")
    inlines = (SegmentClimateInline,)


@admin.register(EconomicOutlook)
class EconomicOutlookAdmin(OutlookAdmin):
    list_display = ("name", "ring", "growth")
