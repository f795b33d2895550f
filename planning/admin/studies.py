"""Studies, with the state and log of each part. All are read-only, for superusers too."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from planning.admin.access import ChildInline, VisibleAdmin
from planning.models import Study, StudyPart


class PartInline(ChildInline):
    model = StudyPart
    fields = ("number", "state", "attempts", "worker", "log")
    ordering = ("number",)


@admin.register(Study)
class StudyAdmin(VisibleAdmin):
    list_display = ("__str__", "kind", "version", "state", "started_by", "created_at")
    list_filter = ("kind", "state")
    list_select_related = ("version__scenario", "started_by")
    search_fields = ("version__scenario__ring__code", "version__scenario__name")
    exclude = ("settings", "result")
    inlines = (PartInline,)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer("settings", "result", "version__document")
