"""Scenarios, and their versions and runs, which are read-only."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.forms import BaseInlineFormSet
from django.http import HttpRequest

from planning.admin.access import ChildInline, EditableAdmin, VisibleAdmin, ring_column
from planning.admin.checks import JudgesWhatIsSaved
from planning.models import Override, Run, Scenario, ScenarioVersion
from planning.operations.documents import build_document
from planning.operations.scenarios.editing import repeated_overrides
from planning.operations.scenarios.versions import CHOICES, LATER_CHOICES


class OverrideFormSet(BaseInlineFormSet[Override, Scenario, Any]):
    def clean(self) -> None:
        super().clean()
        for form, fault in repeated_overrides(
            (form, form.instance.segment_id, form.instance.parameter)
            for form in self.forms
            if form.is_valid() and form.cleaned_data and not form.cleaned_data.get("DELETE")
        ):
            form.add_error("parameter", fault)


class OverrideInline(ChildInline):
    model = Override
    formset = OverrideFormSet


@admin.register(Scenario)
class ScenarioAdmin(JudgesWhatIsSaved, EditableAdmin):
    team_path = "ring__team"
    list_display = ("name", "ring", "start_year", "discount_schedule", "archived")
    list_select_related = ("ring", "discount_schedule")
    list_filter = ("archived", "risk_rule")
    search_fields = ("name", "ring__code", "ring__name")
    readonly_fields = ("head", "created_by", "created_at")
    inlines = (OverrideInline,)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if not change:
            obj.created_by = request.user
        super().save_model(request, obj, form, change)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """As on the pages, a scenario that the solver would refuse can only be archived."""
        super().save_related(request, form, formsets, change)
        edited = {*form.changed_data} & {*CHOICES, *LATER_CHOICES}
        if edited or any(one.has_changed() for one in formsets) or not change:
            build_document(form.instance)


@admin.register(ScenarioVersion)
class ScenarioVersionAdmin(VisibleAdmin):
    list_display = ("__str__", ring_column("scenario__ring"), "author", "created_at", "message")
    list_select_related = ("scenario__ring", "author")
    search_fields = ("message", "sha256", "scenario__name", "scenario__ring__code")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer("document", "choices")


@admin.register(Run)
class RunAdmin(VisibleAdmin):
    list_display = (
        "__str__",
        ring_column("version__scenario__ring"),
        "version",
        "state",
        "status",
        "objective",
        "created_at",
    )
    list_filter = ("state",)
    search_fields = ("version__scenario__name", "version__scenario__ring__code")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return Run.objects.visible_to(request.user).for_lists()
