"""Regimes and their values. Not even a superuser edits those that ship."""

from typing import Any

from django.contrib import admin
from django.forms import BaseInlineFormSet
from django.http import HttpRequest

from planning.admin.access import ChildInline, EditableAdmin
from planning.admin.checks import kept_rows
from planning.models import Regime, Standard
from planning.operations.standards.editing import check_places


class StandardFormSet(BaseInlineFormSet[Standard, Regime, Any]):
    def clean(self) -> None:
        super().clean()
        if not any(self.errors):
            check_places([(one.ring_code, one.trajectory) for one in kept_rows(self)])


class StandardInline(ChildInline):
    model = Standard
    formset = StandardFormSet

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).select_related("regime")


@admin.register(Regime)
class RegimeAdmin(EditableAdmin):
    team_path = "team"
    list_display = ("name", "team", "quantity", "valid_from", "valid_until")
    list_select_related = ("team",)
    search_fields = ("name",)
    inlines = (StandardInline,)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        shipped = obj is not None and obj.team_id is None
        return not shipped and super().has_change_permission(request, obj)
