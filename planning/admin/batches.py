"""Batches and outlines. Both are made in the pages, and read-only here."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from planning.admin.access import VisibleAdmin
from planning.models import Batch, Outline


@admin.register(Batch)
class BatchAdmin(VisibleAdmin):
    list_display = ("__str__", "team", "start_year", "started_by", "created_at")
    search_fields = ("name",)


@admin.register(Outline)
class OutlineAdmin(VisibleAdmin):
    list_display = fields = ("ring", "file_name", "sha256")
    search_fields = ("ring__code", "ring__name")

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Only with its ring: Django asks this of all that a deletion takes along."""
        page = request.resolver_match.url_name if request.resolver_match else ""
        return page == "planning_dikering_delete"
