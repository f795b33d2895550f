"""Regimes and their values. Not even a superuser edits those that ship."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from planning.admin.access import ChildInline, EditableAdmin
from planning.models import Regime, Standard


class StandardInline(ChildInline):
    model = Standard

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
