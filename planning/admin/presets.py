"""Grids and discount schedules. Only a superuser edits those that every team uses."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from planning.admin.access import EditableAdmin
from planning.models import DiscountSchedule, Discretization


class PresetAdmin(EditableAdmin):
    team_path = "team"
    list_select_related = ("team",)
    search_fields = ("name",)

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        kwargs["required"] = not request.user.is_superuser
        return super().formfield_for_foreignkey(db_field, request, **kwargs)


@admin.register(Discretization)
class DiscretizationAdmin(PresetAdmin):
    list_display = ("__str__", "team", "horizon_years")


@admin.register(DiscountSchedule)
class DiscountScheduleAdmin(PresetAdmin):
    list_display = ("__str__", "team", "compounding")
